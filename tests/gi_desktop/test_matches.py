import csv

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QInputDialog, QLineEdit

from gi_desktop.matches.column_dialog import ColumnDialog
from gi_desktop.matches.example_dialog import ExampleDialog
from gi_desktop.matches.replace_dialog import ReplaceDialog
from tests.engine.application.search.test_by_example import CLAUSES
from tests.gi_desktop.driver import LEFT, cells
from tests.gi_desktop.test_search_errors_figures import pick


@pytest.fixture
def tab(user, saved):
    user.open(saved(CLAUSES, "clauses.mrg"))
    return user.window.matches_tab


def right_click(view, node):
    point = view.point_of(node)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, view.mapToGlobal(point))
    QApplication.sendEvent(view.viewport(), event)


def click_node(user, view, node):
    QTest.mouseClick(view.viewport(), LEFT, pos=view.point_of(node))
    user.settle()


def show_page(user, title):
    bar = user.window.matches_tab.view.bar
    at = [bar.tabText(each) for each in range(bar.count())].index(title)
    QTest.mouseClick(bar, LEFT, pos=bar.tabRect(at).center())
    user.settle()


def open_menu(user, button, title):
    button.menu().popup(button.mapToGlobal(QPoint()))
    pick(user, title)


def search(user, tab, pattern):
    user.click_tab("Matches")
    user.type(tab.pattern, pattern)


def test_a_subject_verb_object_table_by_clicks_alone(user, tab, tmp_path):
    right_click(user.window.trees_tab.trees.left.view, 1)
    pick(user, "Find more like this")
    dialog = user.dialog(ExampleDialog)
    for node in (~2, 3):
        click_node(user, dialog.trees.right.view, node)
    assert dialog.count.text().startswith("2 matches")
    for row, aspect in enumerate(("overt", "order", "function")):
        user.click(dialog.rows[row].ticks[aspect])
    assert dialog.count.text().startswith("6 matches")
    user.click(dialog.show_matches)
    table = tab.view.table
    assert tab.isVisible() and cells(table, 0) == ["✓", "", "", "", "", ""]
    for row, button in ((1, tab.right), (2, tab.wrong), (4, tab.wrong)):
        user.click_cell(table, row, 1)
        user.click(button)
    user.click(tab.refine)
    assert "object has no function" in tab.message.text()
    show_page(user, "Table")
    assert list(zip(*(cells(table, column) for column in (2, 3, 4)), strict=True)) == [
        ("the cat", "ate", "fish"),
        ("we", "see", "them"),
        ("Ann", "said", "it"),
    ]
    user.click(tab.export)
    user.name_file(tmp_path / "clauses.csv")
    with (tmp_path / "clauses.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = [(row["subject_head"], row["object"]) for row in csv.DictReader(stream)]
    assert rows == [("cat", "fish"), ("we", "them"), ("Ann", "it")]


def test_the_editor_s_selection_is_the_example(user, tab):
    user.annotate("Whole trees")
    user.keys("F6", "Right", "Right", "Ctrl+Shift+F")
    dialog = user.dialog(ExampleDialog)
    assert [(each.node, each.name) for each in dialog.selected] == [(~2, "verb")]
    user.choose(dialog.adding, "NP “fish”")
    user.click(dialog.rows[0].remove)
    assert (
        dialog.pattern.text().startswith("@NP=object") and "corrected trees" in dialog.count.text()
    )
    user.type(dialog.pattern, "NP <", QLineEdit.insert)
    assert tab.message.text().startswith("At character 5")


def test_a_cross_table_s_cell_lists_its_sentences_and_the_search_is_saved(user, tab, tmp_path):
    user.type(user.window.sentences.search.field, "@S < /SBJ/=subject < (VP <<# /^VB|MD/=verb)")
    user.click(user.window.sentences.search.table)
    open_menu(user, tab.columns, "Add a column")
    dialog = user.dialog(ColumnDialog)
    QTest.keyClicks(dialog.cases[0].value, "pronoun")
    QTest.keyClicks(dialog.cases[0].text, "PRP")
    user.click(dialog.save)
    show_page(user, "Cross-table")
    user.choose(tab.view.down, "verb_label")
    table = tab.view.table
    headings = [
        table.model().headerData(at, table.horizontalHeader().orientation()) for at in (2, 3)
    ]
    assert headings == ["other", "pronoun"] and cells(table, 0)[0] == "VBD"
    assert (cells(table, 1)[0], cells(table, 2)[0]) == ("3", "2")
    user.click_cell(table, 0, 2)
    assert user.window.sentences.listed().tolist() == [0, 5]
    open_menu(user, tab.saved, "Save this search")
    user.type(user.dialog(QInputDialog).findChild(QLineEdit), "A & <b>")
    user.session.project.save_as(tmp_path / "a.giproject")
    user.open_sample()
    user.open(tmp_path / "a.giproject")
    user.click_tab("Matches")
    assert tab.body.is_empty
    open_menu(user, tab.saved, "A  <b>")
    assert tab.view.matches.count("kind") == [("other", 3), ("pronoun", 3)]


def test_replacing_shows_a_preview_skips_what_is_unticked_and_is_undone_at_once(user, tab):
    search(user, tab, "@NP=np")
    user.click_cell(tab.view.table, 1, 1)
    user.keys("W")
    user.click(tab.replace)
    dialog = user.dialog(ReplaceDialog)
    assert not dialog.apply.isEnabled() and dialog.message.text() == "Type the new label."
    QTest.keyClicks(dialog.label, "DP")
    user.settle()
    assert dialog.apply.text() == "&Apply to 11"
    assert "DP-SBJ" in dialog.trees.titled_trees["After"].record.labels
    user.click(dialog.apply)
    project = user.session.project
    assert tab.layer.value == "corrected" and tab.view.matches.columns["np"] == ["fish"]
    assert len(project.find_matches("@DP")) == 11
    user.keys("Ctrl+Z")
    assert len(tab.view.matches) == 12


def test_a_pattern_that_finds_too_little_says_why(user, tab):
    search(user, tab, "NP")
    assert tab.message.text().endswith("To find NP-SBJ and the like as well, write @NP.")
    search(user, tab, "np < NN")
    assert tab.body.is_empty and "Did you mean “NP”?" in tab.body.hint.text()
