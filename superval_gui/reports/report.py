"""Writing the valuation report, as a Word document or a PDF."""

import io
from os import PathLike
from pathlib import Path

from superval_gui.analysis.chosen_scenario import scenario_named, scheme_for
from superval_gui.engine.results import Result
from superval_gui.engine.run import value
from superval_gui.files.atomic import replacing
from superval_gui.problems import InputError, Problem
from superval_gui.progress import Progress
from superval_gui.reports.extras import Extras, extras_for_report
from superval_gui.scheme import Scheme

WORD, PDF = ".docx", ".pdf"


def check_kind(path: Path) -> None:
    if path.suffix.lower() not in (WORD, PDF):
        message = f"a report's name must end in {WORD} for Word, or in {PDF}"
        raise InputError(Problem(message, file=path.name))


def write_report(
    scheme: Scheme,
    path: str | PathLike[str],
    progress: Progress | None = None,
    scenario: str | None = None,
) -> list[Problem]:
    """Makes each run that the scheme is set up for, and returns a warning for any that failed.

    The file's name says whether it is for Word or a PDF.
    """
    path, progress = Path(path), progress or Progress()
    check_kind(path)
    chosen = scheme if scenario is None else scheme_for(scheme, scenario_named(scheme, scenario))
    result = value(chosen, progress.between(0, 0.1))
    extras, problems = extras_for_report(scheme, chosen, progress.between(0.1, 0.8))
    write_report_of(result, extras, path, progress.between(0.8, 1))
    return problems


def write_report_of(result: Result, extras: Extras, path: Path, progress: Progress) -> None:
    """From runs already made. The old file stays until the new one is whole."""
    progress.report(0, f"Writing {path.name}")
    from superval_gui.reports.written import pdf, sections, word

    report, made = sections.report_of(result, extras), io.BytesIO()
    progress.report(0.6, f"Writing {path.name}")
    (pdf.write_pdf if path.suffix.lower() == PDF else word.write_word)(report, made)
    progress.report(1, f"Writing {path.name}")
    with replacing(path) as stream:
        stream.write(made.getbuffer())
