"""Assumptions moved on, and the roll-forward against a full valuation of members aged by hand."""

from datetime import date

import pytest

from superval_gui import load_scheme, roll_forward, value
from superval_gui.analysis.moving_on import forwards_from, moved_document, moved_on
from tests.builders import active, basis, build, merged, person, table, write_scheme, years_ago

LATER = date(2027, 1, 1)
# RPI is level at first: see the method on increases on a fixed day that follow a sloping curve.
GILTS, RPI = [3.0, 3.5, 4.2, 4.6, 4.4], [3.2, 3.2, 3.0, 2.8]
NEW = {"gilts": [5.5, 5.2, 5.0, 5.3], "rpi": [3.9, 3.6, 3.4]}
WITHDRAWAL = 0.08


def q(age):
    return min(0.0005 * 1.1 ** (age - 30), 1.0)


def rates(gilts, rpi):
    return {
        "gilts": gilts,
        "rpi": rpi,
        "growth": {"base": "gilts", "margin": 1.5},
        "cpi": {"base": "rpi", "margin": -1, "change_date": date(2030, 2, 1), "margin_after": 0},
        "pay": {"base": "rpi", "margin": 1},
        "lpi": {"base": "rpi", "floor": 0, "cap": 5},
    }


def scheme_of(folder, increase_date, top, **members):
    paid = {"post_retirement_interest": "gilts", "increase_main": "lpi"}
    deferred = paid | {"pre_retirement_interest": "growth", "revaluation_1": "cpi"}
    financial = {
        "actives": deferred | {"salary_increase": "pay"},
        "deferreds": deferred,
        "pensioners": paid | ({"increase_date": increase_date} if increase_date else {}),
    }
    document = {
        "inflation": "rpi",
        "tables": {"q": table(20, *map(q, range(20, 112)))},
        "mortality_rates": {"q": {"table": "q"}},
    }
    for module in members:
        mortality = {"post_retirement": "q", "spouse": "q"}
        mortality |= {} if module == "pensioners" else {"pre_retirement": "q"}
        tabs = {"demographic": {"withdrawal": WITHDRAWAL}} if module == "actives" else {}
        tabs |= {"main": {"payments_per_year": 12}, "mortality": mortality}
        document[module] = [basis(module, financial=financial[module], **tabs)]
    return load_scheme(write_scheme(folder, merged(document, top), **members))


def aged(module, age, inflation, accrual):
    """What one member becomes in a year: each outcome's module, its data and its chance."""
    cpi, pay = 1 + (inflation - 1) / 100, 1 + (inflation + 1) / 100
    if module == "pensioners":
        return [(module, person(age, PEN=1000 * (1 + min(inflation, 5) / 100)), 1 - q(age))]
    if module == "deferreds":
        return [(module, person(age, PEN=1000 * cpi), 1 - q(age))]
    joined = years_ago(10 if accrual else 9)
    stayer = active(age, 10, 60_000 * pay, DJF=joined)
    leaver = person(age, PEN=(10 + accrual / 2) * 1000 * (pay * cpi) ** 0.5)
    return [
        (module, stayer, (1 - q(age)) * (1 - WITHDRAWAL)),
        ("deferreds", leaver, (1 - q(age)) * WITHDRAWAL),
    ]


@pytest.mark.parametrize("inflation", [None, 7.0, 1.0])
@pytest.mark.parametrize("new_curves", [False, True])
@pytest.mark.parametrize(
    ("module", "increase_date", "accrual"),
    [
        ("actives", None, False),
        ("actives", None, True),
        ("deferreds", None, False),
        ("pensioners", None, False),
        ("pensioners", "06/01", False),
        ("pensioners", "01/07", False),
    ],
)
def test_a_year_on_is_within_a_thousandth_of_a_full_valuation(
    tmp_path, module, increase_date, accrual, new_curves, inflation
):
    ages = (62, 70, 81) if module == "pensioners" else (35, 48, 60)
    members = [active(age, 10) if module == "actives" else person(age, PEN=1000) for age in ages]
    changes = [{"key": ["rates", name], "value": curve} for name, curve in NEW.items()]
    since = {"accrual": accrual} | ({"scenario": "Now"} if new_curves else {})
    since |= {"actual_inflation": inflation} if inflation else {}
    top = {"rates": rates(GILTS, RPI), "scenarios": [{"name": "Now", "changes": changes}]}
    old = scheme_of(tmp_path, increase_date, top | {"roll_forward": since}, **{module: members})

    curves = NEW if new_curves else {"gilts": GILTS[1:], "rpi": RPI[1:]}
    top, full = {"valuation_date": LATER, "rates": rates(**curves)}, 0.0
    outcomes = [each for age in ages for each in aged(module, age, inflation or RPI[0], accrual)]
    for status in {each for each, _, _ in outcomes}:
        rows, chances = zip(*((row, p) for each, row, p in outcomes if each == status))
        new = scheme_of(tmp_path / status, increase_date, top, **{status: rows})
        full += value(new).members["past_service"] @ chances
    assert roll_forward(old, LATER).past_service == pytest.approx(full, rel=1e-3)


def test_forwards_move_on_by_whole_and_part_years():
    assert forwards_from((1.0, 2.0, 3.0), 1) == (2.0, 3.0)
    assert forwards_from((1.0, 2.0, 3.0), 7.5) == (3.0,)
    assert forwards_from((0.0, 21.0, 44.0), 0.5) == pytest.approx((10, 32, 44))


def test_links_stay_links_and_a_margin_keeps_its_date(tmp_path):
    own = rates(GILTS, RPI) | {"growth": {"base": "gilts", "margin": [2, 1, 0.5]}}
    moved = moved_on(
        scheme_of(tmp_path, None, {"rates": own}, pensioners=[person(70, PEN=1)]), LATER
    )
    assert moved.sets.rate("growth") == pytest.approx((4.5, 4.7, 5.1, 4.9))
    assert moved.sets.rate("cpi") == pytest.approx((2.2, 2.0, 1.8, 2.8 - 31 / 365, 2.8))
    assert moved.sets.shifted(["rpi"], 2).rate("lpi") == pytest.approx((5, 5, 4.8))


def test_a_filed_curve_is_moved_on_and_not_read_for_the_new_date(tmp_path):
    (tmp_path / "c.csv").write_text("Years:,1,2,3\n31/12/2025,2,3,4\n31/12/2026,9,9,9\n")
    top = {"rates": {"gilts": {"file": "c.csv", "read_as": "forward", "margin": 1}}}
    scheme = build(tmp_path, "pensioners", person(70, PEN=1), top)
    assert moved_on(scheme, LATER).sets.rate("gilts") == pytest.approx((4, 5))


def test_a_salary_cap_rises_to_the_new_date(tmp_path):
    salaries = [{"name": "Pay", "item": "SAL", "maximum": 50_000, "deduction": 1000}]
    salaries[0]["deduction_increase"] = 2
    financial = {"salary_increase": 10}
    scheme = build(tmp_path, "actives", active(50, 10), salaries=salaries, financial=financial)
    (moved,) = moved_document(scheme, LATER)["actives"][0]["salaries"]
    assert (moved["maximum"], moved["deduction"]) == pytest.approx((55_000, 1020))


def test_a_shared_curve_is_moved_on(tmp_path):
    top = {"defaults": {"financial": {"post_retirement_interest": [20, 10, 0]}}}
    old = build(tmp_path / "old", "pensioners", person(65, PEN=1000), top)
    assert value(moved_on(old, LATER)).past_service == pytest.approx(1000 + 13 * 1000 / 1.1)
