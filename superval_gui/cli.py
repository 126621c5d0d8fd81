"""The `superval` command. Results go to standard output, and all else to standard error."""

import argparse
import json
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from superval_gui import Result, Scheme, console, find_member, load_scheme, trace_member, value
from superval_gui.analysis.chosen_scenario import assumptions_text, scenario_named, scheme_for
from superval_gui.analysis.cluster import Cluster, cluster
from superval_gui.analysis.comparison import compare
from superval_gui.analysis.ppf import trace_ppf, value_ppf
from superval_gui.analysis.scenarios import run_scenarios
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.basis.options import MODULES, Section
from superval_gui.basis.references import named_files
from superval_gui.basis.settings import Settings
from superval_gui.basis.storage import read_document
from superval_gui.calculators import calculate, load_case
from superval_gui.files.guard import check_output
from superval_gui.problems import InputError, Problem
from superval_gui.progress import Progress
from superval_gui.reports import summaries, traces, what_if
from superval_gui.reports.as_json import result_data
from superval_gui.reports.grids import Grid, as_text, write_csv
from superval_gui.reports.reconciliation import reconciliation_grids
from superval_gui.scheme.reconciliation import reconcile
from superval_gui.shipped import EXAMPLE_SCHEME
from superval_gui.version import __version__


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="superval", description="Value UK defined-benefit pension schemes."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, help: str, as_json: bool = True) -> argparse.ArgumentParser:
        each = commands.add_parser(name, help=help, description=help)
        each.set_defaults(run=run)
        if name != "calculate":
            each.add_argument(
                "scheme", metavar="SCHEME", help="a scheme file, or the word 'example'"
            )
            for module in MODULES:
                each.add_argument(
                    f"--{module}", metavar="FILE", help=f"use this file of {module} instead"
                )
        if name not in ("calculate", "scenarios"):
            each.add_argument("--scenario", metavar="NAME", help="use this scenario's assumptions")
        if as_json:
            each.add_argument("--json", action="store_true", help="print the results as JSON")
        each.add_argument("--excel", metavar="FILE", type=Path, help="write a workbook")
        return each

    valuing = command("value", _value, "Value a scheme.")
    valuing.add_argument(
        "--csv", metavar="FILE", type=Path, help="write each member's results as CSV"
    )
    valuing.add_argument("--sensitivities", action="store_true", help="also run the sensitivities")
    # A short form that scripts may use, and that --scenario would make ambiguous.
    valuing.add_argument("--s", dest="sensitivities", action="store_true", help=argparse.SUPPRESS)
    valuing.add_argument(
        "--baseline", metavar="SCHEME", help="also explain the change from this scheme"
    )
    tracing = command("trace", _trace, "Show how one member's figures are reached.", as_json=False)
    tracing.add_argument("name", metavar="NAME")
    tracing.add_argument("--module", choices=MODULES, help="for a name that is in two files")
    tracing.add_argument("--row", type=int, help="for a name that is in a file twice")
    tracing.add_argument("--ppf", action="store_true", help="trace the section 179 run")
    batch = command("scenarios", _scenarios, "Run a scheme's scenarios side by side.")
    batch.add_argument(
        "--only",
        "--scenario",
        metavar="NAME",
        action="append",
        default=[],
        help="run just this scenario; may be repeated",
    )
    batch.add_argument("--cluster", metavar="ADDRESS", help="a Dask scheduler to run them on")
    command("reconcile", _reconcile, "Reconcile the member files with what is valued.")
    command("ppf", _ppf, "Make a PPF section 179 run.")
    command("calculate", _calculate, "Run a calculator's case file.").add_argument(
        "case", metavar="CASE"
    )
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    return console.run(lambda: _run(arguments))


def _run(arguments: Sequence[str] | None) -> int:
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except InputError as error:
        _report(error.problems)
        return 1
    except MemoryError:
        _report([Problem("there is not enough memory for this scheme")])
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _report(problems: Iterable[Problem]) -> None:
    for problem in sorted(problems, key=lambda each: each.is_error):
        kind = "error" if problem.is_error else "accepted" if problem.accepted else "warning"
        print(f"{kind}: {problem}", file=sys.stderr)


def _progress() -> Progress:
    def show(fraction: float, doing: str) -> None:
        print(
            f"{doing} {fraction:.0%}".ljust(60) if fraction < 1 else " " * 60,
            end="\r",
            file=sys.stderr,
        )

    return Progress(show if sys.stderr.isatty() else None)


def _path(scheme: str) -> Path:
    # Unlike `Path.is_file`, this does not raise in a folder that the user may not read.
    is_example = scheme == "example" and not os.path.isfile(scheme)  # noqa: PTH113
    return EXAMPLE_SCHEME if is_example else Path(scheme)


def _load(options: argparse.Namespace) -> Scheme:
    # An empty name, as from an unset shell variable, must not fall back to the scheme's own file.
    data = {module: file for module in MODULES if (file := getattr(options, module)) is not None}
    scheme = load_scheme(_path(options.scheme), data, _progress())
    _report(scheme.problems)
    protected = _files_of(_path(options.scheme), Settings, "scheme")
    protected |= {Path(file): "the run reads this file" for file in data.values()}
    if baseline := getattr(options, "baseline", None):
        protected = _files_of(_path(baseline), Settings, "baseline") | protected
    _check_outputs(options, protected)
    if (name := getattr(options, "scenario", None)) is None:
        return scheme
    chosen = scheme_for(scheme, scenario_named(scheme, name))
    # A revised scheme's problems do not name its file.
    told = {replace(each, file="") for each in scheme.problems}
    _report(each for each in chosen.problems if replace(each, file="") not in told)
    print(assumptions_text(chosen), file=sys.stderr)
    return chosen


def _files_of(path: Path, model: type[Section], what: str) -> dict[Path, str]:
    named = named_files(read_document(path)[0], model, path.parent)
    return dict.fromkeys(named, f"the {what} names this file") | {path: f"this is the {what}"}


def _check_outputs(options: argparse.Namespace, protected: dict[Path, str]) -> None:
    """A slip in a file's name must not cost the user their data."""
    for output in filter(None, (options.excel, getattr(options, "csv", None))):
        check_output(output, protected)
        protected = protected | {output: "--excel and --csv both name this file"}


def _print(options: argparse.Namespace, data: Any, grids: list[Grid]) -> None:
    print(json.dumps(data(), allow_nan=False) if options.json else "\n\n".join(map(as_text, grids)))


def _export(
    options: argparse.Namespace, scheme: Scheme, result: Result | None = None, **extras: Any
) -> None:
    if options.excel:
        from superval_gui.reports.workbook import Extras, write_results

        write_results(
            result or value(scheme, _progress()), options.excel, Extras(**extras), _progress()
        )
        print(f"Wrote {options.excel}", file=sys.stderr)


def _value(options: argparse.Namespace) -> None:
    scheme = _load(options)
    result, extras = value(scheme, _progress()), dict[str, Any]()
    if result.left_out:
        _report([Problem(summaries.left_out_text(result), is_error=False)])
    grids = [summaries.balance_sheet(result), summaries.funding_grid(result)]
    if options.sensitivities:
        extras["sensitivities"] = sensitivities(scheme, _progress())
        grids.append(what_if.sensitivities_grid(extras["sensitivities"]))
    if options.baseline:
        baseline = load_scheme(_path(options.baseline))
        _report(
            replace(each, message=f"in the baseline: {each.message}")
            for each in baseline.problems
            if each not in scheme.problems
        )
        extras["comparison"] = compare(baseline, scheme, _progress())
        grids.append(what_if.comparison_grid(extras["comparison"]))
    _export(options, scheme, result, **extras)
    if options.csv:
        write_csv(summaries.members_grid(result), options.csv, _progress())
    _print(
        options,
        lambda: result_data(result) | {name: asdict(each) for name, each in extras.items()},
        grids,
    )


def _trace(options: argparse.Namespace) -> None:
    scheme = _load(options)
    member = find_member(scheme, options.name, options.module, options.row)
    trace = (
        trace_ppf(scheme, *member)
        if options.ppf
        else trace_member(scheme, *member, formulas=bool(options.excel))
    )
    if options.excel:
        from superval_gui.reports.audit import write_audit

        write_audit(trace, options.excel)
        print(f"Wrote {options.excel}", file=sys.stderr)
    print("\n\n\n".join(traces.trace_text(trace, report) for report in trace.reports))


def _scenarios(options: argparse.Namespace) -> None:
    scheme = _load(options)
    with cluster(options.cluster) if options.cluster else nullcontext() as executor:
        if isinstance(executor, Cluster):
            _report(executor.problems)
        outcomes = run_scenarios(scheme, options.only, executor, _progress())
    _export(options, scheme, scenarios=outcomes)
    _print(options, lambda: [asdict(each) for each in outcomes], [what_if.scenarios_grid(outcomes)])


def _reconcile(options: argparse.Namespace) -> None:
    scheme = _load(options)
    _export(options, scheme)
    _print(
        options,
        lambda: [asdict(each) for each in reconcile(scheme.settings, scheme.member_files)],
        [] if options.json else reconciliation_grids(scheme),
    )


def _ppf(options: argparse.Namespace) -> None:
    scheme = _load(options)
    found = value_ppf(scheme, _progress())
    _export(options, scheme, ppf=found)
    totals = {"liability": found.liability, "expenses": found.expenses, "total": found.total}
    grids = [what_if.ppf_grid(found), what_if.ppf_totals_grid(found)]
    _print(options, lambda: totals | {"members": found.members.to_dict("records")}, grids)


def _calculate(options: argparse.Namespace) -> None:
    loaded = load_case(options.case)
    _report(loaded.problems)
    _check_outputs(options, _files_of(Path(options.case), type(loaded.case), "case"))
    working = calculate(loaded)
    if options.excel:
        from superval_gui.reports.workbook import write_working

        write_working(loaded, working, options.excel)
    grids = [traces.working_grid(working)]
    if working.factors:
        grids.append(traces.factors_grid(working))
    _print(
        options,
        lambda: working.results | ({"factors": working.factors} if working.factors else {}),
        grids,
    )


if __name__ == "__main__":
    sys.exit(main())
