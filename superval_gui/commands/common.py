"""Loading, reporting and writing, as every command does them."""

import argparse
import json
import os
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from superval_gui import Result, Scheme, load_scheme, value
from superval_gui.analysis.chosen_scenario import assumptions_text, scenario_named, scheme_for
from superval_gui.basis.options import MODULES, Section
from superval_gui.basis.references import named_files
from superval_gui.basis.settings import Settings
from superval_gui.basis.storage import read_document
from superval_gui.files.guard import check_output
from superval_gui.problems import Problem
from superval_gui.progress import Progress
from superval_gui.reports.grids import Grid, as_text
from superval_gui.shipped import EXAMPLE_SCHEME


def report(problems: Iterable[Problem]) -> None:
    for problem in sorted(problems, key=lambda each: each.is_error):
        kind = "error" if problem.is_error else "accepted" if problem.accepted else "warning"
        print(f"{kind}: {problem}", file=sys.stderr)


def progress() -> Progress:
    def show(fraction: float, doing: str) -> None:
        print(
            f"{doing} {fraction:.0%}".ljust(60) if fraction < 1 else " " * 60,
            end="\r",
            file=sys.stderr,
        )

    return Progress(show if sys.stderr.isatty() else None)


def scheme_path(scheme: str) -> Path:
    # Unlike `Path.is_file`, this does not raise in a folder that the user may not read.
    is_example = scheme == "example" and not os.path.isfile(scheme)  # noqa: PTH113
    return EXAMPLE_SCHEME if is_example else Path(scheme)


def load(options: argparse.Namespace) -> Scheme:
    return chosen_in(options, load_own(options))


def load_own(options: argparse.Namespace) -> Scheme:
    # An empty name, as from an unset shell variable, must not fall back to the scheme's own file.
    data = {module: file for module in MODULES if (file := getattr(options, module)) is not None}
    scheme = load_scheme(scheme_path(options.scheme), data, progress())
    report(scheme.problems)
    protected = files_of(scheme_path(options.scheme), Settings, "scheme")
    protected |= {Path(file): "the run reads this file" for file in data.values()}
    if baseline := getattr(options, "baseline", None):
        protected = files_of(scheme_path(baseline), Settings, "baseline") | protected
    check_outputs(options, protected)
    return scheme


def chosen_in(options: argparse.Namespace, scheme: Scheme) -> Scheme:
    """The scheme under any --scenario."""
    if (name := getattr(options, "scenario", None)) is None:
        return scheme
    chosen = scheme_for(scheme, scenario_named(scheme, name))
    # A revised scheme's problems do not name its file.
    told = {replace(each, file="") for each in scheme.problems}
    report(each for each in chosen.problems if replace(each, file="") not in told)
    print(assumptions_text(chosen), file=sys.stderr)
    return chosen


def files_of(path: Path, model: type[Section], what: str) -> dict[Path, str]:
    named = named_files(read_document(path)[0], model, path.parent)
    return dict.fromkeys(named, f"the {what} names this file") | {path: f"this is the {what}"}


def check_outputs(options: argparse.Namespace, protected: dict[Path, str]) -> None:
    """A slip in a file's name must not cost the user their data."""
    reports = getattr(options, "output", ())
    for output in filter(None, (options.excel, getattr(options, "csv", None), *reports)):
        check_output(output, protected)
        protected = protected | {output: "two options both name this file"}


def show(options: argparse.Namespace, data: Any, grids: list[Grid]) -> None:
    print(json.dumps(data(), allow_nan=False) if options.json else "\n\n".join(map(as_text, grids)))


def export(
    options: argparse.Namespace, scheme: Scheme, result: Result | None = None, **extras: Any
) -> None:
    if options.excel:
        from superval_gui.reports.workbook import Extras, write_results

        write_results(
            result or value(scheme, progress()), options.excel, Extras(**extras), progress()
        )
        print(f"Wrote {options.excel}", file=sys.stderr)
