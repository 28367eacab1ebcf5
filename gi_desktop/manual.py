"""The manual's own window: the Markdown pages that ship, with contents, history and find."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import (
    QDialog,
    QLineEdit,
    QSplitter,
    QTextBrowser,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from gi_desktop.state import Mode
from gi_desktop.widgets import button, column, label, row

CONTENTS, FIRST_PAGE = "README.md", "start/tutorial.md"
PAGE_OF_TAB = {
    "Trees": "tasks/judge-a-method.md",
    "Errors": "tasks/find-errors.md",
    "Grammar": "tasks/read-the-grammar.md",
    "Automata": "tasks/study-dependents.md",
    "Compare": "tasks/compare-methods.md",
    "Learning": "tasks/choose-sentences.md",
    "Co-training": "tasks/train-a-parser.md",
    "Matches": "tasks/find-constructions.md",
}
_PAGE_OF_TASK = {"trees": "tasks/build-trees.md", "chunks": "tasks/mark-chunks.md"}
_OPEN_PARTS = 2  # Start and Tasks are unfolded in the contents list.
_MARGIN, _CELL_PADDING, _PARAGRAPH_GAP, _HEADING_GAP = 20, 5, 8, 18


@cache
def manual_folder() -> Path:
    return Path(str(files("gi_manual"))).resolve()


def page_for(tab: str, work: Mode, task: str | None) -> str:
    """The page about what is on screen. ``task`` is the project's, or None if none is open."""
    if task is None:
        return FIRST_PAGE
    if tab == "Trees" and work is Mode.ANNOTATE:
        return _PAGE_OF_TASK[task]
    return PAGE_OF_TAB[tab]


def anchor_of(heading: str) -> str:
    """What follows the # in a link to this heading, as on GitHub."""
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def read_page(page: str) -> str:
    return (manual_folder() / page).read_text("utf-8")


def read_contents() -> dict[str, dict[str, str]]:
    """For each part of the contents page, the title of each of its pages by path."""
    parts = (part.partition("\n") for part in read_page(CONTENTS).split("\n## ")[1:])
    return {
        name: {page: title for title, page in re.findall(r"\[([^]]+)\]\(([^)]+)\)", links)}
        for name, _, links in parts
    }


def _blocks(document: QTextDocument) -> list[QTextBlock]:
    return [document.findBlockByNumber(number) for number in range(document.blockCount())]


class PageView(QTextBrowser):
    """Shows one page, with its pictures shrunk to the width of the view."""

    page = ""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Page")
        self.document().setDocumentMargin(_MARGIN)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.15)
        self.setFont(font)
        self._pictures: dict[str, QImage] = {}

    def show_page(self, page: str) -> None:
        text, folder = read_page(page), (manual_folder() / page).parent
        paths = re.findall(r"!\[[^]]*\]\(([^)]+)\)", text)
        self.page, self._pictures = page, {path: QImage(str(folder / path)) for path in paths}
        self.setMarkdown(text)
        edit = QTextCursor(self.document())
        edit.beginEditBlock()
        self._space_out()
        self._unescape_bars()
        edit.endEditBlock()
        self._fit_pictures()
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def scroll_to_heading(self, anchor: str) -> None:
        for block in _blocks(self.document()):
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == anchor:
                self.setTextCursor(QTextCursor(block))
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.scroll_to(int(top) - _PARAGRAPH_GAP)
                return

    def scroll_to(self, position: int) -> None:
        self.document().size()  # Lays out the whole page, so that the scroll bar has its range.
        self.verticalScrollBar().setValue(position)

    def _space_out(self) -> None:
        """Qt sets Markdown tightly, and never wraps a line of code."""
        for block in _blocks(self.document()):
            cursor, style = QTextCursor(block), block.blockFormat()
            if style.hasProperty(QTextFormat.Property.BlockCodeLanguage):
                style.setNonBreakableLines(False)
                style.setBackground(self.palette().alternateBase())
            elif not cursor.currentTable():
                is_inner_heading = style.headingLevel() > 1
                style.setTopMargin(_HEADING_GAP if is_inner_heading else _PARAGRAPH_GAP)
                style.setBottomMargin(_PARAGRAPH_GAP)
            cursor.setBlockFormat(style)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                grid = frame.format()
                grid.setCellPadding(_CELL_PADDING)
                grid.setBorderCollapse(True)
                grid.setBorder(1)
                grid.setBorderBrush(self.palette().placeholderText())
                frame.setFormat(grid)

    def _unescape_bars(self) -> None:
        """A table's cell must escape its bars, and Qt shows the backslash if they are in code."""
        while not (found := self.document().find("\\|")).isNull():
            found.insertText("|")

    def _shrink(self, picture: QImage) -> QImage:
        density = self.devicePixelRatioF()
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 3 * _MARGIN
        width = max(1, round(min(picture.width(), room) * density))
        shown = picture.convertToFormat(QImage.Format.Format_RGB32).scaledToWidth(
            width, Qt.TransformationMode.SmoothTransformation
        )
        shown.setDevicePixelRatio(density)
        return shown

    def _fit_pictures(self) -> None:
        document, kind = self.document(), QTextDocument.ResourceType.ImageResource
        for path, picture in self._pictures.items():
            document.addResource(kind, QUrl(path), self._shrink(picture))
        document.markContentsDirty(0, document.characterCount())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.page and event.size().width() != event.oldSize().width():
            self._fit_pictures()
        super().resizeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        """The colours of links and tables are fixed when a page is read."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.page:
            position = self.verticalScrollBar().value()
            self.show_page(self.page)
            self.scroll_to(position)


@dataclass(frozen=True)
class _Place:
    page: str
    scrolled: int


class ManualWindow(QDialog):
    """It has no parent, so it can go behind the main window, and works while a dialog is open."""

    def __init__(self, main_window: QWidget) -> None:
        super().__init__(None, Qt.WindowType.Window)
        main_window.installEventFilter(self)
        self.setWindowTitle("GI Desktop manual")
        self._history: list[_Place] = []
        self._items: dict[str, QTreeWidgetItem] = {}
        self.view = PageView()
        self.view.anchorClicked.connect(self._follow)
        self.contents = self._list_contents()
        self.back = button("&Back", self._go_back, "The page that you came from (Alt+Left)")
        self.field = QLineEdit(placeholderText="Find in the manual", clearButtonEnabled=True)
        self.field.setAccessibleName("Find in the manual")
        self.field.returnPressed.connect(self._find_next)
        self.next = button("Find &next", self._find_next, "Goes on through the other pages (F3)")
        self.message = label()
        self.field.textChanged.connect(self.message.clear)
        QShortcut(QKeySequence("Alt+Left"), self, self._go_back)
        QShortcut(QKeySequence("Ctrl+F"), self, self._focus_field)
        QShortcut(QKeySequence("F3"), self, self._find_next)
        panes = QSplitter(childrenCollapsible=False)
        panes.addWidget(self.contents)
        panes.addWidget(self.view)
        panes.setStretchFactor(1, 1)
        panes.setSizes([260, 820])
        bar = row(self.back, None, self.message, (self.field, 1), self.next)
        self.setLayout(column(bar, (panes, 1), margin=8))
        self.resize(self.screen().availableSize().boundedTo(main_window.size()) * 0.9)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Close together with the main window."""
        if event.type() == QEvent.Type.Close:
            self.close()
        return False

    def _list_contents(self) -> QTreeWidget:
        tree = QTreeWidget()
        tree.setHeaderHidden(True)
        tree.setAccessibleName("Contents")
        for number, (name, pages) in enumerate(read_contents().items()):
            part = QTreeWidgetItem(tree, [name])
            part.setExpanded(number < _OPEN_PARTS)
            for page, title in pages.items():
                self._items[page] = QTreeWidgetItem(part, [title])
        tree.currentItemChanged.connect(self._open_item)
        tree.itemClicked.connect(lambda item: item.setExpanded(True))
        return tree

    def open_at(self, page: str) -> None:
        self.show()
        self.go_to(page)
        self.raise_()
        self.activateWindow()
        self.view.setFocus()

    def go_to(self, page: str, anchor: str = "") -> None:
        if self.view.page and (page != self.view.page or anchor):
            self._history.append(_Place(self.view.page, self.view.verticalScrollBar().value()))
        self._show(page)
        if anchor:
            self.view.scroll_to_heading(anchor)

    def _show(self, page: str) -> None:
        if page != self.view.page:
            self.view.show_page(page)
        self.back.setEnabled(bool(self._history))
        if item := self._items.get(page):
            with QSignalBlocker(self.contents):
                self.contents.setCurrentItem(item)

    def _open_item(self, chosen: QTreeWidgetItem) -> None:
        for page, item in self._items.items():
            if item is chosen:
                self.go_to(page)

    def _follow(self, link: QUrl) -> None:
        if link.scheme():
            QDesktopServices.openUrl(link)
            return
        page = QUrl(f"file:///{self.view.page}").resolved(link).path().removeprefix("/")
        self.go_to(page, link.fragment())

    def _go_back(self) -> None:
        if self._history:
            place = self._history.pop()
            self._show(place.page)
            self.view.scroll_to(place.scrolled)

    def _focus_field(self) -> None:
        self.field.setFocus()
        self.field.selectAll()

    def _find_next(self) -> None:
        """Select the next occurrence: on this page, on those after it, then from the first."""
        text = self.field.text().strip()
        if not text or self.view.find(text):
            return
        pages, scratch = list(self._items), QTextDocument()
        after = pages.index(self.view.page) + 1 if self.view.page in pages else 0
        for page in pages[after:] + pages[:after]:
            scratch.setMarkdown(read_page(page))
            if not scratch.find(text).isNull():
                self.go_to(page)
                self.view.moveCursor(QTextCursor.MoveOperation.Start)
                self.view.find(text)
                return
        self.message.setText("The manual does not have these words.")
