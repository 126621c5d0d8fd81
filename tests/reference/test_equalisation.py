"""The engine's GMP equalisation against the reference's, member by member and year by year."""

import pytest

from superval_gui import load_scheme, value
from superval_gui.reports.as_json import result_data
from tests.reference import value_scheme
from tests.reference.comparison import differences
from tests.reference.random_equalised import write_equalised_scheme


# Seeds take the four methods, and the five kinds of franking, in turn.
@pytest.mark.parametrize("seed", range(10))
def test_the_engine_agrees(tmp_path, seed):
    path = write_equalised_scheme(tmp_path, seed)
    expected = value_scheme(path)
    assert any(each["past_service"]["gmp_equalisation"] > 1 for each in expected["members"])
    assert differences(result_data(value(load_scheme(path))), expected) == []
