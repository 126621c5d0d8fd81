"""What uses a named rate or table."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from superval_gui.basis.options import MODULES
from superval_gui.basis.references import users
from superval_gui.problems import KeyPath
from superval_gui.ui.forms.labelled import title_of
from superval_gui.ui.looks import theme
from superval_gui.ui.state.draft import Draft

_UNUSED = "Not used yet"


def places_using(draft: Draft, item: KeyPath) -> dict[str, KeyPath]:
    """Each tab or rate, with the key of a field there. A field in use is preferred."""
    found = users(draft.model, item[:-1], str(item[-1]))
    found = [each for each in found if not each.inherited] or found
    places: dict[str, KeyPath] = {}
    for each in sorted(found, key=lambda each: not each.relevant):
        if each.key[0] == "rates":
            places.setdefault(title_of(draft, each.key[:2]), each.key)
        elif each.trail:
            places.setdefault(" › ".join(each.trail[each.key[0] in MODULES :]), each.key)
    return places


def used_by(draft: Draft, item: KeyPath) -> str:
    places = places_using(draft, item)
    return f"Used by {'; '.join(places)}" if places else _UNUSED


class Uses(QLabel):
    """Each place is a link."""

    def __init__(self, go_to: Callable[[KeyPath], None]) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.places: dict[str, KeyPath] = {}
        self.setProperty("role", "quiet")
        self.setAccessibleName("Used by")
        self.setTextInteractionFlags(
            Qt.TextInteractionFlag.LinksAccessibleByMouse
            | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
        )
        self.linkActivated.connect(lambda at: go_to(list(self.places.values())[int(at)]))

    def show_uses(self, draft: Draft, item: KeyPath) -> None:
        self.places = places_using(draft, item)
        style = f"color: {theme.colour('accent').name()}; text-decoration: none"
        links = [
            f'<a href="{at}" style="{style}">{escape(place)}</a>'
            for at, place in enumerate(self.places)
        ]
        self.setText(f"Used by {'; '.join(links)}" if links else _UNUSED)
