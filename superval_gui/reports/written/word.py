"""A report as a Word document, in Word's own styles so that it is easy to edit."""

import io
from datetime import datetime
from typing import IO, Any

from docx import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

from superval_gui.reports.written import blocks
from superval_gui.reports.written.blocks import Heading, Picture, Report, Table, Text
from superval_gui.reports.xlsx import storable

_FONT = "Calibri"
# Size and space before and after, in points, and colour.
_STYLES = {
    "Normal": (10.5, 0, 6, "000000"),
    "Title": (24, 0, 4, blocks.INK),
    "Subtitle": (14, 0, 10, blocks.QUIET),
    "Heading 1": (14, 16, 6, blocks.INK),
    "Heading 2": (11.5, 10, 4, blocks.INK),
    "List Bullet": (10, 0, 3, "000000"),
    "Footer": (8, 0, 0, blocks.QUIET),
    "Note": (8.5, 3, 6, blocks.QUIET),
    "Warning": (10.5, 0, 6, blocks.WARNING),
    "Signing": (10.5, 18, 0, "000000"),
    "Table Text": (9, 1.5, 1.5, "000000"),
    "After Table": (3, 0, 0, "000000"),
}
_TEXT = {
    "body": "Normal",
    "note": "Note",
    "warning": "Warning",
    "bullet": "List Bullet",
    "signature": "Signing",
}


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def write_word(report: Report, stream: IO[bytes]) -> None:
    document: Any = Document()
    _set_up(document, report)
    document.add_paragraph(storable(report.title), "Title")
    document.add_paragraph(report.subtitle, "Subtitle")
    for block, following in zip(report.blocks, [*report.blocks[1:], None]):
        match block:
            case Heading(text, level):
                document.add_heading(storable(text), level)
            case Text(text, style):
                paragraph = document.add_paragraph(storable(text), _TEXT[style])
                paragraph.paragraph_format.keep_with_next = blocks.leads(block, following) or None
            case Picture(png, _, description):
                picture = document.add_picture(io.BytesIO(png), width=Cm(blocks.WIDTH))
                picture._inline.docPr.set("descr", description)
            case Table():
                _add_table(document, block, blocks.leads(block, following))
    document.save(stream)


def _set_up(document: Any, report: Report) -> None:
    details = document.core_properties
    details.title, details.author, details.comments = storable(report.footer), "", ""
    details.created = details.modified = datetime.now().astimezone()
    details.last_modified_by, details.language = "", "en-GB"
    for name, (size, before, after, colour) in _STYLES.items():
        if name not in document.styles:
            added = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            added.base_style = document.styles["Normal"]
        style = document.styles[name]
        # The template's theme fonts would otherwise outrank the one named here.
        style.element.get_or_add_rPr()._remove_rFonts()
        style.font.name, style.font.size, style.font.italic = _FONT, Pt(size), False
        style.font.color.rgb = RGBColor.from_string(colour)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
    for language in document.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "en-GB")
    page = document.sections[0]
    page.page_width, page.page_height = map(Cm, blocks.PAGE)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(blocks.MARGIN)
    stops = document.styles["Footer"].paragraph_format.tab_stops
    stops.clear_all()
    stops.add_tab_stop(Cm(blocks.WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    footer, number = page.footer.paragraphs[0], _element("fldSimple", instr="PAGE")
    footer.add_run(f"{storable(report.footer)}\tPage ")
    footer._p.append(number)
    number.append(footer.add_run("1")._r)


def _add_table(document: Any, table: Table, has_note: bool) -> None:
    made, widths = (
        document.add_table(len(table.rows), len(table.is_figures)),
        table.widths(),
    )
    made.autofit = False
    borders = _element("tblBorders")
    borders.extend(
        _element(it, val="single", sz="4", color=blocks.RULE) for it in ("bottom", "insideH")
    )
    made._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)
    for column, width in zip(made.columns, widths):
        column.width = Cm(width)
    style, last = document.styles["Table Text"], len(table.rows) - 1
    for at, (row, texts) in enumerate(zip(made.rows, table.rows)):
        is_kept = has_note if at == last else last < blocks.KEPT_WHOLE or at < 2
        row._tr.get_or_add_trPr().extend(map(_element, ["cantSplit", *["tblHeader"] * (at == 0)]))
        for cell, text, width, is_figure in zip(row.cells, texts, widths, table.is_figures):
            cell.width, paragraph = Cm(width), cell.paragraphs[0]
            paragraph._p.style = style.style_id
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_figure else None
            paragraph.paragraph_format.keep_with_next = is_kept
            run = paragraph.add_run(text)
            run.bold = at == 0 or at in table.strong or None
            if at == 0:
                run.font.color.rgb = RGBColor(255, 255, 255)
                shading = _element("shd", val="clear", color="auto", fill=blocks.INK)
                cell._tc.get_or_add_tcPr().extend([shading, _element("vAlign", val="bottom")])
    # Word joins two tables that have no paragraph between them.
    if not has_note:
        document.add_paragraph(style="After Table").paragraph_format.space_after = Pt(3)
