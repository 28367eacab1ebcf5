"""The trained weights, and how they analyse one sentence."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Array, Floats, Ints
from engine.caching import cached
from engine.corpus.labels import INDUCED_LABEL
from engine.induction.adaptive.chart import allowed_by, expectations
from engine.induction.adaptive.clauses import clauses
from engine.induction.adaptive.decoding import likely
from engine.induction.adaptive.facts import Facts, as_table, fingerprint
from engine.induction.adaptive.features import TEMPLATES, factors_of, features
from engine.induction.adaptive.guesses import Guesser, cut_at_punctuation
from engine.induction.adaptive.sentences import LONGEST, Sentence, Span
from engine.induction.base import EVERY_LEVEL

# A well-taught parser is too sure of itself. Softer scores match how often its brackets are right.
_SHARPNESS = 0.7
WELL_TAUGHT_BELOW = 0.25
# Until then it knows little of what is inside a phrase, and should hesitate to invent it.
_UNPROPOSED = 0.3
# How often a clause around right phrases, and a span of the separators, turn out right.
_CLAUSE, _GUESS = 0.7, 0.6


class Bracket(NamedTuple):
    label: str
    confidence: float


UNTAUGHT = Bracket(INDUCED_LABEL, np.nan)


@dataclass(frozen=True, eq=False)
class Parser:
    """``examples`` counts the chunks of each label, and ``unused`` is as for ``fitted``.

    ``guess_share`` is the separators' part in a span's probability. ``complete`` has the levels of
    the annotated sentences, by fingerprint.
    """

    labels: tuple[str, ...]
    examples: tuple[int, ...]
    unused: Ints
    weights: Array
    guess_share: float
    coordinators: frozenset[int]
    complete: Mapping[int, Ints]
    guesser: Guesser

    @property
    def is_well_taught(self) -> bool:
        return self.guess_share < WELL_TAUGHT_BELOW

    @cached
    def _names(self) -> list[str]:
        pairs = zip(self.labels, self.examples, strict=True)
        return [label if count else INDUCED_LABEL for label, count in pairs]

    @cached
    def _untaught(self) -> set[int]:
        return set(np.flatnonzero(self.unused >= EVERY_LEVEL).tolist())

    def probabilities(self, sentence: Sentence, facts: Facts, complete: Ints) -> Floats | None:
        """By start, end and label, or None for a sentence that the chart cannot take."""
        n, labels = len(sentence.words), len(self.labels)
        if not 0 < n <= LONGEST or len(self._untaught) == labels:
            return None
        found = features(*sentence, TEMPLATES)
        allowed = allowed_by(n, labels, as_table(facts), np.maximum(complete, self.unused))
        sharpness = _SHARPNESS if self.is_well_taught else 1.0
        factors, links = factors_of(n, labels, found, self.weights, sharpness)
        guesses = self.guesser.guesses(sentence, facts) if self.guess_share else {}
        if not self.is_well_taught:
            damping = np.full((n + 1, n + 1, labels), _UNPROPOSED)
            damping[range(n), range(1, n + 1)] = 1
            for span, kind in (cut_at_punctuation(sentence.words, guesses) | guesses).items():
                damping[span][kind] = 1
            factors[:, :, :labels] *= damping
        trees, used, _ = expectations(factors, links, allowed)
        if not trees:
            return None
        probabilities: Floats = used[:, :, :labels] * (1 - self.guess_share)
        for (start, end), kind in guesses.items():
            if allowed[start, end] >> kind & 1:
                probabilities[start, end, kind] += self.guess_share * _GUESS
        return probabilities

    def brackets(self, sentence: Sentence, facts: Facts) -> dict[Span, Bracket]:
        """The rest of the tree around the known chunks."""
        complete = self.complete.get(fingerprint(sentence.words, facts), self.unused)
        probabilities = self.probabilities(sentence, facts, complete)
        if probabilities is None:
            return dict.fromkeys(self.guesser.guesses(sentence, facts), UNTAUGHT)
        kept = likely(probabilities @ np.ones(len(self.labels)), facts)
        phrases = {span: int(probabilities[span].argmax()) for span in kept}
        found = {
            span: Bracket(self._names[phrases[span]], min(probability, 1.0))
            for span, probability in kept.items()
        }
        for span, confidence in self._untaught_spans(sentence, phrases, kept).items():
            found.setdefault(span, Bracket(INDUCED_LABEL, confidence))
        return {span: bracket for span, bracket in found.items() if span not in facts}

    def _untaught_spans(
        self, sentence: Sentence, phrases: dict[Span, int], kept: dict[Span, float]
    ) -> dict[Span, float]:
        if self._untaught:
            guesses = self.guesser.guesses(sentence, phrases).items()
            return {span: _GUESS for span, kind in guesses if kind in self._untaught}
        if "S" in self.labels or not self.is_well_taught:
            return {}
        found = {}
        for start, end in clauses(sentence.words, phrases, self.coordinators):
            edges = (
                p for (i, j), p in kept.items() if start == i < j <= end or start < i < j == end
            )
            if not self.guesser.refuses(sentence.words, (start, end)):
                found[start, end] = _CLAUSE * min(edges, default=1)
        return found
