"""Finding the other sentences whose trees changed as a result of a correction."""

import numpy as np

from engine.analysis.result import Result
from engine.arrays import Longs
from engine.corpus.spans import unpacked
from engine.supervision.corrections import Corrections


def changed_elsewhere(before: Result, old: Corrections, after: Result, new: Corrections) -> Longs:
    """Find the unedited sentences that gained or lost a bracket, as indices in the whole corpus.

    Args:
        before: The result under the corrections ``old``.
        after: The result under the corrections ``new``.
    """
    assert before.induction and after.induction
    differing = np.setxor1d(before.induction.spans.keys(), after.induction.spans.keys())
    edited = [at for at in old.annotations.keys() | new.annotations.keys() if old[at] != new[at]]
    changed: Longs = np.setdiff1d(after.scope.indices[unpacked(differing)[0]], edited)
    return changed
