"""Reading a file of exits."""

import csv
import io
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from superval_gui import InputError
from superval_gui.basis.accounts import Accounts
from superval_gui.files.sheets import read_text
from superval_gui.members.exits import kind_of, read_exits
from tests.builders import REPEATABLE

REASONS = {
    "death": [
        "Died",
        "DIS",
        "Died before transfer",
        "DEATH_IN_SERVICE",
        "Deceased",
        "Death after retirement",
        "Dec'd",
    ],
    "retirement": ["Retired", "Ill-health", "Early retirement"],
    "withdrawal": [
        "Left service",
        "Refund - did not vest",
        "Withdrawal",
        "Refund",
        "Opted out",
        "Leaver",
    ],
    "other": [
        "Transfer out",
        "Transfer after spouse died",
        "Left: CETV",
        "Trivial commutation",
        "Child's pension ceased",
    ],
    "?": ["Active", "Deadline missed", "Dismay"],
}


def read(text, **settings):
    sheet = read_text(text.encode(), "exits.csv")
    return read_exits(sheet, Accounts.model_construct(**settings), date(2026, 3, 31))


@pytest.mark.parametrize("kind", REASONS)
def test_reasons_are_known_by_their_words(kind):
    assert {kind_of(each) for each in REASONS[kind]} == {kind}


@REPEATABLE
@given(
    st.lists(
        st.tuples(
            st.sampled_from([each for some in REASONS.values() for each in some]),
            st.dates(date(2020, 1, 1), date(2026, 1, 1)),
        ),
        min_size=1,
        max_size=8,
    ),
    st.permutations(range(3)),
    st.sampled_from(",;\t"),
    st.sampled_from(["%d/%m/%Y", "%Y-%m-%d", "%d %b %Y"]),
)
def test_what_is_written_is_read_in_any_order_of_columns(rows, order, delimiter, form):
    cells = [("Name", "Reason", "Date")]
    cells += [(f"0{at}", reason, day.strftime(form)) for at, (reason, day) in enumerate(rows)]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([row[at] for at in order] for row in cells)
    found = read(text.getvalue())
    assert list(found.names) == [f"0{at}" for at in range(len(rows))]
    assert list(zip(found.reasons, found.dates.tolist())) == rows


def test_a_title_is_passed_over_and_so_is_a_row_with_no_reason():
    found = read("Exits to March 2026\n\nRef,Status\nA1,Died\nA2,\nA3,N/A\n")
    assert (list(found.names), list(found.rows)) == (["A1"], [4])


@pytest.mark.parametrize(
    ("text", "settings", "said"),
    [
        ("Name,Why\nA,Died\n", {}, "exit_reason_column: no column of reasons was found"),
        ("Name,Cause\nA,Died\n", {"exit_reason_column": "Causes"}, "Did you mean 'Cause'"),
        ("Name,Reason,Date\nA,Died,soon\n", {}, "row 2, column Date: 'soon' is not a date"),
        ("Name,Reason\nA,Died\n,Died\n", {}, "row 3, column Name: an exit needs the member's name"),
    ],
)
def test_a_fault_has_its_place(text, settings, said):
    with pytest.raises(InputError) as raised:
        read(text, **settings)
    assert said in str(raised.value)
