"""Cash flows for hedging, by hand. A pensioner of 65 is certain to have 15 years' payments."""

import csv
import json
from datetime import date
from math import log
from statistics import NormalDist

import numpy as np
import openpyxl
import pytest
from pytest import approx

from superval_gui import (
    Cancelled,
    InputError,
    Progress,
    cash_flows_for_hedging,
    load_scheme,
    value,
)
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.cli import main
from superval_gui.reports.hedging import warnings_of
from tests.builders import active, basis, build, person, write_scheme

TIMES = np.arange(15)
TERMS = TIMES + 1
RATES = {
    "rpi": 3,
    "capped": {"base": "rpi", "cap": 2.5},
    "lpi": {"base": "rpi", "floor": 0, "cap": 5, "volatility": 2},
}
TOP = {"rates": RATES, "inflation": ["rpi"]}


def pensioner(folder, increase, interest=4, top=TOP, per_year=1, **financial):
    financial |= {"increase_main": increase, "post_retirement_interest": interest}
    tabs = {"financial": financial, "main": {"payments_per_year": per_year}}
    return build(folder, "pensioners", person(65, PEN=1000), top, **tabs)


def years_of(*arguments, **options):
    return cash_flows_for_hedging(pensioner(*arguments, **options)).years


@pytest.mark.parametrize(("increase", "growth"), [(0, 1), (3, 1.03), ("capped", 1.025)])
def test_a_pension_that_is_level_fixed_or_held_at_its_cap_is_all_fixed(tmp_path, increase, growth):
    found = cash_flows_for_hedging(pensioner(tmp_path, increase))
    assert list(found.years.fixed) == approx(1000 * growth**TIMES)
    assert list(found.years.pv_fixed) == approx(1000 * (growth / 1.04) ** TIMES)
    assert not found.years.linked.any() and list(found.years.ie01) == approx([0] * 15, abs=1e-7)
    (warning,) = warnings_of(found)
    assert warning.startswith("No payment moves with inflation")


def test_an_uncapped_pension_is_all_linked_but_for_its_first_payment(tmp_path):
    years = years_of(tmp_path, "rpi")
    assert list(years.fixed) == approx([1000] + [0] * 14, abs=1e-6)
    assert list(years.linked[1:]) == approx(1000 * 1.03 ** TIMES[1:])
    ie01 = 1000 * (1.03 / 1.04) ** TERMS * TERMS / 1.03 / 1e4
    assert list(years.ie01) == approx([*ie01[:-1], 0], abs=1e-5)


def test_instalments_before_the_increase_date_are_fixed(tmp_path):
    years = years_of(tmp_path, "rpi", per_year=4, increase_date="01/06")
    assert (years.fixed[0], years.linked[0]) == approx((500, 515))
    assert list(years.fixed[1:14]) == approx([0] * 13, abs=1e-6)


def test_an_lpi_pension_is_linked_by_its_delta(tmp_path):
    normal = NormalDist().cdf
    z = {strike: (log(103 / (100 + strike)) + 0.0002) / 0.02 for strike in (0, 5)}
    calls = {k: 103 * normal(z[k]) - (100 + k) * normal(z[k] - 0.02) for k in z}
    growth = 1 + (calls[0] - calls[5]) / 100
    share = (normal(z[0]) - normal(z[5])) * 1.03 / growth
    years = years_of(tmp_path, "lpi")
    assert 0.7 < share < 0.8
    assert list(years.linked[1:]) == approx(1000 * share * growth ** TIMES[1:], rel=1e-5)


def test_revaluation_alone_is_an_exposure_at_the_term_of_retirement(tmp_path):
    financial = {"revaluation_1": "rpi"}
    scheme = build(tmp_path, "deferreds", person(57, PEN=1000), TOP, financial=financial)
    years, pension = cash_flows_for_hedging(scheme).years, 1000 * 1.03**8
    assert list(years.linked[8:]) == approx(pension * 8 / (8 + TIMES), rel=1e-5)
    ie01 = [0] * 7 + [15 * pension * 8 / 1.03 / 1e4] + [0] * 15
    assert list(years.ie01) == approx(ie01, abs=1e-4)


def test_a_certain_annuitys_pv01_is_at_the_term_of_each_payment(tmp_path):
    curve = [2, 3, 4, 5, 6, 7, 3]
    forwards = 1 + np.array(curve + [3] * 8) / 100
    zero = forwards.cumprod() ** (1 / TERMS)
    pv01 = np.r_[(1000 * TERMS * zero ** -(TERMS + 1) / 1e4)[:-1], 0]
    found = cash_flows_for_hedging(pensioner(tmp_path, 0, curve))
    # A basis point on each forward rate is not quite one on the zero-coupon rate.
    assert list(found.years.pv01) == approx(pv01, rel=2e-4, abs=1e-5)
    assert list(found.buckets.terms) == ["1 to 5", "6 to 10", "11 and over"]
    assert list(found.buckets.pv01) == approx(pv01.reshape(3, 5).sum(axis=1), rel=2e-4)


@pytest.mark.parametrize("seed", range(2))
def test_the_parts_add_up_to_the_valuation_and_the_sensitivities(tmp_path, seed):
    dice = np.random.default_rng(seed)
    rates = RATES | {
        "rpi": dice.uniform(1, 5, 12).round(2).tolist(),
        "cpi": {"base": "rpi", "margin": -1},
        "nominal": {"base": "rpi", "margin": dice.uniform(0, 2, 30).round(2).tolist()},
    }
    paid = {"increase_main": "lpi", "post_retirement_interest": "nominal" if seed else 4}
    waiting = paid | {"pre_retirement_interest": 6, "revaluation_1": "cpi"}
    document = {
        "rates": rates,
        "inflation": ["cpi", "rpi"],
        "exact_age": bool(seed),
        "actives": [basis("actives", financial=waiting)],
        "deferreds": [basis("deferreds", financial=waiting | {"increase_main": "capped"})],
        "pensioners": [basis("pensioners", financial=paid, main={"payments_per_year": 12})],
    }
    members = {
        "actives": [active(45, 10)],
        "deferreds": [person(52, PEN=2000, NOM=3)],
        "pensioners": [person(66, PEN=5000) | {"DOB": date(1959, 9, 1)}],
    }
    scheme = load_scheme(write_scheme(tmp_path, document, **members))
    found, result, whole = cash_flows_for_hedging(scheme), value(scheme), sensitivities(scheme)
    assert list(found.years.fixed + found.years.linked) == approx(result.cashflows)
    for module, liability in zip(result.members.module, result.members.past_service):
        worth = found.total(f"{module}_pv_fixed") + found.total(f"{module}_pv_linked")
        assert worth == approx(liability)
    for name in ("pv01", "ie01"):
        totals = getattr(found, name), found.total(name), found.buckets[name].sum()
        assert totals == approx([getattr(whole, name)] * 3, rel=1e-4)
    assert not warnings_of(found)


def test_a_cap_within_a_basis_point_is_warned_of(tmp_path):
    top = TOP | {"rates": RATES | {"rpi": 2.495}}
    (warning,) = warnings_of(cash_flows_for_hedging(pensioner(tmp_path, "capped", top=top)))
    assert "more than 0.1%" in warning


def test_with_no_inflation_it_says_what_to_do(tmp_path):
    with pytest.raises(InputError, match="This is inflation") as refusal:
        years_of(tmp_path, "rpi", top={"rates": RATES})
    assert refusal.value.problems[0].key == ("inflation",)


def test_progress_only_rises_and_it_can_be_cancelled(tmp_path):
    scheme, seen = pensioner(tmp_path, "rpi"), []
    cash_flows_for_hedging(scheme, Progress(lambda done, _: seen.append(done)))
    assert seen == sorted(seen) and seen[-1] == 1
    progress = Progress(lambda done, _: done > 0.2 and progress.cancel())
    with pytest.raises(Cancelled):
        cash_flows_for_hedging(scheme, progress)


def test_the_command_gives_the_same_dated_figures_in_each_form(tmp_path, capsys):
    scenarios = [{"name": "Dearer", "inflation_shift": 1, "discount_shift": 1}]
    pensioner(tmp_path, "rpi", [2, 4], TOP | {"scenarios": scenarios})
    excel, flat = tmp_path / "out.xlsx", tmp_path / "out.csv"
    options = ["--json", "--scenario", "Dearer", "--excel", str(excel), "--csv", str(flat)]
    assert main(["hedging", str(tmp_path / "scheme.toml"), *options]) == 0
    second = json.loads(capsys.readouterr().out)["years"][1]
    assert (second["start"], second["end"]) == ("2027-01-01", "2027-12-31")
    rows = list(csv.DictReader(flat.read_text(encoding="utf-8-sig").splitlines()))
    assert (len(rows), rows[1]["From"], rows[5]["Bucket"]) == (15, "01/01/2027", "6 to 10")
    assert "Dearer" in rows[0]["Notes"]
    zero = float(rows[1]["Discount after retirement, zero-coupon %"])
    assert zero == approx(100 * (1.03 * 1.05) ** 0.5 - 100)
    book = openpyxl.load_workbook(excel)
    assert book.sheetnames == ["Hedging", "Hedging by year", "Hedging curves"]
    in_sheet = book["Hedging by year"]["F3"].value
    assert [second["linked"], float(rows[1]["Linked, £"]), in_sheet] == approx([1040] * 3)
