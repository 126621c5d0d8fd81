"""The commands that set a valuation against the one before."""

import argparse
from dataclasses import replace

from superval_gui import Scheme, load_scheme
from superval_gui.analysis.accounting import accounting
from superval_gui.analysis.experience import period
from superval_gui.analysis.movements import movements
from superval_gui.analysis.surplus import analyse_surplus
from superval_gui.basis.settings import Settings
from superval_gui.commands import common
from superval_gui.problems import InputError
from superval_gui.reports import accounting as accounting_reports
from superval_gui.reports import movements as movements_reports
from superval_gui.reports import surplus as surplus_reports


def _load(options: argparse.Namespace) -> tuple[Scheme, Scheme]:
    own = common.load_own(options)
    path = period.previous_path(own) if options.old is None else common.scheme_path(options.old)
    new = common.chosen_in(options, own)
    try:
        protected = common.files_of(path, Settings, "previous valuation")
        old = period.under_scenario_of(new, load_scheme(path, progress=common.progress()))
    except InputError as error:
        faults = (period.in_previous(each) for each in error.problems if each.is_error)
        raise InputError(replace(each, key=()) for each in faults) from None
    common.check_outputs(options, protected)
    return old, new


def movements_command(options: argparse.Namespace) -> None:
    old, new = _load(options)
    found = movements(old, new, common.progress())
    common.report(found.problems)
    common.export(options, new, movements=found)
    grids = [movements_reports.queries_grid(found)] if len(found.queries) else []
    grids += movements_reports.summary_grids(found)
    common.show(options, lambda: movements_reports.movements_data(found), grids)


def surplus_command(options: argparse.Namespace) -> None:
    old, new = _load(options)
    found = analyse_surplus(old, new, common.progress())
    common.report(found.problems)
    common.export(options, new, surplus=found)
    grids = surplus_reports.summary_grids(found)
    common.show(options, lambda: surplus_reports.surplus_data(found), grids)


def accounts_command(options: argparse.Namespace) -> None:
    old, new = _load(options)
    found = accounting(old, new, common.progress())
    common.report(found.problems)
    common.export(options, new, accounting=found)
    first, *others = accounting_reports.summary_grids(found)
    grids = [replace(first, note=accounting_reports.basis_text(found)), *others]
    common.show(options, lambda: accounting_reports.accounting_data(found), grids)
