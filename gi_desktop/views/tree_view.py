"""One tree, with zoom, pan and hover."""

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

from engine.corpus.spans import Origin
from engine.drawing.styles import STYLES
from engine.wording import shortened
from gi_desktop.views.painting import paint_hint
from gi_desktop.views.tree_painter import TreePainter
from gi_desktop.widgets import tip

_ORIGINS = {Origin.SUPPLIED: "It was supplied as a chunk.", Origin.MANUAL: "It is your own chunk."}
_IN_EDITOR = {**_ORIGINS, Origin.INDUCED: "This is only proposed.", Origin.MANUAL: ""}
_HOW_TO_EDIT = "Drag it onto another phrase to move it. Right-click for all else."


class TreeView(QGraphicsView):
    """The words' baseline is at y = 0, so that trees of different heights line up."""

    hovered = Signal(object)
    node_clicked = Signal(int, QPoint)
    triangle_clicked = Signal(int)
    menu_asked = Signal(object, QPoint)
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
        self.lit: frozenset[int] = frozenset()
        self.hint = ""
        self.selected: list[int] = []
        self._held: list[int] = []
        self._drag: tuple[int, QPoint, int | None] | None = None
        self._pressed = QPoint()

    def show_tree(self, painter: TreePainter | None, hint: str = "") -> None:
        """``hint`` says what to do when there is no tree."""
        self.painter, self.hint = painter, hint
        self.setAccessibleDescription(" ".join(painter.outline.record.words) if painter else hint)
        self.lit = frozenset()
        self.viewport().update()

    def light(self, words: frozenset[int]) -> None:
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
        """Scroll to the first word that a search points at."""
        if self.painter and (words := self.painter.tree.found_words):
            boxes = (self.painter.box_of(~terminal) for terminal in sorted(words))
            if box := next(filter(None, boxes), None):
                corner = QPointF(box.x, box.y) + self._origin()
                self.ensureVisible(QRectF(corner, corner), self.viewport().width() // 4, 5)

    def _origin(self) -> QPointF:
        assert self.painter is not None
        return QPointF(-self.painter.layout.width / 2, -self.painter.layout.height)

    def show_selection(self, nodes: list[int], held: list[int]) -> None:
        """``held`` are the nodes that wait for a second one to be chosen."""
        is_same = (nodes, held) == (self.selected, self._held)
        self.selected, self._held = nodes, held
        frame = self.painter.frame_of_node(nodes[-1]) if self.painter and nodes else None
        if frame and not QApplication.mouseButtons():
            self.ensureVisible(frame.translated(self._origin()), 30, 4)
        if not is_same:
            self.viewport().update()

    def show_drag(self, drag: tuple[int, QPoint, int | None] | None) -> None:
        """The node that is being dragged, the pointer, and the phrase that would take it."""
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
            self.painter.paint(painter, self.palette(), visible, self.lit)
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
        node = self.node_at(event.position().toPoint())
        words = self.painter.words_of(node) if self.painter and node is not None else frozenset()
        self.setToolTip(tip(self._describe(node)))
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
        if (node := self.triangle_at(point)) is not None:
            self.triangle_clicked.emit(node)
        elif (node := self.node_at(point)) is not None:
            self.node_clicked.emit(node, event.globalPosition().toPoint())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_asked.emit(self.node_at(event.pos()), event.globalPos())

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(frozenset())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_asked.emit(1.0015 ** event.angleDelta().y(), event.position().toPoint())
        else:
            super().wheelEvent(event)

    def _describe(self, node: int | None) -> str:
        if self.painter is None or node is None:
            return ""
        record = self.painter.tree.record
        if node < 0:
            return "\n".join(
                f"{name}: {values[~node]}"
                for name, values in record.word_fields.items()
                if values[~node]
            )
        words = shortened(" ".join(record.words[at] for at in self.painter.tree.yields[node]))
        origins = _IN_EDITOR if self.painter.tree.in_editor else _ORIGINS
        lines = [
            f"{record.labels[node]}: {words}",
            origins.get(self.painter.tree.origin_of(node), ""),
        ]
        lines += [f"{name}: {v[node]}" for name, v in record.phrase_fields.items() if v[node]]
        if confidence := self.painter.tree.confidence_of(node):
            lines.append(f"The method is {confidence} sure that this is a phrase.")
        if self.painter.tree.in_editor:
            return "\n".join(filter(None, [*lines, _HOW_TO_EDIT]))
        if self.painter.tree.marks:
            style = STYLES[self.painter.tree.mark_of(node)]
            lines.insert(1, f"{style.title.capitalize()}. {style.help}")
        return "\n".join(filter(None, [*lines, "Right-click to collapse or expand it."]))
