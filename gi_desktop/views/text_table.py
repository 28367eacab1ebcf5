"""A read-only table of plain values, of any length, that sorts by a click on a heading."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QTableView

from engine.data.formats.spreadsheet import as_csv
from engine.support.formatting import format_cell
from gi_desktop.views.persistent_layout import PersistentColumns
from gi_desktop.widgets import label, plain_tooltip, style_table

Index = QModelIndex | QPersistentModelIndex
DataRole = Qt.ItemDataRole
ROOT = QModelIndex()
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
# Qt asks for seven roles of every cell at each repaint, and plain integers compare faster than enum
# members.
DISPLAY, ALIGNMENT, TOOL_TIP = map(
    int, (DataRole.DisplayRole, DataRole.TextAlignmentRole, DataRole.ToolTipRole)
)
_WIDEST_COLUMN = 320
# Copying more rows would stall the window. Tables that grow so long have an Export button.
_MOST_COPIED = 2000
_LONG_CELL = 30


class FormattedFloat(float):
    """A float with its own display format in place of one decimal. It still sorts as a number."""

    text: str

    def __new__(cls, value: float, format_spec: str) -> "FormattedFloat":
        figure = super().__new__(cls, value)
        figure.text = format(value, format_spec)
        return figure


def _text(value: Any) -> str:
    return value.text if isinstance(value, FormattedFloat) else format_cell(value, 1)


class _TextTableModel(QAbstractTableModel):
    def __init__(self, headings: Sequence[str]) -> None:
        super().__init__()
        self.headings = headings
        self.rows: Sequence[Sequence[Any]] = []
        self.helps: Sequence[str] = []
        self.order: list[int] = []

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == ALIGNMENT:
            return LEFT if not self.rows or isinstance(self.rows[0][section], str) else RIGHT
        if role != DISPLAY:
            return None
        return (
            self._spaced(self.headings[section], self.rows[0], section)
            if self.rows
            else self.headings[section]
        )

    @staticmethod
    def _spaced(text: str, row: Sequence[Any], column: int) -> str:
        """Indent a text that follows a right-aligned number, so that the two do not touch."""
        crowded = column and isinstance(row[column], str) and not isinstance(row[column - 1], str)
        return f"  {text}" if crowded else text

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (DISPLAY, ALIGNMENT, TOOL_TIP):
            return None
        row = self.order[index.row()]
        value = self.rows[row][index.column()]
        if role == DISPLAY:
            return self._spaced(_text(value), self.rows[row], index.column())
        if role == ALIGNMENT:
            return LEFT if isinstance(value, str) else RIGHT
        if self.helps:
            return plain_tooltip(self.helps[row])
        return plain_tooltip(value) if isinstance(value, str) and len(value) > _LONG_CELL else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        def key(row: int) -> tuple[bool, bool, Any]:
            value = self.rows[row][column]
            return value is not None, isinstance(value, str), value if value is not None else 0

        self.beginResetModel()
        self.order = list(range(len(self.rows)))
        if 0 <= column < len(self.headings):
            self.order.sort(key=key, reverse=order == Qt.SortOrder.DescendingOrder)
        self.endResetModel()


class TextTable(QTableView):
    """A table whose cells are strings, integers or floats.

    Row numbers in its methods and signals are those of the rows as given, whatever the sorting.
    ``detail`` is a label, for the owner to place, that shows the current row's help.
    """

    row_chosen = Signal(int)

    def __init__(self, name: str, headings: Sequence[str]) -> None:
        super().__init__()
        style_table(self, name)
        self._rows = _TextTableModel(headings)
        self._rows.setParent(self)
        self.setModel(self._rows)
        self.detail = label(wrap=True)
        self.detail.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.columns = PersistentColumns(self)
        self.setSortingEnabled(True)
        self.activated.connect(lambda index: self.row_chosen.emit(self._rows.order[index.row()]))
        self.selectionModel().currentRowChanged.connect(self._show_detail)

    def set_headings(self, headings: Sequence[str]) -> None:
        """Change the columns. If they differ, clear the rows, the sorting and the widths."""
        if list(headings) != list(self._rows.headings):
            self._rows.beginResetModel()
            self._rows.headings, self._rows.rows, self._rows.order = headings, [], []
            self._rows.endResetModel()
            self.columns.reset()

    def given_row(self, index: Index) -> int:
        """Convert a model index to the row's number before sorting."""
        return self._rows.order[index.row()]

    def show_rows(self, rows: Sequence[Sequence[Any]], helps: Sequence[str] = ()) -> None:
        """Replace the rows. ``helps`` has a tooltip and ``detail`` text for each."""
        header, scrolled = self.horizontalHeader(), self.verticalScrollBar().value()
        self._rows.rows, self._rows.helps = rows, helps
        self._rows.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        ends_in_text = not rows or isinstance(rows[0][-1], str)
        header.setStretchLastSection(ends_in_text)
        for column in range(len(self._rows.headings) - ends_in_text):
            width = max(self.sizeHintForColumn(column) + 14, header.sectionSizeHint(column))
            self.columns.fit(column, min(width, _WIDEST_COLUMN))
        self.verticalScrollBar().setValue(scrolled)
        self.detail.setText(helps[self._rows.order[0]] if helps else "")

    def selected_rows(self) -> list[int]:
        return [self._rows.order[index.row()] for index in self.selectionModel().selectedRows()]

    def select_row(self, row: int) -> None:
        self.selectRow(self._rows.order.index(row))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        is_whole = len(self._rows.order) <= _MOST_COPIED
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        what = "the table" if is_whole else f"the first {_MOST_COPIED:,} rows"
        menu.addAction(f"&Copy {what}", self._copy)
        menu.popup(event.globalPos())

    def _copy(self) -> None:
        """Copy the table as tab-separated text, which spreadsheets and word processors accept."""
        headings = [" ".join(heading.split()) for heading in self._rows.headings]
        rows = (self._rows.rows[at] for at in self._rows.order[:_MOST_COPIED])
        cells = ([c.text if isinstance(c, FormattedFloat) else c for c in row] for row in rows)
        text = io.StringIO()
        guarded = csv.reader(io.StringIO(as_csv(headings, cells)))
        csv.writer(text, "excel-tab", lineterminator="\n").writerows(guarded)
        QApplication.clipboard().setText(text.getvalue())

    def _show_detail(self, index: QModelIndex) -> None:
        if self._rows.helps and index.isValid():
            self.detail.setText(self._rows.helps[self._rows.order[index.row()]])
