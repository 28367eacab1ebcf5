"""The command palette: find and run any menu command by typing part of its name."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QLineEdit,
    QMainWindow,
    QTreeWidget,
    QTreeWidgetItem,
)

from gi_desktop.widgets import column, label, submenu_of

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_GREY = "Grey commands need an open corpus, or the other kind of work: Annotate or Analyse."


def plain_title(title: str) -> str:
    """Remove the mnemonic and the ellipsis from a menu item's text."""
    return title.replace("&&", "\0").replace("&", "").replace("\0", "&").rstrip("…")


def list_commands(window: QMainWindow) -> list[tuple[tuple[str, ...], QAction]]:
    """List each visible menu command, with the titles of the menus that lead to it."""

    def within(actions: list[QAction], *path: str) -> Iterator[tuple[tuple[str, ...], QAction]]:
        for action in actions:
            if action.isSeparator() or not action.isVisible():
                continue
            if menu := submenu_of(action):
                menu.aboutToShow.emit()
                yield from within(menu.actions(), *path, plain_title(action.text()))
            else:
                yield path, action

    return list(within(window.menuBar().actions()))


class CommandPalette(QDialog):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self.setWindowTitle("Find a command")
        self._commands = sorted(list_commands(window), key=lambda each: not each[1].isEnabled())
        self._listed: list[QAction] = []
        self.search = QLineEdit(placeholderText="Type part of a command's name, then press Enter")
        self.search.setAccessibleName("Find a command")
        self.search.installEventFilter(self)
        self.found = QTreeWidget()
        self.found.setRootIsDecorated(False)
        self.found.setAccessibleName("Commands")
        self.found.setHeaderLabels(["Command", "Menu", "Keys"])
        self.found.setColumnWidth(0, 320)
        self.found.setColumnWidth(1, 170)
        self.search.textChanged.connect(self._list)
        self.search.returnPressed.connect(self._run)
        self.found.itemActivated.connect(self._run)
        self.setLayout(column(self.search, (self.found, 1), label(_GREY, wrap=True), margin=10))
        self.resize(660, 440)
        self._list()

    def _list(self) -> None:
        words = self.search.text().casefold().split()
        self.found.clear()
        self._listed = []
        for path, action in self._commands:
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            cells = [plain_title(action.text()), " > ".join(path), keys]
            if all(word in " ".join(cells).casefold() for word in words):
                QTreeWidgetItem(self.found, cells).setDisabled(not action.isEnabled())
                self._listed.append(action)
        self.found.setCurrentIndex(self.found.model().index(0, 0))

    def _run(self) -> None:
        row = self.found.currentIndex().row()
        if row >= 0 and (action := self._listed[row]).isEnabled():
            self.accept()
            # Run it after this dialog has returned the focus, since some commands move the focus.
            QTimer.singleShot(0, action, action.trigger)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_press = event.type() == QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent) and event.key() in _LIST_KEYS:
            return QApplication.sendEvent(self.found, event)
        return False
