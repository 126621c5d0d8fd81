"""Warnings that a rate rests on a Bank of England curve of the wrong kind.

The Bank's nominal, real and inflation workbooks differ only in their titles and their figures.
"""

from collections.abc import Iterator

from superval_gui.basis.settings import Settings
from superval_gui.problems import Problem
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.linked_rates import RateBook


def check_kinds_of_curve(settings: Settings, book: RateBook) -> Iterator[Problem]:
    """Inflation plus a margin, or a real yield plus inflation, is a fair discount rate."""
    kinds = {name: title.kind for name, title in book.filed_titles.items()}
    if not kinds:
        return
    labels, told = labels_of(settings).rates, set[str]()

    def warnings(user: str, use: str, wrong: set[str]) -> Iterator[Problem]:
        for name in sorted(wrong - told):
            told.add(name)
            title = book.filed_titles[name].text
            how = "is" if user == name else f"{labels[user]}, which follows it, is"
            message = (
                f"{labels[name]} is read from the '{title}', but {how} used as {use}. "
                "Check that the right workbook was chosen"
            )
            key = "rates", name, "file"
            yield Problem(message, False, key=key, check="curve_of_other_kind", subject=title)

    for name in settings.inflation:
        own = _filed_under(name, book)
        if "inflation" not in map(kinds.get, own):
            yield from warnings(name, "inflation", own)
    for name in dict.fromkeys(it for it in settings.discount_rates() if isinstance(it, str)):
        if not book.moves_with(name, settings.inflation):
            own = _filed_under(name, book)
            if set(map(kinds.get, own)) in ({"real"}, {"inflation"}):
                yield from warnings(name, "a discount rate", own)


def _filed_under(name: str, book: RateBook) -> set[str]:
    return {name, *book.sources([name])} & book.filed_titles.keys()
