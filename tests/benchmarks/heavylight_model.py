"""The `pensions-only` case as a vectorised heavylight model: one array of members for each year."""

import heavylight
import numpy as np

from superval_gui.tables.library import library_table

INTEREST, INCREASE, MARRIED, SPOUSE = 1.045, 1.03, 0.8, 0.5


class Pensions(heavylight.Model):
    def member_q(self, t):
        return self.rates(t)[self.sex, np.minimum(self.age + t, 130)]

    def spouse_q(self, t):
        return self.rates(t)[1 - self.sex, np.minimum(self.spouse_age + t, 130)]

    def rates(self, t):
        ages = np.arange(131)
        band = np.clip((ages - 60) / 50, 0, 1)
        alpha, beta = 0.13 + 0.87 * band, 0.55 - 0.26 * band
        reduction = alpha + (1 - alpha) * (1 - beta) ** ((2026 + t - 1992) / 20)
        return np.where(ages >= 120, 1, self.base * reduction)

    def member_alive(self, t):
        return (
            np.ones(len(self.age))
            if t == 0
            else self.member_alive(t - 1) * (1 - self.member_q(t - 1))
        )

    def spouse_alive(self, t):
        return (
            np.ones(len(self.age))
            if t == 0
            else self.spouse_alive(t - 1) * (1 - self.spouse_q(t - 1))
        )

    def member_paid(self, t):
        return self.pension * INCREASE**t * self.member_alive(t)

    def spouse_paid(self, t):
        """Paid in the middle of the year, after the member's death in it or before."""
        alive = (self.spouse_alive(t) + self.spouse_alive(t + 1)) / 2
        share = MARRIED * SPOUSE * INCREASE ** (t + 0.5)
        return self.pension * share * (1 - self.member_alive(t + 1)) * alive

    def cashflow(self, t):
        return self.member_paid(t).sum() + self.spouse_paid(t).sum()

    def present_value(self, t):
        return self.member_paid(t) / INTEREST**t + self.spouse_paid(t) / INTEREST ** (t + 0.5)


def value_with_heavylight(age, is_male, pension):
    """Each member's liability, and the cash flows."""
    base = np.array([library_table(name).nearest(np.arange(131)) for name in ("PFA92", "PMA92")])
    spouse_age = age - np.where(is_male, 3, -3)
    years = int(121 - min(age.min(), spouse_age.min()))
    model = Pensions(
        proj_len=years,
        age=age,
        spouse_age=spouse_age,
        sex=is_male.astype(int),
        pension=pension,
        base=base,
    )
    return model.present_value.sum(), np.array(model.cashflow.values)
