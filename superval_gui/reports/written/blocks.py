"""What a report is made of. All text is plain, and none of it is markup."""

from dataclasses import dataclass

from superval_gui.reports.grids import Grid, shown
from superval_gui.reports.xlsx import storable

INK, RULE, QUIET, WARNING = "1F3A5F", "D9DEE5", "5A6572", "B3261E"
# Of the page and its margins, in centimetres.
PAGE, MARGIN = (21.0, 29.7), 2.0
WIDTH = PAGE[0] - 2 * MARGIN
# A table of no more rows than this is not split between pages.
KEPT_WHOLE = 24
# The width of a character in a table, in centimetres.
_CHARACTER = 0.175
_MONEY = ("money", "pence", "change")
# In characters: the most that a column asks for, and the least that text is squeezed to.
_WIDEST, _NARROWEST = 60, 9


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Text:
    """`style` is "body", "note", "warning", "bullet" or "signature"."""

    text: str
    style: str = "body"


@dataclass(frozen=True)
class Picture:
    """As wide as the text. `height` is in centimetres, and `description` stands in for it."""

    png: bytes
    height: float
    description: str


@dataclass(frozen=True)
class Table:
    """The first row is the headings. `strong` rows count it."""

    rows: list[list[str]]
    is_figures: list[bool]
    strong: frozenset[int]

    def widths(self) -> list[float]:
        """In centimetres. Text wraps so that figures need not."""
        columns = list(zip(*self.rows))
        words = [
            max(len(word) for cell in each for word in (cell.split() or [""])) for each in columns
        ]
        whole = [max(len(cell) for cell in [*each[1:], ""]) for each in columns]
        wanted = [
            min(max(a, b, len(it[0]) * 0.6), _WIDEST) + 2.5
            for a, b, it in zip(words, whole, columns)
        ]
        least = [
            own if is_figures else min(max(min(word, 16), _NARROWEST) + 2.5, own)
            for own, word, is_figures in zip(wanted, words, self.is_figures)
        ]
        room, give = WIDTH / _CHARACTER, sum(wanted) - sum(least)
        if sum(wanted) > room and give:
            share = max(room - sum(least), 0) / give
            wanted = [low + share * (own - low) for own, low in zip(wanted, least)]
        return [WIDTH * each / sum(wanted) for each in wanted]


Block = Heading | Text | Picture | Table


def leads(block: Block, following: Block | None) -> bool:
    """Whether the two belong on one page."""
    if isinstance(following, Text) and following.style in ("note", "signature"):
        return True
    is_body = isinstance(block, Text) and block.style == "body"
    is_subheading = isinstance(following, Heading) and following.level > 1
    return isinstance(block, Heading) or (
        is_body and (is_subheading or isinstance(following, Table | Picture))
    )


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    blocks: list[Block]

    @property
    def footer(self) -> str:
        return f"{self.title[:70]}: {self.subtitle[0].lower()}{self.subtitle[1:]}"


def in_pounds(value: object, unit: str) -> str:
    text = shown(value, unit)
    if unit not in _MONEY or not text or isinstance(value, str):
        return text
    digits = text.lstrip("+−")
    return f"{text[: len(text) - len(digits)]}£{digits}"


def table_of(grid: Grid) -> list[Block]:
    """With its note. Pounds stand with the figures, and so not in the headings."""
    fields = grid.fields
    rows = [[each.heading.removesuffix(", £").replace("£ a year", "a year") for each in fields]]
    rows[0] = ["" if each in ("£", "Item", "Figure") else each for each in rows[0]]
    rows += [[in_pounds(it.at(row), it.unit_at(row)) for it in fields] for row in range(len(grid))]
    strong = {row + 1 for row in grid.strong}
    if grid.has_totals and len(grid) > 1:
        rows.append(
            ["Total", *(in_pounds(it.total(), it.unit) if it.adds_up else "" for it in fields[1:])]
        )
        strong.add(len(rows) - 1)
    rows = [[storable(cell) for cell in row] for row in rows]
    table = Table(rows, [each.unit != "text" for each in fields], frozenset(strong))
    return [table, *(Text(line, "note") for line in grid.note.splitlines())]
