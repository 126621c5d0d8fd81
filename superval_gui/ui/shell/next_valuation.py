"""Starting the next valuation. Nothing is written until its members have been imported."""

from datetime import date
from pathlib import Path

from superval_gui.basis.data_files import with_files
from superval_gui.basis.kinds import Date
from superval_gui.basis.next_valuation import next_document
from superval_gui.basis.options import MODULES
from superval_gui.basis.references import path_of
from superval_gui.basis.storage import document_text, read_document
from superval_gui.files.atomic import write_text
from superval_gui.files.guard import is_same_file
from superval_gui.problems import InputError
from superval_gui.ui.dialogs.import_members import ImportDialog
from superval_gui.ui.shell.desk import Desk
from superval_gui.ui.state.scheme_draft import SchemeDraft
from superval_gui.ui.system import ask, outputs

TITLE = "Start the next valuation"
_TO_DO = "The assumptions are the old ones. Review them, and enter the assets and the accounts."


def start_next_valuation(window: Desk) -> None:
    filing = window.filing
    if filing.path is None or filing.is_modified:
        text = "The next valuation links to this one's file, so this one must be saved first."
        if ask.choose(window, TITLE, text, "Save", "Cancel") != "Save" or not filing.save():
            return
    assert filing.path is not None
    settings = window.draft.own_model
    if settings.valuation_date is None or not (day := _ask_date(window, settings.valuation_date)):
        return
    if not (extracts := _ask_extracts(window, day)):
        return
    name = f"{settings.name} {day.year}.toml"
    if (path := outputs.choose(window, "Save the next valuation as", ask.TOML_FILES, name)) is None:
        return
    path, old = path.resolve(), filing.path
    document, notes = next_document(window.draft.own, settings, old, day, path.parent)
    draft = SchemeDraft(window)
    draft.load(document, path.parent)
    dialog = ImportDialog(window, draft, extracts, None)
    dialog.accepted.connect(lambda: _finish(window, dialog, draft, (old, path), notes))
    dialog.finished.connect(draft.deleteLater)
    dialog.open()


def _ask_date(window: Desk, today: date) -> date | None:
    text = f"{today.day:02}/{today.month:02}/{today.year + 3}".replace("29/02", "28/02")
    while typed := ask.name(window, TITLE, text, "Its valuation date"):
        try:
            if (day := Date().parse(Date().from_text(typed))) > today:
                return date(day.year, day.month, day.day)
            fault = f"It must be after this valuation, which is at {today:%d/%m/%Y}."
        except ValueError as error:
            fault = f"{str(error).capitalize()}."
        ask.tell(window, TITLE, fault)
        text = typed
    return None


def _ask_extracts(window: Desk, day: date) -> list[Path]:
    paths = ask.files_to_open(window, f"Choose the extract at {day:%d/%m/%Y}", ask.DATA_FILES)
    draft = window.draft
    links = [each.link for name in MODULES for each in draft.own_model.data.files(name)]
    own = [path_of(link, draft.folder) for link in links]
    if same := [each.name for each in paths if any(is_same_file(each, it) for it in own)]:
        text = f"{same[0]} holds this valuation's members. The new extract needs a file of its own."
        ask.tell(window, TITLE, text)
        return []
    return paths


def _finish(
    window: Desk,
    dialog: ImportDialog,
    draft: SchemeDraft,
    paths: tuple[Path, Path],
    notes: list[str],
) -> None:
    assert dialog.plan is not None
    (old, new), document, imported = paths, draft.own, {it.module for it in dialog.plan.parts}
    # Old members, valued at the new date, would give a figure that looks right and is not.
    for module in (it for it in MODULES if it not in imported and draft.own_model.data.files(it)):
        document = with_files(document, module, [])
        notes = [*notes, f"The extract has no {module}. If there are any, import them too."]
    try:
        write_text(new, document_text(document, read_document(old)[1]))
    except InputError as error:
        ask.tell(window, "Not saved", str(error))
        return
    if window.filing.open(new):
        window.go_to(("assets",))
        ask.tell(window, TITLE, "\n\n".join([_TO_DO, *notes]))
