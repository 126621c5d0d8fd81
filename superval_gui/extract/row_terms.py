"""The increases and NRA that an extract with a row for each tranche gives in columns."""

import re
from dataclasses import replace

import numpy as np

from superval_gui.extract.abbreviations import spelt_out
from superval_gui.extract.wording import Wording, wording_of
from superval_gui.members.columns import plain
from superval_gui.members.sheet import MemberSheet, distinct_values

_OF_INCREASES = re.compile(r"^(?!.*(date|reval|defer|amount|last)).*\b(inc|increases?|esc\w*)\b")
_OF_NRA = re.compile(r"\b(nra|npa|(retirement|pension) age)\b")
_PERCENT = re.compile(r"(\d(\.\d+)?) ?%|0")


def with_row_terms(
    sheet: MemberSheet, pensions: dict[str, Wording]
) -> tuple[dict[str, Wording], dict[str, str]]:
    """As if each heading had stated its rows' terms, and a doubt wherever they cannot be taken."""
    increases, ages = (_stated(sheet, pensions, form) for form in (_OF_INCREASES, _OF_NRA))
    usual = max((int(age) for each in ages.values() for age in each if age.isdigit()), default=0)
    found, doubts = dict(pensions), {}
    for heading, rules in increases.items():
        rate = _PERCENT.fullmatch(rules[0])
        words = wording_of(f"fixed {rate[1] or 0}%" if rate else rules[0])
        fixed = 0.0 if rules[0].lower() in ("nil", "none") else words.fixed
        if len(rules) == 1 and (fixed, words.cap) != (None, None):
            found[heading] = replace(found[heading], fixed=fixed, cap=words.cap)
        else:
            doubts[heading] = f"Its rows give increases of {' and '.join(rules[:3])}, so check them"
    for heading, own in ages.items():
        if len(own) > 1:
            doubts[heading] = f"Its rows have NRAs of {' and '.join(own[:3])}. It can have only one"
        elif own[0].isdigit() and 50 <= int(own[0]) < usual:
            found[heading] = replace(found[heading], nra=int(own[0]))
    return found, doubts


def _stated(
    sheet: MemberSheet, pensions: dict[str, Wording], form: re.Pattern[str]
) -> dict[str, list[str]]:
    """What each pension's rows have in the first column whose heading fits."""
    rows, tranche = sheet.as_read.columns, sheet.position(sheet.layout.tranche_column or "")
    fitting = [at for at in range(len(rows)) if form.search(spelt_out(sheet.headings[at]))]
    fitting = [at for at in fitting if at != tranche and at not in sheet.parts]
    if tranche is None or not fitting:
        return {}
    (codes, labels), found = distinct_values(rows[tranche]), {}
    for heading in pensions:
        own = [at for at, each in enumerate(labels) if _is_part(sheet, heading, each)]
        if values := sorted(set(rows[fitting[0]][np.isin(codes, own)].tolist()) - {""}):
            found[heading] = values
    return found


def _is_part(sheet: MemberSheet, heading: str, label: str) -> bool:
    return any(plain(heading) == plain(f"{label} ({sheet.headings[at]})") for at in sheet.parts)
