"""A small scheme that tests change and inspect."""

import tomllib

from superval_gui.basis.editing import with_value
from superval_gui.scheme import FileStore, inspect

from ..files.support import write_csv

TEXT = """\
valuation_date = 2026-03-31

[rates]
discount = 4

[mortality_rates]
young = { table = "AM92" }
old = { table = "PMA92" }

[[actives]]
name = "Staff"
slices = [{ name = "All", start = "DJF", accrual_divisor = 60 }]
membership = { normal_retirement_age = 65 }
legislation = { offset_slices = 1, gmp_revaluation = "s148", section_148 = 0 }
mortality = { pre_retirement = "young", post_retirement = "old" }

[actives.financial]
pre_retirement_interest = "discount"
post_retirement_interest = "discount"
salary_increase = 0
revaluation_1 = 0
increase_main = 0
increase_post88_gmp = 0

[[deferreds]]
name = "Leavers"
pups = [{ item = "PEN", holds_gmp = true }]
membership = { normal_retirement_age = 65 }
mortality = { pre_retirement = "young", post_retirement = "old" }
legislation = { gmp_revaluation = "s148", section_148 = 0 }

[deferreds.financial]
pre_retirement_interest = 0
post_retirement_interest = 0
revaluation_1 = 0
increase_main = 0
increase_post88_gmp = 0

[[pensioners]]
name = "Retired"
pensions = [{ item = "PEN" }]
financial = { post_retirement_interest = 0, increase_main = 0, increase_post88_gmp = 0 }
mortality = { post_retirement = "old", spouse = "old" }
"""
ACTIVES = [
    ["NAME", "SEX", "CAT", "DOB", "DJF", "SAL"],
    ["007", "M", "STAFF", "04/03/1971", "25/12/1995", "30000.5"],
    ["Zoë", "F", "WORKS", "13/11/1980", "01/02/2010", "41250"],
]


def key_of(dotted):
    return tuple(int(part) if part.isdigit() else part for part in dotted.split("."))


def document(changes=None):
    """The scheme with `changes`, whose keys are written like "actives.0.main.in_advance"."""
    found = tomllib.loads(TEXT)
    for dotted, value in (changes or {}).items():
        found = with_value(found, key_of(dotted), value)
    return found


def inspected(folder, changes=None, **members):
    """Each module's members are a list of rows, or a file that is already in `folder`."""
    for module, rows in members.items():
        path = write_csv(folder / f"{module}.csv", rows) if isinstance(rows, list) else rows
        changes = {f"data.{module}": path.name, **(changes or {})}
    return inspect(document(changes), FileStore(folder), "scheme.toml")


def errors(scheme):
    return [str(problem) for problem in scheme.problems if problem.is_error]


def warnings(scheme):
    return [str(problem) for problem in scheme.problems if not problem.is_error]


def only(messages):
    assert len(messages) == 1, messages
    return messages[0]
