"""What pensioners and their comparators have been paid for 17 May 1990 to 5 April 1997.

Amounts are for one member of a grouped row. Arrays are (members,) unless they say otherwise.
"""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.memo import kept

SOURCES = ("none", "neither", "estimated", "given")


@dataclass(frozen=True, eq=False)
class Today:
    """One sex's 1990-97 pension at the valuation date, in pounds a year.

    `pensions` has each tranche that holds GMP, by its position among the basis's pensions. Below
    that sex's GMP age it is the whole pension, of which `notional_gmp` stands for the GMP; from
    that age it is the excess. If no tranche holds GMP, it has the pre-97 ones, always as excess.
    `gmp` is the statutory post-88 GMP, as GMPE0 would give it: revalued to now, or in payment.
    The amounts at retirement are a `gmp.Holder`'s.
    """

    pensions: dict[int, np.ndarray]
    notional_gmp: dict[int, np.ndarray]
    pension_at_retirement: dict[int, np.ndarray]
    gmp_at_retirement: dict[int, np.ndarray]
    gmp: np.ndarray
    is_below_gmp_age: np.ndarray
    paid: np.ndarray


@dataclass(frozen=True, eq=False)
class PastYears:
    """What was paid in each year between increases, in pounds, as (years, members).

    `start` and `end` are (years,), in years from the valuation date, and the last `end` is 0.
    `counted` is d, the comparator's payments less the member's, after any forfeiture cut-off.
    `rate` is the interest that a year's payments earn until the valuation date, as a fraction.
    `extra` is by method: "b", "c1" and "c2".
    """

    start: np.ndarray
    end: np.ndarray
    member_gmp: np.ndarray
    member_excess: np.ndarray
    comparator_gmp: np.ndarray
    comparator_excess: np.ndarray
    counted: np.ndarray
    rate: np.ndarray
    extra: dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Past:
    """`source` is a position in SOURCES. Every amount is 0 where it is "none" or "neither".

    The 1990-97 amounts are as at leaving. `opening_total` is S so far, and `opening_interest` is
    the interest on it that C2 has still to set against later years: C2's balance is their sum,
    and only `opening_total` earns more. `arrears` are before `interest`; both are by method.
    `years` is kept only in a trace.
    """

    source: np.ndarray
    pension_9097: np.ndarray
    gmp_9097: np.ndarray
    comparator_gmp_9097: np.ndarray
    member: Today
    comparator: Today
    opening_total: np.ndarray
    opening_interest: np.ndarray
    arrears: dict[str, np.ndarray]
    interest: dict[str, np.ndarray]
    member_was_ahead: np.ndarray
    comparator_was_ahead: np.ndarray
    first_difference: np.ndarray
    years: PastYears | None


@kept
def past_of(chunk: Chunk) -> Past:
    """For a chunk of pensioners, or of dependants, in a scheme that equalises."""
    raise NotImplementedError
