"""Writing the files that the readers' tests read."""

import zipfile
from datetime import date

import openpyxl
import xlwt


def write_csv(path, rows, delimiter=",", encoding="utf-8", newline="\n"):
    text = "".join(delimiter.join(map(str, row)) + newline for row in rows)
    path.write_bytes(text.encode(encoding))
    return path


def write_xlsx(path, top=0, left=0, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, cells in enumerate(rows, top + 1):
            for column, cell in enumerate(cells, left + 1):
                sheet.cell(row, column, cell)
    book.save(path)
    return path


def write_xls(path, top=0, left=0, **sheets):
    book, errors = xlwt.Workbook(), {"#N/A": 0x2A, "#DIV/0!": 0x07}
    as_date = xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, cells in enumerate(rows, top):
            for column, cell in enumerate(cells, left):
                if cell in errors:
                    sheet.row(row).set_cell_error(column, errors[cell])
                else:
                    sheet.write(row, column, cell, *[as_date] * isinstance(cell, date))
    book.save(path)
    return path


def rewrite(path, change):
    """Pass the XML of each sheet in an xlsx file through `change`."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, change(data) if "worksheets/" in name else data)
    return path


def rows_of(sheet):
    return {int(sheet.rows[at]): sheet.cells(at) for at in range(len(sheet))}
