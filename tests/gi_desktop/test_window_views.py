"""Long sentences, the two kinds of work, commands, notices and appearance."""

import random

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QStyleOptionViewItem

from engine.models.induction.registry import METHODS
from gi_desktop.appearance import appearance
from gi_desktop.dialogs.command_palette import CommandPalette, list_commands
from gi_desktop.dialogs.font import FontDialog
from gi_desktop.messages import strip_cli_hints
from gi_desktop.preferences import Preferences
from gi_desktop.sentences.model import SENTENCE
from gi_desktop.views.painting import is_dark
from gi_desktop.views.tree_arrangement import ViewMode
from gi_desktop.widgets import submenu_of
from tests.gi_desktop.driver import LEFT
from tests.gi_desktop.legibility import faults_of, views_of


def random_tree(chance, length, letters="abcdefghij"):
    if length == 1:
        word = "".join(chance.choices(letters, k=chance.randint(1, 12)))
        return f"({chance.choice(['DT', 'NN', 'VBD', 'IN'])} {word})"
    cuts = sorted(chance.sample(range(1, length), min(chance.randint(1, 2), length - 1)))
    parts = (
        random_tree(chance, b - a, letters)
        for a, b in zip([0, *cuts], [*cuts, length], strict=True)
    )
    return f"({chance.choice(['NP', 'VP', 'PP-LOC', 'SBAR-ADV'])} {' '.join(parts)})"


@pytest.fixture
def reader(user, saved):
    chance = random.Random(0)
    trees = [random_tree(chance, length) for length in (4, *range(10, 51, 8))]
    trees.append(random_tree(chance, 40, "אבגדהוזח"))
    user.open(saved("\n".join(trees), "long.mrg"))
    user.window.resize(1280, 720)
    user.settle()
    return user


def tabs_of(user):
    tabs = user.window.tabs
    return [tabs.tabText(at) for at in range(tabs.count()) if tabs.isTabVisible(at)]


@pytest.mark.parametrize("task", [None, "Chunks", "Whole trees"])
def test_every_sentence_is_legible_in_the_view_that_fits_it(reader, task):
    trees, views = reader.window.trees_tab.trees, set()
    if task:
        reader.annotate(task)
    for _ in reader.session.state.corpus:
        assert not faults_of(trees)
        views.add(trees.arrangement.view)
        reader.keys("PgDown")
    assert ViewMode.SIDE_BY_SIDE in views and len(views) > 1


def test_a_pinned_view_stays_for_other_sentences_and_the_next_start(reader, launch):
    tab = reader.window.trees_tab
    reader.choose(tab.view, "Side by side")
    reader.click_cell(reader.window.sentences.table, 6)
    assert tab.trees.arrangement.view is ViewMode.SIDE_BY_SIDE and "sideways" in faults_of(
        tab.trees
    )
    reader.keys("Ctrl+L")
    (view,) = views_of(tab.trees)
    words, gold, induced = (
        view.painter.layout.words,
        view.companion.layout.phrases.values(),
        view.painter.layout.phrases.values(),
    )
    (line,) = {box.y for box in words}
    assert max(box.y for box in gold) < line < min(box.y for box in induced)
    assert launch().window.trees_tab.view.currentText() == "One row of words"


def test_the_first_releases_choice_to_stack_becomes_a_view(launch):
    Preferences().set("stacked", True)
    assert launch().window.trees_tab.trees.pinned is ViewMode.SHARED


def test_f8_brings_each_difference_into_view(reader):
    tab = reader.window.trees_tab
    reader.click_cell(reader.window.sentences.table, 6)
    score, view, said = reader.session.pair.score, tab.trees.right.view, []
    for _ in range(score.gold + score.test - 2 * score.matched):
        reader.keys("F8")
        said.append(tab.difference.text())
        assert view.lit
    assert said[-1].startswith(f"Difference {len(said)} of {len(said)}:")
    assert view.verticalScrollBar().value() > view.verticalScrollBar().minimum()
    reader.keys("Shift+F8")
    assert tab.difference.text() == said[-2]


def test_a_click_opens_a_phrase_that_was_folded(user):
    user.open_sample()
    user.choose(user.window.trees_tab.view, "Differences only")
    view = user.window.trees_tab.trees.right.view
    outline = view.painter.outline
    phrase = outline.phrases[min(outline.folded)]
    QTest.mouseClick(view.viewport(), LEFT, pos=view.point_of(phrase) - QPoint(0, 8))
    assert len(view.painter.outline.folded) < len(outline.folded)


def test_a_word_on_a_later_line_is_edited_by_the_mouse(reader):
    reader.annotate("Whole trees")
    reader.click_cell(reader.window.sentences.table, 4)
    view = reader.window.trees_tab.trees.right.view
    words = view.painter.layout.words
    assert words[-1].y > words[0].y
    view.scroll_to(view.painter, ~(len(words) - 1))
    QTest.mouseClick(view.viewport(), LEFT, pos=view.point_of(~(len(words) - 1)))
    assert reader.window.trees_tab.panel.strip.selection == (len(words) - 1, len(words))


def test_each_kind_of_work_has_its_own_controls_and_is_kept_in_the_project(user, tmp_path):
    user.open_sample()
    window, tab = user.window, user.window.trees_tab
    assert tabs_of(user) == [
        "Trees",
        "Errors",
        "Grammar",
        "Automata",
        "Compare",
        "Co-training",
        "Matches",
    ]
    assert not (tab.panel.isVisible() or tab.after.isVisible() or window.controls.task.isVisible())
    user.keys("PgDown", "N", "Ctrl+Shift+A")
    assert not user.session.project.history.steps_made
    assert tabs_of(user) == ["Trees", "Learning", "Matches"] and tab.panel.strip.hasFocus()
    corpus = user.session.state.corpus
    assert str(corpus[0]) in tab.before.text() and str(corpus[2]) in tab.after.text()
    user.annotate("Whole trees")
    assert not (window.controls.level.isVisible() or window.status.protocol.isVisible())
    user.menu("Save the project as")
    user.name_file(tmp_path / "mine.giproject")
    user.open_sample("german")
    assert "Errors" in tabs_of(user)
    user.open(tmp_path / "mine.giproject")
    assert tabs_of(user) == ["Trees", "Learning", "Matches"]


def test_a_command_is_found_and_run_by_the_keyboard(user):
    user.open_sample()
    user.keys("Ctrl+K")
    dialog = user.dialog(CommandPalette)
    QTest.keyClicks(dialog.search, "TAB go")
    assert dialog.found.topLevelItem(0).text(0) == "Trees tab"
    user.keys(*["Down"] * 5, "Return")
    assert user.window.learning_tab.isVisible() and user.session.work == "annotate"
    listed = {action for _, action in list_commands(user.window)}
    menus = user.window.menus.actions.values()
    assert listed >= {
        each for each in menus if each.isVisible() and each.text() and not submenu_of(each)
    }


@pytest.mark.parametrize("work", ["Annotate", "Analyse"])
def test_tab_reaches_every_control_that_has_no_command(user, work):
    user.open_sample()
    user.menu(work)
    reached = set()
    for _ in range(50):
        user.keys("Tab")
        reached.add(QApplication.focusWidget())
    window = user.window
    controls = [*window.findChildren(QComboBox), *window.findChildren(QAbstractButton)]
    wanted = {each for each in controls if each.isVisible() and each.isEnabled()}
    with_keys = {*window.trees_tab.panel.buttons.values(), *window.controls.work.values()}
    assert not [each.accessibleName() for each in wanted - with_keys - reached]


def test_methods_are_listed_in_groups_with_a_line_each(user):
    user.open_sample()
    method = user.window.controls.method
    rows, titles = method.itemDelegate(), [method.itemText(at) for at in range(method.count())]
    assert set(titles) > {each.title for each in METHODS.values()} and all(rows.helps)
    assert [titles[at] for at in sorted(rows.headings)][1:3] == ["Separators", "Right-branching"]


def test_the_outermost_of_each_kind_keeps_the_chunks_inside_a_verb_phrase(user, saved):
    pp = "(PP (IN on) (NP (NP (DT the) (NN mat)) (PP (IN by) (NP (DT the) (NN door)))))"
    user.open(saved(f"(S (NP (DT the) (NN cat)) (VP (VBD sat) {pp}))", "one.mrg"))
    controls = user.window.controls
    user.keys("Ctrl+1", "Ctrl+2", "Ctrl+3")
    assert [box.text() for box in controls.kinds.values()] == ["NP 1", "VP 1", "PP 0"]
    user.choose(controls.level, "1 of each")
    assert [box.text() for box in controls.kinds.values()] == ["NP 2", "VP 1", "PP 1"]
    user.choose(controls.level, "all")
    assert [box.text() for box in controls.kinds.values()] == ["NP 4", "VP 1", "PP 2"]


def test_notices_take_one_line_and_stay_dismissed(user, saved, tmp_path):
    user.open(saved("(S (XP (Q a) (Z b)) (Z c))\n(S (Q d", "odd.mrg"))
    notices, said = user.window.notices, user.notice("remarks")
    assert "Corpus > Tagset" in said and "--" not in said
    assert [topic for topic, each in notices.shown.items() if each.isVisible()] == ["reading"]
    assert notices.height() < 2 * notices.more.height() and notices.more.text() == "1 more"
    user.answer_notice("remarks", "Dismiss")
    user.menu("Save the project as")
    user.name_file(tmp_path / "odd.giproject")
    user.open_sample()
    user.open(tmp_path / "odd.giproject")
    assert user.notice("remarks") == said and not notices.isVisible()
    user.menu("Show all notices")
    assert notices.shown["remarks"].isVisible()


def test_only_the_shells_hint_is_taken_out_of_a_message():
    assert (
        strip_cli_hints("“a -- b (c)” is odd; name it (--encoding).")
        == "“a -- b (c)” is odd; name it."
    )


def test_the_theme_and_font_are_chosen_and_come_back(reader, launch):
    window, strip = reader.window, reader.window.trees_tab.panel.strip
    reader.annotate("Chunks")
    reader.click_cell(window.sentences.table, 3)
    reader.menu("Dark theme")
    reader.menu("Font and size")
    dialog = reader.dialog(FontDialog)
    reader.type(dialog.pixels, "28")
    assert window.trees_tab.trees.zoom >= 2 and not faults_of(window.trees_tab.trees)
    QTest.mouseClick(strip, LEFT, pos=(strip.places.words[2].center() * 2).toPoint())
    assert strip.selection == (2, 3)
    other = launch()
    assert is_dark(other.window.palette()) and appearance().size == 28
    other.menu("System theme")
    assert not is_dark(other.window.palette())


def test_right_to_left_text_is_cut_short_at_its_end(reader):
    sentences = reader.window.sentences
    for row, direction in (
        (6, Qt.LayoutDirection.LeftToRight),
        (7, Qt.LayoutDirection.RightToLeft),
    ):
        option = QStyleOptionViewItem()
        sentences.context.initStyleOption(option, sentences.model.index(row, SENTENCE))
        assert option.direction == direction
