"""A module's bases, changed to value the columns as their roles say."""

from typing import Any

from superval_gui.basis.basis import TRANCHE_TABS
from superval_gui.basis.defaults import BLANK, DEFAULTS
from superval_gui.basis.editing import Document, value_at, with_value
from superval_gui.basis.references import with_label
from superval_gui.basis.tabs.legislation import NO_OFFSET_SLICE
from superval_gui.extract.columns import WHOLE_PENSION, Column
from superval_gui.extract.parts import Part
from superval_gui.extract.roles import FOR_EQUALISATION, PENSION, SPOUSE
from superval_gui.extract.wording import wording_of
from superval_gui.members.columns import plain

Keys = dict[str, Any]
_OFFSET = ("legislation", "offset_slices")


class Benefits:
    """Of all the parts of one module. `dropped` names the tranches whose columns have gone."""

    def __init__(self, module: str, parts: list[Part], is_first: bool) -> None:
        self.module, self.parts, self._is_first = module, parts, is_first
        self._item = "fixed_pension" if module == "actives" else "item"
        self.dropped: list[str] = []

    def applied(self, document: Document) -> Document:
        tab, bases = TRANCHE_TABS[self.module], document.get(self.module, [])
        held = [
            self._column(each.get(self._item)) for basis in bases for each in basis.get(tab, [])
        ]
        used = {plain(each.heading) for each in held if each}
        fresh = {plain(each.heading): each for each in reversed(self._having(PENSION))}
        added = [each for name, each in reversed(fresh.items()) if name not in used]
        shared_offset = value_at(document, (DEFAULTS, *_OFFSET))
        bases = [self._basis(each, added, shared_offset) for each in bases]
        increases = [each.get("increase") for basis in bases for each in basis.get(tab, [])]
        return self._with_fixed_rates(document, increases) | {self.module: bases}

    def _with_fixed_rates(self, document: Document, increases: list[object]) -> Document:
        """The rates that headings state, if a tranche has them and the scheme does not yet."""
        for rate in (each.fixed for each in self._having(PENSION) if each.fixed):
            key = ("rates", rate.name)
            if rate.name in increases and value_at(document, key) is None:
                document = with_label(with_value(document, key, rate.percent), key, rate.label)
        return document

    def _having(self, role: str) -> list[Column]:
        return [each for part in self.parts for each in part.money.having(role)]

    def _column(self, item: object) -> Column | None:
        headings = {
            part.sheet.heading(item)
            for part in self.parts
            if isinstance(item, str) and part.sheet.has(item)
        }
        found = [each for part in self.parts for each in part.columns if each.heading in headings]
        return next(
            (each for each in found if each.role.value == PENSION), found[0] if found else None
        )

    def _basis(self, basis: Keys, added: list[Column], shared_offset: Any) -> Keys:
        tab = TRANCHE_TABS[self.module]
        tranches = [self._kept(each) or {} for each in basis.get(tab, [])]
        new = [self._new(each) for each in added]
        at = len(tranches)
        if self.module == "actives":
            # The slices that hold GMP must stay last.
            offset = value_at(basis, _OFFSET) or shared_offset
            if isinstance(offset, int) and offset <= len(tranches):
                at = offset - 1
                first = sum(map(bool, tranches[:at])) + len(new) + 1
                basis = with_value(basis, _OFFSET, min(first, NO_OFFSET_SLICE))
            if any(self._is_new(each) for each in self._having("ACW")):
                basis = with_value(basis, ("death_cash", "return_of_contributions"), "member")
        tranches = [each for each in [*tranches[:at], *new, *tranches[at:]] if each]
        if self.module != "actives":
            tranches = self._with_gmp(tranches)
            basis, tranches = self._with_spouses(basis, tranches)
        for role, key in FOR_EQUALISATION.items():
            basis = self._with_9097(basis, role, ("legislation", key))
        changed: Keys = with_value(basis, (tab,), tranches or None)
        return changed

    def _with_9097(self, basis: Keys, role: str, key: tuple[str, str]) -> Keys:
        """The column that a basis reads stays, unless it has gone or has another role now."""
        chosen, held = self._having(role), value_at(basis, key)
        if held == BLANK or self._column(held) in chosen or not (chosen or held):
            return basis
        changed: Keys = with_value(basis, key, chosen[0].heading if chosen else None)
        return changed

    def _is_new(self, column: Column) -> bool:
        return self._is_first or column.role.is_said

    def _kept(self, tranche: Keys) -> Keys | None:
        item = tranche.get(self._item)
        if not isinstance(item, str):
            return tranche
        column = self._column(item)
        if column and column.role.value == PENSION:
            said = {key: each.value for key, each in column.terms.items() if each.is_said}
            return {key: each for key, each in (tranche | said).items() if each is not None}
        if column is None and not (self._is_first and item == "PENSION"):
            self.dropped.append(f"'{tranche.get('name', item)}', as there is no column {item}")
        if tranche.keys() & {"accrual_divisor", "accrual_item"}:
            return {key: each for key, each in tranche.items() if key != self._item}
        return None

    def _new(self, column: Column) -> Keys:
        keys: Keys = {"name": column.heading, self._item: column.heading}
        if self.module == "actives" and "care" in wording_of(column.heading).has:
            keys["benefit_basis"] = "care"
        if self.module == "deferreds" and column.holds_gmp:
            keys["holds_gmp"] = True
        terms = {key: each.value for key, each in column.terms.items()}
        return keys | {key: each for key, each in terms.items() if each not in (None, "main", 1)}

    def _with_gmp(self, tranches: list[Keys]) -> list[Keys]:
        asked = [(each.money, each.money.includes_gmp) for each in self.parts]
        fresh = (each for money, each in asked if each and (each.is_said or not money.is_set_up))
        if (answer := next(fresh, None)) is None:
            return tranches

        def holds(tranche: Keys) -> bool:
            column = self._column(tranche["item"])
            return bool(tranche.get("holds_gmp") or (column and column.holds_gmp))

        holding = [each for each in tranches if holds(each)] or tranches
        flags = {"includes_gmp": True} | ({"holds_gmp": True} if self.module == "deferreds" else {})
        return [
            each | flags
            if answer.value and each in holding
            else with_value(each, ("includes_gmp",), None)
            for each in tranches
        ]

    def _with_spouses(self, basis: Keys, tranches: list[Keys]) -> tuple[Keys, list[Keys]]:
        """A spouse's column that a basis already reads stays as it is, unless the user moves it."""
        spouses = self._having(SPOUSE)
        places = [basis.get("ret_pension", {}), *tranches]
        held = [self._column(each.get("spouse_item")) for each in places]
        items = [
            place["spouse_item"]
            if column in spouses and column and not column.terms["of"].is_said
            else None
            for place, column in zip(places, held)
        ]
        for column in spouses:
            of = column.terms["of"]
            if of.is_said or (column not in held and self._is_new(column)):
                owners = [
                    WHOLE_PENSION,
                    *(getattr(self._column(each["item"]), "heading", None) for each in tranches),
                ]
                items = [
                    column.heading if owner == of.value else item
                    for owner, item in zip(owners, items)
                ]
        basis = with_value(basis, ("ret_pension", "spouse_item"), items[0])
        return basis, [
            with_value(each, ("spouse_item",), item) for each, item in zip(tranches, items[1:])
        ]
