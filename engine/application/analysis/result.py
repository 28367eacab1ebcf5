"""The result of a background analysis, fully computed so that the window never waits on it."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.application.analysis.induction import (
    Induction,
    apply_model,
    collect_caveats,
    induce_scope,
)
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.analysis.tree_pair import (
    TreePair,
    compared_pair,
    gold_only_pair,
    induced_pair,
)
from engine.application.search.layers import SearchLayers
from engine.data.corpus.alignment import align
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.evaluation.comparison import Comparison
from engine.evaluation.protocols import named_protocol
from engine.evaluation.score import Score
from engine.evaluation.scoring import compare_corpora
from engine.models.induction.base import Model
from engine.models.induction.span import SpanModel
from engine.models.supervision.corrections import NO_CORRECTIONS, Corrections
from engine.support.arrays import Floats, Longs
from engine.support.caching import precompute
from engine.support.errors import InputError, SettingError
from engine.support.memory import release_freed_memory
from engine.support.progress import Report, silent


@dataclass(frozen=True, eq=False)
class AnalysisResult:
    """Induced trees or a parser's trees with their scores, or else the reason why there are none.

    Attributes:
        f1: The score of each sentence of the scope, or NaN.
        remarks: Caveats for the user.
        obstacle: The error message, if no trees could be induced.
        parses: A parser's trees, with each sentence's row among them or -1.
        is_pending: Whether this is a placeholder for a result that is being computed. It then has
            the last ``model``, if there was one.
    """

    scope: Scope
    settings: Settings
    f1: Floats
    induction: Induction | None = None
    comparison: Comparison | None = None
    score_without_chunks: Score | None = None
    remarks: list[str] = field(default_factory=list)
    error_message: str = ""
    model: Model | None = None
    parses: tuple[Corpus, Longs] | None = None
    is_pending: bool = False

    @staticmethod
    def pending(scope: Scope, settings: Settings, model: Model | None = None) -> "AnalysisResult":
        undefined = np.full(len(scope.indices), np.nan)
        return AnalysisResult(scope, settings, undefined, model=model, is_pending=True)

    @property
    def is_waiting(self) -> bool:
        """Whether a proposal is still to come."""
        return self.is_pending and not self.error_message

    @property
    def layers(self) -> SearchLayers:
        """The layers of trees that can be searched."""
        scope, induction = self.scope, self.induction
        trees, chunks = (induction.trees, induction.chunks) if induction else (None, None)
        tags = bool(self.parses or (induction and induction.tree_model))
        return SearchLayers(scope.corpus, scope.indices, self.comparison, trees, chunks, {}, tags)

    def can_parse(self, index: int) -> bool:
        """Whether the model can parse a sentence now. False while it waits to be encoded."""
        model = self.model
        return not isinstance(model, SpanModel) or model.is_ready_for(
            self.scope.sentence(index).text
        )

    def preview(self, index: int, settings: Settings, corrections: Corrections) -> Induction | None:
        """Parse one sentence of the whole corpus, with settings and edits that may be newer."""
        if self.model is None or not self.can_parse(index):
            return None
        return apply_model(self.scope, settings, self.model, np.array([index]), corrections)

    def parser_tree(self, index: int) -> Record | None:
        """The parser's tree for a sentence, if it has one with all the same words."""
        if self.parses is None or (row := int(self.parses[1][index])) < 0:
            return None
        return self.parses[0].record(row)

    def pair(self, index: int, preview: Induction | None) -> TreePair:
        if preview:
            return induced_pair(preview, 0)
        if self.comparison:
            return compared_pair(self.comparison, index)
        return gold_only_pair(self.scope.whole, index)

    def rescore(self, index: int, settings: Settings, sentence: Comparison) -> "AnalysisResult":
        """Update the scores for one sentence's new tree, until a full result arrives."""
        row = self.scope.row_of(index)
        if not (self.comparison and self.induction) or row is None or settings != self.settings:
            return self
        comparison = self.comparison.with_counts(row, sentence.counts[0])
        return replace(self, comparison=comparison, f1=comparison.sentence_f1)


def run_analysis(
    scope: Scope,
    settings: Settings,
    corrections: Corrections = NO_CORRECTIONS,
    report: Report = silent,
) -> AnalysisResult:
    """Train, parse and score. An input or settings error becomes the result's ``error_message``."""
    undefined = np.full(len(scope.indices), np.nan)
    try:
        induction = induce_scope(scope, settings, corrections, report)
    except (InputError, SettingError) as error:
        return AnalysisResult(scope, settings, undefined, error_message=str(error))
    # To lower peak memory, the step with large temporaries runs before the trees are built.
    precompute(scope, "candidates")
    release_freed_memory(len(scope.whole))
    induction.parse()
    report("")
    comparison = induction.comparison
    if comparison:
        precompute(comparison, "score", "score_on_rest", "handed_over", "exclusions")
    report("")
    without_chunks = induction.score_without_chunks
    release_freed_memory(len(scope.whole))
    return AnalysisResult(
        scope,
        settings,
        comparison.sentence_f1 if comparison else undefined,
        induction,
        comparison,
        without_chunks,
        collect_caveats(scope, induction),
        model=induction.model,
    )


def evaluate_parses(scope: Scope, settings: Settings, parses: Corpus) -> AnalysisResult:
    """Build the result for an external parser's trees, scored against any gold trees."""
    pairs = align(scope.whole.text, parses.text)
    rows = np.where(pairs.exact & parses.has_tree[pairs.partner], pairs.partner, -1)
    result = replace(
        AnalysisResult.pending(scope, settings), parses=(parses, rows), is_pending=False
    )
    if not scope.whole.has_tree.any():
        return result
    protocol = named_protocol(settings.protocol)
    comparison = compare_corpora(scope.whole, parses, protocol, scope.max_length)
    precompute(comparison, "score", "exclusions")
    return replace(result, f1=comparison.sentence_f1[scope.indices], comparison=comparison)
