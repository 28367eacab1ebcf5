import json
from itertools import product

import nltk
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk.chunk import ChunkScore, conlltags2tree

from engine import InputError, Settings, induce, sample_corpus, score
from engine.evaluation.breakdown import score_by_label, score_by_length
from engine.evaluation.evalb_summary import chunk_tag_accuracy
from engine.evaluation.prm import protocol_from_prm
from engine.evaluation.protocols import PROTOCOLS
from engine.evaluation.significance import confidence_interval, paired_test


def test_evalbs_own_sample(run, corpora):
    gold, test, prm = (corpora / "evalb" / f"sample.{end}" for end in ("gld", "tst", "prm"))
    status, out, errors = run("score", gold, test, "--prm", prm, "--json")
    result = json.loads(out)
    assert (status, result["matched"], result["gold"], result["test"]) == (0, 86, 98, 95)
    assert [e["sentence"] for e in result["excluded_sentences"]] == [11, 12, 13, 14, 16, 17, 20]
    assert errors.count("excluded: sentence") == result["excluded"] == 7
    keys = ("complete_match", "average_crossing", "no_crossing", "tagging_accuracy")
    assert [round(result[key], 2) for key in ("recall", "precision")] == [87.76, 90.53]
    assert [round(result[key], 2) for key in keys] == [52.94, 0.06, 94.12, 98.15]
    short = result["within_cutoff"]
    assert [round(short[key], 2) for key in keys] == [50.00, 0.06, 93.75, 96.88]
    assert short["score"]["recall"] == 81.25


def test_collins_parameters_are_those_of_evalbs_file(corpora):
    theirs = protocol_from_prm(corpora / "evalb" / "COLLINS.prm").parameters
    ours = PROTOCOLS["evalb"].parameters
    assert (theirs.deleted, theirs.equal_labels) == (ours.deleted, ours.equal_labels)


def test_a_parameter_file_can_turn_labels_off_and_chain_equalities(read, saved):
    gold, test = read("(S (A (N a) (N b)) (V c))", "g"), read("(S (C (N a) (N b)) (V c))", "t")
    assert score(gold, test, prm=saved("LABELED 1", "p")).score.f1 == 50
    assert score(gold, test, prm=saved("LABELED 0", "p")).score.f1 == 100
    assert score(gold, test, prm=saved("EQ_LABEL B C\nEQ_LABEL A B", "p")).score.f1 == 100


@pytest.mark.parametrize("line", ["LABELLED 1", "LABELED yes", "EQ_LABEL A"])
def test_a_faulty_parameter_is_named_by_line(saved, line):
    with pytest.raises(InputError, match=r"my\.prm, line 2: "):
        protocol_from_prm(saved(f"# mine\n{line}\n", "my.prm"))


def test_gold_decides_what_is_punctuation(read):
    gold = read("(S (NP (DT a) (NN b) (POS ')) (VP (VBD c) (NN d)) (. .))", "gold")
    test = read("(S (NP (DT a) (NN b)) ('' ') (VP (VBD c) (NN d) (NN .)))", "test")
    comparison = score(gold, test, protocol="evalb")
    assert (comparison.score.matched, comparison.exclusions) == (2, [])


def test_a_label_that_only_the_test_trees_have(read):
    gold, test = read("(S (NP (N a) (N b)) (V c))", "g"), read("(S (QP (N a) (N b)) (V c))", "t")
    rows = {row.label: row for row in score_by_label(score(gold, test, protocol="evalb"))}
    assert (rows["QP"].recall, rows["QP"].precision, rows["NP"].precision) == (None, 0, None)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_tables_add_up_to_the_totals(protocol):
    comparison = induce(sample_corpus(), Settings(chunks=("NP",), protocol=protocol)).comparison
    total = comparison.score
    labels, bands = score_by_label(comparison), [row.score for row in score_by_length(comparison)]
    for rows in (labels, bands):
        assert (sum(r.gold for r in rows), sum(r.test for r in rows)) == (total.gold, total.test)
    assert sum(r.gold_matched for r in labels) == sum(r.matched for r in bands) == total.matched


def chunked(read, tags, name):
    return read("".join(f"w{n} NN {tag}\n" for n, tag in enumerate(tags)), name, format="conll")


def test_chunk_schemes_score_alike(read):
    same = score(chunked(read, ["B-NP", "I-NP"], "g"), chunked(read, ["I-NP", "I-NP"], "t")).score
    assert (same.f1, same.protocol) == (100, "conlleval")
    gold = chunked(read, ["B-NP", "E-NP", "B-NP", "E-NP"], "g")
    merged = score(gold, chunked(read, ["B-NP", "I-NP", "I-NP", "E-NP"], "t"))
    assert (merged.score.gold, merged.score.test, merged.score.matched) == (2, 1, 0)
    assert chunk_tag_accuracy(merged) == 50


CHUNK_TAGS = st.sampled_from(["B-NP", "I-NP", "B-VP", "I-VP", "O"])


@given(pairs=st.lists(st.tuples(CHUNK_TAGS, CHUNK_TAGS), min_size=1, max_size=12))
def test_chunk_counts_agree_with_nltk(read, pairs):
    columns = list(zip(*pairs, strict=True))
    theirs = ChunkScore()
    theirs.score(*(conlltags2tree([(f"w{n}", "NN", t) for n, t in enumerate(c)]) for c in columns))
    ours = score(chunked(read, columns[0], "g"), chunked(read, columns[1], "t")).score
    assert (ours.gold, ours.test) == (len(theirs.correct()), len(theirs.guessed()))
    assert ours.matched == ours.gold - len(theirs.missed())


def f1(counts):
    return 200 * counts[..., 0].sum(-1) / counts[..., 1:3].sum((-1, -2))


def test_the_interval_agrees_with_plain_resampling():
    comparison = induce(sample_corpus()).comparison
    draws = np.random.default_rng(5).integers(
        len(comparison.counts), size=(4000, len(comparison.counts))
    )
    expected = np.percentile(f1(comparison.counts[draws]), [2.5, 97.5])
    assert confidence_interval(comparison) == pytest.approx(expected, abs=0.3)
    assert confidence_interval(comparison, 1) == confidence_interval(comparison, 1)


def test_the_p_value_agrees_with_every_possible_swap():
    corpus = sample_corpus().take(range(9))
    one, other = (induce(corpus, Settings(method=m)).comparison for m in ("right", "separators"))
    swaps = np.array(list(product([False, True], repeat=9)))[..., None]
    shuffled = f1(np.where(swaps, other.counts, one.counts)) - f1(
        np.where(swaps, one.counts, other.counts)
    )
    exact = np.mean(abs(shuffled) >= abs(shuffled[0]) - 1e-9)
    result = paired_test(one, other)
    assert result.p_value == pytest.approx(exact, abs=0.03)
    assert result.low < result.difference == pytest.approx(shuffled[0])
    assert paired_test(one, one).p_value == 1


@pytest.mark.parametrize(("name", "least"), [("squoia-de", 48), ("squoia-es", 54)])
def test_german_and_spanish_with_no_options(public, name, least):
    result = induce(public(name), Settings(max_length=10, chunks=("NP", "VP", "PP")))
    assert result.score_without_chunks.f1 >= least
    assert result.score.f1 >= result.score_without_chunks.f1 + 6


def test_a_tagset_with_no_profile_beats_right_branching(read):
    """The sample's tags under names that give nothing away."""
    corpus, names = sample_corpus(), {}
    lines = []
    for sentence in corpus:
        tree = nltk.Tree.fromstring(str(sentence.tree))
        for leaf in tree.subtrees(lambda node: node.height() == 2 and node.label() != "-NONE-"):
            leaf.set_label(names.setdefault(leaf.label(), f"t{len(names)}"))
        lines.append(tree.pformat(margin=10**6))
    disguised = read("\n".join(lines))
    assert "Tags guessed to be nouns: t2." in disguised.tagset.caveat()
    assert induce(disguised).score.f1 > induce(disguised, Settings(method="right")).score.f1
