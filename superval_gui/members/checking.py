"""From a sheet of members to `Members`, with every error found in one pass."""

from collections.abc import Sequence

import numpy as np

from superval_gui.basis import kinds
from superval_gui.basis.basis import TRANCHE_TABS, Basis
from superval_gui.basis.settings import Settings
from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.basis.tabs.mortality import LAST_AGE
from superval_gui.members import plausibility
from superval_gui.members.columns import (
    CODES,
    STANDARD,
    UNKNOWN_STATUSES,
    is_stand_in,
    items_read,
    plain,
)
from superval_gui.members.findings import Findings
from superval_gui.members.members import LEFT_OUT, MARRIED, UNKNOWN, UNMARRIED, Members
from superval_gui.members.needs import FUND, MONEY, Need, needs
from superval_gui.members.reading import Columns, years_before
from superval_gui.members.sheet import MemberSheet
from superval_gui.problems import suggestion

_COUNT = kinds.Amount(1e-6, 1e7)


def check_members(
    sheet: MemberSheet, settings: Settings, elsewhere: frozenset[str] = frozenset()
) -> Members:
    """Never raises: the problems are in the result, and it can be valued if none is an error.

    `elsewhere` names the columns of the module's other files. This one may lack their pensions.
    """
    return _Checker(sheet, settings, elsewhere).run()


def bases_for(bases: Sequence[Basis], categories: Sequence[str]) -> np.ndarray:
    """The position of the basis that values each category, or LEFT_OUT."""
    listed = {name: at for at, basis in enumerate(bases) for name in basis.categories}
    listed = {name.casefold(): at for name, at in listed.items()} | listed
    rest = next((at for at, basis in enumerate(bases) if not basis.categories), LEFT_OUT)
    chosen = [listed.get(name, listed.get(name.casefold(), rest)) for name in categories]
    return np.array(chosen, dtype=np.int16)


def _is_a_pension(need: Need) -> bool:
    """Or a part of one. A file with no column for a fund or a deduction is more likely at fault."""
    is_money = isinstance(need.kind, kinds.Amount) and need.kind.money and not need.kind.always
    return is_money and need.key[2] in (*TRANCHE_TABS.values(), "ret_pension", "legislation")


class _Checker:
    def __init__(self, sheet: MemberSheet, settings: Settings, elsewhere: frozenset[str]) -> None:
        self.sheet, self.settings, self.module = sheet, settings, sheet.module
        self.elsewhere, self.lacking, self.not_money = elsewhere, set[str](), set[str]()
        self.found = Findings(sheet)
        self.today = np.datetime64(settings.valuation_date, "D")
        self.everyone = np.ones(len(sheet), dtype=bool)

    def run(self) -> Members:
        sheet, data = self.sheet, self.settings.data
        self._check_shape()
        self._check_layout()
        for name in ("NAME", "SEX", "DOB"):
            if self._is_present(Need(name, kinds.Text(), (), "Every member")):
                self._require(name, self.sheet.blanks(name))
        self.is_male = self._coded("SEX", "M or F") == "M"
        self.is_dependant = self._coded("MEMORSP", "M (member) or S (spouse)") == "S"
        self.is_dependant |= sheet.layout.dependants and self.module == "pensioners"
        self.columns = Columns(self.found, self.settings.valuation_date, self.is_dependant)
        self.numbers, self.dates = self.columns.numbers, self.columns.dates
        status = self._coded("MS")
        self._check_statuses(status)
        self.status = np.select(
            [status == "M", np.isin(status, ("S", "W"))], [MARRIED, UNMARRIED], UNKNOWN
        )
        category, categories, basis = self._assign_bases()
        self._read_standard_items()
        derived = self._split_gmp()
        for position, each in enumerate(self.settings.bases(self.module)):
            valued = basis == position
            for need in needs(each, (self.module, position)) if valued.any() else ():
                self._read(need, valued & self._whose(need, each.demographic.ignore_spouse_data))
            plausibility.warn_of_no_pension(self.found, self.numbers, each, valued)
        plausibility.warn(self.found, self.numbers, self.dates, self.is_dependant, self.settings)
        self._check_agreement()
        if "NOM" in self.numbers:
            self.numbers["NOM"] = np.where(self.numbers["NOM"] > 0, self.numbers["NOM"], 1)
        averaged = [name for name in self.numbers if self._is_averaged(name, derived)]
        return Members(
            sheet.file,
            sheet.body.fingerprint,
            sheet.body.rows,
            sheet.strings("NAME") if sheet.has("NAME") else np.full(len(sheet), "", dtype=object),
            self.is_male,
            category,
            categories,
            np.where(self.found.in_error, LEFT_OUT, basis).astype(np.int16),
            self.is_dependant,
            self.status.astype(np.int8),
            self.numbers,
            self.dates,
            frozenset(averaged),
            self.found.problems(data.leave_out_errors),
            self.found.marks,
            self.columns.periods,
            derived,
            lacking=frozenset(self.lacking),
        )

    def _is_averaged(self, name: str, derived: dict[str, str]) -> bool:
        if self.settings.data.grouped_amounts == "average":
            return True
        column = self.sheet.layout.total_gmp if name in derived else name
        return name not in self.not_money and self.sheet.column_type(column or name) == "A"

    def _require(self, name: str, missing: np.ndarray) -> None:
        needed = f"{STANDARD[name].label.lower()} is needed"
        self.found.cells(
            name,
            missing,
            lambda text: f"{needed}, and '{text}' stands for none" if text else needed,
        )

    def _check_shape(self) -> None:
        sheet, body = self.sheet, self.sheet.as_read
        if not len(sheet):
            self.found.general("there are no members below the headings", is_error=False)
        headings = sheet.headings[: len(body.columns)]
        width = max((at + 1 for at, heading in enumerate(headings) if heading), default=0)
        if body.is_typed or not len(sheet):
            return
        # An unquoted 1,234 moves every later cell, even if the one that it pushes out is blank.
        long = body.widths > max(sheet.header_width, np.bincount(body.widths).argmax())
        for column in body.columns[width:]:
            long |= column != ""
        why = "this row has more cells than there are headings. Is there a stray separator?"
        self.found.cells("", sheet.with_any(long), why)
        # Where most rows are full, a short one has lost a cell and its later cells have moved.
        short = body.widths < width
        why = "this row has fewer cells than there are headings, so some may be in the wrong column"
        self.found.cells("", sheet.with_any(short), why, bool(2 * short.sum() <= len(body)))

    def _check_layout(self) -> None:
        layout = self.sheet.layout
        for name in dict(layout.codes):
            if self.module in STANDARD[name].modules and not self.sheet.has(name):
                self.found.general(f"{name} is given codes, but no column is mapped to it", False)
        if layout.tranche_amounts and not layout.tranche_column:
            message = "there are tranche amounts but no tranche column, so each row is a member"
            self.found.general(message, False)
        if layout.dependants and self.module != "pensioners":
            message = f"only pensioners can be dependants, so these are valued as {self.module}"
            self.found.general(message, False)

    def _is_present(self, need: Need) -> bool:
        if not self.sheet.has(need.column):
            hint = suggestion(need.column, filter(None, self.sheet.headings))
            message = f"{need.label} needs a column {need.column}, but there is none.{hint}"
            self.found.general(message, key=need.key)
        return self.sheet.has(need.column)

    def _coded(self, name: str, expected: str = "") -> np.ndarray:
        """Each cell's standard code, or "". With `expected`, other text is an error."""
        if self.module not in STANDARD[name].modules or not self.sheet.has(name):
            return np.full(len(self.sheet), "")
        codes, values = self.sheet.codes(name)
        coded = self.sheet.coded(name)
        stand_ins = np.array(list(map(is_stand_in, values)), dtype=bool)[codes] & (coded == "")
        if name == "SEX":
            self._require(name, stand_ins)
        else:
            self.found.once_for(name, stand_ins, lambda text: f"'{text}' was read as a blank")
        if expected:
            unknown = (coded == "") & ~self.sheet.blanks(name) & ~stand_ins
            self.found.cells(name, unknown, lambda text: f"'{text}' is not {expected}")
        return np.asarray(coded)

    def _check_statuses(self, status: np.ndarray) -> None:
        if self.module != "pensioners" or not self.sheet.has("MS"):
            return
        codes, values = self.sheet.codes("MS")
        meant = np.array(
            [each.lower() in UNKNOWN_STATUSES or is_stand_in(each) for each in values], dtype=bool
        )
        why = "is not M, S or W, so the marital status is taken as unknown"
        self.found.cells("MS", (status == "") & ~meant[codes], lambda t: f"'{t}' {why}", False)

    def _assign_bases(self) -> tuple[np.ndarray, tuple[str, ...], np.ndarray]:
        bases = self.settings.bases(self.module)
        codes, names = np.zeros(len(self.sheet), dtype=np.int32), [""]
        if self.sheet.has("CAT"):
            codes, names = self.sheet.codes("CAT")
        listed = any(each.categories for each in bases)
        basis = bases_for(bases, names)[codes]
        if not bases and len(self.sheet):
            self.found.general(f"there is no basis for {self.module}: add one", key=(self.module,))
        elif listed and self._is_present(Need("CAT", kinds.Text(), (), "A basis with categories")):
            self.found.cells(
                "CAT", basis == LEFT_OUT, lambda text: f"no basis values the category '{text}'"
            )
        return codes, tuple(names), basis

    def _read_standard_items(self) -> None:
        equalises = self.settings.gmp_equalisation.method != "none"
        for name, item in items_read(self.module, equalises).items():
            if not self.sheet.has(name) or item.kind == "text":
                continue
            if item.kind == "date":
                future = self.columns.read_dates(name, self.everyone) > self.today
                self.found.cells(name, future, lambda text: f"{text} is after the valuation date")
            else:
                kind = {"money": MONEY, "fund": FUND, "number": _COUNT}[item.kind]
                values = self.columns.read_numbers(name, kind, self.everyone)
                if name == "NOM":
                    zero = (values == 0) & ~self.columns.is_blank(name)
                    self.found.cells(name, zero, "the number of members must be above 0")
                if name.startswith("GMP"):
                    self.found.cells(name, values < 0, "a GMP cannot be negative")
        if "DOB" in self.dates:
            self._require("DOB", self.columns.is_blank("DOB"))
            earliest = np.datetime64(years_before(self.settings.valuation_date, LAST_AGE))
            for name in {"DOB", "SDOB"} & self.dates.keys():
                too_old = self.dates[name] < earliest
                self.found.cells(name, too_old, lambda text: f"{text} gives an age over {LAST_AGE}")
            for name in sorted({"DJF", "DJS", "LD", "DPC"} & self.dates.keys()):
                unborn = (self.dates[name] < self.dates["DOB"]) & ~self.is_dependant
                self.found.cells(name, unborn, lambda text: f"{text} is before the date of birth")

    def _split_gmp(self) -> dict[str, str]:
        """Find the part of the GMP that has no column, and say how."""
        whole = self.sheet.layout.total_gmp
        missing = [name for name in ("GMP0", "GMPE0") if name not in self.numbers]
        if not whole or not missing or not self._is_present(Need(whole, MONEY, (), "Whole GMP")):
            return {}
        given = [name for name in ("GMP0", "GMPE0") if name not in missing]
        rest = self.columns.read_numbers(plain(whole), MONEY, self.everyone)
        rest = rest - sum(self.numbers[name] for name in given)
        why = f"is less than its {STANDARD[given[0]].label}" if given else "is a negative GMP"
        # Parts that were rounded by the week can pass their total by some pence.
        self.found.cells(whole, rest < -1, lambda text: f"{text or 'a blank'} {why}")
        self.numbers[missing[-1]] = np.maximum(rest, 0)
        return {missing[-1]: " less ".join(map(self.sheet.heading, [whole, *given]))}

    def _check_agreement(self) -> None:
        """With a row for each tranche, all else that is read must be the same on every row."""
        for name in dict.fromkeys([*CODES, "CAT", *self.dates, *self.numbers]):
            if (position := self.sheet.position(name)) in self.sheet.conflicts:
                why = "differs from this member's later rows"
                if name in self.numbers:
                    why += ". If each is its tranche's own, make it a column of tranche amounts"
                self.found.cells(name, self.sheet.conflicts[position or 0], f"this {why}")

    def _whose(self, need: Need, ignore_status: bool) -> np.ndarray:
        if need.whose in ("male", "female"):
            return np.asarray(self.is_male == (need.whose == "male"))
        if need.whose == "dependants":
            return np.asarray(self.is_dependant)
        if need.whose == "not_dependants":
            return np.asarray(~self.is_dependant)
        if need.whose == "unknown_spouse":
            return np.asarray(~self.is_dependant & (ignore_status | (self.status == UNKNOWN)))
        if need.whose == "with_gmp":
            has_gmp = sum(self.numbers.get(name, 0) for name in ("GMP0", "GMPE0")) != 0
            if self.module != "pensioners" or "DOB" not in self.dates:
                return np.asarray(self.everyone & has_gmp)
            men, women = (years_before(self.settings.valuation_date, age) for age in GMP_AGE)
            young = self.dates["DOB"] > np.where(
                self.is_male, np.datetime64(men), np.datetime64(women)
            )
            return np.asarray(has_gmp & young & ~self.is_dependant)
        return self.everyone

    def _read(self, need: Need, where: np.ndarray) -> None:
        name, kind = plain(need.column), need.kind
        if not where.any():
            return
        if name in self.elsewhere and not self.sheet.has(name) and _is_a_pension(need):
            self.lacking.add(name)
            return
        if not self._is_present(need):
            return
        if isinstance(kind, kinds.AgeOrColumn) and self.sheet.holds_ages(name):
            kind = kinds.Amount(kind.low, kind.high, always=True)
        wants_numbers = isinstance(kind, kinds.Amount)
        if name in (self.dates if wants_numbers else self.numbers):
            wanted, held = ("numbers", "dates") if wants_numbers else ("dates", "numbers")
            message = f"{need.label} needs {wanted}, but {name} holds {held}"
            self.found.general(message, key=need.key)
            return
        if not isinstance(kind, kinds.Amount):
            self.columns.read_dates(name, where)
        else:
            values = self.columns.read_numbers(name, kind, where)
            self.not_money |= set() if kind.money else {name}
            in_per_cent = need.unit.startswith("%") or "%" in need.label
            if in_per_cent and 0 < np.abs(values).max() <= 1:
                message = (
                    f"{need.label} is in per cent, but no value is above 1. Are they fractions?"
                )
                self.found.general(message, False, need.key, self.sheet.heading(name))
        if isinstance(kind, kinds.DateColumn):
            return
        if not isinstance(kind, kinds.Amount) or kind.always:
            self.found.cells(
                name,
                where & self.columns.is_blank(name),
                lambda text: (
                    (f"'{text}' stands for a blank" if text else "this is blank")
                    + f", but {need.label} needs it"
                ),
            )
