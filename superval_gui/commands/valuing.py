"""The commands that value a scheme, a member or a calculator's case."""

import argparse
import sys
from contextlib import nullcontext
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from superval_gui import find_member, load_scheme, trace_member, value
from superval_gui.analysis.cluster import Cluster, cluster
from superval_gui.analysis.comparison import compare
from superval_gui.analysis.ppf import trace_ppf, value_ppf
from superval_gui.analysis.scenarios import run_scenarios
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.calculators import calculate, load_case
from superval_gui.commands import common
from superval_gui.problems import Problem
from superval_gui.reports import summaries, traces, what_if
from superval_gui.reports.as_json import result_data
from superval_gui.reports.grids import write_csv
from superval_gui.reports.reconciliation import reconciliation_grids
from superval_gui.scheme.reconciliation import reconcile


def value_command(options: argparse.Namespace) -> None:
    scheme = common.load(options)
    result, extras = value(scheme, common.progress()), dict[str, Any]()
    if result.left_out:
        common.report([Problem(summaries.left_out_text(result), is_error=False)])
    grids = [summaries.balance_sheet(result), summaries.funding_grid(result)]
    if options.sensitivities:
        extras["sensitivities"] = sensitivities(scheme, common.progress())
        grids.append(what_if.sensitivities_grid(extras["sensitivities"]))
    if options.baseline:
        baseline = load_scheme(common.scheme_path(options.baseline))
        common.report(
            replace(each, message=f"in the baseline: {each.message}")
            for each in baseline.problems
            if each not in scheme.problems
        )
        extras["comparison"] = compare(baseline, scheme, common.progress())
        grids.append(what_if.comparison_grid(extras["comparison"]))
    common.export(options, scheme, result, **extras)
    if options.csv:
        write_csv(summaries.members_grid(result), options.csv, common.progress())
    common.show(
        options,
        lambda: result_data(result) | {name: asdict(each) for name, each in extras.items()},
        grids,
    )


def trace_command(options: argparse.Namespace) -> None:
    scheme = common.load(options)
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


def scenarios_command(options: argparse.Namespace) -> None:
    scheme = common.load(options)
    with cluster(options.cluster) if options.cluster else nullcontext() as executor:
        if isinstance(executor, Cluster):
            common.report(executor.problems)
        outcomes = run_scenarios(scheme, options.only, executor, common.progress())
    common.export(options, scheme, scenarios=outcomes)
    common.show(
        options, lambda: [asdict(each) for each in outcomes], [what_if.scenarios_grid(outcomes)]
    )


def reconcile_command(options: argparse.Namespace) -> None:
    scheme = common.load(options)
    common.export(options, scheme)
    common.show(
        options,
        lambda: [asdict(each) for each in reconcile(scheme.settings, scheme.member_files)],
        [] if options.json else reconciliation_grids(scheme),
    )


def ppf_command(options: argparse.Namespace) -> None:
    scheme = common.load(options)
    found = value_ppf(scheme, common.progress())
    common.export(options, scheme, ppf=found)
    totals = {"liability": found.liability, "expenses": found.expenses, "total": found.total}
    grids = [what_if.ppf_grid(found), what_if.ppf_totals_grid(found)]
    common.show(options, lambda: totals | {"members": found.members.to_dict("records")}, grids)


def calculate_command(options: argparse.Namespace) -> None:
    loaded = load_case(options.case)
    common.report(loaded.problems)
    common.check_outputs(options, common.files_of(Path(options.case), type(loaded.case), "case"))
    working = calculate(loaded)
    if options.excel:
        from superval_gui.reports.workbook import write_working

        write_working(loaded, working, options.excel)
    grids = [traces.working_grid(working)]
    if working.factors:
        grids.append(traces.factors_grid(working))
    common.show(
        options,
        lambda: working.results | ({"factors": working.factors} if working.factors else {}),
        grids,
    )
