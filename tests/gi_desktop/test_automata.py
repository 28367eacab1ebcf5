import math

import nltk
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from engine.models.automata.automaton import Automaton, Transition
from engine.models.induction.separators.model import SeparatorModel
from gi_desktop.automata import AutomataTab
from gi_desktop.dialogs.rules import HeadRulesDialog
from tests.gi_desktop.driver import LEFT, cells

TREES = [
    "(S (NP (DT the) (JJ old) (NN cat)) (VP (VBD slept)) (. .))",
    "(S (NP (DT a) (NN dog)) (VP (VBD saw) (NP (PRP us))))",
    "(S (NP (PRP we)) (VP (VBD slept)))",
] * 10


@pytest.fixture
def tab(user, saved):
    user.open(saved("\n".join(TREES), "trees.mrg"))
    assert not user.window.findChild(AutomataTab)
    user.click_tab("Automata")
    return user.window.findChild(AutomataTab)


def click_at(user, widget, point):
    QTest.mouseClick(widget, LEFT, pos=point)
    user.settle()


def open_page(user, tab, page):
    bar = tab.pages.tabBar()
    click_at(user, bar, bar.tabRect(tab.pages.indexOf(page)).center())


def test_paths_light_up_and_arrows_list_their_sentences(user, tab):
    user.choose(tab.controls.learner.kind, "n-gram")
    page, pane = tab.graph, tab.graph.panes[0]
    click_at(user, page.words.viewport(), page.words.visualItemRect(page.words.item(2)).center())
    assert (tab.picker.tag.value, page.path.text()) == ("NN", "JJ DT")
    assert page.gist.text() == "What NN takes on its left, nearest first: JJ DT 50%, DT 50%"
    assert pane.verdict.text() == "Probability 0.5 = JJ 0.5 × DT 1 × end 1"
    user.type(page.path, "dt jj")
    assert pane.verdict.text() == "Fails after DT: state 1 has no edge for JJ."
    user.type(page.path, "<b>")
    assert "<b> is not among the tags" in pane.verdict.text()
    route = next(r for r in pane.view.graph.routes.values() if r.arrow.steps[0].symbol == "JJ")
    click_at(user, pane.view, pane.view.point_of(route.label))
    assert user.session.list_filter[1].tolist() == list(range(0, 30, 3))


def test_moving_about_a_graph(user, tab, tmp_path):
    user.choose(tab.controls.beside.kind, "n-gram")
    user.choose(tab.picker.tag, "NN")
    pane = tab.graph.panes[1]
    view, zoom = pane.view, pane.view.zoom
    assert tab.graph.panes[0].view.graph and len(view.graph.routes) == 3
    start, other = (view.point_of(view.graph.places[state]) for state in (1, 0))
    QTest.mousePress(view, LEFT, pos=start)
    QTest.mouseMove(view, start + QPoint(10, 30))
    QTest.mouseRelease(view, LEFT, pos=start + QPoint(10, 30))
    assert view.point_of(view.graph.places[1]) == start + QPoint(10, 30)
    assert view.point_of(view.graph.places[0]) == other
    QTest.keyClick(view, Qt.Key.Key_Minus)
    assert view.zoom < zoom
    click_at(user, view, view.point_of(view.graph.places[3]))
    assert set(view.graph.places) == {2, 3}
    click_at(user, view, view.point_of(view.graph.places[3]))
    QTest.keyClick(pane.slider, Qt.Key.Key_Home)
    user.settle()
    assert "1 of 3 arrows" in pane.shown.text()
    user.type(tab.graph.path, "JJ DT")
    assert {(0, 2), (2, 3)} <= view.graph.routes.keys()
    user.click(pane.export)
    user.name_file(tmp_path / "graph.svg")
    assert "JJ .50" in (tmp_path / "graph.svg").read_text("utf-8")


def test_alpha_is_set_by_the_plot_and_checked_when_typed(user, tab):
    open_page(user, tab, tab.alpha)
    plot = tab.alpha.plot
    click_at(user, plot, plot.point_of(2, 0.01, 1))
    assert math.log10(tab.focus.study.learned[0].learner.alpha) == pytest.approx(-2, abs=0.05)
    user.type(tab.controls.learner.alpha, "7")
    assert tab.hint.isVisible() and "at most 1" in tab.hint.text()
    user.type(tab.controls.learner.alpha, "auto")
    assert plot.isVisible()


def test_parses_scores_rules_and_frames(user, tab, tmp_path):
    open_page(user, tab, tab.parse)
    assert [tuple(row.heads) for row in tab.parse.arcs.rows] == [(2, 2, 3, -1)] * 2
    user.click_cell(user.window.sentences.table, 2, 2)
    assert "2 of 2 words" in tab.parse.arcs.rows[1].title
    open_page(user, tab, tab.scores)
    assert cells(tab.scores.totals, 4) == ["100.0"]
    samples = list(map(int, cells(tab.scores.sizes, 3)))
    assert samples == sorted(samples, reverse=True)
    open_page(user, tab, tab.grammar)
    user.choose(tab.picker.tag, "NN")
    assert cells(tab.grammar.table, 2)[0] == 'NN/L0 "NN" NN/R0'
    user.click(tab.grammar.export)
    user.name_file(tmp_path / "g.pcfg")
    parser = nltk.ViterbiParser(nltk.PCFG.fromstring((tmp_path / "g.pcfg").read_text("utf-8")))
    assert list(parser.parse(["PRP", "VBD"]))
    open_page(user, tab, tab.frames)
    user.type(tab.frames.verb, "saw")
    assert cells(tab.frames.table, 1) == ["NN _ PRP"]
    user.click_cell(tab.frames.table, 0)
    QTest.keyClick(tab.frames.table, Qt.Key.Key_Return)
    assert user.session.list_filter[1].tolist() == list(range(1, 30, 3))
    user.click(tab.frames.export)
    user.name_file(tmp_path / "frames.csv")
    assert (tmp_path / "frames.csv").read_bytes().startswith(b"\xef\xbb\xbfVerb,")


def test_verb_classes_list_their_sentences(user, tab, tmp_path):
    page = tab.classes
    open_page(user, tab, page)
    user.type(page.count, "2")
    assert cells(page.table, 0) == ["1", "2"]
    user.type(page.verb, "saw")
    assert cells(page.frames, 0) == ["NP"]
    user.click_cell(page.table, 0)
    assert user.session.list_filter[0].startswith("Verb class")
    user.click_cell(page.frames, 0)
    assert user.session.list_filter[0].endswith(": NP")
    assert set(user.session.list_filter[1].tolist()) >= set(range(1, 30, 3))
    user.click(page.export)
    user.name_file(tmp_path / "classes.csv")
    assert "[saw]" in (tmp_path / "classes.csv").read_text("utf-8")


def test_head_rules_can_be_edited(user, tab):
    tab.controls.head_rules.trigger()
    dialog = user.dialog(HeadRulesDialog)
    save = dialog.save
    dialog.text.setPlainText('[phrases]\nNP = ["up DT"]')
    user.click(save)
    assert "'up'" in dialog.problem.text()
    dialog.text.setPlainText('[phrases]\nNP = ["left DT"]')
    user.click(save)
    assert tab.focus.study.learned[0].model["DT", "right"].probability(["NN"]) > 0


def test_other_sources(user, tab, saved, monkeypatch):
    user.choose(tab.controls.source, "Gold phrases")
    words = tab.graph.words
    click_at(user, words.viewport(), words.visualItemRect(words.item(0)).center())
    assert (tab.focus.key, tab.graph.path.text()) == (("NP", "children"), "DT JJ NN")
    supplied = {("NN", "left"): Automaton([{"DT": Transition(1, 0.25)}, {}], [0.75, 1])}
    method = SeparatorModel
    monkeypatch.setattr(method, "automata", lambda _: supplied, raising=False)
    monkeypatch.setattr(method, "title", "Valence", raising=False)
    user.open(saved("the/DT cat/NN sat/VBD\na/DT dog/NN saw/VBD us/PRP\n"))
    user.click_tab("Automata")
    user.choose(user.window.controls.method, "Separators")
    assert tab.controls.source.currentText() == "Induced dependents"
    user.choose(tab.controls.learner.kind, "Valence")
    user.choose(tab.picker.tag, "NN")
    user.type(tab.graph.path, "DT")
    assert tab.graph.panes[0].verdict.text().startswith("Probability 0.25")
    user.choose(tab.picker.side, "right")
    assert "no automaton" in tab.graph.panes[0].view.hint
    for page in (tab.parse, tab.scores, tab.grammar):
        open_page(user, tab, page)
    assert cells(tab.scores.totals, 1) == ["2"]
