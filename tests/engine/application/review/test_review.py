import json
from dataclasses import replace

import numpy as np
import pytest

from engine import Settings, sample_corpus, write_corpus
from engine.application.analysis.induction import induce_scope
from engine.application.analysis.scope import Scope
from engine.application.review.contradictions import Occurrence, find_contradictions
from engine.application.review.cross_validation import TrainingSet
from engine.application.review.error_detection import find_suspect_spans
from engine.application.review.learning_curve import measure_learning_curve
from engine.application.review.queue import build_review_queue
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.layers import strip_structure
from engine.data.corpus.record import Chunk
from engine.models.supervision.annotation import Annotation, Status
from engine.models.supervision.corrections import Corrections
from engine.support.progress import silent

QUICK = Settings(method="adaptive", options={"passes": 4})


@pytest.fixture(scope="module")
def english():
    return sample_corpus("english")


def done(corpus, count):
    gold = Scope(corpus).candidates.select(PHRASE_KINDS, None)
    return {at: Annotation(tuple(gold.chunks(at)), status=Status.DONE) for at in range(count)}


def test_a_planted_slip_is_doubted(english):
    said = done(english, 60)
    tags = english[7].tags
    slip = next(c for c in said[7].chunks if c.label == "NP" and tags[c.start] == "DT")
    chunks = tuple(c._replace(label="VP") if c == slip else c for c in said[7].chunks)
    said[7] = replace(said[7], chunks=chunks)
    doubts = find_suspect_spans(TrainingSet.of(Scope(english), QUICK, Corrections(said)))
    assert doubts[0][:3] == (7, *slip[:2]) and doubts[0].why.startswith("marked VP, but")
    assert len(doubts) < 15


@pytest.mark.parametrize(
    ("other", "said"),
    [
        (Annotation(rejected=((2, 4),)), "not a constituent"),
        (Annotation((Chunk(2, 4, "PP"),)), "PP"),
        (Annotation((Chunk(1, 3, "VP"),)), "cut by another chunk"),
        (Annotation(status=Status.DONE), "left unmarked"),
        (Annotation((Chunk(2, 5, "NP"),)), None),
        (Annotation((Chunk(0, 1, "NP"),)), None),
    ],
)
def test_contradictions_need_the_same_words_in_like_surroundings(read, other, said):
    lines = ["we/PRP saw/VBD the/DT cat/NN ./.", "I/PRP fed/VBD the/DT cat/NN ./."]
    corpus = read("\n".join([*lines, "I/PRP ate/VBD the/DT cat/NN food/NN ./."]), "a.pos")
    annotations = {0: Annotation((Chunk(2, 4, "NP"),)), 1: other, 2: Annotation(rejected=((2, 4),))}
    found = find_contradictions(
        TrainingSet.of(Scope(corpus), QUICK, Corrections(annotations)).evidence
    )
    assert found == ([(Occurrence(0, 2, 4, "NP"), Occurrence(1, 2, 4, said))] if said else [])


def test_the_queue_puts_first_what_the_model_gets_wrong_and_skips_what_is_done(english):
    scope, corrections = Scope(english), Corrections(done(english, 30))
    induction = induce_scope(scope, QUICK, corrections)
    order, _ = build_review_queue(
        scope, induction.settings, induction.model, corrections, "queue", silent
    )
    assert order.min() >= 30
    first, last = (induction.comparison.score_of(part).f1 for part in (order[:40], order[-40:]))
    assert first < last - 5


@pytest.mark.parametrize("has_gold", [True, False])
def test_the_curve_rises_on_sentences_that_were_not_learned_from(english, has_gold):
    scope = Scope(english if has_gold else strip_structure(english))
    assert measure_learning_curve(TrainingSet.of(scope, QUICK)) is None
    curve = measure_learning_curve(TrainingSet.of(scope, QUICK, Corrections(done(english, 32))))
    scores = list(curve.points.values())
    assert scores[0] + 5 < scores[-1] < 97
    assert max(curve.points) == (32 if has_gold else 24)
    assert curve.basis.startswith("Against the gold" if has_gold else "Cross-validated")


def test_simulate_compares_orders_at_equal_words_and_plots_them(english, run, tmp_path):
    source, plot = tmp_path / "a.mrg", tmp_path / "a.svg"
    write_corpus(english, source)
    status, output, _ = run("simulate", source, "--sentences", 20, "--json", "-o", plot)
    queue, random = (json.loads(output)[order] for order in ("queue", "random"))
    assert status == 0 and [point["sentences"] for point in random] == [0, 10, 20]
    assert 0.85 * random[-1]["words"] < queue[-1]["words"] <= random[-1]["words"]
    assert random[-1]["f1"] > random[0]["f1"]
    first, second = np.diff([point["edits"] for point in random])
    assert first > second > 0
    assert "Edits made" in plot.read_text("utf-8")


def test_simulate_refuses_what_it_cannot_replay(run, saved):
    text = saved("we/PRP saw/VBD it/PRP ./.\n", "a.pos")
    status, _, error = run("simulate", text)
    assert status == 1 and "gold trees" in error
    assert run("simulate", text, "--order", "best")[0] == 2
