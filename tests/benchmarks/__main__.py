"""The speed targets, each as a ratio of medians measured in this one run.

    python packaging/run.py benchmark [--quick]

Each valuation starts from nothing: no result or factor is kept between repeats.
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
from tests.benchmarks.heavylight_model import value_with_heavylight
from tests.benchmarks.population import SHARES, write_pensions_only, write_repeated, write_typical


def medians(*jobs, repeats=7):
    """Jobs take turns, so that a slow spell on the machine falls on all of them."""
    times = [[] for _ in jobs]
    for _ in range(repeats):
        for job, taken in zip(jobs, times):
            started = time.perf_counter()
            job()
            taken.append(time.perf_counter() - started)
    return [statistics.median(each) for each in times]


def report(job, figure, target, holds, detail):
    verdict = {True: "yes", False: "NO", None: ""}[holds]
    print(f"| {job} | {figure} | {target} | {verdict} | {detail} |", flush=True)


def ratio(job, ours, theirs, limit):
    report(
        job,
        f"{ours / theirs:.2f} times",
        f"at most {limit}",
        ours / theirs <= limit,
        f"{ours:.3f} s and {theirs:.3f} s",
    )


def read_with_pandas(folder):
    for module in SHARES:
        data = pd.read_csv(folder / f"{module}.csv")
        for name in {"DOB", "DJF", "LD", "DPC", "SDOB"} & set(data):
            data[name] = pd.to_datetime(data[name], format="%d/%m/%Y")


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


def against_heavylight(folder):
    scheme = load_scheme(write_pensions_only(folder, 100_000))
    result, members = value(scheme), scheme.members["pensioners"]
    inputs = result.members["age"].to_numpy(), members.is_male, members.numbers["POST97"]
    liabilities, flows = value_with_heavylight(*inputs)
    np.testing.assert_allclose(result.members["past_service"], liabilities, rtol=1e-10)
    np.testing.assert_allclose(
        result.cashflows, flows[: len(result.cashflows)], rtol=1e-9, atol=1e-6
    )
    ours, theirs = medians(lambda: value(scheme), lambda: value_with_heavylight(*inputs))
    job = "`pensions-only`, 100,000 members, beside heavylight"
    report(
        job,
        f"{theirs / ours:.0f} times faster",
        "at least 10",
        theirs / ours >= 10,
        f"{ours:.3f} s and {theirs:.3f} s",
    )


def hundred_thousand(folder):
    path = write_typical(folder / "plain", 100_000)
    plain, rated = (
        load_scheme(path),
        load_scheme(write_typical(folder / "rated", 100_000, rated=True)),
    )
    jobs = (
        lambda: value(plain),
        lambda: read_with_pandas(path.parent),
        lambda: value(rated),
        lambda: load_scheme(path),
        lambda: value(plain, threads=1),
    )
    valuing, reading, rating, loading, alone = medians(*jobs)
    ratio("`typical`, 100,000 members, beside pandas reading them", valuing, reading, 2)
    ratio("The same with a rating for every member, beside the plain run", rating, valuing, 10)
    ratio("`load_scheme()`, beside pandas", loading, reading, 3)
    report(
        "The plain run, beside one thread",
        f"{valuing / alone:.2f} times",
        "none",
        None,
        f"{valuing:.3f} s and {alone:.3f} s",
    )
    return plain


def repeated_members(folder):
    """pandas parses each distinct date once, so a few members repeated is its best case."""
    path = write_repeated(folder, 100_000)
    scheme = load_scheme(path)
    valuing, reading = medians(lambda: value(scheme), lambda: read_with_pandas(folder))
    job = "The case's own few members repeated to 100,000, beside pandas"
    report(
        job, f"{valuing / reading:.2f} times", "none", None, f"{valuing:.3f} s and {reading:.3f} s"
    )


def million(folder, plain):
    path = write_typical(folder / "million", 1_000_000)
    large = load_scheme(path)
    ratio(
        "`typical`, 1,000,000 members, beside 100,000",
        *medians(lambda: value(large), lambda: value(plain), repeats=3),
        12,
    )
    if sys.platform == "linux":
        program = (
            "import sys, superval_gui as s; s.value(s.load_scheme(sys.argv[1])); "
            "print(open('/proc/self/status').read())"
        )
        peak = int(child(folder, "-c", program, str(path)).split("VmHWM:")[1].split()[0]) / 2**20
        report(
            "Peak memory to load and value them",
            f"{peak:.2f} GB",
            "under 2",
            peak < 2,
            "a process of its own",
        )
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

    # An installed program has its bytecode, as the libraries that it is compared with do.
    compileall.compile_dir(Path(superval_gui.__file__).parent, quiet=1)
    bare = "import PySide6.QtWidgets, pandas, pyqtgraph, time; print(time.time())"
    pairs = [
        (until_printed("-m", "tests.benchmarks.start_up"), until_printed("-c", bare))
        for _ in range(7)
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
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        against_heavylight(folder / "pensions")
        plain = hundred_thousand(folder)
        repeated_members(folder / "repeated")
        if not options.quick:
            million(folder, plain)
        start_up(folder)


main()
