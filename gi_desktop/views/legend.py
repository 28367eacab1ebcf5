"""The legend under the trees, which explains their line styles and label backgrounds."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from engine.application.analysis.tree_pair import TreePair
from engine.application.drawing.picture import Stroke, own_stroke, proposed_stroke, unsure_stroke
from engine.application.drawing.styles import STYLES
from engine.data.corpus.spans import Origin
from engine.evaluation.marks import Mark
from gi_desktop.views.painting import CENTRED
from gi_desktop.views.tree_painter import found_colour, look_of, mark_pen, paint_badge, pen_of
from gi_desktop.widgets import plain_tooltip

_MARKS = (Mark.MATCHED, Mark.MISSING, Mark.EXTRA, Mark.CROSSING, Mark.UNSCORED)
_ORIGINS = {Origin.SUPPLIED: "supplied chunk", Origin.MANUAL: "your chunk"}
_SAMPLE, _GAP, _BETWEEN = 22, 5, 10
_SMALLEST_SCALE = 0.4
LegendEntry = tuple[Mark | Origin | Stroke | None, str]


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._entries: list[LegendEntry] = []
        # Always room for two lines, so that the trees above do not move when it needs them.
        self.setMinimumSize(200, 2 * self.fontMetrics().height())

    def show_for(self, scored: bool, origins: set[Origin], found: bool = False) -> None:
        """Show the entries for trees that are not being edited.

        Args:
            scored: Whether the trees are compared, so that phrases are marked as matched or not.
            origins: The origins of the phrases on screen.
            found: Whether search matches are highlighted.
        """
        marks = _MARKS if scored else ()
        entries: list[LegendEntry] = [(mark, STYLES[mark].title) for mark in marks]
        entries += [(origin, title) for origin, title in _ORIGINS.items() if origin in origins]
        self._show(entries, found, "\n".join(f"{STYLES[m].title}: {STYLES[m].help}" for m in marks))

    def show_for_editor(self, pair: TreePair, found: bool) -> None:
        """Show the entries for a tree that is being edited. ``found`` is as in ``show_for``."""
        look, tree = look_of(self.palette()), pair.test
        origins = set(tree.origins if tree else ())
        entries: list[LegendEntry] = [(own_stroke(look), "yours")] * (Origin.MANUAL in origins)
        entries += [(proposed_stroke(look), "proposed")] * bool(origins - {Origin.MANUAL})
        entries += [(unsure_stroke(look), "the parser is unsure")] * bool(tree and tree.confidences)
        entries += [(Mark.MISSING, "only in gold")] * bool(pair.gold and pair.gold.marks)
        entries += [(Mark.EXTRA, "not in gold")] * bool(tree and tree.marks)
        self._show(entries, found, "Done keeps the tree as it is shown, with all that is proposed.")

    def _show(self, entries: list[LegendEntry], found: bool, help: str) -> None:
        entries += [(None, "looked for")] * found
        if entries != self._entries:
            self._entries = entries
            self.setToolTip(plain_tooltip(help))
            self.update()

    def places(self) -> tuple[float, list[QRectF]]:
        """Return a scale and each entry's box at that scale. Entries wrap before they shrink."""
        metrics, scale = self.fontMetrics(), 1.0
        widths = [_SAMPLE + _GAP + metrics.horizontalAdvance(title) for _, title in self._entries]
        while True:
            boxes, x, y = [], _BETWEEN, 0
            for width in widths:
                if x > _BETWEEN and x + width > self.width() / scale:
                    x, y = _BETWEEN, y + metrics.height()
                boxes.append(QRectF(x, y, width, metrics.height()))
                x += width + _BETWEEN
            spare = self.height() / scale - y - metrics.height()
            if spare >= 0 or scale < _SMALLEST_SCALE:
                return scale, [box.translated(0, spare / 2) for box in boxes]
            scale *= 0.95

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, (scale, boxes) = self.palette(), self.places()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(scale, scale)
            ink = palette.windowText().color()
            for (sample, title), box in zip(self._entries, boxes, strict=True):
                x, middle = box.left(), box.center().y()
                if isinstance(sample, Mark | Stroke):
                    painter.setPen(
                        mark_pen(sample, palette) if isinstance(sample, Mark) else pen_of(sample)
                    )
                    painter.drawLine(QPointF(x, middle), QPointF(x + _SAMPLE, middle))
                elif sample is None:
                    painter.fillRect(QRectF(x, middle - 2, _SAMPLE, 4), found_colour(palette))
                else:
                    frame = QRectF(x + 4, middle - 6, _SAMPLE - 4, 12)
                    paint_badge(painter, frame, sample, ink, palette)
                painter.setPen(ink)
                painter.drawText(box.adjusted(_SAMPLE + _GAP, 0, 0, 0), CENTRED, title)
