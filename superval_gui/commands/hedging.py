"""The command that gives cash flows for hedging."""

import argparse
import sys

from superval_gui.analysis.hedging import cash_flows_for_hedging
from superval_gui.commands import common
from superval_gui.problems import Problem
from superval_gui.reports import hedging
from superval_gui.reports.grids import write_csv


def hedging_command(options: argparse.Namespace) -> None:
    found = cash_flows_for_hedging(common.load(options), common.progress())
    common.report(Problem(each, is_error=False) for each in hedging.warnings_of(found))
    if options.excel:
        from superval_gui.reports.hedging_sheets import write_hedging

        write_hedging(found, options.excel)
        print(f"Wrote {options.excel}", file=sys.stderr)
    if options.csv:
        write_csv(hedging.flat_grid(found), options.csv)
        print(f"Wrote {options.csv}", file=sys.stderr)
    grids = [hedging.modules_grid(found), hedging.buckets_grid(found)]
    common.show(options, lambda: hedging.hedging_data(found), grids)
