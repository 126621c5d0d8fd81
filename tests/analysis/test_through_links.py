"""Shifts, comparisons, equivalent rates and reports, on a scheme with linked rates."""

import json
from datetime import date

import numpy as np
import pytest
from openpyxl import load_workbook
from pytest import approx

from superval_gui import InputError, cli, trace_member, value
from superval_gui.analysis.chosen_scenario import scheme_for
from superval_gui.analysis.comparison import compare
from superval_gui.analysis.equivalent_rates import single_equivalent, single_equivalent_discount
from superval_gui.analysis.ppf import trace_ppf, value_ppf
from superval_gui.analysis.scenarios import run_scenarios
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.basis.editing import with_value
from superval_gui.engine.reuse import Reuse
from superval_gui.progress import Cancelled, Progress
from superval_gui.reports.as_run import basis_fingerprint
from superval_gui.reports.audit import write_audit
from tests.builders import build, person
from tests.scheme.linked import GILTS, RPI, linked, scheme_with, written_out


@pytest.fixture(scope="module")
def scheme(tmp_path_factory):
    scenarios = [
        {"name": "Inflation", "inflation_shift": 1},
        {"name": "Both", "inflation_shift": 1, "discount_shift": -0.25},
    ]
    return linked(tmp_path_factory.mktemp("linked"), scenarios=scenarios)


@pytest.fixture
def twin(tmp_path):
    def liability(rates=None, **shifts):
        written = written_out(**shifts) | (rates or {})
        return value(scheme_with(tmp_path / "twin", written)).past_service

    return liability


def test_inflation_and_a_base_move_through_links_and_caps(scheme, twin):
    found, base = sensitivities(scheme), twin()
    rows = {row.assumption: (row.down, row.up) for row in found.rows}
    assert rows["Inflation"] == approx([twin(inflation=by) - base for by in (-0.5, 0.5)], rel=1e-8)
    assert rows["Rate: Gilts"] == approx([twin(gilts=by) - base for by in (-0.5, 0.5)], rel=1e-8)
    assert rows["Discount rates"] == approx(rows["Rate: Gilts"])
    assert found.ie01 == approx((twin(inflation=0.01) - twin(inflation=-0.01)) / 2, rel=1e-8)
    assert set(found.inflation_moves) == {"LPI 5%", "RPI", "CPI", "hard", "pay"}


def test_a_base_of_an_unused_link_is_not_listed_and_no_inflation_has_no_ie01(tmp_path):
    rates = {"spare": 3, "unused": {"base": "spare"}}
    found = sensitivities(scheme_with(tmp_path, written_out() | rates))
    assert found.ie01 is None
    assert not {"Inflation", "Rate: spare", "Rate: unused"} & {row.assumption for row in found.rows}


def test_scenarios_shift_inflation(scheme, twin):
    found = [each.totals["past_service"] for each in run_scenarios(scheme)]
    assert found == approx([twin(), twin(inflation=1), twin(inflation=1, gilts=-0.25)], rel=1e-10)


def test_a_discount_shift_does_not_cut_the_link_to_inflation(tmp_path):
    """Interest is RPI + 1% and increases are RPI, on payments now and in a year."""
    top = {
        "rates": {"rpi": 3, "discount": {"base": "rpi", "margin": 1}},
        "inflation": "rpi",
        "scenarios": [{"name": "S", "discount_shift": 2}],
    }
    financial = {"post_retirement_interest": "discount", "increase_main": "rpi"}
    scheme = build(tmp_path, "pensioners", person(78, PEN=1000), top, financial=financial)
    found = sensitivities(scheme_for(scheme, scheme.settings.scenarios[0]))
    rows = {row.assumption: row.up for row in found.rows}
    assert rows["Inflation"] == approx(1000 * (1.035 / 1.065 - 1.03 / 1.06))
    assert {name for name in rows if name.startswith("Rate")} == {"Rate: rpi", "Rate: discount"}


def test_section_179_keeps_its_own_yields_beside_links_and_shifts(tmp_path):
    """Compensation is monthly in advance, at 4%. Deaths are spread over the second year."""
    yields = (
        "deferment_pre_09",
        "deferment_post_09",
        "non_pensioner_level",
        "non_pensioner_increasing",
        "pensioner_level",
        "pensioner_increasing",
    )
    lives = {"mortality": "to_80", "spouse_mortality": "to_80", "proportion_married": 0}
    top = {
        "rates": {"rpi": 3, "yield": {"base": "rpi", "margin": 3}},
        "inflation": "rpi",
        "ppf": dict.fromkeys(yields, 4) | lives | {"age_difference": 3},
        "scenarios": [{"name": "S", "inflation_shift": 1, "discount_shift": 1}],
    }
    tabs = {
        "financial": {"post_retirement_interest": "yield"},
        "legislation": {"ppf_pension_age": 65},
        "pensions": [{"name": "Pension", "item": "PEN", "ppf_period": "pre_97"}],
    }
    scheme = build(tmp_path, "pensioners", person(78, PEN=1000), top, **tabs)
    shifted = scheme_for(scheme, scheme.settings.scenarios[0])
    worth = sum(1000 / 12 * min(1, 2 - month / 12) / 1.04 ** (month / 12) for month in range(24))
    assert value_ppf(shifted).liability == approx(worth)
    assert trace_ppf(shifted, "pensioners", 0).results["liability"] == approx(worth)


def test_an_inflation_shift_with_nothing_to_move_is_refused(scheme):
    bare = scheme.revised(with_value(scheme.document, ("inflation",), None))
    assert "no_inflation" in {each.check for each in bare.problems}
    with pytest.raises(InputError, match=r"scenarios\[1\].inflation_shift.*nothing to move"):
        run_scenarios(bare)


@pytest.mark.parametrize(
    ("key", "held", "shifts", "revalued"),
    [
        (("gilts",), [each + 0.3 for each in GILTS], {"gilts": 0.3}, 3),
        (("rpi",), [each - 0.7 for each in RPI], {"inflation": -0.7}, 3),
        (("pay", "base"), 2, {"rates": {"pay": [each + 1 for each in written_out()["pay"]]}}, 1),
    ],
)
def test_the_live_result_equals_a_fresh_run(scheme, twin, key, held, shifts, revalued):
    reuse, moved = Reuse(), scheme.revised(with_value(scheme.document, ("rates", *key), held))
    value(scheme, reuse=reuse)
    live = value(moved, reuse=reuse)
    assert live.members.equals(value(moved).members) and reuse.revalued == revalued
    assert live.past_service == approx(twin(**shifts), rel=1e-10)
    assert basis_fingerprint(moved) != basis_fingerprint(scheme)


def test_a_link_changes_in_one_step_and_in_words(scheme, twin, tmp_path):
    dated = {"margin": 1, "change_date": date(2027, 1, 1), "margin_after": 2}
    changes = {"discount": dated, "hard": 2}
    found = compare(scheme, linked(tmp_path, changes, assets=1, inflation=["rpi", "cpi"]))
    assert [(step.label, step.before, step.after) for step in found.steps[:2]] == [
        (
            "Financials › discount",
            "Gilts + (1.5%, 1.25%, 1.0%, 0.5%) by year",
            "Gilts + 1.0% until 01/01/2027, then + 2.0%",
        ),
        ("Financials › hard", "RPI, from 0% to 3.5%", "2"),
    ]
    assert (found.steps[-1].before, found.steps[-1].after) == ("RPI", "RPI, CPI")
    discount = {"discount": [4.8, 6.1, 6.6, 7.0, 7.2, 6.9]}
    assert found.steps[0].change == approx(twin(discount) - twin())
    assert found.closing == approx(twin(discount | {"hard": 2}))


@pytest.mark.parametrize("name", ["discount", "cpi", "lpi"])
def test_a_single_equivalent_leaves_past_service_as_it_is(scheme, twin, name):
    assert twin({name: single_equivalent(scheme, name)}) == approx(twin(), rel=1e-9)


def test_the_single_equivalent_of_a_base_discounts_the_cash_flows_alike(scheme):
    flat, flows = single_equivalent(scheme, "gilts"), value(scheme).cashflows
    growth = 1 + np.array(GILTS + GILTS[-1:] * 200)[: len(flows)] / 100
    on_curve = sum(flows * growth**0.5 / growth.cumprod())
    assert sum(flows / (1 + flat / 100) ** (np.arange(len(flows)) + 0.5)) == approx(on_curve)


def test_the_single_discount_rate_spans_both_sides_of_retirement(tmp_path):
    """£1 a year for 15 years from two years hence."""
    financial = {"pre_retirement_interest": [7, 6], "post_retirement_interest": 3}
    scheme = build(tmp_path, "deferreds", person(63, PEN=1), financial=financial)
    flat = 1 + single_equivalent_discount(scheme) / 100
    wanted = sum(1.03**-year for year in range(15)) / 1.07 / 1.06
    assert sum(flat**-year for year in range(2, 17)) == approx(wanted, rel=1e-9)
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        single_equivalent_discount(scheme, progress)


def test_the_trace_builds_up_each_rate_that_the_member_uses(scheme, tmp_path):
    trace = trace_member(scheme_for(scheme, scheme.settings.scenarios[1]), "pensioners", 0, True)
    tables = {each.title.removesuffix(", % a year"): each for each in trace.tables()[1:]}
    assert {"RPI", "CPI", "LPI 5%", "discount − 0.25%"} <= set(tables) and "pay" not in tables
    lpi, expected = {each.label: each.values for each in tables["LPI 5%"].columns}, written_out(1)
    assert tables["LPI 5%"].rows[0] == "66"
    assert lpi["Base"] == approx(expected["cpi"]) and lpi["Rate"] == approx(expected["lpi"])
    assert lpi["Base"] + lpi["Floor's effect"] + lpi["Cap's effect"] == approx(lpi["Rate"])
    assert tables["CPI"].column("Margin").values[[0, -1]] == approx([-0.9, -0.05])
    assert tables["RPI"].column("Shift").values == approx(1)
    write_audit(trace, tmp_path / "audit.xlsx")
    headings = [row[0] for row in load_workbook(tmp_path / "audit.xlsx")["VarPrint"].values]
    assert tables["LPI 5%"].heading in headings


def test_the_command_and_the_workbook_show_links_and_ie01(scheme, twin, tmp_path, capsys):
    file, path = tmp_path / "results.xlsx", scheme.folder / "scheme.toml"
    assert cli.main(["value", str(path), "--sensitivities", "--json", "--excel", str(file)]) == 0
    ie01 = (twin(inflation=0.01) - twin(inflation=-0.01)) / 2
    assert json.loads(capsys.readouterr().out)["sensitivities"]["ie01"] == approx(ie01)
    book = load_workbook(file)
    assert {row[0]: row[1] for row in book["Sensitivities"].values}["IE01, £"] == approx(ie01)
    listed = dict(book["Settings"].values)
    assert listed["LPI 5%"].startswith("CPI, from 0% to 5%, volatility 1.5%. That is ")
    at = next(row for row in book["Rates"].values if row[0] == "Year").index("LPI 5%")
    by_year = [row[at] for row in book["Rates"].values if isinstance(row[0], int)]
    assert by_year == approx(written_out()["lpi"])


def test_a_filed_curve_is_compared_traced_and_shifted(tmp_path, twin):
    def write_curve(rise):
        lines = [f"{term},{rate + rise}\n" for term, rate in enumerate(GILTS, 1)]
        (tmp_path / "curve.csv").write_text("Term,Forward\n" + "".join(lines))
        return linked(tmp_path, {"gilts": {"file": "curve.csv", "read_as": "forward"}})

    old, new = write_curve(0), write_curve(0.125)
    (step,) = compare(old, new).steps
    assert step.label == "Table and curve files"
    assert step.change == approx(twin(gilts=0.125) - twin())
    assert basis_fingerprint(old) != basis_fingerprint(new)
    spot = new.revised(with_value(new.document, ("rates", "gilts", "read_as"), "spot"))
    assert compare(new, spot).steps[0].after == "Spot rates, compounded yearly"
    rows = {row.assumption: row.up for row in sensitivities(old).rows}
    assert rows["Rate: Gilts"] == approx(twin(gilts=0.5) - twin())
    tables = {each.title: each for each in trace_member(old, "pensioners", 0).tables()}
    base = tables["Gilts, % a year"].column("Base")
    assert base.values == approx(GILTS) and "curve.csv" in base.formula
