"""The combo box of induction methods, in groups, each with a line on when to use it."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from engine.models.induction.base import MethodGroup
from engine.models.induction.registry import METHODS
from gi_desktop.views.text_table import LEFT, Index
from gi_desktop.widgets import ValueComboBox

_HEADINGS = {
    MethodGroup.INTERACTIVE: "Learn from your corrections",
    MethodGroup.UNSUPERVISED: "Find phrases with no help",
    MethodGroup.BASELINE: "Baselines, to compare with",
    None: "Trees from another program",
}
_INDENT, _PADDING = 18, 6


class MethodChoice(ValueComboBox):
    def __init__(self, chosen: Callable[[Any], object]) -> None:
        super().__init__("Method", chosen=chosen)
        self._rows = _MethodDelegate(self)
        self.setView(QListView())
        self.setItemDelegate(self._rows)
        self.setMaxVisibleItems(30)

    def offer_methods(self, files: Sequence[tuple[object, str, str]]) -> None:
        """List every method, followed by ``files``: the items for an external parser's trees."""
        methods = sorted(METHODS.values(), key=lambda each: list(_HEADINGS).index(each.group))
        items = [*((each.name, each.title, each.help) for each in methods), *files]
        groups = [*(each.group for each in methods), *(None for _ in files)]
        self._rows.helps = [help for _, _, help in items]
        self._rows.headings = {groups.index(group): _HEADINGS[group] for group in set(groups)}
        self.offer(items)
        measure = self.fontMetrics().horizontalAdvance
        self._rows.titles = max(measure(title) for _, title, _ in items) + 2 * _INDENT
        widest = max(measure(each.help) for each in methods)
        self.view().setMinimumWidth(self._rows.titles + widest + _INDENT)


class _MethodDelegate(QStyledItemDelegate):
    """Paints the items. A group's heading is part of its first row, so every row is selectable."""

    helps: list[str]
    headings: dict[int, str]
    titles = 0

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        line = option.fontMetrics.height() + _PADDING
        return QSize(self.titles, line * (1 + (index.row() in self.headings)))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        line, palette, box = option.fontMetrics.height() + _PADDING, option.palette, option.rect
        own = QRect(box.left(), box.bottom() + 1 - line, box.width(), line)
        is_current = option.state & QStyle.StateFlag.State_Selected
        painter.save()
        if is_current:
            painter.fillRect(own, palette.highlight())
        painter.setPen((palette.highlightedText() if is_current else palette.text()).color())
        painter.drawText(
            own.adjusted(_INDENT, 0, 0, 0), LEFT, index.data(Qt.ItemDataRole.DisplayRole)
        )
        painter.setOpacity(0.75)
        painter.drawText(own.adjusted(self.titles, 0, 0, 0), LEFT, self.helps[index.row()])
        if heading := self.headings.get(index.row()):
            bold = QFont(option.font)
            bold.setBold(True)
            painter.setFont(bold)
            painter.setOpacity(1)
            painter.setPen(palette.text().color())
            painter.drawText(own.translated(_PADDING, 2 - line), LEFT, heading)
        painter.restore()
