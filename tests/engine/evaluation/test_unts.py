import time
from collections import Counter
from fractions import Fraction
from itertools import combinations, count

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from engine import InputError, SettingError
from engine.application.analysis.scope import Scope
from engine.data.corpus.builder import build_corpus
from engine.evaluation.oracles import best_binary_trees, compare_with_gold
from engine.evaluation.protocols import PROTOCOLS
from engine.evaluation.unts import independent_set
from engine.evaluation.unts.bound import compute_unts_bound
from engine.evaluation.unts.conflicts import ConflictGraph
from engine.evaluation.unts.explorer import ConflictExplorer
from engine.evaluation.unts.independent_set import find_heaviest_set
from engine.evaluation.unts.strings import UntsAlphabet
from engine.support.progress import silent
from tests.generated import labelled_spans, trees

FIGURE_2 = ["(da)((bc)h)", "b((cd)a)", "(ab)e", "(ab)f", "(ab)g", "(bc)i", "(da)j"]
FIGURE_4 = ["(ab)c", "a(bd)", "(ef)g", "efh", "efi"]
TREEBANKS = st.lists(trees(tags=["DT", "NN", "JJ"], max_words=6), min_size=1, max_size=5)


def treebank(read, lines):
    def expanded(mark):
        return {"(": "(X ", ")": ")"}.get(mark, f"({mark} {mark})")

    return read("\n".join(f"(S {''.join(map(expanded, line))})" for line in lines), "gold.mrg")


def spelled(bound, flags):
    explorer = ConflictExplorer(bound)
    return {explorer.spell(string).replace(" ", "") for string in np.flatnonzero(flags)}


def by_brute_force(records, left, right, whole):
    """K, and the best weight and F1 over every set of strings that never cross."""
    hits, total, places = Counter(), Counter(), []
    for record in records:
        tags, gold = record.tags, {span[:2] for span in labelled_spans(record)}
        padded = [None] * left + tags + [None] * right
        spans = [(a, b) for a, b in combinations(range(len(tags) + 1), 2) if 1 < b - a < len(tags)]
        places.append({(a, b): tuple(padded[a : b + left + right]) for a, b in spans})
        total.update(places[-1].values())
        hits.update(string for span, string in places[-1].items() if span in gold)
    clashes = {
        frozenset((own[one], own[other]))
        for own in places
        for one, other in combinations(own, 2)
        if one[0] < other[0] < one[1] < other[1]
    }
    sets = [frozenset()]
    for string in hits:
        sets += [s | {string} for s in sets if not any(c <= s | {string} for c in clashes)]
    given = sum(len(record.tags) > 1 for record in records) * whole
    gold = hits.total() + given
    assume(gold)
    sums = [(given + sum(map(hits.get, s)), given + sum(map(total.get, s))) for s in sets]
    return gold, max(2 * h - t for h, t in sums), max(Fraction(200 * h, gold + t) for h, t in sums)


def test_figure_2_of_the_paper(read):
    bound = compute_unts_bound(treebank(read, FIGURE_2))
    assert spelled(bound, bound.graph.nodes) == {"da", "cd", "bc", "cda", "ab", "bch"}
    assert spelled(bound, bound.heaviest.chosen) == {"ab", "cd", "cda"}
    assert (bound.weight, len(bound.graph.edges), bound.optimal) == (4, 6, True)


def test_the_best_f1_takes_a_string_of_negative_weight_as_in_figure_4(read):
    bound = compute_unts_bound(treebank(read, FIGURE_4))
    assert spelled(bound, bound.heaviest.chosen) == {"bd"}
    assert spelled(bound, bound.best) == {"bd", "ef"}
    assert bound.best_score.f1 == pytest.approx(400 / 7)


def test_a_string_that_overlaps_itself_is_never_chosen(read):
    bound = compute_unts_bound(treebank(read, ["(aa)b"] * 5 + ["(aa)a"]))
    assert spelled(bound, bound.never) == {"aa"}
    assert (bound.weight, bound.best_score.f1) == (0, 0)


@given(TREEBANKS, st.sampled_from([(0, 0), (0, 0), (1, 0), (0, 1), (2, 1)]), st.booleans())
def test_small_treebanks_agree_with_brute_force(records, context, whole):
    gold, weight, f1 = by_brute_force(records, *context, whole)
    corpus, protocol = build_corpus(records), PROTOCOLS["klein-manning" if whole else "induction"]
    bound = compute_unts_bound(corpus, protocol, UntsAlphabet(*context))
    assert (bound.problem.constituents, bound.weight, bound.optimal) == (gold, weight, True)
    assert bound.best_score.f1 == pytest.approx(float(f1)) and f1 <= bound.bound + 1e-9
    assert (
        compare_with_gold(corpus, bound.problem.trees(bound.best), protocol).score
        == bound.best_score
    )
    hurried = compute_unts_bound(corpus, protocol, UntsAlphabet(*context), seconds=0)
    assert hurried.weight <= weight <= hurried.weight_at_most
    assert hurried.best_score.f1 - 1e-9 <= f1 <= hurried.f1_at_most + 1e-9


def random_graph(seed, nodes, density):
    random = np.random.default_rng(seed)
    edges = np.argwhere(np.triu(random.random((nodes, nodes)) < density, 1))
    return ConflictGraph(np.ones(nodes, bool), edges), random.integers(5, 12, nodes)


@pytest.mark.parametrize("seed", range(8))
def test_the_solver_agrees_with_enumeration(seed):
    graph, weights = random_graph(seed, 13, 0.3)
    sets = (np.arange(1 << 13)[:, None] >> np.arange(13) & 1).astype(bool)
    best = (sets[~sets[:, graph.edges].all(axis=2).any(axis=1)] @ weights).max()
    for deadline in (time.monotonic() + 600, 0):
        found = find_heaviest_set(graph, weights, deadline, silent)
        assert not found.chosen[graph.edges].all(axis=1).any()
        assert found.weight <= best <= found.at_most
        assert found.optimal == bool(deadline)


def test_highs_stopped_midway_gives_a_limit_that_holds(monkeypatch):
    graph, weights = random_graph(1, 250, 0.1)
    plain = find_heaviest_set(graph, weights, 0, silent)
    monkeypatch.setattr(independent_set.time, "monotonic", lambda: 0)
    found = find_heaviest_set(graph, weights, 0.4, silent)
    assert plain.weight <= found.weight < found.at_most <= plain.at_most


def test_the_solver_can_be_cancelled():
    calls = count()

    def report(_):
        if next(calls) > 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        find_heaviest_set(*random_graph(1, 120, 0.1), time.monotonic() + 600, report)


@given(st.lists(trees(), min_size=1, max_size=4))
def test_the_best_binary_trees_are_binary_and_miss_nothing(records):
    corpus = build_corpus(records)
    score = compare_with_gold(corpus, best_binary_trees(corpus), PROTOCOLS["induction"]).score
    assert score.matched == score.gold
    assert score.test == np.maximum(corpus.text.content.lengths - 2, 0).sum()


def test_the_graph_is_explored_by_component(read):
    explorer = ConflictExplorer(
        compute_unts_bound(treebank(read, [*FIGURE_2, "(xy)z", "(xy)w", "(xy)v"]))
    )
    (component,) = explorer.components
    centre = component.strings[0]
    part = explorer.around(centre)
    assert (len(component.strings), component.conflicts, component.lost) == (6, 6, 3)
    assert part.names[centre] == ("a b", 2) and len(part.edges) == 6
    assert {part.names[string][0] for string in part.given_up} == {"d a", "b c", "b c h"}
    assert explorer.sentences_with(centre).tolist() == [0, 2, 3, 4]
    assert explorer.sentences_in_conflict(centre).tolist() == [0]


def test_neighbours_are_spelled_in_parentheses(read):
    bound = compute_unts_bound(treebank(read, ["(ab)c"]), alphabet=UntsAlphabet(1, 2))
    assert ConflictExplorer(bound).spell(0) == "(#) a b (c #)"


def test_sentences_without_a_tree_play_no_part(read):
    records = list(treebank(read, ["(ab)c"]).records())
    bare = list(read("a/a b/b d/d\n" * 3, format="tagged").records())
    bound = compute_unts_bound(build_corpus(bare + records), PROTOCOLS["klein-manning"])
    assert (bound.weight, bound.best_score.f1) == (2, 100)


def test_what_has_no_bound_says_so(read):
    with pytest.raises(InputError, match="nothing to bound"):
        compute_unts_bound(treebank(read, ["abc"]))
    with pytest.raises(SettingError, match="induction or klein-manning"):
        compute_unts_bound(treebank(read, FIGURE_2), PROTOCOLS["evalb"])


def test_wsj10(public):
    bound = compute_unts_bound(Scope(public("wsj-sample"), 10).corpus)
    assert (bound.graph.nodes.sum(), len(bound.graph.edges)) == (884, 59)
    assert (bound.weight, bound.problem.constituents, bound.optimal) == (1253, 2063, True)
    assert (round(bound.bound, 2), round(bound.best_score.f1, 2)) == (83.59, 77.90)
