"""A project keeps its extra letters, and how its raw text is cut."""

import json

from engine import Project, sample_corpus
from engine.models.tagging.tagger import Tagger


def last_words(path):
    with Project.open(path, read_only=True) as project:
        return project.corpus[-1].words


def test_added_text_is_cut_as_the_first_was(run, saved, tmp_path):
    path, more = tmp_path / "p.giproject", saved("!ui ka: ja', ni.", "more.txt")
    run("project", "create", path, saved("Ri ja' chi'."), "--letters", "':")
    run("project", "add", path, more)
    assert last_words(path) == ("!", "ui", "ka:", "ja'", ",", "ni", ".")
    run("project", "add", path, more, "--letters", "!")
    assert last_words(path) == ("!ui", "ka:", "ja'", ",", "ni", ".")
    run("project", "set", path, "--tokenise", "spaces")
    run("project", "add", path, more)
    assert last_words(path) == ("!ui", "ka:", "ja',", "ni.")
    facts = json.loads(run("project", "info", path, "--json")[1])
    assert (facts["letters"], facts["tokenise"]) == ("':", "spaces")
    status, _, errors = run("project", "set", path, "--tokenise", "commas")
    assert status and "rules or spaces" in errors


def test_a_word_of_extra_letters_stays_a_word(read, tmp_path):
    path = tmp_path / "p.giproject"
    Project.create(path, read("ni @ ka .", letters="@", tokenise="spaces")).close()
    with Project.open(path) as project:
        project.edit(0).set_word(0, "@@")
        assert project.corpus.text.punctuation.tolist() == [False, False, False, True]
        project.tag_text(Tagger.train(sample_corpus()[:3].text))
        assert (project.corpus.tagset.letters, project.tokenise) == ("@", "spaces")
        project.undo()
        project.set_tokenising(letters="")
        assert project.corpus.text.punctuation.tolist() == [True, True, False, True]
