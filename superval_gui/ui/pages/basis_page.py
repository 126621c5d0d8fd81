"""A basis, on SuperVal's tabs. One page serves all the bases of a module."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QSize
from PySide6.QtWidgets import QScrollArea, QWidget

from superval_gui.basis.basis import Basis
from superval_gui.basis.defaults import TABS
from superval_gui.basis.options import Group, declarations
from superval_gui.basis.walk import applies
from superval_gui.problems import KeyPath
from superval_gui.ui.forms.collection import Collection
from superval_gui.ui.forms.form import Form
from superval_gui.ui.forms.inheritance import InheritanceNote
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import Pane, column, holding, row, tip
from superval_gui.ui.pages.fitting import CloseTabs, whole_height
from superval_gui.ui.pages.page import FormPage, ListPage, Page
from superval_gui.ui.pages.tranche_page import ARRANGEMENTS, TranchePage
from superval_gui.ui.state.draft import Draft

_FRAME = 2


class BasisPage(Page):
    def __init__(self, draft: Draft, module: str, go_to: Callable[[KeyPath], None]) -> None:
        super().__init__()
        self._go_to = go_to
        self.draft, self.module, self.position = draft, module, 0
        self.groups = {
            name: each
            for name, each in declarations(Basis).items()
            if isinstance(each, Group) and applies(each, module)
        }
        self.tabs, self._built = CloseTabs(), dict[str, Page]()
        self.tabs.setIconSize(QSize(12, 12))
        for at, declared in enumerate(self.groups.values()):
            self.tabs.addTab(holding(column()), declared.label)
            self.tabs.setTabToolTip(at, tip(declared.help))
        self.tabs.currentChanged.connect(self._on_tab)
        self.setLayout(column(self.tabs))
        self._on_tab()
        draft.checked.connect(self._mark_tabs)

    def key(self) -> KeyPath:
        return self.module, self.position

    def show_basis(self, position: int) -> None:
        self.position = position
        for pane in self.findChildren(Pane):
            pane.outdate()
        self._mark_tabs()

    def wanted_height(self) -> int:
        """The height at which the tabs, and all of the current one, are seen with no scroll bar."""
        page = self._built[list(self.groups)[self.tabs.currentIndex()]]
        return self.tabs.tabBar().sizeHint().height() + whole_height(page) + _FRAME

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), self.wanted_height())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A scroll area does not pass on a change in what it holds."""
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        return False

    def _mark_tabs(self) -> None:
        width = self.tabs.tabBar().sizeHint().width()
        for at, name in enumerate(self.groups):
            names = (name, "name", "categories") if name == "main" else (name,)
            self.tabs.setTabIcon(
                at,
                theme.severity_icon(self.draft.severity(*((*self.key(), each) for each in names))),
            )
        if self.tabs.tabBar().sizeHint().width() != width:
            self.tabs.fit()

    def _on_tab(self) -> None:
        """A tab is built when it is first shown."""
        name, declared = list(self.groups.items())[self.tabs.currentIndex()]
        self.topic, layout = declared.label, self.tabs.currentWidget().layout()
        if name not in self._built and layout is not None:
            self._built[name] = self._build(name, declared)
            layout.addWidget(self._built[name])
            self._built[name].show()
            for area in self._built[name].findChildren(QScrollArea):
                if content := area.widget():
                    content.installEventFilter(self)
        self.updateGeometry()

    def _build(self, name: str, declared: Group) -> Page:
        def key() -> KeyPath:
            return (*self.key(), name)

        if name in ARRANGEMENTS:
            return TranchePage(self.draft, key, declared, ARRANGEMENTS[name])
        if declared.shape == "list":
            items = Collection(
                self.draft, key, declared.item, declared.help, {}, False, declared.most
            )
            return ListPage(items, declared, self.module, columns=2)
        columns = {"main": 1, "leaving": 1, "financial": 3}.get(name, 2)
        form = Form(self.draft, declared.model, key, self.module, declared.label, columns=columns)
        if name == "main":
            return FormPage(
                declared.label,
                holding(row((Form(self.draft, Basis, self.key, columns=1), 1), (form, 1))),
            )
        note = [InheritanceNote(self.draft, key, self._go_to)] if name in TABS else []
        if name == "mortality":
            from superval_gui.ui.pages.mortality_page import set_buttons

            return FormPage(declared.label, *note, form, holding(set_buttons(self.draft, self)))
        return FormPage(declared.label, *note, form)

    def reveal(self, key: KeyPath) -> QWidget | None:
        name = str(key[2]) if len(key) > 2 and key[2] in self.groups else "main"
        if len(key) <= 2:
            return None
        self.tabs.setCurrentIndex(list(self.groups).index(name))
        return self._built[name].reveal(key)
