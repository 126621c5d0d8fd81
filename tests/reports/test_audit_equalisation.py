"""LibreOffice recalculates the two pensions, and what equalising them adds."""

import openpyxl
import pytest

from superval_gui import equalise, load_scheme
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.reports import test_audit

pytestmark = test_audit.pytestmark


def test_the_two_pensions_are_formulas_that_lead_to_the_equalised_liability(tmp_path):
    found = equalise(load_scheme(EXAMPLE_SCHEME))
    ordered = found.members.sort_values("uplift_c2", ascending=False)
    largest = ordered.drop_duplicates("module")
    paths = [test_audit.write(found.scheme, it, tmp_path / f"{it}.xlsx") for it in largest["name"]]
    totals = [each["Past service"] for each in test_audit.recalculated(paths, tmp_path)]
    assert len(totals) == 3 and largest["uplift_c2"].min() > 1
    assert totals == pytest.approx(list(largest["liability"] + largest["uplift_c2"]), abs=0.005)
    for path in paths:
        sheet = openpyxl.load_workbook(path)["VarPrint"]
        cells = (cell for row in sheet.iter_rows() for cell in row)
        heading = next(cell for cell in cells if cell.value == "Extra under C2")
        assert heading.offset(row=3).data_type == "f"
