"""The assumptions that are set once for every basis."""

from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QTabWidget, QWidget

from superval_gui.basis.defaults import DEFAULTS, TABS, TITLE
from superval_gui.basis.sharing import common_fields
from superval_gui.phrases import counted
from superval_gui.problems import KeyPath
from superval_gui.ui.forms.form import Form
from superval_gui.ui.forms.inheritance import share_common
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import Pane, button, column, holding, label, row, tip
from superval_gui.ui.pages.fitting import whole_height
from superval_gui.ui.pages.mortality_page import set_buttons
from superval_gui.ui.pages.page import FormPage, Page
from superval_gui.ui.state.draft import Draft

_FRAME = 2


class _Heading(Pane):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft, self._text = draft, label(role="quiet", wrap=True)
        help = "Moves here whatever is the same in every basis. No result changes, in any scenario."
        self._share = button("Share what the bases have in common", self._on_share, help)
        self.setLayout(row((self._text, 1), self._share))
        draft.changed.connect(self.outdate)

    def _on_share(self) -> None:
        share_common(self, self._draft)

    def refresh(self) -> None:
        count = len(common_fields(self._draft.own))
        text = "Each basis takes these values, unless it has its own."
        more = f" The bases have {counted(count, 'other setting')} in common."
        self._text.setText(text + more if count else text)
        self._share.setEnabled(bool(count))


class SharedPage(Page):
    topic = TITLE

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft, self.tabs, self._pages = draft, QTabWidget(), dict[str, FormPage]()
        self.tabs.setIconSize(QSize(12, 12))
        for at, (name, declared) in enumerate(TABS.items()):
            key = partial(tuple, (DEFAULTS, name))
            form = Form(draft, declared.model, key, title=declared.label, columns=2)
            below = [holding(set_buttons(draft, self))] if name == "mortality" else []
            self._pages[name] = FormPage(declared.label, _Heading(draft), form, *below)
            self.tabs.addTab(self._pages[name], declared.label)
            self.tabs.setTabToolTip(at, tip(declared.help))
        self.setLayout(column(self.tabs))
        draft.checked.connect(self._mark_tabs)
        self._mark_tabs()

    def _mark_tabs(self) -> None:
        for at, name in enumerate(TABS):
            self.tabs.setTabIcon(at, theme.severity_icon(self.draft.severity((DEFAULTS, name))))

    def wanted_height(self) -> int:
        page = list(self._pages.values())[self.tabs.currentIndex()]
        return self.tabs.tabBar().sizeHint().height() + whole_height(page) + _FRAME

    def reveal(self, key: KeyPath) -> QWidget | None:
        page = self._pages.get(str(key[1])) if len(key) > 1 else None
        if page is None:
            return None
        self.tabs.setCurrentWidget(page)
        return page.reveal(key)
