"""The figures for an employer's accounts under IAS 19 or FRS 102."""

from dataclasses import dataclass, replace

import numpy as np

from superval_gui.analysis.experience.period import Period
from superval_gui.analysis.experience.restating import Restating
from superval_gui.analysis.sensitivities import Sensitivities, sensitivities
from superval_gui.basis.accounts import ACCOUNTS
from superval_gui.engine.projection import Projection, growth, project
from superval_gui.engine.run import value
from superval_gui.phrases import pounds
from superval_gui.problems import InputError, Problem
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

NO_CEILING = (
    "the scheme has a surplus, and no asset ceiling has been applied. The asset that the employer "
    "may recognise can be less"
)
Lines = dict[str, float]


@dataclass(frozen=True, eq=False)
class Accounting:
    """`obligation` and `assets` have signed lines that add up from "opening" to "closing". `rates`
    are the single equivalent discount rates at the two dates, in per cent. `next_year` has the
    lines of the charge expected, with a cost positive. `problems` holds only warnings."""

    period: Period
    obligation: Lines
    assets: Lines
    rates: tuple[float, float]
    next_year: Lines
    duration: float
    by_module: Lines
    sensitivities: Sensitivities
    problems: tuple[Problem, ...] = ()

    @property
    def surplus(self) -> float:
        return self.assets["closing"] - self.obligation["closing"]

    @property
    def charge(self) -> Lines:
        """To profit or loss. A cost is positive."""
        return {
            "service_cost": self.obligation["service_cost"],
            "past_service_cost": self.obligation["past_service_cost"],
            "expenses": 0.0 - self.assets["expenses"],
            "net_interest": self.obligation["interest"] - self.assets["interest"],
        }

    @property
    def remeasurements(self) -> Lines:
        """In other comprehensive income. A loss is positive."""
        losses = {key: self.obligation[key] for key in ("experience", "demographic", "financial")}
        return {"return": 0.0 - self.assets["return"], **losses}


def accounting(old: Scheme, new: Scheme, progress: Progress | None = None) -> Accounting:
    """On the scenario that both are under, or else the one that the new scheme's accounts name."""
    period, progress = (
        Period(old, new).under(new.settings.accounts.scenario),
        progress or Progress(),
    )
    (opening_assets, closing_assets), restating = period.assets(), Restating(period)
    then, now = (
        project(each, progress.part(at, 10, "Obligation"))
        for at, each in enumerate((period.old, period.new))
    )
    rate, later_rate = single_equivalent(then), single_equivalent(now)
    cost, members = _accrual(period.old, period.ends, rate, progress.part(2, 10, "Service cost"))
    members, doubts = _paid_by_members(period, members)
    steps = restating.steps(progress.between(0.3, 0.5, "Remeasurements"))
    opening, benefits = float(then.liability(0)), period.paid("benefits_paid")
    grown = float(growth(rate, period.years))
    accrued = float(cost @ (grown / growth(rate, period.ends)))
    expected = opening * grown + accrued - period.with_interest(benefits, rate)
    obligation = {
        "opening": opening,
        "service_cost": float(cost.sum() - members.sum()),
        "member_contributions": float(members.sum()),
        "interest": expected - opening - float(cost.sum() - benefits.sum()),
        "benefits_paid": 0.0 - float(benefits.sum()),
        "past_service_cost": steps.new_benefits - steps.on_old_total,
        "experience": steps.on_old_total - expected,
        "demographic": steps.new_demographic - steps.new_benefits,
        "financial": steps.closing - steps.new_demographic,
        "closing": steps.closing,
    }
    assets = _assets(period, opening_assets, closing_assets, float(members.sum()), rate)
    part = progress.part(5, 10, "Next year's charge")
    next_year = _next_year(period, steps.closing - closing_assets, later_rate, part)
    problems = [*period.left_out(), *restating.problems, *doubts]
    if closing_assets > steps.closing:
        problems.append(Problem(NO_CEILING, False))
    return Accounting(
        period,
        obligation,
        assets,
        (rate, later_rate),
        next_year,
        float(now.duration(0)),
        {module: float(each.liability(0)) for module, each in now.by_module.items()},
        sensitivities(period.new, progress.between(0.6, 1), main_only=True),
        tuple(problems),
    )


def single_equivalent(projection: Projection) -> float:
    """The one rate, in per cent, at which the payments are worth the liability."""
    (times, cash), liability = projection.dated_payments, float(projection.liability(0))
    force = float(np.log1p(projection.unwinding[0] / 100))
    for _ in range(50 if (cash * times).sum() > 0 else 0):  # Newton's method.
        present = cash * np.exp(-force * times)
        force += (
            move := float(np.log(present.sum() / liability) * present.sum() / (present @ times))
        )
        if abs(move) < 1e-14:
            break
    return float(100 * np.expm1(force))


def _accrual(
    scheme: Scheme, ends: np.ndarray, rate: float, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """For each year: the cost of its service at its end, and the members' contributions."""
    actives = {module: each for module, each in scheme.members.items() if module == "actives"}
    years = np.arange(int(np.ceil(ends[-1] - 1e-9)) + 1)
    values = np.zeros((2, len(years)))
    for year in years[1:] if actives else ():
        method = {"funding_method": "projected_unit", "control_period": int(year)}
        cut = replace(scheme, settings=scheme.settings.model_copy(update=method), members=actives)
        result = value(cut, progress.part(year - 1, len(years) - 1))
        values[:, year] = result.total("future_service"), result.total("pv_member_contributions")
    service, paid = (np.diff(np.interp(ends, years, each), prepend=0) for each in values)
    middles = ends - np.diff(ends, prepend=0) / 2
    return service * growth(rate, ends), paid * growth(rate, middles)


def _paid_by_members(period: Period, expected: np.ndarray) -> tuple[np.ndarray, list[Problem]]:
    """As entered, or else as expected, but within all that was paid in."""
    is_entered = period.new.settings.accounts.member_contributions is not None
    members = period.paid("member_contributions") if is_entered else expected
    own, whole = float(members.sum()), float(period.paid("contributions").sum())
    if own <= whole + 0.005 or whole < 0:
        return members, []
    key, more = (ACCOUNTS, "member_contributions"), f"more than the {pounds(whole)} paid in all"
    if is_entered:
        message = f"members paid {pounds(own)}, which is {more}. That total includes their part"
        raise InputError(Problem(message, key=key))
    message = f"members were expected to pay {pounds(own)}, which is {more}. Enter what they paid"
    return members * whole / own, [Problem(message, False, key=key)]


def _assets(period: Period, opening: float, closing: float, members: float, rate: float) -> Lines:
    paid_in, benefits, expenses = map(period.paid, ("contributions", "benefits_paid", "expenses"))
    net = paid_in - benefits - expenses
    expected = opening * float(growth(rate, period.years)) + period.with_interest(net, rate)
    return {
        "opening": opening,
        "interest": expected - opening - float(net.sum()),
        "employer_contributions": float(paid_in.sum()) - members,
        "member_contributions": members,
        "benefits_paid": 0.0 - float(benefits.sum()),
        "expenses": 0.0 - float(expenses.sum()),
        "return": closing - expected,
        "closing": closing,
    }


def _next_year(period: Period, deficit: float, rate: float, progress: Progress) -> Lines:
    """Contributions and expenses go on at the last year's pace. Benefits leave both sides."""
    cost, members = (float(it[0]) for it in _accrual(period.new, np.ones(1), rate, progress))
    paid_in, expenses = (
        float(period.paid(name)[-1] / period.lengths[-1]) for name in ("contributions", "expenses")
    )
    half_a_year = float(growth(rate, 0.5)) - 1
    return {
        "service_cost": cost - members,
        "expenses": expenses,
        "net_interest": deficit * rate / 100 - (paid_in - expenses) * half_a_year,
    }
