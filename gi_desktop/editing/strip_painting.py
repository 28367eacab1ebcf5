"""Paint the chunk strip."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPalette, QPen

from engine.corpus.record import Chunk
from engine.corpus.spans import Origin
from engine.evaluation.marks import Mark
from gi_desktop.editing.strip_content import StripContent
from gi_desktop.editing.strip_layout import StripLayout
from gi_desktop.views.painting import CENTRED, blended, is_dark
from gi_desktop.views.tree_painter import mark_pen, paint_badge

_OWN_COLOURS = {False: QColor("#00785a"), True: QColor("#3fd0a4")}
_IN_HAND_COLOURS = {False: QColor("#9a5b00"), True: QColor("#f0b030")}


def strip_fonts(base: QFont) -> tuple[QFont, QFont]:
    """For words, and for labels and tags."""
    words, small = QFont(base), QFont(base)
    words.setPixelSize(15)
    small.setPixelSize(10)
    small.setBold(True)
    return words, small


def paint_strip(
    painter: QPainter,
    content: StripContent,
    layout: StripLayout,
    palette: QPalette,
    selection: tuple[int, int] | None,
    focused: bool,
    in_hand: Chunk | None,
    visible: QRectF,
) -> None:
    word_font, small = strip_fonts(painter.font())
    text, base = palette.text().color(), palette.base().color()
    faint, own = blended(text, base, 0.65), _OWN_COLOURS[is_dark(palette)]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(small)
    # The washes of a whole tree's phrases lie many deep.
    shade = 22 if content.phrases is None else 7
    for index, (chunk, origin) in enumerate(content.chunks):
        if layout.openers[index].top() > visible.bottom():
            continue
        colour = own if origin is Origin.MANUAL else faint
        pen = QPen(colour, 2 if origin is Origin.MANUAL else 1)
        if chunk == in_hand:
            colour = _IN_HAND_COLOURS[is_dark(palette)]
            pen = QPen(colour, 2)
        if origin is Origin.INDUCED:
            pen.setStyle(Qt.PenStyle.DotLine)
        wash = QColor(colour)
        wash.setAlpha(36 if chunk == in_hand else 0 if origin is Origin.INDUCED else shade)
        for band in layout.bands(chunk.start, chunk.end, index):
            painter.fillRect(band.adjusted(1, 0, -1, 0), wash)
        _paint_brackets(painter, layout, index, pen)
        badge = layout.openers[index].adjusted(2, 3, -1, -17)
        if content.badge(index):
            painter.setPen(paint_badge(painter, badge, origin, colour, palette))
            painter.drawText(badge, CENTRED, content.badge(index))
    if selection:
        highlight = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Highlight)
        painter.setPen(QPen(highlight, 1.5) if focused else QPen(Qt.PenStyle.NoPen))
        highlight.setAlpha(80 if focused else 40)
        painter.setBrush(highlight)
        for band in layout.bands(*selection):
            painter.drawRoundedRect(band.adjusted(0.5, 1.5, -0.5, -1.5), 3, 3)
    for at, box in enumerate(layout.words):
        if not box.intersects(visible):
            continue
        painter.setFont(word_font)
        painter.setPen(text)
        painter.drawText(box.adjusted(0, 0, 0, -13), CENTRED, content.words[at])
        small.setBold(at in content.retagged)
        small.setUnderline(at in content.retagged)
        painter.setFont(small)
        painter.setPen(own if at in content.retagged else faint)
        painter.drawText(box.adjusted(0, 21, 0, -1), CENTRED, content.tags[at])
    for number, (start, end) in enumerate(content.rejected):
        _paint_rejection(painter, layout.bands(start, end), number % 2, palette)


def _paint_brackets(painter: QPainter, layout: StripLayout, chunk: int, pen: QPen) -> None:
    painter.setPen(pen)
    for box, opens in ((layout.openers[chunk], True), (layout.closers[chunk], False)):
        on_left = opens != layout.mirrored
        spine = box.left() + 1 if on_left else box.right() - 1
        tip = spine + (4 if on_left else -4)
        corners = ((tip, box.top()), (spine, box.top()), (spine, box.bottom()), (tip, box.bottom()))
        painter.drawPolyline([QPointF(*corner) for corner in corners])


def _paint_rejection(painter: QPainter, bands: list[QRectF], tier: int, palette: QPalette) -> None:
    pen = mark_pen(Mark.CROSSING, palette)
    pen.setWidthF(1.4)
    for band in bands:
        y = band.bottom() + 2 + 3 * tier
        painter.setPen(pen)
        painter.drawLine(QPointF(band.left() + 2, y), QPointF(band.right() - 2, y))
        painter.setPen(QPen(pen.color(), 1.6))
        for x in (band.left() + 3, band.right() - 3):
            painter.drawLine(QPointF(x - 3, y - 3), QPointF(x + 3, y + 3))
            painter.drawLine(QPointF(x - 3, y + 3), QPointF(x + 3, y - 3))
