"""The `superval` command. Results go to standard output, and all else to standard error."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from superval_gui import console
from superval_gui.basis.options import MODULES
from superval_gui.commands import (
    common,
    equalising,
    explaining,
    funding,
    hedging,
    reporting,
    rolling,
    valuing,
)
from superval_gui.problems import InputError, Problem
from superval_gui.version import __version__

_OF_TWO = ("movements", "surplus", "accounts")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="superval", description="Value UK defined-benefit pension schemes."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, help: str, as_json: bool = True) -> argparse.ArgumentParser:
        each = commands.add_parser(name, help=help, description=help)
        each.set_defaults(run=run)
        if name in _OF_TWO:
            before = "the previous valuation; by default, the one that NEW links to"
            each.add_argument("old", metavar="OLD", nargs="?", help=before)
        if name != "calculate":
            each.add_argument(
                "scheme",
                metavar="NEW" if name in _OF_TWO else "SCHEME",
                help="a scheme file, or the word 'example'",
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

    whole = command("value", valuing.value_command, "Value a scheme.")
    whole.add_argument(
        "--csv", metavar="FILE", type=Path, help="write each member's results as CSV"
    )
    whole.add_argument("--sensitivities", action="store_true", help="also run the sensitivities")
    # A short form that scripts may use, and that --scenario would make ambiguous.
    whole.add_argument("--s", dest="sensitivities", action="store_true", help=argparse.SUPPRESS)
    whole.add_argument(
        "--baseline", metavar="SCHEME", help="also explain the change from this scheme"
    )
    tracing = command(
        "trace", valuing.trace_command, "Show how one member's figures are reached.", as_json=False
    )
    tracing.add_argument("name", metavar="NAME")
    tracing.add_argument("--module", choices=MODULES, help="for a name that is in two files")
    tracing.add_argument("--row", type=int, help="for a name that is in a file twice")
    tracing.add_argument("--ppf", action="store_true", help="trace the section 179 run")
    batch = command(
        "scenarios", valuing.scenarios_command, "Run a scheme's scenarios side by side."
    )
    batch.add_argument(
        "--only",
        "--scenario",
        metavar="NAME",
        action="append",
        default=[],
        help="run just this scenario; may be repeated",
    )
    batch.add_argument("--cluster", metavar="ADDRESS", help="a Dask scheduler to run them on")
    command(
        "reconcile", valuing.reconcile_command, "Reconcile the member files with what is valued."
    )
    command("ppf", valuing.ppf_command, "Make a PPF section 179 run.")
    command("equalise", equalising.equalise_command, "Equalise GMP by methods B, C1, C2 and D2.")
    command("funding", funding.funding_command, "Work out maturity and the recovery plan.")
    command(
        "hedging", hedging.hedging_command, "Give fixed and linked cash flows, PV01 and IE01."
    ).add_argument("--csv", metavar="FILE", type=Path, help="write the figures by year as CSV")
    forward = command(
        "roll-forward", rolling.roll_forward_command, "Estimate the position at a later date."
    )
    forward.add_argument(
        "date",
        metavar="DATE",
        nargs="?",
        type=rolling.parse_date,
        help="such as 2029-03-31; by default, the one saved in the scheme",
    )
    command("movements", explaining.movements_command, "Match two sets of members, with queries.")
    command("surplus", explaining.surplus_command, "Explain the change in surplus.")
    command("accounts", explaining.accounts_command, "Give the IAS 19 or FRS 102 figures.")
    command(
        "report", reporting.report_command, "Write the valuation report.", as_json=False
    ).add_argument(
        "--output",
        metavar="FILE",
        type=Path,
        action="append",
        required=True,
        help="a .docx or .pdf file; may be repeated",
    )
    command("calculate", valuing.calculate_command, "Run a calculator's case file.").add_argument(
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
        common.report(error.problems)
        return 1
    except MemoryError:
        common.report([Problem("there is not enough memory for this scheme")])
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
