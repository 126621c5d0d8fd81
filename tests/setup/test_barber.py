"""Splitting a slice for a Barber window, by its command and by the interview."""

from datetime import date

import pytest
from pytest import approx

from superval_gui import InputError, load_scheme, value
from superval_gui.basis.options import BySex
from superval_gui.basis.variations import shown_under
from superval_gui.setup.barber import Equalisation, split_slice
from superval_gui.setup.facts import Facts
from superval_gui.setup.interview import Interview
from tests.builders import active, basis, merged, write_scheme
from tests.setup.support import answered, starter

DAY, APRIL_97 = date(1994, 5, 17), date(1997, 4, 6)
TERMS = Equalisation(DAY, BySex(65, 60), BySex(65, 65), lrf=1.5)
NO_FACTORS = Equalisation(DAY, BySex(65, 60), BySex(65, 65))
SIXTIETHS = {"start": "DJF", "accrual_divisor": 60}
SLICES = [
    SIXTIETHS | {"name": "Post 97", "earliest_start": APRIL_97},
    SIXTIETHS | {"name": "Pre 97", "finish": "VDATE", "latest_finish": APRIL_97},
    {"name": "Transfer", "fixed_pension": 500},
]
ITEM = ("actives", 0, "slices", 1)
PARTS = ["Pre 97 (equalised)", "Pre 97 (Barber)", "Pre 97 (pre-Barber)"]
# Each has 3 years before the judgment, and 4 in the window, at £1,000 a year.
MEMBERS = [active(60, 0, DJF=date(1987, 5, 17), SEX=sex, GMPE0=900) for sex in "MF"]


def document(offset=2, slices=SLICES, **tabs):
    own = basis("actives", slices=slices, legislation={"offset_slices": offset})
    return {"valuation_date": date(2026, 1, 1), "actives": [merged(own, tabs)]}


def worth(folder, document):
    path = write_scheme(folder, document, actives=MEMBERS)
    return value(load_scheme(path)).members.past_service.to_numpy()


def test_each_sex_gains_on_just_its_service_with_an_nra_of_60(tmp_path):
    gain = worth(tmp_path, split_slice(document(), ITEM, TERMS)) - worth(tmp_path, document())
    assert gain == approx([4000 * 0.5 * 15, 7000 * 0.5 * 15], rel=1e-3)


@pytest.mark.parametrize(("offset", "after"), [(1, 1), (2, 2), (3, 5), (4, 6), (17, 17)])
def test_with_no_factors_a_split_moves_neither_gmp_nor_the_160ths(tmp_path, offset, after):
    leaving = {"pension_basis": "max_then_160ths"} if offset == 2 else {}
    before = document(
        offset,
        [
            SLICES[0],
            SLICES[1] | {"fixed_pension": 70, "added_years": 1, "revaluation": 2},
            SLICES[2],
        ],
        leaving=leaving,
        financial={"revaluation_1": 2, "revaluation_2": 4},
        demographic={"withdrawal": 0.1, "proportion_married": 1},
        mortality={"pre_retirement": "some"},
    ) | {"mortality_rates": {"some": {"table": 0.05}}}
    split = split_slice(before, ITEM, NO_FACTORS)
    assert split["actives"][0]["legislation"]["offset_slices"] == after
    assert worth(tmp_path, split) == approx(worth(tmp_path, before))


def test_scenarios_and_accepted_warnings_follow_the_parts():
    place = ["actives", "All", "slices"]
    changes = [
        [{"key": [*place, "Pre 97", "accrual_divisor"], "value": 80}],
        [{"key": ["actives", "All", "legislation", "offset_slices"], "value": 3}],
        [{"key": place, "value": SLICES[::-1]}],
        [{"key": [*place, "Pre 97"]}],
        [{"key": ["actives", "All", "main", "guarantee_years"], "value": 5}],
    ]
    own = document() | {
        "scenarios": [{"name": str(at), "changes": each} for at, each in enumerate(changes)],
        "accepted_warnings": [{"check": "a", "place": [*place, "Pre 97", "start"], "reason": "b"}],
    }
    split = split_slice(own, ITEM, TERMS)
    shown = [shown_under(split, at) for at in range(len(changes))]
    assert not any(each.problems for each in shown)
    divisor, offset, moved, deleted, _ = (each.document["actives"][0] for each in shown)
    assert [each["accrual_divisor"] for each in divisor["slices"][:4]] == [60, 80, 80, 80]
    assert offset["legislation"]["offset_slices"] == 5
    assert [each["name"] for each in moved["slices"]] == ["Transfer", *PARTS, "Post 97"]
    assert [each["name"] for each in deleted["slices"]] == ["Post 97", "Transfer"]
    assert split["scenarios"][4] == own["scenarios"][4]
    assert [each["place"][3] for each in split["accepted_warnings"]] == PARTS


@pytest.mark.parametrize(
    ("slices", "words"),
    [
        ([SLICES[0]], "no service before 17/05/1994"),
        ([SLICES[2]], "no start date"),
        ([SIXTIETHS] * 15, "at most 16"),
        ([SIXTIETHS | {"earliest_start": "PROMOTED"}], "both vary by member"),
    ],
)
def test_a_slice_that_cannot_be_split_says_why(slices, words):
    with pytest.raises(InputError, match=words):
        split_slice(document(slices=slices), (*ITEM[:-1], 0), TERMS)


WINDOW = {"equalised": DAY, "age_before": {"male": 65, "female": 60}, "other_late_factors": 1.5}


def test_the_interview_values_a_window(tmp_path):
    plain, barber = (worth(tmp_path, answered(document(), **each)) for each in ({}, WINDOW))
    assert barber - plain == approx([4000 * 0.5 * 15, 7000 * 0.5 * 15], rel=1e-3)


@pytest.mark.parametrize("age", [60, 65])
def test_the_interview_reads_its_window_and_factors_back(age):
    given = WINDOW | {"retirement_age": age, "early_factors": 0.8, "late_factors": 1.1}
    interview = Interview(answered(starter(), **given), Facts())
    assert {key: interview.suggestions()[key] for key in given} == given
    assert interview.replaced(interview.check(interview.suggestions())[0]) == []


def test_the_interview_refuses_a_date_before_the_judgment_and_an_unknown_table():
    interview = Interview(starter(), Facts())
    given = WINDOW | {"equalised": date(1990, 5, 16), "late_factors": "nonesuch"}
    faults = interview.check(interview.suggestions() | given)[1]
    assert [each.key for each in faults] == [("equalised",), ("late_factors",)]


def test_the_interview_gives_the_factors_to_a_pup_with_its_own_nra():
    pups = [{"item": "A", "normal_retirement_age": {"female": 60}}, {"item": "B"}]
    found = answered({"deferreds": [basis("deferreds", pups=pups)]}, other_late_factors=1.5)
    assert found["deferreds"][0]["pups"] == [pups[0] | {"lrf_table": {"female": 1.5}}, pups[1]]
