"""A result is held as arrays, some of them shared. Its frames must behave as if it were not."""

import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from superval_gui import Result, load_scheme, value
from superval_gui.engine.results import FIGURES
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.builders import build, person, table

# Paid now and in a year, to lives that all die in their second year, at no interest.
TWO_PAYMENTS = {"mortality_rates": {"two": {"table": "two"}}, "tables": {"two": table(70, 0, 1)}}


@pytest.fixture
def scheme(tmp_path):
    members = [person(70, NAME="A", PEN=100), person(70, NAME="B", PEN=300)]
    return build(
        tmp_path, "pensioners", members, TWO_PAYMENTS, mortality={"post_retirement": "two"}
    )


def test_the_frame_has_the_types_that_programs_were_written_for(scheme):
    types = value(scheme).members.dtypes
    assert all(isinstance(types[it], pd.CategoricalDtype) for it in ("module", "category", "sex"))
    assert (types["name"], types["age"], types["position"]) == (object, np.int64, np.int64)
    assert all(types[name] == np.float64 for name in FIGURES)


def test_changing_one_column_changes_no_other_and_not_the_scheme(scheme):
    members = value(scheme).members
    for name in ("past_service", "count", "future_service", "position"):
        members.loc[0, name] = 7
    members.loc[0, "name"] = "Changed"
    assert list(members["past_service"]) == [7, 600] and list(members["count"]) == [7, 1]
    assert list(members["accrued"]) == [200, 600] and list(members["salary"]) == [0, 0]
    assert list(scheme.members["pensioners"].names) == ["A", "B"]


def test_totals_follow_a_change_to_the_frames(scheme):
    result = value(scheme)
    assert result.past_service == 800 and list(result.cashflows) == [400, 400]
    result.members["past_service"] *= 2
    result.flows.loc[0, "pensioners_cash"] = 50
    assert result.past_service == 1600 and list(result.cashflows) == [450, 400]
    result.flows["expenses"] = 5
    assert list(result.cashflows) == [455, 405]


def test_a_column_of_names_has_no_total(scheme):
    with pytest.raises(ValueError, match="MM"):
        value(scheme).total("sex")


def test_a_result_pickled_with_its_frames_by_an_earlier_release_is_read(scheme):
    result, earlier = value(scheme), Result.__new__(Result)
    vars(earlier).update(scheme=scheme, members=result.members, flows=result.flows)
    assert earlier.members is result.members and earlier.past_service == 800


def test_a_result_is_still_a_frozen_dataclass_of_frames(scheme):
    result = value(scheme)
    assert replace(result, members=result.members.iloc[1:]).past_service == 600
    assert Result(scheme, result.members, result.flows).members is result.members
    with pytest.raises(FrozenInstanceError):
        result.members = None
    with pytest.raises(TypeError):
        Result(scheme)


def test_the_example_and_its_result_can_be_pickled_as_in_the_first_release():
    scheme = load_scheme(EXAMPLE_SCHEME)
    result = pickle.loads(pickle.dumps(value(scheme)))
    again = result.scheme.revised(result.scheme.document)
    assert_frame_equal(value(again).members, result.members, check_exact=True)


def test_a_pickled_result_does_not_share_its_columns(scheme):
    members = pickle.loads(pickle.dumps(value(scheme))).members
    members.loc[0, "past_service"] = 7
    assert list(members["accrued"]) == [200, 600]
