"""A scheme carried on to its next valuation."""

from datetime import date
from pathlib import Path

from superval_gui.basis.accounts import ACCOUNTS
from superval_gui.basis.basis import Basis
from superval_gui.basis.editing import Document, value_at, with_value, without
from superval_gui.basis.kinds import MOMENTS
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.references import link_to, relinked
from superval_gui.basis.settings import Settings
from superval_gui.basis.tabs.tranches import Slice
from superval_gui.problems import InputError, KeyPath, Problem

_STARTS, _FINISHES = ("start", "earliest_start"), ("finish", "latest_finish")
_NOT_TERMS = {*_STARTS, *_FINISHES, "name", "service_rounding", "fixed_pension", "added_years"}
_STILL_TRUE = ("scenario", "standard", "tolerance")
_OF_THE_OLD_PLAN = ("lump_sums", "relevant_date")


def bank_for(basis: Basis, position: int) -> str | None:
    """The column that holds what a CARE slice from VDATE has earned by each later valuation."""
    own = basis.slices[position]
    if own.benefit_basis != "care" or "VDATE" not in (own.start, own.earliest_start):
        return None
    banks = (it.fixed_pension for it in (own, *basis.slices) if it.benefit_basis == "care")
    return next((each for each in banks if isinstance(each, str)), None)


def fixed_dates(basis: Basis, today: date) -> dict[KeyPath, date | str]:
    """From the basis down, what keeps service from `today` on its terms at a later VDATE. CARE that
    the data carries forward may go on starting anew."""
    columns = (it.start for it in basis.slices if isinstance(it.start, str))
    joined = next((each for each in columns if each not in MOMENTS), None)
    found: dict[KeyPath, date | str] = {}
    for at, each in enumerate(basis.slices):
        for name in (*_STARTS, *_FINISHES):
            if getattr(each, name) == "VDATE" and not (name in _STARTS and bank_for(basis, at)):
                found["slices", at, name] = today
        earliest = found.get(("slices", at, "earliest_start"), each.earliest_start) or today
        # By then there may be members who joined later.
        if ("slices", at, "start") in found and joined and isinstance(earliest, date):
            found["slices", at, "start"] = joined
            found["slices", at, "earliest_start"] = max(earliest, today)
    return found


def changes_terms_at_vdate(basis: Basis) -> bool:
    """Whether it matters that a later VDATE would pass service from one slice to another."""

    def terms(each: Slice) -> str:
        return repr([value for name, value in each if name not in {*_NOT_TERMS, "ppf_period"}])

    def at_vdate(names: tuple[str, ...]) -> list[str]:
        own = (it for it in basis.slices if "VDATE" in (getattr(it, name) for name in names))
        # One that also ends on a day of its own has ended already.
        ended = (it for it in own if names == _STARTS or not isinstance(it.latest_finish, date))
        return sorted(terms(each) for each in ended if each.accrues)

    return bool(fixed_dates(basis, date.min)) and at_vdate(_STARTS) != at_vdate(_FINISHES)


def next_document(
    document: Document, settings: Settings, path: Path, day: date, folder: Path
) -> tuple[Document, list[str]]:
    """The scheme saved at `path`, for a valuation at `day` that is kept in `folder`, with what the
    user should know of the copy. It still names the old member files, for an import to replace."""
    today, notes = settings.valuation_date, []
    if day <= today:
        message = f"the next valuation must be after this one, which is at {today:%d/%m/%Y}"
        raise InputError(Problem(message, key=("valuation_date",)))
    document = relinked(document, settings, path.parent, folder)
    kept = {key: held for key, held in document.get(ACCOUNTS, {}).items() if key in _STILL_TRUE}
    document = document | {
        "valuation_date": day,
        ACCOUNTS: {"previous": link_to(path, folder)} | kept,
    }
    dropped: list[KeyPath] = [("assets",), ("roll_forward",)]
    dropped += [("funding", key) for key in _OF_THE_OLD_PLAN]
    for name, rate in settings.rates.items():
        if isinstance(rate, LinkedRate) and rate.file is not None:
            dropped.append(("rates", name, "date"))
            notes.append(f"The rate '{name}' needs its curve at {day:%d/%m/%Y}.")
    for key in (each for each in dropped if value_at(document, each) is not None):
        document = without(document, key)
    for at, basis in enumerate(settings.actives):
        if changes_terms_at_vdate(basis):
            for key, moment in fixed_dates(basis, today).items():
                document = with_value(document, ("actives", at, *key), moment)
            notes.append(
                f"In '{basis.name}', slices that met at the valuation date now meet at "
                f"{today:%d/%m/%Y}, so service since then keeps the terms for future service."
            )
    return document, notes
