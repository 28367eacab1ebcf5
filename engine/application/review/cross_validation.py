"""Training models on subsets of the annotation, for cross-validation and held-out tests."""

from dataclasses import dataclass, replace

import numpy as np

from engine.application.analysis.induction import apply_model
from engine.application.analysis.scope import LearnerState, Scope
from engine.application.analysis.settings import Settings
from engine.application.analysis.training import gather_evidence, train_model
from engine.data.corpus.labels import INDUCED_LABEL, ROOT_LABELS, category
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.text import Text
from engine.models.induction import adaptive, span
from engine.models.induction.adaptive.learner import AdaptiveLearner
from engine.models.induction.base import Evidence, Model
from engine.models.induction.examples import Constraints, iter_sentences, stable_hash
from engine.models.induction.learner import Learner
from engine.models.induction.span.fitting import training_steps
from engine.models.induction.word_classes import WordClassModel
from engine.models.supervision.corrections import NO_CORRECTIONS, Corrections
from engine.support.arrays import Array
from engine.support.caching import LruCache
from engine.support.progress import Report, silent

LabelledSpans = dict[tuple[int, int], str]


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """All the available training data, from which trial models are trained.

    Sentences are numbered within the scope. The learner is the span parser if that is the method in
    use, and otherwise the adaptive method.
    """

    scope: Scope
    settings: Settings
    evidence: Evidence

    @staticmethod
    def of(
        scope: Scope,
        settings: Settings,
        corrections: Corrections = NO_CORRECTIONS,
        report: Report = silent,
    ) -> "TrainingSet":
        if settings.method not in (adaptive.METHOD.name, span.METHOD.name):
            settings = replace(settings, method=adaptive.METHOD.name, options={})
        # Trial models must neither build on the user's model, nor evict it from the cache.
        state = LearnerState(seed_examples=scope.learner.seed_examples)
        trial = replace(scope, saved_model=None, models=LruCache(1), learner=state)
        evidence = gather_evidence(trial, settings, corrections.take(scope.indices), report)
        return TrainingSet(trial, settings, evidence)

    @property
    def learns_trees(self) -> bool:
        return self.settings.method == span.METHOD.name

    def subset(self, sentences: Array) -> Evidence:
        """The whole text with the annotation of only these sentences, plus any seed trees."""
        evidence = self.evidence
        kept = np.isin(np.arange(len(evidence.text)), sentences)
        some = evidence.text.take(np.flatnonzero(kept)) if evidence.examples else None
        words = {stable_hash(each.words) for each in iter_sentences(some)} if some else set()
        return replace(
            evidence,
            chunks=evidence.chunks.where(kept[evidence.chunks.sentence]),
            rejected=evidence.rejected.where(kept[evidence.rejected.sentence]),
            complete=evidence.complete * kept[:, None],
            report=lambda _: evidence.report(""),
            examples=[
                each
                for each in evidence.examples
                if each.words_digest in words or (each.is_whole and not each.is_own)
            ],
        )

    def train_on(self, sentences: Array) -> Learner:
        """Train a learner on the annotation of these sentences.

        For speed, a span parser gets one network and, unless the steps are set, half as many.
        """
        part = self.subset(sentences)
        if self.learns_trees:
            options = self.settings.method_options()
            steps = options.steps or max(
                training_steps(min(len(part.examples), 400), options.encoder) // 2, 1
            )
            return span.learn(part, replace(options, networks=1, steps=steps), "checking")
        learner = as_learner(train_model(self.scope, self.settings, part))
        assert learner
        return replace(learner, options=self.settings.method_options())  # type: ignore[type-var]

    def gold_f1(self, learner: Learner, sentences: Array) -> float | None:
        """Parse these sentences with no chunks given, and score them against their gold trees."""
        plain = Settings(protocol=self.settings.protocol, word_classes=self.settings.word_classes)
        score = apply_model(self.scope, plain, learner.model, self.scope.indices[sentences]).score
        return score.f1 if score else None


def as_learner(model: Model | None) -> Learner | None:
    """The model as a ``Learner``, or None if it does not learn from corrections."""
    if isinstance(model, Learner):
        return model
    inner, classes = (
        (model.inner, model.classes) if isinstance(model, WordClassModel) else (model, None)
    )
    return AdaptiveLearner(inner, classes) if isinstance(inner, adaptive.AdaptiveModel) else None


def as_adaptive_learner(model: Model | None) -> AdaptiveLearner | None:
    """The adaptive model that makes all of this model's trees, if one does."""
    if isinstance(model, span.SpanModel):
        return None if model.parser else model.prior
    learner = as_learner(model)
    return learner if isinstance(learner, AdaptiveLearner) else None


def as_labelled_spans(text: Text, chunks: Spans) -> list[LabelledSpans]:
    """Each sentence's chunk labels by span, in content positions, with labels merged by kind."""
    chunks = text.to_content(chunks)
    kinds = {name: text.tagset.kind_of(name) or category(name) for name in chunks.names}
    return [{c[:2]: kinds[c.label] for c in chunks.chunks(at)} for at in range(len(text))]


def predict_labelled_spans(learner: Learner, text: Text) -> list[LabelledSpans]:
    """Parse with no constraints, and return the phrases in the form of ``as_labelled_spans``."""
    parses = enumerate(learner.predict(text, [Constraints()] * len(text)))
    unlabelled = {INDUCED_LABEL, *ROOT_LABELS}
    rows = [(at, p.chunk) for at, parse in parses for p in parse.phrases]
    rows = [(at, chunk) for at, chunk in rows if chunk.label not in unlabelled]
    return as_labelled_spans(text, Spans.from_chunks(len(text), rows, Origin.INDUCED))


def split_folds(sentences: Array, count: int) -> list[Array]:
    return [sentences[first::count] for first in range(min(count, len(sentences)))]
