"""Paints a laid-out tree with ``QPainter``, with highlights and selection, and hit-tests it."""

from collections.abc import Collection
from itertools import groupby

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPalette, QPen, QPolygonF

from engine.application.drawing.layout import Box, TextRole, TreeLayout
from engine.application.drawing.outline import VisibleTree
from engine.application.drawing.picture import PaintOptions, Picture, Stroke, paint_tree
from engine.application.drawing.styles import STYLES
from engine.data.corpus.spans import Origin
from engine.evaluation.marks import Mark
from gi_desktop.views.painting import CachedFont, blend, faint_text_colour, is_dark

_PIXEL_SIZES = {TextRole.WORD: 14, TextRole.TAG: 12, TextRole.LABEL: 13, TextRole.ROW: 13}
_HIGHLIGHT, _FOUND = QColor("#f0e442"), QColor("#00b386")


def look_of(palette: QPalette) -> PaintOptions:
    """Return the tree colours that match a palette."""
    ink, paper, dark = (
        palette.text().color().name(),
        palette.base().color().name(),
        is_dark(palette),
    )
    line = PaintOptions(dark=dark).stroke(STYLES[Mark.UNSCORED]).colour
    return PaintOptions(ink, faint_text_colour(palette).name(), paper, line, dark, origins=True)


def pen_of(stroke: Stroke) -> QPen:
    pen = QPen(QColor(stroke.colour), stroke.width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if stroke.dashes:
        pen.setDashPattern(stroke.dashes)
    return pen


def mark_pen(mark: Mark, palette: QPalette) -> QPen:
    return pen_of(PaintOptions(dark=is_dark(palette)).stroke(STYLES[mark]))


def paint_badge(
    painter: QPainter, frame: QRectF, origin: Origin, colour: QColor, palette: QPalette
) -> QColor:
    """Paint a label's background: plain if induced, boxed if supplied, filled if the user's own.

    Returns:
        The colour for the label's text.
    """
    base = palette.base().color()
    painter.setPen(QPen(Qt.PenStyle.NoPen) if origin is Origin.INDUCED else QPen(colour, 1))
    painter.setBrush(colour if origin is Origin.MANUAL else base)
    painter.drawRoundedRect(frame, 4, 4)
    return base if origin is Origin.MANUAL else colour


def frame_of(box: Box) -> QRectF:
    return QRectF(box.x - box.width / 2, box.y - box.height / 2, box.width, box.height)


class TreeFonts:
    def __init__(self, font: QFont) -> None:
        self.faces: dict[TextRole, CachedFont] = {}
        for role in TextRole:
            each = QFont(font)
            each.setPixelSize(_PIXEL_SIZES[role])
            each.setBold(role is TextRole.LABEL)
            # Hinted widths would not scale with the zoom.
            each.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
            self.faces[role] = CachedFont(each)

    def measure(self, text: str, role: TextRole) -> float:
        return self.faces[role].width(text)


class TreePainter:
    """Paints one tree, and maps between its nodes and their positions.

    A node is a phrase's index, or ``~terminal`` for a word. Both are numbered as in the whole tree,
    whatever is hidden or collapsed in the drawing.
    """

    def __init__(self, outline: VisibleTree, layout: TreeLayout, fonts: TreeFonts) -> None:
        self.outline, self.tree, self.layout = outline, outline.tree, layout
        self._faces = fonts.faces
        self._pictures: dict[PaintOptions, Picture] = {}

    def draws_the_same(self, other: "TreePainter | None") -> bool:
        return other is not None and (self.outline, self.layout) == (other.outline, other.layout)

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
            for phrase, box in (*self.layout.phrases.items(), *self.layout.resumed)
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

    def is_on_tag(self, point: QPointF) -> bool:
        return any(abs(point.y() - tag.y) < tag.height / 2 for tag in self.layout.tags)

    def triangle_at(self, point: QPointF) -> int | None:
        """The collapsed phrase whose triangle or words are under a point."""
        for roof in self.outline.roofs:
            if self._terminal_frame(roof).contains(point):
                return self.outline.phrases[self.outline.record.parents[roof]]
        for branch in self.layout.branches if self.outline.folded else ():
            corners = QPolygonF([QPointF(*corner) for corner in branch.points])
            if branch.parent in self.outline.folded and corners.boundingRect().contains(point):
                return self.outline.phrases[branch.parent]
        return None

    def words_of(self, node: int) -> frozenset[int]:
        return self.tree.words_of(self.tree.yields[node] if node >= 0 else [~node])

    def frame_of_node(self, node: int) -> QRectF | None:
        if node < 0:
            drawn = (at for at, run in enumerate(self.outline.terminals) if ~node in run)
            return next(map(self._terminal_frame, drawn), None)
        if (box := self.box_of(node)) is None:
            return None
        return frame_of(box) if box.text else QRectF(box.x - 4, box.y - 4, 8, 8)

    def _terminal_frame(self, terminal: int) -> QRectF:
        word, tag = self.layout.words[terminal], self.layout.tags[terminal]
        frame = frame_of(word).united(frame_of(tag).adjusted(-1, 0, 1, 0))
        for row in self.layout.rows:
            frame = frame.united(frame_of(row[terminal]))
        return frame.adjusted(-3, 0, 3, 0)

    def paint(
        self, painter: QPainter, palette: QPalette, visible: QRectF, lit: Collection[int]
    ) -> None:
        """Paint the part of the tree in ``visible``, and highlight the word positions ``lit``."""
        look, left, right = look_of(palette), visible.left() - 2, visible.right() + 2
        if look not in self._pictures:
            self._pictures[look] = paint_tree(self.outline, self.layout, look)
        picture = self._pictures[look]
        self._highlight_words(painter, palette, lit)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        pens = {stroke: pen_of(stroke) for stroke in {stroke for _, stroke in picture.lines}}
        last: object = None
        for points, stroke in picture.lines:
            if max(points)[0] >= left and min(points)[0] <= right:
                if stroke is not last:
                    painter.setPen(pens[stroke])
                    last = stroke
                painter.drawPolyline([QPointF(x, y) for x, y in points])
        self._ring_phrases(painter, palette, lit)
        top, bottom = visible.top() - 20, visible.bottom() + 20
        texts = [t for t in picture.texts if left - t.box.width < t.box.x < right + t.box.width]
        texts = [text for text in texts if top < text.box.y < bottom]
        for (fill, border), group in groupby(texts, lambda text: (text.fill, text.border)):
            if fill:
                painter.setPen(QPen(QColor(border), 1) if border else QPen(Qt.PenStyle.NoPen))
                painter.setBrush(QColor(fill))
                for text in group:
                    painter.drawRoundedRect(frame_of(text.box), 4, 4)
        for (role, colour), group in groupby(texts, lambda text: (text.role, text.colour)):
            face = self._faces[role]
            painter.setFont(face.font)
            painter.setPen(QColor(colour))
            for box in (text.box for text in group):
                face.draw(painter, box.x, box.y, box.text)

    def paint_selection(
        self, painter: QPainter, palette: QPalette, nodes: Collection[int], dashed: bool = False
    ) -> None:
        colour = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Highlight)
        painter.setPen(QPen(colour, 1.6, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine))
        colour.setAlpha(0 if dashed else 60)
        painter.setBrush(colour)
        for frame in filter(None, map(self.frame_of_node, nodes)):
            painter.drawRoundedRect(frame.adjusted(-1, -1, 1, 1), 4, 4)

    def _ring_phrases(self, painter: QPainter, palette: QPalette, lit: Collection[int]) -> None:
        for phrase in self.outline.phrases if lit or self.tree.found else ():
            is_found = phrase in self.tree.found
            is_ringed = is_found or (bool(lit) and self.words_of(phrase) == lit)
            if is_ringed and (frame := self.frame_of_node(phrase)):
                painter.setPen(
                    QPen(found_colour(palette) if is_found else _highlight_colour(palette), 5)
                )
                painter.drawRoundedRect(frame.adjusted(-1, -1, 1, 1), 5, 5)
        painter.setPen(QPen(found_colour(palette), 3))
        for node, name in self.tree.found.items():
            if node < 0 and name and (frame := self.frame_of_node(node)):
                painter.drawRoundedRect(frame, 5, 5)

    def _highlight_words(self, painter: QPainter, palette: QPalette, lit: Collection[int]) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(_highlight_colour(palette))
        for terminal, run in enumerate(self.outline.terminals):
            if (
                lit
                and self.layout.words[terminal].text
                and not self.tree.words_of(run).isdisjoint(lit)
            ):
                painter.drawRoundedRect(self._terminal_frame(terminal), 4, 4)
            if not self.tree.found_words.isdisjoint(run):
                x, width = self.layout.tags[terminal].x, self.layout.columns[terminal]
                bottom = self._terminal_frame(terminal).bottom()
                painter.fillRect(QRectF(x - width / 2, bottom + 1, width, 4), found_colour(palette))


def found_colour(palette: QPalette) -> QColor:
    return blend(_FOUND, palette.base().color(), 0.7)


def _highlight_colour(palette: QPalette) -> QColor:
    return blend(_HIGHLIGHT, palette.base().color(), 0.28 if is_dark(palette) else 0.55)
