"""The normaliser's Witten-Bell smoothed models: of edits in context, letters and capitalisation."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import TypeVar

from engine.models.spelling.casing import BOUNDARY, Case
from engine.support.progress import Report

Outcome = TypeVar("Outcome")

# The letters of context to the left and to the right.
_CONTEXT_WIDTH = 2
_WINDOWS = ((0, 0), (0, 1), (1, 0), (1, 1), (1, 2), (2, 1), (2, 2))
# A letter is taken to have been kept this often before any pair was seen. The second figure is
# for a letter that is in no normal form.
_KEPT, _KEPT_IF_FOREIGN = 4.0, 1.0
_EDIT_SMOOTHING, _LETTER_SMOOTHING = 3.0, 2.0
_LEAST_ODDS, _NEGLIGIBLE = 0.03, 0.005
HISTORY = 4
_UNSEEN_LETTER = 0.01
_LONGEST_ENDING = 5
_CASE_KEPT, _ENDING_SMOOTHING, _WORD_SMOOTHING = 8.0, 4.0, 0.3


def _interpolate(
    prior: Mapping[Outcome, float], counts: Mapping[Outcome, int], weight: float
) -> dict[Outcome, float]:
    """The probabilities after ``counts``, with the prior worth ``weight`` observations."""
    total = sum(counts.values()) + weight
    chances = {outcome: chance * weight / total for outcome, chance in prior.items()}
    for outcome, count in counts.items():
        chances[outcome] = chances.get(outcome, 0.0) + count / total
    return chances


class EditCosts:
    """Models what a letter becomes, given its neighbours. An unseen letter stays as it is."""

    def __init__(self, aligned: Iterable[tuple[str, Sequence[str]]], report: Report) -> None:
        """``aligned`` has old forms, each with what its letters became."""
        self._counts: dict[tuple[int, str], Counter[str]] = defaultdict(Counter)
        self._normal_letters: set[str] = set()
        self._known: dict[str, dict[str, float]] = {}
        for old, outputs in aligned:
            report("")
            self._normal_letters.update(*outputs)
            padded = BOUNDARY * _CONTEXT_WIDTH + old + BOUNDARY * _CONTEXT_WIDTH
            for at, output in enumerate(outputs, _CONTEXT_WIDTH):
                for left, right in _WINDOWS:
                    self._counts[left, padded[at - left : at + right + 1]][output] += 1

    def choices(self, word: str) -> Iterator[list[tuple[str, float]]]:
        """For each letter, its likely outputs with their costs, which are -log probabilities."""
        padded = BOUNDARY * _CONTEXT_WIDTH + word + BOUNDARY * _CONTEXT_WIDTH
        for at in range(len(word)):
            chances = self._output_probabilities(padded[at : at + 2 * _CONTEXT_WIDTH + 1])
            least = max(chances.values()) * _LEAST_ODDS
            yield [(output, -math.log(p)) for output, p in chances.items() if p >= least]

    def _output_probabilities(self, window: str) -> dict[str, float]:
        """The probability of each output for the letter in the middle of ``window``."""
        if known := self._known.get(window):
            return known
        counts, reach = self._counts, len(window) // 2
        if not reach:
            kept = _KEPT if window in self._normal_letters else _KEPT_IF_FOREIGN
            chances = _interpolate({window: 1.0}, counts.get((0, window), {}), kept)
        else:
            chances = self._output_probabilities(window[1:-1])
            left, right = counts.get((reach, window[:-1])), counts.get((reach - 1, window[1:]))
            chances = _refine(_refine(chances, left, right), counts.get((reach, window)))
        self._known[window] = chances
        return chances


def _refine(prior: dict[str, float], *contexts: Mapping[str, int] | None) -> dict[str, float]:
    """The mean of the estimates in some contexts, each smoothed with the prior."""
    if not any(contexts):
        return prior
    chances: dict[str, float] = {}
    left_over = 1.0
    for seen in filter(None, contexts):
        each = 1 / (sum(seen.values()) + _EDIT_SMOOTHING * len(seen)) / len(contexts)
        for output, count in seen.items():
            chances[output] = chances.get(output, 0.0) + count * each
            left_over -= count * each
    for output, chance in prior.items():
        if (chance := chance * left_over) > _NEGLIGIBLE or output in chances:
            chances[output] = chances.get(output, 0.0) + chance
    return chances


class LetterModel:
    """A character n-gram model of the lexicon, which scores how like a normal form a string is."""

    def __init__(self, forms: Iterable[str], report: Report) -> None:
        self._counts = Counter[str]()
        for form in forms:
            report("")
            padded = BOUNDARY * HISTORY + form + BOUNDARY
            ends = range(HISTORY + 1, len(padded) + 1)
            self._counts.update(padded[e - n : e] for e in ends for n in range(1, HISTORY + 2))
        self._totals, self._kinds = Counter[str](), Counter[str]()
        for gram, count in self._counts.items():
            self._totals[gram[:-1]] += count
            self._kinds[gram[:-1]] += 1
        self.probability = cache(self._probability)

    def _probability(self, gram: str) -> float:
        """The probability of the last letter, given the up to ``HISTORY`` letters before it."""
        history = gram[:-1]
        chance = self.probability(gram[1:]) if history else _UNSEEN_LETTER
        if total := self._totals.get(history):
            weight = _LETTER_SMOOTHING * self._kinds[history]
            chance = (self._counts.get(gram, 0) + weight * chance) / (total + weight)
        return chance


class CaseModel:
    """Predicts a normal form's capitalisation from the old word's and from the form's ending."""

    def __init__(self, seen: Iterable[tuple[Case, str, Case]]) -> None:
        """``seen`` has the old word's case, the folded normal form and that form's case."""
        self._counts: dict[tuple[Case, str], Counter[Case]] = defaultdict(Counter)
        for old, form, new in seen:
            for ending in (*self._endings(form), BOUNDARY + form):
                self._counts[old, ending][new] += 1

    @staticmethod
    def _endings(form: str) -> list[str]:
        return [form[len(form) - size :] for size in range(min(len(form), _LONGEST_ENDING) + 1)]

    def predict(self, old: Case, form: str) -> Case:
        chances = {old: 1.0}
        for ending in self._endings(form):
            if not (seen := self._counts.get((old, ending))):
                break
            weight = _ENDING_SMOOTHING * len(seen) if ending else _CASE_KEPT
            chances = _interpolate(chances, seen, weight)
        if seen := self._counts.get((old, BOUNDARY + form)):
            chances = _interpolate(chances, seen, _WORD_SMOOTHING * len(seen))
        return max(chances, key=chances.__getitem__)
