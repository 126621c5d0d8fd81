"""A chunk's rows of member data. Arrays are (members,)."""

import numpy as np

from superval_gui.basis.layout import PERIODS, TIMES_A_YEAR
from superval_gui.basis.tabs.shared import AmountValue
from superval_gui.engine.arrays.amounts import Values, is_nothing
from superval_gui.engine.tracing.trace import Section, Unit
from superval_gui.members.columns import STANDARD, plain
from superval_gui.members.members import Members
from superval_gui.memo import Keeper, kept, lazy


class MemberData(Keeper):
    """Whatever is read is also recorded in `section`."""

    def __init__(
        self, members: Members, rows: np.ndarray, share: np.ndarray | None, section: Section
    ) -> None:
        super().__init__()
        self.members, self.rows, self._share, self._section = members, rows, share, section
        self._recorded: dict[str, Values] = {}
        self._shares: dict[str, Values] = {}
        self._instead: dict[str, Values] = {}
        self._dates_instead: dict[str, np.ndarray] = {}

    def with_columns(
        self, amounts: dict[str, Values], dates: dict[str, np.ndarray]
    ) -> "MemberData":
        """The same rows, with these dates, and amounts for one member, in place of the data's."""
        other = self.with_shares({})
        other._instead, other._dates_instead = amounts, dates
        return other

    def with_shares(self, shares: dict[str, Values]) -> "MemberData":
        """The same rows, with only a share of the money in these columns."""
        other = MemberData(self.members, self.rows, self._share, self._section)
        other._recorded, other._shares = self._recorded, shares
        return other

    @kept
    def column(self, name: str) -> np.ndarray:
        """Bare figures, which the trace does not show."""
        return self.members.numbers[plain(name)].take(self.rows)

    def has_any(self, name: str) -> bool:
        if name in self._instead:
            return not is_nothing(self._instead[name])
        if is_nothing(self._shares.get(name, 1.0)):
            return False
        return name in self.members.numbers and bool(self.column(name).any())

    def number(self, amount: AmountValue, unit: Unit = "factor") -> Values:
        """A fixed number, or a data column as it stands."""
        if not isinstance(amount, str):
            return float(amount)
        name = plain(amount)
        if name not in self._recorded:
            formula = STANDARD[name].label if name in STANDARD else "From the member's data"
            part = self.members.part_with(self.rows[0])  # A trace has one member.
            if period := part.periods.get(name):
                formula += f": its {PERIODS[period].lower()} amount × {TIMES_A_YEAR[period]}"
            if source := part.derived.get(name):
                formula += f": {source}"
            self._recorded[name] = self._section.add(name, formula, self.column(name), unit)
        return self._recorded[name]

    @kept
    def money(self, amount: AmountValue) -> Values:
        """A fixed amount, or one member's share of a data column."""
        if isinstance(amount, str) and amount in self._instead:
            return self._instead[amount]
        values = self.number(amount, "money")
        if isinstance(amount, str) and amount in self._shares:
            values = values * self._shares[amount]
        is_total = isinstance(amount, str) and plain(amount) not in self.members.averaged
        return values / self.number("NOM") if is_total and "NOM" in self.members.numbers else values

    def has_dates(self, name: str) -> bool:
        return name in self._dates_instead or name in self.members.dates

    @kept
    def dates(self, name: str) -> np.ndarray:
        if name in self._dates_instead:
            return self._dates_instead[name]
        return self.members.dates[plain(name)].take(self.rows)

    @lazy
    def weight(self) -> Values | None:
        """What one member's value is multiplied by, if anything."""
        weight = self.number("NOM") if "NOM" in self.members.numbers else None
        if self._share is None:
            return weight
        formula = "This age's share in the interpolation to exact age"
        share = self._section.add("Share", formula, self._share, "factor")
        return share if weight is None else weight * share
