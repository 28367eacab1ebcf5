"""Paints the strip: its words, tags, glosses, brackets and selection."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPalette, QPen

from engine.data.corpus.record import Chunk
from engine.data.corpus.spans import Origin
from engine.evaluation.marks import Mark
from gi_desktop.editing.strip_content import StripContent
from gi_desktop.editing.strip_layout import PADDING, ROW_HEIGHT, StripLayout
from gi_desktop.views.painting import CachedFont, blend, is_dark
from gi_desktop.views.tree_painter import mark_pen, paint_badge

_OWN_COLOURS = {False: QColor("#00785a"), True: QColor("#3fd0a4")}
_SUGGESTION_COLOURS = {False: QColor("#9a5b00"), True: QColor("#f0b030")}


class StripFonts:
    """``small`` is for labels, and ``own`` for the tags that the user has set."""

    def __init__(self, base: QFont) -> None:
        word, tag, row = QFont(base), QFont(base), QFont(base)
        row.setPixelSize(13)
        word.setPixelSize(15)
        tag.setPixelSize(10)
        small, own = QFont(tag), QFont(tag)
        small.setBold(True)
        own.setBold(True)
        own.setUnderline(True)
        self.word, self.tag, self.small, self.own = map(CachedFont, (word, tag, small, own))
        proposed = QFont(row)
        proposed.setItalic(True)
        self.row, self.proposed = CachedFont(row), CachedFont(proposed)


def paint_strip(
    painter: QPainter,
    content: StripContent,
    layout: StripLayout,
    fonts: StripFonts,
    palette: QPalette,
    selected: list[tuple[int, int]],
    focused: bool,
    in_hand: Chunk | None,
    visible: QRectF,
) -> None:
    text, base = palette.text().color(), palette.base().color()
    faint, own = blend(text, base, 0.65), _OWN_COLOURS[is_dark(palette)]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(fonts.small.font)
    more = ROW_HEIGHT * len(content.rows)
    # A whole tree's phrases nest so deeply that background tints would only darken the strip.
    shade = 22 * (content.phrases is None)
    for index, (chunk, origin) in enumerate(content.chunks):
        if layout.openers[index].top() > visible.bottom():
            continue
        colour = own if origin is Origin.MANUAL else faint
        pen = QPen(colour, 2 if origin is Origin.MANUAL else 1)
        if chunk == in_hand:
            colour = _SUGGESTION_COLOURS[is_dark(palette)]
            pen = QPen(colour, 2)
        if origin is Origin.INDUCED:
            pen.setStyle(Qt.PenStyle.DotLine)
        wash = QColor(colour)
        wash.setAlpha(36 if chunk == in_hand else 0 if origin is Origin.INDUCED else shade)
        for band in layout.bands(chunk.start, chunk.end, index) if wash.alpha() else ():
            painter.fillRect(band.adjusted(1, 0, -1, 0), wash)
        _paint_brackets(painter, layout, index, pen)
        badge = layout.openers[index].adjusted(2, 3, -1, -17 - more)
        if content.badge(index):
            painter.setPen(paint_badge(painter, badge, origin, colour, palette))
            fonts.small.draw(painter, badge.center().x(), badge.center().y(), content.badge(index))
    for run in selected:
        highlight = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Highlight)
        painter.setPen(QPen(highlight, 1.5) if focused else QPen(Qt.PenStyle.NoPen))
        highlight.setAlpha(80 if focused else 40)
        painter.setBrush(highlight)
        for band in layout.bands(*run):
            painter.drawRoundedRect(band.adjusted(0.5, 1.5, -0.5, -1.5), 3, 3)
    shown = [(at, box) for at, box in enumerate(layout.words) if box.intersects(visible)]
    retagged = [each for each in shown if each[0] in content.retagged]
    rows = []
    for number, row in enumerate(content.rows):
        unsure, drop = () if number else content.proposed_norms, 30 + ROW_HEIGHT * number
        rows.append((fonts.row, text, row, [e for e in shown if e[0] not in unsure], drop))
        rows.append((fonts.proposed, faint, row, [e for e in shown if e[0] in unsure], drop))
    # With interlinear rows, texts are aligned at the start of their word, not centred.
    flush = bool(rows) * (1 if layout.mirrored else -1)
    for face, colour, texts, places, drop in (
        (fonts.word, text, content.words, shown, 11.5),
        *rows,
        (fonts.tag, faint, content.tags, [e for e in shown if e not in retagged], 28 + more),
        (fonts.own, own, content.tags, retagged, 28 + more),
    ):
        painter.setFont(face.font)
        painter.setPen(colour)
        for at, box in places:
            spare = flush and (box.width() - face.width(texts[at])) / 2 - PADDING
            face.draw(painter, box.center().x() + flush * spare, box.top() + drop, texts[at])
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
