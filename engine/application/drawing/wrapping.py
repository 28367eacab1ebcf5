"""Lay out one tree, or two that share a row of words, in lines that fit a width.

The first tree grows upward from the words and the second downward. A phrase is drawn on each line
where one of its children starts, and its label is repeated there after an ellipsis.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain

from engine.application.drawing.layout import (
    NARROWEST_TEXT,
    ROW_LINE,
    Box,
    Branch,
    Interlinear,
    Measure,
    MeasuredTree,
    Point,
    TextRole,
    TreeLayout,
    is_right_to_left,
    set_flush,
    wrap_text,
)
from engine.application.drawing.outline import VisibleTree
from engine.data.corpus.interlinear import GLOSS

_LABEL, _BARE, _WORD, _TAG, _ROOF = 15.0, 7.0, 19.0, 15.0, 9.0
_SEGMENT_SPACING, _BETWEEN_LINES = 3.0, 14.0
# The cost of one more line, in units of phrases cut by a line break.
_COST_OF_A_LINE = 12


def can_share(one: VisibleTree, other: VisibleTree) -> bool:
    """Whether two trees have the same words. Their empty elements may differ."""
    first, second = ([o.tree.record.words[at] for at in o.tree.positions] for o in (one, other))
    return first == second


@dataclass
class _Segment:
    """The part of a phrase that is on one line. Heights are measured away from the words."""

    phrase: int
    box: Box
    children: list[int]
    xs: list[float]
    is_resumed: bool
    goes_on: bool
    middle: float = 0


@dataclass
class _WrappedTree:
    """One tree while it is being placed. ``columns`` has the column of each of its terminals."""

    outline: VisibleTree
    measured: MeasuredTree
    columns: list[int]
    direction: int
    tags: list[Box] = field(default_factory=list)
    words: list[Box] = field(default_factory=list)
    phrases: dict[int, Box] = field(default_factory=dict)
    resumed: list[tuple[int, Box]] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)


def wrap_trees(outlines: Sequence[VisibleTree], room: float, measure: Measure) -> list[TreeLayout]:
    """Lay out one or two trees in lines no wider than ``room``.

    Args:
        outlines: One tree, or two that pass ``can_share``.

    Returns:
        A layout for each tree, in the same coordinates. The last has the words and the rows under
        them.
    """
    main, keys = outlines[-1], [_column_keys(each) for each in outlines]
    column_of = {key: at for at, key in enumerate(sorted({*chain(*keys)}))}
    under = Interlinear([*main.rows.values()], GLOSS in main.rows, main.translation)
    trees = []
    for outline, own, direction in zip(outlines, keys, (-1, 1), strict=False):
        below = under if outline is main else Interlinear()
        measured = MeasuredTree(outline.labelled_where_wrong, measure, True, below)
        trees.append(_WrappedTree(outline, measured, [column_of[key] for key in own], direction))
    widths = [0.0] * len(column_of)
    for tree in trees:
        for column, width in zip(tree.columns, tree.measured.columns, strict=True):
            widths[column] = max(widths[column], width)
    starts = _break_lines(widths, _count_cut_phrases(trees[0], len(widths)), room)
    lines = list(map(range, starts, [*starts[1:], len(widths)]))
    line_of = [number for number, line in enumerate(lines) for _ in line]
    edges = [list(accumulate((widths[at] for at in line), initial=0.0)) for line in lines]
    middles = [
        left + widths[at] / 2
        for line, lefts in zip(lines, edges, strict=True)
        for at, left in zip(line, lefts, strict=False)
    ]
    feet = list(middles)
    for column, shift in zip(trees[-1].columns, trees[-1].measured.shifts(), strict=True):
        feet[column] += shift * (len(trees) == 1)
    rows = _make_boxes(trees, middles, feet, under)
    widest_label = max(chain([0], *(tree.measured.labels for tree in trees))) + measure(
        "…", TextRole.LABEL
    )
    ends = [max(each[-1], widest_label) for each in edges]
    segments = [_build_segments(tree, line_of, feet, ends, measure) for tree in trees]
    top, rules = 0.0, []
    terminals = [_by_line(tree, line_of) for tree in trees]
    for number, end in enumerate(ends):
        parts = [
            (t, own[number], on[number])
            for t, own, on in zip(trees, segments, terminals, strict=True)
        ]
        top = _place_line(parts, rows, top, end) + _BETWEEN_LINES
        rules.append(top - _BETWEEN_LINES / 2)
    width, mirrored = max(ends), is_right_to_left(main.record.words)
    translation = wrap_text(
        main.translation, min(max(width, NARROWEST_TEXT), room), top - 2, measure
    )
    if mirrored:
        _mirror(trees, rows, width)
    width = max([width, *(box.x + box.width / 2 for box in translation)])
    height = top - _BETWEEN_LINES + 2 + (ROW_LINE + 1) * len(translation)
    return [
        TreeLayout(
            tree.words,
            tree.tags,
            rows if tree.outline is main else [],
            tree.phrases,
            tree.measured.children,
            [widths[at] for at in tree.columns],
            width,
            height,
            frozenset(),
            True,
            translation if tree.outline is main else [],
            under.flush and not mirrored,
            tree.branches,
            tree.resumed,
            rules[:-1] if tree.outline is main else [],
        )
        for tree in trees
    ]


def _column_keys(outline: VisibleTree) -> list[tuple[int, bool, int, str]]:
    """Keys that sort in the order of the terminals, and are equal for what two trees share."""
    record, keys = outline.tree.record, []
    words = empties = 0
    for word, is_empty in zip(record.words, record.empty, strict=True):
        keys.append((words, not is_empty, empties * is_empty, word))
        words, empties = (words, empties + 1) if is_empty else (words + 1, 0)
    return [keys[run[0]] for run in outline.terminals]


def _count_cut_phrases(tree: _WrappedTree, count: int) -> list[int]:
    """Count the phrases that a break before each column would cut. A folded one counts twice."""
    changes = [0] * (count + 1)
    for phrase, held in enumerate(tree.measured.yields):
        weight = 1 + (phrase in tree.outline.folded)
        changes[tree.columns[held[0]] + 1] += weight
        changes[tree.columns[held[-1]] + 1] -= weight
    return list(accumulate(changes))


def _break_lines(widths: Sequence[float], cuts: Sequence[int], room: float) -> list[int]:
    """Choose line breaks by dynamic programming, preferring few lines and few cut phrases.

    Returns:
        The first column of each line.
    """
    costs, starts = [0.0], [0]
    for end in range(1, len(widths) + 1):
        options: list[tuple[float, int]] = []
        width = 0.0
        for start in range(end - 1, -1, -1):
            width += widths[start]
            if options and width > room:
                break
            spare = max(1 - width / room, 0) ** 2 * (end < len(widths))
            spare += end - start == 1  # Such as a full stop on a line of its own.
            options.append((costs[start] + _COST_OF_A_LINE * (1 + spare) + cuts[start], start))
        cost, start = min(options)
        costs.append(cost)
        starts.append(start)
    found = [starts[-1]]
    while found[-1]:
        found.append(starts[found[-1]])
    return found[::-1]


def _make_boxes(
    trees: list[_WrappedTree], middles: list[float], feet: list[float], under: Interlinear
) -> list[list[Box]]:
    """Give each tree its words and tags, and return the rows. What both trees have shows once."""
    main = trees[-1]
    for tree in trees:
        record, measured = tree.measured.record, tree.measured
        for at, column in enumerate(tree.columns):
            tree.words.append(Box(record.words[at], middles[column], 0, measured.words[at], _WORD))
            tree.tags.append(Box(record.tags[at], feet[column], 0, measured.tags[at], _TAG))
    place = {column: at for at, column in enumerate(main.columns)}
    for at, column in enumerate(trees[0].columns if len(trees) > 1 else ()):
        if column in place:
            trees[0].words[at].text = ""
            tags = trees[0].tags[at], main.tags[place[column]]
            if tags[0].text == tags[1].text:
                tags[not main.outline.tree.in_editor].text = ""
    rows = [
        [
            Box(text, word.x, 0, width, ROW_LINE)
            for text, word, width in zip(texts, main.words, widths, strict=True)
        ]
        for texts, widths in zip(under.rows, main.measured.rows, strict=True)
    ]
    if under.flush:
        set_flush(main.words, rows)
    return rows


def _by_line(tree: _WrappedTree, line_of: list[int]) -> dict[int, list[int]]:
    terminals: dict[int, list[int]] = defaultdict(list)
    for at, column in enumerate(tree.columns):
        terminals[line_of[column]].append(at)
    return terminals


def _build_segments(
    tree: _WrappedTree, line_of: list[int], feet: list[float], ends: list[float], measure: Measure
) -> dict[int, list[_Segment]]:
    """Split the phrases into segments, grouped by line, with children before their parents."""
    measured, labels = tree.measured, tree.measured.record.labels
    found: dict[int, list[_Segment]] = defaultdict(list)
    is_wrapper = bool(labels) and not labels[0] and measured.children[0] == [1]
    for phrase in reversed(range(is_wrapper, len(labels))):
        on_line: dict[int, list[int]] = defaultdict(list)
        for child in measured.children[phrase]:
            first = ~child if child < 0 else measured.yields[child][0]
            on_line[line_of[tree.columns[first]]].append(child)
        for line, children in on_line.items():
            xs = [feet[tree.columns[~c]] if c < 0 else tree.phrases[c].x for c in children]
            is_resumed, text, width = line > min(on_line), labels[phrase], measured.labels[phrase]
            if is_resumed and text:
                text, width = f"…{text}", width + measure("…", TextRole.LABEL)
            is_at_edge = is_resumed and phrase not in tree.outline.folded
            x = 0 if is_at_edge else (min(xs) + max(xs)) / 2
            x = min(max(x, width / 2), ends[line] - width / 2)
            box = Box(text, x, 0, width, _LABEL if text else _BARE)
            if is_resumed:
                tree.resumed.append((phrase, box))
            else:
                tree.phrases[phrase] = box
            found[line].append(_Segment(phrase, box, children, xs, is_resumed, line < max(on_line)))
    return found


def _stack_segments(tree: _WrappedTree, segments: list[_Segment], end: float) -> float:
    """Stack each segment just beyond those between it and the words. Return the total height."""
    taken: list[tuple[float, float, float]] = []
    for each in segments:
        box, is_folded = each.box, each.phrase in tree.outline.folded
        left = 0 if each.is_resumed else min(box.x - box.width / 2, *each.xs)
        right = end if each.goes_on else max(box.x + box.width / 2, *each.xs)
        below = max((top for a, b, top in taken if a <= right and left <= b), default=0)
        each.middle = below + _SEGMENT_SPACING + _ROOF * is_folded + box.height / 2
        taken.append((left, right, each.middle + box.height / 2))
    return max((top for _, _, top in taken), default=0)


def _place_line(
    parts: list[tuple[_WrappedTree, list[_Segment], list[int]]],
    rows: list[list[Box]],
    top: float,
    end: float,
) -> float:
    """Set the y of everything on one line, and return the y of the line's bottom."""
    heights = [_stack_segments(tree, segments, end) for tree, segments, _ in parts]
    tag_heights = [_TAG * any(tree.tags[at].text for at in held) for tree, _, held in parts]
    words_top = top + heights[0] + tag_heights[0]
    words_bottom = words_top + _WORD + ROW_LINE * len(rows)
    for (tree, segments, held), tag_height in zip(parts, tag_heights, strict=True):
        near = words_top if tree.direction < 0 else words_bottom
        for at in held:
            tree.words[at].y = words_top + _WORD / 2
            tag = tree.tags[at]
            tag.height *= bool(tag.text)
            tag.y = near + tree.direction * tag.height / 2
        for each in segments:
            each.box.y = near + tree.direction * (tag_height + each.middle)
            _add_branches(tree, each, end)
    for number, row in enumerate(rows):
        for at in parts[-1][2]:
            row[at].y = words_top + _WORD + ROW_LINE * (number + 0.5)
    return words_bottom + sum(heights[1:]) + sum(tag_heights[1:])


def _add_branches(tree: _WrappedTree, segment: _Segment, end: float) -> None:
    box, away = segment.box, tree.direction

    def add(child: int, *points: Point) -> None:
        tree.branches.append(Branch(segment.phrase, child, points))

    if segment.phrase in tree.outline.folded:
        first, last = tree.words[~segment.children[0]], tree.words[~segment.children[-1]]
        apex = box.x, box.y - away * box.height / 2 * bool(box.text)
        base = tree.tags[~segment.children[0]].y
        corners = (first.x - first.width / 2, base), (last.x + last.width / 2, base)
        add(segment.children[0], apex, *corners, apex)
        return
    left = 0 if segment.is_resumed else min(box.x, *segment.xs)
    right = end if segment.goes_on else max(box.x, *segment.xs)
    add(segment.children[0], (left, box.y), (right, box.y))
    for child, x in zip(segment.children, segment.xs, strict=True):
        near = tree.phrases[child] if child >= 0 else tree.tags[~child]
        add(child, (x, box.y), (x, near.y + away * near.height / 2 * bool(near.text)))


def _mirror(trees: list[_WrappedTree], rows: list[list[Box]], width: float) -> None:
    for box in chain(*rows):
        box.x = width - box.x
    for tree in trees:
        for box in chain(
            tree.words, tree.tags, tree.phrases.values(), (b for _, b in tree.resumed)
        ):
            box.x = width - box.x
        tree.branches[:] = [
            Branch(each.parent, each.child, tuple((width - x, y) for x, y in each.points))
            for each in tree.branches
        ]
