"""A project with the span parser: parsing again, updating, feedback, and reopening."""

from itertools import combinations

import numpy as np
import pytest

from engine import EditError, Project, Settings, sample_corpus
from engine.application.analysis.result import AnalysisResult
from engine.application.project.sentence_display import prepare_display
from engine.application.review.cross_validation import TrainingSet
from engine.application.review.effort import EffortHistory
from engine.application.review.error_detection import find_suspect_spans
from engine.application.review.learning_curve import measure_learning_curve
from engine.application.review.queue import build_review_queue
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Record
from engine.data.editing.nodes import is_proposed, phrase_spans, word_yields
from engine.models.induction.span import learning
from engine.support.progress import silent

GOLD = sample_corpus()[:60]
RAW = build_corpus(Record(list(sentence.words)) for sentence in GOLD)
QUICK = Settings(method="span", options={"steps": 120, "networks": 1})


def finish(project, rows):
    for at in rows:
        project.edit(at).set_tree(GOLD[at].tree)
        project.edit(at).finish()


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("loop") / "taught.giproject"
    project = Project.create(None, RAW, QUICK, task="trees")
    finish(project, range(20))
    project.induce()
    project.save_learner()
    project.history.database.stage_copy(path).commit()
    return path


@pytest.fixture
def plans(monkeypatch):
    """What was sent to be trained."""
    sent, fit = [], learning.fit_parser
    monkeypatch.setattr(
        learning, "fit_parser", lambda plan, report: sent.append(plan) or fit(plan, report)
    )
    return sent


@pytest.fixture
def project(stored, plans):
    with Project.open(stored, read_only=True).detach() as copy:
        copy.induce()
        yield copy


def shown(project, at):
    return prepare_display(
        project, AnalysisResult.pending(project.scope, QUICK, project.scope.learner.model), at
    )


def test_reopening_does_not_train_and_one_more_tree_does_not_start_from_nothing(project, plans):
    assert not plans and project.induce().model.trees == 20
    finish(project, [20])
    assert project.induce().model.trees == 21
    assert [(plan.is_update, sum(plan.is_new)) for plan in plans] == [(True, 1)]


def test_closing_keeps_the_model_and_its_trees(tmp_path, plans):
    with Project.create(tmp_path / "p.giproject", RAW, QUICK, task="trees") as project:
        finish(project, range(3))
        before = [str(sentence.tree) for sentence in project.induce().trees]
    with Project.open(tmp_path / "p.giproject") as project:
        assert [str(sentence.tree) for sentence in project.induce().trees] == before
    assert len(plans) == 1


def test_a_model_is_not_built_on_once_its_examples_are_taken_away(project, plans):
    for at in range(10):
        project.edit(at).clear()
    project.induce()
    assert not plans[-1].is_update and plans[-1].base is None


def test_gold_chunks_that_are_switched_off_leave_no_trace(plans):
    project = Project.create(None, GOLD, QUICK, task="trees")
    finish(project, range(4))
    before = project.induce().score
    project.configure(Settings(method="span", options=QUICK.options, chunks=("NP",), level=None))
    project.induce()
    project.use(project.scope.without_cached_models(), QUICK)
    assert project.induce().score == before and len(plans) == 3


def test_proposed_tags_are_not_the_users_until_the_tree_is_done(project):
    editor = project.edit(25)
    editor.wrap([1], "TOPIC")
    assert all(editor.tags) and editor.annotation.tags == ()
    editor.set_tag(1, editor.tags[1])
    assert [word for word, _ in editor.annotation.tags] == [1]
    editor.finish()
    assert len(editor.annotation.tags) == len(editor.words)
    assert "proposed" not in editor.annotation.tree.word_fields


def own_phrases(tree):
    rows = enumerate(zip(word_yields(tree), tree.labels, strict=True))
    return {phrase for at, phrase in rows if not is_proposed(tree, at)}


def edit_at_random(editor, tree, random):
    i, j = sorted(random.choice(len(tree.words) + 1, 2, replace=False).tolist())
    one, other = random.integers(len(tree.labels), size=2).tolist()
    edits = [
        lambda: editor.bracket(range(i, j), "NP"),
        lambda: editor.remove([one]),
        lambda: editor.set_category(one, "VP"),
        lambda: editor.move([one], other),
        lambda: editor.insert_empty(i, parent=one),
        lambda: editor.relabel(~tree.overt_terminals()[0], "RB"),
    ]
    edits[random.integers(len(edits))]()


@pytest.mark.parametrize("seed", range(12))
def test_parsing_again_keeps_all_that_the_user_did(project, seed):
    random = np.random.default_rng(seed)
    editor = project.edit(int(random.integers(20, len(GOLD))))
    for _ in range(8):
        before = editor.working_tree()
        try:
            edit_at_random(editor, before, random)
        except EditError:
            continue
        edited = editor.working_tree()
        numbers, after = editor.reparse(before), editor.working_tree()
        assert own_phrases(edited) <= own_phrases(after) and after.words == edited.words
        assert all(
            after.tags[after.overt_terminals()[w]] == tag for w, tag in editor.annotation.tags
        )
        assert all(after.labels[new] == edited.labels[old] for old, new in (numbers or {}).items())
        gone = {c[:2] for c in phrase_spans(before).values()} - {
            c[:2] for c in phrase_spans(edited).values()
        }
        assert not gone & {c[:2] for c in phrase_spans(after).values()}
        assert edited.is_continuous() <= after.is_continuous()
        shown(project, project.document.position(editor._key))


def test_one_correction_changes_other_proposals_around_it(project):
    added = 0
    for at in range(20, 30):
        editor = project.edit(at)
        before = editor.working_tree()
        editor.bracket(range(1, 4), "NP")
        edited = set(phrase_spans(editor.working_tree()).values())
        editor.reparse(before)
        added += bool(set(phrase_spans(editor.working_tree()).values()) - edited)
    assert added >= 3


def test_every_alternative_can_be_chosen(project):
    kinds = set()
    for at in range(20, 26):
        sure = shown(project, at).confidences
        for node in [n for n in sure.of_nodes if n in (sure.least_certain, 1, 2, ~1)]:
            choices = sure.alternatives(node)
            assert choices[0].is_present and len(choices) > 1
            for choice in choices:
                editor = project.edit(at)
                result = editor.choose_alternative(node, choice)
                tree = editor.working_tree()
                kinds.add("tag" if node < 0 else "none" if result is None else "phrase")
                if node < 0:
                    assert dict(editor.annotation.tags) == {~node: choice.chunk.label}
                elif result is not None:
                    assert phrase_spans(tree)[result] == choice.chunk and not is_proposed(
                        tree, result
                    )
                project.undo()
    assert kinds == {"tag", "none", "phrase"}


def test_feedback_compares_each_finished_tree_with_its_unaided_proposal(project):
    for at in range(20, 26):
        project.edit(at).finish()
    feedback = EffortHistory.of(project.corrections)
    assert feedback.corrections == [0] * 6 and feedback.estimated_f1 == 100
    editor = project.edit(26)
    editor.set_category(1, "ODD")
    editor.set_tag(0, "ODD")
    editor.finish()
    assert EffortHistory.of(project.corrections).efforts[-1][:3] == (7, 1, 1)
    project.undo()
    assert len(EffortHistory.of(project.corrections).efforts) == 6
    project.edit(0).set_status("edited")
    project.edit(0).finish()
    assert project.edit(0).annotation.effort is None  # The model had learned from it.


def test_a_seed_treebank_is_kept_in_the_project(tmp_path):
    with Project.create(tmp_path / "p.giproject", RAW[30:], QUICK, task="trees") as project:
        project.seed(GOLD[:30])
    with Project.open(tmp_path / "p.giproject") as project:
        assert project.induce().model.trees == 30 and "(VP" in str(project.edit(0).tree)
        project.seed()
        assert project.induce().model.parser is None


def test_the_queue_starts_a_beginner_on_short_and_varied_sentences(public):
    text = build_corpus(Record(list(s.words)) for s in public("wsj-sample")[:1500])
    project = Project.create(None, text, QUICK, task="trees")
    model = project.induce().model
    first = build_review_queue(project.scope, QUICK, model, project.corrections, "queue", silent)[
        0
    ][:10]
    assert all(4 <= length <= 10 for length in text.text.content_lengths[first])
    words = [set(text[at].words) for at in first.tolist()]
    assert max(len(a & b) / len(a | b) for a, b in combinations(words, 2)) < 0.3


def test_doubts_and_the_curve_work_on_the_span_parser(project):
    finish(project, range(20, 60))
    editor = project.edit(3)
    phrase = editor.working_tree().labels.index("NP")
    editor.set_category(phrase, "PP")
    course = TrainingSet.of(project.scope, QUICK, project.corrections)
    start, end, _ = phrase_spans(editor.working_tree())[phrase]
    assert (3, start, end) in [doubt[:3] for doubt in find_suspect_spans(course)]
    quicker = Settings(method="span", options={"steps": 40})
    scores = list(
        measure_learning_curve(
            TrainingSet.of(project.scope, quicker, project.corrections)
        ).points.values()
    )
    assert scores[-1] > scores[0]
