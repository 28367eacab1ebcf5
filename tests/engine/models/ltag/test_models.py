"""The two models and the parser, against plain counting and enumeration."""

import math
from collections import Counter
from functools import cache
from itertools import product

import nltk
import numpy as np
import pytest

from engine.data.corpus.builder import build_corpus
from engine.data.corpus.profiles import named_profile
from engine.data.corpus.tree import Tree
from engine.models.ltag.attachment import EVENT_SIZE, NO_ADJUNCTION, attachment_probability
from engine.models.ltag.backoff import estimate_backoff, probabilities
from engine.models.ltag.beam_search import BeamSearch
from engine.models.ltag.cotraining import Cotraining
from engine.models.ltag.datasets import Datasets
from engine.models.ltag.derivations import derive_tree
from engine.models.ltag.grammar import TOP
from engine.models.ltag.options import CotrainingOptions
from engine.models.ltag.trees import LEFT, RIGHT, SUBSTITUTION, sites_of

FINITE = ["(S (NP (NN a)) (VP (VB b) (NP (NN c))))", "(S (NP (NN c)) (VP (VB a)))"]
RECURSIVE = [
    *FINITE,
    "(S (NP (J b) (NN a)) (VP (VB c) (R a)))",
    "(S (NP (NP (NN a)) (PP (IN b) (NP (NN a)))) (VP (VB b)))",
    "(S (NP (NN b)) (VP (R c) (VP (VP (VB b)) (R a))))",
]


def treebank(lines):
    records = (Tree.from_nltk(nltk.Tree.fromstring(line))._record for line in lines)
    return build_corpus(records).with_tagset(named_profile("penn"))


@cache
def trained(*lines, dictionary=None):
    parts = Datasets(treebank(lines * 10), dictionary=dictionary and treebank([dictionary]))
    return Cotraining(parts, CotrainingOptions(diversity_weight=1)).run().parser


def choice(parser, host, tree, tag=0, word=0):
    one = [np.array([value]) for value in (word, tag, max(tree, 0))]
    known = parser.dictionaries.of_tag(*one[1:])[0], parser.dictionaries.of_word(*one)[0]
    event = np.empty(EVENT_SIZE, np.int64)
    return attachment_probability(parser.attachments, event, host, (tree, tag, word, *known))


def every_derivation(parser, weight, longest):
    """Generates from the top down, with no chart: (words and tags, probability).

    ``weight(host, tree)`` lists the anchors that a tree may have at a site, with probabilities.
    """
    grammar = parser.grammar
    trees = np.flatnonzero(parser.dictionaries.of_tree).tolist()

    @cache
    def guests(host, takes, room):
        return [
            (tree, anchor, words, p * inner)
            for tree in trees
            if room
            and (grammar.trees[tree].needs == takes or (not takes and grammar.is_initial[tree]))
            for anchor, p in weight(host, tree)
            for words, inner in filled(tree, anchor, 0, 0, (anchor,), room)
        ]

    def filled(tree, anchor, at, previous, words, room):
        sites = sites_of(grammar.trees[tree])
        if at == len(sites):
            yield words, 1.0
            return
        site, host = sites[at], (int(grammar.site_offsets[tree]) + at, previous, *anchor)
        if site.operation != SUBSTITUTION:
            stop = stopping(host)
            yield from ((w, stop * p) for w, p in filled(tree, anchor, at + 1, 0, words, room))
        for guest, (tag, _), more, p in guests(host, site.takes, room - len(words)):
            side = site.side if site.side in (LEFT, RIGHT) else grammar.trees[guest].side
            longer = more + words if side == LEFT else words + more
            category = int(grammar.categories(np.array(guest), np.array(tag)))
            state = (at + 1, 0) if site.operation == SUBSTITUTION else (at, category)
            yield from ((w, p * q) for w, q in filled(tree, anchor, *state, longer, room))

    stopping = cache(lambda host: choice(parser, host, NO_ADJUNCTION))
    return [(words, p) for _, _, words, p in guests((TOP, 0, 0, 0), None, longest)]


def test_backoff_follows_the_papers_formula():
    random = np.random.default_rng(1)
    events, outcomes = random.integers(4, size=(40, 2)), random.integers(5, size=40)
    model = estimate_backoff(events, outcomes, [[0], [0, 1]], 1.0)
    for *context, outcome in product(range(5), range(5), range(5)):
        expected = 0.2
        for width in (1, 2):
            seen = Counter(outcomes[(events[:, :width] == context[:width]).all(axis=1)].tolist())
            if count := seen.total():
                trust = count / (count + len(seen))
                expected = trust * seen[outcome] / count + (1 - trust) * expected
        found = probabilities(model, np.array([context]), np.array([outcome]), 0.2)
        assert found[0] == pytest.approx(expected)


def test_the_choices_at_a_site_sum_to_one_with_unknown_trees_tags_and_words():
    parser = trained(*RECURSIVE, dictionary="(S (NP (NN d)) (VP (VB b) (NP (NN a)) (NP (NN a))))")
    grammar, known = parser.grammar, parser.dictionaries
    (unknown,) = np.flatnonzero(known.is_unknown)
    assert str(grammar.trees[unknown]) == "(S NP↓ (VP ◇ NP↓ NP↓))"
    assert unknown in known.trees_of(grammar.word_number("b"), grammar.tag_number("VB"))
    tags, words = np.indices((len(grammar.tags), len(grammar.shapes))).reshape(2, -1)
    event = np.empty(EVENT_SIZE, np.int64)
    anchor = grammar.tag_number("NN"), grammar.word_number("a")
    noun = [str(tree) for tree in grammar.trees].index("(NP ◇)")
    sites = [TOP, *range(*grammar.site_offsets[noun : noun + 2]), grammar.site_offsets[unknown] + 1]
    for site in sites:
        host = (int(site), 0, *anchor) if site else (TOP, 0, 0, 0)
        fits = grammar.needs == grammar.sites[site, 2] if site else grammar.is_initial
        total = choice(parser, host, NO_ADJUNCTION)
        for tree in np.flatnonzero(fits & (known.of_tree > 0)):
            trees = np.full(len(tags), tree)
            parts = trees, tags, words, known.of_tag(tags, trees), known.of_word(words, tags, trees)
            guests = zip(*(part.tolist() for part in parts), strict=True)
            total += sum(
                attachment_probability(parser.attachments, event, host, guest) for guest in guests
            )
        assert total == pytest.approx(1)


def test_the_derivations_of_a_finite_grammar_sum_to_one():
    parser = trained(*FINITE)
    grammar, known = parser.grammar, parser.dictionaries
    # No context holds an unknown word, so one of them can stand for all.
    seen, event = [grammar.word_number(word) for word in "abc"], np.empty(EVENT_SIZE, np.int64)
    unseen = np.arange(min(seen))

    @cache
    def anchors(tree):
        return [
            (
                tree,
                tag,
                words[0],
                known.of_tag(tags, trees)[0],
                known.of_word(words, tags, trees).sum(),
            )
            for tag in range(len(grammar.tags))
            for words in (unseen, *np.array(seen)[:, None])
            for tags, trees in [(np.full(len(words), tag), np.full(len(words), tree))]
        ]

    def weight(host, tree):
        return [
            (g[1:3], attachment_probability(parser.attachments, event, host, g))
            for g in anchors(tree)
        ]

    assert sum(p for _, p in every_derivation(parser, weight, 3)) == pytest.approx(1)


def test_with_no_beam_the_parser_finds_the_best_of_all_derivations():
    parser = trained(*RECURSIVE)
    grammar = parser.grammar
    anchors = [
        (grammar.tag_number(t), grammar.word_number(w)) for t, w in (("NN", "a"), ("VB", "b"))
    ]
    weight = cache(lambda host, tree: [(a, choice(parser, host, tree, *a)) for a in anchors])
    best = {}
    for words, probability in every_derivation(parser, weight, 5):
        best[words] = max(best.get(words, 0), probability)
    assert len(best) == 2 + 4 + 8 + 16 + 32
    for sentence, probability in best.items():
        tags, words = np.array(sentence).T
        candidates = parser.dictionaries.candidates(words, tags, most=99, floor=0)
        found = BeamSearch(grammar, parser.attachments, candidates, beam=0).best()
        assert found.score == pytest.approx(math.log(probability))
        names = [str(at) for at in range(len(words))]
        steps = grammar.decode(found.steps, names, names)
        assert derive_tree(steps).words == names
        assert rescored(parser, found.steps.tolist()) == pytest.approx(probability)


def rescored(parser, steps):
    grammar = parser.grammar
    (root,) = (step for step in steps if step[3] < 0)
    total = choice(parser, (TOP, 0, 0, 0), *root[2::-1])
    for at, (word, tag, tree, *_) in enumerate(steps):
        for number, site in enumerate(sites_of(grammar.trees[tree])):
            place, previous = int(grammar.site_offsets[tree]) + number, 0
            for guest in sorted((s for s in steps if s[3:5] == [at, number]), key=lambda s: s[5]):
                total *= choice(parser, (place, previous, tag, word), *guest[2::-1])
                previous = int(grammar.categories(np.array(guest[2]), np.array(guest[1])))
            if site.operation != SUBSTITUTION:
                total *= choice(parser, (place, previous, tag, word), NO_ADJUNCTION)
    return total


def test_the_supertagger_agrees_with_counting_and_enumeration():
    parser = trained(*RECURSIVE)
    grammar = parser.grammar
    data = Cotraining(Datasets(treebank(RECURSIVE * 10))).data.analyses
    edge, followers = (None, None), {}

    def contexts(far, near):
        return ("tag", near[0]), ("one", near), ("two", far, near)

    for steps in np.split(data.steps, data.offsets[1:-1]):
        row = [edge, edge, *map(tuple, steps[:, 1:3].tolist()), edge]
        for far, near, here in zip(row, row[1:], row[2:], strict=False):
            for context in contexts(far, near):
                followers.setdefault(context, Counter())[here] += 1
    words = np.array([grammar.word_number(word) for word in "abca"])
    tags = np.array([grammar.tag_number(tag) for tag in ("NN", "VB", "", "NN")])
    found = parser.dictionaries.candidates(words, tags, most=4, floor=0)
    end = data.size / (data.size + len(data.steps))

    def probability(rows):
        row = [edge, edge, *((found.tag[at], found.tree[at]) for at in rows), edge]
        bases = [*(found.of_tree[at] * found.of_tag[at] * (1 - end) for at in rows), end]
        total = math.prod(found.of_word[at] for at in rows)
        for far, near, here, p in zip(row, row[1:], row[2:], bases, strict=False):
            for seen in filter(None, map(followers.get, contexts(far, near))):
                p = (seen[here] + 4 * len(seen) * p) / (seen.total() + 4 * len(seen))
            total *= p
        return total

    every = {r: probability(r) for r in product(*map(range, found.offsets, found.offsets[1:]))}
    total, ranked = sum(every.values()), sorted(every.values(), reverse=True)
    n_best = parser.supertagger.n_best(found, 25)
    assert len({tuple(rows) for _, rows in n_best}) == 25
    assert [score for score, _ in n_best] == pytest.approx(np.log(ranked[:25]))
    assert [every[tuple(rows)] / total for _, rows in n_best] == pytest.approx(
        np.divide(ranked[:25], total)
    )
    tagging = parser.supertagger.tagging(found)
    shares = [sum(p for r, p in every.items() if at in r) / total for at in range(len(found.tree))]
    assert tagging.posteriors == pytest.approx(shares)
    assert tagging.confidence == pytest.approx(math.log(ranked[0] / total))
