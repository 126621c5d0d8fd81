"""Three years in the life of a scheme, member by member, with nothing taken from the engine.

Exits fall in the middle of each year, but normal retirement is on the birthday. Each member has the
same luck in every run, so two runs differ only by what was changed.
"""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
import tomlkit

START, END, YEARS = date(2023, 3, 31), date(2026, 3, 31), 3
AGES = np.arange(15, 121)
DEATH = {
    sex: np.minimum(at_65 * 1.11 ** (AGES - 65.0), 0.6)
    for sex, at_65 in (("M", 0.01), ("F", 0.007))
}
WITHDRAWAL = np.where(AGES < 55, 0.12 - 0.002 * (AGES - 20), 0)
EARLY = np.where((AGES >= 55) & (AGES < 65), 0.06, 0)
ERF = np.clip(1 - 0.04 * (65 - AGES), 0.3, 1)
CURVE = [4.0, 4.3, 4.6, 5.0]
PAY, REVALUATION, INCREASES = 4.0, 2.5, 3.0
MARRIED, COMMUTED, FACTOR, LUMP_SUM = 0.8, 0.2, 15, 3
# Each year. Contributions are a fixed schedule, for each of the first actives.
CONTRIBUTIONS, EXPENSES = 8_000, 200_000
ACTIVE, DEFERRED, PENSIONER, DEPENDANT, GONE = range(5)


@dataclass(frozen=True)
class Events:
    """What happens. The defaults are what the first valuation assumes."""

    pay: float = PAY
    revaluation: float = REVALUATION
    increases: float = INCREASES
    deaths: float = 1
    leavers: float = 1
    extra_return: float = 0
    discount_change: float = 0


def _document(day, assets, discount, before_retirement):
    def table(values):
        return {"first_age": 15, "values": values.round(8).tolist()}

    financial = {"post_retirement_interest": discount, "increase_main": INCREASES}
    own, spouse = {"male": "M", "female": "F"}, {"male": "F", "female": "M"}
    retired = {
        "name": "All",
        "financial": financial,
        "mortality": {"post_retirement": own, "spouse": spouse},
        "demographic": {"proportion_married": MARRIED, "age_difference": {"male": 3, "female": -3}},
        "ret_pension": {"spouse_percent": 50},
    }
    before = [each + before_retirement for each in discount]
    waiting = retired | {
        "financial": financial | {"pre_retirement_interest": before, "revaluation_1": REVALUATION},
        "mortality": retired["mortality"] | {"pre_retirement": own},
        "membership": {"normal_retirement_age": 65},
        "ret_cash": {
            "basis": "percent_of_pension",
            "percent": 100 * COMMUTED,
            "commutation_factors": FACTOR,
            "spouse_before_commutation": False,
        },
    }
    active = waiting | {
        "financial": waiting["financial"] | {"salary_increase": PAY},
        "demographic": retired["demographic"] | {"withdrawal": "left", "early_retirement": "early"},
        "ret_pension": {"spouse_percent": 50, "erf_1": "erf"},
        "slices": [{"name": "Sixtieths", "start": "DJF", "accrual_divisor": 60}],
        "leaving": {"pension_basis": "fraction", "percent": 50},
        "death_pen": {"basis": "accrued", "percent": 50},
        "death_cash": {"multiple": LUMP_SUM},
    }
    tables = {
        "male": DEATH["M"],
        "female": DEATH["F"],
        "left": WITHDRAWAL,
        "early": EARLY,
        "erf": ERF,
    }
    return {
        "format": 1,
        "valuation_date": day,
        "assets": assets,
        "data": {each: f"{each}.csv" for each in ("actives", "deferreds", "pensioners")},
        "tables": {name: table(values) for name, values in tables.items()},
        "mortality_rates": {"M": {"table": "male"}, "F": {"table": "female"}},
        "actives": [active],
        "deferreds": [
            waiting | {"pups": [{"name": "PUP", "item": "PEN"}], "death": {"spouse_percent": 50}}
        ],
        "pensioners": [retired | {"pensions": [{"name": "Pension", "item": "PEN"}]}],
    }


class Lives:
    """Each member has a second entry, for the spouse, who is GONE until a pension is due."""

    def __init__(self, count, seed):
        random = np.random.default_rng(seed)
        state = np.repeat([ACTIVE, DEFERRED, PENSIONER], count)
        age = np.where(state == PENSIONER, random.triangular(60, 68, 95, 3 * count), 0)
        age = np.where(state == PENSIONER, age, random.triangular(25, 55, 64.9, 3 * count))
        male = random.random(3 * count) < 0.55
        self.size = size = 3 * count
        self.state = np.append(state, np.full(size, GONE))
        self.age, self.male = np.append(age, age - np.where(male, 3, -3)), np.append(male, ~male)
        self.service = np.tile(random.uniform(0.1, 1, size) * np.minimum(age - 20, 40), 2)
        self.salary = np.tile(random.uniform(25_000, 55_000, size), 2)
        self.pension = np.append(random.uniform(2_000, 12_000, size), np.zeros(size))
        self.married = np.append(random.random(size) < MARRIED, np.zeros(size, bool))
        self.luck = random.random((YEARS, 5, 2 * size))
        self.names = np.array([f"{kind}{at}" for kind in "MS" for at in range(size)])
        self.exits = []

    def write(self, folder, document):
        def written(years_ago):
            days = pd.to_timedelta((years_ago * 365.25).round(), "D")
            return (pd.Timestamp(START) - days).strftime("%d/%m/%Y")

        rows = pd.DataFrame(
            {
                "NAME": self.names,
                "SEX": np.where(self.male, "M", "F"),
                "DOB": written(self.age),
                "DJF": written(self.service),
                "SAL": self.salary,
                "PEN": self.pension,
                "MEMORSP": np.where(self.state == DEPENDANT, "S", "M"),
                "MS": np.where(self.married, "M", "S"),
            }
        )
        folder.mkdir(parents=True)
        for module, states, columns in (
            ("actives", [ACTIVE], ["DJF", "SAL"]),
            ("deferreds", [DEFERRED], ["PEN"]),
            ("pensioners", [PENSIONER, DEPENDANT], ["PEN", "MEMORSP", "MS"]),
        ):
            own = rows.loc[np.isin(self.state, states), ["NAME", "SEX", "DOB", *columns]]
            own.to_csv(folder / f"{module}.csv", index=False, float_format="%.2f")
        (folder / "scheme.toml").write_text(tomlkit.dumps(document), encoding="utf-8")
        return folder / "scheme.toml"

    def live(self, year, events):
        """Returns the year's benefits."""
        row = np.floor(self.age + 0.5).astype(int) + year - 15
        q = np.where(self.male, DEATH["M"][row], DEATH["F"][row]) * events.deaths
        dies, leaves, retires = (
            self.luck[year, at] < chance
            for at, chance in enumerate((q, WITHDRAWAL[row] * events.leavers, EARLY[row]))
        )
        paid_out = 0.0
        for month in range(12):
            time = year + month / 12
            if month == 6:
                paid_out += self._die(dies, time)
                was_active = self.state == ACTIVE
                self._leave(was_active & leaves, time)
                paid_out += self._retire(was_active & retires & ~leaves, ERF[row], time)
            paid_out += self._retire((self.state <= DEFERRED) & (self.age + time >= 65), 1, time)
            paid_out += self.pension[np.isin(self.state, (PENSIONER, DEPENDANT))].sum() / 12
            rise = np.where(self.state == DEFERRED, events.revaluation, events.increases)
            self.pension *= (1 + rise / 100) ** (1 / 12)
            self.salary *= (1 + events.pay / 100) ** (1 / 12)
        return float(paid_out)

    def _leave(self, who, time):
        self.pension = np.where(who, (self.service + time) * self.salary / 60, self.pension)
        self.state[who] = DEFERRED

    def _retire(self, who, factor, time):
        self._leave(who & (self.state == ACTIVE), time)
        whole = (self.pension * factor)[who]
        self.pension[who], self.state[who] = whole * (1 - COMMUTED), PENSIONER
        return whole.sum() * COMMUTED * FACTOR

    def _die(self, dies, time):
        size, in_service = self.size, dies & (self.state == ACTIVE)
        # The proportion married allows for spouses who die before the member retires.
        self.married[:size] &= ~(dies[size:] & (self.state[:size] == PENSIONER))
        self._leave(in_service, time)
        dead = dies & (self.state != GONE)
        widowed = np.flatnonzero(dead & self.married)
        self.exits += self.names[dead].tolist()
        self.state[dead], self.married[dead] = GONE, False
        self.state[widowed + size], self.pension[widowed + size] = (
            DEPENDANT,
            self.pension[widowed] / 2,
        )
        return LUMP_SUM * self.salary[in_service].sum()


def simulate(folder, events=None, count=4000, seed=1, before_retirement=0.0):
    """Writes both valuations, with `count` members of each module, and returns their paths."""
    events, lives, assets = events or Events(), Lives(count, seed), count * 400_000.0
    old = lives.write(folder / "old", _document(START, assets, CURVE, before_retirement))
    accounts = {"contributions": [], "benefits_paid": [], "expenses": YEARS * EXPENSES}
    for year in range(YEARS):
        paid_in, paid_out = CONTRIBUTIONS * count, lives.live(year, events)
        growth = 1 + (CURVE[year] + events.extra_return) / 100
        assets = assets * growth + (paid_in - paid_out - EXPENSES) * growth**0.5
        accounts["contributions"].append(paid_in)
        accounts["benefits_paid"].append(paid_out)
    discount = [each + events.discount_change for each in CURVE[YEARS:]]
    links = {"previous": "../old/scheme.toml", "exits": "exits.csv"}
    document = _document(END, assets, discount, before_retirement) | {"accounts": accounts | links}
    new = lives.write(folder / "new", document)
    pd.DataFrame({"NAME": lives.exits, "Reason": "Died"}).to_csv(
        folder / "new/exits.csv", index=False
    )
    return old, new
