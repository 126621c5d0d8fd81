"""The liabilities on each set of assumptions that the funding plan names. This is its slow part."""

from collections.abc import Iterator
from dataclasses import dataclass

from superval_gui.analysis.chosen_scenario import scenario_named, scheme_for
from superval_gui.analysis.ppf import PpfResult, check_ppf, value_ppf
from superval_gui.basis.funding import FUNDING, Funding
from superval_gui.basis.settings import Settings
from superval_gui.engine.projection import Projection, project
from superval_gui.problems import InputError, Problem, raise_errors, suggestion
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

# Without these there is no plan. Any other that cannot run is left out.
_ESSENTIAL = ("low_dependency", "maturity")


def scenarios_named(settings: Funding) -> dict[str, str]:
    """Each setting in use that names a scenario, with that name."""
    keys = [*_ESSENTIAL, "solvency", *(["stressed"] if settings.fast_track_stress else [])]
    return {key: name for key in keys if (name := getattr(settings, key)) is not None}


def check_funding(settings: Settings) -> Iterator[Problem]:
    """What a funding plan needs that a valuation does not."""
    if settings.assets is None:
        message = (
            "a funding plan needs the value of the assets. Enter it on the scheme's own page, or "
            "as 'assets' at the top of the scheme file"
        )
        yield Problem(message, key=("assets",))
    known = [each.name for each in settings.scenarios]
    for key, name in scenarios_named(settings.funding).items():
        if name not in known:
            advice = suggestion(name, known) or " Choose another, or add it to the scenarios"
            yield Problem(f"there is no scenario called '{name}'.{advice}", key=(FUNDING, key))


@dataclass(frozen=True, eq=False)
class Measured:
    """`scheme` is on the assumptions of the technical provisions, whose projection is under None.
    Others are under their scenarios' names. In place of what cannot run is the reason."""

    scheme: Scheme
    accrual_years: int
    projections: dict[str | None, Projection | str]
    ppf: PpfResult | str

    def serves(self, settings: Funding) -> bool:
        """Whether a plan with these settings needs no more valuing."""
        return settings.accrual_years == self.accrual_years and all(
            isinstance(self.projections.get(name), Projection)
            if key in _ESSENTIAL
            else name in self.projections
            for key, name in scenarios_named(settings).items()
        )

    def projection(self, name: str | None) -> Projection:
        found = self.projections[name]
        assert isinstance(found, Projection)
        return found


def measure(
    own: Scheme, scheme: Scheme, progress: Progress | None = None, earlier: Measured | None = None
) -> Measured:
    """`scheme` is `own` or one of its scenarios. Every other scenario starts from `own`.

    `earlier` is from a scheme that differed only in its funding plan, and is not valued again.
    """
    raise_errors([*check_funding(scheme.settings)])
    progress, settings = progress or Progress(), scheme.settings.funding
    named, years = scenarios_named(settings), settings.accrual_years
    essential = {None, *(named.get(key) for key in _ESSENTIAL)}
    known = earlier.projections if earlier and earlier.accrual_years == years else {}
    found: dict[str | None, Projection | str] = {
        name: each for name, each in known.items() if isinstance(each, Projection)
    }
    waiting = [name for name in dict.fromkeys([None, *named.values()]) if name not in found]
    for at, name in enumerate(waiting):
        part = progress.part(at, len(waiting) + 1, name or "Technical provisions")
        try:
            under = scheme if name is None else _under(own, name, scheme)
            projection = project(under, part, years)
            found[name] = projection.including_accrual if years else projection
        except InputError as error:
            if name in essential:
                raise
            found[name] = next(each.message for each in error.problems if each.is_error)
    last = progress.part(len(waiting), len(waiting) + 1, "Section 179")
    ppf = earlier.ppf if earlier else _section_179(scheme, last)
    last.report(1)
    return Measured(scheme, years, found, ppf)


def _under(own: Scheme, name: str, beside: Scheme) -> Scheme:
    scenario = scenario_named(own, name)
    scheme = scheme_for(own, scenario)
    if scheme.settings.valuation_date != beside.settings.valuation_date:
        message = (
            f"scenario '{name}' has another valuation date, so it cannot be set beside the "
            "technical provisions. Give it the other date's rates, and keep the valuation date"
        )
        place = ("scenarios", own.settings.scenarios.index(scenario), "changes")
        raise InputError(Problem(message, key=place))
    return scheme


def _section_179(scheme: Scheme, progress: Progress) -> PpfResult | str:
    if not scheme.settings.ppf.model_fields_set:
        return "its assumptions have not been entered"
    if lacking := next(check_ppf(scheme), None):
        return lacking.message
    try:
        return value_ppf(scheme, progress)
    except InputError as error:
        return next(each.message for each in error.problems if each.is_error)
