"""Ratings, improvements and proportions married. The figures are the vendor's worked examples."""

from datetime import date
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from superval_gui import InputError, value
from tests.builders import active, build, figures, person, table, traced, years_ago

SPOUSES_FROM_62 = [100_000, 99_000, 97_000, 95_565, 93_176, 90_380, 87_217, 83_728, 79_961, 75_963]
SPOUSES_FROM_62 += [71_785]
MARRIED = {
    "tables": {
        "married": table(65, 0.70, 0.72, 0.74, 0.76, 0.77, 0.78, 0.79, 0.80, 0.80, 0.80, 0.80),
        "wives": table(62, *(1 - later / now for now, later in pairwise(SPOUSES_FROM_62))),
    },
    "mortality_rates": {"wives": {"table": "wives"}},
}
FROM_60 = table(60, 0.005, 0.007, 0.009, 0.011, 0.015)


def with_wife(folder, module, member, **demographic):
    return build(
        folder,
        module,
        member,
        MARRIED,
        mortality={"spouse": "wives"},
        ret_pension={"spouse_percent": 50},
        demographic={"proportion_married": "married", "age_difference": 3, **demographic},
    )


def rated(folder, member, rates, top=None, **tabs):
    sets = {"tables": {"base": FROM_60}, "mortality_rates": {"own": {"table": "base", **rates}}}
    tabs["mortality"] = {"post_retirement": "own"} | tabs.get("mortality", {})
    return build(folder, "pensioners", member, sets | (top or {}), **tabs)


@pytest.mark.parametrize(
    ("module", "member", "definition", "age", "percent"),
    [
        ("actives", active(60, 10), "retirement", 70, 63),
        ("actives", active(60, 10), "death", 70, 78),
        ("deferreds", person(50, PEN=1), "retirement", 70, 63),
        ("pensioners", person(70, PEN=1), "retirement", 75, 62),
        ("pensioners", person(70, PEN=1), "death", 75, 80),
    ],
)
def test_proportion_married_follows_the_spouse_definition(
    tmp_path, module, member, definition, age, percent
):
    scheme = with_wife(tmp_path, module, member, spouse_definition=definition)
    assert round(100 * traced(scheme, 250, "Proportion married")[age]) == percent


@pytest.mark.parametrize("source", [65, "DPC", "RETIRED"])
def test_an_unknown_spouse_must_survive_from_retirement(tmp_path, source):
    member = person(70, PEN=1, DPC=years_ago(5), RETIRED=65)
    scheme = with_wife(tmp_path, "pensioners", member, project_unknown_from=source)
    assert traced(scheme, 260, "Married now")[70] == approx(0.70 * 90_380 / 100_000)


def test_known_marital_status_and_spouses_age_replace_the_assumptions(tmp_path):
    """The member is paid 10 times and dies at 79½. A wife then aged 74½ is paid 5½ times."""
    members = [person(70, PEN=100, MS=status) for status in ("", "M", "S", "W")]
    members.append(person(70, PEN=100, MS="M", SDOB=years_ago(60)))
    scheme = build(
        tmp_path,
        "pensioners",
        members,
        ret_pension={"spouse_percent": 50},
        demographic={"proportion_married": 0.8, "age_difference": 5},
    )
    spouses = [0.8 * 50 * 5.5, 50 * 5.5, 0, 0, 50 * 10.5]
    assert list(value(scheme).members.past_service - 1000) == approx(spouses)


@pytest.mark.parametrize(
    ("rates", "at_62"),
    [
        ({"percent_rating": 10}, 0.009 * 1.1),
        ({"percent_rating": -10}, 0.009 * 0.9),
        ({"age_rating": 1}, 0.011),
        ({"age_rating": -1}, 0.007),
    ],
)
def test_a_positive_rating_is_heavier_mortality(tmp_path, rates, at_62):
    scheme = rated(tmp_path, person(62, PEN=1), rates)
    assert traced(scheme, 220, "Final q")[62] == approx(at_62)
    assert value(scheme).cashflows[1] == approx(1 - at_62)


def test_members_of_one_age_keep_their_own_ratings(tmp_path):
    members = [person(64, PEN=1, RATING=rating) for rating in (10, -10, "")]
    scheme = rated(tmp_path, members, {}, mortality={"post_retirement_rating": "RATING"})
    expected = [2 - 0.015 * scale for scale in (1.1, 0.9, 1)]
    assert list(value(scheme).members.past_service) == approx(expected)


@pytest.mark.parametrize(
    ("applied", "expected"), [(False, [0.009 * 0.9, 0.011 * 0.7]), (True, [0.0063, 0.0055])]
)
def test_an_age_rating_moves_the_improvements_age_but_never_its_year(tmp_path, applied, expected):
    factors = np.ones((120, 120))
    factors[60:65, :3] = np.array([[9, 8, 7], [8, 7, 6], [7, 6, 5], [6, 5, 4], [5, 4, 3]]) / 10
    np.savetxt(tmp_path / "factors.csv", factors, "%g", ",")
    grid = {"method": "two_dimensional", "file": "factors.csv", "base_year": 2007}
    scheme = rated(
        tmp_path,
        {"SEX": "M", "DOB": date(1947, 1, 1), "PEN": 1},
        {"age_rating": 2},
        {
            "valuation_date": date(2007, 1, 1),
            "mortality_improvements": {"grid": grid | {"apply_age_rating": applied}},
        },
        mortality={"post_retirement_improvement": "grid"},
    )
    rates = traced(scheme, 220, "Final q")
    assert [rates[60], rates[61]] == approx(expected)


def test_the_last_year_of_a_table_is_not_dropped(tmp_path):
    scheme = rated(tmp_path, person(63, PEN=1), {})
    assert list(value(scheme).cashflows) == approx([1, 0.989, 0.989 * 0.985])


def test_an_age_outside_a_table_does_not_wrap_round(tmp_path):
    scheme = rated(tmp_path, [person(58, PEN=1), person(70, PEN=1)], {})
    assert traced(scheme, 220, "Final q")[58] == approx(0.005)
    assert figures(scheme, 1).past_service == approx(1)


def test_a_decrement_is_nil_outside_its_table(tmp_path):
    top = {"tables": {"leavers": table(62, 0.1)}}
    scheme = build(tmp_path, "actives", active(60, 1), top, demographic={"withdrawal": "leavers"})
    assert figures(scheme).past_leaving == approx(0.1 * 1000 * 15)


def test_a_rating_is_not_lost_when_the_pension_increases(tmp_path):
    rates = {"percent_rating": 100, "age_rating": 1}
    scheme = rated(tmp_path, person(62, PEN=1), rates, financial={"increase_main": 5})
    expected = 1 + 1.05 * (1 - 0.022) + 1.05**2 * (1 - 0.022) * (1 - 0.03)
    assert figures(scheme).past_service == approx(expected)


def test_a_member_that_no_basis_values_stops_the_run(tmp_path):
    members = [person(70, PEN=1, CAT="STAFF"), person(70, PEN=1, CAT="WORKS")]
    with pytest.raises(InputError, match="WORKS"):
        build(tmp_path, "pensioners", members, categories=["STAFF"])


def test_a_member_left_out_is_counted_and_moves_no_one_elses_figures(tmp_path):
    members = [person(70, PEN=1), person(70, PEN="lost"), person(75, PEN=100)]
    result = value(build(tmp_path, "pensioners", members, {"data": {"leave_out_errors": True}}))
    assert result.left_out == 1
    assert list(result.members.name) == ["Member 1", "Member 3"]
    assert list(result.members.past_service) == approx([10, 500])
