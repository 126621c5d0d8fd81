from superval_gui.basis.parsing import parse
from superval_gui.basis.settings import Settings
from superval_gui.basis.storage import read_document
from superval_gui.scheme.placeholders import check_placeholders
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.setup.support import answered, starter

ALL = {"financial", "mortality", "benefits"}


def raised(document):
    found = check_placeholders(parse(Settings, document)[0])
    return {each.check.removeprefix("placeholder_"): each for each in found}


def new(module="actives"):
    return starter() | {"data": {module: "members.csv"}}


def test_a_new_scheme_is_warned_once_it_has_members():
    assert raised(starter()) == {}
    found = raised(new())
    assert set(found) == ALL and not any(each.is_error for each in found.values())
    assert "Gilts (4.5%), Discount rate (Gilts + 0.5%)" in found["financial"].message
    assert found["financial"].key == ("rates", "gilts")
    assert found["benefits"].key == ("actives", 0)


def unlinked(module="actives"):
    """As the released starter had its rates."""
    document = new(module)
    del document["inflation"]
    capped = dict.fromkeys(("inflation_5", "inflation_3", "inflation_2_5"), 2.5)
    document["rates"] = {"discount": 5, "salaries": 3.5, "inflation": 2.5} | capped
    labels = document["rate_labels"] | {"inflation": "Inflation"}
    return document | {"rate_labels": {name: labels[name] for name in document["rates"]}}


def test_a_placeholder_behind_a_link_is_named_and_a_cap_is_not():
    document = new("pensioners")
    document["rates"] |= {"discount": 4.4, "inflation": {"base": "rpi", "margin": -0.9}}
    message = raised(document)["financial"].message
    assert "RPI (3%)" in message
    assert not any(each in message for each in ("Gilts", "Discount", "CPI (", "up to"))


def test_only_what_is_in_use_and_unchanged_is_named():
    assert "Discount rate (5%)" in raised(unlinked())["financial"].message
    document = unlinked("pensioners")
    document["rates"] |= {"discount": 4.4, "inflation": 3.1}
    found = raised(document)
    assert "Discount" not in found["financial"].message
    assert "up to 5%" in found["financial"].message
    assert "up to 2.5%" not in found["financial"].message
    assert "in service" not in found["mortality"].message


def test_a_scheme_on_its_own_assumptions_is_not_warned():
    document = answered(new())
    assert set(raised(document)) == {"financial", "mortality"}
    document["rates"] |= {"gilts": 4.1, "rpi": 3.2}
    for name in ("discount", "inflation", "salaries"):
        document["rates"][name]["margin"] += 0.25
    for each in document["mortality_rates"].values():
        each["age_rating"] = -1
    found = raised(document)["mortality"]
    assert "(1.5% a year)" in found.message and found.key[0] == "mortality_improvements"
    for each in document["mortality_improvements"].values():
        each["long_term_rate"] = 1.25
    assert raised(document) == {}


def test_benefits_set_by_hand_are_not_placeholders():
    document = new()
    document["actives"][0]["membership"]["normal_retirement_age"] = 60
    assert "benefits" not in raised(document)


def test_the_example_is_not_warned_though_it_shares_some_figures():
    assert raised(read_document(EXAMPLE_SCHEME)[0]) == {}


def test_the_first_releases_starter_is_recognised():
    document = unlinked()
    for key in ("rates", "rate_labels"):
        document[key] = {n: document[key][n] for n in ("discount", "salaries", "inflation")}
    document["mortality_rates"] = {
        "Male in service": {"table": "AM92", "percent_rating": -35},
        "Female in service": {"table": "AF92", "percent_rating": -35},
        "Male pensioners": {"table": "PMA92", "percent_rating": -5},
        "Female pensioners": {"table": "PFA92"},
    }
    for each in document["mortality_improvements"].values():
        each.clear()
        each["method"] = "none"
    own = document["actives"][0]
    del own["leaving"], own["death_pen"]
    own["slices"] = [
        {"name": "Future service", "start": "VDATE", "finish": "LDATE", "accrual_divisor": 60},
        {"name": "Past service", "start": "DJF", "finish": "VDATE", "accrual_divisor": 60},
    ]
    own["legislation"] = {"offset_slices": 2, "section_148": "salaries"}
    own["financial"] = {
        "pre_retirement_interest": "discount",
        "post_retirement_interest": "discount",
        "salary_increase": "salaries",
        "revaluation_1": "inflation",
        "increase_main": "inflation",
    }
    assert set(raised(document)) == ALL
    assert raised(document)["mortality"].message.count("92)") == 4
