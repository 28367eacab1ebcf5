"""The training loop and loss of one span parser network, on whole and partial annotation.

The data is augmented by swapping subtrees between whole trees.

Self-training was tried, and gained nothing.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.data.corpus.tagset import Tagset
from engine.models.induction.examples import Example
from engine.models.induction.span.features import FEATURES_OF_A_FIELD, Vocabularies, node_contexts
from engine.models.induction.span.inside_outside import bracket_marginals
from engine.models.induction.span.masks import LabelMask, apply_mask, build_mask
from engine.models.induction.span.network import ForwardPass, TokenBatch, Weights, softmax
from engine.models.induction.span.optimiser import AdamW
from engine.models.induction.span.span_layer import span_offsets, span_rows
from engine.support.arrays import Array, Ints, Longs, offsets_from

_BATCH, _SUBSTITUTED, _SUBSTITUTIONS, _FUNCTION_WEIGHT = 8, 0.5, 2, 0.5
_LONGEST_MADE = 50


class EncodedExample(NamedTuple):
    """An encoded training sentence. One with only tags has neither ``spans`` nor ``mask``.

    Attributes:
        tokens: (words,) its rows in the training set's arrays.
        spans: For a whole tree, (spans, 3) the start, end and label of each.
        mask: For a partial tree, its constraints.
        nodes: (nodes, 8) the start, end and function of each, and then its context features.
    """

    tokens: Longs
    spans: Longs | None = None
    mask: LabelMask | None = None
    nodes: Longs | None = None


@dataclass(frozen=True, eq=False)
class EncodedDataset:
    """All examples, encoded. The arrays have a row per token, and ``tags`` has -1 for unknown."""

    inventory: Vocabularies
    features: Ints
    vectors: Array
    tags: Longs
    items: Sequence[EncodedExample]

    @staticmethod
    def of(
        examples: Sequence[Example], inventory: Vocabularies, vectors: Array, tagset: Tagset
    ) -> "EncodedDataset":
        items = []
        tags: list[int] = []
        for example in examples:
            known, words = example.known, example.sentence.words
            item = EncodedExample(np.arange(len(tags), len(tags) + len(words)))
            names = example.tags
            tags += [inventory.tags.numbers[name] if name else -1 for name in names]
            if example.is_whole:
                item = _with_tree(item, example, names, inventory)
            elif known.phrases or known.rejected or known.complete:
                item = item._replace(mask=build_mask(words, known, inventory.labels.names, tagset))
            items.append(item)
        features = inventory.feature_rows(example.sentence for example in examples)
        return EncodedDataset(inventory, features, vectors, np.array(tags, np.int64), items)


def _with_tree(
    item: EncodedExample, example: Example, tags: Sequence[str], inventory: Vocabularies
) -> EncodedExample:
    labels, phrases = inventory.labels.numbers, example.known.phrases
    spans = [(*span, labels[chain]) for span, chain in example.known.chains.items()]
    item = item._replace(spans=np.array(spans, np.int64).reshape(-1, 3))
    if len(inventory.functions) == 1 or not example.functions:
        return item
    bounds = [*(phrase[:2] for phrase in phrases), *((at, at + 1) for at in range(len(tags)))]
    functions = [inventory.functions.numbers[function] for function in example.functions]
    contexts = inventory.context_rows(node_contexts(phrases, tags))
    return item._replace(nodes=np.column_stack([bounds, functions, contexts]))


class SubtreeSubstitution:
    """Replaces a phrase with another of the same label (Shi, Livescu and Gimpel 2020)."""

    def __init__(self, items: Sequence[EncodedExample]) -> None:
        self._donors: dict[int, list[tuple[EncodedExample, int]]] = {}
        for item in items:
            for row, label in enumerate(() if item.spans is None else item.spans[:, 2].tolist()):
                self._donors.setdefault(label, []).append((item, row))

    def apply(self, item: EncodedExample, random: np.random.Generator) -> EncodedExample:
        if item.spans is None or not len(item.spans):
            return item
        row = int(random.random() * len(item.spans))
        start, end, label = item.spans[row].tolist()
        donors = self._donors[label]
        donor, theirs = donors[int(random.random() * len(donors))]
        assert donor.spans is not None
        first, last, _ = donor.spans[theirs].tolist()
        growth = (last - first) - (end - start)
        if growth > 0 and len(item.tokens) + growth > _LONGEST_MADE:
            return item
        inserted = donor.spans[(donor.spans[:, 0] >= first) & (donor.spans[:, 1] <= last)]
        inserted[:, :2] += start - first
        kept = item.spans[(item.spans[:, 0] < start) | (item.spans[:, 1] > end)]
        kept[:, :2] += growth * (kept[:, :2] >= end)
        tokens = item.tokens[:start], donor.tokens[first:last], item.tokens[end:]
        return EncodedExample(np.concatenate(tokens), np.concatenate([kept, inserted]))


def train(
    weights: Weights,
    data: EncodedDataset,
    chances: Array,
    steps: int,
    rate: float,
    random: np.random.Generator,
) -> Iterator[int]:
    """Train the weights in place, yielding the number of finished steps before each one.

    Args:
        chances: (items,) sampling weights.
        rate: The peak learning rate, with a linear warm-up and decay.
    """
    optimiser, substitution = AdamW(weights), SubtreeSubstitution(data.items)
    # Systematic sampling gives each item its share, without the variance of independent draws.
    bounds, count = np.cumsum(chances) / chances.sum(), steps * _BATCH
    drawn = np.searchsorted(bounds[:-1], (np.arange(count) + random.random()) / count)
    spread = np.arange(count) - np.searchsorted(drawn, drawn) + random.random(count)
    drawn = drawn[np.argsort(spread / np.bincount(drawn)[drawn])].reshape(steps, -1)
    for step, rows in enumerate(drawn.tolist()):
        yield step
        batch = [data.items[row] for row in rows]
        for at in np.flatnonzero(random.random(len(batch)) < _SUBSTITUTED).tolist():
            for _ in range(_SUBSTITUTIONS):
                batch[at] = substitution.apply(batch[at], random)
        gradients = loss_and_gradients(weights, data, batch, random)[1]
        optimiser.step(gradients, rate * min((step + 1) / min(30, steps / 8), 1 - step / steps))


def loss_and_gradients(
    weights: Weights,
    data: EncodedDataset,
    batch: Sequence[EncodedExample],
    random: np.random.Generator,
) -> tuple[float, Weights]:
    """Compute a batch's negative log likelihood of tags, functions and trees, and its gradients.

    For partial annotation, the likelihood is that of all the trees that fit it.
    """
    offsets = offsets_from([len(item.tokens) for item in batch])
    rows = np.concatenate([item.tokens for item in batch])
    features = data.features[rows]
    if hidden := FEATURES_OF_A_FIELD * len(data.inventory.fields):
        # Sometimes hide a sentence's fields, so that the model copes without tags or glosses.
        features[np.repeat(random.random(len(batch)) < 0.15, np.diff(offsets)), :hidden] = 0
    network = ForwardPass(weights, TokenBatch(offsets, features, data.vectors[rows]), random)
    tag_loss, of_tags = _cross_entropy(network.tag_scores, data.tags[rows])
    tree_loss, of_labels = _tree_loss(network.label_scores, offsets, batch)
    spans, nodes = [np.zeros(0, np.int64)], [np.zeros((0, 8), np.int64)]
    for item, first in zip(batch, span_offsets(offsets).tolist(), strict=False):
        if item.nodes is not None:
            spans.append(first + span_rows(len(item.tokens), item.nodes[:, 0], item.nodes[:, 1]))
            nodes.append(item.nodes)
    table = np.concatenate(nodes)
    scores = network.function_scores(np.concatenate(spans), table[:, 3:].astype(np.int32))
    function_loss, of_functions = _cross_entropy(scores, table[:, 2])
    network.backward(of_tags, of_labels, _FUNCTION_WEIGHT * of_functions)
    return tag_loss + tree_loss + _FUNCTION_WEIGHT * function_loss, network.gradients


def _cross_entropy(scores: Array, wanted: Longs) -> tuple[float, Array]:
    chances, rows = softmax(scores)[0], np.flatnonzero(wanted >= 0)
    loss = -float(np.log(chances[rows, wanted[rows]]).sum())
    chances[rows, wanted[rows]] -= 1
    chances[wanted < 0] = 0
    return loss, chances


def _tree_loss(
    scores: Array, offsets: Longs, batch: Sequence[EncodedExample]
) -> tuple[float, Array]:
    chances, odds = softmax(scores)
    marginals, totals = bracket_marginals(offsets, odds)
    # Tiny gradients would become denormal further down, which is slow.
    gradients = chances * np.where(marginals < 1e-7, 0, marginals).astype(chances.dtype)[:, None]
    gradients[gradients < 1e-12] = 0
    bounds, loss = span_offsets(offsets).tolist(), 0.0
    for item, first, last, total in zip(batch, bounds, bounds[1:], totals.tolist(), strict=False):
        if item.spans is not None:
            rows = first + span_rows(len(item.tokens), item.spans[:, 0], item.spans[:, 1])
            loss += total - float((np.log(chances[rows, item.spans[:, 2]]) + odds[rows]).sum())
            gradients[rows, item.spans[:, 2]] -= 1
        elif item.mask is not None:
            fitting = chances[first:last], odds[first:last], len(item.tokens), item.mask
            shares, allowed, expected, rest = apply_mask(*fitting)
            gradients[first:last] -= shares * np.where(expected < 1e-7, 0, expected)[:, None]
            loss += total - rest - float(allowed[item.mask.required].sum())
        else:
            gradients[first:last] = 0
    return loss, gradients
