"""The data columns that a basis reads, found from its settings."""

from collections.abc import Iterator
from dataclasses import dataclass

from superval_gui.basis import kinds
from superval_gui.basis.basis import Basis
from superval_gui.basis.options import Surroundings
from superval_gui.basis.tabs.contributions import returns_contributions
from superval_gui.basis.walk import walk
from superval_gui.problems import KeyPath

MONEY = kinds.Amount(money=True)
FUND = kinds.Amount(money=True, lump_sum=True)


@dataclass(frozen=True)
class Need:
    """`key` is the setting that asks for the column. `whose` says which members it is read for:
    all, male, female, with_gmp, dependants, not_dependants or unknown_spouse."""

    column: str
    kind: kinds.Kind
    key: KeyPath
    label: str
    whose: str = "all"
    unit: str = ""


def needs(basis: Basis, key: KeyPath) -> Iterator[Need]:
    for setting in walk(basis, key):
        kind, value = setting.option.kind, setting.value
        if not setting.relevant or not isinstance(value, str):
            continue
        is_date_column = isinstance(kind, kinds.Moment) and value not in kinds.MOMENTS
        if is_date_column or isinstance(kind, kinds.Amount | kinds.AgeOrColumn):
            # A dependant takes the other sex's spouse rating.
            whose = "all" if "spouse_rating" in setting.key else setting.sex or "all"
            whose = "unknown_spouse" if isinstance(kind, kinds.AgeOrColumn) else whose
            yield Need(value, kind, setting.key, setting.option.label, whose, setting.option.unit)
        elif isinstance(kind, kinds.DateColumn):
            yield Need(value, kind, setting.key, setting.option.label, "dependants")
    yield from _standard_needs(basis, key)


def _standard_needs(basis: Basis, key: KeyPath) -> Iterator[Need]:
    module, law = key[0], basis.legislation
    if module == "actives":
        if not basis.salaries:
            salary = kinds.Amount(money=True, always=True)
            yield Need("SAL", salary, (*key, "salaries"), "Salaries")
        if returns_contributions(Surroundings(basis, basis)):
            yield Need("ACW", FUND, (*key, "contributions"), "A return of contributions")
        if law.ir_rules != "ignore":
            for column in (
                ("DJS", "DJF") if law.ir_rules not in ("pre_1987", "post_1989") else ("DJS",)
            ):
                yield Need(column, kinds.Moment(), (*key, "legislation", "ir_rules"), "IR maxima")
    elif module == "deferreds" and basis.main.is_at_leaving:
        yield Need("LD", kinds.Moment(), (*key, "main", "amounts_at"), "Revaluing from leaving")
    elif law.gmp_revaluation == "fixed":
        setting = (*key, "legislation", "gmp_revaluation")
        yield Need("LD", kinds.Moment(), setting, "Fixed GMP revaluation", "with_gmp")
    if module == "pensioners" and basis.longest_guarantee("pensioners"):
        own = (("pensions", at) for at, each in enumerate(basis.pensions) if each.guarantee_years)
        place = ("main",) if basis.main.guarantee_years else next(own)
        setting = (*key, *place, "guarantee_years")
        yield Need("DPC", kinds.Moment(), setting, "The guarantee period", "not_dependants")
