from collections import Counter
from dataclasses import replace
from itertools import pairwise
from math import exp, prod
from random import Random

import numpy as np
import pytest

from engine.models.chunking.pcfg.discounting import EventCounts
from engine.models.chunking.pcfg.estimation import ExpectedCounts, Smoothing
from engine.models.chunking.pcfg.grammar import Robustness
from engine.models.chunking.pcfg.lattice import Lattice, Token
from engine.models.chunking.pcfg.model import PcfgModel
from engine.models.chunking.pcfg.notation import read_grammar
from engine.models.chunking.pcfg.training import (
    PcfgTrainingOptions,
    TrainingStrategy,
    train_in_stages,
)
from engine.support.errors import InputError, SettingError
from tests.engine.models.chunking.pcfg.enumeration import cases, random_grammar, random_sentence

UNSMOOTHED = Smoothing(0, 0)
VOCABULARY = {word: at for at, word in enumerate(["<start>", "<end>", *"pqrs"], 1)}


def trained(model, sentences, training):
    return dict(train_in_stages(model, sentences, sentences, training, lambda _: None))


def test_discounting_takes_no_more_than_a_count_has():
    tally = EventCounts()
    tally.add(np.array([0, 0, 0, 0]), np.array([0, 1, 2, 0]), np.array([2, 0.8, 0.2, 1]))
    table, events = tally.estimate(0.5), np.arange(4)
    # Of 4 counts, 0.5 + 0.5 + 0.2 are shared among the four events.
    assert table.probability(np.zeros(4, int), events, 0.25) == pytest.approx(
        np.array([2.8, 0.6, 0.3, 0.3]) / 4
    )
    assert table.probability(np.ones(4, int), events, 0.25) == pytest.approx([0.25] * 4)
    assert tally.estimate(0.5, 10).probability(events * 0, events, 0.25).sum() == pytest.approx(1)


@pytest.mark.parametrize("by_head", [False, True])
@pytest.mark.parametrize("robustness", [Robustness.NONE, Robustness.BIGRAM])
@pytest.mark.parametrize("seed", range(3))
def test_unsmoothed_em_never_lowers_the_likelihood(seed, robustness, by_head):
    random = Random(seed)
    model = PcfgModel.of(replace(random_grammar(random), robustness=robustness))
    model = replace(model, vocabulary=VOCABULARY, pruning=0)
    lattices = [Lattice.of(random_sentence(random, 2 + at % 4), model.steps) for at in range(12)]
    start, likelihoods, parsed = model.rules, [], set()
    for _ in range(8):
        expectation = ExpectedCounts(model, lattices, by_head)
        likelihoods.append(expectation.log_likelihood)
        parsed.add(expectation.parsed)
        model = expectation.maximise(start, UNSMOOTHED)
    likelihoods = likelihoods[by_head:]  # The first is still the plain model's.
    assert len(parsed) == 1
    assert all(after >= before - 1e-9 for before, after in pairwise(likelihoods))
    assert likelihoods[-1] > likelihoods[0]


def test_the_lexicalised_model_agrees_with_enumeration():
    for grammar, tokens, parses in cases(Random(1), 25):
        counts, totals = Counter(), Counter()
        for parse in parses:
            for context, event in lexical_events(grammar, tokens, parse):
                counts[context, event] += parse.probability
                totals[context] += parse.probability
        model = replace(PcfgModel.of(grammar), vocabulary=VOCABULARY, pruning=0)
        expected = sum(
            leaf_weight(model, parse)
            * prod(counts[e] / totals[e[0]] for e in lexical_events(grammar, tokens, parse))
            for parse in parses
        )
        expectation = ExpectedCounts(model, [Lattice.of(tokens, model.steps)], by_head=True)
        lexicalised = expectation.maximise(model.rules, UNSMOOTHED)
        assert exp(lexicalised.log_probability(tokens)) == pytest.approx(expected, rel=1e-9)


def lexical_events(grammar, tokens, parse):
    yield "top", tokens[parse.head].word
    for index, heads in parse.uses:
        rule = grammar.rules[index]
        head = tokens[heads[rule.head]].word
        yield (rule.mother, head), index
        for at, daughter in enumerate(rule.daughters):
            if at != rule.head:
                yield (daughter, rule.mother, head), tokens[heads[at]].word


def leaf_weight(model, parse):
    return parse.probability / prod(model.rules[index] for index, _ in parse.uses)


def test_only_the_lexicalised_model_learns_which_verb_takes_which_case():
    model = PcfgModel.of(read_grammar("@chunks A D\nS -> v' A | v' D\nA -> a\nD -> d"))
    sees, helps = Token("sieht", {"v": 1}), Token("hilft", {"v": 1})
    text = [[sees, Token("ihn", {"a": 1})], [helps, Token("ihm", {"d": 1})]] * 5
    models = trained(model, text, PcfgTrainingOptions(TrainingStrategy.LEXICALISED, 1))

    def labels(name):
        us = Token("uns", {"a": 1, "d": 1})
        return [models[name].decode([verb, us]).chunks[0].label for verb in (sees, helps)]

    assert labels("lex1") == ["A", "D"]
    assert len(set(labels("unlex1"))) == 1


@pytest.mark.parametrize("strategy", TrainingStrategy)
def test_each_strategy_has_the_papers_stages(strategy):
    model = PcfgModel.of(read_grammar("@robust bigram\nS -> x y' [9] | y' x"))
    x, y = Token("x", {"x": 1}), Token("y", {"y": 1})
    models = trained(
        model, [[y, x]] * 3 + [[x, y], [x, x]], PcfgTrainingOptions(strategy, 2, UNSMOOTHED, True)
    )
    later = ["lex0", "lex1", "lex2"] if strategy <= 2 else ["unlex2"]
    assert list(models) == ["untrained", "unlex1", *later]
    assert models["untrained"].rules[:2] == pytest.approx(
        [0.5, 0.5] if strategy % 2 else [0.25, 0.75]
    )
    assert (models[later[-1]].heads is not None) == (strategy <= 2)


def test_useless_text_and_settings_are_refused():
    with pytest.raises(InputError, match="can parse no sentence"):
        trained(
            PcfgModel.of(read_grammar("S -> x")), [[Token("y", {"y": 1})]], PcfgTrainingOptions()
        )
    for wrong in ({"strategy": 5}, {"iterations": 0}, {"smoothing": Smoothing(-1)}):
        with pytest.raises(SettingError):
            PcfgTrainingOptions(**wrong)
