from superval_gui.basis.parsing import parse
from superval_gui.basis.settings import Settings
from superval_gui.setup.facts import Facts
from superval_gui.setup.interview import Interview
from tests.builders import basis
from tests.setup.support import answered, starter

STATUTORY = [("inflation", 5, "statutory"), ("inflation", 2.5, "statutory")]


def terms(document):
    financial = parse(Settings, document)[0].deferreds[0].financial
    keys = ("revaluation", "revaluation_cap", "past_revaluation")
    return [tuple(getattr(financial, f"{key}_{rate}") for key in keys) for rate in (1, 2)]


def test_a_schemes_own_rates_lose_the_statutory_caps_and_can_have_them_back():
    assert terms(starter()) == STATUTORY
    rates = {"revaluation_pre_09": "up to 4", "revaluation_post_09": 5}
    own = answered(starter(), revaluation="own", **rates)
    assert terms(own) == [("inflation_4", None, None), (5, None, 5)]
    assert Interview(own, Facts()).suggestions()["revaluation"] == "own"
    assert terms(answered(own, revaluation="statutory")) == STATUTORY


def test_a_cap_set_by_hand_stays_with_its_rate():
    document = starter()
    document["defaults"]["financial"]["revaluation_cap_2"] = 4
    assert terms(answered(document))[1] == ("inflation", 4, "statutory")


def test_statutory_revaluation_needs_a_rate_of_inflation():
    interview = Interview({"deferreds": [basis("deferreds")]}, Facts())
    _, faults = interview.check(interview.suggestions() | {"revaluation": "statutory"})
    assert [each.key for each in faults] == [("revaluation",)]
