"""The engine against the reference, on schemes with underpins that bite for some and not others."""

from functools import cache

import pytest

from superval_gui import load_scheme, value
from superval_gui.reports.as_json import result_data
from tests.reference import value_scheme
from tests.reference.comparison import differences
from tests.reference.death_in_service import insured_premium
from tests.reference.random_underpins import UNDERPIN_SEEDS, write_underpinned_scheme
from tests.reference.scheme import Scheme
from tests.reference.slice_sets import SETS, has_alternative, slice_sets
from tests.reference.test_options_bite import ANY, is_moved_by
from tests.reference.underpins import outcomes

EXITS = {
    "actives": ("retirement", "early_retirement", "ill_health", "withdrawal", "death"),
    "deferreds": ("retirement", "early_retirement", "death"),
}
OPTIONS = [
    ("actives", "membership.compare_sets", "pension"),
    ("actives", "contributions.underpin_percent", ANY),
    ("actives", "contributions.fund_on_exit", "mean"),
    *((module, "contributions.underpin_interest", ANY) for module in EXITS),
    *((module, "contributions.underpin_on_death", False) for module in EXITS),
]


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    return {
        seed: write_underpinned_scheme(tmp_path_factory.mktemp("underpins"), seed)
        for seed in UNDERPIN_SEEDS
    }


@pytest.fixture(scope="module")
def members(paths):
    """Oldest first, as they are the quickest to value."""
    schemes = [Scheme(path) for path in paths.values()]
    everyone = [each for scheme in schemes for module in EXITS for each in scheme.members(module)]
    return sorted(everyone, key=lambda member: member.years_to_retirement)


@cache
def past_service_exits(member):
    """The cause of each that pays anything, the set that applies, and whether it is topped up."""
    return {
        (each.cause, each.slice_set, each.top_up > 0)
        for each in outcomes(member, 0)
        if each.chance and each.benefits.total > 0
    }


def with_sets(members, compared_by):
    return [
        member
        for member in members
        if has_alternative(member)
        and member.setting("membership.compare_sets", "value") == compared_by
    ]


def with_fund(members, module):
    return [
        member
        for member in members
        if member.module == module
        and member.setting("contributions.underpins_benefits")
        and member.amount("UNDERPIN")
    ]


@pytest.mark.parametrize("seed", UNDERPIN_SEEDS)
def test_the_engine_agrees(paths, seed):
    found = result_data(value(load_scheme(paths[seed])))
    assert differences(found, value_scheme(paths[seed])) == []


@pytest.mark.parametrize("compared_by", ["value", "pension"])
def test_the_alternative_set_applies_always_never_and_sometimes(members, compared_by):
    for wanted in ({"main"}, {"alternative"}, set(SETS)):
        assert any(
            {name for _, name, _ in past_service_exits(member)} == wanted
            for member in with_sets(members, compared_by)
        ), wanted


@pytest.mark.parametrize("compared_by", ["value", "pension"])
@pytest.mark.parametrize("cause", EXITS["actives"])
def test_each_set_applies_on_each_exit(members, compared_by, cause):
    for name in SETS:
        assert any(
            each[:2] == (cause, name)
            for member in with_sets(members, compared_by)
            for each in past_service_exits(member)
        ), name


def test_each_set_has_the_greater_premium_for_someone(members):
    premiums = [map(insured_premium, slice_sets(each)) for each in members if has_alternative(each)]
    gaps = [alternative - main for main, alternative in premiums]
    assert min(gaps) < -1 and max(gaps) > 1


@pytest.mark.parametrize("module", EXITS)
def test_the_fund_bites_always_never_and_sometimes(members, module):
    for wanted in ({True}, {False}, {True, False}):
        assert any(
            {bites for *_, bites in past_service_exits(member)} == wanted
            for member in with_fund(members, module)
        ), wanted


@pytest.mark.parametrize(
    ("module", "cause"), [(module, cause) for module in EXITS for cause in EXITS[module]]
)
def test_each_exit_is_topped_up_for_some_and_not_others(members, module, cause):
    for wanted in (True, False):
        assert any(
            (way, bites) == (cause, wanted)
            for member in with_fund(members, module)
            if cause != "death" or member.setting("contributions.underpin_on_death", True)
            for way, _, bites in past_service_exits(member)
        ), wanted


def test_the_alternative_set_is_topped_up(members):
    assert any(
        each[1:] == ("alternative", True)
        for member in with_fund(members, "actives")
        for each in past_service_exits(member)
    )


@pytest.mark.parametrize(
    ("module", "name", "held"), OPTIONS, ids=[f"{each[0]}-{each[1]}" for each in OPTIONS]
)
def test_taking_the_option_away_moves_a_figure(members, module, name, held):
    assert any(is_moved_by(member, name, held) for member in with_fund(members, module))
