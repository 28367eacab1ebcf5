"""Bracket counts for each sentence, and the scores and baselines computed from them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.evaluation.matching import (
    BINARY,
    GIVEN,
    GOLD,
    HANDED_OVER,
    LEFT_MATCHED,
    LEFT_OUT,
    MATCHED,
    RIGHT_MATCHED,
    TEST,
)
from engine.evaluation.protocols import EvaluationProtocol
from engine.evaluation.score import Score, percent
from engine.support.arrays import Array, Flags, Floats, Ints, Longs
from engine.support.caching import cached


class Baseline(NamedTuple):
    name: str
    score: Score


@dataclass(frozen=True, eq=False)
class BracketCounts:
    """Bracket counts. ``counts`` has a row for each gold sentence, all zero if not ``scored``."""

    protocol: EvaluationProtocol
    counts: Ints
    scored: Flags

    @cached
    def score(self) -> Score:
        if self.protocol.averages_sentences:
            return self.score_of(self.scored)
        return Score.of(self.protocol.name, *self.totals[[MATCHED, GOLD, TEST]])

    @cached
    def totals(self) -> Longs:
        totals: Longs = self.counts.sum(axis=0, dtype=np.int64)
        return totals

    @cached
    def _scoring_counts(self) -> Ints:
        return np.ascontiguousarray(self.counts[:, [MATCHED, GOLD, TEST]])

    def score_of(self, sentences: Array | list[int]) -> Score:
        """The score of some sentences, given as indices or as a Boolean mask."""
        rows = np.asarray(sentences)
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows.astype(np.intp, copy=False)
        return self._summed(self._scoring_counts.take(rows, axis=0))

    @cached
    def handed_over(self) -> float | None:
        """The share of gold brackets that supervision supplied, in percent."""
        return percent(int(self.totals[HANDED_OVER]), int(self.totals[GOLD]))

    @cached
    def score_on_rest(self) -> Score:
        """The score once every supplied bracket is taken out of both trees."""
        counts = self._rows_to_sum
        return self._summed(
            counts[:, [MATCHED, GOLD, TEST]] - counts[:, [HANDED_OVER, HANDED_OVER, GIVEN]]
        )

    @cached
    def baseline(self) -> Baseline | None:
        """The better of the left- and right-branching baselines.

        It is None with no gold brackets, and under EVALB protocols, since baselines have no labels.
        """
        if self.protocol.parameters or not self.totals[GOLD]:
            return None
        both = (
            Baseline(name, self._summed(self._rows_to_sum[:, [matched, GOLD, BINARY]]))
            for name, matched in (
                ("right-branching", RIGHT_MATCHED),
                ("left-branching", LEFT_MATCHED),
            )
        )
        return max(both, key=lambda baseline: baseline.score.f1 or 0)

    @property
    def is_below_baseline(self) -> bool:
        return bool(self.baseline and (self.score.f1 or 0) < (self.baseline.score.f1 or 0))

    @property
    def _rows_to_sum(self) -> Array:
        return self.counts[self.scored] if self.protocol.averages_sentences else self.totals[None]

    def _summed(self, counts: Array) -> Score:
        total = Score.of(self.protocol.name, *(column.sum() for column in counts.T))
        if not self.protocol.averages_sentences:
            return total
        matched, gold, test = counts.T
        means = _mean(matched, test), _mean(matched, gold), _mean(2 * matched, gold + test)
        return Score(total.protocol, *means, total.matched, total.gold, total.test)

    @cached
    def sentence_f1(self) -> Floats:
        """NaN for a sentence that was not scored, or has no bracket in either tree."""
        brackets = self.counts[:, GOLD] + self.counts[:, TEST]
        f1 = np.full(len(brackets), np.nan)
        np.divide(200.0 * self.counts[:, MATCHED], brackets, f1, where=brackets > 0)
        return f1

    @property
    def discontinuous_left_out(self) -> int:
        return int(self.totals[LEFT_OUT])


def _mean(parts: Array, wholes: Array) -> float | None:
    defined = wholes > 0
    return percent(float((parts[defined] / wholes[defined]).sum()), int(defined.sum()))
