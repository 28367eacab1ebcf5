"""Every writer takes any sentence, and what it says it holds comes back."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import read_corpus, write_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Chunk, Link, Record
from engine.data.corpus.transforms import without_empty_elements
from engine.data.formats.registry import FORMATS, WRITABLE
from tests.generated import AWKWARD_WORDS, PLAIN_WORDS, labelled_spans, trees

WORDS = [*AWKWARD_WORDS, "#BOS", "#EOS", "\\#500", "[x", "x]", ",", ";", "1", "a\\/b", "0=a"]
# The dialects of Penn brackets have their property test in test_brackets.py.
WRITERS = [name for name in WRITABLE if name not in ("brackets", "psd", "brackets-lemma")]


@st.composite
def annotated(draw, words=WORDS):
    record = draw(trees(words, max_words=6, discontinuous=draw(st.booleans())))
    length, count = len(record.words), len(record.labels)

    def column(values, size):
        return draw(st.lists(st.sampled_from(values), min_size=size, max_size=size))

    record.word_fields = {
        "lemma": column(["", "a<b", "größe"], length),
        "morph": column(["", "Case=Nom|Number=Sing"], length),
        "edge": column(["", "HD"], length),
        "head": [str(draw(st.integers(0, word))) for word in range(length)],
    }
    record.phrase_fields = {"edge": ["", *column(["", "SB"], count - 1)]}
    record.fields = {"id": f"n{draw(st.integers(0, 10**9))}"}
    child, parent = draw(st.integers(-length, count - 1)), draw(st.integers(0, count - 1))
    record.links = [Link(child, parent, "OA")]
    record.chunks = [Chunk(at, min(at + 2, length), "NP") for at in range(0, length, 3)]
    return record


def through(format, records, tmp_path, detect=False):
    corpus = build_corpus(records)
    losses = write_corpus(corpus, tmp_path / "out", format=format)
    reread = read_corpus(tmp_path / "out", format=None if detect else format)
    assert reread.problems == ()
    return corpus, reread, losses


@settings(max_examples=25)
@given(st.lists(annotated(), min_size=1, max_size=3, unique_by=lambda record: record.fields["id"]))
@pytest.mark.parametrize("format", WRITERS)
def test_what_a_format_holds_comes_back_and_the_rest_is_reported(tmp_path, format, records):
    corpus, reread, losses = through(format, records, tmp_path)
    holds = FORMATS[format].holds
    for ours, theirs in zip(corpus.records(), reread.records(), strict=True):
        assert (theirs.words, theirs.tags) == (ours.words, ours.tags)
        parts = {"tree": ("labels", "parents", "phrase_parents"), "links": ("links",)}
        for feature, names in {**parts, "chunks": ("chunks",)}.items():
            same = all(getattr(ours, name) == getattr(theirs, name) for name in names)
            assert same == (feature in holds)
        owners = {"word": "word_fields", "phrase": "phrase_fields", "sentence": "fields"}
        for owner, attribute in owners.items():
            for name, values in getattr(ours, attribute).items():
                held = f"{owner}:{name}" in holds or f"{owner}:*" in holds
                assert (getattr(theirs, attribute).get(name) == values) == held
    assert any("Left out" in message for message in losses) == (format != "jsonl")


@settings(max_examples=15)
@given(st.lists(annotated(PLAIN_WORDS + WORDS), min_size=3, max_size=5))
@pytest.mark.parametrize("format", WRITERS)
def test_what_we_write_is_detected_as_what_it_is(tmp_path, format, records):
    _, reread, _ = through(format, records, tmp_path, detect=True)
    assert reread.sources[0].format == format.rstrip("34")


TRACED = Record(
    ["*T*-1", "go", "*pro*", "New York"],
    ["NP-SBJ", "VB", "NP-OB", "NNP"],
    [1, 0, 0, 0],
    [True, False, True, False],
    ["S", "NP"],
    [-1, 0],
)


# A CorpusSearch file cannot tell traces from words among untagged sentences; the write is refused.
@pytest.mark.parametrize("format", [name for name in WRITABLE if name != "psd"])
def test_every_writer_takes_every_kind_of_sentence(tmp_path, format):
    bare = Record(["no", "tags", "here"])
    chunked = Record(["a", "cat", "naps"], ["DT", "NN", "VBZ"], chunks=[Chunk(0, 2, "NP")])
    records = [bare, chunked, replace(chunked, chunks=[]), TRACED]
    _, reread, losses = through(format, records, tmp_path)
    spaced = "New York" in reread[3].words
    expected = [without_empty_elements(record).words for record in records]
    assert [[word.replace("_", " ") for word in s.words] for s in reread] == expected
    assert spaced or any("“New York” in sentence 4" in message for message in losses)
    assert (reread.record(3).empty == TRACED.empty) == ("empty" in FORMATS[format].holds)


@given(trees())
def test_chunks_from_a_tree_are_its_lowest_phrases(tmp_path, record):
    _, reread, _ = through("conll", [record], tmp_path)
    spans = [(start, end, label.split("-")[0]) for start, end, label in labelled_spans(record)]
    main = {span[:2] for span in spans if span[2] in ("NP", "VP", "PP")}
    lowest = {a for a in main if not any(b != a and a[0] <= b[0] and b[1] <= a[1] for b in main)}
    chunks = reread[0].chunks
    assert {chunk[:2] for chunk in chunks if chunk.label != "ADJP"} == lowest
    assert set(chunks) <= set(spans)


@pytest.mark.parametrize("format", ["tiger", "export", "discbracket", "jsonl"])
def test_a_right_branching_tree_of_1200_words(tmp_path, format):
    words, steps = [f"w{at}" for at in range(1200)], list(range(1200))
    record = Record(words, ["N"] * 1200, steps, labels=["S"] * 1200)
    record.phrase_parents = [step - 1 for step in steps]
    corpus, reread, _ = through(format, [record], tmp_path, detect=True)
    assert str(reread[0].tree) == str(corpus[0].tree)


@pytest.mark.parametrize(
    ("name", "format", "sentences"),
    [
        ("conll2000/test.txt", "conll", 2012),
        ("wsj-dependencies/wsj_0003.dp", "heads", 30),
        ("squoia-de/LAI_SQUOIA_DE.xml", "tiger", None),
        ("squoia-es/LAI_SQUOIA_ES.xml", "tiger", None),
        ("german-chunks/novelette.chunks.conll", "conll", 69),
        ("german-chunks/wikipedia.morph.conll", "conllu", 96),
        ("ud-german-gsd", "conllu", 1776),
        ("craft/11319941.tree", "brackets", None),
        ("formats/alpino", "alpino", 40),
        ("formats/cess", "brackets-lemma", 32),
        ("formats/discbracket", "discbracket", 1),
        ("formats/export", "export", 5),
        ("formats/hebrew", "brackets", 9),
        ("formats/psd", "psd", 130),
        ("formats/tagged", "tagged", 33),
        ("formats/treetagger", "treetagger", 1),
    ],
)
def test_public_corpora_open_and_survive(corpora, public, tmp_path, name, format, sentences):
    corpus = public(name)
    if format == "tiger":
        sentences = (corpora / name).read_text("utf-8").count("<s ")
    assert {source.format for source in corpus.sources} == {format}
    assert corpus.problems == ()
    assert len(corpus) == sentences or (sentences is None and len(corpus) > 100)
    part = list(corpus.take(range(min(len(corpus), 150))).records())
    own = format if format in WRITABLE else "jsonl"
    _, reread, losses = through(own, part, tmp_path, detect=True)
    assert losses == []
    for ours, theirs in zip(part, reread.records(), strict=True):
        if format == "tiger" and ours.labels[0] == "VROOT":
            # A root that was added on reading is given an id on writing.
            for record in (ours, theirs):
                record.phrase_fields["id"] = record.phrase_fields.get("id", [""])[1:]
        assert replace(theirs, line=ours.line) == ours
