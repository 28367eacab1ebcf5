import math
import random
from collections import Counter
from functools import cache
from itertools import product

import nltk
import pytest

from engine.data.corpus.profiles import named_profile
from engine.data.dependencies.tree_algorithms import has_cycle, is_projective
from engine.data.dependencies.treebank import DependencyTree
from engine.models.automata.frames import find_verb_frames, fisher_tail, frames_as_csv
from engine.models.automata.grammar import pcfg_text, pcw_rules
from engine.models.automata.learners import AutomataOptions, AutomataTrainer
from engine.models.automata.metrics import score_heads
from engine.models.automata.rule_bodies import dependent_dataset
from engine.models.automata.smoothing import UNKNOWN
from engine.models.automata.tuning import CrossValidation

TAGS = ["PRP$", "START", "''"]
LEARNERS = [
    AutomataOptions("mdi", 0.03),
    AutomataOptions("mdi", 0.01, pooled=True),
    AutomataOptions("alergia", 0.9),
    AutomataOptions("ngram", order=2),
    AutomataOptions("ngram", order=1, pooled=True, smooth=True),
]


@cache
def all_trees(length):
    every = product(range(-1, length), repeat=length)
    return [h for h in every if h.count(-1) == 1 and not has_cycle(h) and is_projective(h)]


def tree_of(tags, heads, index=0, words=None):
    return DependencyTree(
        index, tuple(range(len(tags))), tuple(words or tags), (), tuple(tags), heads
    )


def model_of(learner):
    chance = random.Random(1)
    lengths = [chance.randint(1, 6) for _ in range(9)]
    trees = [tree_of(chance.choices(TAGS, k=n), chance.choice(all_trees(n))) for n in lengths]
    return AutomataTrainer(dependent_dataset(trees), learner.pooled).learn(learner)


def sentences(longest, each):
    chance = random.Random(2)
    return [chance.choices(TAGS, k=n) for n in range(1, longest + 1) for _ in range(each)]


def probability(model, tags, heads):
    model = model.in_use
    total = model.roots.get(tags[heads.index(-1)], 0) / sum(model.roots.values())
    for head, tag in enumerate(tags):
        for side, words in (("left", range(head)[::-1]), ("right", range(head, len(tags)))):
            body = [tags[word] for word in words if heads[word] == head]
            if model.pooled:
                path = model["", side].path([tag, *body])
                total *= path.probability / path.steps[0].probability
            else:
                total *= model[tag, side].probability(body)
    return total


def test_the_enumeration_is_complete():
    assert [len(all_trees(n)) for n in range(1, 7)] == [1, 2, 7, 30, 143, 728]


@pytest.mark.parametrize("learner", LEARNERS, ids=str)
def test_the_parser_finds_the_best_of_all_projective_trees(learner):
    model, parsed = model_of(learner), 0
    for tags in sentences(6, 4):
        best = max(probability(model, tags, heads) for heads in all_trees(len(tags)))
        parse = model.parse(tags)
        assert bool(parse) == (best > 0)
        if parse:
            parsed += 1
            assert parse.heads in all_trees(len(tags))
            assert parse.log2_probability == pytest.approx(math.log2(best))
            assert probability(model, tags, parse.heads) == pytest.approx(best, rel=1e-9, abs=0)
    assert parsed > 12
    assert bool(model.parse(["new", "START"])) == learner.smooth


@pytest.mark.parametrize("learner", LEARNERS, ids=str)
def test_parsing_many_sentences_at_once_changes_no_parse(learner):
    model, many = model_of(learner), [*sentences(9, 30), [], ["new"], TAGS * 101]
    random.Random(3).shuffle(many)
    assert model.parse_all(many) == [model.parse(tags) for tags in many]
    assert model.parse_all([]) == []


def test_unsmoothed_automata_that_know_the_unseen_tag_parse_new_tags():
    material = dependent_dataset([tree_of([UNKNOWN, "V"], (1, -1))])
    assert AutomataTrainer(material, False).learn(AutomataOptions("ngram")).parse(
        ["new", "V"]
    ).heads == (1, -1)


@pytest.mark.parametrize("learner", LEARNERS, ids=str)
def test_nltk_agrees_on_the_exported_grammar(learner):
    model = model_of(learner)
    peer = nltk.ViterbiParser(nltk.PCFG.fromstring(pcfg_text(model)))
    for tags in sentences(5, 1):
        ours = model.parse(tags)
        theirs = [tree.logprob() for tree in peer.parse(tags)]
        assert theirs == pytest.approx([ours.log2_probability] if ours else [])
    totals = Counter()
    for rule in pcw_rules(model):
        totals[rule.head] += rule.probability
    assert list(totals.values()) == pytest.approx([1] * len(totals))


def test_words_and_pos():
    score = score_heads(tree_of("DNVN", (1, 2, -1, 2)), (3, 2, -1, 1))
    assert (score.words, score.pos) == (50, 75)
    assert score_heads(tree_of("DN", (1, -1)), None).words == 0


def test_a_sentence_is_held_out_from_its_own_parser():
    trees = [tree_of([f"T{at}"], (-1,), index=2 * at) for at in range(12)]
    folds = CrossValidation(dependent_dataset(trees), pooled=False)
    for tree in trees:
        alphabet = folds.train_without(tree.index, AutomataOptions("ngram")).alphabet
        assert tree.tags[0] not in alphabet and len(alphabet) >= 9
    assert folds.attachment(AutomataOptions("ngram")).unparsed == 12


def test_fishers_test_against_exact_arithmetic():
    exact = sum(math.comb(30, k) * math.comb(170, 12 - k) for k in range(5, 13))
    assert fisher_tail(5, 12, 30, 200) == pytest.approx(exact / math.comb(200, 12))


def test_only_a_planted_frame_stands_out():
    chance, verbs = random.Random(3), [f"verb{n}" for n in range(20)]
    uses = [(chance.choice(verbs), chance.choice(["NN", "IN", "TO"])) for _ in range(600)]
    trees = [
        tree_of(["VB", tag], (-1, 0), index, [verb, "it"])
        for index, (verb, tag) in enumerate(uses + [("=Rely", "IN")] * 15)
    ]
    [frame] = find_verb_frames(trees, named_profile("penn"))
    assert (*frame[:5], frame.example) == ("=rely", "_ IN", 15, 15, 100, "[=Rely] it")
    assert frame.sentences == tuple(range(600, 615))
    assert frames_as_csv([frame]).splitlines()[1].startswith("'=rely,_ IN,15")
