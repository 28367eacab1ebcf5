"""Finding the other sentences whose trees changed as a result of a correction."""

import numpy as np

from engine.application.analysis.result import AnalysisResult
from engine.data.corpus.spans import unpack_span_keys
from engine.models.supervision.corrections import Corrections
from engine.support.arrays import Longs


def find_indirect_changes(
    before: AnalysisResult, old: Corrections, after: AnalysisResult, new: Corrections
) -> Longs:
    """Find the unedited sentences that gained or lost a bracket, as indices in the whole corpus.

    Args:
        before: The result under the corrections ``old``.
        after: The result under the corrections ``new``.
    """
    assert before.induction and after.induction
    differing = np.setxor1d(before.induction.spans.keys(), after.induction.spans.keys())
    edited = [at for at in old.annotations.keys() | new.annotations.keys() if old[at] != new[at]]
    changed: Longs = np.setdiff1d(after.scope.indices[unpack_span_keys(differing)[0]], edited)
    return changed
