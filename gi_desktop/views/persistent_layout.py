"""Splitters and table columns whose sizes and sorting persist between runs."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QHeaderView, QSplitter, QTableView, QWidget

from gi_desktop.preferences import Preferences

LAYOUT = "layout"
_PIXELS = range(20_000)


class PersistentSplitter(QSplitter):
    """A splitter of two widgets that stores its sizes in the preferences under ``name``.

    It has the ``usual`` sizes until the user moves the handle.
    """

    def __init__(
        self, name: str, usual: tuple[int, int], *parts: QWidget, vertical: bool = False
    ) -> None:
        self._direction = Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal
        super().__init__(self._direction, childrenCollapsible=False)
        self._key, self._usual = f"{LAYOUT}/splitters/{name}", list(usual)
        if parts:
            self.hold(*parts)

    def hold(self, first: QWidget, second: QWidget) -> None:
        """Add the two widgets, and restore their sizes."""
        self.addWidget(first)
        self.addWidget(second)
        self.handle(1).installEventFilter(self)
        self.restore()

    def restore(self) -> None:
        if self.orientation() == self._direction:
            self.setSizes(Preferences().numbers(self._key, 2, _PIXELS[1:]) or self._usual)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease and self.orientation() == self._direction:
            Preferences().set(self._key, self.sizes())
        return False


class PersistentColumns(QObject):
    """Stores a table's sort order and the column widths that the user has dragged."""

    def __init__(self, table: QTableView, usual_sorting: int = -1) -> None:
        super().__init__(table)
        self._table, self._header = table, table.horizontalHeader()
        self._key, self._usual_sorting = f"{LAYOUT}/tables/{table.accessibleName()}", usual_sorting
        self._fitted: dict[int, int] = {}
        self._at_press: list[int] = []
        self.restore()
        self._header.viewport().installEventFilter(self)

    def restore(self) -> None:
        preferences, count = Preferences(), self._header.count()
        self._chosen = preferences.numbers(f"{self._key}/widths", count, _PIXELS) or [0] * count
        sorting = preferences.numbers(f"{self._key}/sorting", 2, range(-1, count + 1))
        column, descending = sorting or (self._usual_sorting, 0)
        self._header.setSortIndicator(column, Qt.SortOrder(int(descending == 1)))
        for column, width in self._fitted.items():
            self.fit(column, width)

    def reset(self) -> None:
        self._fitted, self._chosen = {}, [0] * self._header.count()
        self._header.setSortIndicator(self._usual_sorting, Qt.SortOrder.AscendingOrder)

    def fit(self, column: int, width: int) -> None:
        """Set a column's width, unless the user has chosen one."""
        self._fitted[column] = width
        self._table.setColumnWidth(column, self._chosen[column] or width)

    def _widths(self) -> list[int]:
        return [self._header.sectionSize(column) for column in range(self._header.count())]

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress:
            self._at_press = self._widths()
        elif event.type() == QEvent.Type.MouseButtonRelease:
            # Wait until the header has handled this click and sorted by it.
            QTimer.singleShot(0, self, self._remember)
        return False

    def _remember(self) -> None:
        header, preferences = self._header, Preferences()
        for column, (old, new) in enumerate(zip(self._at_press, self._widths(), strict=False)):
            if old != new and header.sectionResizeMode(column) != QHeaderView.ResizeMode.Stretch:
                self._chosen[column] = new
        sorting = [header.sortIndicatorSection(), header.sortIndicatorOrder().value]
        preferences.set(f"{self._key}/widths", self._chosen)
        preferences.set(f"{self._key}/sorting", sorting)


def reset_stored_layout(window: QWidget) -> None:
    """Delete the stored layout, and reset the window's splitters and columns."""
    Preferences().forget(LAYOUT)
    for splitter in window.findChildren(PersistentSplitter):
        splitter.restore()
    for columns in window.findChildren(PersistentColumns):
        columns.restore()
