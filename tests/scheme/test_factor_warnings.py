"""Factors that fit a tranche's own NRA badly are warned of, and those that fit are not."""

import pytest

from superval_gui.basis.acceptances import accepting

from ..builders import active, build, person, table
from .test_warnings import found, sixtieths, the

TABLES = {
    "tables": {
        "early_65": table(59, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95),
        "early_60": table(58, 0.9, 0.95, 1),
        "late_65": table(65, 1, 1.1),
        "late_66": table(66, 1.1, 1.2),
        "both_60": table(59, 0.98, 1.05, 1.15, 1.25, 1.35, 1.45, 1.5),
    }
}
MISSING = "no_factor_for_own_nra"


def scheme(folder, age=50, ret_pension=None, **own):
    pups = [{"name": "Barber", "item": "PEN", "normal_retirement_age": 60} | own, {"item": "REST"}]
    member = person(age, PEN=1200, REST=50)
    return build(folder, "deferreds", member, TABLES, pups=pups, ret_pension=ret_pension or {})


@pytest.mark.parametrize(
    ("details", "field", "words"),
    [
        ({}, "lrf_table", "is taken at 65, but it has no late retirement factor"),
        ({"normal_retirement_age": 67}, "erf_table", "no early retirement factor"),
        ({"ret_pension": {"lrf_1": "late_65"}}, "lrf_table", "is 1 at that age"),
        ({"ret_pension": {"lrf_1": "late_66"}}, "lrf_table", "has no factor at that age"),
        ({"ret_pension": {"lrf_1": {"female": 1.5}}}, "lrf_table", "no late retirement factor"),
        ({"age": 62, "ret_pension": {"tranches_start": "separately"}}, "lrf_table", "later"),
    ],
)
def test_a_missing_factor_leads_to_its_field_and_can_be_accepted(tmp_path, details, field, words):
    made = scheme(tmp_path, **details)
    problem = the(made, MISSING)
    assert problem.key[:5] == ("deferreds", 0, "pups", 0, field)
    assert words in problem.message and "£1,200 a year of pension for 1 member" in problem.message
    assert the(made.revised(accepting(made.document, [problem], "Meant")), MISSING).accepted


@pytest.mark.parametrize(
    "details",
    [
        {"lrf_table": "both_60"},
        {"lrf_table": 1},
        {"erf": 2, "ret_pension": {"lrf_2": "both_60"}},
        {"ret_pension": {"tranches_start": "separately"}},
        {"normal_retirement_age": 65},
        {"normal_retirement_age": {"female": 60}},
    ],
)
def test_a_factor_that_is_given_or_not_needed_is_not_missing(tmp_path, details):
    assert not found(scheme(tmp_path, **details), MISSING)


def test_different_nras_sharing_a_table(tmp_path):
    usual = {"erf_1": "early_65", "lrf_1": "both_60"}
    shared = scheme(tmp_path, ret_pension=usual)
    assert "'Barber' (NRA 60) and 'REST' (NRA 65)" in the(shared, "erf_shared_by_nras").message
    assert not found(shared, "lrf_shared_by_nras")
    late = scheme(tmp_path, 66, usual, erf_table="early_60")
    assert found(late, "lrf_shared_by_nras") and not found(late, "erf_shared_by_nras")


def test_an_erf_table_is_checked_at_the_tranches_own_nra(tmp_path):
    problem = the(scheme(tmp_path, erf_table="early_65"), "erf_not_1_at_nra")
    assert "0.75 at the normal retirement age of 60 for 'Barber'" in problem.message
    for tables in ({"erf_table": "early_60"}, {"erf_table": "both_60", "lrf_table": "both_60"}):
        assert not found(scheme(tmp_path, **tables), "erf_not_1_at_nra")


@pytest.mark.parametrize(("age", "number", "count"), [(60, 1, 1), (60, 2, 0), (65, 1, 0)])
def test_a_loading_as_well_as_an_own_nra(tmp_path, age, number, count):
    slices = [sixtieths("Barber", normal_retirement_age=age, erf=number)]
    loading = {"erf1_loading_main": 1.2}
    made = build(tmp_path, "actives", active(50, 20), slices=slices, financial=loading)
    assert len(found(made, "loading_with_own_nra")) == count
