"""Members of one age share their factors. That must not mix up their amounts."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from superval_gui import load_scheme, value
from superval_gui.engine.cohorts import Sizes
from superval_gui.reports.as_json import result_data
from tests.reference import value_scheme, write_random_scheme
from tests.reference.comparison import differences


@pytest.mark.parametrize("seed", range(4))
def test_a_crowd_gives_the_same_figures_as_its_members_valued_singly(tmp_path, seed):
    path = write_random_scheme(tmp_path, seed)
    for file in (tmp_path / f"{module}.csv" for module in ("actives", "deferreds", "pensioners")):
        data = pd.read_csv(file, dtype=str, keep_default_na=False)
        money = [name for name in ("SAL", "GMP0", "GMPE0") if name in data]
        scaled = [
            data.assign(**{name: pd.to_numeric(data[name]) * times for name in money})
            for times in (1, 0.5, 3)
        ]
        pd.concat(scaled).to_csv(file, index=False)
    scheme = load_scheme(path)
    together, singly = value(scheme), value(scheme, sizes=Sizes(lives=1, members=1, cells=1))
    pd.testing.assert_frame_equal(together.members, singly.members, rtol=1e-10, atol=1e-7)
    pd.testing.assert_frame_equal(together.flows, singly.flows, rtol=1e-10, atol=1e-7)


def test_actives_of_one_age_born_either_side_of_6_april_keep_their_own_gmp_revaluation(tmp_path):
    folder = Path(shutil.copytree(Path(__file__).parents[1] / "cases" / "typical", tmp_path / "t"))
    data = pd.read_csv(folder / "actives.csv", dtype=str).iloc[[1] * 4]
    data["DOB"] = ["05/04/1975", "06/04/1975", "20/03/1975", "20/05/1975"]
    data.to_csv(folder / "actives.csv", index=False)
    found = result_data(value(load_scheme(folder / "scheme.toml")))
    assert differences(found, value_scheme(folder / "scheme.toml")) == []
