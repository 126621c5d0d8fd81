import csv
import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pytest

from superval_gui import __version__, cli
from superval_gui.commands import valuing
from superval_gui.shipped import EXAMPLE_SCHEME

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "pensions-only" / "expected.json").read_text())
TOTAL = sum(sum(member["past_service"].values()) for member in EXPECTED["members"])
EXTRAS = """
[[scenarios]]
name = "Same"

[[scenarios]]
name = "Yields fall"
discount_shift = -1
"""


@pytest.fixture
def run(capsys):
    def run(*arguments):
        return cli.main(list(map(str, arguments))), *capsys.readouterr()

    return run


@pytest.fixture
def scheme(tmp_path):
    shutil.copytree(CASES / "pensions-only", tmp_path, dirs_exist_ok=True)
    path = tmp_path / "scheme.toml"
    path.write_text(path.read_text() + EXTRAS)
    return path


def test_value_prints_the_total_and_nothing_else(run, scheme):
    status, out, err = run("value", scheme)
    assert (status, err) == (0, "")
    assert f"{TOTAL:,.0f}" in out


def test_json_stays_clean_when_there_are_warnings_and_files(run, scheme, tmp_path):
    data = tmp_path / "pensioners.csv"
    data.write_text(data.read_text().replace("P002", "P001"))
    status, out, err = run("value", scheme, "--json", "--excel", tmp_path / "out.xlsx")
    assert status == 0
    assert json.loads(out)["past_service"] == pytest.approx(TOTAL)
    assert err.startswith("warning: pensioners.csv, row 3, column NAME: 'P001' is also")
    assert "Summary" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames


def test_csv_has_a_row_for_each_member(run, scheme, tmp_path):
    assert run("value", scheme, "--csv", tmp_path / "out.csv")[0] == 0
    rows = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert all(member["name"] in row for member, row in zip(EXPECTED["members"], rows[1:]))
    assert len(rows) == len(EXPECTED["members"]) + 1


@pytest.mark.parametrize("module", ["actives", "deferreds", "pensioners"])
def test_a_module_flag_replaces_only_that_file(run, tmp_path, module):
    lines = (CASES / "typical" / f"{module}.csv").read_text().splitlines()
    (tmp_path / "one.csv").write_text("\n".join(lines[:2]))
    arguments = (CASES / "typical" / "scheme.toml", f"--{module}", tmp_path / "one.csv")
    modules = [
        each["module"] for each in json.loads(run("value", *arguments, "--json")[1])["members"]
    ]
    assert (modules.count(module), len(set(modules))) == (1, 3)


def test_an_empty_file_name_does_not_fall_back_to_the_schemes_own(run, scheme):
    assert run("value", scheme, "--pensioners", "")[:2] == (1, "")


def test_sensitivities_and_a_baseline(run, scheme):
    later = scheme.with_name("later.toml")
    later.write_text(scheme.read_text().replace("interest = 4.5", "interest = 4"))
    status, out, _ = run("value", later, "--sensitivities", "--baseline", scheme, "--json")
    assert status == 0
    assert json.loads(out).keys() >= {"members", "sensitivities", "comparison"}
    assert f"{TOTAL:,.0f}" in run("value", later, "--baseline", scheme)[1]


def test_bad_input_has_status_1_and_prints_no_results(run, scheme):
    data = scheme.with_name("pensioners.csv")
    data.write_text(data.read_text().replace("P002,M", "P002,X"))
    message = "error: pensioners.csv, row 3, column SEX: 'X' is not M or F\n"
    assert run("value", scheme, "--json") == (1, "", message)
    scheme.write_text(scheme.read_text().replace("[data]", "[data]\nleave_out_errors = true"))
    status, out, err = run("value", scheme, "--json")
    assert (status, json.loads(out)["left_out"]) == (0, 1)
    assert "warning: 1 member left out" in err


@pytest.mark.parametrize("command", ["value", "scenarios", "ppf", "calculate"])
def test_a_missing_file(run, tmp_path, command):
    status, out, err = run(command, tmp_path / "gone.toml")
    assert (status, out) == (1, "")
    assert err.startswith("error: gone.toml: there is no such file")


@pytest.mark.parametrize("arguments", [[], ["value"], ["value", "example", "--jason"]])
def test_wrong_usage_has_status_2(run, arguments):
    with pytest.raises(SystemExit, match="2"):
        run(*arguments)


def test_version(run, capsys):
    with pytest.raises(SystemExit, match="0"):
        run("--version")
    assert capsys.readouterr().out == f"{__version__}\n"


def test_an_interrupt_has_status_130(run, scheme, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(valuing, "value", interrupt)
    assert run("value", scheme) == (130, "", "")


@pytest.mark.parametrize(
    "arguments",
    [
        "value scheme.toml --csv pensioners.csv",
        "value scheme.toml --excel scheme.toml",
        "value scheme.toml --baseline old.toml --csv old.toml",
        "value scheme.toml --excel out --csv out",
        "value scheme.toml --excel out --csv OUT",
        "calculate divorce.toml --excel divorce.toml",
    ],
)
def test_an_output_never_overwrites_an_input(run, scheme, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    shutil.copy(scheme, "old.toml")
    shutil.copy(CASES / "calculators" / "divorce.toml", tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, _, err = run(*arguments.split())
    assert status == 1
    assert "so it was not overwritten" in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


NAMED_BUT_NOT_READ = """
[[scenarios]]
name = "New data"
changes = [{ key = ["data", "pensioners"], value = "other.csv" }]
"""


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        ("scenarios scheme.toml --excel other.csv", "the scheme names"),
        ("value scheme.toml --csv other.csv", "the scheme names"),
        ("trace scheme.toml P001 --excel other.csv", "the scheme names"),
        ("ppf scheme.toml --excel other.csv", "the scheme names"),
        ("value scheme.toml --csv linked.csv", "the scheme names"),
        ("value scheme.toml --pensioners new.csv --csv new.csv", "the run reads"),
        ("value scheme.toml --pensioners new.csv --csv pensioners.csv", "the scheme names"),
        ("value plain.toml --baseline scheme.toml --csv other.csv", "the baseline names"),
    ],
)
def test_an_output_does_not_overwrite_a_file_that_is_only_named_or_linked(
    run, scheme, tmp_path, monkeypatch, arguments, why
):
    monkeypatch.chdir(tmp_path)
    shutil.copy(scheme, "plain.toml")
    scheme.write_text(scheme.read_text() + NAMED_BUT_NOT_READ)
    for name in ("other.csv", "new.csv"):
        shutil.copy("pensioners.csv", name)
    Path("linked.csv").hardlink_to("pensioners.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, _, err = run(*arguments.split())
    assert status == 1 and f"{why} this file, so it was not overwritten" in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_trace_reaches_the_members_figure(run, scheme, tmp_path):
    status, out, _ = run("trace", scheme, "P001", "--excel", tmp_path / "trace.xlsx")
    assert status == 0
    assert f"{sum(EXPECTED['members'][0]['past_service'].values()):,.2f}" in out
    assert openpyxl.load_workbook(tmp_path / "trace.xlsx").sheetnames


def test_trace_never_picks_between_two_members_of_one_name(run, scheme):
    data = scheme.with_name("pensioners.csv")
    data.write_text(data.read_text().replace("P002", "P001"))
    assert run("trace", scheme, "P001")[:2] == (1, "")
    assert run("trace", scheme, "P002")[:2] == (1, "")
    assert run("trace", scheme, "P001", "--module", "actives")[:2] == (1, "")
    out = run("trace", scheme, "P001", "--module", "pensioners", "--row", 3)[1]
    assert f"{sum(EXPECTED['members'][1]['past_service'].values()):,.2f}" in out


def test_scenarios_come_after_the_base(run, scheme, tmp_path):
    base, same, lower = json.loads(run("scenarios", scheme, "--json")[1])
    assert [base["name"], same["name"], lower["name"]] == ["Base", "Same", "Yields fall"]
    assert same["totals"]["past_service"] == pytest.approx(TOTAL)
    assert lower["totals"]["past_service"] > TOTAL
    out = run("scenarios", scheme, "--only", "Same", "--excel", tmp_path / "out.xlsx")[1]
    assert "Same" in out
    assert "Yields fall" not in out
    assert (tmp_path / "out.xlsx").is_file()
    assert "Did you mean 'Same'" in run("scenarios", scheme, "--only", "Sane")[2]


def test_the_cluster_flag_hands_the_runs_to_an_executor(run, scheme, monkeypatch):
    asked = []
    monkeypatch.setattr(valuing, "cluster", lambda at: asked.append(at) or ThreadPoolExecutor(1))
    assert run("scenarios", scheme, "--cluster", "there") == run("scenarios", scheme)
    assert asked == ["there"]


def test_ppf_on_the_example(run, tmp_path):
    few, lines = [], EXAMPLE_SCHEME.with_name("extract.csv").read_text().splitlines()
    (tmp_path / "few.csv").write_text("\n".join(lines[:6] + lines[400:402] + lines[-2:]))
    for module in ("actives", "deferreds", "pensioners"):
        few += [f"--{module}", tmp_path / "few.csv"]
    status, out, _ = run("ppf", "example", *few, "--json", "--excel", tmp_path / "ppf.xlsx")
    found = json.loads(out)
    assert (status, len(found["members"])) == (0, 6)
    assert found["total"] == pytest.approx(found["liability"] + sum(found["expenses"].values()))
    name = found["members"][0]["name"]
    assert run("trace", "example", name, *few, "--ppf", "--excel", tmp_path / "one.xlsx")[0] == 0


def test_ppf_without_assumptions_says_which_are_needed(run, scheme):
    status, out, err = run("ppf", scheme)
    assert (status, out) == (1, "")
    assert "ppf.pensioner_level" in err


@pytest.mark.parametrize("name", ["divorce", "wrongful_death"])
def test_calculate(run, tmp_path, name):
    case = CASES / "calculators" / f"{name}.toml"
    expected = json.loads(case.with_suffix(".expected.json").read_text())
    found = json.loads(run("calculate", case, "--json")[1])
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    assert run("calculate", case, "--excel", tmp_path / "out.xlsx")[0] == 0
    assert (tmp_path / "out.xlsx").is_file()


def test_qt_is_never_imported(scheme, tmp_path):
    script = (
        "import sys; from superval_gui.cli import main\n"
        "assert main(sys.argv[1:]) == 0\n"
        "assert not {'PySide6', 'pyqtgraph'} & sys.modules.keys()"
    )
    arguments = ["value", scheme, "--sensitivities", "--excel", tmp_path / "out.xlsx"]
    subprocess.run([sys.executable, "-c", script, *arguments], check=True, capture_output=True)
