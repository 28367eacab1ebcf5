"""The greedy search for the steps that turn a test tree into gold.

As in Kummerfeld, Hall, Curran and Klein (2012), a step moves nodes, or adds, removes or relabels
one, and the move that mends the most brackets comes first. They try every place for every run of
nodes. Here only whole gold phrases and words move, and they go to their parent in gold.

In the kernels, ``trees`` is a ``_Trees``, whose docstring gives the shapes of its arrays.
"""

from typing import NamedTuple

import numpy as np

from engine.data.corpus.spans import crosses
from engine.evaluation.repairs.classification import (
    LAST_RESORT,
    classify_extra,
    classify_missing,
    classify_move,
)
from engine.evaluation.repairs.kinds import ErrorKind, RepairAction
from engine.evaluation.repairs.nodes import (
    END,
    IDENTITY,
    REMOVED,
    ROW,
    SETTLED,
    START,
    STATE,
    UNMATCHED,
    crosses_any,
    fill_covers,
    find_parent,
    link_parents,
)
from engine.support.arrays import Array, Longs
from engine.support.jit import kernel, typed_int

# The columns of a step. The words from FIRST to LAST leave the SOURCE phrase and join the HOST.
SENTENCE, KIND, ACTION, FIRST, LAST, SOURCE_START, SOURCE_END, HOST_START, HOST_END = range(9)
# The columns of a change to one bracket. A test bracket with no gold row is still wrong
# afterwards, or is removed if it has no words. A gold bracket with no test row is added.
STEP, TEST_ROW, GOLD_ROW, NEW_START, NEW_END = range(5)
_NONE, _ZERO = typed_int(-1), typed_int(0)
_RANKS = 16
# Only a sentence of some hundred words has more moves. Weighing them all would take minutes.
_MAX_MOVES_SCORED = 400

StepRow = tuple[int, int, int, int, int, int, int, int, int]
ChangeRow = tuple[int, int, int, int, int]
# The bounds of the words that move, and of their parent in gold.
MoveBounds = tuple[int, int, int, int]


class _Trees(NamedTuple):
    """One sentence's trees during the search.

    ``gold`` and ``test`` are (nodes, 8). ``missed`` and ``present`` are (words + 1, words + 1), by
    start and end: they count the unmatched gold brackets, and all the test brackets.
    """

    gold: Longs
    test: Longs
    missed: Array
    present: Array


@kernel
def _shift(start: int, end: int, move: MoveBounds, missed: Array) -> tuple[int, int]:
    """The bounds of a wrong bracket after a move. Correct brackets never have to change.

    missed: (words + 1, words + 1).
    """
    first, last, low, high = move
    if end == last and start < first:
        if start > low or low == first or (start == low and missed[start, first]):
            return start, first
    elif start == first and end > last:
        if end < high or high == last or (end == high and missed[last, end]):
            return last, end
    elif end == first and high == last and start <= low:
        return start, last
    elif start == last and low == first and end >= high:
        return first, end
    return start, end


@kernel
def _is_redundant(present: Array, start: int, end: int) -> bool:
    """Whether a bracket here would be trivial or a duplicate. present: (words + 1, words + 1)."""
    return bool(end - start == 1 or end - start == len(present) - 1 or present[start, end])


@kernel
def _is_freed(trees: _Trees, node: int, move: MoveBounds) -> bool:
    """Whether the move removes all crossings of a missed bracket that touches the moved words."""
    gold, test, missed, _ = trees
    low, high = gold[node, START], gold[node, END]
    if low != move[0] and low != move[1] and high != move[0] and high != move[1]:
        return False
    was_crossed = False
    for rival in range(len(test)):
        if test[rival, STATE] == UNMATCHED:
            start, end = _shift(test[rival, START], test[rival, END], move, missed)
            if crosses(start, end, low, high) or (start == low and end == high):
                return False
            was_crossed |= crosses(test[rival, START], test[rival, END], low, high)
    return was_crossed


@kernel
def _count_repaired(trees: _Trees, move: MoveBounds, gold_covers: Longs) -> int:
    """Count the wrong and missed brackets that a move repairs; 0 if it only flattens the tree.

    gold_covers: (words + 1, 2).
    """
    gold, test, missed, present = trees
    mended, changes, helps = 0, False, False
    for node in range(len(test)):
        if test[node, STATE] == UNMATCHED:
            start, end = _shift(test[node, START], test[node, END], move, missed)
            if start != test[node, START] or end != test[node, END]:
                changes = True
                if missed[start, end]:
                    mended, helps = mended + 2, True
                elif _is_redundant(present, start, end):
                    mended += 1
                    helps |= crosses_any(gold_covers, test[node, START], test[node, END])
    for node in range(len(gold) if changes else 0):
        if gold[node, STATE] == UNMATCHED and _is_freed(trees, node, move):
            mended, helps = mended + 1, True
    return mended if helps else 0


@kernel
def _find_move(trees: _Trees, gold_covers: Longs, covers: Longs) -> tuple[int, MoveBounds]:
    """Find the best move and its kind, which is -1 if no move helps.

    gold_covers, covers: (words + 1, 2). ``covers`` is overwritten with those of the test tree.
    """
    gold, test, _, _ = trees
    length = len(covers) - 1
    fill_covers(test, covers)
    is_edge = np.zeros(length + 1, np.bool_)
    for node in range(len(test)):
        if test[node, STATE] == UNMATCHED:
            is_edge[test[node, START]] = is_edge[test[node, END]] = True
    best, best_kind, best_move = 0, -1, (0, 0, 0, 0)
    weighed = 0
    for first in range(length):
        if weighed >= _MAX_MOVES_SCORED and best_kind >= 0:
            break
        for last in range(first + 1, min(covers[first, END], gold_covers[first, END]) + 1):
            if not (is_edge[first] or is_edge[last]) or last - first == length:
                continue
            if covers[last, START] > first or gold_covers[last, START] > first:
                continue
            parent = find_parent(gold, first, last)
            low, high = gold[parent, START], gold[parent, END]
            move = first, last, low, high
            mended, weighed = _count_repaired(trees, move, gold_covers), weighed + 1
            if mended:
                strays = (first == low > 0 and covers[first, END] == last) or (
                    last == high < length and covers[last, START] == first
                )
                kind, rank = classify_move(gold, parent, first, last, strays)
                merit = mended if rank == LAST_RESORT else (mended * _RANKS + rank) * 4 * length
                merit = (merit + 1) * length - (last - first)  # Of equals, the fewest words move.
                if merit > best:
                    best, best_kind, best_move = merit, kind, move
    return best_kind, best_move


@kernel
def _find_missed(gold: Longs, start: int, end: int, identity: int) -> int:
    """Find a missed bracket with these bounds, preferably with this label, or -1.

    gold: (nodes, 8).
    """
    found = -1
    for node in range(len(gold)):
        is_wanted = gold[node, STATE] == UNMATCHED and gold[node, START] == start
        if is_wanted and gold[node, END] == end and (found < 0 or gold[node, IDENTITY] == identity):
            found = node
    return found


@kernel
def _change(trees: _Trees, node: int, goal: int, start: int, end: int, step: int) -> ChangeRow:
    """Give a test ``node`` new bounds, and match it with gold's ``goal``. Either may be -1."""
    gold, test, missed, present = trees
    test_row = gold_row = -1
    if node >= 0:
        present[test[node, START], test[node, END]] -= 1
        test[node, START], test[node, END], test_row = start, end, test[node, ROW]
        test[node, STATE] = SETTLED if goal >= 0 else UNMATCHED if start < end else REMOVED
    if goal >= 0:
        missed[start, end] -= 1
        gold[goal, STATE], gold_row = SETTLED, gold[goal, ROW]
    present[start, end] += 1
    return step, test_row, gold_row, start, end


@kernel
def _apply_move(
    trees: _Trees, move: MoveBounds, step: int, changes: list[ChangeRow]
) -> tuple[int, int]:
    """Apply a move. Return the bounds of the widest phrase that the words left, equal if none."""
    gold, test, missed, present = trees
    # All is decided before anything changes, as it was when the move was counted.
    freed = [
        node
        for node in range(len(gold))
        if gold[node, STATE] == UNMATCHED and _is_freed(trees, node, move)
    ]
    bounds = [_shift(test[node, START], test[node, END], move, missed) for node in range(len(test))]
    source = 0, 0
    for node in range(len(test)):
        (start, end), width = bounds[node], test[node, END] - test[node, START]
        if test[node, STATE] == UNMATCHED and end - start != width:
            if end - start < width > source[1] - source[0]:
                source = test[node, START], test[node, END]
            goal = _find_missed(gold, start, end, test[node, IDENTITY])
            if goal < 0 and _is_redundant(present, start, end):
                start = end = 0
            changes.append(_change(trees, node, goal, start, end, step))
        elif test[node, STATE] == UNMATCHED and (start, end) == move[:2]:
            # Two halves of a flat phrase are one error: the half that moves merges into the other.
            is_only_layer = width > 1 and present[start, end] == 1
            if is_only_layer:
                changes.append(_change(trees, node, _NONE, _ZERO, _ZERO, step))
    for node in freed:
        changes.append(_change(trees, _NONE, node, gold[node, START], gold[node, END], step))
    return source


@kernel
def _find_narrowest(nodes: Longs, gold_covers: Longs, crossing: bool) -> int:
    """Find the narrowest unmatched node that does or does not cross gold, or -1.

    nodes: (nodes, 8). gold_covers: (words + 1, 2).
    """
    found, narrowest = -1, len(gold_covers)
    for node in range(len(nodes)):
        start, end = nodes[node, START], nodes[node, END]
        is_better = nodes[node, STATE] == UNMATCHED and end - start < narrowest
        if is_better and crosses_any(gold_covers, start, end) == crossing:
            found, narrowest = node, end - start
    return found


@kernel
def _host_span(move: MoveBounds) -> tuple[int, int]:
    """The words that the moved ones join: those before them in their parent, or else after."""
    first, last, low, high = move
    return (low, first) if low < first else (last, high)


@kernel
def _repair_moves(
    trees: _Trees, sentence: int, steps: list[StepRow], changes: list[ChangeRow]
) -> Longs:
    """Move words until no bracket crosses gold. Return the gold covers, (words + 1, 2)."""
    gold, test, missed, _ = trees
    gold_covers, covers = np.empty((len(missed), 2), np.int64), np.empty((len(missed), 2), np.int64)
    fill_covers(gold, gold_covers)
    while True:
        kind, move = _find_move(trees, gold_covers, covers)
        if kind >= 0:
            first, last, low, high = move
            start, end = _apply_move(trees, move, len(steps), changes)
            action = (
                RepairAction.UP.value if low <= start and end <= high else RepairAction.ACROSS.value
            )
            action = RepairAction.DOWN.value if start == end else action
            host = _host_span(move)
            steps.append((sentence, kind, action, first, last, start, end, host[0], host[1]))
            continue
        node = _find_narrowest(test, gold_covers, True)
        if node < 0:
            return gold_covers
        # No one move mends this bracket. It is named by the part that belongs to another phrase.
        start, end = test[node, START], test[node, END]
        cuts_right = gold_covers[end, START] > start
        first = gold_covers[end, START] if cuts_right else start
        last = end if cuts_right else gold_covers[start, END]
        parent = find_parent(gold, first, last)
        kind = classify_move(gold, parent, first, last, crosses_any(gold_covers, start, end))[0]
        host = _host_span((first, last, gold[parent, START], gold[parent, END]))
        changes.append(_change(trees, node, _NONE, _ZERO, _ZERO, len(steps)))
        action = RepairAction.ACROSS.value
        steps.append((sentence, kind, action, first, last, start, end, host[0], host[1]))


@kernel
def _repair(trees: _Trees, sentence: int, steps: list[StepRow], changes: list[ChangeRow]) -> None:
    """Repair one tree: relabel, move words, remove extra brackets and add missing ones."""
    gold, test, missed, present = trees
    for node in range(len(test)):
        start, end = test[node, START], test[node, END]
        if test[node, STATE] == UNMATCHED and missed[start, end]:
            goal = _find_missed(gold, start, end, test[node, IDENTITY])
            changes.append(_change(trees, node, goal, start, end, len(steps)))
            steps.append(
                (
                    sentence,
                    ErrorKind.LABEL.value,
                    RepairAction.RELABEL.value,
                    start,
                    end,
                    0,
                    0,
                    0,
                    0,
                )
            )
    gold_covers = _repair_moves(trees, sentence, steps, changes)
    for _ in range(len(test)):
        node = _find_narrowest(test, gold_covers, False)
        if node < 0:
            break
        start, end = test[node, START], test[node, END]
        changes.append(_change(trees, node, _NONE, _ZERO, _ZERO, len(steps)))
        kind, action, first, last = ErrorKind.ONE_WORD.value, RepairAction.REMOVE.value, start, end
        if present[start, end]:
            kind = ErrorKind.UNARY.value
        elif end - start == len(missed) - 1 > 1:
            kind = ErrorKind.EXTRA_LAYER.value
        elif end - start > 1:
            kind, action, first, last = classify_extra(gold, start, end)
        if action == RepairAction.UP.value:
            # The same words may lie under further wrong brackets, and leave those too.
            parent = find_parent(gold, start, end)
            move = first, last, gold[parent, START], gold[parent, END]
            left = _apply_move(trees, move, len(steps), changes)
            start, end = left if left[0] < left[1] else (start, end)
        steps.append((sentence, kind, action, first, last, start, end, 0, 0))
    for node in range(len(gold) - 1, 0, -1):
        if gold[node, STATE] == UNMATCHED:
            start, end = gold[node, START], gold[node, END]
            kind, action, first, last = ErrorKind.ONE_WORD.value, RepairAction.ADD.value, start, end
            if present[start, end]:
                kind = ErrorKind.UNARY.value
            elif end - start > 1:
                kind, action, first, last = classify_missing(gold, node)
            changes.append(_change(trees, _NONE, node, start, end, len(steps)))
            host = _host_span((first, last, start, end))
            steps.append((sentence, kind, action, first, last, 0, 0, host[0], host[1]))


@kernel
def repair_trees(
    gold_offsets: Longs, all_gold: Longs, test_offsets: Longs, all_test: Longs, sentences: Longs
) -> tuple[Longs, Longs]:
    """Find the steps, (steps, 9), and the changes, (changes, 5), for some sentences.

    gold_offsets, test_offsets: (all sentences + 1,). all_gold, all_test: (nodes, 8), both
    overwritten. sentences: (sentences,), the indices of those to repair.
    """
    # numba takes the type of a list from its first item, which is dropped again.
    steps: list[StepRow] = [(0, 0, 0, 0, 0, 0, 0, 0, 0)]
    changes: list[ChangeRow] = [(0, 0, 0, 0, 0)]
    for sentence in sentences:
        gold = all_gold[gold_offsets[sentence] : gold_offsets[sentence + 1]]
        test = all_test[test_offsets[sentence] : test_offsets[sentence + 1]]
        size = gold[0, END] + 1
        missed, present = np.zeros((size, size), np.int16), np.zeros((size, size), np.int16)
        for node in range(len(gold)):
            missed[gold[node, START], gold[node, END]] += gold[node, STATE] == UNMATCHED
        for node in range(len(test)):
            present[test[node, START], test[node, END]] += 1
        link_parents(gold)
        _repair(_Trees(gold, test, missed, present), sentence, steps, changes)
    changed = np.array(changes)[1:]
    for change in range(len(changed)):
        changed[change, STEP] -= 1
    return np.array(steps)[1:], changed
