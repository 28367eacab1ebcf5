"""Several dependency trees of one sentence, one above the other with their words in line."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from engine.dependencies.treebank import DependencyTree
from engine.drawing.arcs import Arc, lay_out_arcs, word_centres
from engine.evaluation.marks import Mark
from engine.wording import shortened
from gi_desktop.views.painting import CENTRED, faint_ink, paint_hint
from gi_desktop.views.tree_painter import mark_pen

_LEVEL, _MARGIN = 15, 8


class ArcRow(NamedTuple):
    """``marks`` has one for each word's arc. With no ``heads``, the title says why."""

    title: str
    heads: Sequence[int] = ()
    marks: Sequence[Mark] = ()


class ArcView(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.show_rows(None, [])

    def show_rows(
        self, tree: DependencyTree | None, rows: Sequence[ArcRow], hint: str = ""
    ) -> None:
        self.rows, self.hint, metrics = rows, hint, self.fontMetrics()
        pairs = zip(tree.words, tree.tags, strict=True) if tree else ()
        self._words = [(shortened(word, 24), tag) for word, tag in pairs]
        widths = [max(map(metrics.horizontalAdvance, pair)) for pair in self._words]
        self._centres = [centre + _MARGIN for centre in word_centres(widths)]
        self._arcs = [lay_out_arcs(row.heads, self._centres) for row in rows]
        titles = (metrics.horizontalAdvance(row.title) * 1.2 for row in rows)
        width = max([*titles, self._centres[-1] + widths[-1] / 2 if widths else 0]) + 2 * _MARGIN
        self.setMinimumSize(round(width), sum(map(self._height, self._arcs)) + _MARGIN)
        self.setAccessibleDescription(hint or " ".join(row.title for row in rows))
        self.update()

    def _height(self, arcs: Sequence[Arc]) -> int:
        line = self.fontMetrics().height()
        return 2 * line + (3 * line + _LEVEL * max(arc.level for arc in arcs) + 8 if arcs else 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, line, top = self.palette(), self.fontMetrics().height(), _MARGIN
        faint = faint_ink(palette)
        bold = self.font()
        bold.setBold(True)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), palette.base())
            paint_hint(painter, self, self.hint)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for row, arcs in zip(self.rows, self._arcs, strict=True):
                painter.setFont(bold)
                painter.setPen(palette.text().color())
                painter.drawText(_MARGIN, top + line - 3, row.title)
                painter.setFont(self.font())
                top += self._height(arcs)
                foot = top - 3 * line + 4
                for arc in arcs:
                    self._paint_arc(painter, arc, mark_pen(row.marks[arc.dependent], palette), foot)
                    for number, ink in enumerate((palette.text().color(), faint)):
                        painter.setPen(ink)
                        place = QRectF(arc.end, foot + number * line + 2, 0.1, line)
                        painter.drawText(place, CENTRED, self._words[arc.dependent][number])

    def _paint_arc(self, painter: QPainter, arc: Arc, pen: QPen, foot: float) -> None:
        height = foot - _LEVEL * arc.level - 4
        if arc.start == arc.end:
            path = QPainterPath(QPointF(arc.end, height))
            painter.setPen(pen.color())
            painter.drawText(QPointF(arc.end + 4, height + 8), "root")
        else:
            corner = 8 if arc.end > arc.start else -8
            path = QPainterPath(QPointF(arc.start, foot))
            path.lineTo(arc.start, height + 8)
            path.quadTo(arc.start, height, arc.start + corner, height)
            path.lineTo(arc.end - corner, height)
            path.quadTo(arc.end, height, arc.end, height + 8)
        path.lineTo(arc.end, foot - 5)
        painter.strokePath(path, pen)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(pen.color())
        painter.drawPolygon(
            [QPointF(arc.end + x, foot + y) for x, y in ((0, 0), (-4, -7), (4, -7))]
        )
