"""The published tables: the ONS's, and the Society of Actuaries' as installed by `pymort`."""

import html
import re
import zipfile
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from superval_gui.tables.national import BASE_YEAR, CREDIT, NATIONAL, national_table
from superval_gui.tables.rate_table import RateTable
from superval_gui.tables.xtbml import read_xtbml

SOA_NUMBERS = {
    "AM92": 2513, "AF92": 2514, "PMA92": 2365, "PFA92": 2368, "PMA80": 837, "PFA80": 839,
    "PNMA00": 2334, "PNFA00": 2340, "PCMA00": 2338, "PCFA00": 2344, "S1PMA": 2386, "S1PFA": 2382,
    "PA90M": 854, "PA90F": 853,
}  # fmt: skip
NAMED = (*NATIONAL, *SOA_NUMBERS)
# Each is level to age 60, then linear to 110: (value at 60, change by 110).
FORMULAE = {
    "CMIR17_ALPHA": (0.13, 0.87),
    "CMIR17_BETA": (0.55, -0.26),
    "CMIR10_ALPHA": (0.5, 0.5),
    "CMIR10_BETA": (0.6, 0.0),
}


@dataclass(frozen=True)
class Entry:
    name: str
    description: str
    content: str
    nation: str
    credit: str = ""


@cache
def _folder() -> Path | zipfile.Path:
    # Importing pymort would run its reader's deprecated calls; only its files are wanted.
    spec = find_spec("pymort")
    assert spec is not None and spec.submodule_search_locations
    folder = Path(spec.submodule_search_locations[0]) / "table_xml"
    # The desktop bundle has them packed.
    return folder if folder.is_dir() else zipfile.Path(folder.with_suffix(".zip"))


def _file(name: str) -> Path | zipfile.Path | None:
    found = re.fullmatch(r"soa:(\d{1,9})", name, re.ASCII)
    number = int(found[1]) if found else SOA_NUMBERS.get(name)
    path = _folder() / f"t{number}.xml"
    return path if path.is_file() else None


def is_in_library(name: str) -> bool:
    return name in FORMULAE or name in NAMED or _file(name) is not None


@lru_cache(maxsize=64)
def library_table(name: str) -> RateTable:
    """Raises `ValueError`, with the reason, for a table that cannot serve as rates by age."""
    if name in NATIONAL:
        return national_table(name)
    if name in FORMULAE:
        level, change = FORMULAE[name]
        return RateTable(
            0, tuple((level + change * np.clip((np.arange(121) - 60) / 50, 0, 1)).tolist())
        )
    path = _file(name)
    if path is None:
        raise ValueError("it is not in the library")
    return read_xtbml(path.read_bytes())


@lru_cache(maxsize=4096)
def entry(name: str) -> Entry:
    if name in NATIONAL:
        what = f"ONS national life table, UK {NATIONAL[name]}, 2021 to 2023 (base year {BASE_YEAR})"
        return Entry(name, what, "Population Mortality", "United Kingdom", CREDIT)
    if name in FORMULAE:
        what = f"CMI Report {name[4:6]} {name[7:].lower()}, from its formula"
        return Entry(name, what, "Improvement formula", "United Kingdom")
    path = _file(name)
    assert path is not None
    with path.open("rb") as stream:
        head = stream.read(12_000).decode("utf-8", "replace")

    def texts(tag: str) -> list[str]:
        found = re.findall(rf"<{tag}[^>]*>([^<]*)", head)
        return [" ".join(html.unescape(text).split()) for text in found] or [""]

    description = max(texts("TableDescription")[:2], key=len) or texts("TableName")[0]
    return Entry(name, description, texts("ContentType")[0], texts("Nation")[0])


@cache
def catalogue() -> tuple[Entry, ...]:
    names = (re.fullmatch(r"t(\d+)\.xml", path.name) for path in _folder().iterdir())
    numbers = sorted(int(found[1]) for found in names if found)
    return tuple(entry(name) for name in [*NAMED, *FORMULAE, *(f"soa:{n}" for n in numbers)])
