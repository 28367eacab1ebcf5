"""A graphics view of one tree, with zoom, panning, hover highlighting and tooltips."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QGraphicsScene, QGraphicsView

from engine.application.drawing.marked_tree import MarkedTree
from engine.application.drawing.styles import STYLES
from engine.data.corpus.spans import Origin
from engine.support.formatting import truncate
from gi_desktop.views.painting import paint_hint
from gi_desktop.views.tree_painter import TreePainter
from gi_desktop.widgets import plain_tooltip

_ORIGINS = {Origin.SUPPLIED: "It was supplied as a chunk.", Origin.MANUAL: "It is your own chunk."}
_IN_EDITOR = {**_ORIGINS, Origin.INDUCED: "This is only proposed.", Origin.MANUAL: ""}
_HOW_TO_EDIT = "Drag it onto another phrase to move it. Right-click for all else."


class TreeView(QGraphicsView):
    """Shows the tree of a ``TreePainter``.

    The bottom of the tree is at y = 0, so that trees of different heights line up. A ``companion``
    is the gold tree above a shared row of words. It responds to hovering, but cannot be edited.
    """

    hovered = Signal(object)
    node_clicked = Signal(int, QPoint)
    triangle_clicked = Signal(object, int)
    menu_asked = Signal(object, object, QPoint)
    zoom_asked = Signal(float, QPoint)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.setAccessibleName(name)
        self.setFrameShape(QGraphicsView.Shape.NoFrame)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setMouseTracking(True)
        self.setAcceptDrops(False)
        self.painter: TreePainter | None = None
        self.companion: TreePainter | None = None
        self.lit: frozenset[int] = frozenset()
        self.hint = ""
        self.selected: list[int] = []
        self._held: list[int] = []
        self._drag: tuple[int, QPoint, int | None] | None = None
        self._pressed = QPoint()

    def show_tree(
        self, painter: TreePainter | None, hint: str = "", companion: TreePainter | None = None
    ) -> None:
        """Show a tree, or the message ``hint`` if ``painter`` is None."""
        self.painter, self.hint, self.companion = painter, hint, companion
        self.setAccessibleDescription(" ".join(painter.outline.record.words) if painter else hint)
        self.lit = frozenset()
        self.viewport().update()

    def highlight(self, words: frozenset[int]) -> None:
        if words != self.lit:
            self.lit = words
            self.viewport().update()

    def set_zoom(self, zoom: float) -> None:
        self.setTransform(QTransform.fromScale(zoom, zoom))

    def point_of(self, node: int) -> QPoint:
        """Where a node is in the viewport."""
        box = self.painter.box_of(node) if self.painter else None
        assert box is not None
        return self.mapFromScene(QPointF(box.x, box.y) + self._origin())

    def show_found(self) -> None:
        """Scroll to the first word of a search match."""
        for painter in self._painters:
            if words := painter.tree.found_words:
                self.scroll_to(painter, ~min(words))

    def scroll_to(self, painter: TreePainter, node: int) -> None:
        if frame := painter.frame_of_node(node):
            room = self.viewport().size() / 4
            self.ensureVisible(frame.translated(self._origin()), room.width(), room.height())

    @property
    def _painters(self) -> list[TreePainter]:
        return [each for each in (self.painter, self.companion) if each]

    def _pointed_at(self, point: QPoint) -> tuple[TreePainter | None, int | None]:
        for painter in self._painters:
            if (node := painter.node_at(self.mapToScene(point) - self._origin())) is not None:
                return painter, node
        return self.painter, None

    def _origin(self) -> QPointF:
        assert self.painter is not None
        return QPointF(-self.painter.layout.width / 2, -self.painter.layout.height)

    def show_selection(self, nodes: list[int], held: list[int]) -> None:
        """Mark the selected ``nodes``, and the ``held`` ones that await a command's second node."""
        is_same = (nodes, held) == (self.selected, self._held)
        self.selected, self._held = nodes, held
        frame = self.painter.frame_of_node(nodes[-1]) if self.painter and nodes else None
        if frame and not QApplication.mouseButtons():
            self.ensureVisible(frame.translated(self._origin()), 30, 4)
        if not is_same:
            self.viewport().update()

    def show_drag(self, drag: tuple[int, QPoint, int | None] | None) -> None:
        """Show a drag, given as (dragged node, pointer position, target phrase), or end it."""
        self._drag = drag
        self.viewport().update()

    def triangle_at(self, point: QPoint) -> int | None:
        if self.painter is None:
            return None
        return self.painter.triangle_at(self.mapToScene(point) - self._origin())

    def is_on_tag(self, point: QPoint) -> bool:
        return bool(
            self.painter and self.painter.is_on_tag(self.mapToScene(point) - self._origin())
        )

    def node_at(self, point: QPoint) -> int | None:
        if self.painter is None:
            return None
        return self.painter.node_at(self.mapToScene(point) - self._origin())

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if self.painter:
            painter.translate(self._origin())
            visible = QRectF(rect).translated(-self._origin())
            for each in self._painters:
                each.paint(painter, self.palette(), visible, self.lit)
            if self.painter.tree.in_editor:
                self._paint_editing(painter, self.painter)

    def _paint_editing(self, painter: QPainter, tree: TreePainter) -> None:
        tree.paint_selection(painter, self.palette(), self.selected)
        start, point, target = self._drag or (None, QPoint(), None)
        waiting = self._held if target is None else [target]
        tree.paint_selection(painter, self.palette(), waiting, dashed=True)
        if start is not None and (frame := tree.frame_of_node(start)):
            top = QPointF(frame.center().x(), frame.top())
            painter.drawLine(top, self.mapToScene(point) - self._origin())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.painter is None:
            with QPainter(self.viewport()) as painter:
                paint_hint(painter, self.viewport(), self.hint)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        painter, node = self._pointed_at(event.position().toPoint())
        words = painter.words_of(node) if painter and node is not None else frozenset()
        self.setToolTip(
            plain_tooltip(_describe(painter.tree, node) if painter and node is not None else "")
        )
        if words != self.lit:
            self.hovered.emit(words)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position().toPoint()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        point = event.position().toPoint()
        dragged = (point - self._pressed).manhattanLength() >= QApplication.startDragDistance()
        if dragged or self.painter is None or event.button() != Qt.MouseButton.LeftButton:
            return
        for painter in self._painters:
            if (node := painter.triangle_at(self.mapToScene(point) - self._origin())) is not None:
                self.triangle_clicked.emit(painter.tree, node)
                return
        if (node := self.node_at(point)) is not None:
            self.node_clicked.emit(node, event.globalPosition().toPoint())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        painter, node = self._pointed_at(event.pos())
        if painter:
            self.menu_asked.emit(painter.tree, node, event.globalPos())

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(frozenset())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_asked.emit(1.0015 ** event.angleDelta().y(), event.position().toPoint())
        else:
            super().wheelEvent(event)


def _describe(tree: MarkedTree, node: int) -> str:
    record = tree.record
    if node < 0:
        return "\n".join(
            f"{name}: {values[~node]}"
            for name, values in record.word_fields.items()
            if values[~node]
        )
    words = truncate(" ".join(record.words[at] for at in tree.yields[node]))
    origins = _IN_EDITOR if tree.in_editor else _ORIGINS
    lines = [
        f"{record.labels[node]}: {words}",
        origins.get(tree.origin_of(node), ""),
    ]
    lines += [f"{name}: {v[node]}" for name, v in record.phrase_fields.items() if v[node]]
    if confidence := tree.confidence_of(node):
        lines.append(f"The method is {confidence} sure that this is a phrase.")
    if tree.in_editor:
        return "\n".join(filter(None, [*lines, _HOW_TO_EDIT]))
    if tree.marks:
        style = STYLES[tree.mark_of(node)]
        lines.insert(1, f"{style.title.capitalize()}. {style.help}")
    return "\n".join(filter(None, [*lines, "Right-click to collapse or expand it."]))
