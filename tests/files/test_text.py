import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from superval_gui.files import delimited, sheets
from superval_gui.files.sheets import read_sheet, read_text, sheet_names
from superval_gui.problems import InputError
from superval_gui.progress import Cancelled, Progress

from .support import rows_of, write_csv

ROWS = [["NAME", "SAL"], ["Zoë", "£100"], ["007", "2"]]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_give_the_same_cells(tmp_path, encoding, newline):
    path = write_csv(tmp_path / "a.csv", ROWS, encoding=encoding, newline=newline)
    assert rows_of(read_sheet(path)) == dict(enumerate(ROWS, 1))
    assert sheet_names(path) == []


@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|", "   "])
def test_the_separator_is_found(tmp_path, delimiter):
    path = write_csv(tmp_path / "a.txt", ROWS, delimiter)
    assert rows_of(read_sheet(path)) == dict(enumerate(ROWS, 1))


def test_a_comma_in_the_title_is_not_the_separator_of_spaced_columns():
    sheet = read_text(b"Rates,final\n" + b"60  0.1\n" * 8, "a.txt")
    assert sheet.cells(1) == ["60", "0.1"]


def test_decimal_commas_are_not_separators():
    assert rows_of(read_text(b"60;0,1\n61;0,2\n", "a")) == {1: ["60", "0,1"], 2: ["61", "0,2"]}


def test_excels_sep_line_is_not_a_row():
    assert rows_of(read_text(b"sep=;\na;b\n", "a")) == {1: ["a", "b"]}


def test_rows_are_numbered_as_excel_does_past_blanks_and_line_breaks_in_cells():
    sheet = read_text(b'a,b,c\n\n,,\n"x\ny", 1 ,2\nz,3,4\n', "a")
    assert rows_of(sheet) == {1: ["a", "b", "c"], 4: ["x\ny", "1", "2"], 5: ["z", "3", "4"]}


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(
    st.lists(st.lists(st.text("ab1 é", max_size=3), min_size=2, max_size=3), max_size=12),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from([1, 12, 1000]),
)
def test_the_quick_way_through_unquoted_text_agrees_with_pythons_csv(rows, newline, piece):
    text = newline.join(",".join(row) for row in [["x", "y", "z"], *rows])
    records = enumerate(csv.reader(io.StringIO(text, newline="")), 1)
    expected = {
        n: [c.strip() for c in [*row, ""][:3]] for n, row in records if "".join(row).strip()
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_PIECE", piece)
        sheet = read_text(text.encode(), "a")
    assert rows_of(sheet) == expected
    assert sheet.widths.tolist() == [3, *(len(row) for row in rows if "".join(row).strip())]


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (b"", "this file is empty"),
        (b" ,\n\n", "this file is empty"),
        (b'a,b\n"x,1\ny,2\nz,3\n', "row 2: a quotation mark is not closed"),
        (b"NAME,SEX\nA\0B,M\n", "this is not text"),
        (b"a,b\n\x81\x8d,1\n", "this is not text"),
        (b"," * 1000 + b"x\n", "over 1,000 columns"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(raw, cause):
    with pytest.raises(InputError, match=cause):
        read_text(raw, "a.csv")


def test_a_missing_file_names_the_folder_looked_in(tmp_path):
    with pytest.raises(InputError, match=f"no such file in .*{tmp_path.name}"):
        read_sheet(tmp_path / "gone.csv")


def test_over_five_million_rows_are_refused_before_any_is_read():
    reports = []
    with pytest.raises(InputError, match="over 5,000,000 rows"):
        read_text(b"a\n" * 5_000_200, "a.csv", Progress(lambda *report: reports.append(report)))
    assert not reports


def test_a_file_over_the_size_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "LARGEST_FILE", 2**20)
    (tmp_path / "a.csv").write_bytes(b"a" * 2**21)
    with pytest.raises(InputError, match="is 2 MB; the limit is 1 MB"):
        read_sheet(tmp_path / "a.csv")


def test_reading_can_be_cancelled_part_way():
    done = []
    progress = Progress(lambda fraction, _: (done.append(fraction), progress.cancel()))
    with pytest.raises(Cancelled):
        read_text(b"a,b\n" * 200_000, "a.csv", progress)
    assert 0 < done[0] < 1
