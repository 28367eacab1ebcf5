"""A list model of text lines with check boxes."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QObject, Qt

from gi_desktop.views.text_table import DISPLAY, ROOT, Index

Checked, Unchecked = Qt.CheckState.Checked, Qt.CheckState.Unchecked
_TICK = int(Qt.ItemDataRole.CheckStateRole)


class CheckListModel(QAbstractListModel):
    """Used in place of ``QListWidget``, which is slow to create and free thousands of items."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.texts: list[str] = []
        self.ticks: list[bool] = []

    def show(self, lines: list[tuple[str, bool]]) -> None:
        self.beginResetModel()
        self.texts, self.ticks = [text for text, _ in lines], [tick for _, tick in lines]
        self.endResetModel()

    def tick(self, rows: range, ticked: bool) -> None:
        if rows:
            self.ticks[rows.start : rows.stop] = [ticked] * len(rows)
            self.dataChanged.emit(self.index(rows[0]), self.index(rows[-1]))

    def tick_all(self, ticked: bool) -> None:
        self.tick(range(len(self.ticks)), ticked)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.texts)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsUserCheckable

    def data(self, index: Index, role: int = 0) -> Any:
        if role == _TICK:
            return Checked if self.ticks[index.row()] else Unchecked
        return self.texts[index.row()] if role == DISPLAY else None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        if role == _TICK:
            self.tick(range(index.row(), index.row() + 1), Qt.CheckState(value) == Checked)
        return role == _TICK
