"""Labelling a new phrase in unsuParse+ by the cosine similarity of its contexts to others'.

A context vector counts the two neighbours on each side, and keeps the four positions apart. A
phrase whose vector is like that of one of its parts is *endocentric*: that part is its head, and
gives it its label, as in NN ← JJ NN.
"""

from typing import NamedTuple

import numpy as np

from engine.models.induction.symbol_stream import BOUNDARY
from engine.models.induction.unsuparse.rules import NO_HEAD
from engine.support.arrays import Floats, Longs


class LabelChoice(NamedTuple):
    symbol: int
    head: int
    similarity: float


def choose_label(
    stream: Longs, parts: tuple[int, ...], phrases: range, threshold: float
) -> LabelChoice:
    """Choose a label: its head's, that of the most similar known phrase, or else a new one.

    Args:
        stream: The corpus as the rules so far have rewritten it.
        parts: The symbols of the new phrase.
        phrases: The symbols of the phrase labels so far.
        threshold: The least cosine at which an existing label is taken.
    """
    rivals = np.unique(np.array([*parts, *phrases]))
    cosines = np.zeros(phrases.stop)
    cosines[rivals] = _cosines(stream, parts, rivals, phrases.stop)
    head = int(cosines[list(parts)].argmax())
    if cosines[parts[head]] >= threshold:
        return LabelChoice(parts[head], head, float(cosines[parts[head]]))
    if phrases and cosines[phrases].max() >= threshold:
        nearest = phrases[int(cosines[phrases].argmax())]
        return LabelChoice(nearest, NO_HEAD, float(cosines[nearest]))
    return LabelChoice(phrases.stop, NO_HEAD, 0.0)


def _cosines(stream: Longs, parts: tuple[int, ...], rivals: Longs, size: int) -> Floats:
    """The cosine between the context vector of the pattern and that of each rival symbol."""
    matches = np.flatnonzero(stream == parts[0])
    for step, part in enumerate(parts[1:], 1):
        matches = matches[stream[matches + step] == part]
    row_of = np.full(size, -1)
    row_of[rivals] = np.arange(len(rivals))
    places = np.flatnonzero(row_of[stream] >= 0)
    rows = np.concatenate([row_of[stream[places]], np.full(len(matches), len(rivals))])
    left = np.concatenate([places, matches]) - 1
    right = np.concatenate([places + 1, matches + len(parts)])
    # The context does not reach across a sentence boundary: the boundary symbol is repeated.
    beside = (left - (stream[left] != BOUNDARY), left, right, right + (stream[right] != BOUNDARY))
    cells = (len(rivals) + 1) * size
    counts = [np.bincount(rows * size + stream[at], minlength=cells) for at in beside]
    vectors = np.hstack([each.reshape(-1, size) for each in counts]).astype(np.float64)
    norms = np.maximum(np.linalg.norm(vectors, axis=1), 1)
    cosines: Floats = vectors[:-1] @ vectors[-1] / (norms[:-1] * norms[-1])
    return cosines
