"""Part of a file, its own codes, a whole GMP, and a row for each tranche.

Everyone is 70 unless the test says otherwise, so £1 a year is worth £10.
"""

import random
from collections import Counter
from pathlib import Path

import pytest

from superval_gui import InputError, load_scheme, value
from superval_gui.basis.editing import with_value
from superval_gui.basis.storage import read_document
from superval_gui.files.sheets import read_sheet
from superval_gui.members.tranche_rows import gather, members_of
from superval_gui.scheme import FileStore, assemble

from ..builders import basis, write_scheme
from ..files.support import write_csv, write_xlsx

WHO = "M,01/01/1956"
BY_TRANCHE = {"tranche_column": "Tranche", "tranche_amounts": ["Amount"]}
TRANCHES = ("Pre 97", "Post 97")
HEADINGS = "NAME,SEX,DOB,Tranche,Amount"


def loaded(folder, lines, items=("PEN",), file="members.csv", **layout):
    if lines:
        (folder / file).write_text("\n".join(lines) + "\n", encoding="utf-8")
    data = {"pensioners": file, "pensioners_layout": layout}
    bases = [basis("pensioners", pensions=[{"item": each} for each in items])]
    return load_scheme(write_scheme(folder, {"data": data, "pensioners": bases}))


def values(*arguments, **layout):
    found = value(loaded(*arguments, **layout)).members
    return dict(zip(found["name"], found["past_service"].round(6)))


def refusal(*arguments, **layout):
    with pytest.raises(InputError) as raised:
        loaded(*arguments, **layout)
    return "\n".join(str(each) for each in raised.value.problems if each.is_error)


STATUSES = [
    "NAME,SEX,DOB,Status,Site,PEN",
    f"a,{WHO},Pensioner,X,100",
    f"b,{WHO},WIDOW,Y,200",
    f"c,{WHO},,X,400",
    "d,?,never,Deferred,X,oops",
]


@pytest.mark.parametrize(
    ("only", "expected"),
    [
        ({"Status": ["pensioner", "Widow"]}, {"a": 1000, "b": 2000}),
        ({"status": "Pensioner"}, {"a": 1000}),
        ({"Status": [""]}, {"c": 4000}),
        ({"Status": ["Pensioner", "Widow"], "Site": ["Y"]}, {"b": 2000}),
    ],
)
def test_only_the_chosen_rows_are_checked_and_valued(tmp_path, only, expected):
    assert values(tmp_path, STATUSES, only=only) == expected


def test_codes_that_excel_stores_as_numbers_are_matched(tmp_path):
    rows = [[name, 1, "01/01/1956", status, 100] for name, status in (("a", 3), ("b", 4.0))]
    write_xlsx(tmp_path / "m.xlsx", All=[["NAME", "SEX", "DOB", "Status", "PEN"], *rows])
    layout = {"only": {"Status": [4]}, "codes": {"SEX": {"1": "M"}}}
    assert values(tmp_path, None, file="m.xlsx", **layout) == {"b": 1000}


def test_sex_as_1_and_2_is_valued_once_the_codes_are_given():
    folder = Path(__file__).parents[1] / "inputs" / "sex-1-2"
    with pytest.raises(InputError, match="'1' is not M or F"):
        load_scheme(folder / "scheme.toml")
    document, codes = read_document(folder / "scheme.toml")[0], {"SEX": {"1": "M", "2": "F"}}
    document = with_value(document, ("data", "pensioners_layout", "codes"), codes)
    assert round(value(assemble(document, FileStore(folder))).past_service) == 464_375


def test_a_files_own_codes_come_before_the_usual_ones(tmp_path):
    lines = ["NAME,SEX,DOB,Type,MS,PEN", f"a,{WHO},S,S,1", f"b,{WHO},ben,W,1", f"c,{WHO},Widow,D,1"]
    codes = {"MEMORSP": {"S": "M", "BEN": "S"}, "MS": {"W": "M", "D": "S"}}
    members = loaded(tmp_path, lines, columns={"MEMORSP": "Type"}, codes=codes).members[
        "pensioners"
    ]
    assert members.is_dependant.tolist() == [False, True, True]
    assert members.marital_status.tolist() == [2, 1, 2]


def test_a_coded_member_above_the_headings_is_not_lost(tmp_path):
    lines = ["a,1,21/01/1956,100", "NAME,SEX,DOB,PEN", "b,1,21/01/1956,100"]
    assert "above the headings" in refusal(tmp_path, lines, codes={"SEX": {"1": "M"}})


def test_dependants_draw_their_gmp_at_once(tmp_path):
    lines = ["NAME,SEX,DOB,PEN,GMP0", "a,M,01/01/1966,100,10"]
    assert values(tmp_path, lines) == {"a": 100 * 20 + 10 * 15}
    assert values(tmp_path, lines, dependants=True) == {"a": 110 * 20}


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        ({"codes": {"MEMORSP": {"W": "S"}}}, "MEMORSP is given codes, but no column"),
        ({"tranche_amounts": ["PEN"]}, "no tranche column"),
    ],
)
def test_a_key_that_can_have_no_effect_is_a_warning(tmp_path, layout, words):
    lines = ["NAME,SEX,DOB,PEN", f"a,{WHO},1"]
    assert words in str(loaded(tmp_path, lines, **layout).problems)
    assert words not in str(loaded(tmp_path, lines).problems)


@pytest.mark.parametrize(
    ("heading", "periods", "expected"),
    [
        ("GMP0", {}, {"GMP0": 300, "GMPE0": 740}),
        ("GMPE0", {}, {"GMP0": 740, "GMPE0": 300}),
        ("Other", {}, {"GMPE0": 1040}),
        ("GMP0", {"All GMP": "monthly"}, {"GMP0": 300, "GMPE0": 12_180}),
    ],
)
def test_the_gmp_with_no_column_is_the_rest_of_the_whole(tmp_path, heading, periods, expected):
    lines = [f"NAME,SEX,DOB,PEN,All GMP,{heading}", f"a,{WHO},100,1040,300"]
    scheme = loaded(tmp_path, lines, total_gmp="All GMP", periods=periods)
    numbers = scheme.members["pensioners"].numbers
    assert {name: numbers[name][0] for name in ("GMP0", "GMPE0") if name in numbers} == expected
    assert value(scheme).past_service == pytest.approx((100 + sum(expected.values())) * 10)


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        ({"only": {"Stats": ["A"]}}, "needs a column 'Stats'"),
        ({"only": ["A"]}, "expected lists such as"),
        ({"only": {"Status": [1.5]}}, "expected a list"),
        ({"codes": {"SEX": "M"}}, "expected codes such as"),
        ({"codes": {"SEX": {"1": "Man"}}}, "'Man' is not one of M, F"),
        ({"codes": {"CAT": {"1": "M"}}}, "'CAT' is not one of"),
        ({"dependants": "yes"}, "'yes'"),
        ({"total_gmp": "Nowhere"}, "needs a column Nowhere"),
        ({"total_gmp": "PEN"}, "100 is less than its Pre-88 GMP"),
        ({"tranche_column": "Status"}, "say which columns have its amounts"),
        ({"tranche_column": "Status", "tranche_amounts": "PEN"}, "expected a list"),
        (BY_TRANCHE, "needs a column 'Tranche'"),
    ],
)
def test_a_faulty_layout_is_refused_with_its_cause(tmp_path, layout, words):
    lines = ["NAME,SEX,DOB,Status,PEN,GMP0", f"a,{WHO},A,100,300"]
    assert words in refusal(tmp_path, lines, **layout)


def test_a_row_for_each_tranche_reads_as_a_column_for_each(tmp_path):
    lines = [
        f"{HEADINGS},GMP0",
        f'a,{WHO},Pre 97,"£1,000.50",NULL',
        f"b,{WHO},POST-97,40,",
        "a,,,Post 97,200,30",
        ",,,pre 97,9.5,0",
    ]
    scheme = loaded(tmp_path, lines, TRANCHES, **BY_TRANCHE)
    numbers = {name: each.tolist() for name, each in scheme.members["pensioners"].numbers.items()}
    assert numbers == {"PRE97": [1010, 0], "POST97": [200, 40], "GMP0": [30, 0]}
    assert value(scheme).past_service == pytest.approx(12_800)
    assert [each.row for each in scheme.problems if "repeats a tranche" in each.message] == [5]


@pytest.mark.parametrize(
    ("periods", "expected"),
    [({"Amount": "monthly"}, 36_000), ({"Amount": "monthly", "Pre 97": "yearly"}, 25_000)],
)
def test_tranches_have_the_period_of_their_column(tmp_path, periods, expected):
    lines = [HEADINGS, f"a,{WHO},Pre 97,100", f"a,{WHO},Post 97,200"]
    assert values(tmp_path, lines, TRANCHES, periods=periods, **BY_TRANCHE) == {"a": expected}


def test_a_null_tranche_does_not_blank_the_members_total(tmp_path):
    lines = [HEADINGS, f"a,{WHO},Pre 97,100", f"a,{WHO},Post 97,NULL"]
    assert values(tmp_path, lines, ["Amount"], **BY_TRANCHE) == {"a": 1000}


@pytest.mark.parametrize(
    ("only", "expected"),
    [
        ({"Status": ["Pensioner"]}, {"a": 2000, "b": 12_000}),
        ({"Status": ["Deferred"]}, {"a": 1100}),
        ({"Tranche": ["Pre 97"]}, {"a": 3000, "b": 4000}),
    ],
)
def test_rows_passed_over_are_not_added_to_the_same_person(tmp_path, only, expected):
    lines = [
        f"{HEADINGS},Status",
        f"a,{WHO},Pre 97,100,Deferred",
        f"a,{WHO},Post 97,10,",
        f"a,{WHO},Pre 97,200,Pensioner",
        f"b,{WHO},Pre 97,400,",
        f"b,{WHO},Post 97,800,Pensioner",
    ]
    assert values(tmp_path, lines, ["Amount"], only=only, **BY_TRANCHE) == expected


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ("a,M,01/01/1957,5,Post 97,200", "differs from this member's later rows"),
        ("a,F,01/01/1956,5,Post 97,200", "differs from this member's later rows"),
        (f"a,{WHO},6,Post 97,200", "make it a column of tranche amounts"),
        (f"a,{WHO},5,Post 97,lots", "'lots' is not a number"),
        (f"a,{WHO},5,Post 97,1,200", "stray separator"),
    ],
)
def test_a_fault_in_a_members_later_row_is_an_error(tmp_path, second, words):
    lines = ["NAME,SEX,DOB,GMP0,Tranche,Amount", f"a,{WHO},5,Pre 97,100", second]
    assert words in refusal(tmp_path, [*lines, f"b,{WHO},,Post 97,1"], TRANCHES, **BY_TRANCHE)


@pytest.mark.parametrize("seed", range(20))
def test_gathering_keeps_every_penny_with_its_member_and_tranche(tmp_path, seed):
    dice, rows, expected = random.Random(seed), [], Counter()
    delimiter, mark = dice.choice([(",", "point"), (";", "comma")])
    for _ in range(dice.randint(2, 40)):
        name, tranche = dice.choice("abcdef"), dice.choice(["Pre 97", "Post 97", "AVC"])
        pence = dice.choice([0, dice.randint(-999, 999_999)])
        cell = f"{pence / 100:.2f}" if pence else dice.choice(["", "0", "NULL"])
        cell = cell.replace(".", ",") if mark == "comma" else cell
        rows.append([name, tranche, cell, dice.choice(["", name * 2])])
        expected[name, tranche] += pence
        expected[name, "total"] += pence
    body = read_sheet(write_csv(tmp_path / "rows.csv", rows, delimiter))
    gathered = gather(body, members_of(body.columns[0]), 1, [2], mark)
    columns = gathered.body.columns
    assert columns[0].tolist() == list(dict.fromkeys(row[0] for row in rows))
    labelled = [("total", columns[2]), *zip((each.label for each in gathered.added), columns[4:])]
    found = {
        (name, label): round(float(cell or 0) * 100)
        for label, column in labelled
        for name, cell in zip(columns[0], column)
    }
    assert Counter(found) == expected
    assert set(columns[3].tolist()) - {""} == {row[3] for row in rows} - {""}
    assert not gathered.conflicts
    assert len(gathered.repeats) == len(rows) - len({(row[0], row[1]) for row in rows})
