"""Some members of a cohort, sorted so that those who share a life are together."""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.lives.assumptions import Assumptions
from superval_gui.engine.lives.lives import Traits
from superval_gui.members.members import Members


@dataclass(frozen=True, eq=False)
class Batch:
    """`rows` has an entry for each member. `first` is where each life's members begin, with the end
    as one more entry. `traits` are by life.

    Under exact age, members are valued as if born exactly their life's age ago, and `share` is the
    weight of that age for each of them.
    """

    assumptions: Assumptions
    members: Members
    rows: np.ndarray
    first: np.ndarray
    traits: Traits
    share: np.ndarray | None

    def only(self, chosen: np.ndarray) -> "Batch":
        """The members at these places, which are in order."""
        life = self.first.searchsorted(chosen, side="right") - 1
        lives, first = np.unique(life, return_index=True)
        return Batch(
            self.assumptions,
            self.members,
            self.rows[chosen],
            np.append(first, len(chosen)),
            self.traits.of(lives),
            None if self.share is None else self.share[chosen],
        )
