"""A linear-chain conditional random field (Lafferty, McCallum and Pereira 2001)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.data.corpus.text import Text
from engine.models.tagging import crf_kernels
from engine.models.tagging.features import feature_keys
from engine.support.arrays import Array, Flags, Floats, Ints, Longs, gather, offsets_from
from engine.support.progress import Report, silent

_BATCH, _REPORT_EVERY, _DECODED_AT_ONCE = 16, 16, 2000
# A small corpus is gone through more often, so that it gets at least this many batches.
_LEAST_STEPS = 60


@dataclass(frozen=True)
class CrfHyperparameters:
    """The hyperparameters of CRF training.

    Attributes:
        rounds: The number of epochs.
        rate: AdaGrad's learning rate.
        dropout: The share of features hidden at each step, which is the only regularisation.
        frequent: A feature seen this often has a weight for every label, and a rarer one only for
            the labels that it occurs with. A large tagset raises this threshold.
        damping: The initial value of AdaGrad's sums of squared gradients.
    """

    rounds: int = 15
    rate: float = 0.1
    dropout: float = 0.3
    frequent: int = 5
    damping: float = 0.1
    seed: int = 0


class Labelling(NamedTuple):
    """The decoded labels of a text. Each array is (words,).

    Attributes:
        labels: The Viterbi labels.
        alone: Each label's marginal probability.
        following: Each label's probability given the previous word's label.
    """

    labels: Ints
    marginals: Floats
    conditionals: Floats


@dataclass(frozen=True, eq=False)
class Crf:
    """A trained CRF.

    ``keys`` are the sorted hashes of the known features, and ``moves`` are the
    (labels + 1, labels + 1) transition scores. ``crf_kernels`` explains the other arrays.
    """

    templates: tuple[str, ...]
    labels: tuple[str, ...]
    keys: Longs
    rows: Longs
    targets: Ints
    weights: Array
    moves: Floats

    def label(self, text: Text, report: Report = silent) -> Labelling:
        parts, factors = [], np.exp(self.moves)
        for first in range(0, max(len(text), 1), _DECODED_AT_ONCE):
            report(f"{first / max(len(text), 1):.0%}")
            part = text.take(np.arange(first, min(first + _DECODED_AT_ONCE, len(text))))
            model = (self.rows, self.targets, self.weights, factors)
            parts.append(crf_kernels.decode(part.offsets, self.features(part), *model))
        return Labelling(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    def features(self, text: Text) -> Ints:
        """Look up the (words, templates) feature numbers, with -1 for an unknown feature."""
        table = np.empty((len(text.words), len(self.templates)), np.int32)
        for column, keys in enumerate(feature_keys(text, self.templates)):
            distinct, numbers = np.unique(keys, return_inverse=True)
            at = np.minimum(np.searchsorted(self.keys, distinct), len(self.keys) - 1)
            table[:, column] = np.where(self.keys[at] == distinct, at, -1)[numbers]
        return table


def train_crf(
    text: Text,
    truth: Ints,
    labels: Sequence[str],
    templates: Sequence[str],
    schedule: CrfHyperparameters,
    allowed: Flags | None = None,
    report: Report = silent,
) -> Crf:
    """Train a CRF by AdaGrad with feature dropout, averaging the weights of the later epochs.

    Args:
        truth: (words,) each word's gold label, as an index into ``labels``.
        templates: Feature templates, as for ``feature_keys``.
        allowed: (labels + 1, labels + 1) which transitions are possible. None allows all.
    """
    keys, features, rows, targets = _index_features(
        text, truth, len(labels), templates, schedule, report
    )
    weights = np.zeros(len(targets), np.float32)
    squares = np.full(len(targets), schedule.damping, np.float32)
    moves = np.zeros((len(labels) + 1,) * 2) if allowed is None else np.where(allowed, 0, -np.inf)
    move_squares = np.ones_like(moves)
    random, batches = np.random.default_rng(schedule.seed), -(-len(text) // _BATCH)
    rounds = max(schedule.rounds, _LEAST_STEPS // batches)
    mean_weights, mean_moves, averaged = weights.copy(), np.zeros_like(moves), rounds - rounds // 3
    for number in range(rounds):
        for done, batch in enumerate(np.array_split(random.permutation(len(text)), batches)):
            if done % _REPORT_EVERY == 0:
                report(f"round {number + 1} of {rounds}, {(number + done / batches) / rounds:.0%}")
            offsets, words = gather(text.offsets, batch)
            seen = features[words]
            seen[random.random(seen.shape, np.float32) < schedule.dropout] = -1
            model = (rows, targets, weights, squares, np.exp(moves))
            gradient = crf_kernels.train_batch(offsets, seen, truth[words], *model, schedule.rate)
            move_squares += gradient**2
            moves += 3 * schedule.rate * gradient / np.sqrt(move_squares)
        if number >= rounds - averaged:
            mean_weights += weights * np.float32((1 - schedule.dropout) / averaged)
            mean_moves += moves / averaged
    return Crf(tuple(templates), tuple(labels), keys, rows, targets, mean_weights, mean_moves)


def _index_features(
    text: Text,
    truth: Ints,
    labels: int,
    templates: Sequence[str],
    schedule: CrfHyperparameters,
    report: Report,
) -> tuple[Longs, Ints, Longs, Ints]:
    """Index the features, and return ``keys``, ``features``, ``rows`` and ``targets``."""
    features = np.empty((len(truth), len(templates)), np.int32)
    found, pairs, known = [], [], 0
    for column, keys in enumerate(feature_keys(text, templates)):
        report(f"features, {column / len(templates):.0%}")
        distinct, numbers, counts = np.unique(keys, return_inverse=True, return_counts=True)
        features[:, column] = known + numbers
        frequent = counts >= max(schedule.frequent, labels // 8)
        rare = ~frequent[numbers]
        own = np.sort((known + numbers[rare]) * labels + truth[rare])
        every = (known + np.flatnonzero(frequent))[:, None] * labels + np.arange(labels)
        pairs.append(np.sort(np.append(own[np.diff(own, prepend=-1) > 0], every)))
        found.append(distinct)
        known += len(distinct)
    keys, (owner, targets) = np.concatenate(found), np.divmod(np.concatenate(pairs), labels)
    order = np.argsort(keys)
    rank = np.empty(known, np.int32)
    rank[order] = np.arange(known)
    rows, picked = gather(offsets_from(np.bincount(owner, minlength=known)), order)
    return keys[order], rank[features], rows, targets[picked].astype(np.int32)
