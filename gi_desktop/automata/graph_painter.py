"""Paint a laid-out automaton in the colours of the current theme."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPainterPathStroker, QPalette, QPen

from engine.application.drawing.graph_geometry import RADIUS, ArrowRoute, GraphLayout
from engine.application.drawing.graph_labels import (
    FONT,
    LINE,
    format_probability,
    label_lines,
    label_size,
    line_width,
)
from engine.models.automata.automaton import AutomatonPath, PathStep
from engine.models.automata.excerpt import Ends
from gi_desktop.views.painting import CENTRED, blend, theme_of

# Below this zoom, text is too small to read and is not drawn.
_TEXT_ZOOM = 0.35


def qt_point(point: complex) -> QPointF:
    return QPointF(point.real, point.imag)


def _box(centre: complex, width: float, height: float) -> QRectF:
    return QRectF(centre.real - width / 2, centre.imag - height / 2, width, height)


class _ArrowShape(NamedTuple):
    route: ArrowRoute
    curve: QPainterPath
    head: list[QPointF]
    width: float
    label: QRectF
    extent: QRectF


def _build_arrow_shape(route: ArrowRoute, target: complex) -> _ArrowShape:
    points, width = list(map(qt_point, route.points)), line_width(route.arrow.probability)
    curve = QPainterPath(points[0])
    for at in range(1, len(points) - 2, 3):
        curve.cubicTo(points[at], points[at + 1], points[at + 2])
    label = _box(route.label, *label_size(label_lines(route.arrow.steps)))
    extent = curve.boundingRect().adjusted(-12, -12, 12, 12).united(label)
    return _ArrowShape(
        route, curve, list(map(qt_point, route.head(target, width))), width, label, extent
    )


class GraphPainter:
    """Paints and hit-tests a graph, whose points are complex numbers.

    ``path`` is highlighted, and ``chosen`` is the arrow that is hovered or selected by keyboard.
    """

    def __init__(self, font: QFont) -> None:
        self._font = QFont(font)
        self._font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self._shapes: dict[Ends, _ArrowShape] = {}
        self.layout: GraphLayout | None = None
        self.path: AutomatonPath | None = None
        self.chosen: Ends | None = None

    def use(self, layout: GraphLayout | None) -> None:
        old, self._shapes, self.layout = self._shapes, {}, layout
        if layout:
            for ends, route in layout.routes.items():
                kept = ends in old and old[ends].route is route
                self._shapes[ends] = (
                    old[ends] if kept else _build_arrow_shape(route, layout.places[ends[1]])
                )

    def state_at(self, point: complex) -> int | None:
        places = self.layout.places.items() if self.layout else ()
        return next((state for state, place in places if abs(place - point) <= RADIUS + 1), None)

    def arrow_at(self, point: complex) -> Ends | None:
        at, stroker = qt_point(point), QPainterPathStroker()
        stroker.setWidth(12)
        near = [shape for shape in self._shapes.values() if shape.extent.contains(at)]
        hits = [shape for shape in near if shape.label.contains(at)]
        on_line = (shape for shape in near if stroker.createStroke(shape.curve).contains(at))
        found = hits[0] if hits else next(on_line, None)
        return found.route.arrow.ends if found else None

    def paint(self, painter: QPainter, palette: QPalette, visible: QRectF, zoom: float) -> None:
        assert self.layout is not None
        text, base = palette.text().color(), palette.base().color()
        ink, failure, light = map(QColor, theme_of(palette).series[:3])
        lit: dict[Ends, list[PathStep]] = {}
        for step in dict.fromkeys(self.path.steps if self.path else ()):
            lit.setdefault((step.source, step.target), []).append(step)
        shapes = {ends: s for ends, s in self._shapes.items() if s.extent.intersects(visible)}
        for ends, shape in shapes.items():
            colour = light if ends in lit else blend(ink, base, 0.35 if self.path else 0.85)
            if ends in lit or ends == self.chosen:
                glow = blend(text if ends == self.chosen else light, base, 0.22)
                painter.strokePath(shape.curve, QPen(glow, shape.width + 8))
            # Hairlines are many times quicker to paint, and look the same when zoomed out.
            width = shape.width if shape.width * zoom > 1 else 0
            painter.strokePath(shape.curve, QPen(colour, width, c=Qt.PenCapStyle.FlatCap))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            painter.drawPolygon(shape.head)
        for ends, shape in shapes.items() if zoom >= _TEXT_ZOOM else ():
            steps = lit.get(ends) or shape.route.arrow.steps
            colour = light if ends in lit else blend(text, base, 0.6 if self.path else 1)
            lines = label_lines(steps)
            rim = light if ends in lit else blend(ink, base, 0.25 if self.path else 0.45)
            painter.setPen(QPen(text if ends == self.chosen else rim, 1))
            painter.setBrush(blend(rim, base, 0.12))
            width, height = label_size(lines)
            painter.drawRoundedRect(
                _box(shape.route.label, width + 8 * (ends in lit), height), 4, 4
            )
            for number, line in enumerate(lines):
                centre = shape.route.label + (number - (len(lines) - 1) / 2) * LINE * 1j
                self._write(painter, centre, line, colour, FONT, ends in lit)
        visited = {0, *(step.target for step in self.path.steps)} if self.path else set()
        for state, place in self.layout.places.items():
            if _box(place, 6 * RADIUS, 6 * RADIUS).intersects(visible):
                failed = self.path and not self.path.accepted and state == self.path.state
                accent = failure if failed else light if state in visited else None
                self._paint_state(painter, palette, state, accent, bool(failed), zoom)

    def _paint_state(
        self,
        painter: QPainter,
        palette: QPalette,
        state: int,
        accent: QColor | None,
        failed: bool,
        zoom: float,
    ) -> None:
        assert self.layout is not None
        text, base = palette.text().color(), palette.base().color()
        place, stop = self.layout.places[state], self.layout.excerpt.automaton.stop(state)
        painter.setPen(QPen(accent or text, 2 if accent else 1.1))
        painter.setBrush(blend(accent or text, base, 0.2 if accent else 0.05))
        for radius in (RADIUS, RADIUS - 3) if stop else (RADIUS,):
            painter.drawEllipse(qt_point(place), radius, radius)
        if state == 0:
            tail, tip, word = self.layout.start_arrow()
            corners = (tip + self.layout.entrance * corner for corner in (1, 8 + 3.5j, 8 - 3.5j))
            painter.setBrush(accent or text)
            painter.drawLine(qt_point(tail), qt_point(tip))
            painter.drawPolygon(list(map(qt_point, corners)))
            self._write(painter, word, "start", text, FONT - 1)
        if failed and accent:
            badge = place + RADIUS * (0.8 - 0.8j)
            painter.setBrush(accent)
            painter.drawEllipse(qt_point(badge), 7, 7)
            painter.setPen(QPen(base, 2))
            for arm in (3 + 3j, 3 - 3j):
                painter.drawLine(qt_point(badge - arm), qt_point(badge + arm))
        if zoom >= _TEXT_ZOOM:
            self._write(painter, place - 5.5j * bool(stop), str(state), text, FONT, True)
            if stop:
                self._write(painter, place + 6.5j, format_probability(stop), text, FONT - 2)

    def _write(
        self,
        painter: QPainter,
        at: complex,
        text: str,
        ink: QColor,
        size: float,
        bold: bool = False,
    ) -> None:
        self._font.setPixelSize(round(size))
        self._font.setBold(bold)
        painter.setFont(self._font)
        painter.setPen(ink)
        painter.drawText(_box(at, 2, LINE), CENTRED, text)
