"""The Derivation page: each word's LTAG elementary tree, and the sentence's derivation tree."""

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QScrollArea, QWidget

from engine.application.drawing.derivation_layout import (
    Diagram,
    describe_step,
    lay_out_derivation_tree,
    lay_out_elementary_trees,
)
from engine.models.ltag.derivations import Derivation
from engine.models.ltag.trees import ADJUNCTION, SISTER, SUBSTITUTION
from gi_desktop.views.painting import blend, theme_of
from gi_desktop.views.persistent_layout import PersistentSplitter
from gi_desktop.widgets import ElidedLabel, column, label, panel, row

_LINES = {
    SUBSTITUTION: Qt.PenStyle.DashLine,
    SISTER: Qt.PenStyle.DotLine,
    ADJUNCTION: Qt.PenStyle.SolidLine,
}
_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
_TREES_KEY = "↓ slot for an argument     * foot     … the host's other children"
_DERIVATION_KEY = "dashed: substitution     solid: adjunction     dotted: sister adjunction"


class DiagramView(QWidget):
    """Paints a ``Diagram``. A click or an arrow key selects one of its words."""

    word_chosen = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.diagram, self.word = Diagram([], [], 0, 0), 0
        self.area = QScrollArea(widgetResizable=True)
        self.area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.area.setFrameShape(QScrollArea.Shape.NoFrame)
        self.area.setWidget(self)

    def show_diagram(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self.setMinimumSize(round(diagram.width), round(diagram.height))
        self.update()

    def point_of(self, word: int) -> QPoint:
        caption = next(c for c in self.diagram.captions if c.word == word and c.is_word)
        return (QPointF(caption.x, caption.y) + self._origin()).toPoint()

    def highlight(self, word: int) -> None:
        self.word = word
        point = self.point_of(word)
        self.area.ensureVisible(point.x(), point.y(), 90, 20)
        self.update()

    def _origin(self) -> QPointF:
        return QPointF(self.width() - self.diagram.width, self.height() - self.diagram.height) / 2

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at, captions = event.position() - self._origin(), self.diagram.captions
        if captions:
            nearest = min(captions, key=lambda c: abs(complex(c.x - at.x(), c.y - at.y())))
            self.word_chosen.emit(nearest.word)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _STEPS and self.diagram.captions:
            last = self.diagram.captions[-1].word
            self.word_chosen.emit(min(max(self.word + _STEPS[event.key()], 0), last))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, metrics = self.palette(), self.fontMetrics()
        ink, paper = palette.text().color(), palette.base().color()
        hues = [QColor(colour) for colour in theme_of(palette).series]
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), paper)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self._origin())
            for start, end, operation in self.diagram.lines:
                if operation is None:
                    painter.setPen(QPen(blend(ink, paper, 0.6), 1.1))
                else:
                    painter.setPen(QPen(hues[operation], 1.6, _LINES[operation]))
                painter.drawLine(QPointF(*start), QPointF(*end))
            for text, x, y, word, is_word in self.diagram.captions:
                box = QRectF(0, 0, metrics.horizontalAdvance(text) + 6, metrics.height())
                box.moveCenter(QPointF(x, y))
                if word == self.word:
                    painter.fillRect(box, blend(hues[0], paper, 0.25))
                painter.setPen(ink if is_word else hues[0])
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


class DerivationPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.steps: Derivation = ()
        self.elementary = DiagramView("Elementary trees")
        self.derivation = DiagramView("Derivation tree")
        self.detail = ElidedLabel()
        halves = []
        for view, text in ((self.elementary, _TREES_KEY), (self.derivation, _DERIVATION_KEY)):
            key = ElidedLabel(Qt.AlignmentFlag.AlignRight)
            key.show_text(text)
            heading = row(label(view.accessibleName(), bold=True), (key, 1), margin=4)
            layout = column(heading, (view.area, 1))
            layout.setSpacing(0)
            halves.append(panel(layout))
            view.word_chosen.connect(self._choose)
        splitter = PersistentSplitter("derivation", (1000, 1000), *halves, vertical=True)
        self.setLayout(column((splitter, 1), row(self.detail, margin=3)))

    def show_derivation(self, steps: Derivation) -> None:
        if steps != self.steps:
            self.steps, measure = steps, self.fontMetrics().horizontalAdvance
            self.elementary.show_diagram(lay_out_elementary_trees(steps, measure))
            self.derivation.show_diagram(lay_out_derivation_tree(steps, measure))
            self._choose(next(at for at, step in enumerate(steps) if step.parent < 0))

    def _choose(self, word: int) -> None:
        said = describe_step(self.steps, word)
        self.detail.show_text(said, "Click a word, or use the left and right arrow keys.")
        for view in (self.elementary, self.derivation):
            view.highlight(word)
            view.setAccessibleDescription(said)
