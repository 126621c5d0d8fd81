"""What GMP equalisation needs of a scheme, and what it leaves alone."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from superval_gui.basis.parsing import parse
from superval_gui.basis.past_increases import PastIncreases, PastIncreasesByName
from superval_gui.basis.references import renamed
from superval_gui.basis.settings import Settings
from superval_gui.engine.equalised import details
from superval_gui.members.service_dates import birthdays
from superval_gui.problems import InputError
from tests.builders import REPEATABLE, basis, build, merged
from tests.engine.test_arrears import LEVEL, MAN

ON = {"gmp_equalisation": {"method": "b"}}


def lacking(*names, **more):
    return {name: each for name, each in MAN.items() if name not in names} | more


def scheme_of(folder, members, rule=None, module="pensioners", **tabs):
    top = merged(ON, {"gmp_equalisation": rule or {}})
    return build(
        folder, module, members, top, **merged(LEVEL if module == "pensioners" else {}, tabs)
    )


def errors(*arguments, **keywords):
    with pytest.raises(InputError) as raised:
        scheme_of(*arguments, **keywords)
    return [each for each in raised.value.problems if each.is_error]


def warning(scheme, check):
    (found,) = [each.message for each in scheme.problems if each.check == check]
    return found


@pytest.mark.parametrize(("rule", "is_warned"), [({}, True), ({"interest": 0}, False)])
def test_interest_on_arrears_is_asked_for_until_it_is_entered(tmp_path, rule, is_warned):
    keys = [each.key for each in scheme_of(tmp_path, [MAN], rule).problems]
    assert (("gmp_equalisation", "interest") in keys) == is_warned


def test_a_blank_date_names_its_row_only_if_it_matters(tmp_path):
    members = [MAN, lacking("DJF"), lacking("DJF", GMPE0=0), lacking("DJF", LD=date(1989, 1, 1))]
    (error,) = errors(tmp_path, members)
    assert (error.row, error.column) == (3, "DJF")


def test_a_missing_column_names_the_members(tmp_path):
    (error,) = errors(tmp_path, [lacking("DPC", GMPE0=0), lacking("DPC")])
    assert "column DPC" in error.message and "'Member 2' (row 3)" in error.message


def test_members_without_dates_can_be_left_out_and_are_counted(tmp_path):
    scheme = scheme_of(tmp_path, [MAN, lacking("LD")], {"missing_dates": "neither"})
    assert "£880 a year of post-88 GMP for 1 member" in warning(scheme, "not_equalised")
    assert details(scheme).source.tolist() == ["estimated", "neither"]


def test_assumed_dates_give_what_those_dates_would(tmp_path):
    rule = {"missing_dates": "assume", "joining_age": 30, "retirement_age": 58}
    stated = MAN | {"DJF": date(1986, 1, 1), "LD": date(2014, 1, 1), "DPC": date(2014, 1, 1)}
    members = [stated, lacking("DJF", "LD", "DPC")]
    scheme = scheme_of(tmp_path, members, rule, financial={"past_increase_post88_gmp": 3})
    first, second = details(scheme).arrears
    assert first == second > 0 and "1 member" in warning(scheme, "dates_assumed")


def test_dependants_without_the_members_details_are_a_warning(tmp_path):
    scheme = scheme_of(tmp_path, lacking("DJF", "LD", MEMORSP="S"))
    assert "£880" in warning(scheme, "dependants_not_equalised")
    assert details(scheme).source.tolist() == ["neither"]


def test_a_woman_who_earned_no_gmp_after_1990_is_counted(tmp_path):
    dates = {"DOB": date(1930, 6, 1), "LD": date(1992, 1, 1), "DPC": date(1992, 1, 1)}
    top = ON | {"valuation_date": date(2005, 1, 1)}
    scheme = build(tmp_path, "pensioners", MAN | dates | {"SEX": "F"}, top, **LEVEL)
    assert "1 member" in warning(scheme, "no_comparator")


def test_a_basis_with_only_later_pensions_is_counted(tmp_path):
    scheme = scheme_of(tmp_path, MAN, pensions=[{"item": "PEN", "ppf_period": "post_09"}])
    assert "£880" in warning(scheme, "no_pension_to_equalise")
    assert "1 member" in warning(scheme_of(tmp_path, MAN), "equalised_without_revaluation")


def test_a_missing_history_names_the_field_and_the_years(tmp_path):
    some = {str(year): 3 for year in range(2019, 2025)}
    (error,) = errors(tmp_path, MAN, financial={"past_increase_main": some})
    assert error.key == ("pensioners", 0, "financial", "past_increase_main")
    assert error.message.endswith("for 2017 to 2018 and 2025 to 2026")
    (error,) = errors(tmp_path, MAN, {"interest": some})
    assert error.message.endswith("Interest for 2016 to 2018 and 2025")


def test_a_history_is_needed_only_for_someone_to_equalise(tmp_path):
    build(tmp_path, "pensioners", MAN | {"DJF": date(1997, 4, 6)}, ON)
    scheme_of(tmp_path, lacking("DPC", GMPE0=0), module="deferreds")
    (error,) = errors(tmp_path, lacking("DPC"), module="deferreds")
    assert "Past revaluation 1, for 1997 to 2026" in error.message


def test_a_shared_history_reaches_the_pensioners(tmp_path):
    scheme = build(tmp_path, "pensioners", MAN, ON | {"defaults": LEVEL})
    assert details(scheme).pension_9097[0] == pytest.approx(3000)


def test_a_bad_date_of_joining_matters_only_when_equalising(tmp_path):
    member = MAN | {"DJF": "unknown"}
    assert "DJF" not in {each.column for each in build(tmp_path, "pensioners", member).problems}
    assert "is not a date" in errors(tmp_path, member)[0].message


def test_increases_typed_as_fractions_are_doubted(tmp_path):
    scheme = scheme_of(tmp_path, MAN, financial={"past_increase_main": 0.03})
    assert "write 3" in warning(scheme, "rate_looks_like_fraction")


def test_a_rates_history_follows_its_new_name():
    named = {"financial": {"past_increase_named": {"lpi": 3}}}
    document = {"rates": {"lpi": 3}, "defaults": named, "pensioners": [basis("pensioners")]}
    changed = renamed(document, parse(Settings, document)[0], ("rates", "lpi"), "capped")
    assert changed["defaults"]["financial"]["past_increase_named"] == {"capped": 3}
    assert changed["pensioners"] == document["pensioners"]


_FIGURE = st.integers(0, 120).map(lambda tenths: tenths / 10)
_HISTORY = (
    _FIGURE
    | st.sampled_from(["statutory", "statutory 0 to 2.5"])
    | st.lists(_FIGURE, min_size=1, max_size=4).map(
        lambda figures: {str(year): each for year, each in enumerate(figures, 2001)}
    )
)


@REPEATABLE
@given(st.dictionaries(st.sampled_from(["lpi", "fixed 3", "CPI"]), _HISTORY, min_size=1))
def test_what_is_shown_can_be_typed_back(named):
    kind = PastIncreasesByName()
    assert kind.parse(kind.from_text(kind.show(kind.parse(named)))) == kind.parse(named)


def test_a_floor_above_its_cap_is_refused():
    with pytest.raises(ValueError, match="above the cap"):
        PastIncreases().parse("statutory 5 to 3")


def test_many_birthdays_at_once_are_those_of_the_calendar():
    born = np.arange("1950-01-01", "1954-01-01", dtype="datetime64[D]")
    expected = [
        date(day.year + 65, 2, 28)
        if (day.month, day.day) == (2, 29)
        else day.replace(day.year + 65)
        for day in born.tolist()
    ]
    assert birthdays(born, 65).tolist() == expected
