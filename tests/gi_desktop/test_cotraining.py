import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine import read_corpus
from engine.data.corpus.spans import Origin
from engine.models.ltag.argument_rules import argument_rules_for
from engine.models.ltag.cotraining import Cotraining
from engine.support.paths import resource
from gi_desktop.cotraining.controls import CotrainingOptionsDialog
from gi_desktop.dialogs.rules import ArgumentRulesDialog
from tests.generated import labelled_spans
from tests.gi_desktop.driver import LEFT

SAMPLE = resource("samples", "english.mrg")


@pytest.fixture
def tab(user, saved):
    user.open(saved("".join(SAMPLE.read_text("utf-8").splitlines(True)[:81]), "few.mrg"))
    user.click_tab("Co-training")
    return user.window.cotraining_tab.contents


def test_train_then_see_follow_and_export_the_parses(user, tab, tmp_path):
    assert "press Train" in tab.hinted[0].hint.text() and not tab.export.isEnabled()
    user.type(tab.controls.first, "50")
    user.click(tab.train)
    assert "Learned from 50 trees" in tab.summary.text()
    assert "(evalb) on the 30 other sentences." in tab.summary.text()
    assert len(tab.study.rounds) > 1 and "learned from" in tab.parses.trees.right.summary.text()
    user.session.select(60)
    user.settle()
    words = user.session.state.corpus[60].words
    assert tab.parses.trees.right.view.accessibleDescription() == " ".join(words)

    tab.pages.setCurrentIndex(1)
    view = tab.derivation.derivation
    QTest.mouseClick(view, LEFT, pos=view.point_of(0))
    QTest.keyClick(view, Qt.Key.Key_Right)
    assert tab.derivation.detail.text().startswith(f"“{words[1]}” anchors")

    user.session.change(chunks=("NP",))
    user.settle()
    assert "given as chunks" in tab.summary.text()
    assert Origin.SUPPLIED in tab.study.shown.pair.test.origins

    user.click_tab("Trees")
    before = tab.study.outcome
    user.session.project.edit(60).add_chunk(1, 3, "PP", force=True)
    user.settle()
    assert tab.study.outcome is before
    user.click_tab("Co-training")
    assert (1, 3, "PP") in labelled_spans(tab.study.shown.pair.test.record)

    user.click(tab.export)
    user.name_file(tmp_path / "parses.mrg")
    assert "comments" in user.answer("Export anyway")
    assert (1, 3, "PP") in labelled_spans(read_corpus(tmp_path / "parses.mrg").record(60))
    user.click(tab.use)
    assert user.session.state.parses and user.window.trees_tab.isVisible()


def test_training_stops_and_resumes(user, tab, monkeypatch):
    rounds, reached, released = [], threading.Event(), threading.Event()
    one_round = Cotraining._run_round

    def held(loop, parser, state):
        rounds.append(len(state.rounds) - 1)
        if rounds == [0, 1]:
            reached.set()
            released.wait(60)
        return one_round(loop, parser, state)

    monkeypatch.setattr(Cotraining, "_run_round", held)
    QTest.mouseClick(tab.train, LEFT)
    user.qtbot.waitUntil(lambda: reached.is_set() and bool(tab.study.rounds), timeout=120_000)
    assert tab.curve.isVisible() and tab.train.text() == "Stop"
    QTest.mouseClick(tab.train, LEFT)
    released.set()
    user.settle()
    assert tab.train.text() == "Resume" and tab.parses.isVisible() and tab.export.isEnabled()
    assert tab.summary.text().startswith("Stopped after 1 round. Resume goes on from there.")
    assert "20 unlabelled sentences" in tab.summary.text() and "(evalb)" in tab.summary.text()
    user.click(tab.train)
    assert rounds[:3] == [0, 1, 1] and tab.study.outcome and tab.train.text() == "Train"


def test_a_saved_parser_parses_another_text(user, tab, saved, tmp_path):
    assert not tab.save.isEnabled()
    user.choose(tab.controls.unlabelled, "None (the baseline)")
    user.click(tab.train)
    parse = str(tab.study.outcome.parsed.trees[25].tree)
    user.click(tab.save)
    user.name_file(tmp_path / "mine.npz")
    user.open(saved("".join(SAMPLE.read_text("utf-8").splitlines(True)[:41]), "fewer.mrg"))
    user.click_tab("Co-training")
    user.click(tab.load)
    user.name_file(saved("nonsense", "bad.npz"))
    assert "not a saved co-trained parser" in user.answer("OK")
    user.click(tab.load)
    user.name_file(tmp_path / "mine.npz")
    assert "The parser is mine.npz. Learned from 20 trees" in tab.summary.text()
    assert "on the 20 other sentences" in tab.summary.text()
    assert str(tab.study.outcome.parsed.trees[25].tree) == parse


def test_with_no_gold_finished_trees_or_a_file_are_the_labelled_part(user, saved):
    sentences = read_corpus(SAMPLE).take(range(30))
    lines = (" ".join(map("/".join, zip(s.words, s.tags, strict=True))) for s in sentences)
    user.open(saved("\n".join(lines)))
    user.click_tab("Co-training")
    tab = user.window.cotraining_tab.contents
    user.click(tab.train)
    assert "has 0 trees" in tab.summary.text()
    for sentence in range(22):
        user.session.project.edit(sentence).set_status("done")
    assert tab.controls.labelled.currentText() == "Finished trees (22)"
    user.click(tab.train)
    assert "Learned from 22 trees" in tab.summary.text() and "evalb" not in tab.summary.text()
    assert tab.parses.trees.left.widget.isHidden()
    user.choose(tab.controls.labelled, "A file…")
    user.name_file(SAMPLE)
    user.choose(tab.controls.unlabelled, "None (the baseline)")
    user.click(tab.train)
    assert "202 trees and 0 unlabelled" in tab.summary.text()


def test_options_and_rules_are_checked_before_they_are_kept(user, tab):
    user.click(tab.options)
    dialog = user.dialog(CotrainingOptionsDialog)
    user.type(dialog.fields["cache"], "none")
    assert "cache must be a number" in dialog.problem.text()
    user.type(dialog.fields["cache"], "40")
    assert tab.controls.request().options.cache == 40
    user.click(tab.rules)
    dialog = user.dialog(ArgumentRulesDialog)
    dialog.text.setPlainText("version = 7")
    user.click(dialog.save)
    assert "Not saved" in dialog.problem.text()
    dialog.text.setPlainText('version = 1\nfeet = "VP"')
    user.click(dialog.save)
    assert argument_rules_for(user.session.state.corpus.tagset).feet == ("VP",)
