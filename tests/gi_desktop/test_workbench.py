import os
import shutil
import subprocess
import sys
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine import Settings, induce, read_corpus, sample_corpus, write_corpus
from engine.support.paths import resource
from gi_desktop.dialogs.corpus_details import CorpusDetailsDialog
from gi_desktop.dialogs.options import OptionsDialog
from gi_desktop.dialogs.score_details import ScoreDetailsDialog
from gi_desktop.dialogs.tagset import TagsetDialog
from gi_desktop.sentences.model import F1, LENGTH, NUMBER
from tests.gi_desktop.driver import CTRL, LEFT, MARKUP_NAME, NONE, cells

SAMPLE = resource("samples", "english.mrg")
GOOD = "(S (NP (DT the) (NN cat)) (VP (VBD sat) (RB down)))\n"


def drawn_labels(user):
    return user.window.trees_tab.trees.right.view.painter.tree.record.labels


def test_the_whole_job_with_clicks(user, tmp_path):
    window, controls = user.window, user.window.controls
    user.press(Qt.Key.Key_O, CTRL)
    user.name_file(SAMPLE)
    assert set(drawn_labels(user)) == {"X"}
    settings = Settings(method="separators+")
    assert f"F1 {induce(sample_corpus(), settings).score.f1:.1f}" in window.status.score.text()

    user.type(window.sentences.max_length, "10")
    user.click(controls.kinds["NP"])
    user.click(controls.kinds["PP"])
    user.choose(controls.level, "2")
    user.choose(controls.strategy, "Constrain")
    settings = replace(settings, max_length=10, chunks=("NP", "PP"), level=2, strategy="constrain")
    expected = induce(sample_corpus(), settings)
    assert {"NP", "PP"} < set(drawn_labels(user))
    assert f"F1 {expected.score.f1:.1f}" in window.status.score.text()
    assert f"{expected.handed_over:.0f}% of gold given" in window.status.details.text()

    user.export(tmp_path / "mine.mrg")
    assert "cannot hold them: comments" in user.answer("Export anyway")
    exported = read_corpus(tmp_path / "mine.mrg")
    assert [s.tree for s in exported] == [s.tree for s in expected.trees]


def test_the_first_screen_offers_the_sample_and_next_time_what_was_open(launch, saved):
    first = launch()
    first.window.opening.start([])
    assert not (first.window.controls.isVisible() or first.window.welcome.recent.isVisible())
    first.click(first.window.welcome.sample)
    assert "model-labelled" in first.window.windowTitle()
    assert first.session.pair.gold and first.session.pair.test
    first.open(saved(GOOD, "R&D.mrg"))
    first.window.close()
    second = launch()
    second.window.opening.start([])
    second.keys("Return")
    assert second.window.windowTitle().startswith("R&D.mrg")
    second.open_sample()
    recent = second.window.menus.recent
    recent.aboutToShow.emit()
    assert recent.actions()[0].text().startswith("R&&D.mrg")
    recent.actions()[0].trigger()
    second.settle()
    assert len(second.session.state.corpus) == 1


def test_a_toggle_redraws_before_the_corpus_is_rescored(user):
    user.open_sample()
    user.window.controls.kinds["VP"].click()
    assert "VP" in drawn_labels(user)
    assert not user.session.is_up_to_date


def test_sorting_keeps_the_current_sentence(user):
    user.open_sample()
    table = user.window.sentences.table
    user.click_cell(table, 3)
    for column in (LENGTH, F1):
        user.click_heading(table, column)
        values = [int(cell) for cell in cells(table, column) if cell != "–"]
        assert values == sorted(values)
        assert cells(table, NUMBER)[table.currentIndex().row()] == "4"
    user.click_cell(table, 0)
    assert user.session.pair.score.f1 == 0


def test_hover_zoom_and_pan_are_linked(user):
    user.open_sample()
    tab = user.window.trees_tab
    gold, induced = tab.trees.left.view, tab.trees.right.view
    QTest.mouseMove(gold.viewport(), gold.point_of(gold.painter.tree.record.labels.index("NP-SBJ")))
    assert gold.lit == induced.lit == {0, 1, 2}
    before = induced.transform().m11()
    for _ in range(4):
        user.click(tab.zoom_in)
    assert gold.transform().m11() == induced.transform().m11() > 2 * before
    start = induced.horizontalScrollBar().value()
    QTest.mousePress(gold.viewport(), LEFT, pos=QPoint(200, 20))
    QTest.mouseMove(gold.viewport(), QPoint(150, 20))
    QTest.mouseRelease(gold.viewport(), LEFT, pos=QPoint(150, 20))
    assert induced.horizontalScrollBar().value() == gold.horizontalScrollBar().value() == start + 50
    user.click(tab.fit)
    assert induced.transform().m11() == pytest.approx(before)


def test_moving_a_tag_re_parses(user):
    user.open_sample()
    user.choose(user.window.controls.method, "Separators")
    before = user.session.pair.test.record
    user.click_tab("Grammar")
    grammar = user.window.grammar_tab.contents.page
    assert "DT + any noun" in grammar.minimum.text()
    user.click_cell(grammar.table, cells(grammar.table, 0).index("JJ"))
    user.click(grammar.move_to["separator"])
    assert "JJ" in grammar.members["separator"].text().split()
    assert user.session.pair.test.record != before
    user.click(grammar.reset)
    assert user.session.pair.test.record == before
    user.choose(grammar.classes, "As published")
    assert grammar.members["closer"].text().split() == ["NN", "NNP", "NNPS", "NNS", "POS"]


def test_the_options_form_refuses_a_wrong_value(user):
    user.open_sample()
    user.choose(user.window.controls.method, "Separators")
    user.click(user.window.controls.options)
    dialog = user.dialog(OptionsDialog)
    user.type(dialog.fields["threshold"], "7")
    assert "from 0 to 1" in dialog.message.text()
    user.type(dialog.fields["threshold"], "0.2")
    assert user.session.result.settings.options == {"threshold": "0.2"}


def test_tagged_text_has_no_gold_pane_and_takes_chunks_from_a_file(user, tmp_path):
    write_corpus(sample_corpus(), tmp_path / "text.pos")
    user.open(tmp_path / "text.pos")
    assert not user.window.trees_tab.trees.left.widget.isVisible()
    user.annotate("Chunks")
    assert not user.window.controls.kinds["NP"].isEnabled()
    assert "no gold trees" in user.window.status.details.text()
    user.choose(user.window.controls.source, "File…")
    user.name_file(SAMPLE)
    assert "NP" in drawn_labels(user)


def test_a_dropped_file_opens_with_its_problems_listed(user, saved):
    name, data = f"{MARKUP_NAME}.mrg", QMimeData()
    data.setUrls([QUrl.fromLocalFile(saved(GOOD + GOOD[:-2] + "\n" + GOOD, name))])
    action = Qt.DropAction.CopyAction
    try:
        entering = QDragEnterEvent(QPointF(9, 9), action, data, LEFT, NONE)
    except TypeError:  # Older Qt takes only whole pixels, which newer Qt deprecates.
        entering = QDragEnterEvent(QPointF(9, 9).toPoint(), action, data, LEFT, NONE)
    QApplication.sendEvent(user.window, entering)
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), action, data, LEFT, NONE))
    user.settle()
    assert user.window.sentences.model.rowCount() == 2
    assert f"{name}, line 2: unbalanced" in user.notice("reading")
    user.answer_notice("reading", "Details…")
    dialog = user.dialog(CorpusDetailsDialog)
    assert cells(dialog.table, 2) == ["2"]
    dialog.reject()


def test_a_file_that_cannot_be_opened_leaves_the_work_as_it_was(user, saved):
    user.open_sample()
    user.open(saved(b"\x00\x01\x02", "photo.mrg"))
    dialog = user.dialog(CorpusDetailsDialog)
    assert "photo.mrg, line 1: this is a binary file" in dialog.table.detail.text()
    dialog.reject()
    assert len(user.session.state.corpus) > 200


def test_a_wrongly_guessed_encoding_can_be_changed(user, saved):
    user.open(saved("(S (NN caffè) (NN x))".encode("cp1252")))
    assert "cp1252" in user.notice("reading")
    user.menu("Details and problems")
    dialog = user.dialog(CorpusDetailsDialog)
    dialog.encoding.setCurrentText("cp1250")
    user.click(dialog.again)
    assert user.session.state.corpus[0].words[0] == "caffč"


def test_an_unknown_tagset_asks_for_what_it_needs(user, saved):
    user.open(saved("ka/T1 mu/T2 li/T3 ka/T1 po/T2\n"))
    user.choose(user.window.controls.method, "Separators")
    assert "Tags guessed to be nouns: T2." in user.notice("remarks")
    user.answer_notice("remarks", "Tagset…")
    dialog = user.dialog(TagsetDialog)
    user.type(dialog.fields["verbs"], "T3")
    assert user.session.result.induction.model.tagset.verbs == ("T3",)
    assert not user.notice("remarks")


def test_a_filter_that_leaves_nothing_says_so(user):
    user.open_sample()
    user.type(user.window.sentences.max_length, "1")
    assert "No sentence has at most 1 word" in user.window.trees_tab.trees.right.view.hint
    user.type(user.window.sentences.max_length, "5")
    assert user.session.pair.test


def test_a_parsers_trees_are_compared_with_gold(user, saved):
    user.open(saved(GOOD + "(S (UH oh))", "gold.mrg"))
    user.choose(user.window.controls.method, "Parser's file…")
    user.name_file(saved(GOOD.replace("VP", "ADJP"), "parsed.mrg"))
    assert "F1 100.0" in user.window.status.score.text()
    user.choose(user.window.status.protocol, "evalb")
    assert "F1 66.7" in user.window.status.score.text()
    user.click_cell(user.window.sentences.table, 1)
    assert "no tree with these words" in user.window.trees_tab.trees.right.view.hint
    assert "1 excluded" in user.window.status.details.text()
    user.menu("Score details")
    dialog = user.dialog(ScoreDetailsDialog)
    assert dialog.facts["Tagging accuracy"].text() == "100.00"
    assert cells(dialog.tables[0], 4)[cells(dialog.tables[0], 0).index("ADJP")] == "n/a"
    assert cells(dialog.tables[2], 2) == ["oh"]
    dialog.reject()


def test_a_saved_model_is_applied_until_the_user_learns_again(user, saved, tmp_path):
    user.open_sample()
    user.choose(user.window.controls.method, "Left-branching")
    user.menu("Save the model")
    user.name_file(tmp_path / "left.npz")
    user.open(saved(GOOD))
    user.menu("Apply a saved model")
    user.name_file(tmp_path / "left.npz")
    assert (user.window.controls.method.value, "left.npz" in user.notice("model")) == ("left", True)
    user.choose(user.window.controls.method, "Separators")
    assert not user.notice("model") and user.session.pair.score.f1 == 100


def test_raw_text_gets_trees_over_word_classes(user, saved):
    user.open(saved("\n".join(map(str, sample_corpus()))))
    assert not any(user.session.pair.test.record.tags)
    user.annotate("Chunks")
    assert user.session.pair.test.record.tags[0].startswith("C")
    user.choose(user.window.controls.method, "Separators")
    assert "In place of tags" in user.notice("remarks")
    user.click_tab("Grammar")
    for method in ("unsuParse+", "CCM", "Separators"):
        user.choose(user.window.controls.method, method)
        assert user.window.grammar_tab.contents.page is not user.window.grammar_tab.contents.hint
    assert "C1" in cells(user.window.grammar_tab.contents.word_classes.table, 0)


def test_a_stale_result_never_replaces_a_newer_one(user):
    release, delivered = threading.Event(), []
    user.session.jobs.start("test", "Slow", lambda _: release.wait(10) and "old", delivered.append)
    user.session.jobs.start("test", "Quick", lambda _: "new", delivered.append)
    release.set()
    user.settle()
    assert delivered == ["new"]


def test_cancelling_goes_back_to_the_result_on_screen(user):
    user.open_sample()
    user.window.controls.kinds["NP"].click()
    user.window.status.cancel.click()
    user.settle()
    assert not user.window.controls.kinds["NP"].isChecked()
    assert set(drawn_labels(user)) == {"X"}


WATCHER = """
import sys
from gi_desktop import app, main_window
from PySide6.QtWidgets import QApplication

def show(window, show=main_window.MainWindow.show):
    show(window)
    def report():
        if window.session.pair.test:
            print(QApplication.platformName(), window.session.pair.test.record.words[2])
            window.close()
    window.session.sentence_changed.connect(report)

main_window.MainWindow.show = show
app.main()
"""


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="Xvfb is not installed")
def test_the_window_starts_under_xvfb_with_a_file_as_argument(saved):
    command = ["xvfb-run", "-a", sys.executable, "-c", WATCHER, saved(GOOD)]
    environment = {**os.environ, "QT_QPA_PLATFORM": "xcb"}
    output = subprocess.check_output(command, env=environment, text=True, timeout=240)
    assert output.strip() == "xcb sat"
