"""The window parses the current sentence on the UI thread, where no kernel may have to load."""

from dataclasses import replace

from engine.analysis.draft import scored_pair
from engine.analysis.result import Result
from engine.corpus.labels import KINDS
from engine.review.proposals import propose
from engine.supervision.annotation import BLANK
from engine.supervision.corrections import NO_CORRECTIONS
from engine.supervision.trees import STRATEGIES

_REHEARSED: set[tuple[type, type]] = set()


def rehearse(result: Result) -> None:
    """Parse one sentence in every way that a toggle might, once for each kind of model."""
    if result.induction is None:
        return
    model, index = result.induction.model, int(result.scope.indices[0])
    kind = type(model), type(getattr(model, "inner", None))
    for strategy in () if kind in _REHEARSED else STRATEGIES:
        settings = replace(result.settings, chunks=KINDS, strategy=strategy)
        if preview := result.preview(index, settings, NO_CORRECTIONS):
            scored_pair(preview.corpus, propose(preview, BLANK, False).tree, settings.protocol)
    _REHEARSED.add(kind)
