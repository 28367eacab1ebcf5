from dataclasses import replace

import numpy as np
import pytest

from engine import read_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin, Spans
from engine.models.ltag.checkpoint import LoopState
from engine.models.ltag.corpus_parsing import parse_corpus
from engine.models.ltag.cotraining import F1_CURVE, Cotraining
from engine.models.ltag.datasets import Datasets
from engine.models.ltag.options import CotrainingOptions
from engine.models.ltag.parser import ParseRoute
from engine.models.supervision.annotation import spans_cross
from engine.support.errors import InputError
from engine.support.paths import resource
from engine.support.progress import Progress

SMALL = CotrainingOptions(first_n=2, growth=1, cache=18, rounds=3, first_length=7)


@pytest.fixture(scope="module")
def sample():
    return read_corpus(resource("samples", "english.mrg"))


@pytest.fixture(scope="module")
def parts(sample):
    return Datasets(sample.take(range(40)), sample.take(range(100, 140)).text)


@pytest.fixture(scope="module")
def parser(sample):
    return Cotraining(Datasets(sample.take(range(150)))).run().parser


def states_of(parts, options=SMALL, seed=0, resumed=None):
    states = []
    Cotraining(parts, options, seed).run(resumed, states.append)
    return states


def test_each_model_adds_n_short_sentences_and_the_rest_comes_last(parts):
    messages, states = [], []
    trained = Cotraining(parts, SMALL, report=messages.append).run(keep=states.append)
    assert [added for added, _ in trained.rounds] == [0, 4, 10, 18, trained.added]
    assert trained.added >= 30
    assert np.diff(states[0].added.offsets).max() <= 7
    assert len(states[2].cache) == 18 - 8
    for state in states[:-1]:
        assert len({*state.cache, *state.waiting}) == 40 - state.added.size
    curves = [message.curves[F1_CURVE] for message in messages if isinstance(message, Progress)]
    assert [len(curve) for curve in curves] == [1, 2, 3, 4, 5]
    assert min(curves[-1]) > 50


def test_a_resumed_run_ends_as_an_unbroken_one_and_the_seed_matters(parts, tmp_path):
    whole = states_of(parts)
    whole[1].save(tmp_path / "state.npz")
    saved = LoopState.load(tmp_path / "state.npz")
    resumed = states_of(parts, resumed=saved)
    assert len(resumed) == len(whole) - 2 and resumed[-1].rounds == whole[-1].rounds
    assert np.array_equal(resumed[-1].added.steps, whole[-1].added.steps)
    for other in (
        states_of(parts, seed=1),
        states_of(parts, replace(SMALL, training="self-training")),
    ):
        assert not np.array_equal(other[2].added.steps, whole[2].added.steps)
    with pytest.raises(InputError, match="other parts"):
        states_of(parts, seed=1, resumed=saved)


def test_the_dictionary_carries_no_frequencies(sample):
    labelled, rest = sample.take(range(100)), list(range(100, 150))
    once, often = (
        Cotraining(Datasets(labelled, dictionary=sample.take(rows))).run().parser.dictionaries
        for rows in (rest, rest + rest[:20] * 3)
    )
    assert np.array_equal(once.of_tree, often.of_tree)
    assert np.array_equal(once.of_word(*once.entries.T), often.of_word(*once.entries.T))


def test_every_sentence_gets_a_tree_and_fallbacks_are_counted(parser, sample):
    long = Record(["cats", "sleep", "."] * 50, ["NNS", "VBP", "."] * 50)
    odd = [Record(["."], ["."]), Record(["x", "y"], ["ZZ", "QQ"]), Record(["of"] * 9, ["IN"] * 9)]
    corpus = build_corpus([long, *odd]).with_tagset(sample.tagset)
    parsed = parse_corpus(parser, corpus)
    assert parsed.parses[0].route is ParseRoute.PIECES and "in pieces" in parsed.remarks()[-1]
    assert parsed.fallbacks > 1
    for given, found in zip(corpus, parsed.trees, strict=True):
        assert (found.tree.words, found.tree.tags) == (given.words, given.tags)


def test_words_without_tags_get_them_from_the_tag_dictionary(parser, sample):
    gold = sample.take(range(150, 180))
    parsed = parse_corpus(parser, build_corpus(Record(list(sentence.words)) for sentence in gold))
    pairs = [
        p for a, b in zip(gold, parsed.trees, strict=True) for p in zip(a.tags, b.tags, strict=True)
    ]
    assert np.mean([one == other for one, other in pairs]) > 0.7


def test_any_chunk_stands_and_no_rejected_span_does(parser, sample):
    corpus, random = sample.take(range(150, 190)), np.random.default_rng(0)
    plain = parse_corpus(parser, corpus)
    wanted, refused = [], []
    for at, length in enumerate(corpus.text.lengths.tolist()):
        start, end = sorted(random.choice(length, 2, replace=False).tolist())
        wanted.append((at, Chunk(start, end, "NP")))
        inner = (c for c in plain.spans.chunks(at) if c.end < length - 1 and c[:2] != (start, end))
        refused += [(at, chunk) for chunk in list(inner)[:1]]
    given = (Spans.from_chunks(40, rows, Origin.MANUAL) for rows in (wanted, refused))
    spans = parse_corpus(parser, corpus, *given, earlier=plain).spans
    for at, chunk in wanted:
        assert chunk in spans.chunks(at) and not any(
            spans_cross(chunk, c) for c in spans.chunks(at)
        )
    assert len(refused) > 20
    assert not any(c[:2] == chunk[:2] for at, chunk in refused for c in spans.chunks(at))


def test_a_chunk_steers_the_derivation_itself(parser, read):
    corpus = read("She/PRP saw/VBD the/DT man/NN in/IN the/DT park/NN ./.")
    none, chunk = Spans.none(1), Spans.from_chunks(1, [(0, Chunk(2, 7, "NP"))], Origin.MANUAL)
    assert parse_corpus(parser, corpus, chunk, none).derivation(0)[4].parent == 3
    assert parse_corpus(parser, corpus, none, chunk).derivation(0)[4].parent == 1


def test_a_closed_lexicon_gives_a_known_word_only_its_own_trees(parser):
    grammar, known = parser.grammar, parser.dictionaries
    words = np.array([grammar.word_number("tulips"), grammar.word_number("zebras")])
    tags = np.full(2, grammar.tag_number("NNS"))
    closed, opened = (known.candidates(words, tags, 20, 0, closed=flag) for flag in (True, False))
    assert set(closed.take(np.array([0])).tree) == set(known.trees_of(words[0], tags[0]))
    assert np.diff(closed.offsets)[1] == 20 == np.diff(opened.offsets)[0]
