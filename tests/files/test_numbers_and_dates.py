from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from superval_gui.files.dates import split_dates
from superval_gui.files.numbers import NumberReader
from superval_gui.files.sheets import TEXT, read_text

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=80)


def numbers(cells, delimiter=",", mark=None):
    text = "".join(f'x{delimiter}"{cell}"\n' for cell in cells)
    sheet = read_text(text.encode(), "a")
    read = NumberReader(sheet, mark).read(sheet.columns[1])
    return [
        read.why(cell) if bad else value for cell, bad, value in zip(cells, read.bad, read.values)
    ]


def dates(cells, month_first=False, latest=None):
    return split_dates(np.array(cells, dtype=TEXT)).dates(month_first, latest).tolist()


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("£1,234.50", 1234.5), ("£ 1,234", 1234), ("1 234.5", 1234.5), ("1\u00a0234", 1234),
        ("1'234.5", 1234.5), ("(12.5)", -12.5), ("−3", -3), ("-£3", -3), ("12 GBP", 12),
        ("1.5E+3", 1500), (".5", 0.5), ("50 %", 50), ("'12", 12),
    ],
)  # fmt: skip
def test_decorated_numbers(cell, expected):
    assert numbers([cell]) == [expected]


@pytest.mark.parametrize("cell", ["12 34", "1,23,4", "1.2.3", "nan", "inf", "1e999", "$5", "#N/A"])
def test_text_and_non_finite_cells_are_not_numbers(cell):
    assert numbers(["1.5", cell]) == [1.5, f"'{cell}' is not a number"]


def test_one_cell_with_pence_settles_decimal_commas():
    assert numbers(["1.234", "2.345", "1.234,50"], ";") == [1234, 2345, 1234.5]


def test_a_number_with_two_readings_is_refused_until_the_mark_is_chosen():
    assert "nothing else in the file settles which" in numbers(["1,234"], ";")[0]
    assert numbers(["1,234"], ";", "point") == [1234]
    assert numbers(["1,234"], ";", "comma") == [1.234]


@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_one_slip_does_not_turn_thousands_into_pounds(delimiter):
    found = numbers(["30,000", "45,000", "52,00"], delimiter)
    assert all("could have a thousands separator" in each for each in found[:2])


@seeded
@given(st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=5), st.booleans())
def test_amounts_in_pence_survive_being_written_and_read(pence, continental):
    cells = [f"{'-' * (p < 0)}£{abs(p) // 100:,}.{abs(p) % 100:02}" for p in pence]
    if continental:
        cells = [cell.translate(str.maketrans(",.", ".,")) for cell in cells]
    assert numbers(cells, ";") == [p / 100 for p in pence]


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_survives(number):
    assert numbers([repr(number)]) == [number]


@pytest.mark.parametrize(
    "cell",
    [
        "04/03/1961", "4/3/1961", "04-03-1961", "4.3.1961", "1961-03-04", "1961/3/4", "04031961",
        "4031961", "19610304", "4 March 1961", "04-Mar-1961", "4th Mar 1961", "March 4, 1961",
        "04MAR1961", "Saturday, 4 March 1961", "1961-03-04T00:00:00", "04/03/1961 12:00 AM",
        "22344", "22344.0", "'04/03/1961",
    ],
)  # fmt: skip
def test_every_form_of_one_date(cell):
    assert dates([cell]) == [date(1961, 3, 4)]


@pytest.mark.parametrize(
    "cell",
    [
        "29/02/1961",
        "31/04/1970",
        "00/01/1900",
        "1961",
        "65",
        "Mar-61",
        "4 Smarch 1961",
        "04/03/961",
    ],
)
def test_impossible_and_partial_dates_are_not_rolled_into_real_ones(cell):
    assert dates([cell]) == [None]


def test_two_digit_years_go_in_the_century_that_ends_at_the_latest_date():
    cells = ["31/03/26", "01/04/26", "04-Mar-61"]
    expected = [date(2026, 3, 31), date(1926, 4, 1), date(1961, 3, 4)]
    assert dates(cells, latest=date(2026, 3, 31)) == expected
    assert dates(cells) == [None] * 3


def test_ddmmyy_that_lost_its_zero_is_not_a_serial_number():
    expected = [date(1961, 3, 4), date(1970, 12, 25)]
    assert dates(["40361", "251270"], latest=date(2026, 1, 1)) == expected


def test_one_slip_does_not_turn_serial_numbers_into_ddmmyy():
    # As ddmmyy, 21070 would be 2 October 1970. As a serial it is 1,274 days before 4 March 1961.
    found = dates(["21070", "22344", "22345", "223440"], latest=date(2026, 1, 1))
    assert found == [date(1957, 9, 7), date(1961, 3, 4), date(1961, 3, 5), None]


@seeded
@given(
    st.lists(st.dates(date(1907, 1, 1), date(2150, 12, 31)), min_size=1, max_size=4),
    st.sampled_from(
        ["%d/%m/%Y", "%Y-%m-%d", "%d%m%Y", "%Y%m%d", "%d %b %Y", "%B %d, %Y", "%m/%d/%Y", "serial"]
    ),
)
def test_dates_survive_being_written_and_read(days, form):
    serials = [str((day - date(1899, 12, 30)).days) for day in days]
    cells = serials if form == "serial" else [day.strftime(form) for day in days]
    assert dates(cells, month_first=form.startswith("%m")) == days
