"""Linked rates: their figures, their words, their faults, and edits that follow them."""

import json
import tomllib
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from superval_gui import InputError, value
from superval_gui.basis.editing import with_value
from superval_gui.basis.finding import entries, matches
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.references import removed, renamed, users
from superval_gui.basis.storage import document_text
from superval_gui.basis.variations import after_edit, shown_under
from superval_gui.engine.lives.timeline import Timeline
from superval_gui.engine.results import FIGURES
from superval_gui.scheme import FileStore, inspect
from superval_gui.scheme.linked_rates import limited, years_between
from superval_gui.scheme.rate_words import rate_in_words
from tests.builders import REPEATABLE
from tests.scheme.linked import expected_increase, linked, scheme_with, written_out

MANY = settings(REPEATABLE, max_examples=60)


@pytest.fixture(scope="module")
def scheme(tmp_path_factory):
    return linked(tmp_path_factory.mktemp("linked"))


def test_every_key_equals_its_twin_written_out(scheme, tmp_path):
    found, twin = value(scheme), value(scheme_with(tmp_path, written_out()))
    for name in FIGURES:
        assert found.members[name].tolist() == approx(twin.members[name].tolist(), rel=1e-10)
    assert found.cashflows == approx(twin.cashflows, rel=1e-10)
    assert not [each for each in scheme.problems if each.key[:1] == ("rates",)]


@MANY
@given(
    st.floats(-5, 12),
    st.sampled_from([(0, 5), (None, 2.5), (3, None), (3, 3), (-1, 0)]),
    st.floats(0.1, 8),
)
def test_black_equals_numerical_integration(rate, limits, volatility):
    assert limited(rate, *limits, volatility) == approx(
        expected_increase(rate, *limits, volatility), abs=1e-9
    )


@MANY
@given(st.floats(-20, 50), st.floats(0, 1), st.floats(0, 50))
def test_a_limited_rate_stays_within_its_limits_and_rises_no_faster(rate, rise, volatility):
    low, high = (limited(each, 0, 5, volatility) for each in (rate, rate + rise))
    assert -1e-9 <= low <= high + 1e-9 <= min(5, low + rise) + 2e-9


@MANY
@given(
    st.dates(date(2000, 1, 1), date(2040, 1, 1)) | st.just(date(2024, 2, 29)),
    st.dates(date(1990, 1, 1), date(2100, 1, 1)) | st.just(date(2028, 2, 28)),
)
def test_a_change_date_is_timed_as_any_other_date(today, day):
    assert years_between(today, day) == approx(float(Timeline(today).time(day)))


@pytest.mark.parametrize(
    ("day", "expected"),
    [(date(2020, 1, 1), [5]), (date(2026, 1, 1), [5]), (date(2028, 1, 1), [4, 4, 5])],
)
def test_a_change_date_that_is_past_or_on_an_anniversary(scheme, day, expected):
    link = {"base": 3, "margin": 1, "change_date": day, "margin_after": 2}
    revised = scheme.revised(with_value(scheme.document, ("rates", "cpi"), link))
    assert list(revised.sets.rate("cpi")) == expected


def test_a_rate_and_its_follower_that_are_both_shifted_move_once(scheme):
    moved = scheme.sets.shifted(["cpi", "rpi"], 1).rate("cpi")
    assert np.subtract(moved, scheme.sets.rate("cpi")) == approx(1)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"base": "gilts", "margin": 1}, "Gilts + 1.0%"),
        (
            {"base": "rpi", "margin": -0.9, "change_date": date(2030, 2, 1), "margin_after": -0.1},
            "RPI − 0.9% until 01/02/2030, then − 0.1%",
        ),
        (
            {"base": "rpi", "floor": 0, "cap": 5, "volatility": 1.5},
            "RPI, from 0% to 5%, volatility 1.5%",
        ),
        ({"base": 1, "margin": "cpi", "cap": 2.5}, "1% + CPI, at most 2.5%"),
        ({"base": "gilts", "margin": [1.25, -1]}, "Gilts + (1.25%, −1.0%) by year"),
        ({"file": "in/GLC.xlsx", "date": date(2025, 12, 31)}, "GLC.xlsx at 31/12/2025"),
    ],
)
def test_words(scheme, link, words):
    assert rate_in_words(scheme.settings, LinkedRate(**link)) == words


def problems_with(scheme, key, held):
    document = with_value(scheme.document, tuple(key.split(".")), held)
    found = inspect(document, FileStore(scheme.folder, scheme.files)).problems
    return [each for each in found if each not in scheme.problems and each.key[0] in key]


@pytest.mark.parametrize(
    ("key", "held", "place", "words"),
    [
        ("rates.gilts", {"base": "gilts"}, "rates.gilts.base", "Gilts follows itself"),
        ("rates.lpi.floor", 6, "rates.lpi.floor", "floor, 6%, is above the cap, 5%"),
        ("rates.discount.base", "gilt", "rates.discount.base", "Did you mean 'gilts'?"),
        ("rates.cpi.margin_after", "wege", "rates.cpi.margin_after", "Did you mean 'wedge'?"),
        ("rates.cpi.base", None, "rates.cpi.base", "Base is needed"),
        ("rates.cpi.margin", 48, "rates.cpi", "CPI comes to 52.8% in year 1"),
        ("rates.cpi.margin", 100, "rates.cpi.margin", "from -20 to 50"),
        ("rates.cpi.marginn", 1, "rates.cpi.marginn", "Did you mean 'margin'?"),
        ("rates.cpi.file", "none.csv", "rates.cpi.base", "has both"),
        ("rates.pay", "cpi", "rates.pay", "make a link"),
        ("inflation", ["rpi", "cpih"], "inflation", "'cpih'. Did you mean 'cpi'?"),
    ],
)
def test_errors_have_a_place_and_a_cause(scheme, key, held, place, words):
    (found,) = (each for each in problems_with(scheme, key, held) if words in each.message)
    assert found.is_error and found.place == place


def test_a_circle_names_its_members_in_order_and_no_others(scheme):
    (found,) = problems_with(scheme, "rates.rpi", {"base": 1, "margin": "lpi"})
    chain = found.message.split(": ")[1].replace(", which", "").split(" follows ")
    assert chain[0] == chain[-1] and " ".join(chain[:-1]) in "RPI LPI 5% CPI RPI LPI 5%"
    assert len(chain) == 4


@pytest.mark.parametrize(
    ("key", "held", "check"),
    [
        ("rates.lpi.volatility", 0.015, "rate_looks_like_fraction"),
        ("rates.lpi.cap", 0.05, "rate_looks_like_fraction"),
        ("rates.cpi.margin", -0.009, "rate_looks_like_fraction"),
        ("rates.rpi", 0.05, "rate_looks_like_fraction"),
        ("rates.cpi.margin", -0.05, None),
        ("rates.discount.margin", 25, "margin_looks_like_basis_points"),
        ("rates.lpi.volatility", 40, "volatility_looks_high"),
        ("rates.discount.volatility", 1, "volatility_without_limits"),
        ("rates.discount.margin_after", 1, "margin_without_date"),
        ("rates.cpi.margin_after", None, "date_without_margin"),
    ],
)
def test_warnings(scheme, key, held, check):
    found = [each for each in problems_with(scheme, key, held) if each.key[1] != "wedge"]
    assert [each.check for each in found] == ([check] if check else [])


NAMES = st.sampled_from(["gilts", "rpi", "cpi", "lpi", "missing"])
FIGURE = st.sampled_from([-20, 0, 3, 50, 1e-320, "3%"])
RATE = NAMES | FIGURE | st.just([1, 2])
LINK = st.fixed_dictionaries(
    {"base": RATE},
    optional={"margin": RATE, "margin_after": RATE, "change_date": st.just(date(2200, 1, 1))}
    | dict.fromkeys(("floor", "cap", "volatility"), FIGURE),
)


@MANY
@given(st.dictionaries(NAMES, LINK, min_size=1, max_size=2))
def test_any_links_are_valued_or_refused(scheme, links):
    document = scheme.document | {"rates": scheme.document["rates"] | links}
    try:
        revised = scheme.revised(document)
    except InputError as error:
        assert all(each.key for each in error.problems if each.is_error)
    else:
        assert np.isfinite(value(revised).past_service)


@pytest.mark.parametrize("inflation", ["rpi", ["gilts", "rpi"]])
@pytest.mark.parametrize("old", ["rpi", "cpi", "wedge"])
def test_renaming_follows_links_inflation_and_scenarios(tmp_path, inflation, old):
    changes = [
        {"key": ["inflation"], "value": ["rpi", "cpi"]},
        {"key": ["rates", "cpi", "margin"], "value": "wedge"},
        {"key": ["rates", "hard"], "value": {"base": "cpi", "margin": "rpi"}},
    ]
    scheme = linked(tmp_path, inflation=inflation, scenarios=[{"name": "S", "changes": changes}])
    document = renamed(scheme.document, scheme.settings, ("rates", old), "new")
    before, after = (json.dumps(each, default=str) for each in (scheme.document, document))
    assert json.loads(after) == json.loads(before.replace(f'"{old}"', '"new"'))


def test_deleting_knows_of_links_and_inflation(scheme):
    found = {each.key for each in users(scheme.settings, ("rates",), "rpi")}
    assert found == {("inflation",), ("rates", "cpi", "base"), ("rates", "hard", "base")}
    assert "inflation" not in removed(scheme.document, ("rates", "rpi"))
    assert removed(scheme.document, ("rates", "cpi"))["inflation"] == "rpi"


@pytest.mark.parametrize(
    ("key", "held"),
    [(("cpi", "margin"), -1), (("gilts",), {"base": "rpi", "margin": 1}), (("cpi",), [2, 3])],
)
def test_an_edit_under_a_scenario_holds_only_what_changed(scheme, key, held):
    own = scheme.document | {"scenarios": [{"name": "S"}]}
    edited = after_edit(own, 0, with_value(own, ("rates", *key), held))
    assert edited["scenarios"][0]["changes"] == [{"key": ["rates", *key], "value": held}]
    assert edited["rates"] == own["rates"]


@pytest.mark.parametrize("name", ["gilts", "wedge", "gone"])
def test_a_scenarios_margin_is_not_added_to_a_curve_as_another_year(scheme, name):
    changes = [{"key": ["rates", name, "margin"], "value": 1}]
    shown = shown_under(scheme.document | {"scenarios": [{"name": "S", "changes": changes}]}, 0)
    assert shown.document["rates"] == scheme.document["rates"]
    assert f"'{name}' in rates" in shown.problems[0].message


def test_saving_keeps_links_on_one_line_with_their_comments():
    text = '[rates]\na = 4  # one\nb = { base = "a" }  # two\nc = { base = "a" }  # three\n'
    dated = {"base": "a", "change_date": date(2030, 2, 1)}
    rates = {"a": {"base": "c"}, "b": dated, "c": 3, "d": {"base": "a", "margin": [1, 2]}}
    document = {"rates": rates, "inflation": ["a"]}
    saved = document_text(document, text)
    assert tomllib.loads(saved) == document and "[rates." not in saved
    lines = {line[0]: line for line in saved.splitlines() if line}
    assert [lines[name].split("# ")[1] for name in "abc"] == ["one", "two", "three"]


def test_search_finds_a_links_fields_by_its_label(scheme, tmp_path):
    best = matches(entries(scheme.settings), "lpi 5% volatility", ())[0]
    assert best.key == ("rates", "lpi", "volatility")
    plain = scheme_with(tmp_path, written_out())
    assert matches(entries(plain.settings), "volatility", ())[0].key == ("rates",)
