"""What the views that paint themselves share."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPalette
from PySide6.QtWidgets import QWidget

from engine.drawing.plots import DARK, LIGHT, Theme

CENTRED = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextDontClip)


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
