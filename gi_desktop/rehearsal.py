"""The window parses the current sentence on the UI thread, where no kernel may have to load."""

from dataclasses import replace

from engine.analysis.result import Result
from engine.corpus.labels import KINDS
from engine.supervision.corrections import Corrections
from engine.supervision.trees import STRATEGIES

_REHEARSED: set[tuple[type, type]] = set()


def rehearse(result: Result, corrections: Corrections) -> None:
    """Parse one sentence in every way that a toggle might, once for each kind of model."""
    if result.induction is None:
        return
    model, index = result.induction.model, int(result.scope.indices[0])
    kind = type(model), type(getattr(model, "inner", None))
    for strategy in () if kind in _REHEARSED else STRATEGIES:
        settings = replace(result.settings, chunks=KINDS, strategy=strategy)
        result.pair(index, result.preview(index, settings, corrections))
    _REHEARSED.add(kind)
