"""The warnings that set each basis beside its own members."""

from collections.abc import Iterator, Mapping

from superval_gui.basis.settings import Settings
from superval_gui.members.members import Members
from superval_gui.members.sheet import MemberSheet
from superval_gui.problems import Problem
from superval_gui.scheme.doubtful_leavers import check_leavers
from superval_gui.scheme.doubtful_members import check_no_benefit
from superval_gui.scheme.doubtful_service import check_service
from superval_gui.scheme.doubtful_tranches import check_tranches
from superval_gui.scheme.equalisation_checks import check_equalisation
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.sets import Sets
from superval_gui.scheme.unset_rates import check_rates
from superval_gui.scheme.valued import valued_bases


def check_each_basis(
    settings: Settings,
    sets: Sets,
    sheets: Mapping[str, MemberSheet],
    members: Mapping[str, Members],
) -> Iterator[Problem]:
    labels = labels_of(settings)
    for valued in valued_bases(settings, members):
        yield from check_no_benefit(valued, sheets[valued.module])
        yield from check_leavers(valued, sheets[valued.module], sets.history)
        rule, sheet = settings.gmp_equalisation, sheets[valued.module]
        yield from check_equalisation(valued, rule, sheet, sets.history)
        yield from check_service(valued)
        yield from check_tranches(valued, sets, labels)
        yield from check_rates(valued)
