"""Lay out dependency arcs over a line of words."""

from collections.abc import Sequence
from typing import NamedTuple

_GAP = 16.0


class Arc(NamedTuple):
    """An arc from the head's x (``start``) to the dependent's (``end``).

    ``level`` counts from 1, and is higher than that of every arc inside. The root's arc starts and
    ends at the root, and is the highest.
    """

    dependent: int
    start: float
    end: float
    level: int


def word_centres(widths: Sequence[float]) -> list[float]:
    """Return the x of each word's centre, for words of these widths set in a row.

    >>> word_centres([20, 40])
    [18.0, 64.0]
    """
    centres, edge = [], 0.0
    for width in widths:
        centres.append(edge + (width + _GAP) / 2)
        edge += width + _GAP
    return centres


def lay_out_arcs(heads: Sequence[int], centres: Sequence[float]) -> list[Arc]:
    """Place the arc of each word. ``heads`` has each word's head position, or -1 for a root.

    >>> [arc.level for arc in lay_out_arcs([2, 2, -1], [0, 50, 100])]
    [1, 2, 3]
    """
    tallest, arcs = [0] * len(heads), []
    attached = [word for word, head in enumerate(heads) if head >= 0]
    for word in sorted(attached, key=lambda word: abs(heads[word] - word)):
        low, high = sorted((word, heads[word]))
        level = max(tallest[low:high], default=0) + 1
        tallest[low:high] = [level] * (high - low)
        # An arc leaves to one side of the head's centre, because the head's incoming arc ends
        # there.
        aside = max(9 - 1.5 * level, 4) * (1 if word > heads[word] else -1)
        arcs.append(Arc(word, centres[heads[word]] + aside, centres[word], level))
    top = max(tallest, default=0) + 1
    return arcs + [Arc(at, centres[at], centres[at], top) for at, h in enumerate(heads) if h < 0]
