"""The command that estimates the position at a later date."""

import argparse
from datetime import date

from superval_gui.analysis.estimate import estimate
from superval_gui.basis.kinds import Date
from superval_gui.commands import common
from superval_gui.problems import Problem
from superval_gui.reports import roll_forward as reports


def parse_date(text: str) -> date:
    """In any form that the window takes."""
    found = Date().from_text(text)
    if not isinstance(found, date):
        raise argparse.ArgumentTypeError(f"'{text}' is not a date. Write one as 2029-03-31")
    try:
        Date().parse(found)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return found


def roll_forward_command(options: argparse.Namespace) -> None:
    scheme = common.load(options)
    found = estimate(scheme, options.date, common.progress())
    common.report(Problem(each, is_error=False) for each in reports.notes(found))
    common.export(options, scheme, roll_forward=found)
    common.show(options, lambda: reports.roll_forward_data(found), reports.summary_grids(found))
