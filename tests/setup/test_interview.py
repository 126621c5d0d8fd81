from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from superval_gui import load_scheme, value
from superval_gui.basis.differences import differences
from superval_gui.basis.parsing import parse
from superval_gui.basis.service_periods import EXIT, service_of
from superval_gui.basis.settings import Settings
from superval_gui.basis.storage import read_document
from superval_gui.setup.facts import Facts, facts_of
from superval_gui.setup.interview import Interview
from superval_gui.setup.rates import Increase
from superval_gui.setup.wording import cautions
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.builders import REPEATABLE, active, basis, person, write_scheme
from tests.setup.support import answered, starter

APRIL = date(2026, 4, 6)
GMP = {"GMP0": 500, "GMPE0": 300}


def worth(folder, age=65, salary_increase=0, **answers):
    """A man on £60,000 who joined on 6 April 1990. From 65, £1 a year level is worth £15."""
    own = basis("actives", financial={"salary_increase": salary_increase})
    document = answered({"valuation_date": APRIL, "actives": [own]}, **answers)
    member = {"SEX": "M", "DOB": date(2026 - age, 4, 6), "DJF": date(1990, 4, 6), "SAL": 60_000}
    path = write_scheme(folder, document, actives=[member | {"EARNED": 4_000}])
    return value(load_scheme(path)).past_service


def about(amount):
    """Service is counted in days, so leap days move it a little."""
    return pytest.approx(amount, rel=3e-4)


def test_all_service_is_counted_once(tmp_path):
    assert worth(tmp_path, divisor=80) == about(36 * 750 * 15)


@pytest.mark.parametrize(
    ("period", "years"),
    [("increase_pre_97", 7), ("increase_97_to_05", 8), ("increase_post_05", 21)],
)
def test_each_increase_reaches_only_its_own_service(tmp_path, period, years):
    rising = (1.05**15 - 1) / 0.05
    assert worth(tmp_path, **{period: 5}) == about(1000 * (years * rising + (36 - years) * 15))


def test_a_closed_scheme_with_and_without_its_salary_link(tmp_path):
    closed = {"age": 55, "salary_increase": 4, "ceased": date(2002, 4, 6), "in_service": 2}
    assert worth(tmp_path, **closed) == about(12_000 * 1.04**10 * 15)
    assert worth(tmp_path, **closed, salary_link=False) == about(12_000 * 1.02**10 * 15)


def test_care_from_the_data_is_not_also_counted_from_service(tmp_path):
    care = {"age": 55, "salary_increase": 4, "accrual": "care", "care_from": date(2016, 4, 6)}
    linked = 26_000 * 1.04**10
    assert worth(tmp_path, **care, in_service=2) == about((linked + 10_000 * 1.02**10) * 15)
    found = worth(tmp_path, **care, in_service=2, care_pension="EARNED")
    assert found == about((linked + 4_000 * 1.02**10) * 15)


def test_cash(tmp_path):
    commuted = worth(tmp_path, cash="percent_of_pension", cash_percent=25, commutation=12)
    assert commuted == about(27_000 * 15 + 9_000 * 12)
    assert worth(tmp_path, cash="on_top", cash_multiple=3) == about(36_000 * (15 + 3))


DAYS = st.dates(date(1980, 1, 1), date(2040, 1, 1)) | st.sampled_from(
    [date(1997, 4, 6), date(2009, 4, 6), date(2026, 3, 31)]
)


@settings(REPEATABLE, max_examples=40)
@given(DAYS, st.none() | DAYS, st.none() | DAYS, st.booleans(), st.booleans())
def test_slices_never_overlap_or_leave_a_gap(today, ceased, began, is_care, link):
    """Even at a valuation date that is set afterwards. So too on asking again."""
    answers = {"accrual": "care" if is_care else "final_salary", "salary_link": link}
    answers |= {"ceased": ceased} if ceased else {}
    answers |= {"care_from": began} if began and began < (ceased or EXIT) else {}
    document = answered(starter(), **answers)
    own = parse(Settings, document)[0].actives[0]
    service = service_of(own.slices, today)
    assert not service.overlaps
    assert service.gaps == (((ceased, EXIT),) if ceased else ())
    for number, (each, lane) in enumerate(zip(own.slices, service.lanes), 1):
        if lane.period:
            is_pre_97 = lane.period[1] <= date(1997, 4, 6)
            assert (number >= own.legislation.offset_slices) == is_pre_97, each.name
    again = parse(Settings, answered(document))[0].actives[0]
    assert service_of(again.slices, today).gaps == service.gaps


def test_the_suggestions_are_the_starters_own_benefits():
    assert differences(starter(), answered(starter())) == []


def test_every_answer_is_read_back_and_nothing_is_said_to_be_lost():
    given = {
        "divisor": 80,
        "accrual": "care",
        "care_from": date(2012, 1, 1),
        "care_pension": "EARNED",
        "in_service": 1.5,
        "contributions": 6,
        "retirement_age": {"male": 65, "female": 60},
        "guarantee": 5,
        "cash": "percent_of_maximum",
        "cash_percent": 80,
        "commutation": 18,
        "spouse_after": 66.7,
        "spouse_before": 40,
        "death_in_service": "prospective",
        "increase_pre_97": 0,
        "increase_97_to_05": 3,
        "revaluation_post_09": "inflation",
        "gmp_revaluation": "limited",
    }
    document = answered(starter(), **given)
    interview = Interview(document, Facts())
    assert interview.suggestions().items() >= given.items()
    assert interview.replaced(interview.check(interview.suggestions() | {"divisor": 50})[0]) == []
    assert document["deferreds"][0]["death"] == {"spouse_percent": 40}
    slices = answered(document, accrual="final_salary")["actives"][0]["slices"]
    assert not any(each.get("fixed_pension") for each in slices)


def test_what_the_importer_made_is_kept():
    document = starter()
    transfer = {"name": "Transfer", "fixed_pension": "TVIN", "increase": "special"}
    document["actives"][0]["slices"].insert(1, transfer)
    document["actives"][0]["legislation"]["offset_slices"] = 6
    pups = [{"name": "Post 05", "item": "P05", "increase": "peninc3"}]
    document["deferreds"][0]["pups"] = pups
    interview = Interview(document, Facts())
    assert interview.replaced(interview.check(interview.suggestions())[0]) == []
    after = answered(document, increase_post_05=3)
    assert after["actives"][0]["slices"][4] == transfer
    assert after["actives"][0]["legislation"]["offset_slices"] == 6
    assert after["deferreds"][0]["pups"] == pups
    assert after["defaults"]["financial"]["increase_peninc3"] == 3
    assert "financial" not in after["deferreds"][0]


def test_one_basis_alone():
    after = answered(starter(), places=[("deferreds", 0)], retirement_age=60)
    assert after["deferreds"][0]["membership"]["normal_retirement_age"] == 60
    assert after["actives"] == starter()["actives"]


def test_a_new_cap_is_one_named_rate_that_follows_the_curve():
    document = starter()
    document["rates"]["inflation"] = [5, 3]
    cap = Increase().from_text("up to 4")
    after = answered(document, increase_pre_97=cap, increase_97_to_05=cap)
    link = {"base": "inflation", "floor": 0, "cap": 4}
    assert after["rates"] == document["rates"] | {"inflation_4": link}
    assert after["rate_labels"]["inflation_4"] == "Inflation up to 4%"
    assert after["defaults"]["financial"]["increase_special"] == "inflation_4"


def test_a_new_cap_is_valued_by_the_same_model_as_the_others():
    document = starter()
    for name in ("inflation_5", "inflation_3", "inflation_2_5"):
        document["rates"][name]["volatility"] = 1.5
    after = answered(document, increase_pre_97=Increase().from_text("up to 4"))
    assert after["rates"]["inflation_4"]["volatility"] == 1.5


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"increase_pre_97": "wages"}, "increase_pre_97"),
        ({"increase_pre_97": "Inflation up to 99%"}, "increase_pre_97"),
        ({"increase_pre_97": 0.03}, "increase_pre_97"),
        ({"cash": "percent_of_pension"}, "commutation"),
        ({"cash": "percent_of_pension", "commutation": "absent"}, "commutation"),
        ({"retirement_age": {"male": 65}}, "retirement_age"),
    ],
)
def test_faulty_answers_are_placed(given, key):
    interview = Interview(starter(), Facts())
    assert [each.key[0] for each in interview.check(interview.suggestions() | given)[1]] == [key]


def test_it_says_what_it_would_replace_even_beside_a_faulty_entry():
    document = read_document(EXAMPLE_SCHEME)[0]
    document["pensioners"][0]["main"]["guarantee_years"] = "five"
    interview = Interview(document, Facts())
    lines = interview.replaced(interview.check(interview.suggestions())[0])
    assert any("Executives" in line and "62 becomes 65" in line for line in lines)
    assert any(line.startswith("Staff") and "Post 09 at 1/60" in line for line in lines)


def members(**dates):
    return {
        "actives": [active(60, 38, **GMP)],
        "deferreds": [person(60, NAME="Leaver", PENSION=3000, **GMP, **dates)],
        "pensioners": [person(62, PENSION=3000, **GMP, **dates)],
    }


def test_the_starter_and_the_interview_do_without_dates_that_the_data_lacks(tmp_path):
    scheme = load_scheme(write_scheme(tmp_path, starter(), **members()))
    assert [each for each in scheme.problems if not each.check.startswith("placeholder")] == []
    assert value(scheme).past_service > 0
    facts = facts_of(scheme.sheets)
    interview = Interview(scheme.document, facts)
    assert interview.suggestions()["gmp_revaluation"] == "s148"
    answers, _ = interview.check(
        interview.suggestions() | {"gmp_revaluation": "fixed", "guarantee": 5}
    )
    after = scheme.revised(interview.applied(answers)).settings
    assert after.actives[0].legislation.gmp_revaluation == "fixed"
    assert after.deferreds[0].legislation.gmp_revaluation == "s148"
    assert (after.deferreds[0].main.guarantee_years, after.pensioners[0].main.guarantee_years) == (
        5,
        0,
    )
    assert len(list(cautions(answers, facts))) == 2


def test_the_fixed_rate_is_suggested_when_everyone_has_a_date_of_leaving(tmp_path):
    scheme = load_scheme(write_scheme(tmp_path, starter(), **members(LD=date(2000, 1, 1))))
    after = scheme.revised(answered(scheme.document, facts_of(scheme.sheets)))
    assert after.settings.pensioners[0].legislation.gmp_revaluation == "fixed"
