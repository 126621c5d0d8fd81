"""The projection against closed forms, and against the valuation."""

import numpy as np
import pytest
from pytest import approx

from superval_gui import load_scheme, value
from superval_gui.analysis.assets import assets_at, present_value
from superval_gui.engine.projection import project
from superval_gui.progress import Cancelled, Progress
from tests.builders import active, basis, build, person, table, write_scheme
from tests.reference import write_random_scheme

RATES = {"pre_retirement_interest": 6, "post_retirement_interest": 3}


def certain(folder, per_year=12, in_advance=True):
    """£1,000 a year from time 10, for the 15 years of its guarantee and no longer."""
    main = {"payments_per_year": per_year, "in_advance": in_advance, "guarantee_years": 15}
    top = {"tables": {"to_80": table(70, 0.0, 1.0)}}
    return build(folder, "deferreds", person(55, PEN=1000), top, main=main, financial=RATES)


@pytest.mark.parametrize("in_advance", [True, False])
@pytest.mark.parametrize("per_year", [1, 2, 5, 12, 13, 52])
def test_a_deferred_annuity_certain(tmp_path, per_year, in_advance):
    projection, v = project(certain(tmp_path, per_year, in_advance)), 1.03 ** (-1 / per_year)
    for t in (0, 4, 9.3, 10, 11, 17.37, 24):
        first = max(int(np.ceil((t - 10) * per_year)), 1 - in_advance)
        count, wait = 15 * per_year + 1 - in_advance - first, 10 + first / per_year - t
        discount = 1.06 ** (t - 10) * v**first if t < 10 else 1.03**-wait
        assert projection.liability(t) == approx(
            1000 / per_year * discount * (1 - v**count) / (1 - v), rel=1e-10
        )
        mean = v / (1 - v) - count * v**count / (1 - v**count)
        assert projection.duration(t) == approx(wait + mean / per_year, abs=1e-9)
    assert projection.years == (25 if in_advance else 26)
    assert projection.unwinding == approx([6] * 10 + [3] * (projection.years - 10))
    assert projection.liability(np.array([26, 500])).tolist() == [0, 0]
    assert projection.duration(26) == 0


def test_payments_earn_interest_from_their_own_times(tmp_path):
    projection = project(certain(tmp_path, per_year=2))
    assert projection.paid_between(10, 11) == approx(1000)
    assert projection.paid_between(10.1, 11.1) == approx(1000)
    returns = [0] * 10 + [21, 44]
    assert projection.paid_with_interest(0, 11.5, returns) == approx(500 * (1.21 + 1.1 + 1) * 1.2)


def test_assets_take_in_contributions_and_pay_benefits(tmp_path):
    projection, paid = project(certain(tmp_path, per_year=1)), [(11, 70), (0.5, 100)]
    expected = [5000, 5000 * 1.04**11 + 100 * 1.04**10.5 + 70 - 1040]
    assert assets_at(projection, 5000, np.array([0, 11]), 4, paid) == approx(expected)
    worth = 100 / 1.06**0.5 + 70 / 1.06**10 / 1.03
    assert present_value(paid, projection.unwinding) == approx(worth)
    opening = projection.liability(0) - worth
    assert assets_at(projection, opening, 11, None, paid) == approx(projection.liability(11))


def test_bases_keep_their_own_rates_and_frequencies(tmp_path):
    document = {
        "deferreds": [basis("deferreds", financial=RATES)],
        "pensioners": [basis("pensioners", main={"payments_per_year": 13})],
    }
    members = {"deferreds": [person(60, PEN=1000)], "pensioners": [person(70, PEN=1300)]}
    projection = project(load_scheme(write_scheme(tmp_path, document, **members)))
    deferred = 1000 * sum(1.03**-year for year in range(15)) / 1.06**3
    pensioner = 1300 * 7 + 100 * sum(1 - part / 13 for part in range(13))
    assert projection.by_module["deferreds"].liability(2) == approx(deferred)
    assert projection.liability(2) == approx(deferred + pensioner)


def test_each_year_of_accrual_adds_a_sixtieth(tmp_path):
    scheme = build(tmp_path, "actives", active(55, service=20), financial=RATES)
    projection = project(scheme, accrual_years=3)
    one_year = 1000 * sum(1.03**-year for year in range(15)) / 1.06**10
    assert projection.liability(2) == approx(20 * one_year * 1.06**2)
    for t, years in ((0, 0), (1.25, 1.25), (2, 2), (7, 3)):
        assert projection.accrual_liability(t) == approx(years * one_year * 1.06**t)
    assert projection.including_accrual.liability(2) == approx(22 * one_year * 1.06**2)
    assert projection.cost_of_accrual == approx(one_year * 1.06 ** np.array([0.5, 1.5, 2.5]))
    assert projection.accrual_payments == approx([0] * 10 + [3000] * 15)


@pytest.mark.parametrize("seed", range(6))
def test_accrual_is_the_valuations_future_service_and_its_cost_pays_for_it(tmp_path, seed):
    scheme = load_scheme(write_random_scheme(tmp_path, seed, members_per_module=2))
    by_period = scheme.settings.funding_method == "projected_unit"
    projection = project(scheme, accrual_years=scheme.settings.control_period if by_period else 99)
    now = np.array(0.0)
    worth = sum(each.worth(now, now)[0] for year in projection.accruing for each in year)
    assert worth == approx(value(scheme).total("future_service"), rel=1e-9)
    whole = projection.including_accrual
    years, opening = np.arange(whole.years + 1), projection.liability(0)
    assert assets_at(whole, opening, years) == approx(whole.liability(years), abs=1e-8 * opening)


def test_times_before_the_valuation_are_refused(tmp_path):
    projection = project(certain(tmp_path))
    with pytest.raises(ValueError, match="before the valuation date"):
        projection.liability(-0.1)
    with pytest.raises(ValueError, match="cannot end before it starts"):
        projection.paid_between(2, 1)


def test_nothing_to_pay(tmp_path):
    scheme = build(
        tmp_path, "pensioners", person(70, PEN=0), financial={"post_retirement_interest": 3}
    )
    projection = project(scheme)
    assert (projection.years, projection.liability(0), projection.duration(0)) == (0, 0, 0)
    assert assets_at(projection, 100, 2) == approx(100 * 1.03**2)


def test_it_can_be_cancelled(tmp_path):
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        project(certain(tmp_path), progress)
