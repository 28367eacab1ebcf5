"""The unsuParse method and its baseline: greedily merge the most strongly associated neighbours."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.induction.base import Evidence
from engine.models.induction.symbol_stream import BOUNDARY, SymbolAlphabet, spans_from_stream
from engine.models.induction.unsuparse.significance import (
    SMOOTHING,
    pair_keys,
    score_bigrams,
    split_keys,
)
from engine.support.arrays import Array, Floats, Longs
from engine.support.jit import kernel
from engine.support.options import option

BORDER = 1.0


@dataclass(frozen=True)
class MergingOptions:
    baseline: bool = option(
        False, "Merge the most significant neighbours, and ignore how sentences start and end."
    )
    stop_at_borders: bool = option(
        True, "Never merge across a border, where the separation is above 1. Not for the baseline."
    )


class TagPair(NamedTuple):
    first: str
    second: str
    frequency: int
    significance: float
    separation: float


@dataclass(frozen=True, eq=False)
class MergingModel:
    """A trained unsuParse model.

    ``keys``, ``counts`` and ``scores`` describe each bigram of tags, including those with a
    sentence boundary. The scores are significances.
    """

    alphabet: SymbolAlphabet
    options: MergingOptions
    keys: Longs
    counts: Longs
    scores: Floats

    def significance(self, first: Array | int, second: Array | int) -> Floats:
        keys = pair_keys(np.asarray(first), np.asarray(second))
        at = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[at] == keys, self.scores[at], 0.0)

    def separation(self, first: Array, second: Array) -> Floats:
        """How strongly a phrase boundary is indicated between two tags. Above 1 is a border."""
        ends = self.significance(first, BOUNDARY) + SMOOTHING
        starts = self.significance(BOUNDARY, second) + SMOOTHING
        return ends * starts / (self.significance(first, second) + SMOOTHING) ** 2

    def pairs(self) -> list[TagPair]:
        """The pairs of tags that were seen, those that are merged first at the top."""
        first, second = split_keys(self.keys)
        names, separation = self.alphabet.names, self.separation(first, second)
        order = np.argsort(self._cost(first, second), kind="stable")
        order = order[(first[order] != BOUNDARY) & (second[order] != BOUNDARY)]
        columns = (first, second, self.counts, self.scores, separation)
        rows = zip(*(column[order].tolist() for column in columns), strict=True)
        return [TagPair(names[one], names[other], *figures) for one, other, *figures in rows]

    def parse(self, text: Text) -> Spans:
        stream = self.alphabet.stream(text.content)
        first, second = stream[:-1], stream[1:]
        cost = np.where(
            (first == BOUNDARY) | (second == BOUNDARY), np.inf, self._cost(first, second)
        )
        merged = np.isfinite(cost)
        if self.options.stop_at_borders:
            merged &= cost <= BORDER
        left, right = _find_merge_bounds(cost)
        return spans_from_stream(text.content, left[merged] + 1, right[merged] + 1)

    def as_data(self) -> dict[str, Any]:
        arrays = {"keys": self.keys, "counts": self.counts, "scores": self.scores}
        return {**self.alphabet.as_data(), **vars(self.options), **arrays}

    @staticmethod
    def from_data(data: Mapping[str, Any], tagset: Tagset) -> "MergingModel":
        options = MergingOptions(bool(data["baseline"]), bool(data["stop_at_borders"]))
        arrays = (np.asarray(data[name]) for name in ("keys", "counts", "scores"))
        return MergingModel(SymbolAlphabet.from_data(data), options, *arrays)

    def _cost(self, first: Array, second: Array) -> Floats:
        if self.options.baseline:
            return -self.significance(first, second)
        return self.separation(first, second)


def learn(evidence: Evidence, options: MergingOptions) -> MergingModel:
    alphabet = SymbolAlphabet.of_tags(evidence.text, "unsuParse")
    return MergingModel(alphabet, options, *score_bigrams(alphabet.stream(evidence.text.content)))


@kernel
def _find_merge_bounds(cost: Floats) -> tuple[Longs, Longs]:
    """For each gap between symbols, find the nearest gap on either side that is merged later.

    Gaps are merged in order of ``cost``, which is (gaps,), and in a tie the last goes first.
    Returns the left and the right gaps, each (gaps,).
    """
    left, right = np.empty(len(cost), np.int64), np.full(len(cost), len(cost), np.int64)
    for gap in range(len(cost)):
        before = gap - 1
        while before >= 0 and cost[before] < cost[gap]:
            right[before] = gap
            before = left[before]
        left[gap] = before
    return left, right
