"""Rewrites docs/fields.md from the models. A test fails while it is out of date."""

from superval_gui.reports.field_reference import field_reference
from superval_gui.shipped import MANUAL

if __name__ == "__main__":
    (MANUAL / "fields.md").write_text(field_reference(), encoding="utf-8", newline="\n")
