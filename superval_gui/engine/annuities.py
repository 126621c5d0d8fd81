"""Pensions of £1 a year for members and spouses, with the guarantee. Arrays are by life."""

import numpy as np

from superval_gui.engine.arrays import at_year, reciprocal, running_total
from superval_gui.engine.benefits import Annuity, Benefit, LumpSum, Run, Singles, WithReversion
from superval_gui.engine.indices import HORIZON
from superval_gui.engine.instalments import END, MIDDLE, START, Piece, Schedule, Stream, Window
from superval_gui.engine.lives import Lives, Start
from superval_gui.problems import InputError, Problem

FOR_LIFE, BEFORE_SPA, FROM_SPA = "for life", "before SPA", "from SPA"
# One of the three above, or the age at which a temporary pension ceases.
Term = str | int


def lump_sum(lives: Lives, start: Start) -> Benefit:
    return lives.once(("cash", start), lambda: LumpSum(start.year, len(lives)))


def member_pension(lives: Lives, role: str, start: Start, increase: str, term: Term) -> Benefit:
    """Certain during the guarantee, and then while the member lives."""

    def build() -> Annuity:
        window, survivors = _window(lives, term), lives.survivors(role)
        stream = _while_alive(lives, role, increase, start.mid_year, start.mid_year)
        alive = Run(
            stream, start.year + _years_certain(lives), reciprocal(start.value_of(survivors))
        )
        singles = []
        if _years_certain(lives).any():
            singles = _certain(lives, start, increase, window)
        elif lives.guarantee.any():
            singles = [_balance_on_death(lives, role, start, increase, window)]
        return _annuity(lives, start, increase, term, [alive], singles)

    return lives.once(("member", role, start, increase, term), build)


def reversion(lives: Lives, role: str, start: Start, increase: str, term: Term) -> Benefit:
    """The spouse's pension after the member's death in retirement.

    An instalment is paid if the member has died since the start, leaving a spouse who still lives.
    With `widowed` counting such deaths from time 0, that is widowed(now) − widowed(start).
    """

    def build() -> Annuity:
        member, spouse = start.value_of(lives.survivors(role)), lives.survivors("spouse")
        scale = reciprocal(member)
        if lives.assumptions.basis.demographic.spouse_definition == "death":
            _check_enough_survive(lives, role)
        else:
            scale = scale * reciprocal(start.value_of(spouse))
            # A pensioner's chance of being married depends on the data, and is in the amount.
            if lives.assumptions.module != "pensioners":
                scale = scale * lives.married_at(start.year)
        year = start.year + _years_certain(lives)
        already = start.value_of(_widowed(lives, role))
        runs = [
            Run(_while_widowed(lives, role, increase, start.mid_year), year, scale),
            Run(
                _while_alive(lives, "spouse", increase, True, start.mid_year),
                year,
                -scale * already,
            ),
        ]
        return _annuity(lives, start, increase, term, runs, [])

    return lives.once(("reversion", role, start, increase, term), build)


def with_reversion(lives: Lives, member: Benefit, spouse: Benefit, share: float) -> Benefit:
    return lives.once((member, spouse, share), lambda: WithReversion(member, spouse, share))


def spouse_pension(lives: Lives, increase: str) -> Benefit:
    """Paid from the member's death in the middle of a year before retirement, if married then."""

    def build() -> Annuity:
        start = lives.mid_year
        scale = lives.married_at(start.year) * reciprocal(start.value_of(lives.survivors("spouse")))
        run = Run(_while_alive(lives, "spouse", increase, True, True), start.year, scale)
        return _annuity(lives, start, increase, FOR_LIFE, [run], [])

    return lives.once(("spouse", increase), build)


def _annuity(
    lives: Lives, start: Start, increase: str, term: Term, runs: list[Run], singles: list[Singles]
) -> Annuity:
    assumptions = lives.assumptions
    quoted = np.maximum(start.time, lives.years_to_gmp_age) if term == FROM_SPA else start.time
    index = assumptions.increases(increase).at(quoted)
    interest = assumptions.post_retirement_interest.at(start.time)
    return Annuity(index, interest, _window(lives, term), runs, singles)


def _window(lives: Lives, term: Term) -> Window | None:
    if isinstance(term, int):
        return Window(term - lives.age, onward=False, at_cut=True)
    if term == FOR_LIFE or (term == FROM_SPA and lives.years_to_gmp_age.max() <= 0):
        return None
    return Window(lives.years_to_gmp_age, onward=term == FROM_SPA)


def _years_certain(lives: Lives) -> np.ndarray:
    continues = lives.assumptions.basis.main.guarantee_payment == "instalments"
    return lives.guarantee * continues


def _schedule(lives: Lives, increase: str, mid_year: bool) -> Schedule:
    assumptions = lives.assumptions
    main, increases = assumptions.basis.main, assumptions.increases(increase)
    interest = assumptions.post_retirement_interest
    return assumptions.once(
        (increases, mid_year),
        lambda: Schedule(main.payments_per_year, main.in_advance, mid_year, increases, interest),
    )


def _while_alive(
    lives: Lives, role: str, increase: str, paid_mid_year: bool, cut_mid_year: bool
) -> Stream:
    schedule, cut = _schedule(lives, increase, paid_mid_year), MIDDLE if cut_mid_year else START

    def build() -> Stream:
        survivors = lives.survivors(role)
        alive = survivors[:-1], survivors[1:]
        return Stream(schedule, [Piece(None, cut, *alive), Piece(cut, END, *alive)])

    return lives.once((role, schedule, cut), build)


def _widowed(lives: Lives, role: str) -> np.ndarray:
    """The member's deaths before each whole time, give or take a constant. Under the death
    definition each is weighted by the chance of being married, per spouse alive at that time."""

    def build() -> np.ndarray:
        member, spouse = lives.survivors(role), lives.survivors("spouse")
        if lives.assumptions.basis.demographic.spouse_definition == "retirement":
            return -member
        married = lives.married_at(np.arange(lives.horizon)[:, None])
        deaths = (member[:-1] - member[1:]) * married * reciprocal((spouse[:-1] + spouse[1:]) / 2)
        return np.vstack([np.zeros(len(lives)), running_total(deaths)])

    return lives.once(("widowed", role), build)


def _check_enough_survive(lives: Lives, role: str) -> None:
    """Subtracting deaths before retirement loses all accuracy if almost everyone dies by then."""
    survivors = lives.normal.value_of(lives.survivors(role))
    if (survivors < 1e-8).any():
        name = lives.assumptions.role(role)[0] or ""
        message = "these rates are so heavy that next to no one reaches retirement age on them"
        raise InputError(Problem(message, key=("mortality_rates", name)))


def _while_widowed(lives: Lives, role: str, increase: str, cut_mid_year: bool) -> Stream:
    def chances() -> tuple[tuple[np.ndarray, np.ndarray], ...]:
        """In each half of the year. The year's own deaths count from its middle."""
        spouse, widowed = lives.survivors("spouse"), _widowed(lives, role)
        both = spouse * widowed
        return (both[:-1], spouse[1:] * widowed[:-1]), (spouse[:-1] * widowed[1:], both[1:])

    schedule, cut = _schedule(lives, increase, True), MIDDLE if cut_mid_year else START

    def build() -> Stream:
        first, second = lives.once(("widowed chances", role), chances)
        halves = [Piece(None, cut, *first), Piece(cut, MIDDLE, *first), Piece(MIDDLE, END, *second)]
        return Stream(schedule, halves)

    return lives.once(("widowed", role, schedule, cut), build)


def _years_after(lives: Lives) -> np.ndarray:
    return np.arange(lives.guarantee.max() + 1)[:, None, None]


def _certain(lives: Lives, start: Start, increase: str, window: Window | None) -> list[Singles]:
    schedule, cut = _schedule(lives, increase, start.mid_year), MIDDLE if start.mid_year else START
    after = _years_after(lives)
    year, found = start.year + after, []
    for since, until, paid in (
        (None, cut, (after > 0) & (after <= lives.guarantee)),
        (cut, END, after < lives.guarantee),
    ):
        if schedule.weights(since, until, True) is not None:
            if window is not None:
                paid = paid & window.includes(year, early=since is None)
            cash, present = (
                schedule.certain(since, until, each)[year] * paid for each in (False, True)
            )
            found.append(Singles(year, cash, present))
    return found


def _balance_on_death(
    lives: Lives, role: str, start: Start, increase: str, window: Window | None
) -> Singles:
    """The years of guarantee left at death, at the rate of pension then, as one sum."""
    assumptions, survivors = lives.assumptions, lives.survivors(role)
    after, interest = _years_after(lives), assumptions.post_retirement_interest
    year = start.year + after
    death = year + 0.5
    dying = at_year(survivors, year) - at_year(survivors, year + 1)
    dying *= np.where((after == 0) & start.mid_year, 0.5, 1) * reciprocal(start.value_of(survivors))
    end = start.time + lives.guarantee
    if window is not None and window.at_cut:
        # A temporary pension's guarantee cannot outlast it.
        end = np.minimum(end, window.year)
    end = np.maximum(end, death)
    years_left = end - death
    if assumptions.basis.main.guarantee_payment == "discounted_lump_sum":
        # The mean of a geometric discount over a half year is its logarithmic mean.
        discount = 1 / interest.at(np.arange(2 * HORIZON + 1) / 2)
        fall = np.log(discount[:-1] / discount[1:])
        mean = discount[1:] * np.divide(
            np.expm1(fall), fall, out=np.ones(len(fall)), where=fall != 0
        )
        from_then = np.append(np.cumsum(mean[::-1] / 2)[::-1], 0)
        years_left = (
            from_then[(2 * death).astype(int)] - from_then[(2 * end).astype(int)]
        ) * interest.at(death)
    cash = dying * years_left * assumptions.increases(increase).at(death)
    if window is not None:
        cash = cash * window.includes(year, early=False)
    return Singles(year, cash, cash / interest.at(death))
