"""Paint a laid-out tree in the colours of the current theme."""

import math
from collections.abc import Collection
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPalette, QPen

from engine.corpus.spans import Origin
from engine.drawing.layout import LINE, Box, Layout, Measure, Role
from engine.drawing.outline import Outline
from engine.drawing.styles import STYLES
from engine.evaluation.marks import Mark
from gi_desktop.views.painting import CENTRED, blended, faint_ink, is_dark

_TEXTS_KEPT = 10_000
_PIXEL_SIZES = {Role.WORD: 14, Role.TAG: 11, Role.LABEL: 13}
_HIGHLIGHT, _FOUND = QColor("#f0e442"), QColor("#00b386")


def mark_pen(mark: Mark, palette: QPalette) -> QPen:
    style = STYLES[mark]
    pen = QPen(QColor(style.dark if is_dark(palette) else style.light), style.width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if style.dashes:
        pen.setDashPattern(style.dashes)
    return pen


def paint_badge(
    painter: QPainter, frame: QRectF, origin: Origin, colour: QColor, palette: QPalette
) -> QColor:
    """A label's background: none if induced, boxed if supplied, filled if the user's own.

    Returns the colour for the text on it.
    """
    base = palette.base().color()
    fills = {Origin.SUPPLIED: blended(colour, base, 0.14), Origin.MANUAL: colour}
    painter.setPen(QPen(colour, 1) if origin in fills else QPen(Qt.PenStyle.NoPen))
    painter.setBrush(fills.get(origin, base))
    painter.drawRoundedRect(frame, 4, 4)
    return base if origin is Origin.MANUAL else colour


def frame_of(box: Box) -> QRectF:
    return QRectF(box.x - box.width / 2, box.y - box.height / 2, box.width, box.height)


class TreeFonts:
    """Each text is measured once."""

    def __init__(self, font: QFont) -> None:
        self.fonts = {role: QFont(font) for role in Role}
        for role, each in self.fonts.items():
            each.setPixelSize(_PIXEL_SIZES[role])
            each.setBold(role is Role.LABEL)
            # Hinted widths would not scale with the zoom.
            each.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        metrics = {role: QFontMetricsF(each) for role, each in self.fonts.items()}
        self.measure: Measure = lru_cache(_TEXTS_KEPT)(
            lambda text, role: metrics[role].horizontalAdvance(text)
        )


class TreePainter:
    """Nodes are those of the whole tree, whatever is hidden or collapsed in the drawing."""

    def __init__(self, outline: Outline, layout: Layout, fonts: TreeFonts) -> None:
        self.outline, self.tree, self.layout = outline, outline.tree, layout
        self._fonts = fonts.fonts

    def box_of(self, node: int) -> Box | None:
        if node >= 0:
            drawn = self.outline.phrases
            return self.layout.phrases.get(drawn.index(node)) if node in drawn else None
        runs = zip(self.outline.terminals, self.layout.words, strict=True)
        return next((box for run, box in runs if ~node in run), None)

    def node_at(self, point: QPointF) -> int | None:
        """The node reference of the nearest label, or of the word, under a point."""
        near = [
            (abs(box.y - point.y()), phrase)
            for phrase, box in self.layout.phrases.items()
            if frame_of(box).adjusted(-5, -4, 5, 4).contains(point)
        ]
        if near:
            return self.outline.phrases[min(near)[1]]
        for terminal, run in enumerate(self.outline.terminals):
            if self._terminal_frame(terminal).contains(point):
                if terminal in self.outline.roofs:
                    return self.outline.phrases[self.outline.record.parents[terminal]]
                return ~run[0]
        return None

    def triangle_at(self, point: QPointF) -> int | None:
        """The collapsed phrase whose triangle or words are under a point."""
        for roof in self.outline.roofs:
            if self._terminal_frame(roof).contains(point):
                return self.outline.phrases[self.outline.record.parents[roof]]
        return None

    def words_of(self, node: int) -> frozenset[int]:
        return self.tree.words_of(self.tree.yields[node] if node >= 0 else [~node])

    def origin_of(self, phrase: int) -> Origin:
        return self.tree.origins[phrase] if self.tree.origins else Origin.INDUCED

    def confidence_of(self, phrase: int) -> str:
        """In percent, for an induced phrase of a method that gives one."""
        known = self.tree.confidences and self.origin_of(phrase) is Origin.INDUCED
        if not known or math.isnan(self.tree.confidences[phrase]):
            return ""
        return f"{self.tree.confidences[phrase]:.0%}"

    def _terminal_frame(self, terminal: int) -> QRectF:
        word, tag = self.layout.words[terminal], self.layout.tags[terminal]
        frame = frame_of(word).united(frame_of(tag).adjusted(-1, 0, 1, 0))
        return frame.adjusted(-3, 0, 3, 0)

    def paint(
        self, painter: QPainter, palette: QPalette, visible: QRectF, lit: Collection[int]
    ) -> None:
        pens = {mark: mark_pen(mark, palette) for mark in Mark}
        self._paint_words(painter, palette, visible, lit)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        left, right = visible.left() - 2, visible.right() + 2
        for branch in self.layout.branches:
            across = [x for x, _ in branch.points]
            if max(across) >= left and min(across) <= right:
                painter.setPen(pens[self.tree.mark_of(self.outline.phrases[branch.parent])])
                painter.drawPolyline([QPointF(*point) for point in branch.points])
        for drawn, box in self.layout.phrases.items():
            if left - box.width < box.x < right + box.width:
                phrase = self.outline.phrases[drawn]
                colour = pens[self.tree.mark_of(phrase)].color()
                colour = colour if self.tree.marks else palette.text().color()
                self._paint_phrase(painter, palette, phrase, box, colour, lit)

    def _paint_phrase(
        self,
        painter: QPainter,
        palette: QPalette,
        phrase: int,
        box: Box,
        colour: QColor,
        lit: Collection[int],
    ) -> None:
        frame, found = frame_of(box), phrase in self.tree.found
        if not box.text:
            frame = QRectF(box.x - 3, box.y - 3, 6, 6)
        if found or (lit and self.words_of(phrase) == lit):
            painter.setPen(QPen(found_colour(palette) if found else _glow(palette), 5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(frame.adjusted(-1, -1, 1, 1), 5, 5)
        if box.text:
            painter.setPen(paint_badge(painter, frame, self.origin_of(phrase), colour, palette))
            painter.setFont(self._fonts[Role.LABEL])
            painter.drawText(frame, CENTRED, box.text)
        else:
            paint_badge(painter, frame, Origin.MANUAL, colour, palette)
        name = self.tree.found.get(phrase)
        if note := f"={name}" if name else box.height == LINE and self.confidence_of(phrase):
            painter.setFont(self._fonts[Role.TAG])
            painter.setPen(faint_ink(palette))
            offset = QPointF(4, 4) if name else QPointF(-2, 9)
            painter.drawText(frame.topRight() + offset, note)

    def _paint_words(
        self, painter: QPainter, palette: QPalette, visible: QRectF, lit: Collection[int]
    ) -> None:
        faint, left, right = faint_ink(palette), visible.left(), visible.right()
        for terminal, run in enumerate(self.outline.terminals):
            word, tag = self.layout.words[terminal], self.layout.tags[terminal]
            width = self.layout.columns[terminal]
            if not left - width < word.x < right + width:
                continue
            frame, words = self._terminal_frame(terminal), self.tree.words_of(run)
            if not words.isdisjoint(lit):
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(_glow(palette))
                painter.drawRoundedRect(frame, 4, 4)
            if not self.tree.found_words.isdisjoint(run):
                line = QRectF(word.x - width / 2, frame.bottom() + 1, width, 4)
                painter.fillRect(line, found_colour(palette))
            ink = palette.text().color() if words else faint
            for box, role, colour in ((tag, Role.TAG, faint), (word, Role.WORD, ink)):
                painter.setFont(self._fonts[role])
                painter.setPen(colour)
                painter.drawText(frame_of(box), CENTRED, box.text)


def found_colour(palette: QPalette) -> QColor:
    return blended(_FOUND, palette.base().color(), 0.7)


def _glow(palette: QPalette) -> QColor:
    return blended(_HIGHLIGHT, palette.base().color(), 0.28 if is_dark(palette) else 0.55)
