from contextlib import suppress
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk.metrics.agreement import AnnotationTask

from engine import EditError, InputError, Project, Settings, write_corpus
from engine.data.corpus.spans import Origin
from engine.models.supervision.annotation import spans_cross

ALL = Settings(chunks=("NP", "VP", "PP"))


def tree_spans(project, sentence=0):
    return project.induce().spans.chunks(sentence)


def test_each_kind_of_edit(project):
    edit = project.edit(0)
    edit.add_chunk(0, 2, "NP")
    edit.move_chunk(0, 2, 0, 3)
    edit.add_chunk(4, 7, "PP")
    edit.add_chunk(5, 7, "NP")
    edit.add_chunk(4, 7, "Place")
    assert edit.chunks == ((0, 3, "NP"), (4, 7, "Place"), (5, 7, "NP"))
    edit.split_chunk(0, 3, 1)
    edit.delete_chunk(4, 7)
    assert edit.chunks == ((0, 1, "NP"), (1, 3, "NP"), (5, 7, "NP"))
    edit.merge_chunks(0, 3)
    assert (edit.chunks, edit.status) == (((0, 3, "NP"), (5, 7, "NP")), "edited")
    assert set(edit.chunks) < set(tree_spans(project))


def test_a_crossing_edit_is_explained_and_can_replace(project):
    edit = project.edit(0)
    edit.add_chunk(0, 3, "NP")
    with pytest.raises(
        EditError, match="VP “cat sat” would cross your NP “the old cat”"
    ) as refusal:
        edit.add_chunk(2, 4, "VP")
    assert edit.chunks == refusal.value.crossing == ((0, 3, "NP"),)
    edit.add_chunk(2, 4, "VP", force=True)
    assert edit.chunks == ((2, 4, "VP"),)


@pytest.mark.parametrize(
    "wrong",
    [
        lambda edit: edit.add_chunk(3, 9, "NP"),
        lambda edit: edit.add_chunk(2, 2, "NP"),
        lambda edit: edit.add_chunk(0, 2, "two words"),
        lambda edit: edit.delete_chunk(0, 2),
        lambda edit: edit.reject(1, 2),
        lambda edit: edit.reject(0, 7),
        lambda edit: edit.set_tag(0, "-NONE-"),
        lambda edit: edit.set_status("perfect"),
    ],
)
def test_an_impossible_edit_changes_nothing(project, wrong):
    with pytest.raises(EditError):
        wrong(project.edit(0))
    assert project.undo() is None


def test_corrections_override_only_the_supplied_chunks_that_they_touch(project):
    project.configure(Settings(chunks=("NP", "PP"), level=None))
    edit = project.edit(0)
    edit.add_chunk(2, 4, "Odd")
    assert edit.chunks == ((2, 4, "Odd"), (4, 7, "PP"), (5, 7, "NP"))
    edit.move_chunk(5, 7, 6, 7)
    edit.delete_chunk(6, 7)
    induction = project.induce()
    assert induction.chunks.chunks(0) == list(edit.chunks) == [(2, 4, "Odd"), (4, 7, "PP")]
    assert induction.chunks.origin[:2].tolist() == [Origin.MANUAL, Origin.SUPPLIED]


def test_a_rejected_span_leaves_the_tree_until_it_is_taken_back(project):
    assert (3, 7, "X") in tree_spans(project)
    project.edit(0).reject(3, 8)
    assert (3, 7, "X") not in tree_spans(project)
    project.edit(0).unreject(3, 7)
    assert (3, 7, "X") in tree_spans(project)


def test_a_corrected_tag_changes_the_parse_but_not_the_gold(project):
    project.configure(Settings(options={"classes": "published"}))
    project.edit(0).set_tag(1, "VBD")
    induction = project.induce()
    assert (induction.trees[0].tags[1], project.corpus[0].tags[1]) == ("VBD", "JJ")
    assert (1, 7, "X") in induction.spans.chunks(0)


def test_done_keeps_the_chunks_that_were_shown_and_takes_no_more(project):
    project.configure(Settings(chunks=("NP",)))
    project.edit(1).set_status("done")
    project.configure(Settings(chunks=("VP",)))
    assert project.edit(1).chunks == project.edit(1).own_chunks == ((0, 2, "NP"), (3, 5, "NP"))


def test_done_under_units_does_not_make_a_verb_group_a_phrase(project, read):
    base = read("[NP a/DT dog/NN ] [VP saw/VBD ] [NP The/DT mat/NN ] ./.", "base")
    project.configure(Settings(chunks=ALL.chunks, strategy="units"), chunks_from=base)
    before = tree_spans(project, 1)
    project.edit(1).set_status("done")
    project.configure(Settings(strategy="units"))
    with Project.open(project.path, read_only=True) as stored:
        assert stored.edit(1).chunks == ((0, 2, "NP"), (2, 3, "VP"), (3, 5, "NP"))
        assert tree_spans(stored, 1) == before
    project.edit(1).add_chunk(1, 4, "Odd")
    assert project.edit(1).chunks == ((1, 4, "Odd"), (2, 3, "VP"))


def test_similar_places_and_one_undo_step(project):
    assert project.similar(0, 5, 7, context=0) == [(1, 3, 5), (2, 0, 2)]
    assert project.similar(0, 5, 7) == []
    assert project.similar(0, 5, 7, by="tags") == [(2, 4, 6)]
    assert project.similar(1, 0, 2, by="tags") == [(2, 0, 2)]
    with project.one_step("Both"):
        for sentence, start, end in project.similar(0, 5, 7, context=0):
            project.edit(sentence).add_chunk(start, end, "NP")
    assert project.undo() == ("Both", (1, 2))
    assert not project.corrections.annotations


position, name = st.integers(0, 7), st.sampled_from(["NP", "VP", "Mine"])
EDITS = st.one_of(
    st.tuples(st.just("add_chunk"), position, position, name),
    st.tuples(st.just("add_chunk"), st.integers(0, 2), st.integers(3, 6), name),
    st.tuples(
        st.sampled_from(["delete_chunk", "merge_chunks", "reject", "unreject"]), position, position
    ),
    st.tuples(st.sampled_from(["move_chunk", "split_chunk"]), position, position),
    st.tuples(st.just("set_tag"), position, st.sampled_from(["NN", ",", "VBD"])),
    st.tuples(st.just("set_status"), st.sampled_from(["done", "flagged", "untouched"])),
    st.tuples(st.just("set_note"), st.sampled_from(["", "'; DROP TABLE steps; --"])),
    st.tuples(st.sampled_from(["clear", "undo"])),
)


@given(edits=st.lists(st.tuples(st.integers(0, 1), EDITS), max_size=25))
def test_any_edits_undone_give_the_start_and_redone_the_end(gold, tmp_path_factory, edits):
    path = tmp_path_factory.mktemp("edits") / "p"
    with Project.create(path, gold, ALL) as project:
        for sentence, (verb, *arguments) in edits:
            edit = project.edit(sentence)
            if verb in ("move_chunk", "split_chunk"):
                chunk = (edit.chunks or [(0, 1)])[0][:2]
                arguments = [*chunk, *arguments[: 2 if verb == "move_chunk" else 1]]
            forced = {"force": True} if verb.endswith(("_chunk", "s")) and verb[0] in "am" else {}
            with suppress(EditError):
                project.undo() if verb == "undo" else getattr(edit, verb)(*arguments, **forced)
        final, spans = project.corrections.annotations, tree_spans(project)
        assert set(project.edit(0).chunks) <= set(spans)
        assert not any(spans_cross(*pair) for pair in combinations(spans, 2))
    with Project.open(path) as project:
        assert project.corrections.annotations == final
        undone = sum(1 for _ in iter(project.undo, None))
        assert project.corrections.annotations == {}
    with Project.open(path) as project:
        assert all(project.redo() for _ in range(undone))
        assert project.corrections.annotations == final


def test_a_new_edit_ends_what_could_be_redone(project):
    project.edit(0).add_chunk(0, 2, "NP")
    project.undo()
    project.edit(1).set_note("instead")
    assert project.redo() is None


def test_importing_a_treebank_gives_chunks_at_every_level(project, tmp_path):
    write_corpus(project.corpus.take([2]), tmp_path / "one.mrg")
    project.edit(2).set_note("mine")
    assert project.import_file(tmp_path / "one.mrg") == 1
    edit = project.edit(2)
    assert edit.chunks == ((0, 2, "NP"), (2, 6, "VP"), (3, 6, "PP"), (4, 6, "NP"))
    assert (edit.status, edit.note) == ("done", "mine")


def test_importing_other_sentences_is_refused(project, saved):
    with pytest.raises(InputError, match="same words"):
        project.import_file(saved("(S (NP (NN other)))"))


def test_agreement_agrees_with_nltk_and_can_be_settled(project, gold, tmp_path):
    ours = {0: [(0, 3, "NP"), (4, 7, "PP")], 1: [(0, 2, "NP")], 2: [(0, 2, "NP")]}
    theirs = {0: [(0, 3, "NP"), (4, 7, "NP"), (5, 7, "NP")], 1: [(0, 2, "NP")]}
    with Project.create(tmp_path / "b", gold.take([1, 0])) as other:
        for at, chunks in theirs.items():
            other.edit(1 - at).set_chunks(chunks)
        project.import_file(tmp_path / "b", annotator="B")
    assert not project.corrections.annotations
    for at, chunks in ours.items():
        project.edit(at).set_chunks(chunks)
    items = [
        (who, (at, span), {chunk[:2]: chunk[2] for chunk in chunks[at]}.get(span, "none"))
        for who, chunks in (("A", ours), ("B", theirs))
        for at in (0, 1)
        for span in combinations(range(len(gold[at].words) + 1), 2)
    ]
    found = project.agreement("B")
    assert (found.sentences, found.differing) == (2, (0,))
    assert (found.f1, found.kappa) == pytest.approx((400 / 7, AnnotationTask(items).kappa()))
    project.settle(0, theirs[0], ["B"])
    assert project.agreement("B").kappa == 1
