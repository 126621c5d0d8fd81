"""The command that makes the funding plan."""

import argparse

from superval_gui.analysis.funding import FundingPlan
from superval_gui.analysis.measures import measure
from superval_gui.commands import common
from superval_gui.problems import Problem, raise_errors
from superval_gui.reports import funding


def funding_command(options: argparse.Namespace) -> None:
    own = common.load_own(options)
    scheme = common.chosen_in(options, own)
    plan = FundingPlan(measure(own, scheme, common.progress()), scheme.settings.funding)
    raise_errors(plan.problems)
    common.report(plan.problems)
    common.export(options, scheme, funding=plan)
    grids = [*funding.summary_grids(plan), funding.projection_grid(plan)]
    common.show(options, lambda: funding.funding_data(plan), grids)
    if not options.json:
        common.report(Problem(each, is_error=False) for each in funding.left_out_notes(plan))
