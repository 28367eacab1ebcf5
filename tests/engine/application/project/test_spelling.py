"""Normal forms in a project. The sentences are made up."""

import pytest

from engine import InputError, Project, read_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Record
from engine.models.spelling.norm_field import given_pairs


@pytest.fixture
def project(tmp_path):
    own = Record(["nit", "ſo"], word_fields={"norm": ["nicht", ""]})
    corpus = build_corpus([Record("vnd iſt vnd".split()), Record("vnd nit zetun".split()), own])
    with Project.create(tmp_path / "old.giproject", corpus, task="trees") as project:
        project.edit(1).set_tree("(S (C vnd) (A nit) (V zetun))")
        project.edit(1).set_status("done")
        project.edit(0).set_word_field(0, "norm", "und")
        yield project


def norms(corpus):
    """A proposal has a question mark."""
    rows = []
    for sentence in corpus:
        blank, fields = [""] * len(sentence.words), sentence.word_fields
        cells = zip(fields.get("norm", blank), fields.get("norm_by", blank), strict=True)
        rows.append(" ".join((form or "-") + "?" * bool(by) for form, by in cells))
    return rows


def test_proposals_are_one_step_and_are_kept_but_never_learned_from(project, saved):
    before, words = norms(project.corpus), list(map(str, project.corpus))
    pairs = saved("vnd\tu.\nſo\tso\nnit\tnie\nnit\tnie\n")
    project.normalise(pairs)
    after = ["und iſt? und?", "und? nie? zetun?", "nicht so?"]
    assert norms(project.corpus) == after and list(map(str, project.corpus)) == words
    assert given_pairs(project.corpus) == {("vnd", "und"): 1, ("nit", "nicht"): 1}
    assert project.undo().title == "Propose normal forms" and norms(project.corpus) == before
    project.redo()
    project.close()
    pairs.unlink()
    with Project.open(project.path) as again:
        assert norms(again.corpus) == after and again.edit(1).status == "done"
        again.edit(1).set_word_field(1, "norm", "nicht")
        again.edit(1).set_word_field(0, "norm", "und")
        again.add_sentences(build_corpus([Record(["nit", "ſo"])]))
        assert norms(again.corpus)[1:] == ["und nicht zetun?", "nicht so?", "- -"]
        again.normalise()
        assert norms(again.corpus)[3] == "nicht? so?"


@pytest.mark.parametrize("name", ["out.jsonl", "out.xml", "out.conllu"])
@pytest.mark.parametrize("layer", ["trees", "induced"])
def test_exports_tell_proposals_from_the_rest(project, tmp_path, name, layer):
    project.normalise()
    project.edit(1).set_word_field(2, "norm", "zu tun")
    project.export(tmp_path / name, layer=layer)
    assert norms(read_corpus(tmp_path / name)) == norms(project.corpus)


def test_a_changed_word_loses_a_form_that_may_not_fit(project):
    project.normalise()
    editor = project.edit(1)
    editor.set_word_field(2, "norm", "zu tun")
    editor.split_word(2, ["ze", "tun"])
    editor.set_word(0, "oder")
    assert norms(project.corpus)[1] == "- nicht? zu tun"
    editor.join_words(2, 4)
    assert norms(project.corpus)[1] == "- nicht? -"
    assert editor.annotation.tree.word_fields["norm"] == ["", "nicht", ""]


def test_with_no_pair_the_user_is_told(gold):
    with Project.create(None, gold) as project, pytest.raises(InputError, match="nothing to learn"):
        project.normalise()
