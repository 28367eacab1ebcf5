"""The window parses the current sentence on the UI thread, where no kernel may have to load."""

from dataclasses import replace

from engine.application.analysis.draft_pair import scored_pair
from engine.application.analysis.result import AnalysisResult
from engine.application.review.proposals import propose
from engine.data.corpus.labels import PHRASE_KINDS
from engine.models.supervision.annotation import BLANK
from engine.models.supervision.corrections import NO_CORRECTIONS
from engine.models.supervision.strategies import STRATEGIES

_WARMED_UP: set[tuple[type, type]] = set()


def warm_up_kernels(result: AnalysisResult) -> None:
    """Parse one sentence in every way that a toggle might, once for each kind of model."""
    if result.induction is None:
        return
    model, index = result.induction.model, int(result.scope.indices[0])
    kind = type(model), type(getattr(model, "inner", None))
    for strategy in () if kind in _WARMED_UP else STRATEGIES:
        settings = replace(result.settings, chunks=PHRASE_KINDS, strategy=strategy)
        if preview := result.preview(index, settings, NO_CORRECTIONS):
            scored_pair(preview.corpus, propose(preview, BLANK, False).tree, settings.protocol)
    _WARMED_UP.add(kind)
