"""The four methods side by side: the analysis, its grids, the workbook and the command."""

import json
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from superval_gui import (
    InputError,
    equalise,
    find_member,
    load_scheme,
    trace_member,
    value,
    with_value,
)
from superval_gui.analysis.chosen_scenario import scenario_named, scheme_for
from superval_gui.analysis.equalisation import COMPARED
from superval_gui.cli import main
from superval_gui.reports import summaries
from superval_gui.reports.equalisation import methods_grid, spread_grid
from superval_gui.reports.traces import two_pensions
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.builders import basis, person, write_scheme


def under(scheme, method):
    return scheme.revised(with_value(scheme.document, ("gmp_equalisation", "method"), method))


@pytest.fixture(scope="module")
def example():
    return under(load_scheme(EXAMPLE_SCHEME), "none")


@pytest.fixture(scope="module")
def found(example):
    return equalise(example)


@pytest.mark.parametrize("method", COMPARED)
def test_each_uplift_is_what_choosing_that_method_adds(example, found, method):
    plain = value(example).members["past_service"]
    added = value(under(example, method)).members["past_service"] - plain
    assert added.sum() > 1000 and found.total(method) == pytest.approx(added.sum())
    assert np.allclose(found.members[f"uplift_{method}"].fillna(0), added, rtol=0, atol=1e-6)
    assert np.allclose(found.members["liability"], plain, rtol=0, atol=1e-6)


def test_the_schemes_own_method_sets_only_the_pensions_to_pay(example, found):
    by_b = equalise(under(example, "b"))
    assert (found.method, by_b.method) == ("c2", "b")
    assert [by_b.total(each) for each in COMPARED] == [found.total(each) for each in COMPARED]
    for each in (found, by_b):
        owed = each.members["arrears"].sum() + each.members["arrears_interest"].sum()
        assert owed == pytest.approx(each.total(each.method, "arrears"))


def test_a_scenarios_shifts_are_not_lost_when_a_method_is_added(example):
    shifted = scheme_for(example, scenario_named(example, "Yields fall 1%"))
    assert equalise(shifted).liability == pytest.approx(value(shifted).past_service)


def test_the_two_causes_are_shown_only_when_used(example):
    def headings(scheme):
        result = value(scheme)
        grids = (
            summaries.balance_sheet(result),
            summaries.members_grid(result),
            summaries.cash_flows(result),
        )
        return [each.heading for grid in grids for each in grid.fields]

    plain = headings(example)
    added = [each for each in headings(under(example, "c2")) if each not in plain]
    assert added == [
        "GMP equalisation",
        "GMP arrears",
        "Past: GMP equalisation",
        "Past: GMP arrears",
        "Pensioners: lump sums",
        "Of which GMP equalisation",
        "Of which GMP arrears",
    ]


def test_the_two_causes_cash_flows_are_all_that_a_method_adds(example, found):
    grid = summaries.cash_flows(value(found.scheme))
    extra, arrears = (
        grid.column(f"Of which GMP {it}").values for it in ("equalisation", "arrears")
    )
    assert arrears[0] == pytest.approx(found.total("c2", "arrears")) and not arrears[1:].any()
    assert grid.column("Total").values - extra - arrears == pytest.approx(
        value(example).cashflows, abs=1e-4
    )


def test_a_part_year_is_not_charted_as_a_fall_in_the_pension(found):
    """The example's increases are each January, three months before its valuation date."""
    trace = trace_member(found.scheme, *find_member(found.scheme, "P010"))
    (table,) = [each for each in trace.tables() if each.is_two_pensions]
    assert np.diff(table.column("Member's pension").values).min() < 0
    assert all(np.diff(column.values).min() > 0 for column, _ in two_pensions(table))


def by_hand(found):
    members = pd.DataFrame(
        {
            "module": ["deferreds", "pensioners", "pensioners", "pensioners", "actives"],
            "sex": ["M", "F", "F", "M", "M"],
            "count": [1, 3, 1, 1, 1],
            "source": ["given", "estimated", "estimated", "neither", "none"],
            "liability": [1000.0, 2000, 2000, 500, 4500],
        }
    )
    parts = {"future": [3, 100, 0, np.nan, 0], "arrears": [0, 20, 0, np.nan, 0]}
    parts["uplift"] = [3, 120, 0, np.nan, 0]
    columns = {f"{part}_{method}": each for part, each in parts.items() for method in COMPARED}
    return replace(found, members=members.assign(**columns))


def test_a_share_is_of_that_groups_liability_and_arrears_stand_apart(found):
    grid = methods_grid(by_hand(found))
    rows = zip(*(grid.column(each).values for each in ("Members", "C1, £", "C1")))
    assert list(rows) == [
        ("Actives, men", 0, 0),
        ("Deferreds, men", 3, 3 / 1000),
        ("Pensioners, men", 0, 0),
        ("Pensioners, women", 100, 100 / 4000),
        ("Future payments", 103, 103 / 10_000),
        ("Arrears, men", 0, 0),
        ("Arrears, women", 20, 20 / 4000),
        ("Total", 123, 123 / 10_000),
    ]


def test_the_spread_counts_grouped_lives_and_only_those_equalised(found):
    grid = spread_grid(by_hand(found))
    counts = {band: n for band, n in zip(grid.fields[0].values, grid.column("B").values) if n}
    assert counts == {"Nil": 1, "0.25% to 0.5%": 1, "Over 5%": 3}


def two_deferreds(folder, **choices):
    """The second has no date of joining."""
    member = person(60, PEN=3000, GMP0=0, GMPE0=900, LD=date(1997, 4, 6))
    tabs = {
        "financial": {"increase_main": 3, "past_revaluation_1": 0},
        "legislation": {"gmp_revaluation": "fixed"},
    }
    document = {"deferreds": [basis("deferreds", **tabs)], "gmp_equalisation": choices}
    members = [member | {"NAME": "=1+1", "DJF": date(1990, 5, 17)}, member]
    return write_scheme(folder, document, deferreds=members)


def test_a_missing_date_is_reported_though_the_scheme_has_no_method(tmp_path, capsys):
    path = two_deferreds(tmp_path)
    scheme = load_scheme(path)
    with pytest.raises(InputError, match=r"row 3"):
        equalise(scheme)
    assert main(["equalise", str(path)]) == 1
    printed = capsys.readouterr()
    assert "DJF" in printed.err and not printed.out


def test_the_command_leaves_an_unknown_uplift_blank_and_not_nil(tmp_path, capsys):
    path, book = two_deferreds(tmp_path, missing_dates="neither"), tmp_path / "out.xlsx"
    assert main(["equalise", str(path), "--json", "--excel", str(book)]) == 0
    printed = capsys.readouterr()
    assert "1 member is not equalised" in printed.err
    data = json.loads(printed.out)
    known, unknown = data["members"]
    assert data["sources"] == {"given": 0, "estimated": 1, "neither": 1, "none": 0}
    assert (known["joined"], unknown["joined"]) == ("1990-05-17", None)
    assert known["uplift_b"] == data["methods"]["b"]["uplift"] > 0
    assert unknown["uplift_b"] is None and known["pension_now"] is None
    sheet = openpyxl.load_workbook(book)["Equalised members"]
    headings, *rows = sheet.values
    first, second = (dict(zip(headings, row)) for row in rows)
    assert (first["Name"], sheet["A2"].data_type) == ("=1+1", "s")
    assert (first["Joined"], second["Joined"]) == (datetime(1990, 5, 17), None)
    assert (first["Source"], second["Source"]) == ("Estimated", "Neither: not equalised")
    assert (first["Uplift, B"], second["Uplift, B"]) == (known["uplift_b"], None)


def test_the_command_prints_the_methods_and_sources_with_no_warning(found, capsys):
    assert main(["equalise", "example"]) == 0
    printed = capsys.readouterr()
    total = next(line for line in printed.out.splitlines() if line.startswith("Total"))
    assert total.split()[1:5] == [f"{found.total(each):,.0f}" for each in COMPARED]
    assert "Estimated" in printed.out and not printed.err
