"""Ristad and Yianilos's (1998) stochastic edit distance, learned by expectation maximisation.

A pair of m old and n normal letters has a *grid* of shape (m + 1, n + 1). Cell [i, j] is about
replacing old letter i by normal letter j, counted from 1. Column 0 deletes and row 0 inserts.
"""

from collections.abc import Sequence

import numpy as np

from engine.support.arrays import Array, Ints, Longs, offsets_from
from engine.support.jit import kernel
from engine.support.progress import Report, silent

_ROUNDS = 6
# EM starts from these odds of keeping a letter, and adds this count to each such edit.
_KEEPING_ODDS, _KEEPING_COUNT = 50.0, 1.0
_CODE_POINTS = 0x110001


@kernel
def forward(grid: Array) -> Array:
    """The forward algorithm: compute the probability of each pair of prefixes.

    ``grid`` holds the probabilities of edits. It and the result have the shape (m + 1, n + 1).
    """
    total = np.zeros(grid.shape)
    total[0, 0] = 1.0
    for i in range(grid.shape[0]):
        for j in range(grid.shape[1]):
            if i:
                total[i, j] += total[i - 1, j] * grid[i, 0]
            if j:
                total[i, j] += total[i, j - 1] * grid[0, j]
            if i and j:
                total[i, j] += total[i - 1, j - 1] * grid[i, j]
    return total


@kernel
def expected_counts(grid: Array) -> Array:
    """The forward-backward algorithm: compute the expected count of each cell's edit.

    ``grid`` holds the probabilities of edits. It and the result have the shape (m + 1, n + 1).
    """
    before, after, counts = forward(grid), np.zeros(grid.shape), np.zeros(grid.shape)
    if before[-1, -1] > 1e-300:
        after[-1, -1] = 1.0 / before[-1, -1]
    for i in range(grid.shape[0] - 1, -1, -1):
        for j in range(grid.shape[1] - 1, -1, -1):
            for down, across in ((1, 0), (0, 1), (1, 1)):
                if i >= down and j >= across:
                    onward = grid[i * down, j * across] * after[i, j]
                    after[i - down, j - across] += onward
                    counts[i * down, j * across] += before[i - down, j - across] * onward
    return counts


@kernel
def viterbi(costs: Array) -> Longs:
    """Find the cheapest sequence of edits. Ties delete and insert as late as possible.

    Args:
        costs: (m + 1, n + 1), a grid.

    Returns:
        (edits, 2), the cells of the edits in order.
    """
    best, last = np.zeros(costs.shape), np.zeros(costs.shape, np.int64)
    steps = ((1, 0), (0, 1), (1, 1))
    for i in range(costs.shape[0]):
        for j in range(0 if i else 1, costs.shape[1]):
            best[i, j] = np.inf
            for step, (down, across) in enumerate(steps):
                if i >= down and j >= across:
                    cost = best[i - down, j - across] + costs[i * down, j * across]
                    if cost < best[i, j] - 1e-9:
                        best[i, j], last[i, j] = cost, step
    i, j = costs.shape[0] - 1, costs.shape[1] - 1
    cells, first = np.zeros((i + j, 2), np.int64), i + j
    while i or j:
        down, across = steps[last[i, j]]
        first -= 1
        cells[first, 0], cells[first, 1] = i * down, j * across
        i, j = i - down, j - across
    return cells[first:]


@kernel
def _count_edits(edits: Ints, offsets: Longs, heights: Longs, chances: Array) -> Array:
    """The E step: sum the expected count of each distinct edit over all pairs.

    Args:
        edits: (cells,), all grids flattened, as indices into ``chances``.
        offsets: (pairs + 1,), where each grid starts.
        heights: (pairs,), each grid's number of rows.
        chances: (distinct edits,), their probabilities. The result has the same shape.
    """
    counts = np.zeros(len(chances))
    for pair in range(len(heights)):
        cells = edits[offsets[pair] : offsets[pair + 1]]
        grid = np.empty(len(cells))
        for cell in range(len(cells)):
            grid[cell] = chances[cells[cell]]
        expected = expected_counts(grid.reshape(heights[pair], -1)).ravel()
        for cell in range(len(cells)):
            counts[cells[cell]] += expected[cell]
    return counts


def align(pairs: Sequence[tuple[str, str]], report: Report = silent) -> list[list[str]]:
    """Learn the costs of edits from (old, normal) pairs, and say what each old letter becomes.

    An inserted letter goes with the letter before it, or else with the first.

    >>> align([("vnnd", "und"), ("vns", "uns"), ("jar", "jahr")])
    [['u', 'n', '', 'd'], ['u', 'n', 's'], ['j', 'ah', 'r']]
    """
    if not pairs:
        return []
    grids = []
    for old, normal in pairs:
        report("")
        rows, columns = (np.array([-1, *map(ord, form)]) + 1 for form in (old, normal))
        grids.append(np.add.outer(rows * _CODE_POINTS, columns).ravel())
    offsets = offsets_from(np.array([len(grid) for grid in grids]))
    heights = np.array([len(old) + 1 for old, _ in pairs], np.int64)
    codes, inverse = np.unique(np.concatenate(grids), return_inverse=True)
    edits, keeps = inverse.astype(np.int32), codes // _CODE_POINTS == codes % _CODE_POINTS
    counts = np.where(keeps, _KEEPING_ODDS, 1.0)
    chances = counts / (2 * _KEEPING_ODDS)
    for _ in range(_ROUNDS):
        report("")
        counts = _count_edits(edits, offsets, heights, chances) + _KEEPING_COUNT * keeps + 1e-6
        chances = counts / counts.sum()
    costs, aligned = -np.log(chances), []
    for at, (old, normal) in enumerate(pairs):
        report("")
        grid = costs[edits[offsets[at] : offsets[at + 1]]].reshape(len(old) + 1, -1)
        outputs, letter = [""] * len(old), 0
        for i, j in viterbi(grid).tolist():
            letter = i - 1 if i else letter
            outputs[letter] += normal[j - 1] if j else ""
        aligned.append(outputs)
    return aligned
