"""A column of members' own NRAs is not read, so one that disagrees with the basis is warned of."""

import pytest

from superval_gui.basis.acceptances import accepting
from superval_gui.basis.editing import with_value
from tests.builders import active, build, person


def warned(scheme):
    return [each for each in scheme.problems if each.check == "nra_in_data"]


def deferreds(folder, heading, *cells, **tabs):
    members = [
        person(50, NAME=f"D{at}", PEN=100, **{heading: cell}) for at, cell in enumerate(cells)
    ]
    return build(folder, "deferreds", members, **tabs)


@pytest.mark.parametrize("heading", ["NRA", "Normal retirement age", "NPA", "Member's NRA"])
def test_members_with_another_nra_are_counted_and_named(tmp_path, heading):
    (warning,) = warned(deferreds(tmp_path, heading, 65, 60, "", "n/k", 0, 62))
    assert f"'{heading}' is not read, but gives 2 members an NRA that the basis" in warning.message
    assert "such as 60: 'D1' (row 3) and 'D5' (row 7)" in warning.message
    assert warning.column == heading and not warning.is_error


def test_a_date_of_normal_retirement_counts_as_an_age(tmp_path):
    # They were born on 1 January 1976.
    (warning,) = warned(deferreds(tmp_path, "NRD", "31/12/2040", "01/01/2036", "01/02/2041", ""))
    assert "1 member an NRA" in warning.message and "such as 60: 'D1'" in warning.message


def test_each_sex_is_set_beside_its_own_nra(tmp_path):
    members = [active(50, 10, NAME=sex, SEX=sex, NRA=60) for sex in "MF"]
    membership = {"normal_retirement_age": {"male": 65, "female": 60}}
    (warning,) = warned(build(tmp_path, "actives", members, membership=membership))
    assert "such as 60: 'M' (row 2)." in warning.message


def test_a_tranches_own_nra_and_an_ignored_column_are_not_warned_of(tmp_path):
    pups = [{"name": "Old", "item": "PEN", "normal_retirement_age": 60}]
    assert not warned(deferreds(tmp_path, "NRA", 65, 60, pups=pups))
    scheme = deferreds(tmp_path, "NRA", 65, 60)
    ignoring = with_value(scheme.document, ("data", "deferreds_layout", "ignored"), ["NRA"])
    assert warned(scheme) and not warned(scheme.revised(ignoring))


def test_it_can_be_accepted(tmp_path):
    scheme = deferreds(tmp_path, "NRA", 60)
    accepted = scheme.revised(accepting(scheme.document, warned(scheme), "Equalised since"))
    assert warned(accepted)[0].accepted
