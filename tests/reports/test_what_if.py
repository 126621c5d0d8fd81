import shutil
from datetime import date
from pathlib import Path

from superval_gui import load_scheme
from superval_gui.analysis.comparison import compare
from superval_gui.analysis.scenarios import run_scenarios
from superval_gui.reports.what_if import comparison_grid, scenarios_grid

TYPICAL = Path(__file__).parents[1] / "cases" / "typical"


def test_members_dropped_by_an_earlier_date_are_counted_where_it_happens(tmp_path):
    folder = Path(shutil.copytree(TYPICAL, tmp_path / "typical"))
    data = folder / "actives.csv"
    data.write_text(data.read_text().replace("16/10/2019", "30/03/2026"))
    scheme = load_scheme(folder / "scheme.toml")
    earlier = date(2026, 3, 29)
    scenario = {"name": "Earlier", "changes": [{"key": ["valuation_date"], "value": earlier}]}
    lenient = scheme.document["data"] | {"leave_out_errors": True}
    scheme = scheme.revised(scheme.document | {"data": lenient, "scenarios": [scenario]})

    grid = scenarios_grid(run_scenarios(scheme))
    assert [field.values[-1] for field in grid.fields] == ["Members left out for errors", 0, 1]
    steps = comparison_grid(
        compare(scheme, scheme.revised(scheme.document | {"valuation_date": earlier}))
    )
    assert steps.column("Step").values[1] == "Valuation date (members left out go from 0 to 1)"
