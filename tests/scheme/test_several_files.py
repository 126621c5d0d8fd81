"""One module's members in several files. £1 a year at 70 is worth £10."""

import json
import pickle
import random
import tomllib
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

from superval_gui import InputError, cli, find_member, load_scheme, trace_member, value
from superval_gui.analysis.comparison import compare
from superval_gui.analysis.ppf import trace_ppf, value_ppf
from superval_gui.analysis.scenarios import run_scenarios
from superval_gui.basis.data_files import files_in, with_files
from superval_gui.basis.editing import with_value
from superval_gui.basis.references import relinked
from superval_gui.basis.storage import document_text
from superval_gui.engine.reuse import Reuse
from superval_gui.reports.audit import write_audit
from superval_gui.reports.workbook import write_results

from ..builders import active, basis, person, write_members, write_scheme, years_ago
from ..engine.test_given_amounts import MARRIED, PPF, RATES

WIDOWS = {
    "file": "widows.csv",
    "dependants": True,
    "only": {"Status": ["In payment"]},
    "codes": {"SEX": {"2": "F"}},
    "columns": {"PEN": "Paid"},
    "periods": {"PEN": "monthly"},
}
OTHERS = {"file": "others.csv"}


def several(folder, *files, module="pensioners", top=None, **tabs):
    for at, rows in enumerate(files[1:]):
        write_members(folder / f"more{at}.csv", rows)
    more = [{"file": f"more{at}.csv"} for at in range(len(files) - 1)]
    document = {"data": {f"{module}_more": more}, module: [basis(module, **tabs)]} | (top or {})
    return load_scheme(write_scheme(folder, document, **{module: files[0]}))


@pytest.fixture
def path(tmp_path):
    """£10,000 in the first file, £1,200 for the widow in payment, and £50,000 in the third."""
    widows = [
        person(70, NAME=name, SEX=2, Paid=paid, Status=status)
        for name, paid, status in (("Gone", 20, "Ceased"), ("Widow", 10, "In payment"))
    ]
    write_members(tmp_path / "widows.csv", widows)
    write_members(tmp_path / "others.csv", [person(70, NAME="Other", PEN=5000)])
    change = {"key": ["pensioners", "All", "main", "in_advance"], "value": False}
    document = {
        "data": {"pensioners_more": [WIDOWS, OTHERS]},
        "pensioners": [basis("pensioners")],
        "scenarios": [{"name": "Arrears", "changes": [change]}],
    }
    return write_scheme(tmp_path, document, pensioners=[person(70, PEN=1000)])


def with_more(scheme, *more):
    return scheme.revised(with_value(scheme.document, ("data", "pensioners_more"), [*more] or None))


def test_each_file_is_read_by_its_own_layout(path):
    assert value(load_scheme(path)).members["past_service"].tolist() == [10_000, 1200, 50_000]


@pytest.mark.parametrize("seed", range(8))
def test_a_split_file_is_worth_the_same_as_the_whole(tmp_path, seed):
    dice = random.Random(seed)
    optional = {"B": 700, "GMP0": 300, "GMPE0": 200, "NOM": 3, "SPOUSE": 900, "MS": "M"}
    optional |= {"SDOB": years_ago(58), "MEMORSP": "S"}
    files = []
    for number in range(3):
        held = [name for name in optional if dice.random() < 0.5 or number == seed % 3]
        files.append(
            [
                person(dice.randint(55, 77), NAME=f"{number}-{at}", SEX=dice.choice("MF"))
                | {"CAT": dice.choice("XYZ"), "A": dice.randint(1000, 9000), "DPC": years_ago(2)}
                | {name: dice.choice([optional[name], ""]) for name in held}
                for at in range(dice.randint(1, 5))
            ]
        )
    pensions = [
        {"item": "A", "includes_gmp": True, "ppf_period": "pre_97"},
        {"item": "B", "ppf_period": "post_09"},
    ]
    tabs = {"pensions": pensions, "demographic": MARRIED, "legislation": {"ppf_pension_age": 65}}
    tabs["ret_pension"] = {"spouse_item": "SPOUSE", "spouse_percent": 50}
    bases = [
        basis("pensioners", name="X", categories=["X"], financial=RATES, **tabs),
        basis("pensioners", name="Rest", categories=["Y", "Z"], **tabs),
    ]
    top = {"pensioners": bases, "ppf": PPF}
    split = several(tmp_path, *files, top=top)
    whole = several(tmp_path, [row for rows in files for row in rows], top=top)
    found, expected = value(split).members, value(whole).members
    for column in ("name", "category", "count"):
        assert found[column].tolist() == expected[column].tolist()
    assert found["past_service"].tolist() == pytest.approx(expected["past_service"].tolist())
    last, ppf = len(found) - 1, value_ppf(whole).members["liability"].tolist()
    assert value_ppf(split).members["liability"].tolist() == pytest.approx(ppf)
    assert trace_ppf(split, "pensioners", last).results["liability"] == pytest.approx(ppf[last])


def test_a_pension_whose_only_column_is_in_a_file_of_another_basis_is_nil(tmp_path):
    bases = [
        basis("pensioners", name="X", categories=["X"], pensions=[{"item": "PEN"}, {"item": "B"}]),
        basis("pensioners", name="Y", categories=["Y"]),
    ]
    files = [person(70, CAT="X", PEN=100)], [person(70, NAME="b", CAT="Y", PEN=200, B="")]
    assert value(several(tmp_path, *files, top={"pensioners": bases})).past_service == 3000


def test_one_files_averages_join_anothers_totals_and_percentages_stay(tmp_path):
    def rows(name, kind):
        types = {"NAME": "C", "SEX": "C", "DOB": "dd/mm/yyyy", "NOM": "N", "PEN": kind, "PC": kind}
        return [types, person(70, NAME=name, NOM=2, PEN=100, PC=40)]

    tabs = {"demographic": MARRIED, "ret_pension": {"spouse_percent": "PC"}}
    found = value(several(tmp_path, rows("a", "A"), rows("b", "N"), **tabs)).members
    assert found["past_service"].tolist() == pytest.approx(
        [200 * (10 + 0.4 * 5.5), 100 * (10 + 0.4 * 5.5)]
    )


def test_a_file_may_not_lack_a_deduction_that_another_has(tmp_path):
    files = [active(50, 10, OFFSET=5000)], [active(50, 10, NAME="b")]
    salaries = [{"name": "Pay", "item": "SAL", "deduction": "OFFSET"}]
    with pytest.raises(InputError, match=r"more0\.csv.*needs a column OFFSET"):
        several(tmp_path, *files, module="actives", salaries=salaries)


def test_ages_in_one_file_and_dates_in_another_are_refused(tmp_path):
    files = [person(70, PEN=1, WHEN=60)], [person(70, NAME="b", PEN=1, WHEN=years_ago(10))]
    demographic = MARRIED | {"project_unknown_from": "WHEN"}
    with pytest.raises(InputError, match=r"holds dates, but in pensioners\.csv it holds ages"):
        several(tmp_path, *files, demographic=demographic, ret_pension={"spouse_percent": 50})


def test_dependants_read_twice_are_a_warning(path):
    scheme, ceased = load_scheme(path), WIDOWS | {"only": {"Status": ["Ceased"]}}
    assert "the rows of 1 dependant" in str(with_more(scheme, WIDOWS, WIDOWS).problems)
    assert "read twice" not in str(with_more(scheme, WIDOWS, ceased).problems)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ([{"file": "absent.csv"}], "absent.csv"),
        ([{"sheet": "Widows"}], "File is needed"),
        ([OTHERS | {"onyl": {}}], "unknown key 'onyl'"),
        ([{"file": 3}], "found 3"),
        (["others.csv"], "expected a section"),
        ([{"file": "widows.csv"}], "widows.csv.*'2' is not M or F"),
    ],
)
def test_a_faulty_further_file_stops_the_run(path, more, words):
    with pytest.raises(InputError, match=words):
        with_more(load_scheme(path), *more)


def test_saving_elsewhere_keeps_every_link_and_key(path):
    scheme, folder = load_scheme(path), path.parent / "elsewhere"
    folder.mkdir()
    moved = relinked(scheme.document, scheme.settings, path.parent, folder)
    for original in (path.read_text(), ""):
        (folder / "copy.toml").write_text(document_text(moved, original))
        copy = load_scheme(folder / "copy.toml")
        assert files_in(copy.document, "pensioners")[1] == WIDOWS | {"file": "../widows.csv"}
        assert value(copy).past_service == 61_200


def test_removing_the_first_file_leaves_the_others_their_layouts(path):
    scheme = load_scheme(path)
    edited = with_files(scheme.document, "pensioners", files_in(scheme.document, "pensioners")[1:])
    saved = tomllib.loads(document_text(edited, path.read_text()))
    assert value(scheme.revised(saved)).past_service == 51_200


@pytest.mark.parametrize(
    ("change", "expected"),
    [({"only": {"Status": ["Ceased"]}}, 62_400), ({"periods": {"PEN": "weekly"}}, 65_200)],
)
def test_reuse_notices_a_further_files_layout(path, change, expected):
    scheme, reuse = load_scheme(path), Reuse()
    value(scheme, reuse=reuse)
    assert value(with_more(scheme, WIDOWS | change, OTHERS), reuse=reuse).past_service == expected


@pytest.mark.parametrize(
    ("more", "change"),
    [
        ([], -51_200),
        ([OTHERS], -1200),
        ([WIDOWS], -50_000),
        ([WIDOWS | {"periods": {}}, OTHERS], -1100),
    ],
)
def test_a_comparison_puts_other_files_down_to_the_data(path, more, change):
    old = load_scheme(path)
    new = with_more(old, *more)
    new = new.revised(with_value(new.document, ("pensioners", 0, "main", "in_advance"), False))
    data, arrears = compare(old, new).steps
    assert (data.label, data.change) == ("Member data", pytest.approx(change))
    assert arrears.change == pytest.approx(-(61_200 + change) / 10)
    assert compare(new, old).steps[0].change == pytest.approx(-change * 0.9)


def test_a_scenario_values_every_file(path, capsys):
    assert cli.main(["value", str(path), "--scenario", "Arrears", "--json"]) == 0
    members = json.loads(capsys.readouterr().out)["members"]
    found = [sum(each["past_service"].values()) for each in members]
    assert found == pytest.approx([9000, 1080, 45_000])


def test_a_worker_is_sent_every_files_members_but_not_their_unread_cells(path):
    sent = []

    class Sending(ThreadPoolExecutor):
        def submit(self, call, *arguments):
            sent.append(pickle.dumps(arguments))
            return super().submit(call, *pickle.loads(sent[-1]))

    with Sending(1) as executor:
        outcomes = run_scenarios(load_scheme(path), executor=executor)
    assert [each.totals["past_service"] for each in outcomes] == pytest.approx([61_200, 55_080])
    assert not any(b"MemberSheet" in each for each in sent)


def cells_of(path, sheet):
    rows = openpyxl.load_workbook(path, data_only=True)[sheet].values
    return "\n".join(" | ".join(str(cell) for cell in row if cell is not None) for row in rows)


def test_the_trace_names_the_members_own_file_and_period(path):
    scheme = load_scheme(path)
    trace = trace_member(scheme, *find_member(scheme, "Widow"), formulas=True)
    write_audit(trace, path.with_name("audit.xlsx"))
    text = cells_of(path.with_name("audit.xlsx"), "Member")
    assert "row 3 of widows.csv" in text
    assert "its monthly amount × 12" in text
    assert "Past service | 1200" in text


def test_the_workbook_lists_each_file_and_how_it_was_read(path):
    write_results(value(load_scheme(path)), path.with_name("results.xlsx"))
    rows = cells_of(path.with_name("results.xlsx"), "Settings").splitlines()
    own = "\n".join(row for row in rows if "widows.csv ›" in row)
    for words in ("Status: In payment", "SEX: 2 female", "All are dependants | Yes"):
        assert words in own
    assert any("File | others.csv" in row for row in rows)
