"""What GMP equalisation found for each member.

The trace's table flagged `is_two_pensions` (9610) has a row for each age, and these columns, each a
year's payments: "Member's GMP", "Member's excess", "Member's pension", "Comparator's GMP",
"Comparator's excess", "Comparator's pension", "Difference", "Running total", "Extra under B",
"Extra under C1" and "Extra under C2".
"""

import pandas as pd

from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

AMOUNTS = ("pension_9097", "gmp_9097", "comparator_gmp_9097")
FLAGS = ("crosses_over", "advantaged_at_first")
IN_PAYMENT = ("pension_now", "comparator_now", "should_now_pay", "arrears", "arrears_interest")


def details(scheme: Scheme, progress: Progress | None = None) -> pd.DataFrame:
    """A row for each member valued, in the order of `Result.members`: `source`, then the AMOUNTS,
    the FLAGS and, for pensioners, IN_PAYMENT, which is NaN for others. Money is for the whole of
    a grouped row. `pension_now` and `comparator_now` are whole yearly pensions."""
    raise NotImplementedError
