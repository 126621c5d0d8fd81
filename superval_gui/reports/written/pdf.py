"""A report as a PDF, with its fonts inside it."""

import io
from functools import cache, partial
from itertools import groupby
from pathlib import Path
from typing import IO, Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import cm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from superval_gui.reports.written import blocks
from superval_gui.reports.written.blocks import Block, Heading, Picture, Report, Table, Text
from superval_gui.reports.xlsx import storable

# The charts' own fonts, which cover most alphabets. A PDF reader supplies the one for the rest.
_PLAIN, _BOLD, _IDEOGRAPHS = "DejaVuSans", "DejaVuSans-Bold", "STSong-Light"
# Font, size, space before and after, and colour.
_STYLES = {
    "title": (_BOLD, 20, 0, 4, blocks.INK),
    "subtitle": (_PLAIN, 12, 0, 8, blocks.QUIET),
    "heading 1": (_BOLD, 12, 14, 5, blocks.INK),
    "heading 2": (_BOLD, 9.5, 9, 4, blocks.INK),
    "body": (_PLAIN, 9, 3, 5, "000000"),
    "bullet": (_PLAIN, 8.5, 0, 3, "000000"),
    "warning": (_PLAIN, 9, 3, 5, blocks.WARNING),
    "note": (_PLAIN, 7.5, 0, 5, blocks.QUIET),
    "signature": (_PLAIN, 9, 18, 0, "000000"),
    "footer": (_PLAIN, 7, 0, 0, blocks.QUIET),
    "cell": (_PLAIN, 7.5, 0, 0, "000000"),
    "strong": (_BOLD, 7.5, 0, 0, "000000"),
    "header": (_BOLD, 7.5, 0, 0, "FFFFFF"),
}


@cache
def _glyphs() -> frozenset[int]:
    """Registers the fonts, and gives the characters that the embedded ones have."""
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    fonts: list[Any] = [TTFont(name, folder / f"{name}.ttf") for name in (_PLAIN, _BOLD)]
    for font in (*fonts, UnicodeCIDFont(_IDEOGRAPHS)):
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph) | {9, 10, 13}


def _paragraph(text: str, style: str, **more: Any) -> Any:
    font, size, before, after, colour = _STYLES[style]
    runs = groupby(storable(text), lambda each: ord(each) in _glyphs())
    parts = ((is_held, escape("".join(run))) for is_held, run in runs)
    markup = "".join(
        run if is_held else f'<font name="{_IDEOGRAPHS}">{run}</font>' for is_held, run in parts
    )
    spacing: dict[str, Any] = {"leading": 1.32 * size, "spaceBefore": before, "spaceAfter": after}
    looks: dict[str, Any] = {
        "fontName": font,
        "fontSize": size,
        "textColor": HexColor(f"#{colour}"),
    }
    if style == "bullet":
        more |= {"leftIndent": 12, "bulletFontName": font, "bulletText": "•"}
    return platypus.Paragraph(markup, ParagraphStyle(style, None, **looks, **spacing, **more))


def _table(table: Table) -> Any:
    def cell(row: int, text: str, is_figure: bool) -> Any:
        style = "header" if row == 0 else "strong" if row in table.strong else "cell"
        return _paragraph(text, style, **({"alignment": TA_RIGHT} if is_figure else {}))

    rows = [
        [cell(at, *each) for each in zip(row, table.is_figures)]
        for at, row in enumerate(table.rows)
    ]
    every = (0, 0), (-1, -1)
    style = [
        ("BACKGROUND", (0, 0), (-1, 0), HexColor(f"#{blocks.INK}")),
        ("LINEBELOW", *every, 0.4, HexColor(f"#{blocks.RULE}")),
        ("VALIGN", *every, "TOP"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        *((f"{side}PADDING", *every, 2.2) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", *every, 3.5) for side in ("LEFT", "RIGHT")),
    ]
    widths = [each * cm for each in table.widths()]
    return platypus.Table(rows, widths, style=style, repeatRows=1, spaceAfter=7, splitInRow=True)  # type: ignore[arg-type]


def _flowable(block: Block) -> Any:
    match block:
        case Heading(text, level):
            return _paragraph(text, f"heading {level}")
        case Text(text, style):
            return _paragraph(text, style)
        case Picture(png, height, _):
            picture: Any = platypus.Image(io.BytesIO(png), blocks.WIDTH * cm, height * cm)
            picture.spaceAfter = 8
            return picture
    return _table(block)


def _story(report: Report) -> list[Any]:
    """A heading or a lead stays with what follows it, and a short table stays whole."""
    story = [_paragraph(report.title, "title"), _paragraph(report.subtitle, "subtitle")]
    group: list[Block] = []
    for block, following in zip(report.blocks, [*report.blocks[1:], None]):
        group.append(block)
        if following is None or not blocks.leads(block, following):
            is_long = any(
                isinstance(it, Table) and len(it.rows) > blocks.KEPT_WHOLE for it in group
            )
            waiting = list(map(_flowable, group))
            story += (
                [platypus.CondPageBreak(5 * cm), *waiting]
                if is_long
                else [platypus.KeepTogether(waiting)]
            )
            group = []
    return story


def _add_footer(text: str, canvas: Any, document: Any) -> None:
    for words, alignment in ((text, {}), (f"Page {document.page}", {"alignment": TA_RIGHT})):
        line = _paragraph(words, "footer", **alignment)
        line.wrapOn(canvas, blocks.WIDTH * cm, cm)
        line.drawOn(canvas, blocks.MARGIN * cm, 1.1 * cm)


def write_pdf(report: Report, stream: IO[bytes]) -> None:
    _glyphs()
    # The frame has 6 points of padding of its own.
    margins: dict[str, Any] = {
        f"{side}Margin": blocks.MARGIN * cm - 6 for side in ("left", "right", "top", "bottom")
    }
    details: dict[str, Any] = {
        "title": storable(report.footer),
        "author": "",
        "subject": "",
        "creator": "",
    }
    size = blocks.PAGE[0] * cm, blocks.PAGE[1] * cm
    document = platypus.SimpleDocTemplate(stream, pagesize=size, lang="en-GB", **details, **margins)
    footer = partial(_add_footer, report.footer)
    document.build(_story(report), onFirstPage=footer, onLaterPages=footer)
