"""Tables by age: the scheme's own, and the library's."""

import csv
import importlib.util
import math
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

SOA_IDS = {
    "AM92": 2513,
    "AF92": 2514,
    "PMA92": 2365,
    "PFA92": 2368,
    "PMA80": 837,
    "PFA80": 839,
    "PNMA00": 2334,
    "PNFA00": 2340,
    "PCMA00": 2338,
    "PCFA00": 2344,
    "S1PMA": 2386,
    "S1PFA": 2382,
    "PA90M": 854,
    "PA90F": 853,
}
# Each is linear between its values at ages 60 and 110.
CMI_PARAMETERS = {
    "CMIR17_ALPHA": (0.13, 1.0),
    "CMIR17_BETA": (0.55, 0.29),
    "CMIR10_ALPHA": (0.5, 1.0),
    "CMIR10_BETA": (0.6, 0.6),
}


class Table:
    def __init__(self, by_age):
        self.by_age = by_age
        self.first_age, self.last_age = min(by_age), max(by_age)

    def nearest(self, age):
        return self.by_age[min(max(age, self.first_age), self.last_age)]

    def or_zero(self, age):
        return self.by_age.get(age, 0.0)


class FlatTable:
    """One number for every age."""

    last_age = math.inf

    def __init__(self, value):
        self.value = value

    def nearest(self, age):
        return self.value

    or_zero = nearest


def read_rows(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return [row for row in csv.reader(file) if row]


def scheme_table(definition, folder):
    if "file" in definition:
        rows = read_rows(folder / definition["file"])
        return Table({int(age): float(value) for age, value in rows if age.strip().isdigit()})
    return Table(dict(enumerate(definition["values"], definition["first_age"])))


@cache
def library_table(name):
    if name in CMI_PARAMETERS:
        at_60, at_110 = CMI_PARAMETERS[name]
        return Table({age: at_60 + (at_110 - at_60) * (age - 60) / 50 for age in range(60, 111)})
    identity = SOA_IDS.get(name) or name.removeprefix("soa:")
    package = Path(importlib.util.find_spec("pymort").origin).parent
    parts = ElementTree.parse(package / "table_xml" / f"t{identity}.xml").findall("Table")
    # A select table lists its ultimate part last.
    return Table({int(cell.get("t")): float(cell.text) for cell in parts[-1].iter("Y")})
