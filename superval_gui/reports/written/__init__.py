"""The valuation report. `sections` writes it as `blocks`, which `word` and `pdf` each set out.

Its libraries are slow to load, so nothing outside imports these modules until a report is made.
"""
