"""The command that equalises GMP by each method."""

import argparse

from superval_gui.analysis.equalisation import equalise
from superval_gui.commands import common
from superval_gui.reports import equalisation


def equalise_command(options: argparse.Namespace) -> None:
    scheme = common.load(options)
    found = equalise(scheme, common.progress())
    common.report(found.warnings)
    common.export(options, scheme, gmp_equalisation=found)
    grids = [
        equalisation.methods_grid(found),
        equalisation.sources_grid(found),
        equalisation.spread_grid(found),
    ]
    common.show(options, lambda: equalisation.equalisation_data(found), grids)
