import pytest

from superval_gui import InputError, value
from superval_gui.basis import kinds

from ..scheme.support import ACTIVES, errors, inspected, only, warnings

A = "actives.0."


@pytest.mark.parametrize(
    ("key", "setting", "message"),
    [
        (
            "valuaton_date",
            1,
            "valuaton_date: unknown key 'valuaton_date'. Did you mean 'valuation_",
        ),
        (A + "main.guarantee", 5, "Did you mean 'guarantee_years'?"),
        (
            A + "slices.0.strat",
            "DJF",
            "slices[1].strat: unknown key 'strat'. Did you mean 'start'?",
        ),
        (A + "demographic.withdrawal.females", 0.1, "Did you mean 'female'?"),
        (A + "legislation.franking", "ful", "Did you mean 'full'?"),
        (A + "financial.salary_increase", "discont", "Did you mean 'discount'?"),
        (A + "mortality.spouse.male", "olde", "Did you mean 'old'?"),
        ("mortality_rates.old.table", "pma92", "Did you mean 'PMA92'?"),
        (A + "financial.salary_increase", "3%", "expected a number"),
        (A + "financial.salary_increase", float("nan"), "expected a number"),
        (A + "main.guarantee_years", True, "expected a whole number"),
        ("valuation_date", "31/03/2026", "write 2026-03-31 without quotes"),
    ],
)
def test_a_wrong_key_name_or_value_is_one_error_with_its_remedy(tmp_path, key, setting, message):
    assert message in only(errors(inspected(tmp_path, {key: setting})))


@pytest.mark.parametrize("rating", [-10, 10, 0.5, "1"])
def test_age_ratings_outside_whole_years_to_nine_are_refused(tmp_path, rating):
    scheme = inspected(tmp_path, {"mortality_rates.old.age_rating": rating})
    assert "mortality_rates.old.age_rating: " in only(errors(scheme))


@pytest.mark.parametrize("rating", [-9, 9, 2.0])
def test_age_ratings_at_the_limits_are_taken(tmp_path, rating):
    assert errors(inspected(tmp_path, {"mortality_rates.old.age_rating": rating})) == []


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({A + "death_cash": {"multiple": 4, "insured": True}}, "death_cash.premium_table"),
        ({A + "death_pen": {"basis": "salary", "insured": True}}, "death_pen.premium_table"),
        ({A + "death_cash.return_of_contributions": "underpin"}, "contributions.underpin_item"),
        ({A + "ret_cash.basis": "percent_of_pension"}, "ret_cash.commutation_factors"),
        ({A + "leaving.pension_basis": "gmp_then_160ths"}, "slices[1].latest_finish"),
        (
            {A + "leaving.pension_basis": "gmp_then_160ths", A + "legislation": None},
            "legislation.offset_slices",
        ),
        ({A + "death_pen.basis": "prospective", A + "slices": None}, "death_pen.basis"),
        ({A + "slices.0.salary": "Bonus"}, "slices[1].salary"),
        ({"tables.mine.first_age": 20}, "tables.mine.values"),
        ({"mortality_improvements.x": {"method": "two_dimensional", "base_year": 2000}}, "x.file"),
        (
            {"mortality_improvements.x": {"method": "calendar_year", "alpha": 0.5, "beta": 0.5}},
            "x.term",
        ),
        ({"deferreds.0.pups.0.item": None}, "pups[1].item"),
    ],
)
def test_an_option_that_lacks_what_it_needs_names_the_field(tmp_path, changes, field):
    assert f"{field}: " in only(errors(inspected(tmp_path, changes)))


def test_a_return_of_contributions_needs_their_column(tmp_path):
    changes = {A + "death_cash.return_of_contributions": "member"}
    assert "needs a column ACW" in only(errors(inspected(tmp_path, changes, actives=ACTIVES)))


def test_irrelevant_keys_are_kept_and_ignored(tmp_path):
    changes = {
        A + "leaving": {"percent": "NO_COLUMN", "salary": "None such", "cash_multiple": 5},
        A + "death_cash": {"premium_table": "no table", "spreading_start": "NO_DATE"},
        A + "ret_cash": {"percent": 25, "commutation_factors": "no table"},
    }
    scheme = inspected(tmp_path, changes, actives=ACTIVES)
    assert scheme.problems == ()
    assert scheme.document["actives"][0]["ret_cash"]["percent"] == 25
    assert value(scheme).members.equals(value(inspected(tmp_path, actives=ACTIVES)).members)


def test_another_modules_key_is_ignored_aloud(tmp_path):
    scheme = inspected(tmp_path, {"pensioners.0.financial.salary_increase": 3})
    assert "not used for pensioners" in only(warnings(scheme))


@pytest.mark.parametrize("key", ["rates.discount", A + "financial.salary_increase"])
def test_a_rate_written_as_a_fraction_is_doubted(tmp_path, key):
    assert "For 4.5%, write 4.5" in only(warnings(inspected(tmp_path, {key: 0.045})))


def test_two_bases_cannot_value_one_member(tmp_path):
    basis = inspected(tmp_path).document["actives"][0] | {"categories": ["STAFF"]}
    scheme = inspected(tmp_path, {"actives": [basis, basis | {"name": "Other"}]})
    assert "category 'STAFF' is already valued by 'Staff'" in only(errors(scheme))


def test_single_brackets_for_a_list_of_bases(tmp_path):
    with pytest.raises(InputError, match="each headed in double brackets"):
        inspected(tmp_path, {"actives": {"name": "Staff"}})


@pytest.mark.parametrize(
    ("kind", "typed", "expected"),
    [
        (kinds.Number(), "£1,234.5", 1234.5),
        (kinds.Number(), "0,025", "0,025"),
        (kinds.Rate(), "4.5%", 4.5),
        (kinds.Rate(), "4,5", "4,5"),
        (kinds.Rate(), "4, 5", [4, 5]),
        (kinds.Table(0, 1), "0.5%", 0.005),
        (kinds.Table(0, 1), "0.5", 0.5),
        (kinds.Table(0, 1), "90% table", "90% table"),
    ],
)
def test_typed_text_is_never_taken_for_another_number(kind, typed, expected):
    assert kind.from_text(typed) == expected


def test_future_service_below_slice_1_is_warned_of_under_a_maximum(tmp_path):
    past = {"start": "DJF", "finish": "VDATE", "accrual_divisor": 60}
    future = {"start": "VDATE", "accrual_divisor": 60}
    limited = {A + "membership.maximum_service": 40}
    assert "pushes out" in only(
        warnings(inspected(tmp_path, limited | {A + "slices": [past, future]}))
    )
    assert not warnings(inspected(tmp_path, limited | {A + "slices": [future, past]}))


def test_a_spouses_pension_from_the_data_does_not_cover_gmp(tmp_path):
    given = {"pensioners.0.pensions.0.spouse_item": "SPEN"}
    assert "any GMP" in only(warnings(inspected(tmp_path, given)))
    assert not warnings(
        inspected(tmp_path, given | {"pensioners.0.ret_pension.spouse_percent": 50})
    )
