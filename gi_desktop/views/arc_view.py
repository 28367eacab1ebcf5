"""A widget that draws dependency trees of one sentence as arcs, stacked with the words aligned."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from engine.application.drawing.arcs import Arc, lay_out_arcs, word_centres
from engine.evaluation.marks import Mark
from engine.support.formatting import truncate
from gi_desktop.appearance import appearance
from gi_desktop.views.painting import CENTRED, faint_text_colour, paint_hint
from gi_desktop.views.tree_painter import mark_pen

_MARGIN = 8


class ArcRow(NamedTuple):
    """One dependency tree.

    ``marks`` has the scoring mark of each word's arc. If there are no ``heads``, the title says
    why.
    """

    title: str
    heads: Sequence[int] = ()
    marks: Sequence[Mark] = ()
    relations: Sequence[str] = ()


class ArcView(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.show_rows([], [])

    def show_rows(
        self,
        columns: Sequence[Sequence[str]],
        rows: Sequence[ArcRow],
        hint: str = "",
        right_to_left: bool = False,
    ) -> None:
        """Lay out and show the trees.

        Args:
            columns: For each word, its text and then the lines under it, such as its tag.
            rows: The trees, from top to bottom.
            hint: A message to show when there are no trees.
        """
        self.setFont(appearance().sized_font())
        self.rows, self.hint, metrics = rows, hint, self.fontMetrics()
        self.columns = [[truncate(text, 24) for text in column] for column in columns]
        self._level = metrics.height() + 2 if any(row.relations for row in rows) else 15
        widths = [max(map(metrics.horizontalAdvance, column)) for column in self.columns]
        for row in rows:
            # The relation label between adjacent words must fit on its short arc.
            for at, relation in enumerate(row.relations):
                for word in (at, row.heads[at]) if abs(row.heads[at] - at) == 1 else ():
                    widths[word] = max(widths[word], metrics.horizontalAdvance(relation) + 10)
        self._centres = [centre + _MARGIN for centre in word_centres(widths)]
        titles = (metrics.horizontalAdvance(row.title) * 1.2 for row in rows)
        width = max([*titles, self._centres[-1] + widths[-1] / 2 if widths else 0]) + 2 * _MARGIN
        self._arcs = [lay_out_arcs(row.heads, self._centres) for row in rows]
        if right_to_left:
            self._arcs = [
                [arc._replace(start=width - arc.start, end=width - arc.end) for arc in arcs]
                for arcs in self._arcs
            ]
        self.setMinimumSize(round(width), sum(map(self._height, self._arcs)) + _MARGIN)
        self.setAccessibleDescription(hint or " ".join(row.title for row in rows))
        self.update()

    def _height(self, arcs: Sequence[Arc]) -> int:
        line = self.fontMetrics().height()
        if not arcs:
            return 2 * line
        return (3 + self._lines) * line + self._level * max(arc.level for arc in arcs) + 8

    @property
    def _lines(self) -> int:
        return max(map(len, self.columns))

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, line, top = self.palette(), self.fontMetrics().height(), _MARGIN
        faint = faint_text_colour(palette)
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
                foot = top - (1 + self._lines) * line + 4 if arcs else top
                for arc in arcs:
                    self._paint_arc(painter, arc, mark_pen(row.marks[arc.dependent], palette), foot)
                    for number, text in enumerate(self.columns[arc.dependent]):
                        painter.setPen(faint if number else palette.text().color())
                        place = QRectF(arc.end, foot + number * line + 2, 0.1, line)
                        painter.drawText(place, CENTRED, text)
                for arc in arcs if row.relations else ():
                    self._paint_relation(painter, arc, row.relations[arc.dependent], foot)

    def _paint_relation(self, painter: QPainter, arc: Arc, relation: str, foot: float) -> None:
        if relation and arc.start != arc.end:
            place = QRectF(self.fontMetrics().boundingRect(relation)).adjusted(-2, 1, 2, -1)
            place.moveCenter(QPointF((arc.start + arc.end) / 2, foot - self._level * arc.level - 4))
            painter.fillRect(place, self.palette().base())
            painter.setPen(self.palette().text().color())
            painter.drawText(place, CENTRED, relation)

    def _paint_arc(self, painter: QPainter, arc: Arc, pen: QPen, foot: float) -> None:
        height = foot - self._level * arc.level - 4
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
