"""What the member data allows the interview to set."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from superval_gui.members.sheet import MemberSheet


@dataclass(frozen=True)
class Facts:
    """The modules that have GMP, and those of them in which it lacks a date of leaving."""

    with_gmp: tuple[str, ...] = ()
    undated: tuple[str, ...] = ()
    lacks_commencement: bool = False

    @property
    def suits_fixed_revaluation(self) -> bool:
        return not self.undated and bool(set(self.with_gmp) - {"actives"})


def facts_of(sheets: Mapping[str, MemberSheet]) -> Facts:
    with_gmp, undated = [], []
    for module, sheet in sheets.items():
        has_gmp = np.zeros(len(sheet), dtype=bool)
        for item in filter(sheet.has, ("GMP0", "GMPE0")):
            has_gmp |= sheet.numbers(item).values > 0
        if has_gmp.any():
            with_gmp.append(module)
            if module != "actives" and (not sheet.has("LD") or sheet.blanks("LD")[has_gmp].any()):
                undated.append(module)
    lacks_commencement = "pensioners" in sheets and not sheets["pensioners"].has("DPC")
    return Facts(tuple(with_gmp), tuple(undated), lacks_commencement)
