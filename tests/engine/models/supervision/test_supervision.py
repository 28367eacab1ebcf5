from collections import Counter
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Chunk, InputError, Settings, induce, sample_corpus
from engine.application.analysis.induction import apply_model, induce_scope
from engine.application.analysis.scope import Scope
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.profiles import named_profile
from engine.data.corpus.spans import Origin, Spans
from engine.models.supervision.strategies import STRATEGIES, parse_with_chunks
from tests.generated import labelled_spans, trees

PENN = named_profile("penn")
settings = st.builds(
    Settings,
    method=st.sampled_from(["separators", "right", "left", "random"]),
    chunks=st.sets(st.sampled_from(["NP", "VP", "PP"]), min_size=1).map(tuple),
    level=st.sampled_from([1, 2, 3, None]),
    strategy=st.sampled_from(["correct", "constrain"]),
)


def expected_chunks(record, kinds, level):
    """The definition of a level, followed up the tree from each phrase."""
    found = []
    for phrase, (start, end, label) in enumerate(labelled_spans(record)):
        above, parent = 0, record.phrase_parents[phrase]
        while parent >= 0:
            above += record.labels[parent][:2] in kinds
            parent = record.phrase_parents[parent]
        if label[:2] in kinds and (level is None or above < level):
            found.append((start, end, label[:2]))
    return Counter(found)


def assert_well_nested(chunks):
    for (a, b, _), (c, d, _) in combinations(sorted(chunks), 2):
        assert not a < c < b < d


@given(st.lists(trees(), min_size=1, max_size=4), settings)
def test_every_chunk_is_there_nothing_crosses_and_no_word_moves(records, settings):
    induction = induce(build_corpus(records).with_tagset(PENN), settings)
    for index, (gold, tree) in enumerate(zip(records, induction.trees.records(), strict=True)):
        assert (tree.words, tree.tags) == (gold.words, gold.tags)
        assert_well_nested(induction.spans.chunks(index))
        assert labelled_spans(tree) == induction.spans.chunks(index)
        labelled = Counter(span for span in labelled_spans(tree) if span[2] != "X")
        assert labelled == expected_chunks(gold, settings.chunks, settings.level)


@given(trees(discontinuous=True), settings)
def test_chunks_from_a_discontinuous_tree_do_not_cross(record, settings):
    induction = induce(build_corpus([record]).with_tagset(PENN), settings)
    assert_well_nested(induction.spans.chunks(0))
    assert labelled_spans(induction.trees.record(0)) == induction.spans.chunks(0)


@dataclass
class Fixed:
    spans: list

    def parse(self, text):
        start, end = np.array(self.spans).T
        return Spans.of(1, 0 * start, start, end)


def test_correcting_keeps_the_overlap_as_in_the_papers_figure_3(read):
    text = read(" ".join(["w/NN"] * 15)).text
    chunks = Spans.from_chunks(1, [(0, Chunk(5, 15, "VP"))], Origin.SUPPLIED)

    def corrected(*spans):
        return parse_with_chunks(Fixed(spans), text, chunks, "correct").chunks(0)[1:]

    assert corrected((0, 6), (6, 15)) == [(5, 15, "VP"), (6, 15, "X")]
    assert corrected((0, 8), (0, 2)) == [(0, 2, "X"), (5, 15, "VP"), (5, 8, "X")]


def test_constraining_as_in_the_papers_figure_2(read):
    corpus = read(
        "(S (PRP It) (VBZ has) (NP (DT no) (NN bearing) (IN on) (PRP$ our) (NN work) (NN force)))"
    )
    settings = Settings(options={"classes": "published"}, chunks=("NP",), strategy="constrain")
    assert str(induce(corpus, settings).trees[0].tree) == (
        "(X (PRP It) (X (VBZ has) (NP (X (DT no) (NN bearing)) "
        "(X (IN on) (X (PRP$ our) (NN work) (NN force))))))"
    )


def test_chunks_from_a_file_that_covers_some_sentences_in_another_order(read):
    corpus = read("a/DT b/NN c/NN ./.\nd/DT e/NN f/NN ./.\ng/DT ,/, h/NN i/NN ./.")
    source = read("(S (NP (DT g) (NN h)) (NN i))\n(S (DT a) (VP (NN b) (NN c)) (. .))", "chunks")
    induction = induce(corpus, Settings(chunks=("NP", "VP")), chunks_from=source)
    assert [induction.chunks.chunks(n) for n in range(3)] == [[(1, 3, "VP")], [], [(0, 3, "NP")]]


def test_every_copy_of_a_sentence_gets_its_chunks(read):
    corpus = read("a/DT b/NN c/NN\nd/NN\na/DT b/NN c/NN")
    source = read("[NP a/DT b/NN ] c/NN", "chunks")
    induction = induce(corpus, Settings(chunks=("NP",)), chunks_from=source)
    assert induction.chunks.chunks(0) == induction.chunks.chunks(2) == [(0, 2, "NP")]


def test_chunks_need_a_source(read):
    corpus = read("a/DT b/NN")
    with pytest.raises(InputError, match="no gold trees"):
        induce(corpus, Settings(chunks=("NP",)))
    with pytest.raises(InputError, match="same words"):
        induce(corpus, Settings(chunks=("NP",)), chunks_from=sample_corpus())


def test_a_treebanks_own_labels_are_mapped_and_kept(read):
    corpus = read("(S (sn-SUJ (da0ms0 El) (ncms000 sol)) (vmip3s0 sale))")
    assert induce(corpus, Settings(chunks=("NP",))).chunks.chunks(0) == [(0, 2, "sn")]


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("method", ["separators", "random"])
def test_one_sentence_alone_gets_the_tree_it_gets_in_the_corpus(method, strategy):
    scope = Scope(sample_corpus(), 12)
    settings = Settings(method=method, chunks=("NP", "PP"), level=2, strategy=strategy)
    whole = induce_scope(scope, settings)
    for row in range(len(scope.corpus)):
        alone = apply_model(scope, settings, whole.model, scope.indices[[row]])
        assert alone.trees[0].tree == whole.trees[row].tree


def test_batches_change_no_tree(monkeypatch):
    settings = Settings(method="unsuparse+", chunks=("NP",))
    whole = [sentence.tree for sentence in induce(sample_corpus(), settings).trees]
    monkeypatch.setattr("engine.models.supervision.strategies._BATCH", 30)
    assert [sentence.tree for sentence in induce(sample_corpus(), settings).trees] == whole


def test_the_share_handed_over_and_the_score_on_the_rest(read):
    corpus = read("(S (NP (DT a) (NN b)) (VP (VBD c) (ADJP (RB d) (JJ e)) (RB f)))")
    induction = induce(corpus, Settings(method="right", chunks=("NP",)))
    assert induction.handed_over == pytest.approx(100 / 3)
    rest = induction.score_on_rest
    assert (rest.matched, rest.gold, rest.test) == (1, 2, 3)
