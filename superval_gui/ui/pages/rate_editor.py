"""The controls that set the chosen rate: its figures, or its link and file."""

from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QScrollArea, QSizePolicy, QWidget

from superval_gui.basis.editing import with_value
from superval_gui.basis.options import declarations
from superval_gui.basis.rates import FILE_KEYS, LinkedRate
from superval_gui.basis.settings import Settings
from superval_gui.problems import KeyPath
from superval_gui.ui.forms.collection import Collection
from superval_gui.ui.forms.form import Form
from superval_gui.ui.forms.labelled import title_of
from superval_gui.ui.forms.reset import ResetButton
from superval_gui.ui.grids.values import ValuesEditor
from superval_gui.ui.looks.widgets import Pane, column, holding, label, row, tip
from superval_gui.ui.pages.rate_source import FILE, LINK_FIELDS, source_of

INFLATION = ("inflation",)


class _LinkForm(Form):
    def refresh(self) -> None:
        if not isinstance(self.draft.section(self.key()), LinkedRate):
            # A field that still showed a name would enter it on losing the focus.
            for each in self.rows.values():
                each.editors[""].refresh()
            return
        super().refresh()
        if not isinstance(self.draft.own_value(self.key()), dict):
            # The scheme's own rate has no such fields, so only the whole can be reset.
            for each in self.rows.values():
                each.reset.hide()


class _Upright(QScrollArea):
    """As wide as its contents, so that it only ever scrolls down."""

    def __init__(self, content: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self._content = content
        content.setObjectName("form")
        self.setWidget(content)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Expanding)

    def sizeHint(self) -> QSize:
        least = max(self._content.minimumSizeHint().width(), self.fontMetrics().height() * 24)
        return QSize(least + self.verticalScrollBar().sizeHint().width(), 100)

    def event(self, event: Any) -> bool:
        if event.type() == event.Type.LayoutRequest:
            self.updateGeometry()
        return super().event(event)


class RateEditor(Pane):
    def __init__(self, rates: Collection) -> None:
        super().__init__()
        self._rates, self.draft = rates, rates.draft
        self.values = ValuesEditor(by_age=False)
        self.values.edited.connect(self._on_edited)
        self.file, self.link = (
            _LinkForm(self.draft, LinkedRate, rates.item, only=fields, columns=1)
            for fields in (FILE_KEYS, LINK_FIELDS)
        )
        self._forms = _Upright(holding(column(self.file, self.link, None)))
        # Its file's fields stay in view while the file's name is cleared and typed again.
        self._with_file: KeyPath | None = None
        self.setLayout(row(self.values, self._forms))
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Expanding)

    def _on_edited(self, _first: int, values: list[Any]) -> None:
        item = self._rates.item()
        self.draft.set(item, values if len(values) > 1 else values[0], title_of(self.draft, item))

    def put_file_away(self) -> None:
        self._with_file = None
        self.refresh()

    def refresh(self) -> None:
        item = self._rates.item()
        held = self.draft.value(item)
        is_link = isinstance(held, dict)
        self._with_file = item if source_of(held) == FILE or self._with_file == item else None
        if not is_link:
            figures = held if isinstance(held, list) else [] if held is None else [held]
            self.values.show_values(1, figures)
        self.file.refresh()
        self.link.refresh()
        self.file.setVisible(self._with_file is not None)
        self.values.setVisible(not is_link)
        self._forms.setVisible(is_link)

    def reveal(self, key: KeyPath) -> QWidget | None:
        item = self._rates.item()
        held = self.draft.value(item)
        if key[2:3] and key[2] in FILE_KEYS:
            self._with_file = item
        self.refresh()
        if not isinstance(held, dict):
            return self.values
        first = (*item, "file" if source_of(held) == FILE else "base")
        found = (form.reveal(each) for each in (key, first) for form in (self.file, self.link))
        return next(filter(None, found))


class InflationTick(Pane):
    """Whether the chosen rate is one of those that the scheme calls inflation."""

    def __init__(self, rates: Collection) -> None:
        super().__init__()
        self._rates, self.draft = rates, rates.draft
        self.box, help = QCheckBox("This is inflation"), declarations(Settings)["inflation"].help
        self.box.setToolTip(tip(help))
        self.box.setAccessibleDescription(help)
        self.box.clicked.connect(self._on_clicked)
        self.reset = ResetButton(self.draft, None, lambda: INFLATION)
        self.note = label(role="quiet")
        self.setLayout(row(self.note, self.box, self.reset))

    def _on_clicked(self, is_ticked: bool) -> None:
        """A name that is no rate's has no tick of its own, so any click takes it out."""
        item, named = self._rates.item(), self.draft.section(INFLATION)
        names = [
            name
            for name in self._rates_held()
            if (is_ticked if name == item[-1] else name in named)
        ]
        self.draft.edit(
            with_value(self.draft.document, INFLATION, names or None), "Inflation", item
        )

    def _rates_held(self) -> list[str]:
        return list(self.draft.value(("rates",)) or {})

    def refresh(self) -> None:
        name, named = str(self._rates.item()[-1]), self.draft.section(INFLATION)
        self.box.setChecked(name in named)
        self.reset.refresh()
        moves = name not in named and self.draft.book.sources([name]) & set(named)
        self.note.setText("Linked to inflation." if moves else "")
