"""Lay out a phrase-structure tree, for both the screen and exported figures."""

import unicodedata
from bisect import bisect_left, insort
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum
from functools import lru_cache
from itertools import accumulate, chain, groupby, pairwise, repeat
from typing import NamedTuple

from engine.data.corpus.record import Record
from engine.support.caching import cached

ROW = 38.0
LINE = 20.0
GAP = 11.0
LABEL_PADDING = 5.0
# With square branches: the height of a line of text, and of a phrase that shows no label.
_LOW_LINE, _BARE_LINE, _NARROW_GAP = 15.0, 7.0, 6.0
_CROSSBAR_SPACING = 6.0
# Rows under the words leave room for stacked diacritics.
ROW_LINE, NARROWEST_TEXT = 19.0, 260.0

Point = tuple[float, float]


class Interlinear(NamedTuple):
    """The interlinear text under the words. Each of the ``rows`` has an item for each terminal.

    With ``flush``, items start where their word starts, as the Leipzig rules require of glosses.
    """

    rows: Sequence[Sequence[str]] = ()
    flush: bool = False
    translation: str = ""


_NOTHING_UNDER = Interlinear()


class TextRole(StrEnum):
    """The kind of a piece of text, which decides its font."""

    WORD = "word"
    TAG = "tag"
    LABEL = "label"
    ROW = "row"


class BranchStyle(Enum):
    """The style of branches. Square and low ones carry each label on its crossbar.

    Low branches are square ones with less spacing, and need under half the height.
    """

    SLANTED = "slanted"
    SQUARE = "square"
    LOW = "low"


FONT_SIZES = {TextRole.WORD: 14, TextRole.TAG: 12, TextRole.LABEL: 12, TextRole.ROW: 13}
Measure = Callable[[str, TextRole], float]


@dataclass(slots=True)
class Box:
    """A piece of text, placed by its centre."""

    text: str
    x: float
    y: float
    width: float
    height: float = LINE


@dataclass(frozen=True, slots=True)
class Branch:
    """A line from a phrase to a child (a node reference), or a triangle over that child."""

    parent: int
    child: int
    points: tuple[Point, ...]


@dataclass(frozen=True)
class TreeLayout:
    """The positions of everything in a drawn tree.

    Attributes:
        rows: The rows under the words, such as lemmas and glosses.
        phrases: Each phrase's label. A blank root that only wraps one phrase is left out.
        columns: The width of each terminal's column.
        roofs: The terminals that stand under a triangle.
        translation: The lines of the translation, which stand under the rows.
        flush_left: Whether words and rows are anchored at their left edges.
        given_branches: A wrapped tree's branches. Other trees compute theirs when asked.
        resumed: In a wrapped tree, the labels that are repeated on a phrase's later lines.
        rules: In a wrapped tree, the y of each separator between two lines.
    """

    words: list[Box]
    tags: list[Box]
    rows: list[list[Box]]
    phrases: dict[int, Box]
    children: list[list[int]]
    columns: list[float]
    width: float
    height: float
    roofs: Collection[int]
    compact: bool
    translation: list[Box]
    flush_left: bool
    given_branches: list[Branch] | None = None
    resumed: Sequence[tuple[int, Box]] = ()
    rules: Sequence[float] = ()

    @cached
    def branches(self) -> list[Branch]:
        """The lines to draw. They are computed lazily, as most layouts are only tried for size."""
        if self.given_branches is not None:
            return self.given_branches
        lines = []
        for phrase, box in self.phrases.items():
            children = self.children[phrase]
            below = [self.phrases[child] if child >= 0 else self.tags[~child] for child in children]
            ends = min(each.x for each in below), max(each.x for each in below)
            for child, under in zip(children, below, strict=True):
                if ~child in self.roofs:
                    points = _roof(box, self.words[~child])
                elif self.compact:
                    points = _square(box, under, under.x in ends, child < 0)
                else:
                    points = _slanted(box, under, child < 0)
                lines.append(Branch(phrase, child, points))
        return lines


class MeasuredTree:
    """A tree's structure and the widths of its texts, which are the input to ``place_nodes``."""

    def __init__(
        self, record: Record, measure: Measure, compact: bool, under: Interlinear = _NOTHING_UNDER
    ) -> None:
        self.under, self.measure = under, measure
        self.record, self.children, self.yields = record, record.children(), record.yields()
        self.gap = _NARROW_GAP if compact else GAP
        padding = LABEL_PADDING if compact else 2 * LABEL_PADDING
        self.labels = [
            width + padding for width in map(measure, record.labels, repeat(TextRole.LABEL))
        ]
        self.words = list(map(measure, record.words, repeat(TextRole.WORD)))
        self.tags = list(map(measure, record.tags, repeat(TextRole.TAG)))
        self.rows = [list(map(measure, row, repeat(TextRole.ROW))) for row in under.rows]
        self.columns = self._columns()

    def shifts(self) -> list[float]:
        """Return each tag's offset from its column's centre, to keep it over a flush word."""
        if not self.under.flush:
            return [0.0] * len(self.words)
        cells = zip(self.words, self.tags, *self.rows, strict=True)
        return [(max(each[:2]) - max(each)) / 2 for each in cells]

    def _columns(self) -> list[float]:
        """Each word gets a column. Columns grow until every label fits over its own words."""
        gap = self.gap + 4 * self.under.flush
        columns = [width + gap for width in map(max, self.words, self.tags, *self.rows)]
        for width, terminals in zip(reversed(self.labels), reversed(self.yields), strict=True):
            if len(terminals) * gap < width + gap:
                lacking = width + gap - sum(map(columns.__getitem__, terminals))
                for terminal in terminals if lacking > 0 else ():
                    columns[terminal] += lacking / len(terminals)
        return columns


def estimate_width(text: str, role: TextRole) -> float:
    """Estimate a text's width generously, for when no font is available to measure it."""
    ems = sum(
        0.0
        if unicodedata.combining(letter)
        else 1.0
        if unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw%@"
        else 0.76
        if letter.isupper()
        else 0.62
        for letter in text
    )
    return ems * FONT_SIZES[role]


def is_right_to_left(words: list[str]) -> bool:
    """Whether most words begin with a letter of a right-to-left script."""
    return sum(map(_direction, words)) > 0


@lru_cache(4096)
def _direction(word: str) -> int:
    directions = (unicodedata.bidirectional(letter) for letter in word)
    first = next((direction for direction in directions if direction in ("L", "R", "AL")), "")
    return 0 if not first else -1 if first == "L" else 1


def place_nodes(
    measured: MeasuredTree, columns: list[float], roofs: Collection[int], branches: BranchStyle
) -> TreeLayout:
    """Position a measured tree, with the words on one baseline and the phrases above them.

    Branches cross only where a phrase is discontinuous.

    Args:
        columns: The width of each terminal's column. These may be wider than the tree's own, to
            align the words of two trees.
        roofs: The terminals that stand under a triangle.
    """
    record, children, yields = measured.record, measured.children, measured.yields
    hidden = int(bool(children) and not record.labels[0] and children[0] == [1])
    compact = branches is not BranchStyle.SLANTED
    line = _LOW_LINE if compact else LINE
    edges = list(accumulate(columns, initial=0.0))
    middles = [(left + right) / 2 for left, right in pairwise(edges)]
    feet = [middle + shift for middle, shift in zip(middles, measured.shifts(), strict=True)]

    phrases: dict[int, Box] = {}
    reach, has_gaps = {}, False
    for phrase in reversed(range(hidden, len(record.labels))):
        label, width, terminals = record.labels[phrase], measured.labels[phrase], yields[phrase]
        places = [feet[~child] if child < 0 else phrases[child].x for child in children[phrase]]
        first, last, margin = min(places), max(places), (width + measured.gap) / 2
        x = (first + last) / 2
        if terminals[-1] - terminals[0] >= len(terminals):
            x, has_gaps = _move_out_of_gaps(x, margin, terminals, edges), True
        x = min(max(x, edges[terminals[0]] + margin), edges[terminals[-1] + 1] - margin)
        phrases[phrase] = Box(label, x, 0, width, _BARE_LINE if compact and not label else line)
        reach[phrase] = min(x - width / 2, first), max(x + width / 2, last)
    if compact:
        air = _CROSSBAR_SPACING if branches is BranchStyle.SQUARE else 0
        tag_y = _stack_crossbars(children, phrases, reach, has_gaps, air) + line / 2
    else:
        tag_y = _assign_rows(children, phrases, reach) * ROW + line / 2
    word_y = tag_y + (line if any(record.tags) or roofs else 0)
    words = list(map(Box, record.words, middles, repeat(word_y), measured.words, repeat(line)))
    tags = list(map(Box, record.tags, feet, repeat(tag_y), measured.tags, repeat(line)))
    first_row = word_y + (line + ROW_LINE) / 2
    rows = [
        list(map(Box, texts, middles, repeat(first_row + ROW_LINE * at), widths, repeat(ROW_LINE)))
        for at, (texts, widths) in enumerate(zip(measured.under.rows, measured.rows, strict=True))
    ]
    if measured.under.flush:
        set_flush(words, rows)
    if mirrored := is_right_to_left(record.words):
        for box in chain(words, tags, phrases.values(), *rows):
            box.x = edges[-1] - box.x
    below, room = first_row + ROW_LINE * len(rows) + 3, max(edges[-1], NARROWEST_TEXT)
    translation = wrap_text(measured.under.translation, room, below, measured.measure)
    width = max([edges[-1], *(box.x + box.width / 2 for box in translation)])
    height = word_y + line + ROW_LINE * (len(rows) + len(translation)) + 3 * bool(translation)
    rest = roofs, compact, translation, measured.under.flush and not mirrored
    return TreeLayout(words, tags, rows, phrases, children, columns, width, height, *rest)


def set_flush(words: list[Box], rows: list[list[Box]]) -> None:
    """Left-align each word with the items under it, in place."""
    for cells in zip(words, *rows, strict=True):
        start = cells[0].x - max(box.width for box in cells) / 2
        for box in cells:
            box.x = start + box.width / 2


def wrap_text(text: str, room: float, top: float, measure: Measure) -> list[Box]:
    """Wrap text to the width ``room``, with a box per line. ``top`` is the first line's centre."""
    lines: list[str] = []
    for word in text.split():
        longer = f"{lines[-1]} {word}" if lines else ""
        if longer and measure(longer, TextRole.ROW) + GAP <= room:
            lines[-1] = longer
        else:
            lines.append(word)
    widths = (measure(line, TextRole.ROW) for line in lines)
    return [
        Box(line, (GAP + width) / 2, top + at * ROW_LINE, width, ROW_LINE)
        for at, (line, width) in enumerate(zip(lines, widths, strict=True))
    ]


def _move_out_of_gaps(x: float, margin: float, terminals: list[int], edges: list[float]) -> float:
    """Move a label out of its phrase's gaps, where other phrases' branches pass."""
    places = []
    for _, numbered in groupby(enumerate(terminals), lambda pair: pair[1] - pair[0]):
        run = [terminal for _, terminal in numbered]
        low, high = edges[run[0]] + margin, edges[run[-1] + 1] - margin
        places.append(min(max(x, low), high) if low <= high else (low + high) / 2)
    return min(places, key=lambda place: abs(place - x))


def _assign_rows(
    children: list[list[int]], phrases: dict[int, Box], reach: dict[int, Point]
) -> int:
    """Put each phrase above its children, and higher where a discontinuous one is in the way."""
    # In each row, the extents that are taken, from left to right.
    rows: list[list[tuple[float, float]]] = []
    row_of: dict[int, int] = {}
    for phrase in phrases:
        row, (left, right) = max(row_of.get(c, -1) for c in children[phrase]) + 1, reach[phrase]
        while row < len(rows) and _overlaps(rows[row], left, right):
            row += 1
        if row == len(rows):
            rows.append([])
        insort(rows[row], (left, right))
        row_of[phrase] = row
    for phrase, box in phrases.items():
        box.y = (len(rows) - 1 - row_of[phrase]) * ROW + LINE / 2
    return len(rows)


def _overlaps(taken: list[tuple[float, float]], left: float, right: float) -> bool:
    before = bisect_left(taken, (right,))
    return before > 0 and left < taken[before - 1][1]


def _stack_crossbars(
    children: list[list[int]],
    phrases: dict[int, Box],
    reach: dict[int, Point],
    has_gaps: bool,
    air: float,
) -> float:
    """Put each crossbar just above its children and clear of others. Return the total height."""
    tops: dict[int, float] = {}
    crossbars: list[tuple[float, float, float, float]] = []
    for phrase, box in phrases.items():
        left, right = reach[phrase]
        bottom = max(tops.get(child, 2.0) for child in children[phrase]) + 2 * bool(box.text) + air
        for low, high, start, end in sorted(crossbars):
            if start < right and left < end and low < bottom + box.height and bottom < high:
                bottom = high + air
        tops[phrase] = bottom + box.height
        if has_gaps:
            crossbars.append((bottom, tops[phrase], left, right))
    height = max(tops.values(), default=0.0)
    for phrase, box in phrases.items():
        box.y = height - tops[phrase] + box.height / 2
    return height


def _slanted(above: Box, below: Box, is_terminal: bool) -> tuple[Point, ...]:
    top, bend = _edge(above, 1), (below.x, above.y + ROW - LINE / 2)
    foot = _edge(below, -1, is_terminal)
    return (top, bend) if bend == foot else (top, bend, foot)


def _square(above: Box, below: Box, is_outer: bool, is_terminal: bool) -> tuple[Point, ...]:
    """Only the outer children draw the crossbar, or its dashes would run together."""
    drop = (below.x, above.y), _edge(below, -1, is_terminal)
    return ((above.x, above.y), *drop) if is_outer else drop


def _roof(above: Box, word: Box) -> tuple[Point, ...]:
    top, base, half = _edge(above, 1), word.y - word.height / 2, word.width / 2
    return top, (word.x - half, base), (word.x + half, base), top


def _edge(box: Box, side: int, always: bool = False) -> Point:
    """The middle of a box's top or bottom. Lines meet at the centre of a blank phrase."""
    return box.x, box.y + side * (box.height / 2 if box.text or always else 0)
