"""GMP equalisation from the valuation date on, by hand.

The member is 55, and served for just the period. His GMP of £440 would be £490 for a woman, whose
late uplift takes it to £672 at 65. Out of £1,440 at leaving, he then has 440 + 1,000 and she has
672 + 950.
"""

from datetime import date

import numpy as np
import pytest
from pytest import approx

from superval_gui import InputError, trace_member, value
from superval_gui.analysis.ppf import value_ppf
from superval_gui.engine.equalised import details
from superval_gui.engine.reuse import Reuse
from superval_gui.engine.run import PastService
from tests.builders import active, build, figures, merged, person, table, traced
from tests.engine.random_options import YIELDS

JOINED, LEFT = date(1990, 5, 17), date(1997, 4, 6)
MAN = person(55, DJF=JOINED, LD=LEFT, PEN=1000, GMPE0=440)
WOMAN = MAN | {"SEX": "F", "PEN": 950, "GMPE0": 490}
STEEP = {"financial": {"increase_main": 25}}


def choices(method, **more):
    return {"gmp_equalisation": {"method": method, **more}}


def deferred(folder, method, member=MAN, top=None, **tabs):
    plain = {"financial": {"past_revaluation_1": 0}, "legislation": {"gmp_revaluation": "none"}}
    top = merged(choices(method), top or {})
    return build(folder, "deferreds", member, top, **merged(plain, tabs))


def in_service(folder, method, member=None, top=None, **tabs):
    """Only the pre-97 slice holds GMP, and it is £1,440."""
    slices = [
        {"start": "DJF", "earliest_start": LEFT, "accrual_divisor": 60},
        {"start": "DJF", "latest_finish": LEFT, "fixed_pension": 1440},
    ]
    plain = {"slices": slices, "legislation": {"offset_slices": 2, "gmp_revaluation": "none"}}
    member = active(55, 0, DJF=JOINED, GMPE0=440) | (member or {})
    top = merged(choices(method), top or {})
    return build(folder, "actives", member, top, **merged(plain, tabs))


def extra(scheme):
    return figures(scheme).past_gmp_equalisation


@pytest.mark.parametrize("method", ["b", "c1", "c2", "d2"])
def test_a_comparator_who_is_always_ahead_costs_the_same_by_every_method(tmp_path, method):
    scheme = deferred(tmp_path, method, [MAN, WOMAN])
    result = value(scheme)
    assert result.members.past_gmp_equalisation.tolist() == approx([182 * 15, 0])
    assert result.members.past_service.tolist() == approx([1622 * 15] * 2)
    assert result.cashflows[10:25] == approx([2 * 1622] * 15)
    assert PastService().of(scheme) == approx(2 * 1622 * 15)


def test_a_lead_that_is_lost_is_kept_only_under_b(tmp_path):
    """d = 232 − 50 × 1.25 ^ t, which is above 0 for seven years and adds up to less than 0."""
    found = {m: extra(deferred(tmp_path, m, **STEEP)) for m in ("b", "c1", "c2", "d2")}
    assert found == approx(
        {"b": 7 * 232 - 200 * (1.25**7 - 1), "c1": 0, "c2": 0, "d2": 0}, abs=1e-6
    )
    (row,) = details(deferred(tmp_path, "b", **STEEP)).itertuples()
    assert (row.source, row.crosses_over, row.advantaged_at_first) == ("estimated", True, False)
    assert (row.pension_9097, row.gmp_9097, row.comparator_gmp_9097) == approx((1440, 440, 490))


@pytest.mark.parametrize(("increase", "crosses"), [(4.7, True), (4.55, False)])
def test_a_crossover_counts_only_if_the_table_shows_it(tmp_path, increase, crosses):
    """d = 232 − 50 × (1 + increase) ^ t, which is first below 0 at age 99, or at 100."""
    scheme = deferred(tmp_path, "b", financial={"increase_main": increase})
    assert details(scheme).crosses_over.tolist() == [crosses]
    assert (min(traced(scheme, 9610, "Difference").values()) < 0) == crosses


@pytest.mark.parametrize("per_year", [1, 12])
@pytest.mark.parametrize("method", ["b", "c1", "c2"])
def test_a_crossover_falls_at_its_own_instalment(tmp_path, method, per_year):
    total = interest = paid = expected = 0.0
    for time in np.arange(15 * per_year) / per_year:
        interest += max(-total, 0) * 0.06 / per_year * (method == "c2")
        difference = (50 * 1.25**time - 232) / per_year
        total += difference
        due = max(difference, 0) if method == "b" else max(total - interest, 0) - paid
        paid += due
        expected += due * min(15 - time, 1) / 1.04**time
    tabs = merged(STEEP, {"financial": {"post_retirement_interest": 4}})
    top, main = choices(method, interest=6), {"payments_per_year": per_year}
    assert expected > 100
    assert extra(deferred(tmp_path, method, WOMAN, top, main=main, **tabs)) == approx(expected)


def test_amounts_at_the_valuation_date_are_swapped_as_at_leaving(tmp_path):
    """The excess has had 28 years at 3%, so the £50 more of GMP costs 50 × 1.03 ^ 28 of it."""
    financial = {"past_revaluation_1": 3, "complete_years_only": True}
    scheme = deferred(tmp_path, "b", MAN | {"PEN": 1000 * 1.03**28}, financial=financial)
    assert extra(scheme) == approx((232 - 50 * 1.03**28) * 15)
    at_leaving = deferred(tmp_path, "b", financial=financial, main={"amounts_at": "leaving"})
    assert extra(at_leaving) == approx(extra(scheme))


def test_a_spouse_has_a_share_of_the_extra(tmp_path):
    """Three years younger, she has three payments after he dies, and half a chance of a fourth."""
    married = {"proportion_married": 0.8, "age_difference": 3}
    tabs = {"ret_pension": {"spouse_percent": 50}, "demographic": married}
    for years in (0, 5):  # Only the member's own instalments are guaranteed.
        scheme = deferred(tmp_path, "c1", main={"guarantee_years": years}, **tabs)
        assert extra(scheme) == approx(182 * (15 + 0.8 * 0.5 * 3.5))


def test_the_comparators_greater_pension_gives_more_cash(tmp_path):
    cash = {"basis": "percent_of_pension", "percent": 25, "commutation_factors": 20}
    assert extra(deferred(tmp_path, "b", ret_cash=cash)) == approx(182 * (0.75 * 15 + 0.25 * 20))


def test_pups_that_start_separately_are_each_equalised_from_their_own_age(tmp_path):
    """The half that starts at 60 earns no late uplift, and is the same for both."""
    pups = [
        {"item": "PEN", "holds_gmp": True},
        {"item": "EARLY", "holds_gmp": True, "normal_retirement_age": 60},
    ]
    member, apart = MAN | {"PEN": 500, "EARLY": 500}, {"tranches_start": "separately"}
    assert extra(deferred(tmp_path, "b", member, pups=pups, ret_pension=apart)) == approx(91 * 15)


def test_a_grouped_row_is_its_members_together(tmp_path):
    scheme = deferred(tmp_path, "c2", MAN | {"NOM": 3, "PEN": 3000, "GMPE0": 1320})
    assert extra(scheme) == approx(3 * 182 * 15)
    assert details(scheme).gmp_9097[0] == approx(1320)


def test_a_woman_in_service_past_60_gains_the_later_earnings_addition(tmp_path):
    """Pay is level, so the addition is all of her £182 of uplift. Leaving now earns none."""
    found = figures(in_service(tmp_path, "b"))
    assert found.past_gmp_equalisation == approx(182 * 15)
    assert found.future_gmp_equalisation == 0
    assert found.accrued - figures(in_service(tmp_path, "none")).accrued == approx(182 * 15)
    rising = in_service(tmp_path, "b", financial={"salary_increase": 4})
    assert extra(rising) == approx((672 - 490 * 1.04**5) * 15)


def test_a_spouses_gmp_on_death_in_service_is_the_other_sexs(tmp_path):
    """He dies at 55½, when she has 24 payments to come and half a chance of another."""
    scheme = in_service(
        tmp_path,
        "c2",
        top={"tables": {"now": table(55, 1.0)}, "mortality_rates": {"now": {"table": "now"}}},
        mortality={"pre_retirement": "now"},
        death_pen={"basis": "minimum_gmp"},
        demographic={"proportion_married": 1, "age_difference": 0},
    )
    assert extra(scheme) == approx((490 - 440) / 2 * 24.5)


def test_a_given_pension_that_no_slice_can_hold_is_an_error(tmp_path):
    legislation = {"offset_slices": 17, "pension_9097_item": "P9097"}
    with pytest.raises(InputError, match="no pension in any slice or PUP that could hold it"):
        value(in_service(tmp_path, "b", {"P9097": 1440}, legislation=legislation))


def test_a_change_of_method_or_interest_is_not_served_from_the_last_run(tmp_path):
    reuse, found = Reuse(), []
    for method, interest in (("b", 0), ("c2", 0), ("c2", 6)):
        scheme = deferred(tmp_path, method, WOMAN, choices(method, interest=interest), **STEEP)
        found.append(value(scheme, reuse=reuse).total("past_gmp_equalisation"))
    assert found[0] > found[1] > found[2] > 0


def test_the_trace_has_the_two_pensions_year_by_year(tmp_path):
    scheme = deferred(tmp_path, "c1", **STEEP)
    tables = trace_member(scheme, "deferreds", 0).tables()
    assert [each.number for each in tables if each.is_two_pensions] == [9610]
    at_66 = {
        "Member's GMP": 440,
        "Member's excess": 1250,
        "Comparator's GMP": 672,
        "Comparator's excess": 1187.5,
        "Difference": 169.5,
        "Running total": 351.5,
        "Extra under C2": 169.5,
    }
    assert {label: traced(scheme, 9610, label)[66] for label in at_66} == approx(at_66)
    assert traced(scheme, 9610, "Extra under B")[72] == 0
    assert traced(scheme, 9610, "Extra under C1")[72] == approx(232 - 50 * 1.25**7)


@pytest.mark.parametrize(("alternative", "expected"), [(1000, 182 * 14), (9000, 157 * 14)])
def test_the_comparator_has_the_set_of_slices_that_the_member_has(tmp_path, alternative, expected):
    """The alternative's excess rises by half before the first of 14 payments: d is 232 − 75."""
    pre_97 = {"start": "DJF", "latest_finish": LEFT}
    slices = [
        pre_97 | {"fixed_pension": 1440},
        pre_97 | {"fixed_pension": alternative, "slice_set": "alternative", "increase": "special"},
    ]
    tabs = {"legislation": {"offset_slices": 1}, "main": {"in_advance": False}}
    financial = {"increase_special": [0] * 10 + [50, 0]}
    membership = {"compare_sets": "pension"}
    scheme = in_service(
        tmp_path, "b", slices=slices, financial=financial, membership=membership, **tabs
    )
    assert extra(scheme) == approx(expected)
    traced_extra = trace_member(scheme, "actives", 0, formulas=True).results
    assert traced_extra["past_gmp_equalisation"] == approx(extra(scheme))


def test_exact_age_is_between_the_two_ages(tmp_path):
    member, financial = MAN | {"DOB": date(1970, 7, 2)}, {"pre_retirement_interest": 5}
    scheme = deferred(tmp_path, "b", member, {"exact_age": True}, financial=financial)
    older = 183 / 365
    assert extra(scheme) == approx(182 * 15 * ((1 - older) / 1.05**10 + older / 1.05**9))


def test_section_179_leaves_it_out(tmp_path):
    top = {"ppf": dict.fromkeys(YIELDS, 0) | {"mortality": "to_80", "spouse_mortality": "to_80"}}
    top["ppf"] |= {"proportion_married": 0, "age_difference": 3}
    pups = [{"item": "PEN", "holds_gmp": True, "ppf_period": "pre_97"}]
    plain, equalised = (
        value_ppf(deferred(tmp_path, method, top=top, pups=pups)).members
        for method in ("none", "b")
    )
    assert equalised.equals(plain)
