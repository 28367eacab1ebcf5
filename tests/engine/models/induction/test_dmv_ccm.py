import pickle
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations, pairwise
from math import log, prod

import numpy as np
import pytest
from pytest import approx

from engine import Settings, induce, sample_corpus
from engine.data.corpus.record import Chunk
from engine.data.corpus.spans import Origin, Spans
from engine.data.dependencies.tree_algorithms import dependents
from engine.models.induction import dmv_ccm
from engine.models.induction.base import Evidence
from engine.models.induction.dmv_ccm import tables
from engine.models.induction.storage import SavedModel
from engine.support.parallel import use_executor
from engine.support.progress import Progress
from tests.engine.models.charts.enumeration import (
    all_spans,
    binary_trees,
    crosses,
    dependency_trees,
)

ALL = ("NP", "VP", "PP")
each_method = pytest.mark.parametrize(
    "method", [dmv_ccm.CCM, dmv_ccm.DMV, dmv_ccm.DMV_CCM], ids=lambda method: method.name
)
TINY = ["DT NN VBD DT NN", "NN VBD", "DT NN VBD IN NN", "NN"]


@pytest.fixture
def tagged(read):
    """A corpus from lines of tags. Each word is its tag in lower case."""
    return lambda *lines: read(
        "\n".join(" ".join(f"{tag.lower()}/{tag}" for tag in line.split()) for line in lines),
        format="tagged",
        tagset="penn",
    )


def trained(method, text, report=str, *, chunks=(), rejected=(), **options):
    chunks, rejected = (
        Spans.from_chunks(
            len(text), [(at, Chunk(*span, "NP")) for at, *span in rows], Origin.MANUAL
        )
        for rows in (chunks, rejected)
    )
    evidence = replace(Evidence.of_text(text, report=report), chunks=chunks, rejected=rejected)
    return method.learn(evidence, method.options(**options))


def brackets(spans, sentence=0):
    return [(start, end) for start, end, _ in spans.chunks(sentence)]


def features(tags, start, end):
    edged = ["#", *tags, "#"]
    return ("yield", *tags[start:end]), ("context", edged[start], edged[end + 1])


def test_ccm_agrees_with_em_over_listed_trees(tagged):
    sentences = [line.split() for line in TINY]
    spans_of = {n: [*all_spans(n), *((at, at) for at in range(n + 1))] for n in range(6)}
    seen = Counter(f for s in sentences for span in spans_of[len(s)] for f in features(s, *span))

    def expected(weight):
        bracketed, likelihood = Counter(), 0
        for tags in sentences:
            trees = {tree: weight(tags, tree) for tree in binary_trees(0, len(tags))}
            likelihood += log(sum(trees.values()) / len(trees))
            for tree, its in trees.items():
                for feature in (f for span in tree for f in features(tags, *span)):
                    bracketed[feature] += its / sum(trees.values())
        return bracketed, likelihood / sum(map(len, sentences))

    def joint(bracketed):
        counts = {(f, True): bracketed[f] + 2 for f in seen}
        counts |= {(f, False): seen[f] - bracketed[f] + 8 for f in seen}
        totals = Counter()
        for (feature, inside), count in counts.items():
            totals[feature[0], inside] += count
        return lambda tags, tree: prod(
            counts[f, span in tree] / totals[f[0], span in tree]
            for span in spans_of[len(tags)]
            for f in features(tags, *span)
        )

    bracketed, _ = expected(lambda _, tree: prod(1 / max(b - a - 1, 1) for a, b in tree))
    curve = []
    for _ in range(3):
        bracketed, likelihood = expected(joint(bracketed))
        curve.append(likelihood)
    assert trained(dmv_ccm.CCM, tagged(*TINY).text, iterations=3).history.curve == approx(curve)


def test_the_automata_give_the_likelihood_that_em_reports(tagged):
    text = tagged(*TINY).text
    automata = trained(dmv_ccm.DMV, text, iterations=2).automata()

    def probability(tags, heads):
        return automata.roots[tags[heads.index(-1)]] * prod(
            automata[tag, side].probability([tags[word] for word in words])
            for side, by_head in zip(("left", "right"), dependents(heads), strict=True)
            for tag, words in zip(tags, by_head, strict=True)
        )

    likelihood = sum(
        log(sum(probability(tags, heads) for heads, _ in dependency_trees(len(tags))))
        for tags in map(str.split, TINY)
    )
    assert trained(dmv_ccm.DMV, text, iterations=3).history.curve[-1] == approx(likelihood / 13)
    assert {automaton.states for automaton in automata.values()} == {2}


def test_a_word_with_no_tag_counts_as_having_an_unseen_one(tagged):
    text = tagged(*TINY).text
    text = replace(text, tag_names=[name.replace("IN", "") for name in text.tag_names])
    automata = trained(dmv_ccm.DMV, text).automata()
    assert automata.parse(["NN", "VBD", "", "NN"]) == automata.parse(["NN", "VBD", "XX", "NN"])
    assert automata.parse(["NN", "VBD"]).heads == (1, -1)


@each_method
def test_likelihood_rises_and_is_reported_as_it_does(method):
    light = {name: 1e-9 for name in vars(method.options()) if name.endswith("smoothing")}
    messages = []
    curve = trained(method, sample_corpus().text, messages.append, **light).history.curve
    assert curve[-1] > curve[0] and all(b > a - 1e-6 for a, b in pairwise(curve))
    live = [list(*m.curves.values()) for m in messages if isinstance(m, Progress)]
    assert live == [*(curve[: at + 1] for at in range(30)), []]


@each_method
@pytest.mark.parametrize(("wanted", "other"), [((0, 2), (1, 3)), ((1, 3), (0, 2))])
def test_chunks_and_rejections_teach_the_model(method, tagged, wanted, other):
    text = tagged(*["JJ NN RB"] * 30).text
    by_chunks = trained(method, text, chunks=[(at, *wanted) for at in range(20)])
    by_rejection = trained(method, text, rejected=[(at, *other) for at in range(20)])
    for model in (by_chunks, by_rejection):
        assert brackets(model.parse(text), 29) == [(0, 3), wanted]


@each_method
def test_rejecting_every_tree_does_no_harm(method, tagged):
    model = trained(method, tagged("JJ NN RB").text, rejected=[(0, *s) for s in all_spans(3)])
    assert np.isfinite(model.history.curve).all()


def test_which_sentences_are_learned_from(tagged):
    text = tagged("NN " * 3, "NN " * 12, "NN " * 14, "NN " * 31, ".").text
    few = {"train_sentences": 1, "train_length": 5}
    assert trained(dmv_ccm.CCM, text, **few).history[1:5] == (1, 5, 5, 0)
    assert trained(dmv_ccm.CCM, text, chunks=[(2, 0, 2)], **few).history[1:5] == (2, 5, 5, 1)
    assert trained(dmv_ccm.CCM, text, train_length=5).history[1:5] == (3, 5, 14, 0)
    assert trained(dmv_ccm.CCM, text, train_length=31).history.used == 4


@each_method
@pytest.mark.parametrize("strategy", ["correct", "constrain"])
def test_both_strategies_improve_on_no_chunks(method, strategy):
    result = induce(sample_corpus(), Settings(method=method.name, chunks=ALL, strategy=strategy))
    assert result.score.f1 > result.score_without_chunks.f1 + 2
    for sentence in range(len(result.corpus)):
        assert not any(crosses(*two) for two in combinations(brackets(result.spans, sentence), 2))


@each_method
def test_a_chunk_is_read_as_a_typical_one_and_stays_whole(method, tagged):
    text = tagged(*TINY).text
    model = trained(method, text, chunks=[(0, 0, 2), (0, 3, 5), (1, 0, 1)])
    assert model.alphabet.stand_ins["\nNP"] == ["DT", "NN"]
    pieces = tagged("NN VBD NN", "NN", "IN NN VBD UH").text
    names = [{"NN": "\nNP", "UH": "\nother"}.get(name, name) for name in pieces.tag_names]
    spans = model.parse(replace(pieces, tag_names=names))
    assert np.diff(spans.offsets).tolist() == [2, 0, 3]
    assert (brackets(spans)[0], brackets(spans, 2)[0]) == ((0, 3), (0, 4))


@each_method
def test_long_sentences_are_cut_at_punctuation_and_counted(method, tagged):
    model = trained(method, sample_corpus().text, iterations=2)
    text = tagged("DT NN " * 6 + ", " + "VBD XX " * 12, ".", "DT NN", "IN NN " * 100).text
    spans = model.parse(text)
    assert np.diff(spans.offsets).tolist() == [35, 0, 1, 199]
    assert {(0, 36), (0, 12), (12, 36)} <= set(brackets(spans))
    assert not any(crosses(*two) for two in combinations(brackets(spans, 3), 2))
    assert "2 sentences of more than 30 words were parsed in pieces" in model.remarks(text)[-1]


@each_method
@pytest.mark.parametrize(("line", "count"), [(". ,", 0), ("NN " * 70, 69)])
def test_with_nothing_to_learn_from(method, tagged, line, count):
    text = tagged(line).text
    model = trained(method, text)
    assert len(model.parse(text).start) == count
    assert "No sentence was short enough" in str(model.history)
    assert not len(model.parse(text.take(np.zeros(0, int))).start)


@each_method
def test_a_saved_model_parses_each_sentence_as_before(method):
    corpus = sample_corpus()
    model = induce(corpus, Settings(method=method.name, chunks=ALL)).model
    content = SavedModel(method.name, {}, model, corpus.tagset, ()).as_bytes()
    restored = SavedModel.from_bytes(content, "model.npz").model
    assert type(restored) is type(model) and restored.history == model.history
    assert restored.alphabet.stand_ins == model.alphabet.stand_ins
    whole = model.parse(corpus.text)
    for at in range(0, len(corpus), 7):
        assert brackets(restored.parse(corpus.text.take(np.array([at])))) == brackets(whole, at)


@pytest.mark.parametrize("part", ["names", "keys", "yields", "contexts", "choose", "root"])
def test_a_model_whose_parts_do_not_fit_is_refused(tagged, part):
    text = tagged(*TINY).text
    data = trained(dmv_ccm.DMV_CCM, text).as_data()
    with pytest.raises(ValueError, match="do not fit"):
        dmv_ccm.DMV_CCM.restore(data | {part: data[part][1:]}, text.tagset)


class Remote(ThreadPoolExecutor):
    """Copies all that goes in and out, as an executor on other machines would."""

    calls = 0

    def submit(self, *call):
        self.calls += 1
        function, *given = pickle.loads(pickle.dumps(call))
        return super().submit(lambda: pickle.loads(pickle.dumps(function(*given))))


@each_method
def test_results_do_not_depend_on_the_executor(method):
    text = sample_corpus().text
    text = text.take(np.arange(1500) % len(text))
    ours = trained(method, text, iterations=3)
    with Remote(5) as executor, use_executor(executor):
        theirs = trained(method, text, iterations=3)
        spans = theirs.parse(text)
    assert executor.calls > 8
    np.testing.assert_equal(ours.as_data(), theirs.as_data())
    assert spans.keys().tolist() == ours.parse(text).keys().tolist()


def test_what_was_learned_is_described(tagged):
    text = tagged(*["DT NN VBD"] * 4).text
    model = trained(dmv_ccm.DMV_CCM, text, chunks=[(at, 0, 2) for at in range(4)])
    phrases, others = tables.list_sequences(model.ccm, model.alphabet, text)
    assert phrases[0] == ("DT NN", 4, approx(100), "dt nn")
    assert others == [("NN VBD", 4, 0, "nn vbd")]
    assert ("(start)", "VBD", 4, approx(100)) in tables.list_contexts(model.ccm, model.alphabet)
    verb = tables.list_heads(model.dmv, model.alphabet)[-1]
    assert verb[:2] == ("VBD", 4) and verb.percent_root > 90 and verb.percent_right == 0


def test_accuracy_on_wsj10(public):
    def f1(method, **more):
        settings = Settings(method=method, max_length=10, protocol="klein-manning", **more)
        return induce(public("wsj-sample"), settings).score.f1

    assert f1("ccm") >= 70 and f1("ccm", chunks=ALL) >= 77
    assert f1("dmv+ccm") > max(f1("ccm"), f1("dmv"))
