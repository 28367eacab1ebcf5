"""Eisner and Satta's chart for split head automata, which parses exactly in cubic time.

A *half* is a head with its dependents' subtrees on one side (0 is left), ``width`` words in all.
Its cell has a slot for each state that the head's automaton can reach on those words. A half is
*open* while it may take more dependents, and *closed* once it has stopped. An *arc* is a half whose
farthest dependent, at its very edge, still lacks its own outer half.
"""

from typing import NamedTuple

import numpy as np

from engine.support.arrays import Floats, Ints, Longs
from engine.support.jit import kernel

NEVER = -np.inf
_OPEN, _ARC = 0, 1
_FARTHEST, _INNER_WIDTH, _INNER_SLOT = 0, 1, 2


class AutomataTables(NamedTuple):
    """All the automata as arrays, with their states numbered together.

    Scores are log2 probabilities, and -1 means no state.
    """

    starts: Longs  # [side, tag]
    targets: Longs  # [tag, state]
    moves: Floats  # [tag, state]
    stops: Floats  # [state]
    roots: Floats  # [tag]


class _Layout(NamedTuple):
    slots: Ints  # [side, head, state]
    states: Ints  # [side, head, slot]
    cells: Longs  # [side, head, width]: where the cell's slots start; the next one is their end


class _Chart(NamedTuple):
    scores: Floats  # [_OPEN or _ARC, slot of a cell]
    back: Ints  # [_FARTHEST, _INNER_WIDTH or _INNER_SLOT, slot of a cell]
    closed: Floats  # [side, head, width]
    closing: Longs  # [side, head, width]: the slot that stopped


def viterbi_parse(tables: AutomataTables, sentences: tuple[Longs, Longs]) -> tuple[Longs, Floats]:
    """Find the best projective tree of each sentence.

    Args:
        sentences: Offsets of shape (sentences + 1,) and tags of shape (words,). Each sentence has
            at least one word, and each tag has a start state on both sides.

    Returns:
        Each word's head, and each sentence's score, which is ``NEVER`` if it has no parse.
    """
    offsets, tags = sentences
    shape = 2, int(np.diff(offsets).max()), len(tables.stops)
    cells = np.zeros((2, shape[1], shape[1] + 1), np.int64)
    layout = _Layout(np.full(shape, -1, np.int32), np.empty(shape, np.int32), cells)
    heads, scores = np.full(len(tags), -1, np.int64), np.full(len(offsets) - 1, NEVER)
    _parse_each(tables, offsets, tags, layout, heads, scores)
    return heads, scores


@kernel
def _parse_each(
    tables: AutomataTables,
    offsets: Longs,
    every: Longs,
    layout: _Layout,
    heads: Longs,
    best: Floats,
) -> None:
    """Parse each sentence, and write the results into ``heads`` and ``best``.

    Args:
        offsets: (sentences + 1,)
        every: (words,), the tags of all sentences.
        layout: Scratch space for the longest sentence.
        heads: (words,)
        best: (sentences,), the scores.
    """
    for sentence in range(len(best)):
        start, end = offsets[sentence], offsets[sentence + 1]
        tags, length = every[start:end], end - start
        size, halves = _allocate_slots(tags, tables, layout), (2, length, length)
        scores, closed = np.full((2, size), NEVER), np.full(halves, NEVER)
        chart = _Chart(scores, np.empty((3, size), np.int32), closed, np.empty(halves, np.int64))
        _fill_chart(tags, tables, layout, chart)
        root = -1
        for word in range(length):
            whole = closed[0, word, word] + closed[1, word, length - 1 - word]
            if whole + tables.roots[tags[word]] > best[sentence]:
                root, best[sentence] = word, whole + tables.roots[tags[word]]
        if root >= 0:
            _read_heads(root, layout.cells, chart, heads[start:end])


@kernel
def _allocate_slots(tags: Longs, tables: AutomataTables, layout: _Layout) -> int:
    """Give each cell a slot for each reachable state, and return the number of slots.

    What the last sentence left in ``layout`` is overwritten, and need not be cleared.

    Args:
        tags: (words,)
        layout: ``slots`` and ``states`` are (2, longest, states), and ``cells`` is (2, longest,
            longest + 1).
    """
    slots, states, cells = layout
    targets, size = tables.targets, 0
    for side in range(2):
        for head in range(len(tags)):
            start, count = tables.starts[side, tags[head]], 1
            slots[side, head, start], states[side, head, 0] = 0, start
            for width in range(len(tags) - head if side else head + 1):
                tag = tags[head + (2 * side - 1) * width]
                for slot in range(count if width else 0):
                    target = targets[tag, states[side, head, slot]]
                    if target < 0:
                        continue
                    known = slots[side, head, target]
                    if not 0 <= known < count or states[side, head, known] != target:
                        slots[side, head, target], states[side, head, count] = count, target
                        count += 1
                cells[side, head, width], cells[side, head, width + 1] = size, size + count
                size += count
    return size


@kernel
def _fill_chart(tags: Longs, tables: AutomataTables, layout: _Layout, chart: _Chart) -> None:
    """Fill the chart with Viterbi scores and back pointers, the narrowest halves first.

    Args:
        tags: (words,)
        chart: ``scores`` is (2, slots), ``back`` is (3, slots), and ``closed`` and ``closing`` are
            (2, words, words).
    """
    _, targets, moves, stops, _ = tables
    slots, states, cells = layout
    scores, back, closed, closing = chart
    for width in range(len(tags)):
        for side in range(2):
            outwards = 2 * side - 1
            for head in range(0 if side else width, len(tags) - width * side):
                here, edge = cells[side, head, width], head + outwards * width
                if width == 0:
                    scores[_OPEN, here] = 0.0
                # The word at the edge becomes a dependent, after each state that can read it.
                for slot in range(here - cells[side, head, width - 1] if width else 0):
                    state = states[side, head, slot]
                    if targets[tags[edge], state] < 0:
                        continue
                    move, top, chosen = moves[tags[edge], state], NEVER, 0
                    for inner in range(width - 1, -1, -1):
                        there = cells[side, head, inner] + slot
                        if there >= cells[side, head, inner + 1]:
                            break
                        facing = closed[1 - side, edge, width - 1 - inner]
                        score = scores[_OPEN, there] + facing + move
                        if score >= top:
                            top, chosen = score, inner
                    at = here + slots[side, head, targets[tags[edge], state]]
                    tied = top == scores[_ARC, at] and chosen < back[_INNER_WIDTH, at]
                    if top > scores[_ARC, at] or tied:
                        scores[_ARC, at] = top
                        back[_INNER_WIDTH, at], back[_INNER_SLOT, at] = chosen, slot
                # The farthest dependent gets its outer half, and then the head may stop.
                for slot in range(cells[side, head, width + 1] - here):
                    top, chosen = scores[_OPEN, here + slot], 0
                    for farthest in range(width, 0, -1):
                        there = cells[side, head, farthest] + slot
                        if there >= cells[side, head, farthest + 1]:
                            break
                        outer = closed[side, head + outwards * farthest, width - farthest]
                        if scores[_ARC, there] + outer >= top:
                            top, chosen = scores[_ARC, there] + outer, farthest
                    scores[_OPEN, here + slot], back[_FARTHEST, here + slot] = top, chosen
                    score = top + stops[states[side, head, slot]]
                    if score > closed[side, head, width]:
                        closed[side, head, width], closing[side, head, width] = score, slot


@kernel
def _read_heads(root: int, cells: Longs, chart: _Chart, heads: Longs) -> None:
    """Follow the back pointers from the root, and write each word's head.

    Args:
        cells: (2, longest, longest + 1)
        heads: (words,)
    """
    _, back, _, closing = chart
    halves = [(0, root, root), (1, root, len(heads) - 1 - root)]
    while halves:
        side, head, width = halves.pop()
        slot = closing[side, head, width]
        while width:
            farthest = int(back[_FARTHEST, cells[side, head, width] + slot])
            dependent, arc = head + (2 * side - 1) * farthest, cells[side, head, farthest] + slot
            inner = int(back[_INNER_WIDTH, arc])
            heads[dependent] = head
            halves.append((side, dependent, width - farthest))
            halves.append((1 - side, dependent, farthest - 1 - inner))
            width, slot = inner, back[_INNER_SLOT, arc]
