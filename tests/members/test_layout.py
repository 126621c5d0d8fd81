"""The user's own choices, for a file that does not settle its form."""

import pytest

from superval_gui import InputError, load_scheme
from tests.builders import basis, write_scheme


def loaded(folder, **layout):
    data = {"pensioners": "extract.csv", "pensioners_layout": layout}
    path = write_scheme(folder, {"data": data, "pensioners": [basis("pensioners")]})
    (folder / "extract.csv").write_text("NAME;SEX;DOB;PEN\nA;M;02/03/1950;1.234\n")
    return load_scheme(path).members["pensioners"]


def test_the_chosen_decimal_mark_settles_a_number_with_two_readings(tmp_path):
    with pytest.raises(InputError, match="decimal mark"):
        loaded(tmp_path)
    assert loaded(tmp_path, decimal_mark="comma").numbers["PEN"][0] == 1234
    assert loaded(tmp_path, decimal_mark="point").numbers["PEN"][0] == 1.234


@pytest.mark.parametrize(
    ("order", "born"), [("day_first", "1950-03-02"), ("month_first", "1950-02-03")]
)
def test_the_chosen_date_order_is_obeyed_without_a_warning(tmp_path, order, born):
    members = loaded(tmp_path, decimal_mark="point", date_order=order)
    assert str(members.dates["DOB"][0]) == born
    assert members.problems == ()
