"""Terms of a slice's own that the interview's slices would not have."""

from collections.abc import Iterator

from superval_gui.basis.basis import Basis
from superval_gui.basis.options import declarations
from superval_gui.basis.slice_sets import main_slices
from superval_gui.basis.tabs.shared import INCREASES
from superval_gui.basis.tabs.tranches import Slice
from superval_gui.phrases import listed

_OWN_TERMS = (
    "normal_retirement_age",
    "erf_table",
    "lrf_table",
    "spouse_percent",
    "guarantee_years",
    "commutation_factors",
    "commutation_order",
)


def own_terms_lost(old: Basis, new: Basis) -> Iterator[str]:
    """A line for each slice of service that has any. Other slices are kept as they are."""
    service = [each for each in main_slices(new) if each.start]
    for each in main_slices(old):
        names = [name for name in _OWN_TERMS if name in each.model_fields_set]
        names += [] if each.increase in INCREASES else ["increase"]
        lost = [
            declarations(Slice)[name].label
            for name in names
            if all(getattr(each, name) != getattr(other, name) for other in service)
        ]
        if each.start and lost:
            yield f"{each.name or 'an unnamed slice'} loses what it has for {listed(lost)}"
