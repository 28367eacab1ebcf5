from math import log, prod

import numpy as np
import pytest
from pytest import approx

from engine.data.corpus.spans import Spans
from engine.models.charts.binary_trees import decode_cky, span_posteriors
from engine.models.charts.cells import REJECTED_WEIGHT, Cells, batch_by_work
from engine.models.charts.valence import DmvParameters, head_posteriors
from tests.engine.models.charts.enumeration import (
    all_spans,
    binary_trees,
    crosses,
    dependency_trees,
    events,
)


def one_sentence(length, seed):
    """Random weights, with 0 for a few spans that are not right-branching."""
    random, spans = np.random.default_rng(seed), all_spans(length)
    weights = random.lognormal(0, 1.5, len(spans))
    optional = np.array([end - start > 1 and end < length for start, end in spans])
    weights[optional & (random.random(len(spans)) < 0.2)] = 0
    return Cells(np.array([0, length])), weights, dict(zip(spans, weights, strict=True))


def random_valence(seed):
    random = np.random.default_rng(seed)
    return DmvParameters(*(random.uniform(0.05, 1, each.shape) for each in DmvParameters.zeros(3)))


@pytest.mark.parametrize("length", range(1, 10))
def test_brackets_agree_with_enumeration(length):
    cells, weights, weight_of = one_sentence(length, length)
    trees = {tree: prod(map(weight_of.get, tree)) for tree in binary_trees(0, length)}
    total = sum(trees.values())
    log_total, posteriors = span_posteriors(cells.offsets, cells.first, weights)
    assert log_total == approx(log(total))
    shares = [sum(w for tree, w in trees.items() if span in tree) / total for span in weight_of]
    assert posteriors == approx(shares)
    best = max(trees, key=lambda tree: sum(map(weight_of.get, tree)))
    found = decode_cky(cells.offsets, cells.first, weights)[:, 1:].tolist()
    assert sorted(map(tuple, found)) == sorted(span for span in best if span[1] - span[0] > 1)


@pytest.mark.parametrize(("length", "count"), [*enumerate([1, 2, 7, 30, 143, 728], 1)])
def test_dependencies_agree_with_enumeration(length, count):
    cells, weights, weight_of = one_sentence(length, length)
    model, tags = random_valence(length), np.array([0, 1, 0, 2, 1, 1][:length], np.int32)
    assert len(dependency_trees(length)) == count
    total, expected, shares = 0, DmvParameters.zeros(3), dict.fromkeys(weight_of, 0)
    for heads, spans in dependency_trees(length):
        story = list(events(heads, tags))
        weight = prod(getattr(model, table)[at] for table, at in story)
        weight *= prod(map(weight_of.get, spans))
        total += weight
        for table, at in story:
            getattr(expected, table)[at] += weight
        for span in spans:
            shares[span] += weight
    log_total, posteriors, counts = head_posteriors(
        cells.offsets, cells.first, tags, weights, model
    )
    assert log_total == approx(log(total))
    assert posteriors == approx([share / total for share in shares.values()])
    for ours, theirs in zip(counts, expected, strict=True):
        assert ours == approx(theirs / total)


@pytest.mark.parametrize("factor", [1e-20, 1e20])
def test_long_sentences_stay_in_range(factor):
    cells, weights, _ = one_sentence(50, 0)
    tags = np.arange(50, dtype=np.int32) % 3
    for sums in (
        lambda w: span_posteriors(cells.offsets, cells.first, w),
        lambda w: head_posteriors(cells.offsets, cells.first, tags, w, random_valence(0)),
    ):
        plain, scaled = sums(weights), sums(weights * factor)
        assert scaled[0] == approx(plain[0] + 99 * log(factor))
        assert scaled[1] == approx(plain[1]) and scaled[1].sum() == approx(99)


def test_just_the_spans_that_cross_a_chunk_are_forbidden():
    random, lengths = np.random.default_rng(0), [7, 1, 0, 8, 5] * 10
    rows, expected = [], []
    for sentence, length in enumerate(lengths):
        trees = binary_trees(0, length) if length else [()]
        chunks = [s for s in trees[random.integers(len(trees))] if random.random() < 0.4]
        rows += [(sentence, *chunk) for chunk in chunks]
        expected += [not any(crosses(span, c) for c in chunks) for span in all_spans(length)]
    cells = Cells(np.cumsum([0, *lengths]))
    assert cells.allowed(Spans.of(len(lengths), *np.array(rows).T)).tolist() == expected


def test_a_rejected_span_is_all_but_forbidden():
    rejected = Spans.of(1, *np.array([[0], [1], [3]]))
    weights = Cells(np.array([0, 3])).allowed(Spans.none(1), rejected)
    assert weights.tolist() == [1, 1, 1, 1, REJECTED_WEIGHT, 1]


def test_batches_hold_each_sentence_once_and_in_order():
    groups = batch_by_work(np.arange(500) % 31)
    assert len(groups) > 4 and np.concatenate(groups).tolist() == list(range(500))
