"""Verb classes on generated treebanks, and frames on model-labelled sentences."""

import csv
import random

import pytest

from engine.data.dependencies.treebank import dependency_trees
from engine.models.automata.complements import find_verb_occurrences
from engine.models.automata.frames import find_verb_frames
from engine.models.automata.verb_classes import cluster_verbs
from tests.agreement import adjusted_rand_index, classes_by_verb

NP, CLAUSE = "(NP (NN tea))", "(SBAR (IN that) (S (NP-SBJ (PRP it)) (ADJP-PRD (JJ hot))))"
TO, ON = "(PP (IN to) (NP (NN town)))", "(PP (IN on) (NP (NN ice)))"
# Each class's complements, with the chance of each.
PLANTED = {
    "no complement": {},
    "NP": {NP: 1},
    "NP (PP:to)": {NP: 1, TO: 0.5},
    "PP:on": {ON: 1},
    "SBAR (NP)": {CLAUSE: 1, NP: 0.4},
}


def treebank(classes, verbs=8, seed=0):
    """One use in twenty has the frame of any class, and a third have an adjunct."""
    chance, lines = random.Random(seed), []
    for verb in range(verbs * len(classes)):
        for _ in range(chance.randint(15, 40)):
            odds = chance.choice(classes) if chance.random() < 0.05 else classes[verb // verbs]
            odds = odds | {"(PP-TMP (IN at) (NP (NN noon)))": 0.3}
            rest = " ".join(part for part, p in odds.items() if chance.random() < p)
            lines.append(f"(S (NP-SBJ (PRP we)) (VP (VBD v{verb}) {rest}) (. .))")
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(2))
def test_planted_classes_and_optional_dependents_are_recovered(read, seed):
    corpus = read(treebank(list(PLANTED.values()), seed=seed), "verbs.mrg")
    classes = cluster_verbs(corpus, uses := find_verb_occurrences(corpus))
    found = classes_by_verb(classes)
    assert adjusted_rand_index(list(found.values()), [int(v[1:]) // 8 for v in found]) > 0.9
    assert sorted(each.frames[0].title for each in classes) == sorted(PLANTED)
    for each in classes:
        assert set(each.frames[0].sentences) <= set(each.sentences)
        assert all(corpus[at].words[1] in each.verbs for at in each.sentences)
    assert [len(cluster_verbs(corpus, uses, count)) for count in (1, 3, 99)] == [1, 3, 40]


def test_verbs_that_behave_alike_are_one_class(read):
    corpus = read(treebank([{NP: 0.7, TO: 0.5}], 20), "verbs.mrg")
    (only,) = cluster_verbs(corpus, find_verb_occurrences(corpus))
    assert only.frames[0].title == "(NP) (PP:to)"
    assert cluster_verbs(corpus[:4], find_verb_occurrences(corpus[:4])) == []


def test_a_preferred_frame_names_its_optional_dependents(read):
    lines = [f"(VP (VBD send) {NP} {TO * (at % 2)})" for at in range(40)] + ["(VP (VBD ran))"] * 40
    corpus = read("\n".join(lines), "verbs.mrg")
    frames = find_verb_frames(dependency_trees(corpus), corpus.tagset)
    assert {each.frame: each.optional for each in frames} == {"_": "", "_ NN": "", "_ NN IN": "IN"}


def test_a_passive_has_the_frame_of_its_active(read):
    phrases = """(S (NP-SBJ-1 (DT The) (VBN dried) (NN tea)) (VP (VBD was) (VP (VBN sent)
        (NP (-NONE- *-1)) (PP (IN to) (NP (NN town))) (PP (IN by) (NP-LGS (PRP us))))))"""
    found = [use[:2] for use in find_verb_occurrences(read(phrases, "passive.mrg"))]
    assert found == [("was", ("VP",)), ("sent", ("NP", "PP:to"))]
    rows = [
        "Tea tea NOUN 3 nsubj:pass",
        "was be AUX 3 aux:pass",
        "sent send VERB 0 root",
        "to to ADP 5 case",
        "town town NOUN 3 obl",
        "today today ADV 3 advmod",
    ]
    line = "{}\t{}\t{}\t{}\t_\t_\t{}\t{}\t_\t_\n"
    text = "".join(line.format(at, *row.split()) for at, row in enumerate(rows, 1))
    assert find_verb_occurrences(read(text, "passive.conllu")) == [
        ("send", ("obj", "obl:to"), 0, 2)
    ]


def test_the_command_writes_the_classes(run, saved, tmp_path):
    path = saved(treebank([{NP: 1}, {ON: 1}], 3).replace(" v", " =v"), "verbs.mrg")
    out = tmp_path / "classes.csv"
    assert run("automata", path, "--learner", "ngram", "--classes", out)[0] == 0
    rows = list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
    assert {row["Class"] for row in rows} == {"1", "2"} and rows[0]["Verbs"].startswith("'=v")
    assert run("automata", path, "--class-count", "2")[0] == 2
