import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.application.analysis.attachment import evaluate_attachment
from engine.models.automata.automaton import Automaton, Transition
from engine.models.automata.model import Automata
from engine.support.progress import Progress
from gi_desktop.views.live_curve import LiveCurve
from tests.gi_desktop.driver import cells


def page_for(user, method):
    user.choose(user.window.controls.method, method)
    user.click_tab("Grammar")
    return user.window.grammar_tab.contents.page


def titles(page):
    return [page.tabs.tabText(at) for at in range(page.tabs.count()) if page.tabs.isTabVisible(at)]


def test_each_method_shows_its_curve_and_what_it_learned(user):
    user.open_sample()
    page = page_for(user, "CCM")
    assert titles(page) == ["Phrases", "Non-phrases", "Contexts"] and not page.accuracy.text()
    assert page.tables["Phrases"].isVisible() and "DT NN" in cells(page.tables["Phrases"], 0)
    user.qtbot.waitUntil(lambda: page.plot.figure is not None, timeout=60_000)
    drawn = page.plot.figure.axes[0].lines[0].get_ydata()
    assert list(drawn) == user.session.result.induction.model.history.curve

    page = page_for(user, "DMV")
    assert titles(page) == ["Heads"] and "NN" in cells(page.tables["Heads"], 0)
    assert "% of words get the right head" in page.accuracy.text()

    page = page_for(user, "DMV+CCM")
    bar = page.tabs.tabBar()
    QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(3).center())
    assert page.tables["Contexts"].isVisible() and "(start)" in cells(page.tables["Contexts"], 0)


def test_the_automata_tab_offers_the_dependency_model(user):
    user.open_sample()
    user.choose(user.window.controls.method, "DMV+CCM")
    user.click_tab("Automata")
    learner = user.window.automata_tab.contents.controls.learner.kind
    user.choose(learner, "DMV+CCM")
    assert learner.currentText() == "DMV+CCM"


def test_without_gold_there_is_no_accuracy(user, saved):
    user.open(saved("the/DT cat/NN sat/VBD ./.\nthe/DT <b>/NN ran/VBD ./.\n", "text.pos"))
    page = page_for(user, "DMV+CCM")
    assert "learned from 2 sentences" in page.training.text() and not page.accuracy.text()


@pytest.mark.parametrize("ending", ["finish", "cancel", "go on to parse"])
def test_the_curve_shows_only_while_training(user, ending):
    curve, jobs = user.window.findChild(LiveCurve), user.session.jobs
    trained, parsed = threading.Event(), threading.Event()

    def train(report):
        report(Progress("round 2", {"Likelihood": [-3.0, -2.5]}))
        trained.wait(30)
        if ending == "go on to parse":
            report(Progress("parsing", {}))
            parsed.wait(30)

    assert not curve.isVisible()
    jobs.start("training", "Training", train, lambda _: None)
    user.qtbot.waitUntil(curve.isVisible)
    assert (curve.caption.text(), curve.line.values) == ("Likelihood -2.500", [-3.0, -2.5])
    if ending == "cancel":
        jobs.cancel_all()
    trained.set()
    user.qtbot.waitUntil(curve.isHidden)
    parsed.set()
    user.settle()


def test_attachment_leaves_out_what_induction_never_sees(read):
    corpus = read("(S (NP (PRP we)) (VP (VBD paid) (NP ($ $) (CD 5))) (. .))", tagset="penn")
    nothing = Automaton([{}], [1])
    chain = {(tag, side): nothing for tag in ("PRP", "VBD", "CD") for side in ("left", "right")}
    for head, dependent in (("PRP", "VBD"), ("VBD", "CD")):
        chain[head, "right"] = Automaton([{dependent: Transition(1, 1)}, {}], [0, 1])
    score = evaluate_attachment(corpus, Automata(chain, {"PRP": 1}))
    assert (score.right_word, score.tokens) == (1, 3)
