"""Bootstrap confidence intervals and paired significance tests for F1, resampling sentences."""

from dataclasses import dataclass

import numpy as np

from engine.evaluation.counts import BracketCounts
from engine.evaluation.matching import GOLD, MATCHED, TEST
from engine.support.arrays import Array, Flags, Floats

RESAMPLES = 2000
_BATCH = 100


@dataclass(frozen=True)
class F1Difference:
    """One run's F1 less another's, on the sentences that both scored."""

    sentences: int
    difference: float
    low: float
    high: float
    p_value: float

    def __str__(self) -> str:
        return (
            f"{self.difference:+.2f} F1 (95% interval {self.low:+.2f} to {self.high:+.2f}), "
            f"p = {self.p_value:.4f}, on {self.sentences:,} sentences"
        )


def _terms(tally: BracketCounts, sentences: Flags) -> Floats:
    """Each sentence's share of the numerator and denominator of F1, which is a ratio of sums."""
    counts = tally.counts[sentences].astype(np.float64)
    found, brackets = 200 * counts[:, MATCHED], counts[:, GOLD] + counts[:, TEST]
    if tally.protocol.averages_sentences:
        return np.column_stack([found / np.maximum(brackets, 1), brackets > 0])
    return np.column_stack([found, brackets])


def _f1(sums: Array) -> Floats:
    f1: Floats = sums[..., 0] / np.maximum(sums[..., 1], 1e-9)
    return f1


def _count_rows(rows: Floats) -> tuple[Floats, Array]:
    """The distinct rows in order, and how often each occurs. ``np.unique`` is slow with an axis."""
    ordered, is_first = rows[np.lexsort(rows.T[::-1])], np.ones(len(rows), np.bool_)
    is_first[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    return ordered[is_first], np.diff(np.flatnonzero(is_first), append=len(rows))


def _resampled_sums(terms: Floats, random: np.random.Generator) -> Floats:
    # Sentences with equal counts are drawn together, so the cost barely grows with the corpus.
    kinds, counts = _count_rows(terms)
    draws = (
        random.multinomial(len(terms), counts / len(terms), _BATCH) @ kinds
        for _ in range(RESAMPLES // _BATCH)
    )
    return np.concatenate(list(draws))


def confidence_interval(tally: BracketCounts, seed: int = 0) -> tuple[float, float] | None:
    """The 95% percentile bootstrap interval of F1."""
    if tally.score.f1 is None:
        return None
    sums = _resampled_sums(_terms(tally, tally.scored), np.random.default_rng(seed))
    low, high = np.percentile(_f1(sums[sums[:, 1] > 0]), [2.5, 97.5])
    return float(low), float(high)


def paired_test(one: BracketCounts, other: BracketCounts, seed: int = 0) -> F1Difference | None:
    """Test the difference in F1 between two runs on the same gold corpus.

    The interval is a paired bootstrap. The two-sided p-value is by approximate randomisation, which
    swaps the runs' results in each sentence at random. Returns None if either F1 is undefined.
    """
    both = one.scored & other.scored
    terms = np.hstack([_terms(one, both), _terms(other, both)])
    total = terms.sum(axis=0)
    if not (total[1] and total[3]):
        return None
    random = np.random.default_rng(seed)
    observed = float(_f1(total[:2]) - _f1(total[2:]))
    sums = _resampled_sums(terms, random)
    low, high = np.percentile(_f1(sums[:, :2]) - _f1(sums[:, 2:]), [2.5, 97.5])
    swaps, counts = _count_rows(terms[:, 2:] - terms[:, :2])
    as_large = 0
    for _ in range(RESAMPLES // _BATCH):
        moved = random.binomial(counts, 0.5, (_BATCH, len(counts))) @ swaps
        shuffled = _f1(total[:2] + moved) - _f1(total[2:] - moved)
        as_large += int((abs(shuffled) >= abs(observed) - 1e-9).sum())
    p_value = (as_large + 1) / (RESAMPLES + 1)
    return F1Difference(int(both.sum()), observed, float(low), float(high), p_value)
