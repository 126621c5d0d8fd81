"""Small schemes for tests, written to a folder from dictionaries.

The defaults make hand calculation easy. There is no interest, pensions are paid yearly in advance,
no one dies before retirement, and everyone retired lives to see age 79 but not 80. So £1 a year
from 65 is worth £15.
"""

import csv
from datetime import date

import tomlkit
from hypothesis import settings

from superval_gui import load_scheme, trace_member, value

TODAY = date(2026, 1, 1)
REPEATABLE = settings(derandomize=True, database=None, deadline=None, max_examples=10)
_TOP = {
    "format": 1,
    "valuation_date": TODAY,
    "tables": {"to_80": {"first_age": 78, "values": [0.0, 1.0]}},
    "mortality_rates": {"none": {"table": 0}, "to_80": {"table": "to_80"}},
}
_RETIRED = {
    "name": "All",
    "main": {"payments_per_year": 1},
    "mortality": {"post_retirement": "to_80", "spouse": "to_80"},
}
_NOT_RETIRED = {
    "membership": {"normal_retirement_age": 65},
    "mortality": {"pre_retirement": "none"},
}
_BENEFITS = {
    "actives": {"slices": [{"name": "Sixtieths", "start": "DJF", "accrual_divisor": 60}]},
    "deferreds": {"pups": [{"name": "PUP", "item": "PEN", "holds_gmp": True}]},
    "pensioners": {"pensions": [{"name": "Pension", "item": "PEN"}]},
}


def years_ago(years):
    return TODAY.replace(year=TODAY.year - years)


def person(age, **data):
    """A man who is exactly this age."""
    return {"SEX": "M", "DOB": years_ago(age), **data}


def active(age, service, salary=60_000, **data):
    return person(age, DJF=years_ago(service), DJS=years_ago(service), SAL=salary) | data


def table(first_age, *values):
    return {"first_age": first_age, "values": list(values)}


def merged(base, changes):
    """Dictionaries are merged at every depth. Anything else is replaced."""
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: merged(base.get(key), each) for key, each in changes.items()}


def basis(module, **tabs):
    plain = _RETIRED if module == "pensioners" else merged(_RETIRED, _NOT_RETIRED)
    return merged(plain | _BENEFITS[module], tabs)


def write_members(path, members):
    rows = [{"NAME": f"Member {number}"} | each for number, each in enumerate(members, 1)]
    headings = list(dict.fromkeys(key for row in rows for key in row))
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, headings)
        writer.writeheader()
        for row in rows:
            writer.writerow({key: _cell(each) for key, each in row.items()})


def _cell(item):
    return f"{item:%d/%m/%Y}" if isinstance(item, date) else item


def write_scheme(folder, document, **members):
    """Write `document` over the defaults, with a file for each module's members."""
    folder.mkdir(parents=True, exist_ok=True)
    for module, rows in members.items():
        write_members(folder / f"{module}.csv", rows)
    data = {"data": {module: f"{module}.csv" for module in members}}
    path = folder / "scheme.toml"
    path.write_text(tomlkit.dumps(merged(_TOP | data, document)), encoding="utf-8")
    return path


def build(folder, module, members, top=None, **tabs):
    """A scheme with one basis. `members` is one row or a list, and `top` the scheme's own keys."""
    rows = members if isinstance(members, list) else [members]
    document = {module: [basis(module, **tabs)], **(top or {})}
    return load_scheme(write_scheme(folder, document, **{module: rows}))


def figures(scheme, position=0):
    """One member's row of results."""
    return value(scheme).members.iloc[position]


def traced(scheme, section, label, report="VarPrint", position=0):
    """A column of one member's trace, by age."""
    (module,) = scheme.members
    found = trace_member(scheme, module, position).table(section, report)
    ages = [int(row) if row.isdigit() else row for row in found.rows]
    return dict(zip(ages, found.column(label).values.tolist()))
