"""Parsing one sentence with the adaptive method's trained CRF: marginals, then brackets."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL
from engine.models.induction.adaptive.chart import build_label_masks, inside_outside
from engine.models.induction.adaptive.clauses import find_clauses
from engine.models.induction.adaptive.constraints import SpanConstraints, as_table, fingerprint
from engine.models.induction.adaptive.encoding import MAX_LENGTH, AdaptiveSentence, Span
from engine.models.induction.adaptive.features import TEMPLATES, compute_factors, extract_features
from engine.models.induction.adaptive.prior import SeparatorPrior, cut_at_punctuation
from engine.models.induction.base import EVERY_LEVEL
from engine.support.arrays import Array, Floats, Ints
from engine.support.caching import cached

# A bracket raises expected F1 when its probability is above half of that F1.
_KEEP_THRESHOLD = 0.33


def decode_spans(probabilities: Floats, known: Iterable[Span]) -> dict[Span, float]:
    """Select the known spans, then the likely ones from the surest down, skipping any that cross.

    Args:
        probabilities: (words + 1, words + 1) marginals, by start and end.
        known: Spans that are always kept.
    """
    starts, ends = np.nonzero(probabilities > _KEEP_THRESHOLD)
    found = zip(probabilities[starts, ends].tolist(), starts.tolist(), ends.tolist(), strict=True)
    kept = dict.fromkeys(known, 1.0)
    for probability, i, j in sorted(found, reverse=True):
        # Two spans that cross cannot both be likelier than not.
        rivals = kept if probability < 0.501 else ()
        if not any(i < start < j < end or start < i < end < j for start, end in rivals):
            kept.setdefault((i, j), probability)
    return kept


# A well-trained parser is overconfident. Scaling its scores by this calibrates its probabilities.
_INVERSE_TEMPERATURE = 0.7
# The parser counts as well trained once the separators' share is below this.
WELL_TRAINED_BELOW = 0.25
# A parser that is not well trained knows little of the inside of phrases, so the weights of spans
# that the separators did not propose are multiplied by this.
_UNPROPOSED_WEIGHT = 0.3
# The precision of a clause that is inferred from correct phrases, and of a separator span.
_CLAUSE_PRECISION, _PRIOR_PRECISION = 0.7, 0.6


class Bracket(NamedTuple):
    label: str
    confidence: float


PRIOR_BRACKET = Bracket(INDUCED_LABEL, np.nan)


@dataclass(frozen=True, eq=False)
class AdaptiveParser:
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
    guesser: SeparatorPrior

    @property
    def is_well_trained(self) -> bool:
        return self.guess_share < WELL_TRAINED_BELOW

    @cached
    def _names(self) -> list[str]:
        pairs = zip(self.labels, self.examples, strict=True)
        return [label if count else INDUCED_LABEL for label, count in pairs]

    @cached
    def _untaught(self) -> set[int]:
        return set(np.flatnonzero(self.unused >= EVERY_LEVEL).tolist())

    def probabilities(
        self, sentence: AdaptiveSentence, facts: SpanConstraints, complete: Ints
    ) -> Floats | None:
        """Compute the (words + 1, words + 1, labels) marginals, by start, end and label.

        Returns None if the sentence is empty or too long, no label was taught, or no tree fits.
        """
        n, labels = len(sentence.words), len(self.labels)
        if not 0 < n <= MAX_LENGTH or len(self._untaught) == labels:
            return None
        found = extract_features(*sentence, TEMPLATES)
        allowed = build_label_masks(n, labels, as_table(facts), np.maximum(complete, self.unused))
        sharpness = _INVERSE_TEMPERATURE if self.is_well_trained else 1.0
        factors, links = compute_factors(n, labels, found, self.weights, sharpness)
        guesses = self.guesser.filter_spans(sentence, facts) if self.guess_share else {}
        if not self.is_well_trained:
            damping = np.full((n + 1, n + 1, labels), _UNPROPOSED_WEIGHT)
            damping[range(n), range(1, n + 1)] = 1
            for span, kind in (cut_at_punctuation(sentence.words, guesses) | guesses).items():
                damping[span][kind] = 1
            factors[:, :, :labels] *= damping
        trees, used, _ = inside_outside(factors, links, allowed)
        if not trees:
            return None
        probabilities: Floats = used[:, :, :labels] * (1 - self.guess_share)
        for (start, end), kind in guesses.items():
            if allowed[start, end] >> kind & 1:
                probabilities[start, end, kind] += self.guess_share * _PRIOR_PRECISION
        return probabilities

    def brackets(self, sentence: AdaptiveSentence, facts: SpanConstraints) -> dict[Span, Bracket]:
        """Predict the brackets other than the known chunks."""
        complete = self.complete.get(fingerprint(sentence.words, facts), self.unused)
        probabilities = self.probabilities(sentence, facts, complete)
        if probabilities is None:
            return dict.fromkeys(self.guesser.filter_spans(sentence, facts), PRIOR_BRACKET)
        kept = decode_spans(probabilities @ np.ones(len(self.labels)), facts)
        phrases = {span: int(probabilities[span].argmax()) for span in kept}
        found = {
            span: Bracket(self._names[phrases[span]], min(probability, 1.0))
            for span, probability in kept.items()
        }
        for span, confidence in self._untaught_spans(sentence, phrases, kept).items():
            found.setdefault(span, Bracket(INDUCED_LABEL, confidence))
        return {span: bracket for span, bracket in found.items() if span not in facts}

    def _untaught_spans(
        self, sentence: AdaptiveSentence, phrases: dict[Span, int], kept: dict[Span, float]
    ) -> dict[Span, float]:
        if self._untaught:
            guesses = self.guesser.filter_spans(sentence, phrases).items()
            return {span: _PRIOR_PRECISION for span, kind in guesses if kind in self._untaught}
        if "S" in self.labels or not self.is_well_trained:
            return {}
        found = {}
        for start, end in find_clauses(sentence.words, phrases, self.coordinators):
            edges = (
                p for (i, j), p in kept.items() if start == i < j <= end or start < i < j == end
            )
            if not self.guesser.refuses(sentence.words, (start, end)):
                found[start, end] = _CLAUSE_PRECISION * min(edges, default=1)
        return found
