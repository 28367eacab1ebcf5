"""A small real encoder against transformers, and all that can go wrong with one."""

import gc
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from engine import InputError, Project, Settings, induce, sample_corpus, save_model
from engine.application.review.cross_validation import TrainingSet
from engine.application.review.encoder_trial import try_encoder
from engine.models.encoders import vectors
from engine.models.encoders.cache import VectorCache
from engine.models.encoders.encoder import Encoder
from engine.models.encoders.vectors import encode_sentences, is_encoded
from engine.support.progress import silent

GOLD = sample_corpus()[:80]
WORDS = [sentence.words for sentence in GOLD[:12]]
# Written by tests/benchmarks/transformers_peer.py.
EXPECTED = json.loads(Path(__file__).with_name("transformers.json").read_text("utf-8"))


def settings(encoder, steps=60):
    options = {"encoder": encoder, "steps": steps, "networks": 1}
    return Settings(method="span", options=options, word_classes=True)


def test_the_vectors_agree_with_transformers(small_encoder):
    exact, quick = (Encoder(small_encoder, exact=flag) for flag in (True, False))
    (found,) = exact.encode([EXPECTED["words"]])
    assert found[:, :: EXPECTED["every"]] == pytest.approx(np.array(EXPECTED["values"]), abs=2e-4)
    (rounded,) = quick.encode([EXPECTED["words"]])
    cosines = (
        (found * rounded).sum(1) / np.linalg.norm(found, axis=1) / np.linalg.norm(rounded, axis=1)
    )
    assert 0.98 < cosines.min() < 1


def test_a_sentences_vectors_do_not_depend_on_its_batch(small_encoder):
    encoder = Encoder(small_encoder, exact=True)
    assert encoder.encode(WORDS)[3] == pytest.approx(encoder.encode(WORDS[3:4])[0], abs=1e-4)


def test_odd_words_and_a_sentence_longer_than_the_window_get_vectors(small_encoder):
    words = ["\xad", "x" * 3000, "\ud800", *["unbelievably", "long"] * 400]
    (found,) = Encoder(small_encoder).encode([words])
    assert len(found) == len(words) and np.isfinite(found).all() and found.any(axis=1).all()


def test_a_sentence_is_encoded_once_and_again_after_an_edit(small_encoder, monkeypatch):
    name, asked, encode = str(small_encoder), [], Encoder.encode
    monkeypatch.setattr(
        Encoder, "encode", lambda self, some: asked.extend(some) or encode(self, some)
    )
    first = encode_sentences(name, WORDS, silent)
    vectors._RECENT.clear()
    asked.clear()
    edited = ("A", *WORDS[0][1:])
    assert is_encoded(name, WORDS) and not is_encoded(name, [edited])
    assert (encode_sentences(name, [*WORDS, edited], silent)[: len(first)] == first).all()
    assert [words for words in asked if len(words) > 1] == [edited]


def test_the_cache_keeps_to_its_size_and_drops_the_least_used(tmp_path):
    cache = VectorCache(tmp_path / "cache", most_bytes=300)
    for key in (b"a", b"b", b"c"):
        cache.put({key: bytes(100)})
    cache.put({b"d": bytes(100)}, used=[b"a"])
    assert set(cache.get([b"a", b"b", b"c", b"d"])) == {b"a", b"c", b"d"}


def test_a_damaged_or_unwritable_cache_only_costs_time(tmp_path, small_encoder, monkeypatch):
    (tmp_path / "cache").write_bytes(b"not a database" * 100)
    cache = VectorCache(tmp_path / "cache")
    assert cache.get([b"a"]) == {}
    cache.put({b"a": b"1"})
    assert cache.get([b"a"]) == {b"a": b"1"}
    monkeypatch.setattr(vectors, "cache_folder", lambda name: tmp_path / "cache" / "under a file")
    assert encode_sentences(str(small_encoder), WORDS, silent).any()
    assert is_encoded(str(small_encoder), WORDS)


def spoil_config(folder):
    config = json.loads((folder / "config.json").read_text())
    (folder / "config.json").write_text(json.dumps({**config, "model_type": "gpt2"}))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (spoil_config, r"config\.json: models of the type gpt2 are not supported"),
        (lambda f: (f / "config.json").write_text("{"), r"config\.json: this is not a model"),
        (lambda f: (f / "tokenizer.json").write_text("[]"), r"tokenizer\.json: it is damaged"),
        (lambda f: (f / "model.safetensors").write_bytes(bytes(99)), r"safetensors: it is damaged"),
        (lambda f: (f / "model.safetensors").rename(f / "pytorch_model.bin"), "are not loaded"),
        (shutil.rmtree, "does not exist"),
    ],
)
def test_a_broken_encoder_is_named_and_a_project_goes_on_without_it(
    small_encoder, tmp_path, spoil, message
):
    folder = Path(shutil.copytree(small_encoder, tmp_path / "encoder"))
    project = Project.create(None, GOLD[:20], task="trees")
    project.seed(GOLD[20:25])
    spoil(folder)
    with pytest.raises(InputError, match=message):
        induce(GOLD[:20], settings(folder), trees_from=GOLD[20:25])
    project.use(project.scope, settings(folder, 5))
    model = project.induce().model
    assert model.parser and "works without an encoder" in model.notes[0]


def test_the_encoder_helps_with_unseen_words_and_a_saved_model_needs_it(small_encoder, tmp_path):
    folder = Path(shutil.copytree(small_encoder, tmp_path / "encoder"))
    plain, helped = (
        induce(GOLD[20:], settings(name), trees_from=GOLD[:20]) for name in ("", folder)
    )

    def right_tags(result):
        pairs = zip(result.trees, GOLD[20:], strict=True)
        return sum(
            a == b for ours, gold in pairs for a, b in zip(ours.tags, gold.tags, strict=True)
        )

    assert right_tags(helped) > right_tags(plain)
    save_model(helped, tmp_path / "model.npz")
    again = induce(GOLD[20:], Settings(word_classes=True), model=tmp_path / "model.npz")
    assert again.score == helped.score
    vectors._encoder_in.cache_clear()  # Windows deletes no weights that are in use.
    gc.collect()
    shutil.rmtree(folder)
    with pytest.raises(InputError, match="does not exist"):
        induce(GOLD, model=tmp_path / "model.npz")


def test_the_trial_scores_both_ways_on_finished_trees(small_encoder):
    project = Project.create(None, GOLD[:30], settings("", 40), task="trees")
    for at in range(15):
        project.edit(at).start_from("gold")
        project.edit(at).finish()
    course = TrainingSet.of(project.scope, project.settings, project.corrections)
    trial = try_encoder(course, np.arange(15), str(small_encoder))
    assert trial.low < trial.with_encoder - trial.without < trial.high and trial.without > 30
    assert "15 finished trees" in str(trial)
    with pytest.raises(InputError, match="needs 12 finished trees"):
        try_encoder(course, np.arange(3), str(small_encoder))
