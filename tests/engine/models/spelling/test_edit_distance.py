"""The edit distance against an enumeration of all sequences of edits."""

import math
from itertools import product

import numpy as np
import pytest

from engine.models.spelling.edit_distance import align, expected_counts, forward, viterbi


def sequences(i, j):
    if i == j == 0:
        yield ()
    for down, across in ((1, 0), (0, 1), (1, 1)):
        if i >= down and j >= across:
            for start in sequences(i - down, j - across):
                yield (*start, (i * down, j * across))


@pytest.mark.parametrize("lengths", list(product((0, 1, 4), (0, 2, 5))))
def test_the_kernels_agree_with_enumeration(lengths):
    grid = np.random.default_rng(sum(lengths)).uniform(0.01, 1, np.add(lengths, 1))
    chances = {edits: math.prod(grid[cell] for cell in edits) for edits in sequences(*lengths)}
    total, counts = sum(chances.values()), np.zeros(grid.shape)
    for edits, chance in chances.items():
        for cell in edits:
            counts[cell] += chance / total
    assert forward(grid)[-1, -1] == pytest.approx(total)
    assert expected_counts(grid) == pytest.approx(counts)
    best = tuple(map(tuple, viterbi(-np.log(grid)).tolist()))
    assert chances[best] == pytest.approx(max(chances.values()))


def test_the_costs_are_learned_even_where_no_letter_is_shared():
    pairs = [("да", "da"), ("ад", "ad"), ("ща", "shcha"), ("ащ", "ashch"), ("дад", "dad")]
    assert align(pairs)[3] == ["a", "shch"]
    assert ["".join(outputs) for outputs in align(pairs)] == [normal for _, normal in pairs]
