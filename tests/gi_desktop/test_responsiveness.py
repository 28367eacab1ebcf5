"""What keeps the window from waiting. How long it does wait is in bench_window.py."""

import gc
import threading
import weakref

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.application.analysis.induction import Induction
from engine.application.project.project import Project
from engine.data.corpus.table import Table
from gi_desktop import runtime_tuning, ui_priority
from gi_desktop.editing.bulk_change import SavingDialog
from gi_desktop.runtime_tuning import free_gradually
from gi_desktop.sentences.model import F1, LENGTH, SentenceModel


def test_a_slow_undo_leaves_the_window_alive_and_keeps_other_edits_out(user, monkeypatch):
    user.open_sample()
    user.annotate()
    user.keys("N")
    released, undo = threading.Event(), Project.undo
    monkeypatch.setattr(Project, "undo", lambda project: released.wait(60) and undo(project))
    user.window.editing.undo.trigger()
    dialog = user.dialog(SavingDialog)
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    assert dialog.isVisible() and user.session.editor.chunks
    released.set()
    user.settle()
    assert not user.session.state.corrections.annotations
    assert user.window.trees_tab.panel.message.text().startswith("Undone")


def test_an_edit_does_not_parse_the_baseline_again(user, monkeypatch):
    user.open_sample()
    user.annotate()
    user.click(user.window.controls.kinds["VP"])
    before = user.session.result
    monkeypatch.setattr(Induction, "_score_model", lambda *_: pytest.fail("parsed again"))
    user.menu("Mark as NP")
    assert user.session.is_up_to_date and user.session.result.induction is not before.induction
    assert user.session.result.score_without_chunks == before.score_without_chunks


@pytest.mark.parametrize("descending", [False, True])
def test_the_list_sorts_as_python_does(user, descending):
    user.open_sample()
    result, model = user.session.result, user.window.sentences.model
    result.f1[::7] = np.nan
    for column, keys in ((F1, result.f1), (LENGTH, result.scope.corpus.text.content.lengths)):
        model.sort(column, Qt.SortOrder(int(descending)))
        keys = np.nan_to_num(-keys if descending else keys, nan=np.inf).round(6)
        expected = sorted(range(len(keys)), key=keys.__getitem__)
        assert [model.sentence_at(row) for row in range(len(keys))] == expected


def test_a_letter_typed_in_the_list_does_not_read_every_sentence(user, monkeypatch):
    user.open_sample()
    rows, data = set(), SentenceModel.data
    monkeypatch.setattr(
        SentenceModel, "data", lambda self, at, role=0: rows.add(at.row()) or data(self, at, role)
    )
    model = SentenceModel(user.window)
    model.show(user.session.result, user.session.state.corrections, np.arange(200))
    user.window.sentences.table.setModel(model)
    QTest.keyClick(user.window.sentences.table, "#")
    user.settle()
    assert 0 < len(rows) < 100


def test_a_corpus_that_was_closed_is_freed_without_the_collector(user):
    """The collector sets long-lived objects aside, so a cycle would keep a corpus in memory."""
    gc.disable()
    try:
        user.open_sample()
        user.annotate()
        user.click(user.window.controls.kinds["NP"])
        user.menu("Mark as VP")
        old = user.session.state.corpus, user.session.result.induction.trees
        old = [weakref.ref(corpus) for corpus in old]
        user.open_sample("german")
        assert [corpus() for corpus in old] == [None, None]
    finally:
        gc.enable()


def test_cycles_that_were_set_aside_are_freed_in_the_end(monkeypatch):
    class Cycle:
        def __init__(self):
            self.itself = self

    monkeypatch.setattr(runtime_tuning.sys, "setswitchinterval", lambda _: None)
    monkeypatch.setattr(runtime_tuning.builtins, "__import__", __import__)
    with runtime_tuning.tune_runtime():
        pass
    try:
        cycle = Cycle()
        gc.collect()
        cycle = weakref.ref(cycle)
        gc.collect()
        assert cycle()
        runtime_tuning.collect_all_garbage()
        assert not cycle()
    finally:
        gc.callbacks.pop()
        gc.unfreeze()


def test_a_large_corpus_is_freed_after_its_owner_and_by_another_thread(qtbot):
    table, freed_by = Table(np.zeros(1 << 21, np.int64)), []
    weakref.finalize(table.offsets, lambda: freed_by.append(threading.get_ident()))
    free_gradually({"table": (table,)})
    del table
    qtbot.waitUntil(lambda: bool(freed_by))
    assert freed_by != [threading.get_ident()]


def test_a_long_list_is_freed_in_the_end_and_never_changed(qtbot):
    class Word:
        pass

    kept, dropped = ([Word() for _ in range(25_000)] for _ in range(2))
    ends = [weakref.ref(dropped[at]) for at in (0, -1)]
    free_gradually(dropped, kept)
    del dropped
    assert all(end() for end in ends)
    qtbot.waitUntil(lambda: not any(end() for end in ends))
    assert len(kept) == 25_000


def test_a_job_waits_while_the_ui_thread_has_the_right_of_way(monkeypatch):
    monkeypatch.setattr(ui_priority, "_LONGEST_WAIT_SECONDS", 60)
    way = ui_priority.UiPriority()
    job = threading.Thread(target=way.yield_to_ui)
    with way.pause_jobs():
        job.start()
        job.join(0.05)
        assert job.is_alive()
    job.join(30)
    assert not job.is_alive()
