"""The sheets and files of an extract, and where the rows of each should go."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from superval_gui.basis.layout import Layout
from superval_gui.basis.options import MODULES
from superval_gui.basis.references import link_to
from superval_gui.extract import statuses
from superval_gui.extract.items import likely_items
from superval_gui.extract.legend import Legend
from superval_gui.extract.said import Answer, Said
from superval_gui.extract.statuses import DEPENDANTS, NOT_VALUED, UNDECIDED
from superval_gui.extract.wording import wording_of
from superval_gui.members.columns import is_stand_in
from superval_gui.members.contents import contents
from superval_gui.members.periods import is_part_of_a_year, period_in
from superval_gui.members.sheet import MemberSheet, meanings
from superval_gui.members.tranche_rows import members_of
from superval_gui.scheme import FileStore

_OF_TRANCHES = re.compile(r"tranche|element|component|slice|benefit|pension type|period", re.I)
_OF_INSTALMENTS = re.compile(r"instal?lment|per payment|(each|regular) payment", re.I)
# The layout that each module now has for a source.
Held = dict[str, Layout]


class Source(NamedTuple):
    path: Path
    sheet: str | None = None

    @property
    def title(self) -> str:
        return self.sheet or self.path.name


@dataclass(frozen=True)
class Group:
    """The rows with one status, or all of a source's if `status` is None."""

    status: str | None
    count: int
    goes_to: Answer[str]


@dataclass(frozen=True, eq=False)
class Survey:
    """`choices` are the columns that could hold statuses or tranches. `rows` has the keys of a
    layout that say how tranches' rows are gathered."""

    source: Source
    sheet: MemberSheet
    held: Held
    choices: list[str]
    status_column: Answer[str]
    tranche_column: Answer[str]
    rows: dict[str, Any]
    groups: list[Group]

    def of(self, *destinations: str) -> list[Group]:
        return [each for each in self.groups if each.goes_to.value in destinations]


def read_as(store: FileStore, source: Source, module: str, keys: dict[str, Any]) -> MemberSheet:
    layout = Layout.model_validate(keys | ({"sheet": source.sheet} if source.sheet else {}))
    return store.members(module, link_to(source.path, store.folder), layout)


def has_members(sheet: MemberSheet) -> bool:
    found = likely_items(sheet)
    return bool(len(sheet)) and any(sheet.has(name) or name in found for name in ("DOB", "SEX"))


def survey(
    store: FileStore, source: Source, held: Held, usual: str, said: Said, legend: Legend
) -> Survey:
    """`usual` is where its rows go if nothing in the source says."""
    sheet = read_as(store, source, "pensioners", {})
    lists, own = statuses.short_lists(sheet), next(iter(held.values()), None)
    named = statuses.named_in(source.sheet or "") or statuses.named_in(source.path.stem)
    name = dict(own.columns if own else ()).get("NAME") or likely_items(sheet).get("NAME")
    chosen = (said.answers.get(("item", module, source, "NAME")) for module in MODULES)
    name = next(filter(None, chosen), name or sheet.heading("NAME"))

    frequency, instalments = _instalments(sheet, name, lists)
    likely = (
        (own.tranche_column or "")
        if own
        else _likely_tranche_column(sheet, name, lists) or frequency
    )
    tranches = said.answer(("tranche column", source), likely)
    rows: dict[str, Any] = {}
    if tranches.value:
        kept = own and own.tranche_column == tranches.value and own.tranche_amounts
        by_frequency = tranches.value == frequency and instalments
        amounts = list(kept or by_frequency or _tranche_amounts(sheet, name))
        rows = {"tranche_column": tranches.value, "tranche_amounts": amounts}
        if name != sheet.heading("NAME"):
            rows["columns"] = {"NAME": name}
        sheet = read_as(store, source, "pensioners", rows)

    others = {heading: each for heading, each in lists.items() if heading != tranches.value}
    likely = (
        _held_column(held, sheet) if held else statuses.likely_status_column(others, bool(named))
    )
    deaths = statuses.column_of_deaths(sheet) if named != DEPENDANTS else ""
    column = said.answer(("status column", source), likely if held else likely or deaths)
    cells = sheet.text(column.value) if sheet.has(column.value) else np.full(len(sheet), "")
    codes, values = statuses.values_of(cells)
    actives = read_as(store, source, "actives", rows)
    groups = []
    for at, value in enumerate(values[: 5 * statuses.MOST_STATUSES]):
        status, where = value if column.value else None, codes == at
        if held:
            likely_to = _held_destination(held, column.value, value), "As now", False
        elif deaths == column.value and statuses.is_dead(value):
            likely_to = NOT_VALUED, "They have a date of death", False
        elif keyed := _by_legend(legend.get(value.casefold(), []), named, usual):
            likely_to = keyed
        else:
            code = None if deaths == column.value else status
            likely_to = _destination(code, named, usual, _evidence(sheet, actives, where))
        question = "goes to", source, column.value, value.casefold()
        groups.append(Group(status, int(where.sum()), said.answer(question, *likely_to)))
    choices = list(dict.fromkeys([*lists, *filter(None, (column.value, tranches.value))]))
    return Survey(source, sheet, held, choices, column, tranches, rows, groups)


def _by_legend(meanings: list[str], named: str, usual: str) -> tuple[str, str, bool] | None:
    """As `_destination`, for a code that a key explains in just one way."""
    known = {statuses.named_in(each): each for each in meanings if statuses.named_in(each)}
    if len(known) != 1 or NOT_VALUED in (named, usual):
        return None
    (words,) = known.values()
    goes_to = _destination(words, named, usual, set())[0]
    return goes_to, f"The key says '{words}'", len(set(meanings)) > 1


def _destination(
    status: str | None, named: str, usual: str, shown: set[str]
) -> tuple[str, str, bool]:
    """Where rows go, why, and whether that is doubtful. `shown` is what their columns suggest."""
    if usual == NOT_VALUED or named == NOT_VALUED:
        return (
            NOT_VALUED,
            "No members were found here" if usual == NOT_VALUED else "From its name",
            False,
        )
    if meant := statuses.named_in(status or ""):
        # On a sheet of dependants, "Pensioner" says only that they are being paid.
        return (named if named == DEPENDANTS and meant == "pensioners" else meant), "", False
    if named:
        return named, "From the name of the sheet or file", False
    initial = statuses.by_initials(status or "")
    if initial and shown <= {statuses.module_of(initial)}:
        return initial, "From its initials", not shown or initial == DEPENDANTS
    if len(shown) > 1:
        kinds = " and some like ".join(each for each in MODULES if each in shown)
        advice = "Choose the column of statuses, or add one to the file" if status is None else ""
        return UNDECIDED, f"Some rows look like {kinds}. {advice}".strip(". "), True
    if usual and status is None:
        return usual, "", bool(shown - {usual})
    if shown:
        return shown.pop(), "From the columns that are filled", True
    return UNDECIDED, "Nothing in the file says", True


def _evidence(retired: MemberSheet, actives: MemberSheet, where: np.ndarray) -> set[str]:
    """The modules that many of these rows look like, by which dates and amounts they have."""

    def filled(sheet: MemberSheet, name: str) -> np.ndarray:
        heading = name if sheet.has(name) else likely_items(sheet).get(name)
        if heading is None:
            return np.zeros(len(rows), dtype=bool)
        cells = sheet.text(heading)[rows].tolist()
        return np.array([bool(each.strip("0.-")) and not is_stand_in(each) for each in cells], bool)

    rows = np.flatnonzero(where)
    rows = rows[:: max(len(rows) // 500, 1)]
    paid, left = filled(retired, "DPC"), filled(retired, "LD")
    earning = np.any(
        [filled(actives, "SAL"), *(filled(actives, each) for each in _pay(actives))], 0
    )
    looks = {"pensioners": paid, "deferreds": left & ~paid, "actives": earning & ~left & ~paid}
    return {module for module, found in looks.items() if 10 * found.sum() > len(rows)}


def _pay(sheet: MemberSheet) -> list[str]:
    figures = [each.heading for each in contents(sheet) if each.holds in ("money", "number")]
    return [each for each in figures if "salary" in wording_of(each).has]


def _held_column(held: Held, sheet: MemberSheet) -> str:
    named = [heading for layout in held.values() for heading, _ in layout.only]
    if (retired := held.get("pensioners")) and "MEMORSP" in dict(retired.codes):
        named.append(dict(retired.columns).get("MEMORSP", ""))
    return next((sheet.heading(each) for each in named if each and sheet.has(each)), "")


def _held_destination(held: Held, column: str, status: str) -> str:
    for module, layout in held.items():
        taken = next(
            (each for name, each in layout.only if name.casefold() == column.casefold()), None
        )
        if taken is None or status.casefold() in map(str.casefold, taken):
            is_read = dict(layout.columns).get("MEMORSP", "MEMORSP").casefold() == column.casefold()
            codes = meanings("MEMORSP", layout) if is_read else {}
            is_dependant = layout.dependants or codes.get(status.casefold()) == "S"
            return DEPENDANTS if is_dependant and module == "pensioners" else module
    return NOT_VALUED


def _likely_tranche_column(sheet: MemberSheet, name: str, lists: dict[str, list[str]]) -> str:
    """One that tells apart the rows of each member, where many members have several."""
    if not sheet.has(name) or (not sheet.has("DOB") and "DOB" not in likely_items(sheet)):
        return ""
    member = members_of(sheet.text(name)[:5000])
    born = sheet.text("DOB" if sheet.has("DOB") else likely_items(sheet)["DOB"])[:5000]
    people = len({*zip(member.tolist(), born.tolist())} - {(at, "") for at in member.tolist()})
    if 10 * people > 9 * len(member):
        return ""
    scores = {}
    for heading, values in lists.items():
        pairs = len({*zip(member.tolist(), sheet.text(heading)[:5000].tolist())})
        dated = sum(wording_of(each).period != (None, None) for each in values)
        if 10 * pairs >= 9 * len(member) and heading != name:
            scores[heading] = dated, bool(_OF_TRANCHES.search(heading))
    return max(scores, key=scores.__getitem__, default="")


def _instalments(
    sheet: MemberSheet, name: str, lists: dict[str, list[str]]
) -> tuple[str, list[str]]:
    """The column of frequencies and those of instalments, for a payroll that has both. Each
    frequency is then read as a tranche, so that it has a column with its own period."""
    money = [each.heading for each in contents(sheet) if each.holds == "money"]
    amounts = [each for each in money if _OF_INSTALMENTS.search(each) and not period_in(each)]
    if not amounts or amounts != money or not sheet.has(name):
        return "", []
    if len(sheet.codes(name)[1]) < len(sheet):  # Namesakes would be gathered into one member.
        return "", []
    for heading, values in lists.items():
        if all(map(period_in, values)) and any(map(is_part_of_a_year, values)):
            return heading, amounts
    return "", []


def _tranche_amounts(sheet: MemberSheet, name: str) -> list[str]:
    """The columns of money that differ between a member's rows, or else the only one."""
    if not sheet.has(name):
        return []
    member = members_of(sheet.text(name))
    money = [
        (each.heading, sheet.amounts(each.name, 1))
        for each in contents(sheet)
        if each.holds == "money"
    ]
    varying = []
    for heading, values in money:
        given = values != 0
        lowest = np.full(member.max() + 1, np.inf)
        np.minimum.at(lowest, member[given], values[given])
        if (values[given] != lowest[member[given]]).any():
            varying.append(heading)
    return varying or [heading for heading, _ in money][:1]
