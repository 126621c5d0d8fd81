"""The command that writes the valuation report."""

import argparse
import sys

from superval_gui import value
from superval_gui.commands import common
from superval_gui.reports.extras import extras_for_report
from superval_gui.reports.report import check_kind, write_report_of


def report_command(options: argparse.Namespace) -> None:
    for path in options.output:
        check_kind(path)
    own = common.load_own(options)
    scheme = common.chosen_in(options, own)
    result = value(scheme, common.progress())
    extras, problems = extras_for_report(own, scheme, common.progress())
    common.report(problems)
    for path in options.output:
        write_report_of(result, extras, path, common.progress())
        print(f"Wrote {path}", file=sys.stderr)
    common.export(options, scheme, result, **vars(extras))
