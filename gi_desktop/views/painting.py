"""What the views that paint themselves share."""

from functools import lru_cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPalette, QStaticText, QTransform
from PySide6.QtWidgets import QWidget

from engine.drawing.plots import DARK, LIGHT, Theme

CENTRED = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextDontClip)
_TEXTS_KEPT = 4000


class Typeface:
    """A font that measures and shapes each text once, which is most of the cost of drawing it."""

    def __init__(self, font: QFont) -> None:
        self.font, metrics = font, QFontMetricsF(font)
        self.width = lru_cache(_TEXTS_KEPT)(metrics.horizontalAdvance)

        @lru_cache(_TEXTS_KEPT)
        def shape(text: str) -> tuple[QStaticText, float, float]:
            shaped = QStaticText(text)
            shaped.setTextFormat(Qt.TextFormat.PlainText)
            shaped.prepare(QTransform(), font)
            return shaped, shaped.size().width() / 2, shaped.size().height() / 2

        self._shape = shape

    def draw(self, painter: QPainter, x: float, y: float, text: str) -> None:
        """Centred on a point. The painter must have this font."""
        shaped, half_width, half_height = self._shape(text)
        painter.drawStaticText(QPointF(x - half_width, y - half_height), shaped)


def is_dark(palette: QPalette) -> bool:
    return palette.base().color().lightness() < 128


def blended(front: QColor, back: QColor, share: float) -> QColor:
    pairs = zip(front.getRgb()[:3], back.getRgb()[:3], strict=True)  # type: ignore[index]
    red, green, blue = (round(ours * share + theirs * (1 - share)) for ours, theirs in pairs)
    return QColor(red, green, blue)


def faint_ink(palette: QPalette) -> QColor:
    return blended(palette.text().color(), palette.base().color(), 0.68)


def theme_of(palette: QPalette) -> Theme:
    theme = DARK if is_dark(palette) else LIGHT
    return theme._replace(
        background=palette.base().color().name(), text=palette.text().color().name()
    )


def paint_hint(painter: QPainter, widget: QWidget, hint: str) -> None:
    """What an empty pane says."""
    painter.setPen(faint_ink(widget.palette()))
    flags = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)
    painter.drawText(widget.rect().adjusted(30, 0, -30, 0), flags, hint)
