"""A heading or status in ordinary words, however an administration system shortened them."""

import re

_IN_FULL = {
    r"pst": "post",
    r"(?:pens?|pnbl|pble) ?sal(?:ary)?": "pensionable salary",
    r"fin ?sal|ftesal|bassal": "salary",
    r"sps|spse|spo|wid|wids|wdw": "spouse",
    r"dte?": "date",
    r"ret|retd": "retirement",
    r"gndr": "gender",
    r"mbr|memb?": "member",
    r"memno": "member no",
    r"sts|stat": "status",
    r"prev|prv": "previous",
    r"orig": "original",
    r"dth|decd|dec'd|dcd": "death",
    r"dod": "date of death",
    r"tvo|(?:tv|trf|tfr|xfer) ?out": "transfer out",
}
_FORMS = {re.compile(rf"\b(?:{short})\b"): full for short, full in _IN_FULL.items()}
_JOINS = re.compile(r"_|(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z]{3})")


def spelt_out(text: str) -> str:
    """In lower case, with one space between words: "GMP_PST88" is "gmp post 88"."""
    words = " ".join(_JOINS.sub(" ", text).lower().split())
    for form, full in _FORMS.items():
        words = form.sub(full, words)
    return words
