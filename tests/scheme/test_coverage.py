from datetime import date

import pytest

from .support import ACTIVES, errors, inspected, only, warnings

REPORT_17 = {"method": "member_year_of_birth", "alpha": "CMIR17_ALPHA", "beta": "CMIR17_BETA"}
WITH_GMP = [[*row, cell] for row, cell in zip(ACTIVES, ["GMPE0", 500, 0])]


def pensioner(born):
    return [["NAME", "SEX", "DOB", "PEN"], ["P", "M", born, 1000]]


@pytest.mark.parametrize(
    ("table", "base_year", "warning"),
    [
        ("PMA92", 1992, None),
        ("PMA92", 2000, "starts from 1992, so a base year of 2000"),
        ("PNMA00", 1992, "does not fit PNMA00"),
        ("soa:2334", 1992, "does not fit soa:2334"),
    ],
)
def test_report_17_fits_only_the_92_series_from_1992(tmp_path, table, base_year, warning):
    changes = {
        "mortality_rates.old.table": table,
        "mortality_improvements.cmi": REPORT_17 | {"base_year": base_year},
        "pensioners.0.mortality.post_retirement_improvement": "cmi",
    }
    found = warnings(inspected(tmp_path, changes, pensioners=pensioner("14/01/1950")))
    assert warning in only(found) if warning else found == []


@pytest.mark.parametrize(("rating", "warned"), [(0, False), (-1, True)])
def test_a_life_valued_below_a_tables_first_age_is_warned_of(tmp_path, rating, warned):
    changes = {
        "tables.mine": {"first_age": 60, "values": [0.5, 1]},
        "mortality_rates.old": {"table": "mine", "age_rating": rating},
    }
    found = warnings(inspected(tmp_path, changes, pensioners=pensioner("31/03/1966")))
    assert "from age 60, but mine starts at 60" in only(found) if warned else found == []


def test_a_table_that_stops_early_is_warned_of(tmp_path):
    changes = {"tables.PMA92": {"first_age": 60, "values": [0.1, 0.2]}}
    scheme = inspected(tmp_path, changes, pensioners=pensioner("31/03/1966"))
    assert "ends at age 61" in only(warnings(scheme))


def test_a_setting_for_one_sex_is_enough_until_the_other_has_members(tmp_path):
    changes = {"actives.0.membership.normal_retirement_age": {"male": 65}}
    assert errors(inspected(tmp_path, changes, actives=ACTIVES[:2])) == []
    assert "normal_retirement_age.female: Normal retirement age is needed" in only(
        errors(inspected(tmp_path, changes, actives=ACTIVES))
    )


def test_a_spouses_pension_needs_spouses_mortality(tmp_path):
    changes = {"actives.0.ret_pension.spouse_percent": 50}
    scheme = inspected(tmp_path, changes, actives=ACTIVES[:2])
    assert "mortality.spouse.male: Spouse mortality is needed" in only(errors(scheme))


@pytest.mark.parametrize("offset", [None, 2])
def test_gmp_that_no_slice_holds_is_warned_of(tmp_path, offset):
    changes = {"actives.0.legislation.offset_slices": offset}
    assert "offset_slices: 1 member (row 2 of actives.csv) has GMP, but no slice holds it" in only(
        warnings(inspected(tmp_path, changes, actives=WITH_GMP))
    )
    assert warnings(inspected(tmp_path, changes, actives=ACTIVES)) == []
    assert warnings(inspected(tmp_path, actives=WITH_GMP)) == []


def test_gmp_whose_pups_are_zero_is_warned_of_where_there_is_a_death_benefit(tmp_path):
    rows = [["NAME", "SEX", "DOB", "PEN", "GMP0"]]
    for number, (pension, gmp) in enumerate([(100, 50), (100, 0), (0, 50), ("", 50)]):
        rows.append([f"D{number}", "M", "14/01/1965", pension, gmp])
    assert warnings(inspected(tmp_path, deferreds=rows)) == []
    scheme = inspected(tmp_path, {"deferreds.0.death.cash_multiple": 5}, deferreds=rows)
    assert "2 members (the first in row 4 of deferreds.csv) have GMP" in only(warnings(scheme))


def test_a_basis_with_members_and_no_pension_is_warned_of(tmp_path):
    scheme = inspected(
        tmp_path, {"pensioners.0.pensions": None}, pensioners=pensioner("14/01/1950")
    )
    empty, unvalued = warnings(scheme)
    assert "this basis has no pensions" in empty
    assert "£1,000 for 1 pensioner in this column is not valued" in unvalued


@pytest.mark.parametrize(
    ("base_year", "remark"), [(None, "counted twice"), (2022, "does not fit"), (1992, None)]
)
def test_a_table_of_ones_own_is_not_improved_from_1992_in_silence(tmp_path, base_year, remark):
    formula = {"alpha": "CMIR17_ALPHA", "beta": "CMIR17_BETA", "base_year": 1992}
    changes = {
        "tables.mine": {"first_age": 0, "values": [0.1] * 101},
        "mortality_rates.old": {"table": "mine"},
        "mortality_rates.old.base_year": base_year,
        "mortality_improvements.cmi": formula | {"method": "member_year_of_birth"},
        "pensioners.0.mortality.post_retirement_improvement": "cmi",
    }
    rows = [["NAME", "SEX", "DOB", "PEN"], ["P", "M", "14/01/1950", 1]]
    found = warnings(inspected(tmp_path, changes, pensioners=rows))
    assert remark in only(found) if remark else not found


@pytest.mark.parametrize(("divide", "is_warned"), [(date(1997, 4, 6), False), ("NRD", True)])
def test_unserved_years_are_not_counted_in_a_160th_pension_in_silence(tmp_path, divide, is_warned):
    changes = {"actives.0.leaving.pension_basis": "max_then_160ths"}
    changes["actives.0.slices.0.latest_finish"] = divide
    found = warnings(inspected(tmp_path, changes))
    assert any("though some is still to come" in each for each in found) == is_warned
