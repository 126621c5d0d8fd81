"""Each warning about columns and rows is raised, and a sound set-up beside it is not warned of."""

from pathlib import Path

import pytest

from superval_gui import load_scheme
from superval_gui.basis.acceptances import accepting

from ..builders import active, basis, build, person, write_members, write_scheme

CHECKS = (
    "column_not_valued",
    "ignored_column_valued",
    "column_valued_twice",
    "total_valued_with_parts",
    "gmp_above_pension",
    "rows_not_taken",
    "rows_taken_twice",
    "total_row_differs",
    "total_column_differs",
    "column_not_in_file",
)


def people(**columns):
    """Three pensioners, with £6,000.75 of PEN."""
    columns = {"PEN": (1000.25, 3000.25, 2000.25)} | columns
    return [person(70, **dict(zip(columns, each))) for each in zip(*columns.values())]


def retired(folder, rows, pensions=("PEN",), **layout):
    chosen = [{"item": each} if isinstance(each, str) else each for each in pensions]
    top = {"data": {"pensioners": "pensioners.csv", "pensioners_layout": layout}}
    return build(folder, "pensioners", rows, top, pensions=chosen)


def raised(scheme):
    return [each for each in scheme.problems if each.check in CHECKS]


def the(scheme, check, column):
    (problem,) = raised(scheme)
    assert (problem.check, problem.column, problem.is_error) == (check, column, False)
    return problem


EXTRA = (400.5, 100.5, 250)
WHOLE = (1400.75, 3100.75, 2250.25)


def test_a_column_that_is_not_valued(tmp_path):
    rows = people(Extra=(400.5, 0, 250.5))
    problem = the(retired(tmp_path, rows), "column_not_valued", "Extra")
    assert "£651 for 2 pensioners" in problem.message
    assert problem.key == ("data", "pensioners_layout")
    assert not raised(retired(tmp_path, rows, ("PEN", "Extra")))
    assert not raised(retired(tmp_path, rows, ignored=["Extra"]))


@pytest.mark.parametrize(
    ("heading", "cells", "is_money"),
    [
        ("Pension per year", (1200, 800, 950), True),
        ("Annual rate of pension", (1200, 800, 950), True),
        ("Past service pension", (1200, 800, 950), True),
        ("Pre 88", (3.25, 12.5, 0), True),
        ("Total GMP", (5, 0, 0), True),
        ("DISPCT", ("100.0", "50.0", "66.7"), False),
        ("Spouse %", ("100.00", "50.00", "50.00"), False),
        ("GMP revaluation rate", (4.5, 6.25, 7), False),
        ("GMP type", (1, 2, 1), False),
        ("Pensionable service", (12.5, 30, 8), False),
        ("Payroll number", (48211, 10377, 90210), False),
    ],
)
def test_money_is_told_from_other_figures(tmp_path, heading, cells, is_money):
    scheme = retired(tmp_path, people(**{heading: cells}))
    assert [each.column for each in scheme.problems if each.column] == [heading] * is_money


def test_the_stake_is_yearly_and_for_the_whole_group(tmp_path):
    rows = [person(70, NOM=3, PEN=1000, **{"Weekly supplement": 2.5})]
    top = {"data": {"pensioners": "pensioners.csv", "grouped_amounts": "average"}}
    scheme = build(tmp_path, "pensioners", rows, top)
    assert "£390 a year" in the(scheme, "column_not_valued", "Weekly supplement").message


def test_a_column_that_one_basis_forgets(tmp_path):
    def scheme(extra):
        both = [{"item": "PEN"}, {"item": "Extra"}]
        staff = basis("pensioners", name="Staff", categories=["S"], pensions=both)
        document = {"pensioners": [staff, basis("pensioners", name="Works", categories=["W"])]}
        rows = people(CAT="SSW", Extra=extra)
        return load_scheme(write_scheme(tmp_path, document, pensioners=rows))

    problem = the(scheme(EXTRA), "column_not_valued", "Extra")
    assert "£250 for 1 pensioner" in problem.message and "'Works'" in problem.message
    assert problem.key == ("pensioners", 1, "pensions")
    assert not raised(scheme((400.5, 100.5, 0)))


def test_an_ignored_column_that_is_valued(tmp_path):
    scheme = retired(tmp_path, people(), ignored=["PEN"])
    assert "£6,001 for 3 pensioners" in the(scheme, "ignored_column_valued", "PEN").message
    assert not raised(retired(tmp_path, people()))


def test_a_column_in_two_pensions(tmp_path):
    twice = [{"name": "One", "item": "PEN"}, {"name": "Two", "item": "PEN"}]
    problem = the(retired(tmp_path, people(), twice), "column_valued_twice", "PEN")
    assert "pension 'One' and pension 'Two', which adds £6,001 a year" in problem.message
    assert problem.key == ("pensioners", 0, "pensions", 1, "item")


@pytest.mark.parametrize("item", ["Pre 88 GMP", "GMP0"])
def test_gmp_chosen_as_a_pension(tmp_path, item):
    rows = people(**{"Pre 88 GMP": EXTRA})
    problem = the(retired(tmp_path, rows, ("PEN", item)), "column_valued_twice", "Pre 88 GMP")
    assert "adds £751 a year. GMP is valued without being chosen" in problem.message
    assert not raised(retired(tmp_path, rows))


@pytest.mark.parametrize("layout", [{}, {"totals": {"Whole": ["PEN", "Extra"]}}])
def test_a_total_valued_with_its_parts(tmp_path, layout):
    scheme = retired(
        tmp_path, people(Extra=EXTRA, Whole=WHOLE), ("PEN", "Extra", "Whole"), **layout
    )
    assert (
        "£6,752 a year is valued twice" in the(scheme, "total_valued_with_parts", "Whole").message
    )


@pytest.mark.parametrize("pensions", [("PEN", "Extra"), ("Whole",)])
def test_a_total_or_its_parts_alone_is_sound(tmp_path, pensions):
    rows = people(Extra=EXTRA, Whole=WHOLE)
    assert not raised(retired(tmp_path, rows, pensions, totals={"Whole": ["PEN", "Extra"]}))


def test_a_total_that_is_not_marked_is_noticed(tmp_path):
    scheme = retired(tmp_path, people(Extra=EXTRA, Whole=WHOLE), ("PEN", "Extra"))
    assert "the total of 'PEN' and 'Extra'" in the(scheme, "column_not_valued", "Whole").message


def test_a_total_with_gmp_must_say_that_it_includes_it(tmp_path):
    rows, totals = people(GMP0=EXTRA, Whole=WHOLE), {"Whole": ["PEN", "GMP0"]}
    scheme = retired(tmp_path, rows, ("Whole",), totals=totals)
    message = the(scheme, "total_valued_with_parts", "Whole").message
    assert "£751 a year is valued twice. Tick Amount includes GMP" in message
    including = [{"item": "Whole", "includes_gmp": True}]
    assert not raised(retired(tmp_path, rows, including, totals=totals))


def test_gmp_above_the_pension_that_includes_it(tmp_path):
    including = [{"item": "PEN", "includes_gmp": True}]
    rows = people(GMP0=(10, 3200.25, 10))
    message = the(retired(tmp_path, rows, including), "gmp_above_pension", "PEN").message
    assert "for 1 member (the first in row 3), by £200 a year" in message
    assert not raised(retired(tmp_path, rows))
    assert not raised(retired(tmp_path, people(GMP0=(10, 3000.4, 10)), including))


def test_rows_that_no_module_takes(tmp_path):
    rows = people(Status=("Pensioner", "Widow", "pensioner"))
    scheme = retired(tmp_path, rows, only={"Status": ["Pensioner"]})
    message = the(scheme, "rows_not_taken", "Status").message
    assert "1 row (the first in row 3), where Status is 'Widow' (1)" in message
    assert "£3,000 of 'PEN'" in message
    assert not raised(retired(tmp_path, rows, only={"Status": ["Pensioner", "Widow"]}))


def test_rows_that_another_module_takes_are_no_warning(tmp_path):
    rows = [active(50, 20, Status="A"), person(70, Status="P", PEN=900.5)]
    data = {"actives": "actives.csv", "pensioners": "actives.csv"}
    data |= {"actives_layout": {"only": {"Status": ["A"]}}}
    data |= {"pensioners_layout": {"only": {"Status": ["P"]}}}
    document = {"data": data} | {each: [basis(each)] for each in ("actives", "pensioners")}
    assert not raised(load_scheme(write_scheme(tmp_path, document, actives=rows)))


def test_widows_who_are_also_taken_as_pensioners(tmp_path):
    widows = {"file": "pensioners.csv", "dependants": True, "only": {"Status": ["W"]}}
    data, rows = {"pensioners": "pensioners.csv", "pensioners_more": [widows]}, people(Status="PWP")
    problem = the(build(tmp_path, "pensioners", rows, {"data": data}), "rows_taken_twice", "")
    assert "both take 1 row (the first in row 3)" in problem.message
    data["pensioners_layout"] = {"only": {"Status": ["P"]}}
    assert not raised(build(tmp_path, "pensioners", rows, {"data": data}))


def test_accepting_the_dead_does_not_accept_the_widows(tmp_path):
    scheme = retired(tmp_path, people(Status=("P", "Dead", "P")), only={"Status": ["P"]})
    document = accepting(scheme.document, raised(scheme), "They have died")
    for statuses, reason in ((("Dead", "Dead", "P"), "They have died"), (("P", "Dead", "W"), "")):
        path = write_scheme(tmp_path, document)
        write_members(tmp_path / "pensioners.csv", people(Status=statuses))
        assert the(load_scheme(path), "rows_not_taken", "Status").accepted == reason


def total(amount, label="Total"):
    return {"NAME": label, "PEN": amount}


@pytest.mark.parametrize("stated", [6000.75, 6001])
def test_a_row_of_totals_that_agrees_is_no_warning(tmp_path, stated):
    scheme = retired(tmp_path, [*people(), total(stated)])
    assert len(scheme.members["pensioners"]) == 3
    assert not [each for each in scheme.problems if "total" in each.message]


def test_a_row_of_totals_that_differs(tmp_path):
    problem = the(retired(tmp_path, [*people(), total(6500.75)]), "total_row_differs", "PEN")
    assert "row 5 is £6,500.75, but its rows add up to £6,000.75" in problem.message
    assert "£500.00 less" in problem.message and problem.subject == "£500.00"


def test_subtotals_are_checked_against_their_own_rows(tmp_path):
    one, two, three = people(CAT=("Staff", "Works", "Staff"))
    sections = [one, two, total(4000.5, "Subtotal"), three, total(2000.25, "Subtotal")]
    assert not raised(retired(tmp_path, [*sections, total(6000.75, "Grand total")]))
    named = [one, two, three, total(3000.5, "Total staff"), total(3000.25, "Total works")]
    assert not raised(retired(tmp_path, named))
    sections[2] = total(4100.5, "Subtotal")
    assert "£100.00 less" in the(retired(tmp_path, sections), "total_row_differs", "PEN").message


def test_a_column_of_totals_that_differs(tmp_path):
    rows = people(Extra=EXTRA, Whole=(1400.75, 3400.75, 2250))
    scheme = retired(tmp_path, rows, ("PEN", "Extra"), totals={"Whole": ["PEN", "Extra"]})
    message = the(scheme, "total_column_differs", "Whole").message
    assert "in 1 row, by £300 a year in all. In row 3 it is £3,400.75" in message


def test_a_column_in_the_layout_that_the_file_lacks(tmp_path):
    rows = people(Extra=EXTRA)
    scheme = retired(tmp_path, rows, ("PEN", "Extra"), ignored=["Extras"])
    assert "Did you mean 'Extra'?" in the(scheme, "column_not_in_file", "Extras").message
    scheme = retired(tmp_path, rows, totals={"Extra": ["PEN", "Gone"]})
    assert "part of 'Extra'" in the(scheme, "column_not_in_file", "Gone").message


@pytest.mark.parametrize(
    ("case", "unread"),
    [
        ("pensions-only", set()),
        ("death", set()),
        ("typical", {"MPU", "TVIN"}),
        ("core", {"ACW", "MPU"}),
    ],
)
def test_the_cases_are_warned_only_of_money_that_no_basis_reads(case, unread):
    scheme = load_scheme(Path(__file__).parents[1] / "cases" / case / "scheme.toml")
    assert {(each.check, each.column) for each in raised(scheme)} == {
        ("column_not_valued", each) for each in unread
    }
