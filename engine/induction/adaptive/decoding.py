"""Greedy decoding of span marginals into a tree, which is flat wherever the model is unsure."""

from collections.abc import Iterable

import numpy as np

from engine.arrays import Floats
from engine.induction.adaptive.sentences import Span

# A bracket raises expected F1 when its probability is above half of that F1.
_WORTH_KEEPING = 0.33


def likely(probabilities: Floats, known: Iterable[Span]) -> dict[Span, float]:
    """Select the known spans, then the likely ones from the surest down, skipping any that cross.

    Args:
        probabilities: (words + 1, words + 1) marginals, by start and end.
        known: Spans that are always kept.
    """
    starts, ends = np.nonzero(probabilities > _WORTH_KEEPING)
    found = zip(probabilities[starts, ends].tolist(), starts.tolist(), ends.tolist(), strict=True)
    kept = dict.fromkeys(known, 1.0)
    for probability, i, j in sorted(found, reverse=True):
        # Two spans that cross cannot both be likelier than not.
        rivals = kept if probability < 0.501 else ()
        if not any(i < start < j < end or start < i < end < j for start, end in rivals):
            kept.setdefault((i, j), probability)
    return kept
