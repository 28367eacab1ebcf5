"""Mouse editing in the tree view: click to select, and drag to select words or to move a node."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from gi_desktop.editing.tree_edits import TreeEdits
from gi_desktop.views.tree_view import TreeView

Modifier = Qt.KeyboardModifier


class TreeMouseHandler(QObject):
    """An event filter that takes only the presses on a node, so the background still pans."""

    def __init__(self, view: TreeView, edits: TreeEdits, retype: Callable[[], object]) -> None:
        super().__init__(view)
        self._view, self._edits, self._selection, self._retype = (
            view,
            edits,
            edits.selection,
            retype,
        )
        self._pressed: tuple[int, QPoint] | None = None
        self._carried: list[int] = []
        self._has_moved = False
        view.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        painter = self._view.painter
        if not (painter and painter.tree.in_editor):
            return False
        point, is_left = event.position().toPoint(), event.button() == Qt.MouseButton.LeftButton
        node = self._view.node_at(point)
        if event.type() == QEvent.Type.MouseMove:
            return self._drag(node, point)
        if event.type() == QEvent.Type.MouseButtonRelease and is_left:
            return self._release(node)
        if node is None or not is_left or self._view.triangle_at(point) is not None:
            return False
        if event.type() == QEvent.Type.MouseButtonDblClick:
            self._open(node, point)
        else:
            self._press(node, point, event.modifiers())
        return True

    def _press(self, node: int, point: QPoint, modifiers: Qt.KeyboardModifier) -> None:
        self._view.setFocus()
        selection = self._selection
        if modifiers & Modifier.ControlModifier:
            selection.toggle(node)
        elif modifiers & Modifier.ShiftModifier:
            held = selection.tree.yields()[node] if node >= 0 else [~node]
            selection.extend_to(held[0] if held[0] < selection.span[0] else held[-1])
        elif self._edits.pending:
            selection.select([node])
            self._edits.complete()
        else:
            self._pressed, self._has_moved = (node, point), False
            self._carried = selection.nodes if node in selection.nodes else [node]
            selection.select(self._carried)

    def _drag(self, node: int | None, point: QPoint) -> bool:
        if self._pressed is None:
            return False
        start, origin = self._pressed
        self._has_moved |= (point - origin).manhattanLength() >= QApplication.startDragDistance()
        if not self._has_moved:
            return True
        if start < 0 and node is not None and node < 0:
            self._view.show_drag(None)
            self._selection.select([start])
            self._selection.extend_to(~node)
        elif (
            start >= 0
            or node is not None
            or abs(point.y() - origin.y()) > 2 * QApplication.startDragDistance()
        ):
            self._selection.select(self._carried)
            self._view.show_drag((start, point, node if self._is_target(node) else None))
        return True

    def _is_target(self, node: int | None) -> bool:
        return node is not None and node >= 0 and node not in self._carried

    def _release(self, node: int | None) -> bool:
        if self._pressed is None:
            return False
        (start, _), self._pressed = self._pressed, None
        self._view.show_drag(None)
        if not self._has_moved:
            self._selection.select([start])
        elif node is not None and self._is_target(node):
            self._selection.select(self._carried)
            self._edits.move_to(node)
        return True

    def _open(self, node: int, point: QPoint) -> None:
        self._selection.select([node])
        if node >= 0:
            self._edits.ask_label()
        elif self._view.is_on_tag(point) or self._selection.tree.empty[~node]:
            self._edits.ask_tag()
        else:
            self._retype()
