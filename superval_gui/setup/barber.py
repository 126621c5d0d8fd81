"""The NRAs of service before, in and after a Barber window, and splitting a slice into those."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from superval_gui.basis.acceptances import following_split
from superval_gui.basis.basis import Basis
from superval_gui.basis.defaults import value_in_effect
from superval_gui.basis.editing import Document, half_at, unused_name, value_at, with_value
from superval_gui.basis.options import SEXES, BySex, Group, declarations
from superval_gui.basis.service_periods import EXIT, JOINING
from superval_gui.basis.tabs.legislation import NO_OFFSET_SLICE
from superval_gui.basis.tabs.shared import TableValue
from superval_gui.basis.variations import (
    after_edit,
    changes_of,
    names_anywhere,
    own_key,
    shown_under,
)
from superval_gui.problems import InputError, KeyPath, Problem

JUDGMENT = date(1990, 5, 17)
TOO_EARLY = "this must be on or after 17/05/1990, the date of the Barber judgment"
_OFFSET = ("legislation", "offset_slices")
_NOT_SERVICE = ("fixed_pension", "added_years")


@dataclass(frozen=True)
class Equalisation:
    """NRAs were `before` until the `day`, and `after` from then. The factors are for service whose
    NRA is not the one after."""

    day: date
    before: BySex[Any]
    after: BySex[Any]
    erf: TableValue | None = None
    lrf: TableValue | None = None

    @property
    def cuts(self) -> list[date]:
        """With one age for both sexes, the judgment changed nothing."""
        return sorted(
            {self.day} if self.before.male == self.before.female else {JUDGMENT, self.day}
        )

    def ages_from(self, start: date) -> BySex[Any]:
        if start >= self.day:
            return self.after
        return self.before if start < JUDGMENT else BySex(min(self.before), min(self.before))

    def keys_from(self, start: date) -> Document:
        """A slice's keys for the service from `start` to the next cut."""
        ages = self.ages_from(start)
        other = [sex for sex in SEXES if ages[sex] != self.after[sex]]
        keys = {
            "normal_retirement_age": by_sex({sex: ages[sex] for sex in SEXES}),
            "erf_table": by_sex(dict.fromkeys(other, self.erf)),
            "lrf_table": by_sex(dict.fromkeys(other, self.lrf)),
        }
        return {key: each for key, each in keys.items() if each is not None}

    def title_from(self, start: date) -> str:
        if start >= self.day:
            return "equalised"
        return "pre-Barber" if start < JUDGMENT and JUDGMENT in self.cuts else "Barber"


def by_sex(halves: dict[str, Any]) -> Any:
    """As a scheme file holds them."""
    halves = {sex: each for sex, each in halves.items() if each is not None}
    is_alike = len(halves) == len(SEXES) and len(set(halves.values())) == 1
    return halves["male"] if is_alike else halves or None


def split_slice(own: Document, item: KeyPath, terms: Equalisation) -> Document:
    """A copy of a scheme with the slice at this key split, in every scenario that has it.

    Raises `InputError` if that cannot be done.
    """
    if terms.day < JUDGMENT:
        raise InputError(Problem(TOO_EARLY))
    normal = value_at(own, (*item[:2], "membership", "normal_retirement_age"))
    is_usual = normal == by_sex({sex: terms.after[sex] for sex in SEXES})
    stem = value_at(own, (*item, "name")) or f"Slice {int(item[-1]) + 1}"
    taken = names_anywhere(own, own, item[:-1])
    names = {
        start: unused_name(f"{stem} ({terms.title_from(start)})", taken)
        for start in (JOINING, *terms.cuts)
    }

    def split(document: Document, at: KeyPath) -> tuple[Document, list[str]]:
        pieces = _pieces(value_at(document, at), terms, names, document.get("valuation_date"))
        for each in pieces:
            if is_usual and each["name"] == names[terms.day]:
                del each["normal_retirement_age"]
        return _replaced(document, at, pieces), [each["name"] for each in pieces]

    after, made = split(own, item)
    if made == [names[terms.day]]:
        raise InputError(Problem(f"this slice has no service before {terms.day:%d/%m/%Y}"))
    for scenario in range(len(own.get("scenarios", []))):
        shown = shown_under(own, scenario).document
        place = own_key(shown, own, item)
        wanted = split(shown, place)[0] if place and value_at(shown, place) else shown
        after = _with_scenario(after, scenario, item, wanted)
    return following_split(after, own, item, made)


def cautions(own: Document, item: KeyPath) -> Iterator[str]:
    """What a split of this slice does that may not be wanted."""
    whole = value_at(own, item)
    if any(whole.get(key) for key in _NOT_SERVICE):
        yield "Its fixed pension and added years stay with the latest part, and take that NRA."
    usual = value_at(own, (*item[:2], "membership", "service_rounding"))
    if (whole.get("service_rounding") or usual or "exact") != "exact":
        yield "Each part's service is rounded separately."


def _pieces(
    whole: Document, terms: Equalisation, names: dict[date, str], today: Any
) -> list[Document]:
    """Latest first. That keeps future service in slice 1, and the offset slice's latest finish."""
    if "start" not in whole:
        raise InputError(Problem("this slice has no start date, so has no service to split"))

    def days(*keys: str) -> list[date]:
        moments = (today if whole.get(key) == "VDATE" else whole.get(key) for key in keys)
        return [each for each in moments if isinstance(each, date)]

    first = max(days("start", "earliest_start"), default=JOINING)
    last = min(days("finish", "latest_finish"), default=EXIT)
    pieces: list[Document] = []
    for start, end in reversed(list(zip((JOINING, *terms.cuts), (*terms.cuts, EXIT)))):
        if start >= last or end <= first:
            continue
        each = {key: value for key, value in whole.items() if not pieces or key not in _NOT_SERVICE}
        each["name"] = names[start]
        for key, given in terms.keys_from(start).items():
            # A table for one sex leaves the other with what the slice had.
            kept = {sex: half_at(whole, (key,), sex) for sex in SEXES}
            each[key] = by_sex(kept | given) if isinstance(given, dict) else given
        if start > first:
            each |= _limited(whole, "start", "earliest_start", start)
        if end < last:
            each |= _limited(whole, "finish", "latest_finish", end)
        pieces.append({key: value for key, value in each.items() if value is not None})
    if not pieces:
        raise InputError(Problem("this slice has no service between its dates"))
    return pieces


def _limited(whole: Document, plain: str, limit: str, day: date) -> Document:
    """One end of a slice, held to a day that is within any fixed date that it has."""
    moments = [whole.get(key) for key in (plain, limit)]
    varying = [each for each in moments if isinstance(each, str) and each not in ("VDATE", "LDATE")]
    if len(varying) > 1:
        message = f"its two {plain} dates both vary by member, which leaves no room for a third"
        raise InputError(Problem(message))
    kept = varying[0] if varying else day if isinstance(moments[0], date) else moments[0]
    return {plain: kept, limit: day}


def _replaced(document: Document, item: KeyPath, pieces: list[Document]) -> Document:
    old, at = value_at(document, item[:-1]), int(item[-1])
    slices, declared = [*old[:at], *pieces, *old[at + 1 :]], declarations(Basis)["slices"]
    if isinstance(declared, Group) and len(slices) > declared.most:
        message = f"that would make {len(slices)} slices, and there can be at most {declared.most}"
        raise InputError(Problem(message))
    offset = value_in_effect(document, (*item[:2], *_OFFSET))
    document = with_value(document, item[:-1], slices)
    if isinstance(offset, int) and at + 1 < offset < NO_OFFSET_SLICE:
        moved = min(offset + len(pieces) - 1, NO_OFFSET_SLICE)
        document = with_value(document, (*item[:2], *_OFFSET), moved)
    return document


def _with_scenario(own: Document, scenario: int, item: KeyPath, wanted: Document) -> Document:
    """Its changes to these slices are made afresh, as they go by names and numbers."""
    basis = [item[0], value_at(own, (*item[:2], "name"))]
    kept = [
        each
        for each in changes_of(own, scenario)
        if each["key"][:3] != [*basis, "slices"] and each["key"] != [*basis, *_OFFSET]
    ]
    if len(kept) < len(changes_of(own, scenario)):
        own = with_value(own, ("scenarios", scenario, "changes"), kept or None)
    shown = shown_under(own, scenario).document
    return after_edit(own, scenario, with_value(shown, item[:1], wanted.get(str(item[0]))))
