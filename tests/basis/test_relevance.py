"""Which fields have an effect, against the summary tables in SuperVal's help."""

import pytest

from superval_gui.basis.basis import Basis
from superval_gui.basis.walk import walk

LEAVING_OPTIONS = [
    "none",
    "gmp_then_fraction",
    "gmp_then_160ths",
    "max_then_fraction",
    "max_then_160ths",
    "fraction",
]
LEAVING_FIELDS = {
    "percent": "-X-X-X",
    "salary": "--XXX-",
    "start_date": "--XXX-",
    "not_before": "--XXX-",
    "increase": "--XXX-",
    "revalue_pre_97": "---XX-",
}
SPREADING = {"spreading_start", "spreading_finish"}


def relevant(tab, sex="male", **keys):
    settings = walk(Basis.model_validate({tab: keys}), ("actives", 0))
    return {s.key[3] for s in settings if s.key[2] == tab and s.relevant and s.sex in ("", sex)}


@pytest.mark.parametrize(("number", "option"), list(enumerate(LEAVING_OPTIONS)))
def test_leaving_fields(number, option):
    expected = {field for field, marks in LEAVING_FIELDS.items() if marks[number] == "X"}
    assert relevant("leaving", pension_basis=option) & LEAVING_FIELDS.keys() == expected


def test_each_sex_follows_its_own_option_and_shared_fields_follow_either():
    options = {"male": "fraction", "female": "gmp_then_160ths"}
    male, female = (
        relevant("leaving", sex, pension_basis=options) & {"percent", "not_before", "salary"}
        for sex in options
    )
    assert (male, female) == ({"percent", "salary"}, {"not_before", "salary"})


@pytest.mark.parametrize(
    ("tab", "keys", "effect"),
    [
        ("death_cash", {}, False),
        ("death_cash", {"return_of_contributions": "member"}, False),
        ("death_cash", {"return_of_contributions": "underpin"}, False),
        ("death_cash", {"multiple": 4}, True),
        ("death_cash", {"multiple": 4, "insured": True}, False),
        ("death_pen", {"basis": "none"}, False),
        ("death_pen", {"basis": "minimum_gmp"}, False),
        ("death_pen", {"basis": "salary"}, True),
        ("death_pen", {"basis": "accrued"}, False),
        ("death_pen", {"basis": "prospective"}, True),
        ("death_pen", {"basis": "prospective", "insured": True}, False),
        ("death_pen", {"basis": "prospective", "spreading_method": "projected_unit"}, False),
    ],
)
def test_spreading_dates(tab, keys, effect):
    assert relevant(tab, **keys) & SPREADING == (SPREADING if effect else set())
