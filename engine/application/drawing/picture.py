"""Turn a laid-out tree into a display list of lines and text.

The screen and the SVG, PDF and PNG exports all draw from this list.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from engine.application.drawing.layout import (
    FONT_SIZES,
    LINE,
    Box,
    Point,
    TextRole,
    TreeLayout,
    estimate_width,
)
from engine.application.drawing.move_arrows import trace_moves
from engine.application.drawing.outline import VisibleTree
from engine.application.drawing.styles import SECONDARY, STYLES, MarkStyle
from engine.data.corpus.interlinear import NORM, proposed_norms
from engine.data.corpus.record import Link
from engine.data.corpus.spans import Origin
from engine.evaluation.marks import Mark

_DOT, _ARROW, _CURVE_STEPS = 6.0, 7.0, 16
_DOUBT, _SURE = "#ffd37a", 0.85


class Stroke(NamedTuple):
    """A line style. The lengths in ``dashes`` are multiples of the line width."""

    colour: str
    width: float = 1
    dashes: tuple[float, ...] = ()


class PaintOptions(NamedTuple):
    """The colours of a picture, and which annotations it shows.

    Attributes:
        marks: Show the differences from the gold tree.
        origins: Show who made each phrase and how sure the model is, and draw an unlabelled phrase
            as a dot.
    """

    ink: str = "#000000"
    faint: str = "#555555"
    paper: str = "white"
    line: str = "#000000"
    dark: bool = False
    marks: bool = True
    origins: bool = False

    def stroke(self, style: MarkStyle) -> Stroke:
        return Stroke(style.dark if self.dark else style.light, style.width, style.dashes)


class TextItem(NamedTuple):
    """Text centred on a box. A ``fill`` hides the lines behind it."""

    box: Box
    role: TextRole
    colour: str
    fill: str | None = None
    border: str | None = None
    from_left: bool = False

    @property
    def size(self) -> int:
        return FONT_SIZES[self.role]

    @property
    def origin(self) -> Point:
        """The point on the baseline that the text is anchored to."""
        return self.box.x - self.from_left * self.box.width / 2, self.box.y + self.size * 0.35


@dataclass
class Picture:
    """A display list, which does not depend on any graphics library."""

    width: float = 0
    height: float = 0
    lines: list[tuple[Sequence[Point], Stroke]] = field(default_factory=list)
    texts: list[TextItem] = field(default_factory=list)

    def add(self, other: "Picture", left: float, top: float) -> None:
        for points, stroke in other.lines:
            self.lines.append(([(x + left, y + top) for x, y in points], stroke))
        for text in other.texts:
            moved = replace(text.box, x=text.box.x + left, y=text.box.y + top)
            self.texts.append(text._replace(box=moved))


def paint_tree(outline: VisibleTree, layout: TreeLayout, look: PaintOptions) -> Picture:
    """Build the display list of one laid-out tree."""
    picture, record = Picture(layout.width, layout.height), outline.record
    strokes = {phrase: _stroke_of(outline, phrase, look) for phrase in layout.phrases}
    picture.lines += [(branch.points, strokes[branch.parent]) for branch in layout.branches]
    picture.lines += [(line, Stroke(look.ink, 2)) for line in trace_moves(outline, layout)]
    for phrase, box in layout.phrases.items():
        _paint_label(picture, outline, phrase, box, strokes[phrase].colour, look)
    for phrase, box in layout.resumed:
        colour = strokes[phrase].colour
        picture.texts += [TextItem(box, TextRole.LABEL, colour, look.paper)] * bool(box.text)
    rule = Stroke(look.line, 0.3)
    picture.lines += [([(0, y), (layout.width, y)], rule) for y in layout.rules]
    tags = [_tag(outline, at, box, look) for at, box in enumerate(layout.tags)]
    words = [
        TextItem(box, TextRole.WORD, look.faint if is_empty and look.origins else look.ink)
        for box, is_empty in zip(layout.words, record.empty, strict=True)
    ]
    proposed = proposed_norms(outline.tree.record) if look.origins else ()
    for name, row in zip(outline.rows, layout.rows, strict=False):
        for box, (terminal, *_) in zip(row, outline.terminals, strict=True):
            is_faint = name == NORM and terminal in proposed
            words.append(TextItem(box, TextRole.ROW, look.faint if is_faint else look.ink))
    if layout.flush_left:
        words = [text._replace(from_left=True) for text in words]
    words += [TextItem(box, TextRole.ROW, look.ink, from_left=True) for box in layout.translation]
    picture.texts += [text for text in (*tags, *words) if text.box.text]
    if look.origins:
        _paint_names(picture, outline, layout, look)
    for link in record.links:
        _paint_link(picture, layout, link, look)
    return picture


def _tag(outline: VisibleTree, drawn: int, box: Box, look: PaintOptions) -> TextItem:
    """Style a tag. If some tags are only proposed, the annotator's own are drawn darker."""
    tree, terminal = outline.tree, outline.terminals[drawn][0]
    if look.origins and tree.doubtful == ~terminal:
        return _doubtful(replace(box, width=box.width + 6), TextRole.TAG, look)
    is_own = look.origins and tree.proposed_tags and terminal not in tree.proposed_tags
    return TextItem(box, TextRole.TAG, look.ink if is_own else look.faint)


def _doubtful(box: Box, role: TextRole, look: PaintOptions) -> TextItem:
    return TextItem(box, role, PaintOptions().ink, _DOUBT, unsure_stroke(look).colour)


def unsure_stroke(look: PaintOptions) -> Stroke:
    return Stroke(look.stroke(STYLES[Mark.MISSING]).colour, 1)


def own_stroke(look: PaintOptions) -> Stroke:
    return Stroke(look.ink, 1.3)


def proposed_stroke(look: PaintOptions) -> Stroke:
    return Stroke(look.line, 1, (2, 2.5))


def _stroke_of(outline: VisibleTree, phrase: int, look: PaintOptions) -> Stroke:
    tree, phrase = outline.tree, outline.phrases[phrase]
    mark = tree.mark_of(phrase) if look.marks and tree.marks else None
    if not (tree.in_editor and look.origins):
        return Stroke(look.line) if mark is None else look.stroke(STYLES[mark])
    if tree.origin_of(phrase) is not Origin.MANUAL:
        return proposed_stroke(look)
    return own_stroke(look) if mark in (None, Mark.UNSCORED) else look.stroke(STYLES[mark])


def _paint_label(
    picture: Picture, outline: VisibleTree, drawn: int, box: Box, colour: str, look: PaintOptions
) -> None:
    tree, phrase = outline.tree, outline.phrases[drawn]
    if not look.origins:
        picture.texts += [TextItem(box, TextRole.LABEL, colour, look.paper)] * bool(box.text)
        return
    origin = tree.origin_of(phrase)
    colour = colour if tree.marks or tree.in_editor else look.ink
    # The editor omits high confidences, which would distract from the phrases that need checking.
    is_sure = tree.in_editor and tree.confidences and tree.confidences[phrase] >= _SURE
    confidence = "" if is_sure else tree.confidence_of(phrase)
    has_room = box.height == LINE
    if phrase == tree.doubtful:
        picture.texts.append(
            _doubtful(replace(box, width=max(box.width, 2 * _DOT)), TextRole.LABEL, look)
        )
    elif not box.text:
        dot = replace(box, width=_DOT, height=_DOT)
        picture.texts.append(TextItem(dot, TextRole.LABEL, colour, colour))
    elif origin is Origin.MANUAL and not tree.in_editor:
        picture.texts.append(TextItem(box, TextRole.LABEL, look.paper, colour, colour))
    else:
        border = colour if origin is Origin.SUPPLIED else None
        if confidence and tree.in_editor and not has_room:
            border = unsure_stroke(look).colour
        picture.texts.append(TextItem(box, TextRole.LABEL, colour, look.paper, border))
    if confidence and has_room and not tree.found.get(phrase):
        width = estimate_width(confidence, TextRole.TAG)
        left = (
            box.x + (box.width if box.text else _DOT) / 2 + (4 if phrase == tree.doubtful else -2)
        )
        beside = Box(confidence, left + width / 2, box.y - 5, width)
        picture.texts.append(TextItem(beside, TextRole.TAG, look.faint, from_left=True))


def _paint_names(
    picture: Picture, outline: VisibleTree, layout: TreeLayout, look: PaintOptions
) -> None:
    """Write the search pattern's name for each matched phrase in a free place beside it."""
    for drawn, box in layout.phrases.items():
        if name := outline.tree.found.get(outline.phrases[drawn]):
            width = estimate_width(f"={name}", TextRole.TAG)
            step = (max(box.width, _DOT) + width) / 2 + 5
            places = [
                Box(f"={name}", box.x + right, box.y - up, width)
                for right, up in ((step, 8), (-step, 8), (0, LINE + 2))
            ]
            places = [place for place in places if place.x > width / 2] or places
            taken = [text.box for text in picture.texts]
            free = min(places, key=lambda place: sum(_overlap(place, each) for each in taken))
            picture.texts.append(TextItem(free, TextRole.TAG, look.faint))


def _overlap(one: Box, other: Box) -> float:
    across = (one.width + other.width) / 2 - abs(one.x - other.x)
    return max(across, 0) * max((one.height + other.height) / 2 - abs(one.y - other.y), 0)


def _paint_link(picture: Picture, layout: TreeLayout, link: Link, look: PaintOptions) -> None:
    """Draw a secondary edge as an arrow that arches from the child to its extra parent."""
    start, end = (layout.phrases.get(n) if n >= 0 else layout.tags[~n] for n in link[:2])
    if start is None or end is None:
        return
    side = math.copysign(1, end.x - start.x)
    x0, y0 = start.x + side * start.width / 4, start.y - start.height / 2
    x2, y2 = end.x - side * (end.width / 2 + 2), end.y
    x1, y1 = (x0 + x2) / 2, max(min(y0, y2) - LINE, 0)
    points = [
        (
            (1 - t) ** 2 * x0 + 2 * t * (1 - t) * x1 + t**2 * x2,
            (1 - t) ** 2 * y0 + 2 * t * (1 - t) * y1 + t**2 * y2,
        )
        for t in (step / _CURVE_STEPS for step in range(_CURVE_STEPS + 1))
    ]
    heading, stroke = math.atan2(y2 - y1, x2 - x1), look.stroke(SECONDARY)
    barbs = [
        (x2 - _ARROW * math.cos(heading + turn), y2 - _ARROW * math.sin(heading + turn))
        for turn in (0.45, -0.45)
    ]
    picture.lines += [
        (points, stroke),
        ([barbs[0], (x2, y2), barbs[1]], stroke._replace(dashes=())),
    ]
    if link.label:
        box = _find_free_place(link.label, points, picture)
        picture.texts.append(TextItem(box, TextRole.TAG, stroke.colour, look.paper))


def _find_free_place(text: str, curve: list[Point], picture: Picture) -> Box:
    """Place a label as near to the middle of the curve as other text allows."""
    order = sorted(range(len(curve)), key=lambda at: abs(at - len(curve) // 2))
    width = estimate_width(text, TextRole.TAG)
    boxes = [
        Box(text, curve[at][0], max(curve[at][1] - rise, 6), width, 13)
        for rise in (0, 8, 16, 24)
        for at in order
    ]

    def is_free(box: Box) -> bool:
        return not any(
            abs(box.x - other.x) < (box.width + other.width) / 2
            and abs(box.y - other.y) < (box.height + other.height) / 2
            for other in (each.box for each in picture.texts)
        )

    return next(filter(is_free, boxes), boxes[0])
