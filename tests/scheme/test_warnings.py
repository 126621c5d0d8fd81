"""Each warning is raised, with what is at stake, and a sound set-up beside it is not warned of."""

from datetime import date

import pytest

from superval_gui import load_scheme
from superval_gui.shipped import MANUAL

from ..builders import active, basis, build, person, table, write_scheme, years_ago

APRIL_97 = date(1997, 4, 6)
STAFF = [active(50, 20), active(40, 5)]


def found(scheme, check):
    return [each for each in scheme.problems if each.check == check]


def the(scheme, check):
    (problem,) = found(scheme, check)
    assert not problem.is_error
    return problem


def sixtieths(name, **terms):
    return {"name": name, "start": "DJF", "accrual_divisor": 60} | terms


def service_warnings(scheme):
    checks = ("slices_overlap", "slices_gap", "service_before_joining", "no_benefit")
    return [each for each in scheme.problems if each.check in checks]


def test_the_example_raises_none():
    assert load_scheme(MANUAL.parent / "resources/example/scheme.toml").problems == ()


@pytest.mark.parametrize("module", ["deferreds", "pensioners"])
def test_a_member_with_no_pension_is_named(tmp_path, module):
    rows = [person(60, PEN=100, GMP0=0), person(60, PEN=0, GMP0=0), person(60, PEN=0, GMP0=50)]
    problem = the(build(tmp_path, module, rows), "no_benefit")
    assert "1 member" in problem.message and "'Member 2' (row 3)" in problem.message
    assert (problem.module, problem.row, problem.column) == (module, 3, "PEN")
    assert not found(build(tmp_path, module, rows[::2]), "no_benefit")


def test_an_active_who_joined_after_accrual_ceased_has_no_benefit(tmp_path):
    closed = [sixtieths("Closed", latest_finish=years_ago(10))]
    assert (
        "'Member 2'" in the(build(tmp_path, "actives", STAFF, slices=closed), "no_benefit").message
    )
    assert not service_warnings(build(tmp_path, "actives", STAFF[0], slices=closed))


@pytest.mark.parametrize(
    ("other", "warned"),
    [
        (person(60, NAME="ANN"), True),
        (person(61, NAME="Ann"), False),
        (person(60, NAME="Anne"), False),
        (person(60, NAME="Ann", MEMORSP="S"), False),
    ],
)
def test_a_member_in_two_modules(tmp_path, other, warned):
    document = {name: [basis(name)] for name in ("deferreds", "pensioners")}
    deferreds = [person(50, PEN=1), person(55, PEN=1), person(60, NAME="Ann", PEN=1)]
    pensioners = [person(70, PEN=1, MEMORSP="M"), {"PEN": 1, "MEMORSP": "M"} | other]
    path = write_scheme(tmp_path, document, deferreds=deferreds, pensioners=pensioners)
    messages = [each.message for each in found(load_scheme(path), "member_in_two_modules")]
    assert len(messages) == warned
    assert all("'ANN' (row 3). In deferreds.csv see row 4" in each for each in messages)


def test_overlapping_slices_say_how_much_is_counted_twice(tmp_path):
    slices = [
        sixtieths("New", earliest_start=years_ago(12)),
        sixtieths("Old", latest_finish=years_ago(2)),
    ]
    problem = the(build(tmp_path, "actives", STAFF, slices=slices), "slices_overlap")
    # 10 years for the first member, and 5 - 2 for the second.
    assert "'Old' and 'New' overlap from 01/01/2014 to 01/01/2024" in problem.message
    assert "13 years of service for 2 members" in problem.message
    assert problem.key == ("actives", 0, "slices", 0, "start")


def test_a_gap_counts_only_the_service_that_members_have_in_it(tmp_path):
    slices = [
        sixtieths("New", earliest_start=years_ago(10)),
        sixtieths("Old", latest_finish=years_ago(14)),
    ]
    problem = the(build(tmp_path, "actives", STAFF, slices=slices), "slices_gap")
    assert "4.0 years of service for 1 member" in problem.message
    assert not service_warnings(build(tmp_path, "actives", STAFF[1], slices=slices))


def test_future_service_alone_leaves_out_the_past(tmp_path):
    scheme = build(tmp_path, "actives", STAFF, slices=[sixtieths("Future", start="VDATE")])
    assert "25 years of service for 2 members" in the(scheme, "slices_gap").message


def test_a_fixed_start_credits_service_before_joining(tmp_path):
    scheme = build(tmp_path, "actives", STAFF, slices=[sixtieths("All", start=years_ago(22))])
    # 22 - 20 and 22 - 5.
    assert "19 years of service for 2 members" in the(scheme, "service_before_joining").message


@pytest.mark.parametrize(
    "slices",
    [
        [sixtieths("Closed", finish="VDATE")],
        [{"name": "Given", "fixed_pension": "SOFAR", "salary": "Deleted"}],
        [sixtieths("Future", start="VDATE"), sixtieths("Past", finish="VDATE")],
        [
            sixtieths("New", earliest_start=date(2009, 4, 6)),
            sixtieths("Old", latest_finish=date(2009, 4, 5)),
        ],
        [sixtieths("CARE", start="VDATE", benefit_basis="care", fixed_pension="SOFAR")],
        [sixtieths("Basic"), sixtieths("On bonus", salary="Bonus")],
        [sixtieths("All", start=date(1990, 1, 1), earliest_start="DJF")],
    ],
)
def test_sound_slices_are_not_warned_of(tmp_path, slices):
    rows = [each | {"SOFAR": 900, "BONUS": 5000} for each in STAFF]
    salaries = [{"name": "Pay", "item": "SAL"}, {"name": "Bonus", "item": "BONUS"}]
    assert not service_warnings(build(tmp_path, "actives", rows, slices=slices, salaries=salaries))


@pytest.mark.parametrize(("offset", "warned"), [(1, True), (2, False)])
def test_a_post_97_slice_that_holds_gmp(tmp_path, offset, warned):
    slices = [sixtieths("Post", earliest_start=APRIL_97), sixtieths("Pre", latest_finish=APRIL_97)]
    law = {"offset_slices": offset}
    scheme = build(tmp_path, "actives", active(60, 35, GMP0=1200), slices=slices, legislation=law)
    messages = [each.message for each in found(scheme, "post_97_holds_gmp")]
    assert len(messages) == warned
    assert all("'Post'" in each and "£1,200 a year of GMP" in each for each in messages)


@pytest.mark.parametrize(
    ("terms", "warned"),
    [
        ({"ppf_period": "97_to_09"}, True),
        ({"name": "Post-1997"}, True),
        ({"ppf_period": "pre_97"}, False),
        ({"name": "Post 88 excess"}, False),
    ],
)
def test_a_post_97_pup_that_holds_gmp(tmp_path, terms, warned):
    pups = [{"item": "PEN", "holds_gmp": True} | terms]
    scheme = build(tmp_path, "deferreds", person(60, PEN=900, GMP0=100), pups=pups)
    assert len(found(scheme, "post_97_holds_gmp")) == warned


def test_a_spouses_pension_from_the_data_with_a_percentage_on_the_rest(tmp_path):
    def with_second(**terms):
        pensions = [{"item": "PRE", "spouse_item": "SP"}, {"item": "POST"} | terms]
        member = person(70, PRE=1000, POST=3000, SP=2000, SP2=1)
        tabs = {"pensions": pensions, "ret_pension": {"spouse_percent": 50}}
        return build(tmp_path, "pensioners", member, **tabs)

    assert "adds £1,500 a year for 1 member" in the(with_second(), "spouse_pension_mixed").message
    assert not found(with_second(spouse_item="SP2"), "spouse_pension_mixed")


def test_gmp_with_no_revaluation_matters_only_below_gmp_age(tmp_path):
    rows = [person(60, PEN=1, GMP0=700), person(66, PEN=1, GMP0=50)]
    problem = the(build(tmp_path, "deferreds", rows), "gmp_not_revalued")
    assert "£700 a year of GMP for 1 member" in problem.message
    assert not found(build(tmp_path, "deferreds", rows[1]), "gmp_not_revalued")
    law = {"gmp_revaluation": "s148"}
    assert not found(build(tmp_path, "deferreds", rows, legislation=law), "gmp_not_revalued")


def unset(scheme):
    return {each.key[-1]: each.message for each in found(scheme, "rate_never_set")}


def test_only_rates_in_use_are_missed_and_a_typed_0_is_set(tmp_path):
    pups = [{"item": "PEN", "increase": "special", "revaluation": 2}, {"item": "NIL"}]
    member = person(50, PEN=2500, NIL=0, GMP0=100, GMPE0=300)
    missed = unset(build(tmp_path, "deferreds", member, pups=pups))
    interest = {"pre_retirement_interest", "post_retirement_interest"}
    assert set(missed) == {*interest, "increase_special", "revaluation_2", "increase_post88_gmp"}
    assert "£2,500 a year of pension for 1 member" in missed["increase_special"]
    assert "£300 a year of GMP" in missed["increase_post88_gmp"]
    zeros = dict.fromkeys(missed, 0)
    assert not unset(build(tmp_path, "deferreds", member, pups=pups, financial=zeros))


def test_an_actives_revaluation_matters_only_with_withdrawals(tmp_path):
    staying = set(unset(build(tmp_path, "actives", STAFF)))
    leaving = set(unset(build(tmp_path, "actives", STAFF, demographic={"withdrawal": 0.1})))
    assert "salary_increase" in staying and leaving - staying == {"revaluation_1"}


def test_grouped_averages_are_multiplied_up(tmp_path):
    top = {"data": {"grouped_amounts": "average"}}
    scheme = build(tmp_path, "pensioners", person(70, PEN=1000, NOM=4), top)
    assert "£4,000 a year of pension for 4 members" in unset(scheme)["increase_main"]


@pytest.mark.parametrize(
    ("rating", "said"),
    [(95, "95 means 195% of the table"), (0.95, "enter −5"), (-5, ""), (10, ""), (1, "")],
)
def test_a_rating_that_looks_like_a_share(tmp_path, rating, said):
    top = {"mortality_rates": {"to_80": {"percent_rating": rating}}}
    scheme = build(tmp_path, "pensioners", person(70, PEN=1), top)
    messages = [each.message for each in found(scheme, "rating_looks_like_share")]
    assert len(messages) == bool(said)
    assert all(said in each and "1 member" in each for each in messages)


def test_ill_health_may_be_rated_heavily(tmp_path):
    top = {"mortality_rates": {"ill": {"table": "to_80", "percent_rating": 100}}}
    tabs = {"mortality": {"ill_health": "ill"}, "demographic": {"ill_health": 0.01}}
    assert not found(build(tmp_path, "actives", STAFF, top, **tabs), "rating_looks_like_share")


@pytest.mark.parametrize(
    ("values", "warned"), [((1.2, 1.25), True), ((0.96, 1), False), ((0.96,), False)]
)
def test_an_erf_table_that_is_not_1_at_nra(tmp_path, values, warned):
    top, factors = {"tables": {"erf": table(64, *values)}}, {"erf_1": "erf"}
    scheme = build(tmp_path, "deferreds", person(50, PEN=800), top, ret_pension=factors)
    messages = [each.message for each in found(scheme, "erf_not_1_at_nra")]
    assert len(messages) == warned
    assert all("'erf' is 1.25" in each and "£800 a year" in each for each in messages)


@pytest.mark.parametrize(("factors", "warned"), [({}, True), ({"erf_1": 1}, False)])
def test_early_retirement_with_no_factors(tmp_path, factors, warned):
    tabs = {"demographic": {"early_retirement": 0.1}, "ret_pension": factors}
    assert len(found(build(tmp_path, "actives", STAFF, **tabs), "erf_never_set")) == warned
