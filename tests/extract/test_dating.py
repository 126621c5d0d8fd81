"""Which date the import takes deferreds' amounts to be at."""

import pytest

from superval_gui.basis.editing import without
from superval_gui.extract.said import Said
from superval_gui.reports.reconciliation import reconciliation_grids
from tests.extract.layouts import write_csv
from tests.extract.test_plan import NEW, planned, scheme_of

NOW, LEAVING = "valuation_date", "leaving"
LEFT = [["D1", "M", "14/09/1975", "14/09/2012"], ["D2", "F", "23/11/1970", "23/11/2015"]]
BOTH = ["Pension at leaving", "Post 88 GMP at leaving", "Current pension", "Current post 88 GMP"]


def extract(folder, headings, title="", name="deferreds.csv"):
    rows = [
        [*who, *(round(5000.37 / (at + 1.3) + 71.13 * row, 2) for at in range(len(headings)))]
        for row, who in enumerate(LEFT)
    ]
    top = [[title], []] if title else []
    who = ["Ref", "Sex", "Date of birth", "Date of leaving"]
    return [write_csv(folder / name, [*top, who + headings, *rows])]


def valued(plan):
    return [each.heading for each in plan.parts[0].money.having("pension", "GMP0", "GMPE0")]


@pytest.mark.parametrize(
    ("headings", "title", "date", "is_doubtful", "taken"),
    [
        (["Pension at leaving", "Post 88 GMP at DOL"], "", LEAVING, False, [0, 1]),
        (["PensionDOL"], "", LEAVING, False, [0]),
        (["Pension revalued to leaving"], "", LEAVING, False, [0]),
        (["Pension revalued from leaving"], "", NOW, False, [0]),
        (["Pension revalued to 31/03/2026"], "", NOW, False, [0]),
        (["Pension"], "Deferred pensions at date of leaving", LEAVING, False, [0]),
        (["Pension"], "Amounts have not been revalued", LEAVING, False, [0]),
        (["Pension"], "Amounts revalued to 31 March 2026", NOW, False, [0]),
        (["Pension"], "Current deferreds as at 31 March 2026", NOW, True, [0]),
        (["Pension", "Post 88 GMP at leaving"], "", LEAVING, True, [0, 1]),
        (["Current pension", "Post 88 GMP at leaving"], "", NOW, True, [0, 1]),
        (["Pension at leaving", "Transfer in pension"], "", LEAVING, True, [0, 1]),
        (BOTH, "", NOW, False, [2, 3]),
        (BOTH[:3], "", LEAVING, False, [0, 1]),
        (["Pension", "Revalued pension"], "", NOW, False, [1]),
        (["Pension", "Pension at leaving"], "", NOW, False, [0]),
        (["Pre 97 at DOL", "Post 97 at DOL", "Total current pension"], "", LEAVING, False, [0, 1]),
    ],
)
def test_the_date_and_the_columns_suggested(tmp_path, headings, title, date, is_doubtful, taken):
    paths = extract(tmp_path, headings, title)
    plan = planned(paths)
    answer = plan.parts[0].money.amounts_at
    assert (answer.value, answer.is_doubtful) == (date, is_doubtful)
    assert valued(plan) == [headings[at] for at in taken]
    scheme = scheme_of(paths, plan)
    assert scheme.settings.deferreds[0].main.amounts_at == date
    assert ("date of leaving" in reconciliation_grids(scheme)[0].note) == (date == LEAVING)


def test_changing_the_date_swaps_the_columns_of_a_scheme_and_then_holds(tmp_path):
    paths = extract(tmp_path, BOTH)
    first = planned(paths)
    said = Said().also(first.parts[0].money.amounts_at.question, LEAVING)
    second = planned(paths, first.document, said)
    scheme = scheme_of(paths, second)
    assert [each.item for each in scheme.settings.deferreds[0].pups] == [BOTH[0]]
    assert scheme.sheets["deferreds"].heading("GMPE0") == BOTH[1]
    assert planned(paths, second.document).document == second.document


def test_a_scheme_with_no_past_revaluation_gets_the_statutory_one(tmp_path):
    bare = NEW
    for key in (
        "past_revaluation_1",
        "past_revaluation_2",
        "revaluation_cap_1",
        "revaluation_cap_2",
    ):
        bare = without(bare, ("defaults", "financial", key))
    paths = extract(tmp_path, ["Pre 09 pension at leaving", "Post 09 pension at leaving"])
    plan = planned(paths, bare)
    rates = scheme_of(paths, plan).settings.deferreds[0].financial
    assert (rates.past_revaluation_1, rates.revaluation_cap_1) == ("statutory", 5)
    assert (rates.past_revaluation_2, rates.revaluation_cap_2) == ("statutory", 2.5)
    assert "capped at 2.5%" in plan.notes[1]


def test_files_at_different_dates_stop_the_import(tmp_path):
    paths = extract(tmp_path, ["Pension at leaving"])
    paths += extract(tmp_path, ["Current pension"], name="more deferreds.csv")
    assert "The amounts of all deferreds must be at the same date." in planned(paths).unsettled
