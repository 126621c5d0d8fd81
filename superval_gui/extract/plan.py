"""The whole import: every question answered, and the document that results."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from superval_gui.basis.data_files import with_files
from superval_gui.basis.editing import Document, with_value
from superval_gui.basis.layout import Layout
from superval_gui.basis.new_basis import new_basis
from superval_gui.basis.options import MODULES
from superval_gui.basis.parsing import parse
from superval_gui.basis.references import link_to, path_of
from superval_gui.basis.settings import Settings
from superval_gui.extract import dating, roles, statuses, titles
from superval_gui.extract.legend import legend_in
from superval_gui.extract.parts import Part, plan_part
from superval_gui.extract.said import Answer, Said
from superval_gui.extract.sources import Held, Source, Survey, has_members, read_as, survey
from superval_gui.extract.statuses import DESTINATIONS, NOT_VALUED, UNDECIDED
from superval_gui.extract.tranches import Benefits
from superval_gui.files.sheets import sheet_names
from superval_gui.phrases import counted
from superval_gui.problems import InputError
from superval_gui.scheme import FileStore

_UNNAMED = (None, "New scheme")


@dataclass(frozen=True, eq=False)
class Plan:
    """It may be carried out if nothing is `unsettled`. `notes` say what else it would change."""

    surveys: list[Survey]
    parts: list[Part]
    valuation_date: Answer[date | None]
    document: Document
    unsettled: list[str]
    notes: list[str]

    @property
    def doubts(self) -> int:
        """How many suggestions about who is valued, and for how much, should be looked at."""
        answers: list[Answer[Any] | None] = [self.valuation_date]
        answers += [group.goes_to for each in self.surveys for group in each.groups]
        for part in self.parts:
            answers += [part.money.period, part.money.includes_gmp, part.money.amounts_at]
        columns = [each for part in self.parts for each in part.columns]
        return sum(each.is_doubtful for each in (*answers, *columns) if each)

    @property
    def counts(self) -> dict[str, int]:
        return {
            name: sum(group.count for each in self.surveys for group in each.of(name))
            for name in (*DESTINATIONS, UNDECIDED)
        }


def sources_in(paths: Sequence[Path]) -> list[Source]:
    """Raises `InputError` for a file that cannot be opened."""
    found = []
    for path in dict.fromkeys(paths):
        names = sheet_names(path)
        found += [Source(path, name) for name in names] if len(names) > 1 else [Source(path)]
    return found


def plan_import(
    document: Document,
    store: FileStore,
    sources: Sequence[Source],
    said: Said | None = None,
    usual: str = "",
) -> Plan:
    """`usual` is the module for a source that does not show which it is for."""
    settings, said = parse(Settings, document)[0], said or Said()
    surveys, unsettled = _surveys(settings, store, sources, said, usual)
    is_new = not any(settings.data.files(module) for module in MODULES)
    words = [title for each in surveys for title in each.sheet.titles]
    day = _valuation_date(settings.valuation_date, titles.date_in(words), is_new, said)
    document = with_value(document, ("valuation_date",), day.value)
    if is_new and document.get("name") in _UNNAMED and (name := titles.name_in(words)):
        document = with_value(document, ("name",), name)

    parts, notes = [], []
    for module in MODULES:
        own = [
            each
            for each in surveys
            if module in (statuses.module_of(g.goes_to.value) for g in each.groups)
        ]
        # Members come before a sheet of their dependants.
        own.sort(key=lambda each: not each.of(module))
        if not own:
            if any(module in each.held for each in surveys):
                document = _linked(document, module, [], store.folder)
                notes.append(f"The scheme will have no {module}.")
            continue
        if not settings.bases(module):
            basis = {"name": f"All {module}"} | new_basis(document, module)
            document = with_value(document, (module,), [basis])
        planned = [plan_part(store, each, module, settings, said) for each in own]
        benefits = Benefits(module, planned, is_first=not settings.data.files(module))
        document = benefits.applied(_linked(document, module, planned, store.folder))
        notes += [
            f"The {module} lose the tranche {each}." for each in dict.fromkeys(benefits.dropped)
        ]
        if dated := planned[0].money.amounts_at:
            present = next((each.main.amounts_at for each in settings.deferreds), None)
            is_shared = all(each.main.amounts_at == dated.value for each in settings.deferreds)
            # Bases that differ in this were set by hand, and only the user's answer changes them.
            if is_shared or dated.is_said or dated.value != present:
                document, given = dating.with_amounts_at(document, dated.value)
                notes += given
        replaced = {Path(each.link).name for each in settings.data.files(module)}
        replaced -= {each.source.path.name for each in own}
        notes += [f"These {module} replace those in {name}." for name in sorted(replaced)]
        parts += planned
    unsettled += [] if day.value else ["Give the valuation date."]
    return Plan(surveys, parts, day, document, unsettled + _unanswered(surveys, parts), notes)


def _surveys(
    settings: Settings, store: FileStore, sources: Sequence[Source], said: Said, usual: str
) -> tuple[list[Survey], list[str]]:
    """Those of the sources that can be read, and why any file cannot be."""
    sheets, faults = {}, {}
    for source in sources:
        try:
            sheets[source] = read_as(store, source, "pensioners", {})
        except InputError as error:
            faults[source.path] = str(error)
    found = []
    held = {source: _held(settings, store.folder, source) for source in sheets}
    for path in dict.fromkeys(source.path for source in sheets):
        own = [source for source in sheets if source.path == path]
        in_use = [source for source in own if held[source]]
        likely = in_use or [source for source in own if has_members(sheets[source])]
        likely = likely or [max(own, key=lambda source: len(sheets[source]))]
        legend = legend_in(sheets[source] for source in own if source not in likely)
        found += [
            survey(
                store, source, held[source], usual if source in likely else NOT_VALUED, said, legend
            )
            for source in own
        ]
        # A workbook may well have an empty sheet.
        faults.pop(path, None)
    return found, list(faults.values())


def _held(settings: Settings, folder: Path, source: Source) -> Held:
    def is_source(link: str, layout: Layout) -> bool:
        is_file = path_of(link, folder).resolve() == source.path.resolve()
        return is_file and (source.sheet is None or layout.sheet in (None, source.sheet))

    return {
        module: each.layout
        for module in MODULES
        for each in settings.data.files(module)
        if is_source(each.link, each.layout)
    }


def _valuation_date(
    now: date | None, stated: date | None, is_new: bool, said: Said
) -> Answer[date | None]:
    question = ("valuation date",)
    if stated and is_new:
        return said.answer(question, stated, "From the extract's title")
    if stated and stated != now:
        return said.answer(question, now, f"The extract is as at {stated:%d/%m/%Y}", True)
    is_unset = is_new and now in (None, date.today())
    return said.answer(question, now, "The extract gives no date" if is_unset else "", is_unset)


def _linked(document: Document, module: str, parts: list[Part], folder: Path) -> Document:
    files = [{"file": link_to(each.source.path, folder)} | each.layout for each in parts]
    return with_files(document, module, files)


def _unanswered(surveys: list[Survey], parts: list[Part]) -> list[str]:
    found = []
    for each in surveys:
        for group in each.of(UNDECIDED):
            status = "" if group.status is None else f" with the status '{group.status}'"
            rows = f"the {counted(group.count, 'row')} of {each.source.title}{status}"
            found.append(f"Choose a module for {rows}. {group.goes_to.why}.")
    for part in parts:
        found += [
            f"Say what '{code.code}' means under {part.sheet.heading(code.item)}."
            for code in part.codes
            if not code.means.value and code.item != "MS"
        ]
        found += [
            f"Give '{column.heading}' a role for {part.module}."
            for column in part.money.having(roles.UNDECIDED)
        ]
        rivals = [each.money.includes_gmp for each in parts if each.module == part.module]
        if len({each.value for each in rivals if each}) > 1:
            found.append(f"The pensions of all {part.module} must include the GMP, or none.")
        spouses = [each.terms["of"].value for each in part.money.having(roles.SPOUSE)]
        if len(set(spouses)) < len(spouses):
            found.append(
                f"Two columns are the same spouse's pension for {part.module}. Change one."
            )
    if len({each.money.amounts_at.value for each in parts if each.money.amounts_at}) > 1:
        found.append("The amounts of all deferreds must be at the same date.")
    return list(
        dict.fromkeys(found or ([] if parts or not surveys else ["No rows are to be valued."]))
    )
