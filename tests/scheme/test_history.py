"""The shipped statutory figures against their orders, and the years that a user adds."""

from math import prod

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from superval_gui import value
from superval_gui.analysis.comparison import compare
from superval_gui.basis.finding import entries, matches
from superval_gui.basis.kinds import ByYear
from superval_gui.basis.statutory import Statutory
from superval_gui.engine.reuse import basis_key
from superval_gui.reports.as_run import basis_fingerprint
from superval_gui.reports.workbook import write_results
from superval_gui.scheme.history import read_history
from superval_gui.tables.history import shipped_history
from tests.builders import REPEATABLE, build, person

SHIPPED = shipped_history()
NEXT = max(SHIPPED.september) + 1
# SI 2025/1211, by complete years from 1.
HIGHER = """3.8 5.6 12.6 21.6 27.6 28.5 30.7 33.8 37.8 39.2 39.1 40.7 44.5 47.7 55.4 60.2 58.0 65.9
72.3 78.5 83.4 89.1 94.3 97.7 101.0 107.6 109.9 116.6 124.4 129.2 138.1 143.3 147.7 156.6 167.2
196.3 218.8 237.0 251.1 262.0"""


def grown(figures, years):
    return 100 * prod(1 + figures[year] / 100 for year in years) - 100


def test_the_september_figures_give_the_2025_order():
    for years, entry in enumerate(HIGHER.split(), 1):
        whole = grown(SHIPPED.september, range(2026 - years, 2026))
        assert f"{min(whole, 100 * 1.05**years - 100):.1f}" == entry


@pytest.mark.parametrize(("earned", "entry"), [(1978, 1231.1), (1996, 192.4), (2025, 4.8)])
def test_the_orders_after_a_tax_year_give_its_entry_in_the_2026_order(earned, entry):
    assert grown(SHIPPED.section_148, range(earned + 1, 2027)) == pytest.approx(entry)


def test_each_gmp_order_is_the_september_before_held_to_three_per_cent():
    for year, order in SHIPPED.gmp_increases.items():
        assert order == min(max(SHIPPED.september[year - 1], 0), 3), year


def added(**series):
    return read_history(Statutory.model_validate(series))


def test_a_later_year_joins_those_shipped():
    history, problems = added(september={str(NEXT): -0.1})
    assert not problems
    assert dict(history.september) == {**SHIPPED.september, NEXT: -0.1}
    assert len({history, SHIPPED, added()[0]}) == 2


def test_a_users_figure_outlasts_a_release_that_ships_its_year():
    assert not added(september={"2025": 3.8}, section_148={"2025": 4.5})[1]
    history, (warning,) = added(september={"2025": 3.9})
    assert history.september[2025] == 3.9
    assert warning.can_be_accepted and "published 3.8%" in warning.message


@pytest.mark.parametrize(
    ("figures", "words", "is_error"),
    [
        ({NEXT + 1: 2}, f"none for {NEXT}", True),
        ({1980: 2}, "none for 1981 to 1985", True),
        ({NEXT: 0.038}, "give 3.8", True),
        ({NEXT: 1.038}, "not a factor", False),
    ],
)
def test_gaps_and_wrong_units_are_caught(figures, words, is_error):
    (problem,) = added(september={str(year): each for year, each in figures.items()})[1]
    assert words in problem.message and problem.is_error == is_error


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2026: 103.8", "2026: must be from 0 to 30"),
        ("2026: 1; 2028: 1", "no figure for 2027"),
        ("2026: 1; 2026: 2", "each year once"),
        ("2026: 4,5", "expected figures"),
        ("2026.5: 1", "not a calendar year"),
        ("3", "expected figures"),
        ("statutory", "expected figures"),
    ],
)
def test_text_that_is_not_figures_by_year_is_refused(text, words):
    kind = ByYear(0, 30)
    with pytest.raises(ValueError, match=words):
        kind.parse(kind.from_text(text))


def test_a_number_or_statutory_where_they_are_allowed():
    kind = ByYear(0, 30, single=True, statutory=True)
    assert [kind.parse(kind.from_text(each)) for each in ("3%", "Statutory")] == [3, "statutory"]


@settings(REPEATABLE)
@given(st.integers(1950, 2050), st.lists(st.integers(-99, 299), min_size=1, max_size=6))
def test_figures_read_the_same_as_shown_in_columns_and_in_rows(first, tenths):
    kind, pairs = ByYear(-10, 30), tuple(enumerate((each / 10 for each in tenths), first))
    columns = "\r\n".join(f"{year}\t{figure}%" for year, figure in pairs)
    rows = "\n".join("\t".join(map(str, each)) for each in zip(*pairs))
    for text in (kind.show(pairs), columns, rows):
        assert kind.parse(kind.from_text(text)) == pairs


def test_added_years_are_seen_by_everything_that_tells_runs_apart(tmp_path):
    plain = build(tmp_path, "pensioners", [person(70, PEN=1000)])
    own = plain.revised(plain.document | {"statutory": {"september": {str(NEXT): 2.5}}})
    assert basis_key(own, "pensioners", 0) != basis_key(plain, "pensioners", 0)
    assert basis_fingerprint(own) != basis_fingerprint(plain)
    (step,) = compare(plain, own).steps
    assert "September inflation" in step.label
    assert (step.before, step.after) == ("None added", f"{NEXT}: 2.5")
    assert matches(entries(plain.settings), "september", ())[0].key == ("statutory", "september")
    books = []
    for scheme in (plain, own):
        write_results(value(scheme), tmp_path / "out.xlsx")
        books.append(openpyxl.load_workbook(tmp_path / "out.xlsx"))
    assert "Statutory history" not in books[0].sheetnames
    rows = {row[0]: row for row in books[1]["Statutory history"].values}
    assert (rows[str(NEXT)][1], rows[str(NEXT)][4]) == (2.5, "September inflation")
