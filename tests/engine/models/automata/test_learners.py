import math
import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.models.automata.automaton import Automaton, Transition
from engine.models.automata.excerpt import AutomatonExcerpt, rank_arrows
from engine.models.automata.merging import PrefixTree
from engine.models.automata.metrics import SampleFit, total_fit
from engine.models.automata.model import Automata
from engine.models.automata.ngrams import ngram_automaton
from engine.models.automata.smoothing import smooth_automaton

SAMPLES = st.dictionaries(
    st.lists(st.sampled_from("abc"), max_size=6).map(tuple), st.integers(1, 40), min_size=1
)
ALPHAS = st.sampled_from([1e-4, 0.003, 0.02, 0.1, 1])
# Whether "a" has come an odd number of times matters, which no n-gram can tell.
KNOWN = Automaton(
    [
        {"a": Transition(1, 0.5), "b": Transition(0, 0.2)},
        {"a": Transition(0, 0.3), "c": Transition(2, 0.7)},
        {"b": Transition(1, 0.4)},
    ],
    [0.3, 0, 0.6],
)


def divergence(sample, automaton):
    size = sum(sample.values())
    return sum(n / size * math.log2(n / size / automaton.probability(s)) for s, n in sample.items())


@given(SAMPLES, ALPHAS, st.integers(0, 3))
def test_weights_are_the_counts_of_the_one_path_of_each_sample(sample, alpha, order):
    tree = PrefixTree(sample)
    learned = [tree.mdi(alpha).automaton, tree.alergia(alpha).automaton]
    for automaton in [*learned, ngram_automaton(sample, order)]:
        used = Counter()
        for symbols, count in sample.items():
            path = automaton.path(symbols)
            assert path.accepted
            for use in [*(step[:2] for step in path.steps), (path.state, None)]:
                used[use] += count
        for state, moves in enumerate(automaton.transitions):
            assert all(used[state, symbol] == move.weight for symbol, move in moves.items())
            assert used[state, None] == automaton.stops[state]
        for each in (automaton, smooth_automaton(automaton, "abcd")):
            graph = each.to_networkx()
            for state, stop in graph.nodes(data="stop"):
                edges = [data for *_, data in graph.out_edges(state, data=True)]
                assert len({edge["symbol"] for edge in edges}) == len(edges)
                assert stop + sum(edge["probability"] for edge in edges) == pytest.approx(1)
        assert smooth_automaton(automaton, "abcd").probability("dcbadd") > 0


@given(SAMPLES, ALPHAS)
def test_incremental_divergence_equals_one_from_scratch(sample, alpha):
    automaton, summed = PrefixTree(sample).mdi(alpha)
    assert summed == pytest.approx(divergence(sample, automaton), abs=1e-9)
    prefixes = {symbols[:end] for symbols in sample for end in range(len(symbols) + 1)}
    assert summed <= alpha * (len(prefixes) - automaton.states)


def test_mdi_merges_exactly_at_its_threshold():
    sample = {(): 3, ("a",): 1}
    cost = divergence(sample, Automaton([{"a": Transition(0, 1)}], [4]))
    assert [PrefixTree(sample).mdi(cost * f).automaton.states for f in (0.999, 1.001)] == [2, 1]


@pytest.mark.parametrize(("learner", "alpha"), [("mdi", 0.002), ("alergia", 0.01)])
def test_a_known_automaton_is_recovered(learner, alpha):
    chance, sample = random.Random(0), Counter()
    for _ in range(5000):
        state, symbols = 0, ()
        while chance.random() >= KNOWN.stop(state):
            steps = list(KNOWN.steps(state))
            [step] = chance.choices(steps, [step.probability for step in steps])
            state, symbols = step.target, (*symbols, step.symbol)
        sample[symbols] += 1
    found = getattr(PrefixTree(sample), learner)(alpha).automaton
    assert found.states == 3
    for state in range(3):
        assert {step[:3]: step.probability for step in found.steps(state)} == pytest.approx(
            {step[:3]: step.probability for step in KNOWN.steps(state)}, abs=0.02
        )


def test_perplexity_counts_the_end_and_leaves_out_what_is_missed():
    model = Automata({("N", "left"): Automaton([{"a": Transition(0, 1)}], [1])})
    samples = {("N", "left"): {("a", "a"): 2, ("b",): 3}, ("V", "left"): {(): 1}}
    assert total_fit(model, samples) == SampleFit(samples=6, missed=4, symbols=6, bits=6)
    assert total_fit(model, samples).perplexity == 2
    assert total_fit(Automata(model, smooth=True), samples).missed == 0


@given(SAMPLES, st.sampled_from(["", "a", "c"]))
def test_any_number_of_the_first_arrows_is_connected(sample, first):
    automaton = PrefixTree(sample).mdi(0.01).automaton
    ranked, reached = rank_arrows(automaton, first=first), {0}
    for arrow in ranked:
        assert arrow.source in reached
        reached.add(arrow.target)
    assert sum(len(arrow.steps) for arrow in ranked) == automaton.edges
    assert AutomatonExcerpt(automaton, ranked, len(ranked)).coverage == pytest.approx(100)
