"""An adapter that gives the adaptive model the ``Learner`` interface."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.data.corpus.record import Chunk
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.text import Text
from engine.models.induction.adaptive.learning import AdaptiveOptions, learn
from engine.models.induction.adaptive.model import AdaptiveModel
from engine.models.induction.base import Evidence, Model
from engine.models.induction.examples import Constraints
from engine.models.induction.learner import Learner, Marginals, PredictedPhrase, PredictedTree
from engine.models.induction.word_classes import WordClasses, WordClassModel

_DEFAULTS = AdaptiveOptions()


@dataclass(frozen=True, eq=False)
class AdaptiveLearner(Learner):
    """The adaptive model as a ``Learner``. Of the constraints, it uses only the phrases.

    If it has word ``classes``, they replace the text's tags.
    """

    inner: AdaptiveModel
    classes: WordClasses | None = None
    options: AdaptiveOptions = _DEFAULTS

    @property
    def model(self) -> Model:
        return WordClassModel(self.classes, self.inner) if self.classes else self.inner

    @property
    def taught_labels(self) -> frozenset[str]:
        pairs = zip(self.inner.parser.labels, self.inner.parser.examples, strict=True)
        return frozenset(label for label, count in pairs if count)

    def apply_word_classes(self, text: Text) -> Text:
        """The text as the inner model reads it, with any word classes in place of the tags."""
        return self.classes.apply(text) if self.classes else text

    def predict(self, text: Text, known: Sequence[Constraints]) -> Iterator[PredictedTree]:
        found = self.inner.brackets(self.apply_word_classes(text), _content_chunks(text, known))
        for brackets, places, given in zip(found, _content_places(text), known, strict=True):
            phrases = [PredictedPhrase(chunk, given=at) for at, chunk in enumerate(given.phrases)]
            for (first, last), (label, confidence) in brackets.items():
                phrases.append(
                    PredictedPhrase(Chunk(places[first], places[last - 1] + 1, label), confidence)
                )
            yield PredictedTree(
                sorted(phrases, key=lambda each: (each.chunk.start, -each.chunk.end))
            )

    def marginals(self, text: Text, known: Sequence[Constraints]) -> Iterator[Marginals | None]:
        parser = self.inner.parser
        labels = [(label,) for label in parser.labels]
        sentences = self.inner.sentences(
            self.apply_word_classes(text), _content_chunks(text, known)
        )
        for (sentence, facts), places in zip(sentences, _content_places(text), strict=True):
            if (chances := parser.probabilities(sentence, facts, parser.unused)) is None:
                yield None
                continue
            start, last = np.triu_indices(len(places))
            spans = np.column_stack([np.take(places, start), np.take(places, last) + 1])
            yield Marginals(spans, labels, chances[start, last + 1])

    def update(self, evidence: Evidence) -> "AdaptiveLearner":
        return learn_adaptive(evidence, self.classes, self.options)


def learn_adaptive(
    evidence: Evidence, classes: WordClasses | None, options: AdaptiveOptions = _DEFAULTS
) -> AdaptiveLearner:
    if classes:
        evidence = replace(evidence, text=classes.apply(evidence.text))
    return AdaptiveLearner(learn(evidence, options), classes, options)


def _content_chunks(text: Text, known: Sequence[Constraints]) -> Spans:
    rows = [(at, chunk) for at, each in enumerate(known) for chunk in each.phrases]
    return text.to_content(Spans.from_chunks(len(text), rows, Origin.SUPPLIED))


def _content_places(text: Text) -> Iterator[list[int]]:
    for start, end in pairwise(text.offsets.tolist()):
        yield np.flatnonzero(~text.punctuation[start:end]).tolist()
