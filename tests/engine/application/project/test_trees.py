"""Whole trees and text edits through the public interface."""

import csv
import json

import pytest

from engine import (
    EditError,
    InputError,
    Project,
    Settings,
    read_corpus,
    sample_corpus,
    write_corpus,
)
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Record
from engine.data.editing.scheme import NameKind, load_presets, read_scheme
from engine.models.induction.registry import METHODS
from engine.models.tagging.tagger import Tagger

MINE = "(S (NP-SBJ (D a) (N dog)) (VP (V saw) (NP (NP (D The) (N mat)))) (. .))"


def trees_of(project, tmp_path, **how):
    project.export(tmp_path / "trees.jsonl", layer="trees", **how)
    return [sentence.tree for sentence in read_corpus(tmp_path / "trees.jsonl")]


@pytest.mark.parametrize("task", ["chunks", "trees"])
def test_finished_trees_outlast_every_method_toggle_tagger_and_reopening(tmp_path, task):
    corpus, done = sample_corpus()[:60], range(4)
    project = Project.create(tmp_path / "p", corpus, Settings(method="adaptive"), task=task)
    project.edit(0).set_tree(corpus[0].tree)
    project.edit(1).add_chunk(0, 2, "NP")
    shown = []
    for at in done:
        shown.append(project.edit(at).tree)
        project.edit(at).finish() if at == 3 else project.edit(at).set_status("done")
    toggles = [
        Settings(chunks=(kind,), strategy=strategy, level=None)
        for kind, strategy in (("NP", "correct"), ("VP", "constrain"), ("PP", "units"))
    ]
    for settings in [*(Settings(method=name) for name in METHODS), *toggles]:
        project.configure(settings)
        assert trees_of(project, tmp_path)[:4] == shown, settings
        assert [project.induce().trees[at].tree for at in (0, 3)] == [shown[0], shown[3]]
    project.tag_text(Tagger.train(sample_corpus("german").text))
    assert project.corpus[9].tags != corpus[9].tags
    project.close()
    with Project.open(project.path) as again:
        assert [again.edit(at).tree for at in done] == trees_of(again, tmp_path)[:4] == shown
        assert again.undo().title == "Tag the text" and again.corpus[9].tags == corpus[9].tags
        assert again.corpus.tagset == corpus.tagset


def test_a_word_edit_keeps_the_annotation_around_it(project):
    edit = project.edit(1)
    edit.set_tree(MINE)
    edit.set_status("done")
    edit.set_word(1, "hound")
    edit.split_word(4, ["door", "mat"])
    edit.join_words(0, 2)
    edit.insert_words(3, ["old"])
    edit.delete_words(2, 3)
    assert (
        str(edit.tree)
        == "(S (NP-SBJ (D ahound)) (VP (V saw) (NP (NP old (N door) (N mat)))) (. .))"
    )
    assert str(project.corpus[1].tree) == (
        "(S (NP (DT ahound)) (VP (VBD saw) (NP old (NN door) (NN mat))) (. .))"
    )
    assert edit.status == "done"


def test_splitting_and_joining_keep_ids_and_both_halves(project, gold, tmp_path):
    last = project.edit(2)
    last.add_chunk(0, 2, "NP")
    project.edit(1).set_tree(MINE)
    project.split_sentence(1, 3)
    assert [sentence.id for sentence in project.corpus] == ["s1", "s2", "s2.2", "s3"]
    assert str(project.edit(2).tree) == "(S (VP (NP (NP (D The) (N mat)))) (. .))"
    assert last.chunks == project.edit(3).chunks == ((0, 2, "NP"),)
    project.remove_sentences([0])
    project.join_sentences(1)
    assert [sentence.id for sentence in project.corpus] == ["s2", "s2.2"]
    assert (3, 5, "NP") in project.edit(1).chunks
    with pytest.raises(EditError, match="no longer in the project"):
        last.set_tag(0, "X")
    project.export(tmp_path / "original.mrg", layer="gold")
    assert [s.tree for s in read_corpus(tmp_path / "original.mrg")] == [s.tree for s in gold]


def test_dependency_heads_follow_the_words(read):
    rows = [("von", 3, "case"), ("dem", 3, "det"), ("Hund", 4, "obl"), ("lief", 0, "root")]
    text = "# text = von dem Hund lief\n" + "".join(
        f"{at}\t{word}\t{word}\tX\t_\t_\t{head}\t{name}\t_\t_\n"
        for at, (word, head, name) in enumerate(rows, 1)
    )
    project = Project.create(None, read(text, "a.conllu"))
    project.edit(0).join_words(1, 3)
    project.edit(0).insert_words(0, ["und"])
    sentence = project.corpus[0]
    assert sentence.word_fields["head"] == ("", "3", "4", "0")
    assert sentence.word_fields["relation"] == ("", "case", "obl", "root")
    assert sentence.fields["comments"] == "# text = und von demHund lief"


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (lambda p: p.edit(1).set_tree("(S (NP a dog) saw The mat ."), "never closed"),
        (lambda p: p.edit(1).set_tree("(S a cat saw The mat .)"), "has “dog” here"),
        (lambda p: p.edit(1).set_tree(p.corpus[0].tree), "where the tree has"),
        (lambda p: p.edit(1).wrap([99], "NP"), "no node 99"),
        (lambda p: p.edit(1).remove([~0]), "is a word"),
        (lambda p: p.edit(1).move([0], 1), "inside itself"),
        (lambda p: p.edit(1).set_word(0, " "), "needs at least one character"),
        (lambda p: p.edit(1).delete_words(0, 6), "remove the sentence"),
        (lambda p: p.split_sentence(0, 0), "between two of its words"),
        (lambda p: p.join_sentences(2), "last sentence"),
        (lambda p: p.remove_sentences(range(3)), "at least one sentence"),
        (lambda p: p.rename("label", "NP", "N P"), "no spaces"),
    ],
)
def test_an_impossible_edit_is_explained_and_changes_nothing(project, wrong, message):
    with pytest.raises(EditError, match=message):
        wrong(project)
    assert project.undo() is None


def test_a_project_announces_each_step_once(project):
    heard = []
    project.listeners.append(lambda: heard.append(len(project.corpus)))
    with project.one_step("Both"):
        project.split_sentence(0, 2)
        project.split_sentence(0, 1)
    project.undo()
    project.configure(Settings(method="left"))
    assert heard == [5, 3, 3]


@pytest.mark.parametrize("extension", ["jsonl", "xml", "psd", "export", "mrg"])
def test_an_export_tells_a_persons_trees_from_a_models(project, gold, tmp_path, extension):
    project.edit(1).set_tree(MINE)
    project.edit(1).set_status("done")
    project.edit(2).add_chunk(0, 2, "NP")
    path, makers = tmp_path / f"out.{extension}", ["model", "person", "person and model"]
    assert project.export(path, layer="trees") == []
    if extension == "mrg":
        rows = list(csv.DictReader((tmp_path / "out.provenance.csv").open(encoding="utf-8-sig")))
        assert [(r["id"], r["annotated_by"]) for r in rows] == [
            *zip(("s1", "s2", "s3"), makers, strict=True)
        ]
        return
    for sentence, maker in zip(read_corpus(path), makers, strict=True):
        said = sentence.fields.get("annotated_by") or sentence.fields["comments"].split(" = ")[1]
        assert (sentence.fields["id"], said) == (f"s{sentence.index + 1}", maker)
    other = Project.create(None, gold)
    assert other.import_file(path, trees=True) == 1 and other.edit(1).status == "done"


def test_corrected_gold_is_scored_against_said_and_hidden_from_the_method(project, tmp_path):
    project.configure(Settings(method="right"))
    before = project.induce().score
    project.edit(1).set_tree("(S (DT a) (NN dog) (VBD saw) (DT The) (NN mat) (. .))")
    project.edit(1).set_status("done")
    project.use_corrected_gold()
    induction = project.induce()
    assert (induction.score.gold, induction.score.test) == (before.gold - 3, before.test)
    assert not induction.is_supervised
    project.export(tmp_path / "out.mrg", evaluated=True)
    assert "finished trees as gold in 1 sentence" in (tmp_path / "out.report.html").read_text(
        "utf-8"
    )
    project.export(tmp_path / "fixed.mrg", layer="corrected")
    listed = (tmp_path / "fixed.corrections.csv").read_text("utf-8-sig").splitlines()
    assert listed[1:3] == ["2,s2,phrase,a dog,NP,", "2,s2,phrase,saw The mat,VP,"]


def test_annotators_are_paired_by_id_and_compared_on_whole_trees(tmp_path):
    text = build_corpus(Record("it is very cold".split()) for _ in range(3))
    ours = Project.create(None, text, task="trees")
    with Project.create(tmp_path / "b", text, task="trees") as theirs:
        theirs.remove_sentences([0, 1])
        theirs.edit(0).set_tree("(S (NP-SBJ (P it)) (V is) (AP (R very) (A cold)))")
        theirs.edit(0).set_word(3, "kold")
    ours.edit(2).set_tree("(S (NP (P it)) (V is) (AP (A very) (A cold)))")
    assert ours.import_file(tmp_path / "b", annotator="B") == 1
    found = ours.agreement("B")
    assert (found.differing, found.trees, found.tags) == ((2,), 1, 75)
    assert found.f1 == pytest.approx(200 / 3)


def test_renaming_reaches_everything_but_the_original(project, gold, tmp_path):
    project.edit(1).set_tree(MINE)
    project.rename("label", "NP", "DP")
    project.add_sentences(gold[:1])
    assert "(DP-SBJ" in str(project.edit(1).tree) and "NP" not in str(project.corpus[0].tree)
    assert project.corpus[3].tree == gold[0].tree and "DP" in project.scheme.names(NameKind.LABEL)
    project.export(tmp_path / "original.mrg", layer="gold")
    assert "DP" not in (tmp_path / "original.mrg").read_text("utf-8")
    assert [project.undo().title for _ in range(2)] == ["Add text", "Rename NP to DP"]
    assert str(project.edit(1).tree) == MINE


def test_schemes_read_back_and_a_faulty_one_is_named(saved):
    for scheme in load_presets().values():
        assert read_scheme(saved(scheme.as_text(), "mine.toml")) == scheme
    with pytest.raises(InputError, match=r"mine\.toml.*both have the key N"):
        read_scheme(saved('version = 1\nlabels = [["A", "", "N"], ["B", "", "N"]]', "mine.toml"))


def test_the_commands(run, gold, saved, tmp_path):
    path, out = tmp_path / "p", tmp_path / "out.mrg"
    write_corpus(gold[1:], tmp_path / "two.mrg")
    assert run("project", "create", path, saved(f"{gold[0]}\n{gold[1]}\n", "a.txt"))[0] == 0
    assert run("project", "add", path, saved(f"{gold[2]}\n", "b.txt"))[0] == 0
    assert run("project", "import", path, tmp_path / "two.mrg", "--trees")[0] == 0
    assert run("project", "set", path, "--method", "left", "--task", "trees")[0] == 0
    assert run("project", "export", path, "-o", out, "--layer", "trees", "--status", "done")[0] == 0
    assert out.read_text("utf-8") == (tmp_path / "two.mrg").read_text("utf-8")
    assert run("project", "export", path, "-o", out, "--layer", "trees")[0] == 0
    assert len(read_corpus(out)) == 3
    facts = json.loads(run("project", "info", path, "--json")[1])
    assert (facts["sentences"], facts["done"], facts["task"]) == (3, 2, "trees")
