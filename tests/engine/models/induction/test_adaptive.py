import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from engine import Project, Settings, induce, sample_corpus
from engine.application.analysis.induction import induce_scope
from engine.application.analysis.scope import Scope
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.record import Chunk
from engine.data.corpus.spans import Origin, Spans
from engine.models.induction.adaptive import AdaptiveOptions, learn
from engine.models.induction.adaptive.chart import build_label_masks, inside_outside, score_count
from engine.models.induction.adaptive.constraints import as_table
from engine.models.induction.base import EVERY_LEVEL, Evidence
from engine.models.induction.storage import SavedModel
from engine.models.supervision.annotation import Annotation, Status, spans_cross
from engine.models.supervision.corrections import Corrections
from tests.annotator import f1_above_base_chunks

LABELS = TOP = 2
ADAPTIVE = Settings(method="adaptive")
EVERYTHING = Settings(method="adaptive", chunks=PHRASE_KINDS, level=None)


def children(start, end):
    """Every child over some words: its kind, and the factors and links that it uses."""
    if end - start == 1:
        yield TOP, []
    for label in range(LABELS):
        for used in rows(start, end, label) if end - start > 1 else [[]]:
            yield label, [("span", start, end, label), *used]


def placed(start, end, parent, place):
    role = LABELS + place * (LABELS + 1) + parent
    for kind, used in children(start, end):
        yield [("span", start, end, role), ("link", kind, role), *used]


def rows(start, end, parent, place=0):
    if place:
        yield from placed(start, end, parent, 2)
    for cut in range(start + 1, end):
        for head, tail in product(placed(start, cut, parent, place), rows(cut, end, parent, 1)):
            yield head + tail


def fits(tree, phrases, rejected, level):
    found = {use[1:3]: use[3] for use in tree if use[0] == "span" and use[3] < LABELS}
    extra = found.keys() - phrases.keys()
    depths = (1 + sum(a <= i and j <= b for a, b in phrases) for i, j in extra)
    is_complete = all(depth > level for depth in depths)
    return phrases.items() <= found.items() and not extra & set(rejected) and is_complete


@pytest.mark.parametrize(
    ("n", "phrases", "rejected", "level"),
    [
        (1, {}, [], 0),
        (4, {}, [], 0),
        (4, {(0, 4): 1, (2, 3): 0}, [(1, 3)], 0),
        (4, {(1, 4): 1}, [(2, 4)], 1),
        (4, {(0, 1): 0, (1, 4): 1, (2, 4): 0}, [], EVERY_LEVEL),
    ],
)
def test_the_chart_agrees_with_listing_every_tree(n, phrases, rejected, level):
    random, width = np.random.default_rng(n), score_count(LABELS)
    tables = {"span": random.random((n + 1, n + 1, width)), "link": random.random((3, width))}
    total, expected = 0, {name: np.zeros(table.shape) for name, table in tables.items()}
    for tree in (*rows(0, n, TOP), *placed(0, n, TOP, 2)):
        if fits(tree, phrases, rejected, level):
            total += (weight := math.prod(tables[use[0]][use[1:]] for use in tree))
            for use in tree:
                expected[use[0]][use[1:]] += weight
    facts = {span: 1 << k for span, k in (phrases | dict.fromkeys(rejected, TOP)).items()}
    allowed = build_label_masks(n, LABELS, as_table(facts), np.full(LABELS, level, np.int32))
    trees, used, linked = inside_outside(tables["span"], tables["link"], allowed)
    assert trees == pytest.approx(total, rel=1e-9, abs=0)
    assert np.allclose(used, expected["span"] / total)
    assert np.allclose(linked, expected["link"] / total)


@pytest.fixture(scope="module")
def english():
    return sample_corpus("english")


@pytest.fixture(scope="module")
def taught(english):
    return induce_scope(Scope(english, None, english.take(np.arange(0, 200, 4))), EVERYTHING)


def test_with_no_annotation_the_trees_are_the_separators(english):
    ours, theirs = (induce_scope(Scope(english), each).spans for each in (ADAPTIVE, Settings()))
    assert np.array_equal(ours.keys(), theirs.keys())


def test_annotation_improves_and_labels_the_other_sentences(taught):
    others = np.flatnonzero(np.diff(taught.chunks.offsets) == 0)
    ours, theirs = (each.score_of(others).f1 for each in (taught.comparison, taught.without_chunks))
    assert ours > theirs + 5
    spans = taught.spans.take(others)
    assert {spans.names[label] for label in spans.label} == {*PHRASE_KINDS, "X"}
    for at in range(len(taught.corpus)):
        assert not any(spans_cross(a, b) for a, b in product(taught.spans.chunks(at), repeat=2))


def test_surer_brackets_are_right_more_often(taught):
    text, spans, gold = taught.tagged.text, taught.spans, taught.corpus.extents
    sure = taught.model.confidences(text, spans)
    assert np.isnan(sure[spans.origin != Origin.INDUCED]).all()
    right = {*zip(gold.sentence, gold.start, gold.end, strict=True)}
    hits = np.array([r in right for r in zip(spans.sentence, spans.start, spans.end, strict=True)])
    assert hits[sure > 0.8].mean() > hits[sure < 0.6].mean() + 0.1


def test_a_saved_model_parses_alike(taught):
    text = taught.tagged.text
    saved = SavedModel("adaptive", {}, taught.model, text.tagset, tuple(text.tag_names))
    ours, theirs = SavedModel.from_bytes(saved.as_bytes(), "").model, taught.model
    assert np.array_equal(*(m.confidences(text, taught.spans) for m in (ours, theirs)), True)


def test_a_done_sentence_gets_no_further_chunk(english):
    scope = Scope(english, None, english.take(np.arange(1, 40)))
    said = Annotation(chunks=(Chunk(0, 1, "NP"),), status=Status.DONE)
    chunks = induce_scope(scope, EVERYTHING, Corrections({0: said})).spans.chunks(0)
    assert [chunk for chunk in chunks if chunk.label != "X"] == [Chunk(0, 1, "NP")]


def test_a_rejection_carries_over_to_the_same_tags(read):
    corpus = read("we/PRP saw/VBD the/DT cat/NN ./.\nyou/PRP fed/VBD a/DT dog/NN ./.\n", "a.pos")
    for rejected in ((), ((1, 4),)):
        result = induce_scope(
            Scope(corpus), ADAPTIVE, Corrections({0: Annotation(rejected=rejected)})
        )
        assert ((1, 4) in [chunk[:2] for chunk in result.spans.chunks(1)]) != bool(rejected)


def test_impossible_annotation_and_odd_sentences_do_not_stop_it(read):
    long = " ".join(["the/DT cat/NN saw/VBD"] * 400)
    text = read(f"a/DT b/NN c/VBD d/NN\n./. ./.\nx/NN\n{long}\n", "a.pos").text
    marked = [(0, Chunk(0, 2, "NP")), (0, Chunk(1, 3, "VP")), (0, Chunk(0, 2, "PP"))]
    marked += [(at, Chunk(0, 1, f"L{n}")) for at in (1, 2, 3) for n in range(6)]
    chunks = Spans.from_chunks(4, marked, Origin.MANUAL)
    complete = np.full((4, 3), EVERY_LEVEL, np.int32)
    model = learn(Evidence(text, chunks, chunks, complete), AdaptiveOptions())
    assert np.isfinite(model.parser.weights).all()
    found = model.parse_within(text, Spans.from_chunks(4, [(3, Chunk(1, 5, "NP"))], Origin.MANUAL))
    assert len(found.chunks(3)) > 400
    assert not any(spans_cross(chunk, (1, 5)) for chunk in found.chunks(3))
    assert "1 sentence of more than 100 words" in model.remarks(text)[0]


def test_verb_groups_and_bare_prepositions_are_not_learned_as_phrases(read):
    tokens = "the DT B-NP,cat NN I-NP,has VBZ B-VP,sat VBN I-VP,on IN B-PP,a DT B-NP,mat NN I-NP"
    corpus = read((tokens.replace(",", "\n") + "\n\n") * 5, "a.conll")
    model = induce_scope(Scope(corpus), EVERYTHING).model
    spans = [chunk[:2] for chunk in model.parse(corpus.text).chunks(0)]
    assert {(0, 2), (2, 7), (5, 7)} <= set(spans) and (2, 4) not in spans


def test_level_one_chunks_beat_correcting_on_wsj10(public):
    scope, settings = Scope(public("wsj-sample"), 10), Settings(chunks=PHRASE_KINDS)
    ours = induce_scope(scope, replace(settings, method="adaptive")).score.f1
    assert ours > induce_scope(scope, settings).score.f1 + 2


def test_someone_who_marks_only_noun_phrases_still_gets_the_others():
    corpus = sample_corpus()
    nouns = induce(corpus, Settings(chunks=("NP",), level=None)).chunks
    project = Project.create(None, corpus, Settings(method="adaptive"))
    for at in range(1, 40):
        project.edit(at).set_chunks(nouns.chunks(at))
        project.edit(at).set_status("done")
    spans = [span[:2] for span in project.induce().spans.chunks(0)]
    assert {(3, 9), (6, 9)} < set(spans)


def test_level_1_chunks_on_a_small_corpus_do_no_harm(public):
    given = {"max_length": 30, "chunks": ("NP", "VP", "PP")}
    for first in (1400, 2400, 3400):
        corpus = public("wsj-sample").take(range(first, first + 70))
        ours = induce(corpus, Settings(method="adaptive", **given)).score.f1
        assert ours >= induce(corpus, Settings(**given)).score.f1


@pytest.mark.parametrize("word_classes", [False, True])
def test_phrases_above_a_chunkers_chunks_improve_the_other_sentences(word_classes):
    before, after = f1_above_base_chunks(sample_corpus("german"), [0, 40], word_classes)
    assert after > before + 5
