"""Find the sentences whose F1 rose or fell from one run of a method to another."""

from typing import NamedTuple

import numpy as np

from engine.support.arrays import Array, Flags, Floats


class SentenceScores(NamedTuple):
    """The F1 of sentences ``indices`` of a corpus. Only the ``scored`` ones are compared."""

    indices: Array
    f1: Floats
    scored: Flags

    def spread(self, sentences: int) -> Floats:
        """The F1 of all ``sentences``, NaN if unscored. One with no brackets counts as 100."""
        f1 = np.full(sentences, np.nan)
        f1[self.indices[self.scored]] = np.nan_to_num(self.f1[self.scored], nan=100)
        return f1


class ScoreChanges(NamedTuple):
    """Each list starts with the greatest change. ``unchanged`` counts the rest that both scored."""

    better: Array
    worse: Array
    before: Floats
    after: Floats
    unchanged: int


def find_changes(before: SentenceScores, after: SentenceScores, sentences: int) -> ScoreChanges:
    """Compare two results sentence by sentence. ``sentences`` is the size of the corpus.

    >>> old = SentenceScores(np.arange(3), np.array([50.0, 80, 10]), np.ones(3, bool))
    >>> found = find_changes(old, old._replace(f1=np.array([60.0, 70, 90])), 3)
    >>> found.better.tolist(), found.worse.tolist()
    ([2, 0], [1])
    """
    old, new = before.spread(sentences), after.spread(sentences)
    gain = new - old
    better, worse = np.flatnonzero(gain > 0), np.flatnonzero(gain < 0)
    return ScoreChanges(
        better[np.argsort(-gain[better], kind="stable")],
        worse[np.argsort(gain[worse], kind="stable")],
        *(old, new, int((gain == 0).sum())),
    )
