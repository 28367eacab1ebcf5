"""Seeded runs of every kind of edit, possible or not."""

import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from engine import EditError, Project, Settings
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.transforms import sort_in_preorder
from engine.data.editing.bracket_text import read_brackets, write_brackets
from engine.models.supervision.annotation import spans_cross
from tests.engine.application.project.random_edits import choose_edit, state_of

SOURCES = {
    "treebank": """
        ( (S (NP-SBJ-1 (DT the) (NN cat)) (VP (VBD was) (VP (VBN fed) (NP (-NONE- *-1)))) (. .)))
        ( (S (NP-SBJ (-NONE- *)) (VP (VB see) (NP (DT a) (JJ big) (NN dog))) (. !)))
        (NP (NN rain))
        ( (S (NP (NNS dogs)) (VP (VBD ran) (PP (IN to) (NP (NN town)))) (. .)))""",
    "raw": "Der alte Hund schlief .\nEr sah einen Vogel , der sang .\nJa\nEs regnete lange .",
    "dependencies": "".join(
        f"# sent_id = {name}\n# text = vom Hund.\n1-2\tvom\t_\t_\t_\t_\t_\t_\t_\t_\n"
        "1\tvon\tvon\tADP\t_\t_\t3\tcase\t3:case\t_\n2\tdem\tder\tDET\t_\t_\t3\tdet\t3:det\t_\n"
        "3\tHund\tHund\tNOUN\t_\t_\t0\troot\t0:root\tSpaceAfter=No\n"
        "4\t.\t.\tPUNCT\t_\t_\t3\tpunct\t3:punct\t_\n\n"
        for name in ("a", "a", "s5", "a.2")
    ),
}


def check_well_formed(project):
    corpus = project.corpus
    assert len({sentence.id for sentence in corpus}) == len(corpus)
    afresh = build_corpus(corpus.records()).with_tagset(corpus.tagset)
    assert not afresh.problems and list(afresh.records()) == list(corpus.records())
    for text in (corpus.text, afresh.text):
        assert [text.vocabulary[word] for word in text.words] == [
            w for s in corpus for w in s.words
        ]
        assert [text.tag_names[tag] for tag in text.tags] == [
            corpus.tagset.reduced(tag) for sentence in corpus for tag in sentence.tags
        ]
    assert np.array_equal(corpus.text.content_lengths, afresh.text.content_lengths)
    for sentence in corpus:
        heads = sentence.word_fields.get("head", ())
        assert all(int(head) <= len(heads) for head in heads if head)
        assert all(head != str(number) for number, head in enumerate(heads, 1))
    for corrections in project.document.by_annotator.values():
        for at, said in corrections.annotations.items():
            assert not any(spans_cross(*pair) for pair in combinations(said.chunks, 2))
            if tree := said.tree:
                assert sort_in_preorder(tree) == tree
                assert (
                    tuple(tree.words[each] for each in tree.overt_terminals()) == corpus[at].words
                )
                again = read_brackets(write_brackets(tree), list(corpus[at].words))
                assert (again.labels, again.parents) == (tree.labels, tree.parents)
    project.document.check()


@pytest.mark.parametrize("task", ["chunks", "trees"])
@pytest.mark.parametrize("source", SOURCES)
def test_any_edits_keep_trees_whole_and_can_be_undone_after_a_restart(read, tmp_path, source, task):
    made, corpus = Counter(), read(SOURCES[source])
    for seed in range(5):
        choices, path = random.Random(f"{source} {task} {seed}"), tmp_path / f"{seed}.giproject"
        with Project.create(tmp_path / f"B{seed}", corpus, task="trees") as other:
            other.edit(0).finish()
            other.edit(1).add_chunk(0, 2, "NP")
        project = Project.create(path, corpus, Settings(method="right"), task=task)
        states = [state_of(project)]
        project.import_file(other.path, annotator="B")
        states.append(state_of(project))
        for _ in range(90):
            name, act, may_change = choose_edit(project, choices)
            steps = project.history.steps_made
            try:
                act()
            except EditError:
                assert project.history.steps_made == steps, name
            now = state_of(project)
            if project.history.steps_made == steps:
                assert now == states[-1], name
                continue
            made[name] += 1
            check_well_formed(project)
            untouched = [each for each in states[-1] if each[0] not in may_change]
            assert [each for each in now if each in untouched] == untouched, name
            states.append(now)
        assert [s.words for s in project.induce().trees] == [s.words for s in project.corpus]
        for move, expected in (("undo", states[::-1]), ("redo", states)):
            for number, state in enumerate(expected):
                if number % 20 == 0:
                    project.close()
                    project = Project.open(path)
                assert state_of(project) == state
                assert bool(getattr(project, move)()) == (number < len(states) - 1)
        original = project.document.base.original
        assert list(original[: len(corpus)].records()) == list(corpus.records())
        project.close()
    assert len(made) >= 30, made
