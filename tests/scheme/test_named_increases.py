"""A rate that only a tranche names is still a rate in use."""

import pytest
from pytest import approx

from superval_gui import InputError, value
from superval_gui.analysis.ppf import value_ppf
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.basis.references import rates_named, renamed, users
from superval_gui.engine.reuse import basis_key
from superval_gui.setup.reading import answers_from
from tests.analysis.test_ppf import PPF
from tests.builders import active, build, person

PENSIONS = [{"item": "PEN", "increase": "cpi"}, {"item": "OLD", "increase": "main"}]


def scheme_in(folder, cpi=3, pensions=PENSIONS, **top):
    top |= {"rates": {"cpi": cpi, "main": 9}}
    return build(folder, "pensioners", person(78, PEN=1000, OLD=0), top, pensions=pensions)


def increases(document):
    return [each["increase"] for each in document["pensioners"][0]["pensions"]]


def test_it_is_in_use_but_a_rate_called_main_is_not(tmp_path):
    settings = scheme_in(tmp_path).settings
    assert rates_named(settings) == {"cpi"}
    assert [len(users(settings, ("rates",), name)) for name in ("cpi", "main")] == [1, 0]


def test_renaming_follows_it_into_scenarios_and_leaves_the_old_words_alone(tmp_path):
    change = {"key": ["pensioners", "All", "pensions"], "value": PENSIONS}
    scheme = scheme_in(tmp_path, scenarios=[{"name": "Other", "changes": [change]}])
    document = renamed(scheme.document, scheme.settings, ("rates", "cpi"), "prices")
    assert increases(document) == ["prices", "main"]
    held = document["scenarios"][0]["changes"][0]["value"]
    assert [each["increase"] for each in held] == ["prices", "main"]
    document = renamed(scheme.document, scheme.settings, ("rates", "main"), "other")
    assert increases(document) == ["cpi", "main"]


def test_it_cannot_be_renamed_to_a_word_that_would_give_other_increases(tmp_path):
    scheme = scheme_in(tmp_path)
    with pytest.raises(InputError, match="another meaning"):
        renamed(scheme.document, scheme.settings, ("rates", "cpi"), "special")


@pytest.mark.parametrize(
    ("name", "message"),
    [("cpj", "no increase or rate called 'cpj'.*cpi"), ("post88_gmp", "statutory GMP")],
)
def test_a_name_that_is_no_rate_is_an_error(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        value(scheme_in(tmp_path, pensions=[{"item": "PEN", "increase": name}]))


def test_results_are_not_reused_once_it_has_changed(tmp_path):
    keys = [basis_key(scheme_in(tmp_path, cpi), "pensioners", 0) for cpi in (3, 3, 4)]
    assert keys[0] == keys[1] != keys[2]


def test_it_has_a_sensitivity(tmp_path):
    rows = sensitivities(scheme_in(tmp_path)).rows
    assert [each.assumption for each in rows if each.assumption.startswith("Rate")] == ["Rate: cpi"]


def test_main_is_not_said_to_be_unset_when_no_pension_has_it(tmp_path):
    def unset(increase):
        scheme = scheme_in(tmp_path, pensions=[{"item": "PEN", "increase": increase}])
        return [each.key[-1] for each in scheme.problems if each.check == "rate_never_set"]

    assert "increase_main" in unset("main")
    assert unset("cpi") == ["post_retirement_interest"]


def test_the_interview_reads_it(tmp_path):
    slices = [{"start": "DJF", "accrual_divisor": 60, "increase": "cpi"}]
    scheme = build(tmp_path, "actives", active(50, 10), {"rates": {"cpi": 3}}, slices=slices)
    assert answers_from(scheme.settings, [("actives", 0)])["increase_post_05"] == "cpi"


def test_section_179_counts_an_own_reversion_and_cash_on_top_as_well(tmp_path):
    def liability(own=None, **tabs):
        pups = [{"item": "PEN", "ppf_period": "pre_97"} | (own or {})]
        top = {"ppf": PPF | {"proportion_married": 1}, "rates": {"cpi": 3}}
        scheme = build(tmp_path, "deferreds", person(60, PEN=1000), top, pups=pups, **tabs)
        return value_ppf(scheme).liability

    plain = liability()
    assert liability({"increase": "cpi", "guarantee_years": 30}) == approx(plain)
    with_spouse = liability(ret_pension={"spouse_percent": 10})
    assert liability({"spouse_percent": 10}) == approx(with_spouse) and with_spouse > plain
    cash = {"basis": "percent_of_pension", "commutation_factors": 12, "extra_multiple": 3}
    assert liability(ret_cash=cash) - plain == approx(0.9 * 3000 / 1.01**5)
