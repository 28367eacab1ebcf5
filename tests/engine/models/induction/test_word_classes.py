import json
import random
from dataclasses import replace

import networkx
import numpy as np
import pytest

from engine import InputError, sample_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin, Spans
from engine.models.induction import separators, smallest_grammar, unsuparse
from engine.models.induction.base import PLACEHOLDERS, Evidence
from engine.models.induction.word_classes import (
    WordClasses,
    learn_on_word_classes,
    restore_word_class_model,
)
from engine.models.induction.word_classes.chinese_whispers import cluster_graph
from engine.models.supervision.strategies import STRATEGIES, parse_with_chunks
from engine.support.progress import silent

LEXICON = {
    "D": "the a this that each some".split(),
    "A": "old red big new wet sad shy".split(),
    "N": [start + end for start in "bcdfghk" for end in ("on", "ip", "ak")],
    "V": "liked moved named asked saved owned used faced".split(),
    ".": ["."],
}
METHODS = [separators.METHOD, unsuparse.METHOD, unsuparse.PLUS, smallest_grammar.METHOD]


def raw(sentences):
    return build_corpus([Record(words) for words in sentences]).text


def invented(count):
    choice = random.Random(count).choice
    shapes = (f"{choice(['DN', 'DAN'])}V{choice(['DN', 'DAN'])}." for _ in range(count))
    sentences = ([choice(LEXICON[kind]) for kind in shape] for shape in shapes)
    return raw([first.capitalize(), *rest] for first, *rest in sentences)


def tags_of(text):
    return [text.tag_names[tag] for tag in text.tags]


@pytest.fixture(scope="module")
def classes():
    return WordClasses.learn(invented(400))


@pytest.mark.parametrize("count", [60, 400])
def test_no_class_mixes_the_kinds_of_an_invented_language(count):
    found = WordClasses.learn(invented(count)).listing
    kinds = {word: kind for kind, words in LEXICON.items() for word in words}
    members = [{kinds[word.lower()] for word in each.commonest} for each in found]
    assert all(len(each) == 1 for each in members) and len(found) <= 10
    roles = {(each.role, *kind) for each, kind in zip(found, members, strict=True) if each.role}
    assert roles == {("noun", "N"), ("verb", "V")}


def test_whispers_find_the_cliques_of_a_ring():
    ring = networkx.ring_of_cliques(5, 6)
    found = cluster_graph([dict.fromkeys(ring[node], 1.0) for node in range(30)], 0, silent)
    groups = {frozenset(np.flatnonzero(found == each).tolist()) for each in found}
    assert groups == {frozenset(c) for c in networkx.find_cliques(ring) if len(c) == 6}


def test_unseen_words_go_by_their_endings_and_capitals_do_not_matter(classes):
    tags = tags_of(classes.apply(raw([["The", "the", "jumped", "liked", "猫", "!"]])))
    assert tags[0] == tags[1] != tags[2] == tags[3]
    assert tags[4] in classes.tagset(raw([["a"]]).tagset).tags and tags[5] == ""


def test_punctuation_and_placeholders_keep_their_tags(classes, read):
    text = read("the/DT bon/NN ,/, liked/VBD").text
    names = [PLACEHOLDERS["NP"] if name == "NN" else name for name in text.tag_names]
    tags = tags_of(classes.apply(replace(text, tag_names=names)))
    assert tags[1:3] == [PLACEHOLDERS["NP"], ","] and tags[0][0] == tags[3][0] == "C"


def test_tags_play_no_part():
    text = sample_corpus("english").text
    untagged = replace(text, tags=0 * text.tags, tag_names=[""])
    assert WordClasses.learn(text, 3).listing == WordClasses.learn(untagged, 3).listing


@pytest.mark.parametrize("words", [["Yes"], ["la"] * 5, ["a", "b", "."]])
def test_a_tiny_text_has_classes_too(words):
    assert tags_of(WordClasses.learn(raw([words])).apply(raw([["new"]])))[0].startswith("C")


def test_punctuation_alone_is_refused():
    with pytest.raises(InputError, match="punctuation alone"):
        WordClasses.learn(raw([["!", "?"]]))


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_a_method_runs_on_raw_text_with_chunks_and_after_saving(method):
    text, other = invented(400), invented(30)
    model = learn_on_word_classes(method, Evidence.of_text(text), method.options())
    data = {
        name: value if isinstance(value, np.ndarray) else json.loads(json.dumps(value))
        for name, value in model.as_data().items()
    }
    restored = restore_word_class_model(method, data, text.tagset)
    assert restored.classes.listing == model.classes.listing
    assert "word classes" in model.remarks(text)[0]
    chunks = Spans.from_chunks(30, [(0, Chunk(1, 3, "NP"))], Origin.SUPPLIED)
    for strategy in STRATEGIES:
        before, after = (parse_with_chunks(m, other, chunks, strategy) for m in (model, restored))
        assert len(before.start) > 45 and (1, 3, "NP") in before.chunks(0)
        assert all(before.chunks(at) == after.chunks(at) for at in range(30))
