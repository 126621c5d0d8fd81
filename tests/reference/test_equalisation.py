"""The engine's GMP equalisation against the reference's, member by member and year by year."""

import pytest

from superval_gui import load_scheme, value
from superval_gui.reports.as_json import result_data
from tests.builders import build, person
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


def test_a_member_with_no_gmp_is_not_franked_when_increases_are_negative(tmp_path):
    pups = [
        {"item": "PEN", "holds_gmp": True},
        {"item": "MORE", "holds_gmp": True, "increase": "special"},
    ]
    member = person(60, PEN=1000, MORE=1000, GMPE0=0)
    scheme = build(
        tmp_path,
        "deferreds",
        [member, member | {"GMPE0": 100}],
        pups=pups,
        membership={"normal_retirement_age": 60},
        financial={"increase_main": -3, "increase_special": 1},
    )
    result = value(scheme)
    by_hand = sum(1000 * (0.97**year + 1.01**year) for year in range(20))
    assert result.members.past_service[0] == pytest.approx(by_hand)
    assert differences(result_data(result), value_scheme(tmp_path / "scheme.toml")) == []
