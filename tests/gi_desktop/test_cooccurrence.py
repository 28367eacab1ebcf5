from PySide6.QtCore import Qt

from engine.models.induction.base import Evidence
from engine.models.induction.unsuparse import PLUS
from engine.models.induction.word_classes import learn_on_word_classes
from gi_desktop.grammar.word_classes import WordClassesPage
from tests.gi_desktop.driver import cells


def grammar_page(user, method, path=None):
    user.open(path) if path else user.open_sample()
    user.choose(user.window.controls.method, method)
    user.click_tab("Grammar")
    return user.window.grammar_tab.contents.page


def phrases(replay):
    return replay.trees.right.view.painter.tree.record.labels


def test_the_slider_replays_the_sentence_rule_by_rule(user):
    page = grammar_page(user, "unsuParse+")
    model, replay = user.session.result.induction.model, page.replay
    assert cells(page.table, 1) == [model.format_rule(rule) for rule in model.rules]
    assert all(cells(page.table, 5)) and "none" in cells(page.table, 3)
    user.click_cell(user.window.sentences.table, 3)
    assert phrases(replay)[1:] == user.session.pair.test.record.labels[1:] != []

    replay.slider.setFocus()
    user.press(Qt.Key.Key_Home)
    assert (phrases(replay), replay.step.text()) == (["X"], "Before any rule")
    user.press(Qt.Key.Key_Right)
    (row,) = page.table.selected_rows()
    assert model.format_rule(model.rules[row]) in replay.step.text()
    assert set(phrases(replay)[1:]) == {model.labels[model.rules[row].label]}

    user.click_cell(page.table, len(model.rules) - 1)
    assert replay.slider.value() == replay.slider.maximum() > 1
    assert page.table.selected_rows() == [len(model.rules) - 1]


def test_too_little_text_for_a_rule_says_what_to_do(user, saved):
    page = grammar_page(user, "unsuParse+", saved("The/DT cat/NN sat/VBD ./."))
    assert "Open more sentences" in page.table.detail.text()
    assert not page.replay.slider.isEnabled() and "No rule applies" in page.replay.step.text()


def test_unsuparse_lists_pairs_with_the_borders_last(user):
    verdicts = cells(grammar_page(user, "unsuParse").table, 5)
    assert verdicts == sorted(verdicts, reverse=True) and set(verdicts) == {"no border", "border"}


def test_a_smallest_grammar_shows_its_size_and_rules(user):
    page = grammar_page(user, "Smallest grammar")
    model = user.session.result.induction.model
    assert f"size {model.size:,}" in page.summary.text()
    assert len(cells(page.table, 0)) == model.rule_count
    user.click_cell(page.table, 2)
    assert page.table.detail.text().endswith(cells(page.table, 4)[2])


def test_word_classes_are_listed_with_their_words(user, qtbot):
    user.open_sample()
    evidence = Evidence.of_text(user.session.state.corpus.text)
    qtbot.addWidget(page := WordClassesPage())
    page.show_model(learn_on_word_classes(PLUS, evidence, PLUS.options()))
    assert cells(page.table, 0)[0] == "C1" and "noun" in cells(page.table, 1)
    assert any(words.startswith("the, ") for words in cells(page.table, 4))
