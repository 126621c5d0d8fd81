"""Cells that have no value: Excel's errors, and formulas that were never calculated.

The workbook reader gives both as blanks, which would count as 0, so they are found here.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from superval_gui.files.text import refuse

Faults = dict[int, dict[int, str]]
MOST_CELLS = 100_000_000
UNCALCULATED = "#UNCALCULATED"
_EXTENT = re.compile(rb'dimension ref="(?:[A-Z]+\d+:)?([A-Z]+)(\d+)"')
_DOUBTFUL = re.compile(rb"""t=["']e["']|[<:]f[ >/]""")
_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_PLACE = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(rb"<(?:\w+:)?[vt]\b[^>/]*>([^<]*)")
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_BEGIN, _END, _SHEET, _BOOLEAN_OR_ERROR, _FORMULA_RECORD = 0x809, 0x0A, 0x85, 0x205, 0x06
_END_OF_CHAIN = 0xFFFFFFFA


def faults_in(raw: bytes, file: str, name: str, position: int) -> Faults:
    """The text for each such cell of one sheet, by row and column from 1."""
    cells = _in_archive(raw, file, name) if raw.startswith(b"PK") else _in_xls(raw, position)
    faults: Faults = {}
    for row, column, text in cells:
        faults.setdefault(row, {})[column] = text
    return faults


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _in_archive(raw: bytes, file: str, name: str) -> Iterator[tuple[int, int, str]]:
    archive = zipfile.ZipFile(io.BytesIO(raw))
    if "xl/workbook.xml" not in archive.namelist():
        message = "this kind of workbook can hide its error cells. Save it as xlsx or CSV"
        if "content.xml" not in archive.namelist():
            raise refuse(file, message)
        if any(b'value-type="error"' in piece for piece in _pieces(archive, "content.xml")):
            raise refuse(file, "this workbook has cells with errors. Save it as xlsx to list them")
        return
    book = archive.read("xl/workbook.xml")
    # Programs that write formulas without working them out store 0, and ask Excel to recalculate.
    stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
    for number, piece in enumerate(_pieces(archive, _sheet_part(archive, book, name))):
        extent = None if number else _EXTENT.search(piece, 0, 4000)
        if extent and _column_number(extent[1]) * int(extent[2]) > MOST_CELLS:
            corner = (extent[1] + extent[2]).decode()
            limit = f"the limit is {MOST_CELLS:,} cells"
            raise refuse(file, f"sheet '{name}' reaches {corner}; {limit}")
        for attributes, contents in _CELL.findall(piece) if _DOUBTFUL.search(piece) else ():
            if fault := _fault(attributes, contents, stale):
                place = _PLACE.search(attributes)
                if not place:
                    raise refuse(file, f"a cell in sheet '{name}' is {fault}")
                yield int(place[2]), _column_number(place[1]), fault


def _fault(attributes: bytes, contents: bytes, stale: bool) -> str:
    kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
    if kind != b"e" and not _FORMULA.search(contents):
        return ""
    value = found[1] if (found := _VALUE.search(contents)) else b""
    if kind == b"e":
        return value.decode() or "#N/A"
    return UNCALCULATED if (not value and kind != b"str") or (stale and value == b"0") else ""


def _sheet_part(archive: zipfile.ZipFile, book: bytes, name: str) -> str:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    sheets = {
        each.get("name"): each for each in ElementTree.fromstring(book).iterfind(".//{*}sheet")
    }
    link = next(value for key, value in sheets[name].items() if key.endswith("}id"))
    return posixpath.join("/xl", targets[link]).lstrip("/")


def _pieces(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """A part's XML, cut only between rows."""
    rest = b""
    with archive.open(part) as stream:
        while more := stream.read(2**18):
            whole, end, after = more.rpartition(b"row>")
            if end:
                yield rest + whole + end
            rest = after if end else rest + more
    yield rest


def _in_xls(raw: bytes, position: int) -> Iterator[tuple[int, int, str]]:
    stream = _workbook_stream(raw)
    starts = [data[:4] for kind, data in _records(stream, 0) if kind == _SHEET]
    for kind, data in _records(stream, int.from_bytes(starts[position], "little")):
        if kind == _BOOLEAN_OR_ERROR and data[7]:
            code = data[6]
        elif kind == _FORMULA_RECORD and data[6] == 2 and data[12:14] == b"\xff\xff":
            code = data[8]
        else:
            continue
        row, column = struct.unpack_from("<HH", data)
        yield row + 1, column + 1, _XLS_ERRORS.get(code, "#N/A")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the sheet that begins at `at`, without those of any chart within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(raw: bytes) -> bytes:
    """An xls file is a small file system, whose files are chains of sectors."""
    size = 1 << struct.unpack_from("<H", raw, 30)[0]
    directory, _, cutoff, small_table, _, more, more_count = struct.unpack_from("<7I", raw, 48)
    body = raw[size:]

    def numbers(data: bytes) -> list[int]:
        return list(struct.unpack_from(f"<{len(data) // 4}I", data))

    def chain(data: bytes, table: list[int], sector: int, step: int) -> bytes:
        parts: list[bytes] = []
        while sector < _END_OF_CHAIN and len(parts) <= len(data) // step:
            parts.append(data[sector * step : (sector + 1) * step])
            sector = table[sector]
        return b"".join(parts)

    places = numbers(raw[76:512])
    for _ in range(min(more_count, len(body) // size)):
        *others, more = numbers(body[more * size : (more + 1) * size])
        places += others
    table = numbers(b"".join(body[at * size : (at + 1) * size] for at in places))
    entries = list(struct.iter_unpack("<64s52xII4x", chain(body, table, directory, size)))
    files = {name.decode("utf-16-le", "replace").split("\0")[0]: rest for name, *rest in entries}
    start, length = files.get("Workbook") or files["Book"]
    if length >= cutoff:
        return chain(body, table, start, size)
    small = chain(body, table, entries[0][1], size)
    return chain(small, numbers(chain(body, table, small_table, size)), start, 64)
