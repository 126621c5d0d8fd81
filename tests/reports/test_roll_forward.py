"""The roll-forward's command and sheets. £1,000 is certain to be paid each 1 January, 15 times."""

import json
from datetime import date

import openpyxl
import pytest
from pytest import approx

from superval_gui.cli import main
from tests.analysis.test_hedging import pensioner
from tests.ui.test_importing import write_xlsx

NEXT_YEAR = date(2027, 1, 1)


def worth(payments, interest=0.04):
    return sum(1000 / (1 + interest) ** year for year in range(payments))


def scheme_file(folder, **top):
    pensioner(folder, 0, "gilts", {"rates": {"gilts": 4}} | top)
    return folder / "scheme.toml"


def yields_file(folder):
    """Continuous rates that come to 4% and then 5% a year, with a holiday between."""
    rows = [
        [None, "UK nominal spot curve"],
        [],
        ["Maturity"],
        ["years:", 1, 2, 3],
        [],
        [date(2026, 1, 1), *[3.9220713153281] * 3],
        [date(2026, 12, 25)],
        [NEXT_YEAR, *[4.8790164169432] * 3],
    ]
    return write_xlsx(folder / "yields.xlsx", **{"4. spot curve": rows})


@pytest.fixture
def roll(capsys, tmp_path):
    def run(*arguments, **top):
        status = main(["roll-forward", *map(str, [scheme_file(tmp_path, **top), *arguments])])
        return status, *capsys.readouterr()

    return run


def rows_of(path, sheet):
    cells = openpyxl.load_workbook(path)[sheet].iter_rows(max_col=5, values_only=True)
    return {row[0]: row[1:] for row in cells}


def test_with_no_assets_and_no_settings_it_gives_the_liability(roll, tmp_path):
    status, out, _ = roll("2029-01-01", "--json", "--excel", tmp_path / "out.xlsx")
    found = json.loads(out)
    assert status == 0 and found["past_service"] == approx(worth(12))
    assert found["date"] == "2029-01-01" and found["funding_level"] is None
    assert found["steps"]["liability"]["benefits_paid"] == approx(-3000)
    rows = rows_of(tmp_path / "out.xlsx", "Roll-forward")
    assert rows["Liability"][:2] == approx((worth(15), worth(12))) and "Assets" not in rows


def test_the_saved_date_is_used_and_the_text_says_that_it_is_an_estimate(roll):
    _, out, _ = roll(assets=10_000, roll_forward={"date": NEXT_YEAR})
    assert "An estimate, not a valuation" in out
    closing = next(line for line in out.splitlines() if line.startswith("Deficit at 01/01/2027"))
    assert closing.endswith(f"−{worth(14) - 9000 * 1.04:,.0f}")


def test_a_scenario_is_what_is_rolled_forward(roll):
    scenarios = [{"name": "Low", "discount_shift": -1}]
    _, out, _ = roll("01/01/2027", "--json", "--scenario", "Low", scenarios=scenarios)
    assert json.loads(out)["past_service"] == approx(worth(14, 0.03))


@pytest.mark.parametrize(
    ("arguments", "said"), [([], "no date to roll"), (["2025-12-31"], "before the valuation date")]
)
def test_a_missing_or_early_date_is_refused(roll, arguments, said):
    status, out, error = roll(*arguments)
    assert (status, out) == (1, "") and said in error


@pytest.mark.parametrize(
    ("text", "said"), [("2029-02-30", "Write one as 2029-03-31"), ("9029-01-01", "1900 to 2200")]
)
def test_what_is_no_date_is_refused(roll, capsys, text, said):
    with pytest.raises(SystemExit, match="2"):
        roll(text)
    assert said in capsys.readouterr().err


@pytest.mark.parametrize(("assets", "word"), [(10_000, "Deficit"), (20_000, "Surplus")])
def test_the_sheet_leads_from_the_old_position_to_the_new(roll, tmp_path, assets, word):
    path = tmp_path / "out.xlsx"
    roll("2027-01-01", "--excel", path, assets=assets)
    rows, opening = rows_of(path, "Roll-forward"), assets - worth(15)
    assert rows[f"{word} at 01/01/2026"][0] == approx(opening)
    assert rows[f"{word} at 01/01/2027"][0] == approx(opening * 1.04)
    assert rows["Funding level"][1] == approx((assets - 1000) * 1.04 / worth(14))
    book = openpyxl.load_workbook(path)
    assert len(book["Roll-forward"]._charts) == 3 and "Day by day" not in book


def test_each_day_of_a_workbook_is_printed_and_charted(roll, tmp_path):
    path, file = tmp_path / "out.xlsx", yields_file(tmp_path)
    saved = {"date": NEXT_YEAR, "curve_rate": "gilts", "curve_file": file.name}
    _, out, _ = roll("--json", "--excel", path, assets=10_000, roll_forward=saved)
    found = json.loads(out)
    assert [each["date"] for each in found["days"]] == ["2026-01-01", "2027-01-01"]
    assert [each["liability"] for each in found["days"]] == approx([worth(15), worth(14, 0.05)])
    last = list(rows_of(path, "Day by day").values())[-1]
    assert last[-1] == approx(9000 * 1.04 / worth(14, 0.05)) == found["funding_level"]
    assert len(openpyxl.load_workbook(path)["Day by day"]._charts) == 2


def test_the_yields_workbook_is_never_written_over(roll, tmp_path):
    file = yields_file(tmp_path)
    before, saved = file.read_bytes(), {"curve_rate": "gilts", "curve_file": file.name}
    assert roll("2027-01-01", "--excel", file, roll_forward=saved)[0] == 1
    assert file.read_bytes() == before
