"""Induce trees for a corpus, and score them where it has gold."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.analysis.training import (
    apply_tag_corrections,
    complete_levels,
    gather_evidence,
    known_tags,
    train_model,
)
from engine.data.corpus.alignment import align
from engine.data.corpus.chunk_candidates import MODIFIERS, chunk_kind
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.layers import with_every_word_tagged, with_tags, with_trees
from engine.data.corpus.record import Record
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.splicing import replace_trees
from engine.data.editing.bracket_text import adapt_tree
from engine.data.editing.nodes import MARK_OF_ORIGIN, PROPOSED, accept_all, origins, phrase_spans
from engine.evaluation.comparison import Comparison, compare
from engine.evaluation.counts import BracketCounts
from engine.evaluation.pairing import pair_in_order
from engine.evaluation.protocols import named_protocol
from engine.evaluation.score import Score
from engine.models.induction.adaptive.learner import AdaptiveLearner
from engine.models.induction.base import Evidence, Model
from engine.models.induction.span import SpanModel
from engine.models.induction.word_classes import WordClassModel
from engine.models.supervision.corrections import NO_CORRECTIONS, Corrections
from engine.models.supervision.prediction import (
    ConstrainedText,
    Prediction,
    PredictionCache,
    predict_trees,
)
from engine.models.supervision.strategies import STRATEGIES, drop_rejected, parse_with_chunks
from engine.support.arrays import Array, Bytes, Flags, Ints, batches, repeat_per_row
from engine.support.caching import LruCache, cached
from engine.support.formatting import format_count, format_score
from engine.support.memory import release_freed_memory
from engine.support.progress import Report, silent


@dataclass(frozen=True, eq=False, repr=False)
class Induction:
    """Induced trees and their scores. Parsing and scoring happen on first use.

    Attributes:
        corpus: The sentences that are parsed.
        tagged: The same with any corrected tags.
        chunks: The chunks that supervise the trees.
        rejected: The spans that the user has marked as not constituents.
        plain_model: Returns the model that the method learns with no chunks.
        baselines: A cache of that model's scores.
        stored: A project's stored trees, which take the place of the method's.
        known: For the span parser, each word's given tag and each sentence's complete kinds of
            chunk.
    """

    corpus: Corpus
    tagged: Corpus
    settings: Settings
    model: Model
    chunks: Spans
    rejected: Spans
    plain_model: Callable[[], Model]
    report: Report = silent
    baselines: LruCache[tuple[Model, BracketCounts]] = field(default_factory=lambda: LruCache(1))
    stored: Mapping[int, Record] = field(default_factory=dict)
    known: tuple[Ints, Ints] | None = None
    predictions: PredictionCache | None = None
    _treebank: LruCache[Corpus] = field(default_factory=lambda: LruCache(1), init=False)

    @property
    def tree_model(self) -> SpanModel | None:
        """The model, if it has learned to give labelled trees and tags."""
        return self.model if isinstance(self.model, SpanModel) and self.model.parser else None

    @cached
    def given(self) -> ConstrainedText:
        """The constraints under which the span parser predicts."""
        assert self.known
        text = self.tagged.text
        chunks = STRATEGIES[self.settings.strategy].constituents(text, self.chunks)
        return ConstrainedText(
            text,
            self.known[0],
            drop_rejected(text, chunks, self.rejected),
            self.rejected,
            self.known[1],
        )

    @cached
    def _prediction(self) -> Prediction:
        assert self.tree_model
        return predict_trees(self.tree_model, self.given, self.report, self.predictions)

    @cached
    def _is_stored(self) -> Flags:
        flags = np.zeros(len(self.corpus), np.bool_)
        flags[list(self.stored)] = True
        return flags

    @cached
    def spans(self) -> Spans:
        """The phrases of all trees as spans. Discontinuous phrases of stored trees are left out."""
        text, strategy = self.tagged.text, self.settings.strategy
        if self._is_stored.all():
            return self._stored_spans()
        if self.tree_model:
            found = self._prediction.spans
        else:
            model, report = self.model, self.report
            found = parse_with_chunks(model, text, self.chunks, strategy, self.rejected, report)
        if not self.stored:
            return found
        return found.where(~self._is_stored[found.sentence]).merged(self._stored_spans())

    def _stored_spans(self) -> Spans:
        rows, made_by = [], []
        for at, tree in self.stored.items():
            self.report("")
            spans, every_origin = phrase_spans(tree), origins(tree)
            rows += [(at, chunk) for chunk in spans.values()]
            made_by += [every_origin[phrase] for phrase in spans]
        return Spans.from_chunks(len(self.corpus), rows, np.array(made_by, np.uint8))

    @cached
    def words(self) -> Corpus:
        """``tagged``, with a word class or a stand-in for each word that has no tag."""
        words = self.tagged
        if words.overt_column("tag").all():
            return words
        model = self.model.prior if isinstance(self.model, SpanModel) else self.model
        classes = model.classes if isinstance(model, WordClassModel | AdaptiveLearner) else None
        return with_every_word_tagged(words, classes.apply(words.text) if classes else words.text)

    @property
    def trees(self) -> Corpus:
        """The induced treebank. Phrases that no chunk or model has labelled are X."""
        return self.parse()

    def parse(self) -> Corpus:
        """Parse the sentences with the model, unless that is done, and return the treebank."""
        return self._treebank.get(None, self._build_treebank)

    def _build_treebank(self) -> Corpus:
        stored = {at: accept_all(self.stored[at]) for at in sorted(self.stored)}
        words, spans = self.words, self.spans
        release_freed_memory(len(words))
        if self.tree_model and not self._is_stored.all():
            return replace_trees(
                self._prediction.as_treebank(words, self.tagged.text.is_tagged), stored
            )
        return replace_trees(with_trees(words, spans), stored)

    @cached
    def origins(self) -> Bytes:
        """The ``Origin`` of each phrase of ``trees``."""
        if not self.stored:
            return self.spans.origin
        is_stored = repeat_per_row(self._is_stored, self.trees.phrases.offsets)
        found = np.empty(len(is_stored), np.uint8)
        found[is_stored] = [each for at in sorted(self.stored) for each in origins(self.stored[at])]
        if not is_stored.all():
            found[~is_stored] = self.spans.origin[~self._is_stored[self.spans.sentence]]
        return found

    @cached
    def comparison(self) -> Comparison | None:
        if not self.corpus.has_tree.any():
            return None
        protocol = named_protocol(self.settings.protocol)
        pairing = pair_in_order(self.corpus, self.trees, protocol)
        return compare(self.corpus, pairing, protocol, given=self.origins != Origin.INDUCED)

    @property
    def score(self) -> Score | None:
        """None when the corpus has no gold trees."""
        return self.comparison.score if self.comparison else None

    @property
    def is_supervised(self) -> bool:
        return len(self.chunks.start) + len(self.rejected.start) + len(self.stored) > 0

    @property
    def handed_over(self) -> float | None:
        """The share of gold brackets that were supplied as chunks, in percent."""
        return self.comparison.handed_over if self.comparison else None

    @property
    def score_on_rest(self) -> Score | None:
        """The score on the brackets that were not supplied."""
        return self.comparison.score_on_rest if self.comparison else None

    @cached
    def chunk_counts(self) -> dict[str, int]:
        """How many chunks of each kind are in use."""
        counts, tagset = dict.fromkeys(PHRASE_KINDS, 0), self.corpus.tagset
        numbers = np.bincount(self.chunks.label, minlength=len(self.chunks.names)).tolist()
        for name, number in zip(self.chunks.names, numbers, strict=True):
            if kind := chunk_kind("NP" if name in MODIFIERS else name, tagset):
                counts[kind] += number
        return counts

    @cached
    def without_chunks(self) -> BracketCounts:
        """The method's scores with no chunks, which are cached across changes to the chunks."""
        model, settings = self.plain_model(), self.settings
        # The value holds the model, so that its id is not given to another.
        key = (id(model), self.tagged, settings.protocol, settings.strategy)
        return self.baselines.get(key, lambda: (model, self._score_model(model)))[1]

    def _score_model(self, model: Model) -> BracketCounts:
        """Score a model with no chunks, batch by batch, as a second treebank doubles the memory."""
        protocol, counts = named_protocol(self.settings.protocol), []
        for batch in batches(len(self.corpus)):
            gold, text = self.corpus.take(batch), self.tagged.text.take(batch)
            nothing = Spans.none(len(batch))
            spans = parse_with_chunks(
                model, text, nothing, self.settings.strategy, None, self.report
            )
            pairing = pair_in_order(gold, with_trees(gold, spans), protocol)
            counts.append(compare(gold, pairing, protocol).counts)
        return BracketCounts(protocol, np.concatenate(counts), self.corpus.has_tree)

    @property
    def score_without_chunks(self) -> Score | None:
        """The score of the same method with no supervision."""
        return self.without_chunks.score if self.is_supervised and self.score else self.score

    def __repr__(self) -> str:
        return f"<Induction of {format_count(len(self.corpus), 'tree')}: {self.score or 'no gold'}>"


def induce_scope(
    scope: Scope,
    settings: Settings,
    corrections: Corrections = NO_CORRECTIONS,
    report: Report = silent,
) -> Induction:
    """Train a model on a scope. Parsing waits until ``Induction.parse``, or a result is read.

    Args:
        corrections: The user's annotations, by position in the whole corpus.
    """
    corrections = corrections.take(scope.indices)
    evidence = gather_evidence(scope, settings, corrections, report)
    model = train_model(scope, settings, evidence)
    scope.latest[:] = [(settings, model)]
    stored, known = corrections.trees, None
    if isinstance(model, SpanModel):
        scope.learner.model = scope.learner.model if scope.saved_model else model
        stored = _seed_trees_in(scope) | stored
        known = (
            known_tags(apply_tag_corrections(scope, corrections), settings, corrections),
            evidence.complete,
        )
    return Induction(
        scope.corpus,
        apply_tag_corrections(scope, corrections),
        settings,
        model,
        evidence.chunks,
        evidence.rejected,
        lambda: train_model(
            scope, settings, Evidence.of_text(evidence.text, settings.seed, report)
        ),
        report,
        scope.baselines,
        stored,
        known,
        scope.learner.predictions,
    )


def _seed_trees_in(scope: Scope) -> dict[int, Record]:
    """The seed trees of any sentences that are also in the scope, marked as supplied."""
    if (seed := scope.seed_trees) is None:
        return {}
    seed = seed.take(np.flatnonzero(seed.has_tree))
    pairs, trees = align(scope.corpus.text, seed.text).with_repeats(), {}
    for row in np.flatnonzero(pairs.exact).tolist():
        tree = trees[row] = adapt_tree(seed.record(pairs.partner[row]), scope.corpus.record(row))
        tree.phrase_fields[PROPOSED] = [MARK_OF_ORIGIN[Origin.SUPPLIED]] * len(tree.labels)
    return trees


def apply_model(
    scope: Scope,
    settings: Settings,
    model: Model,
    indices: Array,
    corrections: Corrections = NO_CORRECTIONS,
) -> Induction:
    """Apply a trained model to the sentences at ``indices`` of the whole corpus."""
    if len(indices) == 1:
        corpus = scope.sentence(int(indices[0]))
    else:
        corpus = scope.whole.take(np.asarray(indices))
    corrections = corrections.take(indices)
    tagged = with_tags(corpus, corrections.tags)
    chunks = corrections.apply_to(scope.supplied(settings, indices), tagged.text)
    rejected = corrections.rejected(len(corpus))
    some = Induction(corpus, tagged, settings, model, chunks, rejected, lambda: model)
    if isinstance(model, SpanModel):
        is_covered = np.diff(chunks.offsets) > 0
        is_covered[list(corrections.annotations)] = False
        complete = complete_levels(settings, corrections, is_covered)
        some = replace(some, known=(known_tags(tagged, settings, corrections), complete))
    return replace(some, stored=corrections.trees)


def corrected_gold_remark(scope: Scope) -> str:
    return (
        "The scores use your finished trees as gold in "
        f"{format_count(scope.corrected, 'sentence')}. The method does not see those trees."
    )


def collect_caveats(scope: Scope, induction: Induction) -> list[str]:
    """Collect the caveats that the user should read before they trust the result."""
    caveat = scope.corpus.tagset.caveat() if scope.corpus.text.is_tagged else None
    remarks = [caveat] if caveat else []
    settings = induction.settings
    if scope.corrected:
        remarks.append(corrected_gold_remark(scope))
    if models_own := getattr(induction.model, "remarks", None):
        remarks += models_own(induction.tagged.text)
    if (scores := induction.comparison) and scores.baseline and scores.is_below_baseline:
        remarks.append(
            f"These trees score less than plain {scores.baseline.name} ones (F1 "
            f"{format_score(scores.score.f1, 1)} against "
            f"{format_score(scores.baseline.score.f1, 1)}), so this method or its options do not "
            "suit the corpus."
        )
    if not settings.chunks:
        return remarks
    covered, total = int(scope.candidates.covered[scope.indices].sum()), len(scope.corpus)
    if covered < total:
        remarks.append(f"The chunks cover {covered:,} of {format_count(total, 'sentence')}.")
    if absent := [kind for kind in settings.chunks if kind not in scope.candidates.kinds()]:
        remarks.append(
            f"The source of chunks has no {' or '.join(absent)}. If it calls them something else, "
            "list its labels in the tagset profile."
        )
    return remarks
