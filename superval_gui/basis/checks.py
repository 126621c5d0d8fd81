"""Faults in a scheme's settings that no single value shows."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from superval_gui.basis import kinds
from superval_gui.basis.basis import PLAIN_SALARY, Basis
from superval_gui.basis.options import MODULES, SEXES, Group, Section, declarations
from superval_gui.basis.pension_ages import has_other_nra, starts_separately
from superval_gui.basis.sets import WithSets
from superval_gui.basis.settings import Settings
from superval_gui.basis.slice_sets import holding_gmp, share_a_set, slice_sets
from superval_gui.basis.tabs.leaving import WITH_160THS, WITH_MAXIMUM
from superval_gui.basis.tabs.tranches import MAIN
from superval_gui.basis.walk import Setting, applies
from superval_gui.problems import KeyPath, Problem, ProblemKind, suggestion

LARGEST_FRACTION = 0.1


def check_settings(top: WithSets, settings: Iterable[Setting]) -> Iterator[Problem]:
    """Required values and names. Tables and named rates are checked where they are loaded."""
    absent: set[KeyPath] = set()
    for setting in settings:
        if not setting.relevant:
            continue
        if setting.value is None and _depends_on_members(top, setting):
            continue
        if setting.value is None and setting.option.required:
            # One sex alone may be given. Whether the other is needed depends on the members.
            if not setting.sex or setting.field_key in absent:
                yield Problem(f"{setting.option.label} is needed", key=setting.field_key)
            absent.add(setting.field_key)
        elif isinstance(setting.value, str):
            yield from _check_name(top, setting)
        elif setting.key[0] == "rates":
            continue
        elif _is_history(setting):
            is_table = isinstance(setting.value, tuple)
            figures = tuple(dict(setting.value).values()) if is_table else setting.value
            yield from check_per_cent(figures, setting.key)
        elif _is_yearly_rate(setting) and setting.value is not None:
            yield from check_per_cent(setting.value, setting.key)


def _depends_on_members(top: WithSets, setting: Setting) -> bool:
    """GMP equalisation needs a history only if there is someone to take back through it."""
    if not str(setting.key[-1]).startswith("past_revaluation_"):
        return False
    module, position = setting.key[:2]
    return module == "pensioners" or not getattr(top, str(module))[position].main.is_at_leaving


def _is_history(setting: Setting) -> bool:
    kind = setting.option.kind
    return isinstance(kind, kinds.ByYear) and kind.single and setting.value is not None


def _is_yearly_rate(setting: Setting) -> bool:
    is_improvement = setting.key[-1] in ("initial_rate", "long_term_rate")
    is_cap = str(setting.key[-1]).startswith("revaluation_cap_")
    return is_improvement or is_cap or isinstance(setting.option.kind, kinds.Curve | kinds.PastRate)


def check_per_cent(
    rate: float | tuple[float, ...], key: KeyPath, least: float = LARGEST_FRACTION
) -> Iterator[Problem]:
    largest = max(rate, key=abs) if isinstance(rate, tuple) else rate
    if 0 < abs(largest) < least:
        message = (
            f"rates are in per cent, so this is {largest:g}% a year. "
            f"For {largest * 100:g}%, write {largest * 100:g}"
        )
        yield Problem(message, is_error=False, key=key, check="rate_looks_like_fraction")


def _check_name(top: WithSets, setting: Setting) -> Iterator[Problem]:
    kind = setting.option.kind
    known: Iterable[str]
    if isinstance(kind, kinds.Rate):
        what, known = "rate", getattr(top, "rates", {})
    elif isinstance(kind, kinds.IncreaseChoice):
        what, known = "increase or rate", [*kind.labels, *getattr(top, "rates", {})]
    elif isinstance(kind, kinds.MortalityName):
        what, known = "set of mortality rates", top.mortality_rates
    elif isinstance(kind, kinds.ImprovementName):
        what, known = "improvement", top.mortality_improvements
    elif isinstance(kind, kinds.SalaryName):
        basis = getattr(top, str(setting.key[0]))[setting.key[1]]
        what, known = "salary", [s.name for s in basis.salaries or (PLAIN_SALARY,) if s.name]
    else:
        return
    if setting.value not in known:
        others = [each for each in known if setting.key[:2] != ("rates", each)]
        message = f"there is no {what} called '{setting.value}'.{suggestion(setting.value, others)}"
        yield Problem(message, key=setting.key)


def check_bases(settings: Settings) -> Iterator[Problem]:
    yield from _repeated_names(settings.scenarios, ("scenarios",))
    for module in MODULES:
        bases = settings.bases(module)
        yield from _repeated_names(bases, (module,))
        yield from _overlaps(bases, module)
        for position, basis in enumerate(bases):
            key = (module, position)
            yield from _other_modules_keys(basis, module, key)
            if module == "actives":
                yield from _check_actives(basis, key)
            yield from _doubtful_benefits(basis, module, key, settings.valuation_date)
            if module == "deferreds" and basis.ret_cash.basis == "accrual_of_salary":
                message = "deferreds have no salary: use a multiple of pension instead"
                yield Problem(message, key=(*key, "ret_cash", "basis"))
            yield from _underpin_on_separate_pups(basis, module, key)


def _underpin_on_separate_pups(basis: Basis, module: str, key: KeyPath) -> Iterator[Problem]:
    if not (starts_separately(basis, module) and basis.contributions.underpins_benefits):
        return
    if any(has_other_nra(basis, each, sex) for each in basis.pups for sex in SEXES):
        message = (
            "a money purchase underpin is compared with the whole pension on one date, so the PUPs "
            "cannot start separately. Have them start together, or turn the underpin off"
        )
        yield Problem(message, key=(*key, "ret_pension", "tranches_start"))


def _warning(check: str, message: str, *key: str | int) -> Problem:
    return Problem(message, is_error=False, key=key, check=check)


def _doubtful_benefits(basis: Basis, module: str, key: KeyPath, today: date) -> Iterator[Problem]:
    if module == "actives" and basis.membership.maximum_service is not None:
        counted = [s.accrues and s.counts_to_maximum_service and s.start for s in basis.slices]
        for position, each in enumerate(basis.slices):
            is_open = each.latest_finish is None and each.finish in (None, "LDATE", "NRD")
            above = [counted[at] and share_a_set(each, basis.slices[at]) for at in range(position)]
            if counted[position] and is_open and any(above):
                message = (
                    "this slice is still accruing, so at the maximum service it pushes out the "
                    "slices above it. Future service belongs in slice 1"
                )
                yield _warning(
                    "slice_pushes_out_others", message, *key, "slices", position, "finish"
                )
    if module == "actives":
        yield from _rounded_twice(basis, key, today)
        yield from _unserved_160ths(basis, key, today)
        yield from _insured_under_fund(basis, key)
    given = module == "pensioners" and any(each.spouse_item for each in basis.pensions)
    if given and not all(basis.ret_pension.spouse_percent):
        message = "spouses get this percentage of any GMP, even where their pension is in the data"
        yield _warning("spouse_percent_of_gmp", message, *key, "ret_pension", "spouse_percent")
    elif any(
        basis.has_own_reversion(module, sex) and not basis.ret_pension.spouse_percent[sex]
        for sex in SEXES
    ):
        message = "spouses get this percentage of any GMP, even where a pension has its own"
        yield _warning("spouse_percent_of_gmp", message, *key, "ret_pension", "spouse_percent")


def _insured_under_fund(basis: Basis, key: KeyPath) -> Iterator[Problem]:
    rule = basis.contributions
    insured = (tab.is_insured(sex) for tab in (basis.death_pen, basis.death_cash) for sex in SEXES)
    if rule.underpins_benefits and rule.underpin_on_death and any(insured):
        message = (
            "insured benefits are not set against the underpin, so the top-up on death is too high "
            "if they count towards it. If they always exceed the fund, untick this"
        )
        yield _warning("insured_under_fund", message, *key, "contributions", "underpin_on_death")


def _unserved_160ths(basis: Basis, key: KeyPath, today: date | None) -> Iterator[Problem]:
    if not set(basis.leaving.pension_basis) & set(WITH_MAXIMUM):
        return
    sets = slice_sets(basis.slices).values()
    for position in sorted({at for each in sets for at in holding_gmp(basis, each)[:1]}):
        divide = basis.slices[position].latest_finish
        if divide in ("LDATE", "NRD") or (isinstance(divide, date) and today and divide > today):
            message = (
                "the 1/160 pension that is compared with the GMP counts all service to this date "
                "as past service, though some is still to come. It is usually 6 April 1997"
            )
            yield _warning("unserved_160ths", message, *key, "slices", position, "latest_finish")


def _rounded_twice(basis: Basis, key: KeyPath, today: date | None) -> Iterator[Problem]:
    # Typed dates often meet as the last day of one slice and the first day of the next.
    now = {"VDATE", today, today + timedelta(1)} if today else {"VDATE"}
    rounded = {
        position: each
        for position, each in enumerate(basis.slices)
        if each.accrues
        and each.start is not None
        and (each.service_rounding or basis.membership.service_rounding) != "exact"
    }
    ending = [at for at, each in rounded.items() if now & {each.finish, each.latest_finish}]
    for position, each in rounded.items():
        met = [at for at in ending if at != position and share_a_set(each, rounded[at])]
        if now & {each.start, each.earliest_start} and met:
            message = (
                f"this slice and slice {met[0] + 1} meet at the valuation "
                "date and each is rounded, so service is rounded twice. Use one slice for both if "
                "their terms are the same; otherwise give this one exact days"
            )
            yield _warning("service_rounded_twice", message, *key, "slices", position, "start")


def _repeated_names(items: Iterable[Section], key: KeyPath) -> Iterator[Problem]:
    names = [getattr(item, "name", None) for item in items]
    for position, name in enumerate(names):
        if name is not None and name in names[:position]:
            yield Problem(f"the name '{name}' is used twice", key=(*key, position, "name"))


def _overlaps(bases: tuple[Basis, ...], module: str) -> Iterator[Problem]:
    for position, basis in enumerate(bases):
        for earlier in bases[:position]:
            shared = [name for name in basis.categories if name in earlier.categories]
            if shared:
                message = f"category '{shared[0]}' is already valued by '{earlier.name}'"
            elif not (basis.categories and earlier.categories):
                message = (
                    f"'{earlier.name}' and '{basis.name}' would value the same members, because a "
                    "basis with no categories values them all. Give each its own categories"
                )
            else:
                continue
            yield Problem(message, key=(module, position, "categories"))
            break


def _other_modules_keys(section: Section, module: str, key: KeyPath) -> Iterator[Problem]:
    for name, declared in declarations(type(section)).items():
        if name not in section.model_fields_set:
            continue
        if not applies(declared, module):
            message = f"{declared.label} is not used for {module}, and is ignored"
            yield Problem(message, is_error=False, key=(*key, name), kind=ProblemKind.IGNORED_KEY)
        elif isinstance(declared, Group) and declared.shape == "one":
            yield from _other_modules_keys(getattr(section, name), module, (*key, name))


def _check_sets(basis: Basis, key: KeyPath) -> Iterator[Problem]:
    """What each set needs to be valued alone, where the checks on the whole list fall short."""
    sets, slices = slice_sets(basis.slices), basis.slices
    if not sets[MAIN] and slices:
        message = "every slice is in the alternative set, so there is nothing to compare it with"
        yield Problem(message, key=(*key, "slices", 0, "slice_set"))
        return
    has_160ths = any(choice in WITH_160THS for choice in basis.leaving.pension_basis)
    is_prospective = "prospective" in (*basis.death_pen.basis, *basis.ill_health.basis)
    for name, own in sets.items() if len(sets) > 1 else ():
        accruing = [at for at in own if slices[at].accrues]
        if is_prospective and own[0] and accruing and accruing[0] != own[0]:
            message = f"a prospective pension needs the {name} set's first slice to accrue"
            yield Problem(message, key=(*key, "slices", own[0], "slice_set"))
        holding, offset = holding_gmp(basis, own), basis.legislation.offset_slices
        if not has_160ths or offset > len(slices) or offset - 1 in holding:
            continue
        if not holding:
            message = f"a 1/160 pension needs a slice of the {name} set to hold the GMP"
            yield Problem(message, key=(*key, "legislation", "offset_slices"))
        elif slices[holding[0]].latest_finish is None:
            message = f"a 1/160 pension needs a latest finish on this, the {name} offset slice"
            yield Problem(message, key=(*key, "slices", holding[0], "latest_finish"))


def _check_actives(basis: Basis, key: KeyPath) -> Iterator[Problem]:
    yield from _repeated_names(basis.salaries, (*key, "salaries"))
    for name in ("salaries", "slices"):
        declared, count = declarations(Basis)[name], len(getattr(basis, name))
        if isinstance(declared, Group) and count > declared.most:
            yield Problem(f"at most {declared.most} are allowed, not {count}", key=(*key, name))
    if any(choice in WITH_160THS for choice in basis.leaving.pension_basis):
        number = basis.legislation.offset_slices
        if number > len(basis.slices):
            message = f"a 1/160 pension needs an offset slice, but there is no slice {number}"
            yield Problem(message, key=(*key, "legislation", "offset_slices"))
        elif basis.slices[number - 1].latest_finish is None:
            message = "a 1/160 pension needs a latest finish date on this, the offset slice"
            yield Problem(message, key=(*key, "slices", number - 1, "latest_finish"))
    for tab in ("death_pen", "ill_health"):
        prospective = any(getattr(basis, tab).basis[sex] == "prospective" for sex in SEXES)
        if prospective and not (basis.slices and basis.slices[0].accrues):
            message = "a prospective pension needs slice 1 to have an accrual"
            yield Problem(message, key=(*key, tab, "basis"))
    yield from _check_sets(basis, key)
    if basis.demographic.weights_from in ("LDATE", "NRD"):
        message = "service for weights must start at a fixed date, VDATE or a data column"
        yield Problem(message, key=(*key, "demographic", "weights_from"))
    for position, each in enumerate(basis.slices):
        if each.accrues and each.start is None and not each.added_years:
            message = "this slice has an accrual but no start date or added years, so earns nothing"
            yield _warning("slice_earns_nothing", message, *key, "slices", position, "start")
