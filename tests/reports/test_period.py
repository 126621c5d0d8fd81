"""The commands and sheets for movements, the analysis of surplus and the accounting figures."""

import json

import openpyxl
import pytest

from superval_gui.cli import main
from tests.analysis.pairs import write_pair
from tests.builders import person

HOSTILE = "=1+1"


def write_two(folder, **accounts):
    """One of two pensioners dies, and the other has a rise that was not assumed."""
    old = {"pensioners": [person(70, NAME="Ann", PEN=1000), person(70, NAME=HOSTILE, PEN=500)]}
    new = {"pensioners": [person(70, NAME="Ann", PEN=1100)]}
    now = {"assets": 98_500, "accounts": {"benefits_paid": 1500} | accounts}
    return write_pair(
        folder, old, new, now=now, exits=f"Name,Reason,Date\n{HOSTILE},Died,30/06/2026\n"
    )


def printed(capsys, *arguments):
    assert main([*map(str, arguments)]) == 0
    return capsys.readouterr().out


def rows(sheet):
    return [
        [each for each in row[:8] if each not in (None, "")]
        for row in sheet.iter_rows(values_only=True)
    ]


def test_surplus_as_json_text_and_sheets(tmp_path, capsys):
    old, new = write_two(tmp_path)
    found = json.loads(
        printed(capsys, "surplus", old, new, "--json", "--excel", tmp_path / "r.xlsx")
    )
    assert (found["opening_surplus"], found["closing_surplus"]) == (85_000, 88_600)
    assert {key: each for key, each in found["items"].items() if each} == {
        "deaths": 4500,
        "pension_increases": -900,
    }
    assert len(found["items"]) == 17 and found["unexplained"] == 0
    assert found["movements"]["pensioners"]["deaths"] == -1
    assert "Pension increases" in printed(capsys, "surplus", new)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx", data_only=True)
    assert ["Deaths", 4500, 88_600] in rows(book["Surplus"])
    assert ["Deaths", -1, -1] in rows(book["Movements"])
    assert [HOSTILE, "Deaths", 4500, 4500, 0, "Pensioner", "Not in the data"] in rows(
        book["Experience by member"]
    )
    assert book["Members who moved"]["A2"].data_type == "s"
    assert f"{book['Members who moved']['E2'].value:%d/%m/%Y}" == "30/06/2026"
    assert rows(book["Queries"])[1][:2] == ["Ann", "Pension moved unlike its increases"]


@pytest.mark.parametrize(
    ("standard", "sheet", "words"),
    [
        ("ias_19", "IAS 19", "Remeasurement: experience"),
        ("frs_102", "FRS 102", "Actuarial gains and losses: experience"),
    ],
)
def test_accounts_in_each_standards_words(tmp_path, capsys, standard, sheet, words):
    old, new = write_two(tmp_path, standard=standard)
    found = json.loads(
        printed(capsys, "accounts", old, new, "--json", "--excel", tmp_path / "r.xlsx")
    )
    assert [found["obligation"][each] for each in ("opening", "experience", "closing")] == [
        15_000,
        -3600,
        9900,
    ]
    assert "no asset ceiling" in found["warnings"][0]
    assert [words, -3600] in rows(openpyxl.load_workbook(tmp_path / "r.xlsx")[sheet])
    assert words in printed(capsys, "accounts", new)


def test_movements_need_no_accounts(tmp_path, capsys):
    _, new = write_two(tmp_path, contributions=None)
    assert json.loads(printed(capsys, "movements", new, "--json"))["queries"][0]["name"] == "Ann"
    assert main(["surplus", str(new)]) == 1
    assert "contributions have not been entered" in capsys.readouterr().err


def test_the_previous_valuations_files_are_not_written_over(tmp_path, capsys):
    old, new = write_two(tmp_path)
    data = old.parent / "pensioners.csv"
    before = data.read_bytes()
    for command in (["surplus", str(old), str(new)], ["value", str(new)]):
        assert main([*command, "--excel", str(data)]) == 1
        assert "names this file" in capsys.readouterr().err and data.read_bytes() == before


def test_the_wrong_order_and_a_missing_file_are_named(tmp_path, capsys):
    old, new = write_two(tmp_path)
    assert main(["surplus", str(new), str(old)]) == 1
    assert "Give the earlier one first" in capsys.readouterr().err
    old.unlink()
    assert main(["accounts", str(new)]) == 1
    assert "in the previous valuation: scheme.toml" in capsys.readouterr().err
