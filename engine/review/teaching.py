"""Training models on subsets of the annotation, for cross-validation and held-out tests."""

from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.induction import induce_some
from engine.analysis.learning import evidence_in, learned
from engine.analysis.scope import LearnerState, Scope
from engine.analysis.settings import Settings
from engine.arrays import Array
from engine.caching import Memo
from engine.corpus.labels import INDUCED_LABEL, WRAPPERS, category
from engine.corpus.spans import Origin, Spans
from engine.corpus.text import Text
from engine.induction import adaptive, span
from engine.induction.adaptive.learner import AdaptiveLearner
from engine.induction.base import Evidence, Model
from engine.induction.examples import Constraints, digest_of, sentences_in
from engine.induction.learner import Learner
from engine.induction.span.fitting import steps_for
from engine.induction.word_classes import OverWordClasses
from engine.progress import Report, silent
from engine.supervision.corrections import NO_CORRECTIONS, Corrections

Labelled = dict[tuple[int, int], str]


@dataclass(frozen=True, eq=False)
class Course:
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
    ) -> "Course":
        if settings.method not in (adaptive.METHOD.name, span.METHOD.name):
            settings = replace(settings, method=adaptive.METHOD.name, options={})
        # Trial models must neither build on the user's model, nor evict it from the cache.
        state = LearnerState(seed_examples=scope.learner.seed_examples)
        trial = replace(scope, saved_model=None, models=Memo(1), learner=state)
        evidence = evidence_in(trial, settings, corrections.take(scope.indices), report)
        return Course(trial, settings, evidence)

    @property
    def learns_trees(self) -> bool:
        return self.settings.method == span.METHOD.name

    def part(self, sentences: Array) -> Evidence:
        """The whole text with the annotation of only these sentences, plus any seed trees."""
        evidence = self.evidence
        kept = np.isin(np.arange(len(evidence.text)), sentences)
        some = evidence.text.take(np.flatnonzero(kept)) if evidence.examples else None
        words = {digest_of(each.words) for each in sentences_in(some)} if some else set()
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

    def taught(self, sentences: Array) -> Learner:
        """Train a learner on the annotation of these sentences.

        For speed, a span parser gets one network and, unless the steps are set, half as many.
        """
        part = self.part(sentences)
        if self.learns_trees:
            options = self.settings.method_options()
            steps = options.steps or max(
                steps_for(min(len(part.examples), 400), options.encoder) // 2, 1
            )
            return span.learn(part, replace(options, networks=1, steps=steps), "checking")
        learner = learner_of(learned(self.scope, self.settings, part))
        assert learner
        return replace(learner, options=self.settings.method_options())  # type: ignore[type-var]

    def gold_f1(self, learner: Learner, sentences: Array) -> float | None:
        """Parse these sentences with no chunks given, and score them against their gold trees."""
        plain = Settings(protocol=self.settings.protocol, word_classes=self.settings.word_classes)
        score = induce_some(self.scope, plain, learner.model, self.scope.indices[sentences]).score
        return score.f1 if score else None


def learner_of(model: Model | None) -> Learner | None:
    """The model as a ``Learner``, or None if it does not learn from corrections."""
    if isinstance(model, Learner):
        return model
    inner, classes = (
        (model.inner, model.classes) if isinstance(model, OverWordClasses) else (model, None)
    )
    return AdaptiveLearner(inner, classes) if isinstance(inner, adaptive.AdaptiveModel) else None


def adaptive_in(model: Model | None) -> AdaptiveLearner | None:
    """The adaptive model that makes all of this model's trees, if one does."""
    if isinstance(model, span.SpanModel):
        return None if model.parser else model.prior
    learner = learner_of(model)
    return learner if isinstance(learner, AdaptiveLearner) else None


def marked(text: Text, chunks: Spans) -> list[Labelled]:
    """Each sentence's chunk labels by span, in content positions, with labels merged by kind."""
    chunks = text.to_content(chunks)
    kinds = {name: text.tagset.kind_of(name) or category(name) for name in chunks.names}
    return [{c[:2]: kinds[c.label] for c in chunks.chunks(at)} for at in range(len(text))]


def predicted(learner: Learner, text: Text) -> list[Labelled]:
    """Parse with no constraints, and return the labelled phrases in the form of ``marked``."""
    parses = enumerate(learner.predict(text, [Constraints()] * len(text)))
    unlabelled = {INDUCED_LABEL, *WRAPPERS}
    rows = [(at, p.chunk) for at, parse in parses for p in parse.phrases]
    rows = [(at, chunk) for at, chunk in rows if chunk.label not in unlabelled]
    return marked(text, Spans.from_chunks(len(text), rows, Origin.INDUCED))


def folds(sentences: Array, count: int) -> list[Array]:
    return [sentences[first::count] for first in range(min(count, len(sentences)))]
