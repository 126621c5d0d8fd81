"""Joint-life calculators: annuity factors, a pension on divorce, and wrongful death."""

from superval_gui.calculators.run import calculate, load_case

__all__ = ["calculate", "load_case"]
