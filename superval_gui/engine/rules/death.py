"""Death in service: the spouse's pension, the lump sum, and premiums when they are insured."""

import numpy as np

from superval_gui.basis.tabs.death import DeathCash, DeathPension
from superval_gui.basis.tabs.shared import INCREASES
from superval_gui.engine.arrays.amounts import Values, as_array, at_each_cut, total, totals_by
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Event, Ledger, Payment
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.lives import annuities
from superval_gui.engine.lives.assumptions import NO_CUT
from superval_gui.engine.rules.contributions import fund_at
from superval_gui.engine.rules.gmp import GMP_LABELS, spouses_gmp
from superval_gui.engine.rules.salaries import salary_of
from superval_gui.engine.rules.slices import Tranche, prospective, tranches_at
from superval_gui.engine.rules.spreading import spread_share
from superval_gui.engine.tracing.trace import Section

Pensions = dict[str, Values]


def pension_label(chunk: Chunk, increase: str) -> str:
    if named := chunk.assumptions.named_increases.get(increase):
        return f"Spouse's pension at {named}"
    return f"Spouse's {GMP_LABELS.get(increase) or INCREASES[increase] + ' pension'}"


def spouse_payments(chunk: Chunk, pensions: Pensions, section: Section) -> list[Payment]:
    meaning = "Proportion married × the value at death of £1 a year for the spouse's life"
    return [
        Payment(
            pension_label(chunk, increase),
            amount,
            annuities.spouse_pension(chunk.lives, increase),
            meaning,
            section,
        )
        for increase, amount in pensions.items()
    ]


def die_in_service(ledger: Ledger, event: Event, tranches: list[Tranche], cut: Values) -> None:
    chunk, exits = ledger.chunk, event.exits
    if chunk.basis.death_pen.basis[chunk.sex] != "none" and not chunk.basis.death_pen.insured:
        section = chunk.tracer.section(8000, "Death in service: spouse's pension", exits.time)
        pensions = _spouses_pension(chunk, exits, tranches, cut, section)
        _record_split(chunk, total(pensions.values()), section)
        payments = spouse_payments(
            chunk,
            pensions,
            chunk.tracer.section(8100, "Death in service: value of pension", exits.time),
        )
        ledger.pay(
            "death_pension",
            event,
            payments,
            chunk.tracer.section(8200, "Death in service: liability for pension", exits.time),
        )
    rule, amounts = chunk.basis.death_cash, []
    section = chunk.tracer.section(8500, "Death in service: lump sum", exits.time)
    if rule.is_spread(chunk.sex):
        whole = section.add(
            "Sum assured", "Multiple × unaveraged salary", _sum_assured(chunk, exits)
        )
        amounts.append(whole * spread_share(chunk, rule, exits, cut, section))
    if rule.return_of_contributions != "none":
        fund = fund_at(chunk, rule.return_of_contributions, exits, cut)
        amounts.append(section.add("Fund returned", "The fund at death", fund))
    if amounts:
        _record_split(chunk, total(amounts), section)
        section = chunk.tracer.section(8600, "Death in service: liability for lump sum", exits.time)
        ledger.pay_cash(
            "death_cash",
            event,
            total(amounts),
            annuities.lump_sum(chunk.lives, chunk.lives.mid_year),
            section,
        )


def _record_split(chunk: Chunk, benefit: Values, section: Section) -> None:
    if chunk.tracer.trace:
        past, whole = at_each_cut(benefit)
        section.add(
            "Past service benefit",
            "The benefit on death, counting only what is earned so far",
            past,
        )
        section.add("Future service benefit", "The further benefit earned by the cut", whole - past)
        section.add("Total benefit", "Past and future service together", whole)


def _sum_assured(chunk: Chunk, exits: Exits) -> Values:
    rule = chunk.basis.death_cash
    return rule.multiple * salary_of(chunk, rule.salary).unaveraged(exits)


def _spouses_pension(
    chunk: Chunk, exits: Exits, tranches: list[Tranche], cut: Values, section: Section
) -> Pensions:
    rule, sex = chunk.basis.death_pen, chunk.sex
    if rule.basis[sex] == "minimum_gmp":
        return spouses_gmp(chunk, exits.time, exits.time, section)
    share = spread_share(chunk, rule, exits, cut, section) if rule.is_spread(sex) else 1.0
    if rule.basis[sex] == "salary":
        salary = section.add(
            "Salary", "Unaveraged, at death", salary_of(chunk, rule.salary).unaveraged(exits)
        )
        amounts = [(rule.increase, salary * share)]
    else:
        amounts = [(each.increase, each.pension) for each in tranches]
    if rule.basis[sex] == "prospective":
        further = prospective(
            chunk, exits, chunk.times.normal.date + rule.extra_service[sex] - exits.time, section
        )
        amounts.append((further.increase, further.pension * share))
    fraction = chunk.data.number(rule.percent[sex]) / 100
    return {increase: fraction * amount for increase, amount in totals_by(amounts).items()}


def insured_premium(chunk: Chunk) -> Values:
    """One year's cost of the insured benefits, on the whole of each at death in six months."""
    basis, premiums = chunk.basis, []
    if not chunk.working_years:
        return 0.0
    first = chunk.times.mid_year.only(slice(0, 1))
    if basis.death_pen.is_insured(chunk.sex):
        section = chunk.tracer.section(8800, "Insured spouse's pension", first.time)
        tranches = [
            each.only(first.rows)
            for each in tranches_at(chunk, chunk.times.mid_year, NO_CUT, shown=False)
        ]
        pension = total(list(_spouses_pension(chunk, first, tranches, NO_CUT, section).values()))
        premiums.append(_premium(chunk, basis.death_pen, pension, 100, section))
    if basis.death_cash.is_insured(chunk.sex):
        section = chunk.tracer.section(8900, "Insured lump sum", first.time)
        premiums.append(
            _premium(chunk, basis.death_cash, _sum_assured(chunk, first), 1000, section)
        )
    return total(premiums)


def _premium(
    chunk: Chunk, rule: DeathPension | DeathCash, benefit: Values, per: int, section: Section
) -> Values:
    sex = chunk.sex
    ages = chunk.age + np.arange(rule.premium_averaging[sex])[:, None]
    mean = chunk.assumptions.table(rule.premium_table[sex]).nearest(ages).mean(axis=0)
    rate = (mean * rule.premium_loading[sex] / 100 + rule.premium_addition[sex]) * (
        chunk.times.normal.year > 0
    )
    benefit = section.add("Benefit insured", "The whole benefit on death in six months", benefit)
    rate = section.add(
        "Premium rate", f"Per £{per:,}: the table's mean × loading + addition", rate, "factor"
    )
    return as_array(section.add("Premium", f"Benefit / {per:,} × rate", benefit / per * rate))[0]
