"""Lay out the arrows that show how to repair a parse error by moving nodes.

They depend only on the boxes of nodes, so they work with any layout.
"""

import math
from collections.abc import Iterator, Sequence

from engine.application.drawing.layout import Box, Point, TreeLayout
from engine.application.drawing.outline import VisibleTree
from engine.evaluation.repairs.instructions import RepairMove
from engine.evaluation.repairs.kinds import RepairAction

_STEP, _HEAD, _CLEARANCE, _BOW = 3.0, 9.0, 4.0, 0.25
_LEAST_BOW, _MOST_BOW = 14.0, 40.0

# A drawn node and the positions of its words, without punctuation.
DrawnNode = tuple[Box, frozenset[int]]


def trace_moves(outline: VisibleTree, layout: TreeLayout) -> Iterator[Sequence[Point]]:
    """Yield polylines that underline each move's words and point to where they belong."""
    tree = outline.tree
    if not tree.moves:
        return
    terminals = [tree.words_of(set(run) - tree.punctuation) for run in outline.terminals]
    yields = outline.record.yields()
    phrases = [
        (box, frozenset().union(*(terminals[at] for at in yields[phrase])))
        for phrase, box in sorted(layout.phrases.items())
    ]
    leaves = [
        (tag if tag.text else word, held)
        for tag, word, held in zip(layout.tags, layout.words, terminals, strict=True)
    ]
    nodes = [node for node in (*phrases, *leaves) if node[1]]
    for move in tree.moves:
        for box, held in zip(layout.words, terminals, strict=True):
            if held and held <= set(move.words):
                below = box.y + box.height / 2 - 1
                yield [(box.x - box.width / 2, below), (box.x + box.width / 2, below)]
        ends = _find_ends(move, nodes) if move.action <= RepairAction.ACROSS else None
        if ends and ends[0] is not ends[1]:
            yield from _arrow(*ends, layout)


def _find_ends(move: RepairMove, nodes: Sequence[DrawnNode]) -> tuple[Box, Box] | None:
    """Return the boxes that an arrow joins, or None if they are hidden in a collapsed phrase."""
    goes_left = move.host.start < move.words.start if move.host else None
    moved = _outermost(nodes, move.words, first=goes_left is not False)
    target: Box | None
    if move.action is RepairAction.UP:
        source = set(move.source)
        above = [box for box, held in nodes if move.words.start in held and held - source]
        target = above[-1] if above else nodes[0][0]
    else:
        target = _outermost(nodes, move.host, first=not goes_left)
    return (moved, target) if moved and target else None


def _outermost(nodes: Sequence[DrawnNode], words: range, first: bool) -> Box | None:
    """Find the highest node within ``words`` that covers the first of them, or else the last."""
    inside = [(box, held) for box, held in nodes if all(word in words for word in held)]
    if not inside:
        return None
    return min(inside, key=lambda node: min(node[1]) if first else -max(node[1]))[0]


def _arrow(start: Box, end: Box, layout: TreeLayout) -> Iterator[Sequence[Point]]:
    """Yield an arrow's shaft and head. It curves away from the words, unlike any branch."""
    dx, dy = end.x - start.x, end.y - start.y
    length = math.hypot(dx, dy) or 1.0
    middle = (start.x + end.x) / 2, (start.y + end.y) / 2
    nearest = min(layout.words, key=lambda box: math.dist((box.x, box.y), middle))
    bow = min(max(_BOW * length, _LEAST_BOW), _MOST_BOW) / length
    controls = [(middle[0] - side * bow * dy, middle[1] + side * bow * dx) for side in (1, -1)]
    x1, y1 = max(controls, key=lambda point: abs(point[1] - nearest.y))
    steps = max(round(length / _STEP), 20)
    curve = [
        (
            min(max((1 - t) ** 2 * start.x + 2 * t * (1 - t) * x1 + t**2 * end.x, 1), layout.width),
            min(
                max((1 - t) ** 2 * start.y + 2 * t * (1 - t) * y1 + t**2 * end.y, 1), layout.height
            ),
        )
        for t in (step / steps for step in range(steps + 1))
    ]
    clear = [point for point in curve if not (_touches(start, point) or _touches(end, point))]
    points = clear if len(clear) > 3 else curve[steps // 4 : -steps // 4]
    (x0, y0), (x2, y2) = points[-2:]
    heading = math.atan2(y2 - y0, x2 - x0)
    barbs = [
        (x2 - _HEAD * math.cos(heading + turn), y2 - _HEAD * math.sin(heading + turn))
        for turn in (0.45, -0.45)
    ]
    yield points
    yield [barbs[0], (x2, y2), barbs[1]]


def _touches(box: Box, point: Point) -> bool:
    width, height = (box.width, box.height) if box.text else (_CLEARANCE, _CLEARANCE)
    return abs(point[0] - box.x) < width / 2 + _CLEARANCE and abs(point[1] - box.y) < height / 2 + 2
