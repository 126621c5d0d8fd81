"""The manual, offline."""

import re

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QTextCursor,
    QTextDocument,
    QTextTable,
    QTextTableFormat,
)
from PySide6.QtWidgets import QLineEdit, QListWidget, QTextBrowser, QWidget

from superval_gui.shipped import MANUAL
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import column, row

PAGES = (
    "first-valuation",
    "importing",
    "reconciliation",
    "benefits",
    "assumptions",
    "equalisation",
    "warnings",
    "surplus",
    "scenarios",
    "funding",
    "report",
    "roll-forward",
    "hedging",
    "accounting",
    "window",
    "saving",
    "calculators",
    "fields",
    "data",
    "method",
    "superval",
    "command-line",
    "checks",
    "speed",
    "install",
    "contributing",
)
_PICTURE_WIDTH = 760


def _slug(heading: str) -> str:
    return re.sub(r"[^\w ]", "", heading.lower().replace("-", " ")).strip().replace(" ", "-")


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        picture = QImage(str(MANUAL / QUrl(name).path()))
        if kind != QTextDocument.ResourceType.ImageResource.value or picture.isNull():
            return None
        density = self.devicePixelRatioF()
        smooth = Qt.TransformationMode.SmoothTransformation
        picture = picture.scaledToWidth(int(_PICTURE_WIDTH * density), smooth)
        picture.setDevicePixelRatio(density)
        return picture


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Manual")
        self.page = ""
        self._texts = {name: (MANUAL / f"{name}.md").read_text(encoding="utf-8") for name in PAGES}
        self.contents, self.browser = QListWidget(), _Browser(openLinks=False)
        self.contents.addItems([text.split("\n")[0].lstrip("# ") for text in self._texts.values()])
        self.contents.setWordWrap(True)
        self.contents.currentRowChanged.connect(lambda at: self.show_page(PAGES[at]))
        self.browser.anchorClicked.connect(self._follow)
        self.search = QLineEdit(placeholderText="Find on this page")
        self.search.returnPressed.connect(self._find)
        self.setLayout(row((column(self.search, self.contents), 1), (self.browser, 4), margin=8))
        self.resize(1080, 680)

    def show_page(self, name: str, heading: str = "") -> None:
        if name != self.page:
            self.page = name
            self.contents.setCurrentRow(PAGES.index(name))
            self.browser.setMarkdown(self._texts[name])
            self._tidy()
        self.show()
        self.raise_()
        self.activateWindow()
        block = self.browser.document().begin()
        while (
            heading
            and block.isValid()
            and not (block.blockFormat().headingLevel() and _slug(block.text()) == _slug(heading))
        ):
            block = block.next()
        if block.isValid():
            # Coming from the end leaves the heading at the top of the view.
            self.browser.moveCursor(QTextCursor.MoveOperation.End)
            self.browser.setTextCursor(QTextCursor(block))

    def _tidy(self) -> None:
        document = self.browser.document()
        document.setDocumentMargin(16)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                form: QTextTableFormat = frame.format()
                form.setBorder(1)
                form.setBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
                form.setBorderCollapse(True)
                form.setBorderBrush(theme.colour("line"))
                form.setCellPadding(4)
                frame.setFormat(form)
        block = document.begin()
        while block.isValid():
            if block.blockFormat().headingLevel() > 1:
                spaced = block.blockFormat()
                spaced.setTopMargin(16)
                spaced.setBottomMargin(4)
                QTextCursor(block).setBlockFormat(spaced)
            block = block.next()

    def _follow(self, link: QUrl) -> None:
        name = link.path().removesuffix(".md") or self.page
        if link.scheme():
            QDesktopServices.openUrl(link)
        elif name in PAGES:
            self.show_page(name, link.fragment())

    def _find(self) -> None:
        if not self.browser.find(self.search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self.search.text())
