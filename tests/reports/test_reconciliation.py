"""The reconciliation's figures, by hand."""

import json
import random

import openpyxl
import pytest

from superval_gui import cli, load_scheme, value
from superval_gui.reports.reconciliation import brief_grids, reconciliation_grids
from superval_gui.reports.workbook import write_results
from superval_gui.scheme.reconciliation import Amounts, Count, Rows, reconcile

from ..builders import active, basis, build, person, write_members, write_scheme


def reconciled(scheme):
    return reconcile(scheme.settings, scheme.member_files)


def columns(found):
    return {each.heading: each for each in found.columns}


def lines(scheme, title):
    grid = next(each for each in reconciliation_grids(scheme) if each.title.startswith(title))
    return [[each.at(row) for each in grid.fields] for row in range(len(grid))]


@pytest.fixture
def extract(tmp_path):
    """One file for two modules, with a member in error, one in no module and a row of totals."""
    rows = [
        active(50, 20, 30_000, Status="Active", CAT="Staff"),
        person(70, Status="Retired", CAT="Staff", PEN=1000, GMP0=10),
        person(70, Status="Retired", CAT="Works", PEN=2000, GMP0=5, SEX="F"),
        person(70, Status="Widow", CAT="Works", PEN=500, SEX="F", MEMORSP="S"),
        person(70, Status="Retired", CAT="Works", PEN=300, GMP0=2, SEX="?"),
        person(70, Status="Dead", CAT="Staff", PEN=40),
        {"NAME": "Total", "SAL": 30_000, "PEN": 3840},
    ]
    data = {
        "actives": "actives.csv",
        "pensioners": "actives.csv",
        "leave_out_errors": True,
        "actives_layout": {"only": {"Status": ["Active"]}},
        "pensioners_layout": {
            "only": {"Status": ["Retired", "Widow"]},
            "periods": {"GMP0": "weekly"},
        },
    }
    document = {"data": data} | {each: [basis(each)] for each in ("actives", "pensioners")}
    return write_scheme(tmp_path, document, actives=rows)


def test_every_row_is_accounted_for(extract):
    actives, pensioners = reconciled(load_scheme(extract))
    assert actives.rows == Rows(6, 0, other_modules=4, no_module=1, left_out=0, valued=1)
    assert pensioners.rows == Rows(6, 0, other_modules=1, no_module=1, left_out=1, valued=3)


def test_members_are_counted_by_category_and_sex(extract):
    assert lines(load_scheme(extract), "Members by") == [
        ["Actives", "Staff", 1, 0, 1, 0, 0],
        ["Pensioners", "Staff", 1, 0, 1, 0, 0],
        ["Pensioners", "Works", 0, 2, 2, 1, 1],
    ]


def test_every_pound_is_accounted_for(extract):
    scheme = load_scheme(extract)
    found = columns(reconciled(scheme)[1])
    in_error, weekly = "in rows left out in error", "from making weekly amounts yearly"
    assert found["PEN"].whole == Amounts(
        3840, {"in rows that no module takes": -40, in_error: -300}, 3500
    )
    assert found["PEN"].by_category == {
        "Staff": Amounts(1000, {}, 1000),
        "Works": Amounts(2800, {in_error: -300}, 2500),
    }
    assert found["GMP0"].whole == Amounts(17, {in_error: -2, weekly: 15 * 51}, 15 * 52)
    assert lines(scheme, "Data reconciliation") == [
        ["Actives", "Salaries: £30,000.00"],
        ["Pensioners", "Pensions and GMP: £4,280.00"],
    ]
    assert [line[2:] for line in lines(scheme, "The files' own")] == [
        ["SAL", 30_000, 30_000, 0, "Agrees"],
        ["PEN", 3840, 3840, 0, "Agrees"],
    ]


def test_the_report_has_each_column_of_a_shared_file_once(extract):
    grid = brief_grids(load_scheme(extract))[-1]
    found = sorted([each.at(row) for each in grid.fields] for row in range(len(grid)))
    assert [row[:3] for row in found] == [
        ["GMP0", 17, 780],
        ["PEN", 3840, 3500],
        ["SAL", 30_000, 30_000],
    ]
    assert found[1][3] == "−£40 in rows that no module takes; −£300 in rows left out in error"


@pytest.mark.parametrize(("meaning", "valued"), [("total", 1500), ("average", 3500)])
def test_grouped_rows(tmp_path, meaning, valued):
    rows = [person(70, NOM=3, PEN=1000), person(70, NOM=1, PEN=500, SEX="F")]
    top = {"data": {"pensioners": "pensioners.csv", "grouped_amounts": meaning}}
    (found,) = reconciled(build(tmp_path, "pensioners", rows, top))
    assert (found.columns[0].whole.in_file, found.columns[0].whole.valued) == (1500, valued)
    assert (found.rows.valued, found.counts) == (2, {"": Count(3, 1, 0, 0)})


def test_gmp_within_a_pension_is_counted_once(tmp_path):
    rows = [person(70, PEN=1000, GMP0=100, **{"All GMP": 250})]
    top = {"data": {"pensioners": "pensioners.csv", "pensioners_layout": {"total_gmp": "All GMP"}}}
    pensions = [{"item": "PEN", "includes_gmp": True}]
    (found,) = reconciled(build(tmp_path, "pensioners", rows, top, pensions=pensions))
    assert [each.whole.valued for each in found.columns] == [750, 100, 150]
    assert found.by_role == {"Pension": 750, "GMP": 250}


def test_a_row_for_each_tranche(tmp_path):
    rows = [
        person(70, NAME=name, Tranche=tranche, Amount=amount)
        for name, tranche, amount in (("A", "Old", 100.5), ("A", "New", 200), ("B", "Old", 400))
    ]
    layout = {"tranche_column": "Tranche", "tranche_amounts": ["Amount"]}
    top = {"data": {"pensioners": "pensioners.csv", "pensioners_layout": layout}}
    pensions = [{"item": "Old (Amount)"}, {"item": "New (Amount)"}]
    (found,) = reconciled(build(tmp_path, "pensioners", rows, top, pensions=pensions))
    assert (found.rows.read, found.rows.joined, found.rows.valued) == (3, 1, 2)
    assert [(each.role, each.whole.in_file, each.whole.valued) for each in found.columns] == [
        ("Total of others", 700.5, 0),
        ("Pension", 500.5, 500.5),
        ("Pension", 200, 200),
    ]


def test_several_files_of_a_module(tmp_path):
    write_members(tmp_path / "widows.csv", [person(75, NAME="W", SEX="F", PEN=50, Extra=120.25)])
    more = [{"file": "widows.csv", "dependants": True, "periods": {"PEN": "monthly"}}]
    top = {"data": {"pensioners": "pensioners.csv", "pensioners_more": more}}
    scheme = build(tmp_path, "pensioners", person(70, PEN=1000), top)
    assert [line[:5] for line in lines(scheme, "Columns of money")] == [
        ["Pensioners in pensioners.csv", "PEN", "Pension", 1000, 1000],
        ["Pensioners in widows.csv", "PEN", "Pension", 50, 600],
        ["Pensioners in widows.csv", "Extra", "Not valued", 120.25, 0],
    ]
    assert lines(scheme, "Data reconciliation") == [["Pensioners", "Pensions and GMP: £1,600.00"]]
    (warning,) = (each for each in scheme.problems if each.check == "column_not_valued")
    assert (warning.file, warning.key) == ("widows.csv", ("data", "pensioners_more", 0))


def test_a_file_with_no_members(tmp_path):
    path = write_scheme(tmp_path, {"pensioners": [basis("pensioners")]}, pensioners=[person(70)])
    (tmp_path / "pensioners.csv").write_text("NAME,SEX,DOB,PEN\n")
    assert lines(load_scheme(path), "Rows") == [["Pensioners", "pensioners.csv", 0, 0, 0, 0, 0]]


@pytest.mark.parametrize("seed", range(25))
def test_the_file_and_the_steps_come_to_what_the_valuation_pays(tmp_path, seed):
    dice, money = random.Random(seed), ("PEN", "Bonus pension", "GMP0")
    rows = [
        person(70, Status=dice.choice("PPPX"), CAT=dice.choice("AB"), SEX=dice.choice("MMFF?"))
        | {"NOM": dice.randint(1, 3)}
        | {name: round(dice.uniform(1, 900), 2) for name in money}
        for _ in range(12)
    ]
    rows[0] |= {"Status": "P", "SEX": "M"}
    bases = [
        basis(
            "pensioners",
            name=category,
            categories=[category],
            pensions=[
                {"item": item, "includes_gmp": dice.random() < 0.4}
                for item in dice.choices(money, k=dice.randint(1, 3))
            ],
        )
        for category in "AB"
    ]
    periods = {name: dice.choice(["weekly", "monthly", "yearly"]) for name in money}
    data = {
        "pensioners": "pensioners.csv",
        "leave_out_errors": True,
        "grouped_amounts": dice.choice(["total", "average"]),
        "pensioners_layout": {"only": {"Status": ["P"]}, "periods": periods},
    }
    scheme = load_scheme(
        write_scheme(tmp_path, {"data": data, "pensioners": bases}, pensioners=rows)
    )
    (found,) = reconciled(scheme)
    for name in money:
        column = columns(found)[name]
        assert column.whole.in_file == pytest.approx(sum(row[name] for row in rows))
        for each in (column.whole, *column.by_category.values()):
            assert each.in_file + sum(each.steps.values()) == pytest.approx(each.valued, abs=0.01)
        assert sum(each.valued for each in column.by_category.values()) == pytest.approx(
            column.whole.valued
        )
    # Everyone is paid ten times, from 70 to 79, with no interest or increases.
    valued = sum(each.whole.valued for each in found.columns)
    assert value(scheme).past_service == pytest.approx(10 * valued)


def test_the_workbook_has_the_reconciliation(extract, tmp_path):
    write_results(value(load_scheme(extract)), tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["Reconciliation"]
    rows = [[each for each in row if each is not None] for row in sheet.values]
    assert ["Pensioners", "PEN", "Pension", 3840, 3500, -340] in [row[:6] for row in rows]
    assert ["Pensioners", "actives.csv", 6, 1, 1, 1, 3] in rows
    assert ["Pensioners", "Works", 0, 2, 2, 1, 1] in rows


def test_the_command_prints_it(extract, capsys):
    assert cli.main(["reconcile", str(extract)]) == 0
    out, err = capsys.readouterr()
    assert "Pensions and GMP: £4,280.00" in out and "no module takes 1 row" in err
    assert cli.main(["reconcile", str(extract), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)[1]["by_role"] == {"Pension": 3500, "GMP": 780}
