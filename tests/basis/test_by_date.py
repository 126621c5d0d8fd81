"""Lump sums, as typed, pasted and saved."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from superval_gui.basis.funding import ByDate
from tests.builders import REPEATABLE

KIND = ByDate()
OFTEN = settings(REPEATABLE, max_examples=100)


def read(text):
    return KIND.parse(KIND.from_text(text))


@pytest.mark.parametrize(
    "text",
    [
        "01/06/2026: 500,000; 30/06/2027: 250.50",
        "30/06/2027\t250.5\r\n01/06/2026\t£500,000\r\n",
        "2026-06-01 = 500000, 30.6.2027 = 250.5",
    ],
)
def test_ways_of_typing(text):
    assert read(text) == ((date(2026, 6, 1), 500_000), (date(2027, 6, 30), 250.5))


@pytest.mark.parametrize(
    "text",
    [
        "30/06/2026",
        "500,000",
        "30/06/2026: 500 000",
        "30/06/2026: 1; 2026-06-30: 2",
        "31/06/2026: 1",
        "30/06/2026: -1",
        "30/06/2026: nan",
    ],
)
def test_nothing_is_guessed_or_dropped(text):
    with pytest.raises(ValueError, match=r"expected|must be"):
        read(text)


@OFTEN
@given(st.dictionaries(st.dates(date(1900, 1, 1), date(2200, 12, 31)), st.integers(0, 10**15)))
def test_what_is_shown_reads_back(pence):
    pairs = tuple(sorted((day, amount / 100) for day, amount in pence.items()))
    assert read(KIND.show(pairs)) == pairs
    assert read(KIND.show({day.isoformat(): amount for day, amount in pairs})) == pairs


@OFTEN
@given(st.lists(st.sampled_from(["1/6/2026", "2/6/2026", "5", ",", ": ", "; ", "x"])).map("".join))
def test_any_text_is_read_in_full_or_kept_as_typed(text):
    found = KIND.from_text(text)
    assert found == text.strip() or len(found) == text.count("/2026")
