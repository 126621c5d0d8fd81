"""GMP equalisation with other options: each is set beside a plainer scheme that means the same."""

from datetime import date

import pytest
from pytest import approx

from superval_gui import value
from superval_gui.analysis.equalisation import equalise
from tests.builders import build, merged, table
from tests.engine import test_arrears as retired
from tests.engine.test_equalisation import (
    JOINED,
    LEFT,
    MAN,
    WOMAN,
    choices,
    deferred,
    extra,
    in_service,
)

UPLIFTS = [f"uplift_{method}" for method in ("b", "c1", "c2", "d2")]
# The lead changes hands, so the methods differ.
CROSSING = {"financial": {"increase_main": 25, "past_revaluation_1": 2}}
INTEREST = choices("c2", interest=5)


def uplifts(scheme):
    """By each method, for all its members together."""
    found = equalise(scheme).members[UPLIFTS].sum().tolist()
    assert found[0] > 1
    return found


def pensioner(folder, member, **tabs):
    plain = {"financial": {"past_increase_main": 3}, "legislation": retired.FIXED}
    tabs = merged(merged(retired.LEVEL, plain), tabs)
    return build(folder, "pensioners", member, INTEREST, **tabs)


@pytest.mark.parametrize("at", ["leaving", "valuation_date"])
def test_a_pup_that_includes_gmp_is_its_excess_and_that_gmp(tmp_path, at):
    tabs = CROSSING | {"main": {"amounts_at": at}}
    expected = uplifts(deferred(tmp_path, "c2", [MAN, WOMAN], INTEREST, **tabs))
    whole = [each | {"PEN": 1440} for each in (MAN, WOMAN)]
    pups = [{"item": "PEN", "holds_gmp": True, "includes_gmp": True}]
    assert uplifts(deferred(tmp_path, "c2", whole, INTEREST, pups=pups, **tabs)) == approx(expected)


def test_a_pension_that_includes_gmp_is_its_excess_and_that_gmp(tmp_path):
    member = retired.STEPPED | {"PEN": 9000}
    expected = uplifts(pensioner(tmp_path, member))
    whole, pensions = {"PEN": 9000 + member["GMPE0"]}, [{"item": "PEN", "includes_gmp": True}]
    assert uplifts(pensioner(tmp_path, member | whole, pensions=pensions)) == approx(expected)


def test_a_grouped_row_of_pensioners_is_its_members_apart(tmp_path):
    member = retired.STEPPED | {"PEN": 9000, "P9097": 2500, "G9097": 800, "NOM": 1}
    group = member | {name: 3 * member[name] for name in ("NOM", "PEN", "GMPE0", "P9097", "G9097")}
    real = {"pension_9097_item": "P9097", "gmp_9097_item": "G9097"}
    expected = uplifts(pensioner(tmp_path, [member] * 3, legislation=real))
    assert uplifts(pensioner(tmp_path, group, legislation=real)) == approx(expected)


def test_a_grouped_row_of_actives_is_its_members_apart(tmp_path):
    tabs = {
        "slices": [{"start": "DJF", "accrual_divisor": 60}],
        "legislation": {"offset_slices": 1},
        "financial": {"increase_main": 25},
    }
    one = uplifts(in_service(tmp_path, "c2", **tabs))
    group = {"NOM": 3, "SAL": 180_000, "GMPE0": 1320}
    assert uplifts(in_service(tmp_path, "c2", group, **tabs)) == approx([3 * each for each in one])


def test_a_deferreds_assumed_date_of_joining_is_as_if_stated(tmp_path):
    top = choices("c2", missing_dates="assume", joining_age=22)
    stated = uplifts(deferred(tmp_path, "c2", MAN | {"DJF": date(1993, 1, 1)}, top, **CROSSING))
    assert uplifts(deferred(tmp_path, "c2", MAN | {"DJF": ""}, top, **CROSSING)) == approx(stated)


@pytest.mark.parametrize(("alternative", "applies"), [(500, "main"), (90_000, "alternative")])
def test_an_underpin_is_equalised_as_the_set_that_applies_would_be_alone(
    tmp_path, alternative, applies
):
    pre_97 = {"start": "DJF", "latest_finish": LEFT}
    sets = {
        "main": pre_97 | {"fixed_pension": 1440},
        "alternative": pre_97 | {"fixed_pension": alternative, "increase": "special"},
    }
    tabs = {
        "legislation": {"offset_slices": 1},
        "financial": {"increase_main": 3, "increase_special": 8},
    }
    alone = uplifts(in_service(tmp_path, "c2", slices=[sets[applies]], **tabs))
    both = [each | {"slice_set": name} for name, each in sets.items()]
    assert uplifts(in_service(tmp_path, "c2", slices=both, **tabs)) == approx(alone)


def test_a_money_purchase_top_up_and_the_extra_leave_each_other_alone(tmp_path):
    member = MAN | {"FUND": 50_000}
    tabs = {"contributions": {"underpin_item": "FUND", "underpins_benefits": True}}
    result = value(deferred(tmp_path, "b", member, **tabs)).members
    assert result.past_gmp_equalisation[0] == approx(182 * 15)
    assert result.past_service[0] == approx(50_000 + 182 * 15)


@pytest.mark.parametrize("later", [date(1985, 1, 1), date(1994, 1, 1)])
def test_a_160ths_start_in_a_data_column_counts_if_it_is_after_may_1990(tmp_path, later):
    """The 1/160 pension is between the two spouses' GMPs from 1994, and above both from 1990."""

    def found(not_before):
        top = {"tables": {"leaves": table(55, 1.0)}, "mortality_rates": {"some": {"table": 0.1}}}
        scheme = in_service(
            tmp_path,
            "b",
            {"SAL": 11_500, "FROM": later},
            top,
            mortality={"pre_retirement": "some"},
            demographic={"withdrawal": "leaves", "proportion_married": 1},
            leaving={"pension_basis": "max_then_160ths", "not_before": not_before},
        )
        return extra(scheme)

    assert found("FROM") == approx(found(max(later, JOINED)))
    assert (found("FROM") > found(JOINED) + 1) == (later > JOINED)
