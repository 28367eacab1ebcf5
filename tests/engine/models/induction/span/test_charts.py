"""Both charts against enumeration, and the gradients against finite differences."""

from itertools import combinations, pairwise, product

import numpy as np
import pytest

from engine import sample_corpus
from engine.data.corpus.record import Chunk
from engine.models.induction.base import EVERY_LEVEL
from engine.models.induction.examples import Constraints, Example
from engine.models.induction.span import lattice
from engine.models.induction.span.features import Vocabularies
from engine.models.induction.span.fitting import extend_inventory
from engine.models.induction.span.inside_outside import bracket_marginals
from engine.models.induction.span.masks import apply_mask, build_mask, span_bounds
from engine.models.induction.span.network import NetworkSizes, grow_weights
from engine.models.induction.span.training import (
    EncodedDataset,
    SubtreeSubstitution,
    loss_and_gradients,
)
from engine.models.supervision.annotation import spans_cross
from engine.models.supervision.examples import examples_from_treebank
from engine.support.progress import silent

SAMPLE = sample_corpus()


def bracketings(length):
    spans = [tuple(span) for span in span_bounds(length).tolist()]
    for size in range(len(spans) + 1):
        for chosen in combinations(range(len(spans)), size):
            if not any(spans_cross(spans[a], spans[b]) for a, b in combinations(chosen, 2)):
                yield list(chosen)


@pytest.mark.parametrize("length", [1, 2, 3, 4, 5])
def test_span_marginals_agree_with_enumeration(length):
    scores = np.random.default_rng(length).normal(0, 2, length * (length + 1) // 2)
    expected, total = np.zeros(len(scores)), 0
    for chosen in bracketings(length):
        expected[chosen] += (weight := np.exp(scores[chosen].sum()))
        total += weight
    marginals, totals = bracket_marginals(np.array([0, length]), scores)
    assert marginals == pytest.approx(expected / total) and totals == pytest.approx([np.log(total)])


def test_constraints_leave_exactly_the_trees_that_fit():
    labels = [("X",), ("NP",), ("S", "VP")]
    known = Constraints((Chunk(1, 3, "VP"),), rejected=((0, 3),), complete={"NP": 1})
    spans = [tuple(span) for span in span_bounds(4).tolist()]
    weights = np.random.default_rng(0).random((len(spans), 3)) * 2
    expected, total = np.zeros(weights.shape), 0
    for chosen in (each for each in bracketings(4) if len(each) < 8):
        for named in product(range(3), repeat=len(chosen)):
            tree = {spans[row]: labels[at] for row, at in zip(chosen, named, strict=True)}
            outer = [chain for (i, j), chain in tree.items() if not 1 <= i < j <= 3]
            if (
                tree.get((1, 3)) == ("S", "VP")
                and (0, 3) not in tree
                and ("NP",) not in outer
                and ("X",) not in tree.values()
            ):
                expected[chosen, list(named)] += (weight := weights[chosen, list(named)].prod())
                total += weight
    mask = build_mask(list("abcd"), known, labels, SAMPLE.tagset)
    odds = weights.sum(1)
    shares, _, marginals, _ = apply_mask(weights / odds[:, None], np.log(odds), 4, mask)
    assert shares * marginals[:, None] == pytest.approx(expected / total)


def test_a_chunk_of_a_complete_sentence_teaches_its_own_label():
    labels = [("X",), ("NP",), ("PP", "NP"), ("S", "NP"), ("WHNP",)]
    known = Constraints((Chunk(0, 1, "NP"),), complete=dict.fromkeys(("NP", "PP"), EVERY_LEVEL))
    allowed = build_mask(["a"], known, labels, SAMPLE.tagset).allowed[0]
    assert [chain for chain, is_in in zip(labels, allowed, strict=True) if is_in] == [
        ("NP",),
        ("S", "NP"),
    ]


def derivations(items, weights, pairs, parent):
    """Each way to build an item, as its weight and all the items in it."""
    start, end, _, label = items[parent, :4]
    if label == lattice.NO_PARENT:
        return [(weights[parent], [parent])]

    def rows(at):
        if at == end:
            yield []
        for child, (i, j, _, kind) in enumerate(items[:-1, :4]):
            is_chain = (i, j) == (start, end) and kind != lattice.NO_PARENT
            if i == at and j <= end and (label == lattice.ROOT or not is_chain):
                yield from ([child, *rest] for rest in rows(j))

    found = []
    for row in rows(start):
        symbols = [lattice.EDGE, *items[row, lattice.SYMBOL], lattice.EDGE]
        own = weights[parent] * np.prod([pairs[label, a, b] for a, b in pairwise(symbols)])
        for parts in product(*(derivations(items, weights, pairs, child) for child in row)):
            held = [parent, *(item for _, some in parts for item in some)]
            found.append((own * np.prod([weight for weight, _ in parts]), held))
    return found


@pytest.mark.parametrize("required", [[], [(1, 3)], [(0, 4), (0, 2), (1, 2)], [(0, 3), (0, 2)]])
@pytest.mark.parametrize("seed", range(3))
def test_the_lattice_agrees_with_enumeration(seed, required):
    random = np.random.default_rng(seed)
    rows = [(at, at + 1, tag, -1, 0, 0) for at in range(4) for tag in (1, 2)[: 1 + at % 2]]
    for (i, j), label in product(span_bounds(4).tolist(), (1, 2)):
        is_wanted = (i, j) in required or random.random() < 0.5
        if is_wanted and not any(spans_cross((i, j), span) for span in required):
            rows.append((i, j, 2 + label, label, 0, 0))
    items = np.array([*sorted(rows, key=lambda row: (row[1], -row[0])), (0, 4, 0, 0, 0, 0)])
    weights, pairs = random.random(len(items)) + 0.2, random.random((3, 5, 5)).astype("f4") + 0.1
    expected, total = np.zeros(len(items)), 0
    for weight, held in derivations(items, weights, pairs.astype(float), len(items) - 1):
        if set(required) <= {tuple(items[at, :2]) for at in held if items[at, lattice.PARENT] > 0}:
            expected[held] += weight
            total += weight
    lattice.require_spans(items[:-1], required)
    marginals, found = lattice.item_marginals(items, weights, pairs)
    assert found == pytest.approx(total) and marginals == pytest.approx(expected / total, abs=1e-9)


def training_set():
    whole = examples_from_treebank(SAMPLE[:3], silent)
    some = Constraints(whole[0].known.phrases[1:3], ((5, 7),), {0: "DT"}, {"PP": 9})
    examples = [
        *whole,
        Example(whole[0].sentence, some),
        Example(whole[1].sentence, Constraints(tags={1: "NN"})),
    ]
    inventory = extend_inventory(Vocabularies(("tag",)), examples, SAMPLE.tagset)
    vectors = np.random.default_rng(1).normal(size=(sum(len(e.tags) for e in examples), 6))
    return EncodedDataset.of(examples, inventory, vectors, SAMPLE.tagset)


def test_gradients_agree_with_finite_differences():
    data, random = training_set(), np.random.default_rng(0)
    assert len(data.inventory.functions) > 1
    start = grow_weights({}, NetworkSizes.of(data.inventory, 6), random)
    weights = {name: w + random.normal(0, 0.05, w.shape) for name, w in start.items()}
    weights["embeddings"][0] = weights["contexts"][0] = 0

    def run():
        return loss_and_gradients(weights, data, data.items, np.random.default_rng(5))

    gradients = run()[1]
    for name, values in weights.items():
        direction = random.normal(size=values.shape) * 1e-6
        direction[0] *= name not in ("embeddings", "contexts")
        expected = (direction[gradients.get(f"{name} rows", slice(None))] * gradients[name]).sum()
        values += direction
        above = run()[0]
        values -= 2 * direction
        assert (above - run()[0]) / 2 == pytest.approx(expected, rel=5e-3), name
        values += direction


def test_substitution_gives_trees_whose_phrases_keep_their_words():
    data, random = training_set(), np.random.default_rng(0)
    substitution, changed = SubtreeSubstitution(data.items), 0
    for _ in range(200):
        old = data.items[random.integers(3)]
        new = substitution.apply(old, random)
        spans = new.spans.tolist()
        changed += len(new.tokens) != len(old.tokens)
        assert all(0 <= i < j <= len(new.tokens) for i, j, _ in spans)
        assert not any(spans_cross(a, b) or a[:2] == b[:2] for a, b in combinations(spans, 2))
        # A phrase with no phrase inside is a run of one given sentence, under the same label.
        given = {
            (*t.tokens[i:j].tolist(), x) for t in data.items[:3] for i, j, x in t.spans.tolist()
        }
        lowest = [s for s in spans if not any(s[0] <= o[0] < o[1] <= s[1] for o in spans if o != s)]
        assert {(*new.tokens[i:j].tolist(), x) for i, j, x in lowest} <= given
    assert changed > 50
