"""Suggestions for the standard items that are not money, where no heading is a standard one."""

import re

import numpy as np

from superval_gui.extract.abbreviations import spelt_out
from superval_gui.members.columns import SEX_WORDS, standard_items
from superval_gui.members.contents import contents
from superval_gui.members.headings import SOMEONE_ELSE
from superval_gui.members.sheet import MemberSheet

_DATES = {
    "DOB": r"birth|\bborn\b|\bd\.?o\.?b",
    "DJS": r"(company|employ|hire)",
    "DJF": r"join|entry|entered|\bdoj|\bdjf|(service|membership) (start|from|commence)|start date",
    "LD": r"\bleft\b|leav|\bexit|\bdol\b|service end|terminat",
    "DPC": r"^(?!.*(normal|\bnrd)).*(retire|commence|\bdor\b|pension (start|date)|first pa)",
}
_REFERENCE = re.compile(r"\b(ref\w*|id|no|num\w*|key|nino|ni|name|member|policy|code)\b", re.I)


def likely_items(sheet: MemberSheet) -> dict[str, str]:
    """A heading for each item that the sheet lacks and only one free column could be."""
    wanted = standard_items(sheet.module)
    taken = {sheet.position(name) for name in wanted}
    free = [each for each in contents(sheet) if each.position not in taken]
    own = [each for each in free if not SOMEONE_ELSE.search(spelt_out(each.heading))]
    dates = {each.heading for each in free if each.holds == "date"}
    births = [each for each in dates if re.search(_DATES["DOB"], spelt_out(each))]
    found: dict[str, list[str]] = {
        "SDOB": [each for each in births if SOMEONE_ELSE.search(spelt_out(each))]
    }
    left = [each.heading for each in own if each.heading in dates]
    for name, form in _DATES.items():
        found[name] = [each for each in left if re.search(form, spelt_out(each))]
        left = [each for each in left if each not in found[name]]
    samples = {each.heading: sheet.body.columns[each.position][:2000].tolist() for each in own}
    found["SEX"] = [
        heading
        for heading, cells in samples.items()
        if re.search(r"\b(sex|gender)", spelt_out(heading))
        or ({each.lower() for each in cells} <= set(SEX_WORDS) and len(set(cells)) > 1)
    ]
    names = [
        each.heading
        for each in own
        if each.holds in ("text", "number") and _REFERENCE.search(spelt_out(each.heading))
    ]
    found["NAME"] = sorted(names, key=lambda each: -len(np.unique(samples[each])))[:1]
    return {
        name: headings[0]
        for name, headings in found.items()
        if name in wanted and not sheet.has(name) and len(headings) == 1
    }
