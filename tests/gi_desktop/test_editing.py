import subprocess
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
)

from engine import Project, read_corpus, sample_corpus, write_corpus
from engine.data.corpus.spans import Origin
from gi_desktop.commands.importing import ImportDialog
from gi_desktop.dialogs.corpus_details import CorpusDetailsDialog
from gi_desktop.dialogs.export import ExportDialog
from gi_desktop.dialogs.recovery import RecoveryDialog
from gi_desktop.dialogs.shortcuts import ShortcutsDialog
from gi_desktop.editing.annotators_dialog import AnnotatorsDialog
from gi_desktop.editing.similar_dialog import SimilarDialog
from gi_desktop.sentences.model import NUMBER, SENTENCE, STATUS
from gi_desktop.views.deferred_tab import DeferredTab
from tests.gi_desktop.driver import LEFT, MARKUP_NAME, cells

TEXT = """the/DT old/JJ cat/NN sat/VBD on/IN the/DT mat/NN ./.
a/DT dog/NN barked/NN at/IN the/DT mat/NN ./.
birds/NNS flew/VBD over/IN the/DT mat/NN ./.
"""


@pytest.fixture
def annotator(user, saved):
    user.open(saved(TEXT, "text.pos"))
    user.annotate("Chunks")
    return user


def strip_of(user):
    return user.window.trees_tab.panel.strip


def chunks(user):
    return [chunk for chunk, _ in strip_of(user).content.chunks]


def write(user, text):
    QTest.keyClicks(QApplication.focusWidget(), text)


def drag(user, start, end):
    strip, points = strip_of(user), [box.center().toPoint() for box in (start, end)]
    QTest.mousePress(strip, LEFT, pos=points[0])
    QTest.mouseMove(strip, points[1])
    QTest.mouseRelease(strip, LEFT, pos=points[1])
    user.settle()


def drag_words(user, first, last):
    drag(user, strip_of(user).places.words[first], strip_of(user).places.words[last])


def click_button(user, title):
    user.click(user.window.trees_tab.panel.buttons[title])


def click_node(user, span, choice):
    view = user.window.trees_tab.trees.right.view
    node = [phrase[:2] for phrase in user.session.preview.spans.chunks(0)].index(span)
    QTest.mouseClick(view.viewport(), LEFT, pos=view.point_of(node))
    menu = QApplication.activePopupWidget()
    assert isinstance(menu, QMenu)
    action = next(a for a in menu.actions() if a.text().replace("&", "") == choice)
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    user.settle()


def test_from_tagged_text_to_export_by_keyboard_alone(annotator, tmp_path):
    user = annotator
    user.keys("Shift+Right", "N", "Alt+Right", "Right", "Shift+End", "Shift+Left", "V")
    user.keys("End", "Left", "Shift+Left", "Shift+Left", "P", "Return")
    user.keys("Right", "Right", "T")
    write(user, "VBD")
    user.keys("Return", "Home", "Shift+Right", "L")
    write(user, "Subject")
    user.keys("Return", "F", "C")
    write(user, "check")
    user.keys("Return")
    assert cells(user.window.sentences.table, STATUS) == ["✓", "⚑*", ""]
    assert user.window.sentences.progress.text() == "1 of 3 done, 0 edited, 1 flagged"
    user.export(tmp_path / "out.mrg", "Induced trees")
    first, second, _ = (str(sentence.tree) for sentence in read_corpus(tmp_path / "out.mrg"))
    assert "(NP (DT the) (JJ old) (NN cat)) (VP (VBD sat) (PP (IN on)" in first
    assert "(Subject (DT a) (NN dog))" in second and "(VBD barked)" in second
    assert (tmp_path / "text.pos").read_text("utf-8") == TEXT


def test_from_tagged_text_to_export_by_mouse(annotator, tmp_path):
    user, strip = annotator, strip_of(annotator)
    drag_words(user, 0, 1)
    click_button(user, "NP")
    drag(user, strip.places.closers[0], strip.places.words[2])
    assert chunks(user) == [(0, 3, "NP")]
    click_node(user, (4, 7), "Mark as PP")
    click_node(user, (5, 7), "Not a constituent")
    click_node(user, (3, 7), "Accept the phrase")
    assert user.session.pair.test.origins.count(Origin.MANUAL) == 3
    click_button(user, "Done")
    user.menu("Export")
    dialog = user.dialog(ExportDialog)
    assert dialog.layer.currentText() == "Your 1 finished tree"
    user.choose(dialog.layer, "Induced trees")
    user.click(dialog.evaluated)
    user.click(dialog.go)
    user.name_file(tmp_path / "out.mrg")
    assert str(read_corpus(tmp_path / "out.mrg")[0].tree) == (
        "(X (NP (DT the) (JJ old) (NN cat)) (X (VBD sat) (PP (IN on) (DT the) (NN mat))) (. .))"
    )
    assert "out.report.html" in user.notice("export")


def test_split_merge_relabel_delete_and_climb(annotator):
    user = annotator
    user.keys("Up", "N", "End", "Home", "Right", "S")
    assert chunks(user) == [(0, 1, "NP"), (1, 3, "NP")]
    user.keys("Home", "M", "V")
    assert chunks(user) == [(0, 3, "VP")]
    user.keys("Ctrl+Right")
    assert chunks(user) == [(1, 3, "VP")]
    user.keys("Del", "X")
    assert (chunks(user), strip_of(user).content.rejected) == ([], ((1, 3),))
    user.keys("X", "Del")
    assert "in no chunk" in user.window.trees_tab.panel.message.text()


def test_a_letter_in_an_open_menu_is_not_an_edit(annotator):
    annotator.keys("F6", "Alt+C", "D")
    annotator.dialog(CorpusDetailsDialog).reject()
    assert not annotator.session.project.corrections.annotations


def test_selecting_words_straight_from_the_list(annotator):
    annotator.click_cell(annotator.window.sentences.table, 1)
    annotator.keys("Shift+Right", "N")
    assert annotator.session.project.edit(1).chunks == ((0, 2, "NP"),)


def test_a_crossing_edit_offers_to_replace(annotator):
    user = annotator
    user.keys("Shift+Right", "Shift+Right", "N")
    drag_words(user, 2, 3)
    user.keys("V")
    assert "VP “cat sat” would cross your NP “the old cat”" in user.answer("Cancel")
    assert chunks(user) == [(0, 3, "NP")]
    user.keys("V")
    user.answer("Replace")
    assert chunks(user) == [(2, 4, "VP")]


def test_an_edit_changes_the_score_at_once_and_the_full_run_agrees(user):
    user.open_sample()
    user.annotate()
    before = user.window.status.score.text()
    strip_of(user).select(2, 7)
    user.window.menus.actions["Mark as NP"].trigger()
    at_once = user.window.status.score.text(), user.session.result.comparison.score
    assert not user.session.is_up_to_date and at_once[0] != before
    user.settle()
    assert (user.window.status.score.text(), user.session.result.comparison.score) == at_once


def test_an_unconfirmed_label_edit_changes_nothing(annotator, tmp_path):
    user = annotator
    user.keys("L")
    write(user, "Half")
    user.click_cell(user.window.sentences.table, 1)
    click_button(user, "Tag…")
    write(user, "Other")
    user.export(tmp_path / "out.mrg")
    exported, original = read_corpus(tmp_path / "out.mrg"), read_corpus(tmp_path / "text.pos")
    assert [(s.words, s.tags) for s in exported] == [(s.words, s.tags) for s in original]
    assert not user.session.project.corrections.annotations


def test_an_edit_is_there_after_a_visit_to_the_last_sentence(user):
    user.open_sample()
    user.annotate()
    user.keys("Shift+Right", "N", "Shift+F6", "Ctrl+End")
    assert user.session.current == len(user.session.state.corpus) - 1
    user.keys("Ctrl+Home", "Return")
    assert chunks(user) == [(0, 2, "NP")] and strip_of(user).hasFocus()
    user.keys("PgDown", "Ctrl+Z")
    assert (user.session.current, chunks(user)) == (0, [])
    user.keys("Ctrl+Y")
    assert chunks(user) == [(0, 2, "NP")]


KILLED = """
import os
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from gi_desktop.main_window import MainWindow
application, window = QApplication([]), MainWindow()
window.opening.open_sample("english")
while window.session.jobs.busy:
    QTest.qWait(10)
window.go_to_strip()
for sentence in (1, 6):
    window.session.select(sentence)
    window.menus.actions["Mark as NP"].trigger()
os.kill(os.getpid(), 9)
"""


def test_edits_survive_a_kill_before_the_project_has_a_name(user):
    assert subprocess.run([sys.executable, "-c", KILLED], timeout=240).returncode in (-9, 9)
    user.window.opening.start([])
    user.settle()
    user.click(user.dialog(RecoveryDialog).recover)
    marks = cells(user.window.sentences.table, STATUS)
    assert [row + 1 for row, mark in enumerate(marks) if mark] == [2, 7]
    user.keys("Ctrl+Z")
    assert list(user.session.project.corrections.annotations) == [1]


def test_a_named_project_reopens_as_it_was_and_a_second_window_gets_a_copy(
    annotator, launch, tmp_path
):
    user, path = annotator, tmp_path / "mine.giproject"
    user.keys("N", "Ctrl+S")
    user.name_file(path)
    user.choose(user.window.controls.method, "Left-branching")
    user.keys("F6", "Return", "V")
    assert user.window.status.saved.text() == "saved"
    second = launch()
    second.open(path)
    assert "already open in another window" in second.answer("Open a copy")
    assert len(second.session.project.corrections.annotations) == 2
    user.window.close()
    second.open(path)
    assert (second.session.current, second.window.controls.method.value) == (1, "left")
    assert "Recover unnamed work" in second.notice("unnamed")


def test_a_full_disk_is_explained_and_the_work_goes_on_elsewhere(annotator, tmp_path):
    user = annotator
    user.keys("N")
    with user.session.project.history.database.reading() as connection:
        connection.execute("PRAGMA max_page_count = 1")
    user.keys("C")
    user.window.trees_tab.panel.note.insert("long " * 5000)
    user.keys("Return")
    assert "the disk is full" in user.answer("Save the project elsewhere…")
    user.name_file(tmp_path / "rescued")
    with Project.open(tmp_path / "rescued.giproject", read_only=True) as rescued:
        assert rescued.edit(0).chunks == ((0, 1, "NP"),)


def test_a_damaged_project_leaves_the_open_one(annotator, saved):
    annotator.open(saved(b"not what it was" * 99, "old.giproject"))
    assert "damaged" in annotator.answer("OK")
    assert len(annotator.session.state.corpus) == 3


def test_filtering_by_status_and_exporting_the_list(annotator, tmp_path):
    user, table = annotator, annotator.window.sentences.table
    user.choose(user.window.sentences.status, "untouched")
    user.keys("F6", "N")
    assert cells(table, NUMBER) == ["1", "2", "3"]
    user.keys("Return")
    assert (cells(table, NUMBER), user.session.current) == (["2", "3"], 1)
    user.export(tmp_path / "rest.mrg", "Induced trees")
    assert [s.words[0] for s in read_corpus(tmp_path / "rest.mrg")] == ["a", "birds"]


def test_apply_to_similar_is_one_undo_step(annotator):
    user = annotator
    drag_words(user, 5, 6)
    user.keys("N", "R")
    dialog = user.dialog(SimilarDialog)
    assert [text[0] for text in dialog.lines.texts] == ["2", "3"]
    user.choose(dialog.by, "the same tags")
    user.choose(dialog.context, "anything")
    buttons = {each.text(): each for each in dialog.findChildren(QPushButton)}
    user.click(buttons["Tick &none"])
    assert not dialog.apply.isEnabled()
    user.click(buttons["&Tick all"])
    dialog.list.setCurrentIndex(dialog.lines.index(0))
    QTest.keyClick(dialog.list, Qt.Key.Key_Space)
    user.click(dialog.apply)
    project = user.session.project
    assert [project.edit(at).chunks for at in (1, 2)] == [((4, 6, "NP"),), ((3, 5, "NP"),)]
    user.keys("Ctrl+Z")
    assert list(project.corrections.annotations) == [0]


def test_importing_an_annotator_and_settling(user, tmp_path):
    write_corpus(sample_corpus().take([0, 1]), tmp_path / "b.mrg")
    user.open_sample()
    user.annotate()
    user.keys("Shift+Right", "N")
    user.menu("Import annotations")
    user.name_file(tmp_path / "b.mrg")
    user.type(user.dialog(ImportDialog).name, "Second")
    dialog = user.dialog(AnnotatorsDialog)
    assert (
        "Span F1 0.0" in dialog.agreement.text() and "1 still to settle" in dialog.agreement.text()
    )
    user.click(dialog.use_right)
    assert "Span F1 100.0, kappa 1.00" in dialog.agreement.text()
    user.click(dialog.adopt)
    dialog.reject()
    assert chunks(user)[0] == (0, 3, "NP")
    assert user.session.project.edit(1).chunks


def test_words_stay_text_in_the_window(user, saved):
    user.open(saved('<script>/NN &/CC =1+1/NN "/NN <b>x</b>/NN', f"{MARKUP_NAME}.pos"))
    user.annotate("Chunks")
    user.keys("Shift+Right", "L")
    write(user, "<u>&")
    user.keys("Return", "Right", "Shift+Left", "V")
    assert "<u>& “<script> &”" in user.answer("Cancel")
    assert "<u>&&" in user.window.editing.undo.text()
    table = user.window.sentences.table
    assert cells(table, SENTENCE) == ['<script> & =1+1 " <b>x</b>']
    assert "&lt;script&gt; &amp;" in table.model().index(0, SENTENCE).data(
        Qt.ItemDataRole.ToolTipRole
    )
    assert all(tab.contents for tab in user.window.findChildren(DeferredTab))
    formats = {label.textFormat() for label in user.window.centralWidget().findChildren(QLabel)}
    assert formats == {Qt.TextFormat.PlainText}


def test_right_to_left_text_is_edited_in_screen_order(user, saved):
    user.open(saved("ילד/N קטן/A רץ/V"))
    user.annotate("Chunks")
    assert strip_of(user).places.words[0].left() > strip_of(user).places.words[1].left()
    user.keys("N", "Ctrl+Left")
    assert chunks(user) == [(0, 2, "NP")]


def test_controls_have_names_and_keys_are_listed_once(annotator):
    window = annotator.window
    for tab in range(window.tabs.count()):
        annotator.click_tab(window.tabs.tabText(tab))
        for kind in (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit):
            for control in window.findChildren(kind):
                inner = control.objectName().startswith("qt_") or control.inherits("QHeaderView")
                if (
                    control.isVisible()
                    and not inner
                    and not isinstance(control.parent(), QComboBox)
                ):
                    assert control.accessibleName() or control.text(), control
    annotator.keys("F1")
    sheet = annotator.dialog(ShortcutsDialog)
    keys = [key for cell in cells(sheet.table, 1) for key in cell.split(", ")]
    assert {"N", "Ctrl+Z", "Ctrl+E"} < set(keys) and len(keys) == len(set(keys))
    sheet.reject()
