"""The comparisons are live: another salary or fund changes what applies."""

import pytest
from pytest import approx

from tests.builders import active, build, figures, merged
from tests.engine.test_consistency import BUSY
from tests.engine.test_underpins import ALTERNATIVE, FUND, SIXTIETHS
from tests.reports.test_audit import OFFICE, recalculated, write


@pytest.mark.skipif(not OFFICE, reason="LibreOffice (soffice) is not installed")
def test_a_changed_cell_moves_the_liability_to_the_other_set_or_the_fund(tmp_path):
    fund = FUND | {"underpin_percent": 12, "underpin_interest": 3, "fund_on_exit": "mean"}
    tabs = merged(BUSY, {"leaving": {"pension_basis": "gmp_then_fraction"}, "contributions": fund})
    slices = [SIXTIETHS, ALTERNATIVE | {"fixed_pension": 12_000}]
    top = {"mortality_rates": {"light": {"table": 0.01}}}

    def scheme(**data):
        member = active(60, 20, GMP0=900, POT=1000) | data
        return build(tmp_path, "actives", member, top, slices=slices, **tabs)

    changes = [{}, {"SAL": 20_000}, {"POT": 900_000}]
    paths = [
        write(scheme(), "Member 1", tmp_path / f"{at}.xlsx", **each)
        for at, each in enumerate(changes)
    ]
    found = recalculated(paths, tmp_path)
    for totals, change in zip(found, changes):
        member = figures(scheme(**change))
        assert [totals["Past service"], totals["Future service"], totals["Accrued"]] == approx(
            [member.past_service, member.future_service, member.accrued], abs=0.005
        )
    assert len({round(each["Past service"]) for each in found}) == 3
