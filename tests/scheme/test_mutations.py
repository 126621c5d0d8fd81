"""No damaged scheme, case or data file gives a traceback or a figure that is not finite."""

import json
import random
import shutil
import tomllib
from datetime import date, datetime
from pathlib import Path

import pytest

from superval_gui import cli
from superval_gui.basis.editing import with_value
from superval_gui.basis.storage import document_text
from superval_gui.shipped import RESOURCES

from ..files.support import write_xls, write_xlsx
from ..reference.random_scheme import write_random_scheme

CASES = Path(__file__).parents[1] / "cases"
VALUES = [
    None, 0, 1, -1, 0.999, 17, 50, 100, -20, 120, 1e12, 1e308, 10**30, float("nan"), float("inf"),
    True, "", "x", "SAL", "DOB", "NAME", "NRD", "29/02", "soa:1", "AM92", [], [0], ["x"], [{}], {},
    {"male": 1}, date(1900, 1, 1), date(2200, 12, 31), date(2024, 2, 29), datetime(2020, 1, 1),
]  # fmt: skip
CELLS = [
    "", "0", "-1", "1e12", "1e308", "1e-320", "nan", "x", '"', ",", "²", "\0", "#N/A", "S",
    "31/03/2026", "01/01/1850", "31/12/2200", "29/02/2000", "99999999", "01/01/26",
]  # fmt: skip


def keys_in(value, key=()):
    inner = value.items() if isinstance(value, dict) else ()
    for part, each in enumerate(value[:3]) if isinstance(value, list) else inner:
        yield (*key, part)
        yield from keys_in(each, (*key, part))


def with_other_value(raw, dice):
    document = tomllib.loads(raw.decode())
    key = dice.choice(list(keys_in(document)))
    return document_text(with_value(document, key, dice.choice(VALUES))).encode()


def with_other_cell(raw, dice):
    rows = [line.split(",") for line in raw.decode().splitlines()]
    row = dice.choice(rows)
    row[dice.randrange(len(row))] = dice.choice(CELLS)
    return "\n".join(map(",".join, rows)).encode()


def with_other_bytes(raw, dice):
    at = dice.randrange(len(raw))
    rest = dice.choice([raw[at + 1 :], raw[at + 1 :], raw[at + 9 :], b""])
    return raw[:at] + dice.choice([b"", dice.randbytes(1)]) + rest


def refuse_constant(name):
    raise AssertionError(f"{name} is in the results")


def survive(capsys, command, path, mutate, seed, times):
    original, dice = path.read_bytes(), random.Random(seed)
    for _ in range(times):
        path.write_bytes(mutate(original, dice))
        status = cli.main([*map(str, command), "--json"])
        out, err = capsys.readouterr()
        if status:
            assert (status, out) == (1, "")
            assert "error: " in err
        else:
            json.loads(out, parse_constant=refuse_constant)
    path.write_bytes(original)


@pytest.mark.parametrize("seed", range(2))
def test_schemes_and_the_files_they_name(tmp_path, capsys, seed):
    scheme = write_random_scheme(tmp_path, seed, 2)
    survive(capsys, ["value", scheme], scheme, with_other_value, seed, 8)
    survive(capsys, ["value", scheme], scheme, with_other_bytes, seed, 4)
    for path in sorted(tmp_path.glob("*.csv")):
        survive(capsys, ["value", scheme], path, with_other_cell, seed, 3)
        survive(capsys, ["value", scheme], path, with_other_bytes, seed, 1)


@pytest.mark.parametrize("write", [write_xlsx, write_xls])
def test_workbooks(tmp_path, capsys, write):
    rows = [["NAME", "SEX", "DOB", "POST97"], *[["P", "M", date(1950, 1, 14), 100]] * 40]
    path = write(tmp_path / "book", Data=rows)
    command = ["value", CASES / "pensions-only" / "scheme.toml", "--pensioners", path]
    survive(capsys, command, path, with_other_bytes, 0, 25)


@pytest.mark.parametrize("name", ["annuity", "divorce", "wrongful_death"])
def test_calculator_cases(tmp_path, capsys, name):
    path = Path(shutil.copy(RESOURCES / "starters" / f"{name}.toml", tmp_path))
    survive(capsys, ["calculate", path], path, with_other_value, 0, 30)
    survive(capsys, ["calculate", path], path, with_other_bytes, 0, 10)
