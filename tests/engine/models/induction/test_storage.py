import json
from dataclasses import replace

import pytest

from engine import InputError, Project, Settings, induce, read_corpus, sample_corpus
from engine.application.analysis.models import read_model, write_model
from engine.models.induction import storage as saved_models
from engine.models.induction.registry import METHODS
from engine.support.paths import resource

SAMPLE = resource("samples", "english.mrg")


def trees(induction):
    return [sentence.tree for sentence in induction.trees]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_saved_and_takes_chunks_by_both_strategies(method, tmp_path):
    corpus = sample_corpus().take(range(40))
    for strategy in ("correct", "constrain"):
        settings = Settings(method=method, chunks=("NP", "PP"), strategy=strategy, seed=3)
        learned = induce(corpus, settings)
        assert all(
            set(learned.chunks.chunks(at)) <= set(learned.spans.chunks(at)) for at in range(40)
        )
        write_model(learned, tmp_path / "model.npz")
        plain = Settings(chunks=("NP", "PP"), strategy=strategy)
        assert trees(induce(corpus, plain, model=tmp_path / "model.npz")) == trees(learned)


def test_a_model_is_applied_to_another_corpus_without_learning(run, saved, tmp_path):
    model, out = tmp_path / "model.npz", tmp_path / "out.mrg"
    assert run("induce", SAMPLE, "-o", out, "--set", "separators=JJ", "--save-model", model)[0] == 0
    other = saved("we/PRP saw/VBD a/DT small/JJ grey/NN heron/NN")
    assert json.loads(run("induce", other, "-o", out, "--model", model, "--json")[1])["parsed"] == 1
    assert "(X (JJ small) (X (NN grey) (NN heron)))" in str(read_corpus(out)[0].tree)
    assert run("induce", other, "-o", out, "--model", model, "--method", "left")[0] == 2
    status, _, errors = run(
        "induce", resource("samples", "german.mrg"), "-o", out, "--model", model
    )
    assert (status, "learned on other tags (Penn Treebank)" in errors) == (1, True)


def test_a_project_keeps_its_saved_model(tmp_path):
    learned = induce(sample_corpus(), Settings(options={"separators": "JJ"}))
    write_model(learned, tmp_path / "model.npz")
    with Project.create(tmp_path / "p", sample_corpus().take([0])) as project:
        project.use(project.scope.with_model(read_model(tmp_path / "model.npz")), Settings())
        project.save_setup()
    (tmp_path / "model.npz").unlink()
    with Project.open(tmp_path / "p") as project:
        assert trees(project.induce()) == trees(learned)[:1]


def test_a_damaged_or_newer_model_is_refused(saved, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="not a saved induction model"):
        read_model(saved("(S (NN a))"))
    write_model(induce(sample_corpus()), tmp_path / "model.npz")
    with pytest.raises(InputError, match="damaged"):
        read_model(saved((tmp_path / "model.npz").read_bytes()[:-40]))
    monkeypatch.setattr(saved_models, "_FORMAT", replace(saved_models._FORMAT, version=0))
    with pytest.raises(InputError, match="newer version"):
        read_model(tmp_path / "model.npz")


@pytest.mark.parametrize("method", METHODS)
def test_every_method_runs_on_raw_text(method, read, tmp_path):
    raw = read("\n".join(str(sentence) for sentence in sample_corpus().take(range(40))))
    learned = induce(raw, Settings(method=method))
    assert [s.words for s in learned.trees] == [s.words for s in raw]
    assert learned.trees[0].tags[-1] == "PUNCT"
    assert learned.trees[0].tags[0].startswith("C") == (
        METHODS[method].needs_tags or method == "span"
    )
    write_model(learned, tmp_path / "model.npz")
    assert trees(induce(raw, model=tmp_path / "model.npz")) == trees(learned)


def test_word_classes_ignore_the_tags_but_keep_them(read):
    corpus = sample_corpus("german")
    from_words = induce(corpus, Settings(word_classes=True))
    raw = induce(read("\n".join(map(str, corpus))))
    assert from_words.spans.keys().tolist() == raw.spans.keys().tolist()
    assert from_words.trees[0].tags == corpus[0].tags
