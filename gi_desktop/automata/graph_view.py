"""A widget that shows one automaton as a graph, with zoom, panning and draggable states."""

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from engine.application.drawing.graph_geometry import GraphLayout
from engine.models.automata.automaton import AutomatonPath
from engine.models.automata.excerpt import Ends
from engine.models.automata.explanations import describe_arrow, describe_state
from gi_desktop.automata.graph_painter import GraphPainter, qt_point
from gi_desktop.views.painting import paint_hint
from gi_desktop.widgets import plain_tooltip

_LARGEST_FIT, _STEP = 1.4, 1.25
_PANS = {Qt.Key.Key_Left: 1, Qt.Key.Key_Right: -1, Qt.Key.Key_Up: 1j, Qt.Key.Key_Down: -1j}
_ZOOMS = {Qt.Key.Key_Plus: _STEP, Qt.Key.Key_Equal: _STEP, Qt.Key.Key_Minus: 1 / _STEP}


def _complex(point: QPointF) -> complex:
    return complex(point.x(), point.y())


class GraphView(QWidget):
    """``untouched`` is true until the user zooms, pans or drags a state."""

    state_clicked = Signal(int)
    arrow_clicked = Signal(int, int)
    resized = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(200, 140)
        self.painter = GraphPainter(self.font())
        self.hint, self.zoom, self.untouched = "", 1.0, True
        self._origin = self._pressed = self._last = 0j
        self._held: int | None = None
        self._dragging = False

    @property
    def graph(self) -> GraphLayout | None:
        return self.painter.layout

    def show_graph(self, layout: GraphLayout | None, hint: str = "") -> None:
        self.painter.use(layout)
        self.painter.chosen, self._held, self.hint = None, None, hint
        self.fit()

    def highlight(self, path: AutomatonPath | None) -> None:
        self.painter.path = path
        self.update()

    def fit(self) -> None:
        if self.graph:
            self.zoom = min(self.graph.zoom_to_fit(self.width(), self.height()), _LARGEST_FIT)
            self._origin = self._middle() - sum(self.graph.bounds()) / 2 * self.zoom
        self.untouched = True
        self.update()

    def zoom_by(self, factor: float, around: complex | None = None) -> None:
        around = self._middle() if around is None else around
        fixed, self.zoom = self._in_graph(around), min(max(self.zoom * factor, 0.02), 6)
        self._origin, self.untouched = around - fixed * self.zoom, False
        self.update()

    def point_of(self, place: complex) -> QPoint:
        return qt_point(self._origin + place * self.zoom).toPoint()

    def _middle(self) -> complex:
        return complex(self.width(), self.height()) / 2

    def _in_graph(self, point: complex) -> complex:
        return (point - self._origin) / self.zoom

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if self.graph is None:
                paint_hint(painter, self, self.hint)
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(qt_point(self._origin))
            painter.scale(self.zoom, self.zoom)
            corners = (qt_point(self._in_graph(point)) for point in (0j, 2 * self._middle()))
            self.painter.paint(painter, self.palette(), QRectF(*corners), self.zoom)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.untouched:
            self.fit()
            self.resized.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(1.0015 ** event.angleDelta().y(), _complex(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._last = _complex(event.position())
        self._held, self._dragging = self.painter.state_at(self._in_graph(self._last)), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = _complex(event.position())
        if self.graph is None:
            return
        if not event.buttons():
            self._hover(self.graph, self._in_graph(point))
        elif self._dragging or abs(point - self._pressed) >= QApplication.startDragDistance() / 2:
            shift, self._last = point - self._last, point
            self._dragging, self.untouched = True, False
            if self._held is None:
                self._origin += shift
            else:
                place = self.graph.places[self._held] + shift / self.zoom
                self.painter.use(self.graph.with_state_at(self._held, place))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._dragging or event.button() != Qt.MouseButton.LeftButton:
            return
        if self._held is not None:
            self.state_clicked.emit(self._held)
        elif ends := self.painter.arrow_at(self._in_graph(self._pressed)):
            self._choose(ends)
            self.arrow_clicked.emit(*ends)

    def _hover(self, graph: GraphLayout, point: complex) -> None:
        state = self.painter.state_at(point)
        self._choose(self.painter.arrow_at(point) if state is None else None)
        text = ""
        if state is not None:
            text = (
                f"{describe_state(graph.excerpt.automaton, state)}\n\nClick to see its neighbours."
            )
        elif ends := self.painter.chosen:
            text = f"{describe_arrow(graph.routes[ends].arrow)}\n\nClick to list its sentences."
        self.setToolTip(plain_tooltip(text))
        self.setCursor(Qt.CursorShape.PointingHandCursor if text else Qt.CursorShape.OpenHandCursor)

    def _choose(self, ends: Ends | None) -> None:
        if ends != self.painter.chosen and self.graph:
            self.painter.chosen = ends
            self.setAccessibleDescription(
                describe_arrow(self.graph.routes[ends].arrow) if ends else ""
            )
            self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, chosen = Qt.Key(event.key()), self.painter.chosen
        if key in _ZOOMS:
            self.zoom_by(_ZOOMS[key])
        elif key in _PANS:
            self._origin, self.untouched = self._origin + 40 * _PANS[key], False
            self.update()
        elif key == Qt.Key.Key_0:
            self.fit()
        elif key == Qt.Key.Key_Space and self.graph and self.graph.routes:
            order = list(self.graph.routes)
            self._choose(order[(order.index(chosen) + 1) % len(order) if chosen else 0])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and chosen:
            self.arrow_clicked.emit(*chosen)
        else:
            super().keyPressEvent(event)
