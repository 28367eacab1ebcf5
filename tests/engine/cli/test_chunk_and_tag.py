import csv
import json

import pytest

from engine import Project, read_corpus, sample_corpus
from engine.support.paths import resource

ENGLISH, GERMAN = (resource("samples", f"{name}.mrg") for name in ("english", "german"))


def test_from_raw_text_to_trees(run, saved, tmp_path):
    text = saved("The old dog slept in the garden. It saw a bird.\n", "raw.txt")
    tagged, chunks, trees = (tmp_path / name for name in ("t.conll", "c.conll", "t.mrg"))
    status, _, said = run("chunk", text, "-o", chunks, "--chunker", "rules")
    assert status == 1 and "gi-engine tag" in said and not chunks.exists()
    assert run("tag", text, "-o", tagged, "--train", ENGLISH)[0] == 0
    status, _, said = run("chunk", tagged, "-o", chunks, "--chunker", "rules")
    assert status == 0 and "--strategy units" in said
    assert chunks.read_text("utf-8").startswith(
        "The DT B-NP\nold JJ I-NP\ndog NN I-NP\nslept VBD B-VP\n"
    )
    options = ("--chunks-from", chunks, "--strategy", "units", "--method", "right")
    assert run("induce", tagged, "-o", trees, *options)[0] == 0
    assert "(X (IN in) (NP (DT the) (NN garden)))" in str(read_corpus(trees)[0].tree)


def test_a_crf_is_trained_saved_and_used_again_and_never_sees_the_inputs_trees(run, tmp_path):
    model, table, first, bare, second = (
        tmp_path / name for name in ("m.npz", "c.csv", "1.conll", "words.conllu", "2.conll")
    )
    crf, extras = ("--chunker", "crf"), ("--save-model", model, "--confidences", table, "--json")
    status, out, said = run("chunk", ENGLISH, "-o", first, *crf, "--train", ENGLISH, *extras)
    assert status == 0 and "The chunker was trained on" in said
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    assert len(rows) == json.loads(out)["chunks"] and 0.5 < float(rows[0]["confidence"]) <= 1
    run("convert", ENGLISH, "-o", bare)
    assert run("chunk", bare, "-o", second, *crf, "--model", model)[0] == 0
    assert first.read_text("utf-8") == second.read_text("utf-8")
    status, _, said = run("chunk", GERMAN, "-o", second, *crf, "--model", model)
    assert status == 1 and "m.npz: This chunker was trained on Penn" in said
    status, _, said = run("tag", ENGLISH, "-o", second, "--model", model)
    assert status == 1 and "a saved CRF chunker, not a tagger" in said


def test_a_tagger_says_when_it_is_scored_on_what_it_learned_from(run, saved, tmp_path):
    options = ("-o", tmp_path / "t.pos", "--train", ENGLISH)
    assert "The tagger was trained on" in run("tag", ENGLISH, *options)[2]
    assert "trained on" not in run("tag", saved("A/DT zebra/NN ran/VBD\n", "z.pos"), *options)[2]


def test_a_project_teaches_its_done_sentences_only(run, tmp_path):
    path, out = tmp_path / "work.giproject", tmp_path / "c.conll"
    with Project.create(path, sample_corpus()) as project:
        project.edit(0).add_chunk(0, 3, "MINE")
        project.edit(0).set_status("done")
        project.edit(1).add_chunk(0, 2, "UNFINISHED")
    assert run("chunk", ENGLISH, "-o", out, "--chunker", "crf", "--train", path)[0] == 0
    assert read_corpus(out).chunk_spans.names == ["MINE"]


def test_the_german_chunker_with_training(run, saved, tmp_path):
    text, out = saved("Der/ART Hund/NN sieht/VVFIN den/ART Mann/NN ./$.\n"), tmp_path / "c.conll"
    assert run("chunk", text, "-o", out, "--chunker", "pcfg", "--train", text)[0] == 0
    assert read_corpus(out)[0].chunks == ((0, 2, "NC.Nom"), (3, 5, "NC.Acc"))


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--chunker crf", 2, "needs --train"),
        ("--chunker rules --train x", 2, "belongs to --chunker crf or pcfg"),
        ("--chunker crf --train x --model y", 2, "not both"),
        ("--chunker crf --train x --save-model x", 2, "named twice"),
        ("--chunker crf --train missing", 1, "missing"),
        ("--chunker crf --train plain.txt", 1, "no chunks and no"),
        ("--chunker crf --model plain.txt", 1, "not a saved CRF chunker"),
        ("--chunker pcfg", 1, "STTS"),
        ("--grammar bad.rules", 1, "bad.rules, line 2"),
    ],
)
def test_what_cannot_work_is_refused(run, saved, tmp_path, monkeypatch, options, status, cause):
    monkeypatch.chdir(tmp_path)
    saved("NP: {<NN>}\n{<DT>", "bad.rules")
    saved("The/DT dog/NN slept/VBD ./.", "plain.txt")
    ended, _, said = run("chunk", ENGLISH, "-o", "out.conll", *options.split())
    assert ended == status and cause in said and not (tmp_path / "out.conll").exists()
