"""The speed targets, each as a ratio of medians measured in this one run.

    python packaging/run.py benchmark [--quick]

Every timing is of a job's first run in a new process, which is how users meet it.
"""

import argparse
import compileall
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import superval_gui
from superval_gui import load_scheme, value
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.benchmarks.heavylight_model import value_with_heavylight
from tests.benchmarks.jobs import read_with_pandas
from tests.benchmarks.population import (
    write_equalised,
    write_next,
    write_pensions_only,
    write_repeated,
    write_typical,
)
from tests.markets import write_tracked_example


def medians(folder, *jobs, repeats=7):
    """Each job is a name and a scheme. They take turns, so a slow spell falls on all of them."""
    rounds = [
        [float(child(folder, "-m", "tests.benchmarks.jobs", job, str(path))) for job, path in jobs]
        for _ in range(repeats)
    ]
    return [statistics.median(each) for each in zip(*rounds)]


def report(job, figure, target, holds, detail):
    verdict = {True: "yes", False: "NO", None: ""}[holds]
    print(f"| {job} | {figure} | {target} | {verdict} | {detail} |", flush=True)


def ratio(job, ours, theirs, most=None):
    target, holds = (f"at most {most}", ours / theirs <= most) if most else ("none", None)
    report(job, f"{ours / theirs:.2f} times", target, holds, f"{ours:.3f} s and {theirs:.3f} s")


def gain(job, ours, theirs, least=None):
    target, holds = (f"at least {least}", theirs / ours >= least) if least else ("none", None)
    figure, detail = f"{theirs / ours:.3g} times faster", f"{ours:.3f} s and {theirs:.3f} s"
    report(job, figure, target, holds, detail)


def child(folder, *arguments):
    settings = os.environ | {"SUPERVAL_SETTINGS": tempfile.mkdtemp(dir=folder)}
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        settings["QT_QPA_PLATFORM"] = "offscreen"
    return subprocess.run(
        [sys.executable, *arguments],
        env=settings,
        check=True,
        stdout=subprocess.PIPE,
        timeout=300,
        text=True,
    ).stdout


def peak_memory(folder, job, path, work="value"):
    if sys.platform == "linux":
        program = (
            "import sys, pathlib; from tests.benchmarks.jobs import JOBS; "
            f"JOBS['{work}'](pathlib.Path(sys.argv[1]))(); print(open('/proc/self/status').read())"
        )
        peak = int(child(folder, "-c", program, str(path)).split("VmHWM:")[1].split()[0]) / 2**20
        report(job, f"{peak:.2f} GB", "under 2", peak < 2, "a process of its own")


def against_heavylight(folder):
    path = write_pensions_only(folder / "pensions", 100_000)
    theirs = value_with_heavylight(read_with_pandas(path)["pensioners"])
    np.testing.assert_allclose(value(load_scheme(path)).members["past_service"], theirs, rtol=1e-10)
    jobs = ((job, path) for job in ("value", "heavylight", "frames"))
    ours, theirs, framed = medians(folder, *jobs, repeats=21)
    gain("`pensions-only`, 100,000 members, beside heavylight", ours, theirs, 15)
    gain("The same with our results made into pandas frames", framed, theirs)


def example(folder):
    jobs = ((job, EXAMPLE_SCHEME) for job in ("value", "load", "sensitivities"))
    valuing, loading, shifting = medians(folder, *jobs)
    ratio("The example, beside loading it", valuing, loading)
    ratio("The example's sensitivities, beside one valuation", shifting, valuing)


def daily(folder):
    """The workbooks are read within the time."""
    plain = write_tracked_example(folder / "daily", linked=False)
    linked = write_tracked_example(folder / "daily-linked")
    times = medians(
        folder, *((job, path) for path in (plain, linked) for job in ("daily", "value"))
    )
    ratio("250 daily points for the example, beside one valuation", *times[:2], 25)
    ratio("The same with an inflation workbook too, and every rate linked", *times[2:])


def hundred_thousand(folder):
    plain = write_typical(folder / "plain", 100_000)
    rated = write_typical(folder / "rated", 100_000, rated=True)
    jobs = ("value", plain), ("pandas", plain), ("value", rated), ("load", plain)
    valuing, reading, rating, loading = medians(folder, *jobs, repeats=15)
    ratio("`typical`, 100,000 members, beside pandas reading them", valuing, reading, 0.4)
    ratio("The same with a rating for every member, beside the plain run", rating, valuing, 10)
    ratio("`load_scheme()`, beside pandas", loading, reading, 3)
    return plain


def equalised(folder, plain):
    path = write_equalised(folder / "equalised", 100_000)
    times = medians(folder, ("value", path), ("value", plain))
    ratio(
        "`typical`, 100,000 members, with GMP equalisation by C2, beside the plain run", *times, 4
    )
    peak_memory(folder, "Peak memory to load and equalise them", path)


def projected(folder, plain):
    times = medians(folder, ("project", plain), ("value", plain))
    ratio("`typical`, 100,000 members, projected to the last payment, beside valuing", *times, 3)


def explained(folder, plain):
    path = write_next(folder / "next", plain)
    times = medians(folder, ("surplus", path), ("value", plain))
    ratio("The analysis of surplus of two such schemes, beside one valuation", *times, 25)
    peak_memory(folder, "Peak memory to load and analyse them", path, "surplus")


def repeated_members(folder):
    """pandas parses each distinct date once, so a few members repeated is its best case."""
    path = write_repeated(folder / "repeated", 100_000)
    times = medians(folder, ("value", path), ("pandas", path))
    ratio("The case's own few members repeated to 100,000, beside pandas", *times)


def million(folder, plain):
    path = write_typical(folder / "million", 1_000_000)
    jobs = ("two-threads", path), ("one-thread", path), ("value", plain)
    two, one, tenth = medians(folder, *jobs)
    gain("`typical`, 1,000,000 members, on two cores beside one", two, one, 1.4)
    ratio("The same on two cores, beside 100,000", two, tenth, 12)
    peak_memory(folder, "Peak memory to load and value them", path)
    for what, stall in json.loads(
        child(folder, "-m", "tests.benchmarks.stalls", str(path))
    ).items():
        report(
            f"Longest stall of the window: {what} 1,000,000",
            f"{stall:.0f} ms",
            "under 100",
            stall < 100,
            "one pass",
        )


def start_up(folder):
    def until_printed(*arguments):
        """The child's clock is the same one, and its exit is not part of starting."""
        started = time.time()
        return float(child(folder, *arguments).split()[-1]) - started

    bare = "import PySide6.QtWidgets, pandas, pyqtgraph, time; print(time.time())"
    pairs = [
        (until_printed("-m", "tests.benchmarks.start_up"), until_printed("-c", bare))
        for _ in range(15)
    ]
    ratio(
        "Start to a valued example on screen, beside the bare imports",
        *map(statistics.median, zip(*pairs)),
        2,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the million members")
    options = parser.parse_args()
    print(
        f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}, "
        f"numpy {np.__version__}, pandas {pd.__version__}\n"
    )
    print("| Job | Measured | Target | Holds | Medians |\n|---|---|---|---|---|")
    # An installed program has its bytecode, as the libraries that it is compared with do.
    compileall.compile_dir(Path(superval_gui.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        against_heavylight(folder)
        example(folder)
        daily(folder)
        plain = hundred_thousand(folder)
        equalised(folder, plain)
        projected(folder, plain)
        explained(folder, plain)
        repeated_members(folder)
        if not options.quick:
            million(folder, plain)
        start_up(folder)


main()
