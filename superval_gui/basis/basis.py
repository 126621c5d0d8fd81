"""A basis: the benefits and assumptions for some categories of one module, tab by tab."""

from pydantic import PrivateAttr

from superval_gui.basis.kinds import Names, Text
from superval_gui.basis.options import (
    ACTIVES,
    DEFERREDS,
    NOT_RETIRED,
    PENSIONERS,
    Section,
    group,
    option,
)
from superval_gui.basis.tabs.contributions import Contributions
from superval_gui.basis.tabs.death import DeathCash, DeathPension, DeferredDeath
from superval_gui.basis.tabs.demographic import Demographic
from superval_gui.basis.tabs.financial import Financial
from superval_gui.basis.tabs.leaving import Leaving
from superval_gui.basis.tabs.legislation import Legislation
from superval_gui.basis.tabs.main import Main
from superval_gui.basis.tabs.membership import Membership
from superval_gui.basis.tabs.mortality import Mortality
from superval_gui.basis.tabs.retirement import IllHealth, RetirementCash, RetirementPension
from superval_gui.basis.tabs.salaries import Salary
from superval_gui.basis.tabs.tranches import Pension, Pup, Slice

PLAIN_SALARY = Salary.model_construct(name="Salary")
TRANCHE_TABS = {"actives": "slices", "deferreds": "pups", "pensioners": "pensions"}


class Basis(Section):
    name: str = option(
        Text(), None, "Name", "What this basis is called in results.", frame="Basis", required=True
    )
    categories: tuple[str, ...] = option(
        Names(),
        (),
        "Categories",
        "The values of the data's CAT column that this basis values, separated by commas.",
        blank="All",
    )
    main: Main = group(Main, "Main", "Who is valued, and how pensions are paid.")
    financial: Financial = group(Financial, "Financial", "Interest, revaluation and increases.")
    legislation: Legislation = group(Legislation, "Legislation", "GMP and statutory limits.")
    leaving: Leaving = group(
        Leaving, "Leaving", "What is paid if a future leaver dies in deferment.", modules=ACTIVES
    )
    mortality: Mortality = group(Mortality, "Mortality", "The mortality sets for each life.")
    death_pen: DeathPension = group(
        DeathPension, "Death Pen", "The spouse's pension on death in service.", modules=ACTIVES
    )
    death_cash: DeathCash = group(
        DeathCash, "Death Cash", "The lump sum on death in service.", modules=ACTIVES
    )
    death: DeferredDeath = group(
        DeferredDeath, "Death", "What is paid on death before retirement.", modules=DEFERREDS
    )
    demographic: Demographic = group(Demographic, "Demographic", "Decrements and spouses.")
    salaries: tuple[Salary, ...] = group(
        Salary,
        "Salaries",
        "Up to nine salary projections. With none, SAL grows at the Financial tab's rate.",
        shape="list",
        item="salary",
        most=9,
        modules=ACTIVES,
    )
    slices: tuple[Slice, ...] = group(
        Slice,
        "Slices",
        "Up to 16 parts of the pension. Slice 1 is future service; slices that hold GMP go last.",
        shape="list",
        item="slice",
        most=16,
        modules=ACTIVES,
    )
    pups: tuple[Pup, ...] = group(
        Pup, "PUPs", "The parts of a deferred pension.", shape="list", item="PUP", modules=DEFERREDS
    )
    pensions: tuple[Pension, ...] = group(
        Pension,
        "Pensions",
        "The parts of a pension in payment.",
        shape="list",
        item="pension",
        modules=PENSIONERS,
    )
    membership: Membership = group(
        Membership, "Membership", "Retirement age and service rules.", modules=NOT_RETIRED
    )
    contributions: Contributions = group(
        Contributions,
        "Contributions",
        "Contributions, funds and any money purchase underpin.",
        modules=NOT_RETIRED,
    )
    ret_pension: RetirementPension = group(
        RetirementPension, "Ret Pension", "The spouse's reversion, and retirement factors."
    )
    ret_cash: RetirementCash = group(
        RetirementCash, "Ret Cash", "Cash at retirement.", modules=NOT_RETIRED
    )
    ill_health: IllHealth = group(
        IllHealth, "Ill Health", "The pension on ill-health retirement.", modules=ACTIVES
    )

    _equalises: bool = PrivateAttr(default=False)

    @property
    def equalises(self) -> bool:
        """Whether its scheme equalises for GMP, which brings more of its fields into use."""
        return self._equalises

    def equalising(self) -> "Basis":
        copy = self.model_copy()
        copy._equalises = True
        return copy

    def equalised_tranches(self, module: str) -> dict[int, Pup | Pension]:
        """By position, the PUPs or pensions that have the 1990-97 pension in them: those that hold
        GMP; failing that, those marked pre-97; failing that, any for life that are not marked."""
        tranches: tuple[Pup | Pension, ...] = self.pups if module == "deferreds" else self.pensions
        every = dict(enumerate(tranches))
        for_life = {at: t for at, t in every.items() if not getattr(t, "ceasing_age", None)}
        return (
            {at: each for at, each in every.items() if each.holds_gmp}
            or {at: each for at, each in for_life.items() if each.ppf_period == "pre_97"}
            or {at: each for at, each in for_life.items() if each.ppf_period is None}
        )

    def salary_named(self, name: str | None) -> Salary:
        salaries = self.salaries or (PLAIN_SALARY,)
        return next(each for each in salaries if name is None or each.name == name)

    def tranches(self, module: str) -> tuple[Slice | Pup | Pension, ...]:
        found: tuple[Slice | Pup | Pension, ...] = getattr(self, TRANCHE_TABS[module])
        return found

    @property
    def given_tranches(self) -> tuple[Pup | Pension, ...]:
        """Those whose amounts the data gives."""
        return (*self.pups, *self.pensions)

    def longest_guarantee(self, module: str) -> int:
        own = (each.guarantee_years or 0 for each in self.tranches(module))
        return max([self.main.guarantee_years, *own])

    def has_own_reversion(self, module: str, sex: str) -> bool:
        """Whether a tranche gives the spouse a percentage of its own, above 0."""
        return any(each.spouse_percent[sex] for each in self.tranches(module))

    def pays_spouse(self, module: str, sex: str) -> bool:
        """Whether any benefit for a member of this sex depends on the spouse's life."""
        before_retirement = {
            "actives": (self.death_pen.basis[sex] != "none" and not self.death_pen.insured)
            or (
                self.leaving.pension_basis[sex] != "none"
                and self.leaving.costing_table[sex] is None
            ),
            "deferreds": bool(self.death.spouse_percent),
            "pensioners": any(pension.spouse_item for pension in self.pensions),
        }
        in_data = module != "actives" and self.ret_pension.spouse_item is not None
        by_percent = self.ret_pension.spouse_percent[sex] or self.has_own_reversion(module, sex)
        return before_retirement[module] or in_data or bool(by_percent)
