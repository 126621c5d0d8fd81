"""Runs built on the valuation: sensitivities, comparisons, scenarios, section 179, equalisation."""
