"""Font and colour helpers for the widgets that paint themselves with ``QPainter``."""

import re
from functools import lru_cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QPainter,
    QPalette,
    QStaticText,
    QTextLayout,
    QTransform,
)
from PySide6.QtWidgets import QWidget

from engine.application.drawing.plots import DARK, LIGHT, Theme
from engine.data.corpus.normal_form import compose

CENTRED = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextDontClip)
_TEXTS_KEPT = 4000
_ACCENT = re.compile("[\u0300-\u036f]")
_FOR_DIACRITICS = ("Noto Sans", "Andika", "Charis SIL", "Charis", "Doulos SIL", "DejaVu Serif")


class CachedFont:
    """A font that caches the width and shaping of each text, the main cost of drawing it."""

    def __init__(self, font: QFont) -> None:
        self.font, metrics = font, QFontMetricsF(font)

        @lru_cache(_TEXTS_KEPT)
        def width(text: str) -> float:
            other = font_for_diacritics(text, font)
            return (QFontMetricsF(other) if other else metrics).horizontalAdvance(text)

        @lru_cache(_TEXTS_KEPT)
        def shape(text: str) -> tuple[QStaticText, QPointF, QFont | None]:
            shaped, other = QStaticText(text), font_for_diacritics(text, font)
            shaped.setTextFormat(Qt.TextFormat.PlainText)
            shaped.prepare(QTransform(), other or font)
            up = shaped.size().height() / 2
            if other:  # Keep the fallback font on the same baseline as the neighbouring words.
                up = metrics.height() / 2 - metrics.ascent() + QFontMetricsF(other).ascent()
            return shaped, QPointF(shaped.size().width() / 2, up), other

        self.width, self._shape = width, shape

    def draw(self, painter: QPainter, x: float, y: float, text: str) -> None:
        """Draw a text centred on (x, y). The painter's font must be ``font``."""
        shaped, centre, other = self._shape(text)
        if other:
            painter.setFont(other)
        painter.drawStaticText(QPointF(x - centre.x(), y - centre.y()), shaped)
        if other:
            painter.setFont(self.font)


def font_for_diacritics(text: str, font: QFont) -> QFont | None:
    """Return a substitute font if ``font`` would draw combining accents in DejaVu Sans.

    Qt inverts that font's mark anchors, so a nasal tilde lands under its vowel. The result is None
    if no substitute is needed or installed.
    """
    if text.isascii() or not _ACCENT.search(compose(text)):
        return None
    layout = QTextLayout(text, font)
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    if all(run.rawFont().familyName() != "DejaVu Sans" for run in layout.glyphRuns()):
        return None
    other = QFont(font)
    other.setFamilies([name for name in _FOR_DIACRITICS if QFontDatabase.hasFamily(name)])
    return other if other.families() else None


def is_dark(palette: QPalette) -> bool:
    return palette.base().color().lightness() < 128


def blend(front: QColor, back: QColor, share: float) -> QColor:
    """Mix two colours, with the proportion ``share`` of ``front``."""
    pairs = zip(front.getRgb()[:3], back.getRgb()[:3], strict=True)  # type: ignore[index]
    red, green, blue = (round(ours * share + theirs * (1 - share)) for ours, theirs in pairs)
    return QColor(red, green, blue)


def faint_text_colour(palette: QPalette) -> QColor:
    """Return the colour for secondary text."""
    return blend(palette.text().color(), palette.base().color(), 0.68)


def theme_of(palette: QPalette) -> Theme:
    """Return the plot theme that matches a palette."""
    theme = DARK if is_dark(palette) else LIGHT
    return theme._replace(
        background=palette.base().color().name(), text=palette.text().color().name()
    )


def paint_hint(painter: QPainter, widget: QWidget, hint: str) -> None:
    """Paint a placeholder message in the middle of an empty widget."""
    painter.setPen(faint_text_colour(widget.palette()))
    flags = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)
    painter.drawText(widget.rect().adjusted(30, 0, -30, 0), flags, hint)
