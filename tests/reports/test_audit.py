"""LibreOffice recalculates the audit workbook's formulas to the engine's totals."""

import json
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from superval_gui import find_member, load_scheme, trace_member, value
from superval_gui.basis.editing import with_value
from superval_gui.reports.audit import write_audit
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.builders import build, person
from tests.engine.test_amounts_at_leaving import STATUTORY, at_leaving, leaver
from tests.engine.test_equalisation import deferred

CASES = Path(__file__).parents[1] / "cases"
ON_A_MAC = "/Applications/LibreOffice.app/Contents/MacOS"
OFFICE = shutil.which("soffice") or shutil.which("soffice", path=ON_A_MAC)
pytestmark = pytest.mark.skipif(
    not OFFICE, reason="LibreOffice (soffice) is not installed, so formulas are not recalculated"
)


def write(scheme, name, path, **inputs):
    """Saving through openpyxl drops the stored values, so that only a real recalculation has
    any."""
    write_audit(trace_member(scheme, *find_member(scheme, name), formulas=True), path)
    book = openpyxl.load_workbook(path)
    for label, figure, _ in book["Member"].iter_rows(max_col=3):
        if label.value in inputs:
            figure.value = inputs.pop(label.value)
    assert not inputs
    book.save(path)
    assert totals_in(path)["Past service"] is None
    return path


def totals_in(path):
    return {row[0]: row[1] for row in openpyxl.load_workbook(path, data_only=True)["Member"].values}


def recalculated(paths, folder):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [OFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "done"]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=600)
    return [totals_in(folder / "done" / path.name) for path in paths]


def test_an_active_a_deferred_and_a_pensioner_agree_to_the_penny(tmp_path):
    scheme = load_scheme(CASES / "typical" / "scheme.toml")
    expected = {
        each["name"]: each
        for each in json.loads((CASES / "typical" / "expected.json").read_text())["members"]
    }
    names = ["A002", "A004", "D007", "P004"]
    found = recalculated(
        [write(scheme, name, tmp_path / f"{name}.xlsx") for name in names], tmp_path
    )
    for name, totals in zip(names, found):
        member = expected[name]
        assert totals["Past service"] == pytest.approx(
            sum(member["past_service"].values()), abs=0.005
        )
        if member["module"] == "actives":
            assert totals["Future service"] == pytest.approx(
                sum(member["future_service"].values()), abs=0.005
            )
            assert totals["PV of 1% of salary"] == pytest.approx(
                member["pv_1pct_salary"], abs=0.005
            )


@pytest.mark.parametrize(
    ("source", "names"),
    [
        (EXAMPLE_SCHEME, ["A004", "A018"]),
        (CASES / "death" / "scheme.toml", ["A005", "A009", "A017", "A022"]),
    ],
    ids=["example", "death"],
)
def test_changing_the_salary_cell_gives_the_engines_figure_for_that_salary(tmp_path, source, names):
    """£170,000 is over the example's salary maximum, and £3,000 leaves less pension than GMP."""
    scheme, paths, expected = load_scheme(source), [], []
    file = source.parent / scheme.settings.data.actives
    rows = pd.read_csv(
        file, dtype=str, header=scheme.sheets["actives"].header_row - 1, skip_blank_lines=False
    )
    for salary in (170_000, 3_000):
        column = scheme.sheets["actives"].heading("SAL")
        rows[column] = rows[column].mask(rows[column].notna(), str(salary))
        rows.to_csv(tmp_path / "actives.csv", index=False)
        members = value(
            load_scheme(source, {"actives": tmp_path / "actives.csv"})
        ).members.set_index("name")
        for name in names:
            paths.append(write(scheme, name, tmp_path / f"{name}-{salary}.xlsx", SAL=salary))
            expected.append(members.loc[name])
    for totals, member in zip(recalculated(paths, tmp_path), expected):
        assert totals["Past service"] == pytest.approx(member["past_service"], abs=0.005)
        assert totals["Future service"] == pytest.approx(member["future_service"], abs=0.005)
        assert totals["Accrued"] == pytest.approx(member["accrued"], abs=0.005)
        assert totals["Insured premium"] == pytest.approx(member["insured_premium"], abs=0.005)


def test_factors_limits_and_additions_follow_a_changed_cell(tmp_path):
    """Each scheme's one member is given another amount, in the workbook and in the data."""
    changes = {
        "deferred-erf-given-back": ("P", 500, ()),
        "deferred-erf-gmp-split": ("P1", 5000, ()),
        "late-retirement-nrd": ("SAL", 50_000, ()),
        "month-end-rounding": ("SAL", 50_000, ()),
        "later-earnings-addition": (
            "GMPE0",
            2500,
            ("legislation", "later_earnings_addition", True),
        ),
        "cash-not-paid-for": ("P", 1500, ("ret_cash", "cover_gmp", True)),
        "cash-above-allowance": ("P", 20_000, ("ret_cash", "maximum", 268_275)),
    }
    paths, expected = [], []
    for name, (column, amount, option) in changes.items():
        folder = shutil.copytree(CASES.parent / "inputs" / name, tmp_path / name)

        def loaded(folder=folder, option=option):
            scheme = load_scheme(folder / "scheme.toml")
            key = (*scheme.members, 0, *option[:-1])
            return (
                scheme.revised(with_value(scheme.document, key, option[-1])) if option else scheme
            )

        data = pd.read_csv(folder / "members.csv")
        paths.append(
            write(loaded(), data["NAME"][0], tmp_path / f"{name}.xlsx", **{column: amount})
        )
        data.assign(**{column: amount}).to_csv(folder / "members.csv", index=False)
        expected.append(value(loaded()).past_service)
    found = [totals["Past service"] for totals in recalculated(paths, tmp_path)]
    assert found == pytest.approx(expected, abs=0.005)


def test_own_nras_have_live_formulas_together_and_separately(tmp_path):
    own = {"normal_retirement_age": 60, "lrf_table": 1.5, "holds_gmp": True}
    pups = [own | {"item": "PEN"}, {"item": "LATER", "holds_gmp": True}]
    member, paths = person(50, PEN=1, LATER=3000, GMP0=400), []
    for start in ("together", "separately"):
        tabs = {"pups": pups, "ret_pension": {"tranches_start": start}}
        scheme = build(tmp_path / start, "deferreds", member, **tabs)
        paths.append(write(scheme, "Member 1", tmp_path / f"{start}.xlsx", PEN=1000))
    found = [each["Past service"] for each in recalculated(paths, tmp_path)]
    assert found == pytest.approx([(1500 + 3400) * 15, 1100 * 20 + 3300 * 15])


def test_amounts_at_leaving_are_live_cells(tmp_path):
    def scheme(**amounts):
        return at_leaving(
            tmp_path,
            leaver((1968, 5, 1), (1996, 9, 1), **amounts),
            {"mortality_rates": {"light": {"table": 0.01}}},
            mortality={"pre_retirement": "light"},
            financial=STATUTORY | {"revaluation_1": 3, "revaluation_cap_1": 2.5},
            legislation={"gmp_revaluation": "fixed", "revaluation_to_nra": 2},
            membership={"normal_retirement_age": 60},
            death={"spouse_percent": 50, "cash_multiple": 2},
        )

    changed = {"PEN": 3000, "GMPE0": 700}
    path = write(scheme(GMPE0=300), "Member 1", tmp_path / "leaver.xlsx", **changed)
    (totals,) = recalculated([path], tmp_path)
    assert totals["Past service"] == pytest.approx(value(scheme(**changed)).past_service, abs=0.005)


def test_own_terms_stay_live_when_a_pension_is_changed(tmp_path):
    own = {"increase": "cpi", "spouse_percent": "PCT", "guarantee_years": 20}
    pups = [{"item": "A"}, {"item": "B", "commutation_factors": 30, "commutation_order": 1} | own]
    cash = {"basis": "percent_of_maximum", "percent": 100, "commutation_factors": 10}
    tabs = {
        "pups": pups,
        "ret_cash": cash | {"order": "own_order", "extra_multiple": 1, "maximum": 200_000},
        "demographic": {"proportion_married": 1, "age_difference": 9, "early_retirement": 0.1},
    }

    def scheme(**data):
        return build(
            tmp_path, "deferreds", person(60, A=5000, **data), {"rates": {"cpi": 3}}, **tabs
        )

    path = write(scheme(B=10_000, PCT=50), "Member 1", tmp_path / "own.xlsx", B=1500, PCT=80)
    (totals,) = recalculated([path], tmp_path)
    expected = value(scheme(B=1500, PCT=80)).members["past_service"].sum()
    assert totals["Past service"] == pytest.approx(expected, abs=0.005)


def test_a_changed_gmp_reaches_the_comparators_pension_year_by_year(tmp_path):
    """£880 is £980 for a woman, and £1,344 after her late uplift."""
    path = write(deferred(tmp_path, "b"), "Member 1", tmp_path / "two.xlsx", GMPE0=880)
    recalculated([path], tmp_path)
    book = openpyxl.load_workbook(tmp_path / "done" / path.name, data_only=True)
    rows = [row for sheet in book for row in sheet.values]

    def at_65(label):
        at = max(at for at, row in enumerate(rows) if row[0] == "Age" and label in row)
        return next(row for row in rows[at:] if row[0] == "65")[rows[at].index(label)]

    assert at_65("Comparator's GMP") == pytest.approx(1344)
    assert at_65("Extra under C2") == pytest.approx(1344 - 980)
