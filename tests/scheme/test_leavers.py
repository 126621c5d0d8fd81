"""Errors and warnings about amounts at leaving."""

from datetime import date

import pytest

from superval_gui.problems import InputError
from tests.builders import build, figures, person
from tests.engine.test_amounts_at_leaving import STATUTORY, at_leaving, leaver

SOUND = leaver((1965, 3, 1), (1995, 6, 1))


def errors(folder, members, **tabs):
    with pytest.raises(InputError) as raised:
        at_leaving(folder, members, **tabs)
    return [each for each in raised.value.problems if each.is_error]


def warnings(scheme, check):
    return [each for each in scheme.problems if each.check == check and each.can_be_accepted]


def test_a_blank_date_of_leaving_names_its_row(tmp_path):
    (error,) = errors(tmp_path, [SOUND, SOUND | {"LD": ""}])
    assert (error.row, error.column) == (3, "LD")


def test_no_column_for_the_date_of_leaving_names_the_field(tmp_path):
    (error,) = errors(tmp_path, person(50, PEN=1))
    assert error.key == ("deferreds", 0, "main", "amounts_at") and "LD" in error.message


def test_only_a_rate_in_use_needs_a_past_revaluation(tmp_path):
    (error,) = errors(tmp_path, SOUND, pups=[{"item": "PEN", "revaluation": 2}])
    assert error.key == ("deferreds", 0, "financial", "past_revaluation_2")


@pytest.mark.parametrize("entry", ["cpi", [2, 3], True, 80])
def test_a_past_revaluation_is_statutory_or_one_number(tmp_path, entry):
    (error,) = errors(tmp_path, SOUND, financial={"past_revaluation_1": entry})
    assert error.key[-1] == "past_revaluation_1"


def test_leaving_before_the_figures_start_is_an_error_only_with_pension_on_them(tmp_path):
    early = leaver((1962, 9, 1), (1985, 6, 1))
    (error,) = errors(tmp_path, [SOUND, early, early | {"PEN": 0}], financial=STATUTORY)
    assert (error.row, error.column) == (3, "LD") and "01/06/1985" in error.message
    assert figures(at_leaving(tmp_path, early)).pension == 1000


def test_a_pup_that_starts_separately_is_too_early_by_its_own_nra(tmp_path):
    """At 63 he is past 60, so that PUP counts back from 1 January and starts with 1986's figure.
    From 65 it counts back from his September birthday, and needs 1985's."""
    early = leaver((1962, 9, 1), (1985, 6, 1))

    def tabs(own, normal):
        return {
            "financial": STATUTORY,
            "membership": {"normal_retirement_age": normal},
            "ret_pension": {"tranches_start": "separately"},
            "pups": [{"item": "PEN", "normal_retirement_age": own}],
        }

    assert figures(at_leaving(tmp_path, early, **tabs(60, 65))).past_service > 0
    (error,) = errors(tmp_path, early, **tabs(65, 60))
    assert "too early" in error.message


def test_gmp_for_someone_who_left_before_it_began_is_an_error(tmp_path):
    (error,) = errors(tmp_path, leaver((1958, 1, 1), (1978, 4, 5), GMP0=10))
    assert error.row == 2 and "6 April 1978" in error.message


@pytest.mark.parametrize(
    ("heading", "suggests"),
    [
        ("Pension at leaving", "leaving"),
        ("Pension at date of leaving", "leaving"),
        ("PUP_DOL", "leaving"),
        ("Unrevalued pension", "leaving"),
        ("Current pension", "valuation_date"),
        ("Pension revalued from leaving", "valuation_date"),
        ("Pension at 01/01/2026", "valuation_date"),
        ("Pre 97 pension", ""),
        ("Non-revalued pension", ""),
    ],
)
@pytest.mark.parametrize("chosen", ["leaving", "valuation_date"])
def test_a_heading_that_suggests_the_other_date(tmp_path, heading, suggests, chosen):
    tabs = {"pups": [{"item": heading}], "main": {"amounts_at": chosen}}
    scheme = at_leaving(tmp_path, SOUND | {heading: 500}, **tabs)
    assert bool(warnings(scheme, "amounts_at_other_date")) == (suggests not in ("", chosen))


def test_gmp_that_has_already_been_revalued_is_more_than_could_be_earned(tmp_path):
    members = [SOUND | {"GMPE0": 900}, SOUND | {"GMPE0": 900 * 1.07**30}]
    (warning,) = warnings(at_leaving(tmp_path, members), "gmp_above_earnable")
    assert "row 3" in warning.message and "row 2" not in warning.message
    assert not warnings(build(tmp_path, "deferreds", members), "gmp_above_earnable")


def test_missing_orders_take_the_assumed_rates_with_a_warning(tmp_path):
    members = [
        leaver((1970, 1, 1), (2026, 6, 1), PEN=0, GMP0=100),
        leaver((1966, 6, 1), (2026, 6, 1), "F", PEN=0, GMPE0=100),
    ]
    scheme = at_leaving(
        tmp_path,
        members,
        {"valuation_date": date(2027, 6, 1)},
        legislation={"gmp_revaluation": "s148", "section_148": [4, 9]},
        financial={"increase_post88_gmp": [2, 9]},
    )
    found = [each.key[-1] for each in warnings(scheme, "history_missing")]
    assert found == ["section_148", "increase_post88_gmp"]
    now = [figures(scheme, at).pension for at in (0, 1)]
    assert now == pytest.approx([104, 102 * (1 + 52 / 700)])


@pytest.mark.parametrize("cap", [{}, {"revaluation_cap_1": 5}])
def test_statutory_revaluation_without_a_cap(tmp_path, cap):
    scheme = at_leaving(tmp_path, SOUND, financial=STATUTORY | cap)
    assert bool(warnings(scheme, "statutory_without_cap")) == (not cap)
