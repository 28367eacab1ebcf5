"""Lays out the strip's words and brackets, wrapped into lines like a paragraph."""

from dataclasses import dataclass, field

from PySide6.QtCore import QPointF, QRectF

from engine.application.drawing.layout import is_right_to_left
from gi_desktop.editing.strip_content import StripContent
from gi_desktop.views.painting import CachedFont

LINE_HEIGHT = 46.0
# What each row of morphemes or glosses adds to a line.
ROW_HEIGHT = 18.0
PADDING = 4.0
_MARGIN, _SPACE, _CLOSER = 6.0, 3.0, 7.0
_BARE_BRACKET = 4.0
_TOP, _HEIGHT = 5.0, 36.0


@dataclass
class StripLayout:
    """The strip's boxes. ``openers`` and ``closers`` are brackets, keyed by the chunk's index."""

    mirrored: bool = False
    words: list[QRectF] = field(default_factory=list)
    openers: dict[int, QRectF] = field(default_factory=dict)
    closers: dict[int, QRectF] = field(default_factory=dict)
    height: float = LINE_HEIGHT

    def nearest_word(self, point: QPointF) -> int:
        def distance(word: int) -> tuple[float, float]:
            box = self.words[word]
            across = max(box.left() - point.x(), point.x() - box.right(), 0)
            return abs(box.center().y() - point.y()), across

        return min(range(len(self.words)), key=distance)

    def bands(self, start: int, end: int, chunk: int | None = None) -> list[QRectF]:
        """The area of some words, with a chunk's brackets, as one rectangle for each line."""
        boxes = self.words[start:end]
        if chunk is not None:
            boxes = [self.openers[chunk], *boxes, self.closers[chunk]]
        lines: dict[float, QRectF] = {}
        for box in boxes:
            lines[box.top()] = lines.get(box.top(), box).united(box)
        return list(lines.values())


def lay_out_strip(
    content: StripContent,
    width: float,
    word_font: CachedFont,
    small_font: CachedFont,
    row_font: CachedFont,
) -> StripLayout:
    layout = StripLayout(is_right_to_left(list(content.words)))
    opening: list[list[int]] = [[] for _ in content.words]
    closing: list[list[int]] = [[] for _ in content.words]
    for index, (chunk, _) in enumerate(content.chunks):
        opening[chunk.start].append(index)
        closing[chunk.end - 1].insert(0, index)
    x, y, more = _MARGIN, _TOP, ROW_HEIGHT * len(content.rows)
    for at, (word, tag) in enumerate(zip(content.words, content.tags, strict=True)):
        labels = (content.badge(index) for index in opening[at])
        widths = [
            small_font.width(x) + 2 * PADDING + _SPACE if x else _BARE_BRACKET for x in labels
        ]
        text = max(
            word_font.width(word),
            small_font.width(tag),
            *(row_font.width(row[at]) for row in content.rows),
        )
        closers = [_CLOSER if content.badge(index) else _BARE_BRACKET for index in closing[at]]
        widths += [text + 2 * PADDING, *closers]
        if x > _MARGIN and x + sum(widths) > width - _MARGIN:
            x, y = _MARGIN, y + LINE_HEIGHT + more
        boxes = []
        for each in widths:
            boxes.append(
                QRectF(width - x - each if layout.mirrored else x, y, each, _HEIGHT + more)
            )
            x += each
        x += _SPACE
        count = len(opening[at])
        layout.openers.update(zip(opening[at], boxes[:count], strict=True))
        layout.words.append(boxes[count])
        layout.closers.update(zip(closing[at], boxes[count + 1 :], strict=True))
    layout.height = y - _TOP + LINE_HEIGHT + more
    return layout
