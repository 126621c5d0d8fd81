"""A figure by sex on one line: "60", "M 65, F 60", or "F 60" for one sex alone."""

import re
from typing import Any

from superval_gui.basis.kinds import Kind
from superval_gui.basis.options import SEXES

_HALF = re.compile(r"(male|men|m|female|women|f)[\s:]*([\d.]+)[\s,;/]*", re.IGNORECASE)


def halves_in(kind: Kind, text: str) -> dict[str, Any] | None:
    """None unless the whole text is figures that each name a different sex."""
    found = _HALF.findall(text)
    halves = {
        "male" if sex[0] in "mM" else "female": kind.from_text(figure) for sex, figure in found
    }
    is_whole = found and len(halves) == len(found) and not _HALF.sub("", text).strip()
    return halves if is_whole else None


def on_one_line(kind: Kind, value: Any) -> str:
    if not isinstance(value, dict):
        return kind.show(value)
    return ", ".join(f"{sex[0].upper()} {kind.show(value[sex])}" for sex in SEXES if sex in value)
