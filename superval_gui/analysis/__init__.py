"""Runs built on the valuation: sensitivities, comparisons, scenarios and PPF section 179."""
