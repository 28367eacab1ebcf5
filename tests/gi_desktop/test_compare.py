import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.application.comparing import study
from engine.application.drawing.conflict_plot import node_positions
from gi_desktop.compare import CompareTab, bound_page
from gi_desktop.figures.dialog import FigureDialog
from tests.gi_desktop.driver import CTRL, LEFT, cells

RIVALS = (
    "(S (X (a a) (b b)) (z z))\n" * 3
    + "(S (X (b b) (c c)) (z z))\n" * 3
    + "(S (X (a a) (b b)) (c c))\n"
)


def compare_tab(user):
    user.click_tab("Compare")
    return user.window.findChild(CompareTab)


@pytest.fixture
def tab(user):
    user.open_sample()
    return compare_tab(user)


def turn_to(user, pages, page):
    QTest.mouseClick(pages.tabBar(), LEFT, pos=pages.tabBar().tabRect(pages.indexOf(page)).center())
    user.settle()


def tick(user, several, *titles):
    menu = several.ticks
    QTest.keyClick(several, Qt.Key.Key_Space)
    user.qtbot.waitUntil(menu.isVisible)
    for action in menu.actions():
        if action.text() in titles:
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    assert menu.isVisible()
    user.press(Qt.Key.Key_Escape)


def cancel_midway(user, monkeypatch, module, name, start):
    """Holds a function of the job until the user has pressed Cancel."""
    released, real = threading.Event(), getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: released.wait(60) and real(*given))
    start()
    user.qtbot.waitUntil(user.window.status.cancel.isVisible)
    QTest.mouseClick(user.window.status.cancel, LEFT)
    released.set()
    user.settle()


def test_a_grid_is_run_plotted_and_exported(user, tab, tmp_path):
    assert tab.grid.is_empty and "press Compare" in tab.grid.hint.text()
    tick(user, tab.controls.chunks, "VP", "PP")
    tick(user, tab.controls.strategies, "Constrain")
    user.click(tab.run)
    table = tab.grid.table
    assert cells(table, 1)[:3] == ["no chunks", "NP, level 1, correct", "NP, level 1, constrain"]
    assert cells(table, 1)[5:] == ["baseline"] * 3 + ["ceiling"] * 2
    assert cells(table, 4)[0] == f"{user.session.result.comparison.score.f1:.1f}"
    assert tab.grid.best.text().startswith(f"Highest F1: {max(cells(table, 4)[:5])}, by Separators")
    user.click(tab.export)
    user.name_file(tmp_path / "grid")
    assert len((tmp_path / "grid.csv").read_text("utf-8-sig").splitlines()) == 11
    turn_to(user, tab.pages, tab.plot)
    user.qtbot.waitUntil(lambda: tab.plot.figure is not None, timeout=60_000)
    assert len(tab.plot.figure.axes[0].get_yticks()) == 5
    assert not tab.stale.isVisible()
    user.choose(user.window.status.protocol, "klein-manning")
    assert tab.stale.isVisible()


def test_my_edits_reach_the_methods_but_not_the_baselines(user, tab):
    assert not tab.corrected.isVisible()
    user.click(tab.run)
    before = cells(tab.grid.table, 4)
    for at in range(40):
        user.session.project.edit(at).add_chunk(1, 3, "NP")
    user.click(tab.run)
    assert cells(tab.grid.table, 4) == before and not tab.stale.isVisible()
    user.click(tab.corrected)
    assert tab.stale.isVisible()
    user.click(tab.run)
    after = cells(tab.grid.table, 4)
    assert before[0] != after[0] == f"{user.session.result.comparison.score.f1:.1f}"
    assert after[-5:] == before[-5:] and not tab.stale.isVisible()


def test_two_runs_open_side_by_side(user, tab):
    user.click(tab.run)
    table, duel = tab.grid.table, tab.duel
    user.click_cell(table, 6)
    QTest.mouseClick(
        table.viewport(), LEFT, CTRL, table.visualRect(table.model().index(0, 0)).center()
    )
    user.click(tab.grid.pair)
    assert duel.isVisible() and duel.left.currentText().startswith("Left-branching")
    assert duel.verdict.text().startswith("The right is significantly better")
    user.click(duel.wins[1])
    assert duel.wins[1].text() == f"Right wins {len(user.session.list_filter[1])}"
    summaries = [pane.summary.text() for pane in (duel.view.trees.left, duel.view.trees.right)]
    assert float(summaries[0].split()[1][:-1]) < float(summaries[1].split()[1][:-1])
    user.choose(duel.left, "Gold")
    assert duel.view.trees.left.title.text() == "Gold" and not duel.wins[0].isVisible()


def test_one_click_gives_the_papers_tables_and_another_corpus_clears_them(user, tab):
    user.click(tab.run_paper)
    assert [table.model().rowCount() for table in tab.paper.tables] == [6, 2, 5, 5]
    assert tab.paper.isVisible() and "n/a" not in cells(tab.paper.tables[0], 6)
    user.open_sample("german")
    assert tab.paper.is_empty and not tab.export.isEnabled()


def test_side_by_side_goes_to_a_sentence_that_was_compared_and_makes_a_figure(user, tab):
    user.click_cell(user.window.sentences.table, 5, 2)
    user.click(tab.run_paper)
    turn_to(user, tab.pages, tab.duel)
    assert user.session.current == 0
    user.click(tab.duel.view.figure)
    assert user.dialog(FigureDialog).which.value == ("Left", "Right")
    user.keys("Escape")


def test_cancelling_leaves_the_table_and_the_bound_in_place(user, tab, monkeypatch):
    user.click(tab.run)
    before = cells(tab.grid.table, 4)
    tick(user, tab.controls.levels, "Level 2")
    cancel_midway(user, monkeypatch, study, "execute_run", lambda: QTest.mouseClick(tab.run, LEFT))
    assert cells(tab.grid.table, 4) == before
    turn_to(user, tab.pages, tab.bound)
    answer = tab.bound.answer
    cancel_midway(
        *(user, monkeypatch, bound_page, "compute_unts_bound"),
        lambda: QTest.keyClick(tab.bound.left, Qt.Key.Key_Up),
    )
    assert tab.bound.answer is answer and "from before" in tab.bound.caveat.text()
    user.click(tab.bound.again)
    assert tab.bound.answer.facts[0][0] == "Best 1-0-UNTS" and not tab.bound.caveat.isVisible()


def test_the_bound_its_treebank_and_its_conflicts(user, saved):
    user.open(saved(RIVALS, "gold.mrg"))
    tab = compare_tab(user)
    bound, conflicts = tab.bound, tab.bound.conflicts
    assert bound.answer is None
    turn_to(user, tab.pages, bound)
    assert bound.trees.trees.right.summary.text() == "F1 100.0 (induction), 1 of 1 found, 0 wrong"
    user.click(bound.use)
    assert user.session.result.comparison.score.f1 == pytest.approx(800 / 11)
    assert user.window.controls.method.currentText() == "Best UNTS"
    turn_to(user, bound.views, conflicts)
    assert (cells(conflicts.strings, 0), cells(conflicts.strings, 3)) == (
        ["a b", "b c"],
        ["yes", "no"],
    )
    user.qtbot.waitUntil(lambda: conflicts.plot.figure is not None, timeout=60_000)
    (rival,) = conflicts.part.given_up
    place = conflicts.plot.point_of(0, *node_positions(conflicts.part)[rival])
    QTest.mouseClick(conflicts.plot, LEFT, pos=place)
    user.click(conflicts.uses)
    assert conflicts.part.centre == rival and user.session.list_filter[1].tolist() == [3, 4, 5, 6]
    user.click(conflicts.clashes)
    assert user.session.list_filter[1].tolist() == [6]
    answer = bound.answer
    user.click_tab("Trees")
    user.choose(user.window.status.protocol, "klein-manning")
    assert bound.answer is answer
    user.click_tab("Compare")
    assert "klein-manning" in bound.answer.facts[0][1]


def test_without_gold_the_tab_says_what_it_needs(user, saved):
    user.open(saved("The/DT cat/NN sat/VBD ./.\n"))
    tab = compare_tab(user)
    assert "needs gold trees" in tab.body.hint.text() and not tab.run.isVisible()
