import threading
from xml.etree import ElementTree

from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine import read_corpus
from gi_desktop.figures.dialog import FigureDialog
from gi_desktop.sentences import search_box as box
from tests.gi_desktop.driver import LEFT, cells


def found_labels(view):
    tree = view.painter.tree
    return [tree.record.labels[node] for node in tree.found]


def pick(user, title):
    menu = QApplication.activePopupWidget()
    action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(title))
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    user.settle()


def page(user, title):
    tab = user.window.errors_tab
    QTest.mouseClick(tab.bar, LEFT, pos=tab.bar.tabRect(list(tab.tables).index(title)).center())
    user.settle()
    return tab.tables[title]


def test_a_search_filters_highlights_scores_and_exports(user, tmp_path):
    user.open_sample()
    sentences, corpus = user.window.sentences, user.session.state.corpus
    user.keys("Ctrl+F")
    assert sentences.search.field.hasFocus()
    user.type(sentences.search.field, "PP < IN")
    expected = [
        sentence.index
        for sentence in corpus
        if any(
            t.label() == "PP" and "IN" in [c.label() for c in t]
            for t in sentence.tree.to_nltk().subtrees()
        )
    ]
    assert sentences.listed().tolist() == expected and user.session.current in expected
    assert set(found_labels(user.window.trees_tab.trees.left.view)) == {"PP"}
    assert (
        f"F1 {user.session.result.comparison.score_of(expected).f1:.1f}" in sentences.score.text()
    )
    user.export(tmp_path / "found.mrg")
    assert [s.words for s in read_corpus(tmp_path / "found.mrg")] == [
        corpus[i].words for i in expected
    ]
    user.click(sentences.show_all)
    assert not found_labels(user.window.trees_tab.trees.left.view)
    user.type(sentences.search.field, "NP < (PP")
    assert "character 6" in sentences.search.message.text()
    assert sentences.search.field.selectedText() == "("


def test_a_search_for_errors_follows_a_toggle(user):
    user.open_sample()
    sentences = user.window.sentences
    examples = sentences.search.examples.menu()
    examples.popup(user.window.geometry().center())
    pick(user, "Gold PPs")
    before = len(sentences.listed())
    user.click(user.window.controls.kinds["PP"])
    assert sentences.search.field.text() == "@PP{missing}" and len(sentences.listed()) < before


def test_a_slow_search_is_stopped(user, monkeypatch):
    user.open_sample()

    def endless(query, layer, report):
        while not threading.Event().wait(0.005):
            report("")

    monkeypatch.setattr(box, "find", endless)
    search = user.window.sentences.search
    user.keys("Ctrl+F")
    QTest.keyClicks(search.field, "NP")
    QTest.keyClick(search.field, Qt.Key.Key_Return)
    user.click(search.stop)
    assert "stopped" in search.message.text() and user.session.list_filter is None


def test_with_no_gold(user, saved):
    user.open(saved("the/DT cat/NN sat/VBD ./.\nit/PRP saw/VBD a/DT bird/NN ./.\n"))
    user.type(user.window.sentences.search.field, "X << bird")
    assert user.window.sentences.listed().tolist() == [1]
    user.type(user.window.sentences.search.field, "X{wrong}")
    assert "needs both" in user.window.sentences.search.message.text()
    user.click_tab("Errors")
    assert "have none" in user.window.errors_tab.hint.text()


def test_error_rows_open_their_sentences(user, tmp_path):
    user.open_sample()
    user.click(user.window.controls.kinds["NP"])
    user.click_tab("Errors")
    tab, score = user.window.errors_tab, user.session.result.comparison.score
    assert sum(map(int, cells(tab.tables["Kinds"], 3))) == score.gold - score.matched
    for title in tab.tables:
        user.click_cell(page(user, title), 0)
        assert tab.trees.isVisible() and user.session.current in user.session.list_filter[1]
    labels = page(user, "Labels")
    user.click_cell(labels, cells(labels, 0).index("VP"))
    assert set(found_labels(tab.trees.left.view)) == {"VP"}
    user.click(tab.export)
    user.name_file(tmp_path / "labels.csv")
    assert (tmp_path / "labels.csv").read_text("utf-8-sig").startswith("Gold label,Gold")


def test_a_kind_of_error_shows_its_move(user, saved):
    tree = "(S (NP (PRP We)) (VP (VBD saw) (NP (NN <b>)) (PP (IN on) (NP (NN Monday)))))"
    user.open(saved(tree, "high.mrg"))
    user.choose(user.window.controls.method, "Right-branching")
    user.click_tab("Errors")
    tab = user.window.errors_tab
    assert cells(tab.tables["Kinds"], 0) == ["PP attachment"]
    user.click_cell(tab.tables["Kinds"], 0)
    assert tab.repair.isVisible() and tab.repair.textFormat() == Qt.TextFormat.PlainText
    assert tab.repair.text() == "Move ‘on Monday’ up, out of ‘<b> on Monday’."
    assert [len(tree.moves) for tree in tab.trees.titled_trees.values()] == [0, 1]
    user.click_cell(page(user, "Wrong"), 0)
    assert not tab.repair.isVisible()


def test_an_open_row_follows_a_toggle_and_an_empty_one_lists_everything(user):
    user.open_sample()
    user.click_tab("Errors")
    labels, listed = page(user, "Labels"), user.window.sentences.listed
    user.click_cell(labels, cells(labels, 0).index("NP"))
    before = set(listed())
    user.click(user.window.controls.kinds["NP"])
    assert set(listed()) < before and cells(labels, 0)[labels.selected_rows()[0]] == "NP"
    changes = page(user, "What did this change?")
    assert cells(changes, 4)[1] == "No sentence"
    user.click_cell(changes, 1)
    assert user.session.list_filter is None


def test_a_latex_table_of_errors_says_what_it_counts_and_fits_a_page(user, tmp_path):
    user.open_sample()
    user.click_tab("Errors")
    user.click(user.window.errors_tab.export)
    user.name_file(tmp_path / "kinds.tex")
    text = (tmp_path / "kinds.tex").read_text("utf-8")
    assert "Errors by kind" in text and "(induction)" in text and "{lrrrr}" in text
    page(user, "Wrong")
    user.click(user.window.errors_tab.export)
    user.name_file(tmp_path / "wrong.tex")
    text = (tmp_path / "wrong.tex").read_text("utf-8")
    assert "The first 40 of" in text and text.count("\\\\\n") == 41


def test_dots_are_explained_only_where_they_are_drawn(user):
    user.open_sample()
    trees = user.window.trees_tab.trees
    assert not trees.right.dots.isVisible()
    user.click_cell(user.window.sentences.table, 5, 2)
    assert trees.right.dots.isVisible() and not trees.left.dots.isVisible()


def test_a_change_made_while_the_tab_is_hidden_is_explained(user):
    user.open_sample()
    user.click(user.window.controls.kinds["NP"])
    before = user.session.result.f1
    user.choose(user.window.controls.method, "Right-branching")
    after = user.session.result.f1
    user.click_tab("Errors")
    table = page(user, "What did this change?")
    assert "Method: separators+ → right" in user.window.errors_tab.summary.text()
    user.click_cell(table, 1)
    worse = user.window.sentences.listed()
    assert set((after < before).nonzero()[0]) <= set(worse) and not (after > before)[worse].any()


def test_collapse_hide_save_and_copy(user, tmp_path):
    user.open_sample()
    trees = user.window.trees_tab.trees
    gold, induced = trees.left.view, trees.right.view
    words = gold.painter.tree.record.words
    point = gold.point_of(gold.painter.tree.record.labels.index("NP-SBJ"))
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, gold.mapToGlobal(point))
    QApplication.sendEvent(gold.viewport(), event)
    pick(user, "Collapse into")
    user.menu("Hide punctuation")
    shown = [" ".join(words[:3]), *words[3:-1]]
    assert gold.painter.outline.record.words == induced.painter.outline.record.words == shown
    user.click(user.window.trees_tab.figure)
    dialog = user.dialog(FigureDialog)
    user.click(dialog.save)
    user.name_file(tmp_path / "a.svg")
    assert shown[0] in [
        t.text for t in ElementTree.parse(tmp_path / "a.svg").iterfind(".//{*}text")
    ]
    user.click(dialog.copy)
    clipboard = QApplication.clipboard()
    assert clipboard.mimeData().hasFormat("image/svg+xml") and clipboard.image().width() > 500
    user.choose(dialog.format, "LaTeX forest")
    user.click(dialog.copy)
    assert "roof" in clipboard.text() and "documentclass" not in clipboard.text()
    clipboard.clear()
    user.press(Qt.Key.Key_Escape)
    QTest.mouseClick(gold.viewport(), LEFT, pos=gold.point_of(~0))
    assert gold.painter.outline.record.words == words[:-1]


def test_the_search_box_empties_when_another_filter_takes_its_place(user):
    user.open_sample()
    field = user.window.sentences.search.field
    user.type(field, "NP < PP")
    user.click_tab("Errors")
    user.click_cell(user.window.errors_tab.tables["Kinds"], 0)
    assert not field.text() and user.session.list_filter[0] != "NP < PP"
    user.type(field, "NP < PP")
    user.type(field, "NP < (PP")
    assert field.text() == "NP < (PP" and user.session.list_filter is None
