"""Parsing one sentence with the adaptive method's trained CRF: marginals, then brackets."""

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

# A well-trained parser is overconfident. Scaling its scores by this calibrates its probabilities.
_SHARPNESS = 0.7
# The parser counts as well trained once the separators' share is below this.
WELL_TAUGHT_BELOW = 0.25
# A parser that is not well trained knows little of the inside of phrases, so the weights of spans
# that the separators did not propose are multiplied by this.
_UNPROPOSED = 0.3
# The precision of a clause that is inferred from correct phrases, and of a separator span.
_CLAUSE, _GUESS = 0.7, 0.6


class Bracket(NamedTuple):
    label: str
    confidence: float


UNTAUGHT = Bracket(INDUCED_LABEL, np.nan)


@dataclass(frozen=True, eq=False)
class Parser:
    """The trained CRF.

    Attributes:
        examples: The number of training chunks with each label.
        unused: For each label, ``EVERY_LEVEL`` if it was not taught and is ruled out, or else 0.
        guess_share: The separators' share of a span's probability.
        coordinators: The codes of the tags that are coordinating conjunctions.
        complete: The levels of completeness of the annotated sentences, by ``fingerprint``.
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
        """Compute the (words + 1, words + 1, labels) marginals, by start, end and label.

        Returns None if the sentence is empty or too long, no label was taught, or no tree fits.
        """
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
        """Predict the brackets other than the known chunks."""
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
