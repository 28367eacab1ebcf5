from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import score
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.profiles import named_profile
from engine.evaluation.marks import Mark
from tests.generated import trees, yields

PENN = named_profile("penn")


@st.composite
def tree_pairs(draw):
    gold = draw(trees(discontinuous=draw(st.booleans())))
    test = draw(trees(length=len(gold.words)))
    test.words = gold.words
    return gold, test


def brackets(record, gold_tags, protocol):
    """The protocols as the documentation words them, on sets of positions."""
    left_out = ",." if protocol == "evalb" else ",.$"
    kept = [at for at, tag in enumerate(gold_tags) if tag not in left_out]
    phrases = [
        (label.split("-")[0], frozenset(kept.index(word) for word in words if word in kept))
        for label, words in zip(record.labels, yields(record), strict=True)
    ]
    if protocol == "evalb":
        return Counter(phrase for phrase in phrases if phrase[1])
    spans = {words for _, words in phrases if 1 < len(words) == max(words) - min(words) + 1}
    whole = frozenset(range(len(kept)))
    return Counter(spans if protocol == "klein-manning" else spans - {whole})


@given(pair=tree_pairs())
@pytest.mark.parametrize("protocol", ["induction", "klein-manning", "evalb"])
def test_counts_agree_with_plain_sets(protocol, pair):
    gold, test = (build_corpus([record]).with_tagset(PENN) for record in pair)
    ours = score(gold, test, protocol=protocol).score
    wanted, found = (brackets(record, pair[0].tags, protocol) for record in pair)
    expected = ((wanted & found).total(), wanted.total(), found.total())
    assert (ours.matched, ours.gold, ours.test) == expected


def test_corpus_f1_and_sentence_mean_each_under_its_own_name(read):
    gold = read("((a b) c)\n((((a b) c) d) e)", "gold")
    test = read("((a b) c)\n(a (b (c (d e))))", "test")
    assert str(score(gold, test).score).endswith("F1 25.00 (induction)")
    mean = score(gold, test, protocol="sentence-mean").score
    assert str(mean).endswith("F1 50.00 (sentence-mean)")


def test_sentences_with_no_span(read):
    gold = read("(S (N a) (V b))\n(S (N a) (V b) (N c))\n(S (P (N a) (V b)) (N d))", "gold")
    test = read("(S (N a) (V b))\n(S (P (N a) (V b)) (N c))\n(S (P (N a) (V b)) (N d))", "test")
    mean = score(gold, test, protocol="sentence-mean").score
    assert (mean.precision, mean.recall, mean.f1) == (50, 100, 50)
    assert score(gold, test, max_length=2).score.f1 is None


@pytest.mark.parametrize("wrapper", ["ROOT", "TOP", ""])
def test_wrappers_do_not_count_in_evalb(read, wrapper):
    gold = read(f"({wrapper} (S (NP (D a) (N b)) (V c)))", "gold")
    test = read(f"({wrapper} (S (D a) (NP (N b) (V c))))", "test")
    assert score(gold, test, protocol="evalb").score.f1 == 50


def test_a_repeated_bracket_matches_itself(read):
    corpus = read("(S (NP (NP (N we))) (VP (V ran)))")
    assert score(corpus, corpus, protocol="evalb").score.f1 == 100


def test_marks_come_from_the_same_matching(read):
    gold = read("(S (A (N a) (N b)) (B (N c) (N d) (N e)) (C (N f) (N g)))", "gold")
    test = read("(S (X (N a) (N b)) (X (N c) (N d)) (X (N e) (N f)) (N g))", "test")
    gold_marks, test_marks = score(gold, test).marks(0)
    assert gold_marks == [Mark.UNSCORED, Mark.MATCHED, Mark.MISSING, Mark.MISSING]
    assert test_marks == [Mark.UNSCORED, Mark.MATCHED, Mark.EXTRA, Mark.CROSSING]


def test_sentences_are_paired_by_words_and_the_rest_are_named(read):
    one, two = "(S (NP (DT a) (NN b)) (VBD c) (. .))", "(S (NN d) (VP (VBD e) (NN f)))"
    gold = read(f"{one}\n{two}\n(S (UH lost))", "gold")
    test = read(f"{two}\n(S (UH stray))\n{one.replace(' (. .)', '')}", "test")
    comparison = score(gold, test)
    assert (comparison.score.matched, comparison.score.f1) == (2, 100)
    assert [(e.line, e.words) for e in comparison.exclusions] == [(3, "lost"), (2, "stray")]
