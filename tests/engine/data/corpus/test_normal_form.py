"""Composed and decomposed spellings are one word, and each is stored as it was typed."""

import unicodedata

import pytest

import engine
from engine import Project

TREES = [
    "(S (NP (D el) (N niño)) (VP (V comió) (N café)))\n",
    "(S (NP (D el) (N café)) (VP (V gustó) (PP (P al) (N niño))))\n",
    "(S (NP (N Ángel)) (VP (V comió) (NP (D el) (N maíz))))\n",
]


def decomposed(text):
    return unicodedata.normalize("NFD", text)


MIXED = TREES[0] + decomposed(TREES[0] + TREES[1]) + TREES[2]


@pytest.mark.parametrize("pattern", ["café", "comió café", "N < café", "N < /^caf.$/", "/é$/"])
@pytest.mark.parametrize("typed", [str, decomposed])
def test_search_finds_both(run, saved, pattern, typed):
    _, out, _ = run("search", typed(pattern), saved(TREES[0] + decomposed(TREES[0]), "a.mrg"))
    first, second = out.splitlines()
    assert "café" in first and decomposed("café") in second


def test_a_learner_sees_one_word(read):
    text = read(MIXED).text
    assert text.words[:4].tolist() == text.words[4:8].tolist()
    assert [text.vocabulary[word] for word in text.words[8:11]] == ["el", "café", "gustó"]


@pytest.mark.parametrize("method", ["separators", "unsuparse", "smallest-grammar"])
def test_the_spelling_changes_no_tree_and_is_kept(run, saved, tmp_path, method):
    written = []
    for text in (unicodedata.normalize("NFC", MIXED), MIXED):
        output = tmp_path / "out.mrg"
        run("induce", saved(text * 3), "-o", output, "--method", method, "--word-classes")
        written.append(output.read_text("utf-8"))
        assert [s.words for s in engine.read_corpus(output)] == [
            s.words for s in engine.read_corpus(saved(text * 3))
        ]
    assert written[0] == unicodedata.normalize("NFC", written[1])


def test_a_project_matches_both_through_edits(read, saved):
    project = Project.create(None, read(decomposed(TREES[0] + TREES[1]) + TREES[2]))
    assert [place.sentence for place in project.similar(0, 2, 3, context=0)] == [2]
    project.edit(2).set_word(3, "café")
    assert [place.sentence for place in project.similar(0, 3, 4, context=0)] == [1, 2]
    assert project.import_file(saved(TREES[0], "mine.mrg"), trees=True) == 1
    assert project.edit(0).tree.words[3] == decomposed("café")
