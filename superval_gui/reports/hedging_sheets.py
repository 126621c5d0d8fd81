"""Cash flows for hedging on sheets. They name no member, so they can go to an adviser."""

from pathlib import Path

from superval_gui.analysis.hedging import Hedging
from superval_gui.progress import Progress
from superval_gui.reports import hedging
from superval_gui.reports.sheets import BOLD, HEADING, QUIET, TITLE, WARNING, Page
from superval_gui.reports.xlsx import Book
from superval_gui.version import PROGRAM, __version__


def add_hedging(book: Book, found: Hedging) -> None:
    settings = found.scheme.settings
    footer = f"{settings.name}, {settings.valuation_date:%d/%m/%Y}"
    page, modules = Page(book, "Hedging", footer), hedging.modules_grid(found)
    across = len(modules.fields)
    page.line("Cash flows for hedging", TITLE)
    page.line(footer)
    for warning in hedging.warnings_of(found):
        page.line(warning, WARNING, across)
    page.row += 1
    page.grid(modules)
    page.grid(hedging.buckets_grid(found))
    for column in range(1, across + 1):
        page.widen(column, 14)
    page.line("Conventions", HEADING)
    for topic, note in hedging.conventions(found).items():
        page.line(topic, BOLD)
        page.line(note, across=across)
    page.line(f"{PROGRAM} {__version__}", QUIET)
    Page(book, "Hedging by year", footer).grid(hedging.years_grid(found), titled=False)
    Page(book, "Hedging curves", footer).grid(hedging.curves_grid(found), titled=False)


def write_hedging(found: Hedging, path: Path, progress: Progress | None = None) -> None:
    book = Book()
    add_hedging(book, found)
    book.save(path, progress)
