"""Times one job, the first time that this process does it, and prints the seconds.

    python -m tests.benchmarks.jobs JOB SCHEME

Imports, and whatever the job is given, come before the clock starts.
"""

import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from superval_gui import analyse_surplus, load_scheme, track_daily, value
from superval_gui.analysis.assets import assets_at
from superval_gui.analysis.experience.period import load_previous
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.engine.projection import project
from tests.benchmarks.population import SHARES


def read_with_pandas(path):
    """The members of the scheme at `path`, by module."""
    files = {module: path.with_name(f"{module}.csv") for module in SHARES}
    frames = {module: pd.read_csv(file) for module, file in files.items() if file.exists()}
    for data in frames.values():
        for name in {"DOB", "DJF", "LD", "DPC", "SDOB"} & set(data):
            data[name] = pd.to_datetime(data[name], format="%d/%m/%Y")
    return frames


def heavylight(path):
    from tests.benchmarks.heavylight_model import value_with_heavylight

    load_scheme(path)  # The library's tables are then in memory, as they are for our side.
    return partial(value_with_heavylight, read_with_pandas(path)["pensioners"])


def whole_projection(scheme):
    projection = project(scheme)
    years = np.arange(projection.years + 1)
    return projection.liability(years), projection.duration(years), assets_at(projection, 0, years)


def surplus(path):
    new = load_scheme(path)
    return partial(analyse_surplus, load_previous(new), new)


def with_frames(scheme):
    result = value(scheme)
    return result.members, result.flows


JOBS = {
    "frames": lambda path: partial(with_frames, load_scheme(path)),
    "surplus": surplus,
    "project": lambda path: partial(whole_projection, load_scheme(path)),
    "daily": lambda path: partial(track_daily, load_scheme(path)),
    "value": lambda path: partial(value, load_scheme(path)),
    "one-thread": lambda path: partial(value, load_scheme(path), threads=1),
    "two-threads": lambda path: partial(value, load_scheme(path), threads=2),
    "sensitivities": lambda path: partial(sensitivities, load_scheme(path)),
    "load": lambda path: partial(load_scheme, path),
    "pandas": lambda path: partial(read_with_pandas, path),
    "heavylight": heavylight,
}

if __name__ == "__main__":
    job = JOBS[sys.argv[1]](Path(sys.argv[2]))
    started = time.perf_counter()
    found = job()
    print(time.perf_counter() - started)
