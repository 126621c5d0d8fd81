"""Members of one age share their factors. That must not mix up their amounts."""

import pandas as pd
import pytest

from superval_gui import load_scheme, value
from superval_gui.engine.cohorts import Sizes
from tests.reference import write_random_scheme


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
