from dataclasses import replace
from itertools import product
from math import exp
from random import Random

import numpy as np
import pytest

from engine.models.chunking.pcfg.decoding import Decoder
from engine.models.chunking.pcfg.estimation import ExpectedCounts
from engine.models.chunking.pcfg.grammar import Robustness
from engine.models.chunking.pcfg.lattice import Lattice, Token
from engine.models.chunking.pcfg.model import PcfgModel
from engine.models.chunking.pcfg.notation import read_grammar
from engine.models.chunking.pcfg.robustness import REST, TOP, generate_top_rules
from tests.engine.models.chunking.pcfg.enumeration import cases, chunk_sets

CASES = list(cases(Random(0), 40))
ROBUST = [Robustness.UNIGRAM, Robustness.BIGRAM, Robustness.TRIGRAM]


def tagged(tags):
    return [Token(tag, {tag: 1}) for tag in tags]


def test_the_papers_example_gives_a_where_viterbi_gives_b():
    model = PcfgModel.of(
        read_grammar(
            "@chunks A B\nS -> A [0.6] | B [0.4]\nA -> C [0.5] | D [0.5]\nB -> x\nC -> x\nD -> x"
        )
    )
    best, viterbi = model.decode(tagged("x")), model.decode(tagged("x"), Decoder.VITERBI)
    assert (best.chunks, exp(best.log_probability)) == ([(0, 1, "A")], pytest.approx(0.6))
    assert (viterbi.chunks, exp(viterbi.log_probability)) == ([(0, 1, "B")], pytest.approx(0.4))


def test_inside_probabilities_and_expected_counts_agree_with_enumeration():
    for grammar, tokens, parses in CASES:
        model, total = PcfgModel.of(grammar), sum(parse.probability for parse in parses)
        assert exp(model.log_probability(tokens)) == pytest.approx(total, rel=1e-9)
        counts = np.zeros(len(grammar.rules))
        for parse in parses:
            np.add.at(counts, [rule for rule, _ in parse.uses], parse.probability / total)
        found = ExpectedCounts(model, [Lattice.of(tokens, model.steps)]).rules
        assert found[: len(counts)] == pytest.approx(counts)


def test_viterbi_finds_the_most_probable_parse():
    for grammar, tokens, parses in CASES:
        found = PcfgModel.of(grammar).decode(tokens, Decoder.VITERBI)
        best = pytest.approx(max(parse.probability for parse in parses), rel=1e-9)
        assert exp(found.log_probability) == best
        assert set(found.chunks) in [parse.chunks for parse in parses if parse.probability == best]


def test_the_chunk_set_is_at_least_as_probable_as_the_viterbi_parse():
    gains = 0
    for grammar, tokens, parses in CASES:
        found, best = PcfgModel.of(grammar).decode(tokens), max(p.probability for p in parses)
        exact = chunk_sets(parses)[frozenset(found.chunks)]
        assert best * (1 - 1e-9) <= exp(found.log_probability) <= exact * (1 + 1e-9)
        gains += exp(found.log_probability) > 1.01 * best
    assert gains >= 5


def test_a_sentence_outside_the_grammar_has_no_parse():
    model = PcfgModel.of(read_grammar("S -> x y'"))
    for tags in ("yx", "xyz", "x", ""):
        assert model.decode(tagged(tags)) is None
        assert model.log_probability(tagged(tags)) == -np.inf


def test_a_long_sentence_does_not_underflow():
    model = PcfgModel.of(read_grammar("S -> x' S [1] | y [999]"))
    expected = 400 * np.log(0.001) + np.log(0.999)
    assert model.log_probability(tagged("x" * 400 + "y")) == pytest.approx(expected)


@pytest.mark.parametrize("robustness", ROBUST)
def test_robustness_rules_cover_any_input(robustness):
    grammar = read_grammar("@chunks NP\nS -> NP v'\nNP -> d n'", robustness=robustness)
    model = PcfgModel.of(grammar)
    for tags in map("".join, product("dnv?", repeat=4)):
        chunks = model.decode(tagged(tags)).chunks
        assert [start for start, *_ in chunks] == [at for at in range(3) if tags[at:][:2] == "dn"]


def test_robustness_rules_have_the_papers_numbers():
    grammar = read_grammar("A -> a\nB -> b\nC -> c\nD -> d")
    n = 5  # With the category of leftovers.

    def chain(robustness):
        rules = generate_top_rules(replace(grammar, robustness=robustness))
        return sum(rule.mother not in (TOP, REST) and "<end>" not in rule[1] for rule in rules)

    # A trigram's first category may be the start of the sentence.
    assert list(map(chain, ROBUST)) == [n, n + n**2, (n + 1) * n**2]
