import pytest
from PySide6.QtCore import QByteArray, QPoint, QRectF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QSplitter

from engine.data.corpus.spans import Origin
from engine.support.paths import user_folder
from gi_desktop.preferences import Preferences
from gi_desktop.sentences.model import F1, NUMBER
from gi_desktop.views.persistent_layout import PersistentSplitter
from tests.gi_desktop.driver import LEFT, cells


def drag(user, widget, start, by):
    QTest.mousePress(widget, LEFT, pos=start)
    QTest.mouseMove(widget, start + by)
    QTest.mouseRelease(widget, LEFT, pos=start + by)
    user.settle()


def widen(user, table, column, pixels):
    header = table.horizontalHeader()
    edge = header.sectionViewportPosition(column) + header.sectionSize(column) - 1
    drag(user, header.viewport(), QPoint(edge, 5), QPoint(pixels, 0))


def layout_of(user):
    """It ends in the Trees tab."""
    window, tab = user.window, user.window.tabs.currentIndex()
    user.click_tab("Grammar")
    table = window.grammar_tab.contents.page.table
    grammar = table.columnWidth(0), cells(table, 0)
    user.annotate()
    strip = window.trees_tab.sizes()[1]
    user.analyse()
    return {
        "tab": tab,
        "grammar": grammar,
        "height": window.height(),
        "list": window.splitter.sizes()[0],
        "strip": strip,
        "order": cells(window.sentences.table, NUMBER),
        "column": window.sentences.table.columnWidth(NUMBER),
        "traces": window.trees_tab.trees.detail.traces,
    }


def test_the_layout_comes_back_and_can_be_reset(user, launch):
    user.open_sample()
    window, usual = user.window, layout_of(user)
    window.resize(window.width(), 650)
    user.settle()
    drag(user, window.splitter.handle(1), QPoint(1, 50), QPoint(40, 0))
    user.annotate()
    drag(user, window.trees_tab.handle(1), QPoint(50, 1), QPoint(0, -60))
    widen(user, window.sentences.table, NUMBER, 25)
    user.click_heading(window.sentences.table, F1)
    user.menu("Show traces")
    user.click_tab("Grammar")
    widen(user, window.grammar_tab.contents.page.table, 0, 30)
    user.click_heading(window.grammar_tab.contents.page.table, 0)
    chosen = layout_of(user)
    assert all(chosen[key] != usual[key] for key in usual)
    user.click_tab("Grammar")
    window.close()

    user = launch()
    user.window.resize(window.width(), user.window.height())  # The test's screen is narrower.
    user.open_sample()
    assert layout_of(user) == chosen
    user.click_tab("Errors")
    user.menu("Reset the layout")
    assert layout_of(user) == usual
    user.window.close()
    assert not Preferences().text("layout/tables/Sentences/widths")


def test_every_splitter_is_remembered_under_a_name_of_its_own(user):
    user.open_sample()
    for title in ("Grammar", "Automata", "Compare", "Co-training"):
        user.click_tab(title)
    splitters = user.window.findChildren(QSplitter)
    assert all(isinstance(splitter, PersistentSplitter) for splitter in splitters)
    assert len({splitter._key for splitter in splitters}) == len(splitters) > 10


@pytest.mark.parametrize("damage", ["[0, 99999999999]", "[[]]", '{"a": 1}', QByteArray(b"\1\xd9")])
def test_damaged_preferences_do_no_harm(launch, damage):
    keys = "geometry", "tab", "splitters/list beside tabs", "tables/Sentences/widths"
    for key in (*keys, "tables/Sentences/sorting"):
        Preferences().set(f"layout/{key}", damage)
    for key in ("recent", "folders/read"):
        Preferences().set(key, damage)
    with user_folder("preferences.ini").open("ab") as file:
        file.write(b"\n[\xff\0=@Variant(\n")
    user = launch()
    user.click(user.window.welcome.sample)
    assert user.window.size().toTuple() == (1280, 720) and user.window.trees_tab.isVisible()
    assert min(user.window.splitter.sizes()) > 200
    assert cells(user.window.sentences.table, NUMBER)[:2] == ["1", "2"]


def test_a_window_left_on_a_screen_that_has_gone_comes_back_into_view(user, launch):
    user.window.move(9000, 9000)
    user.settle()
    user.window.close()
    window = launch().window
    assert window.screen().availableGeometry().contains(window.geometry().topLeft())


def test_files_are_offered_where_the_last_was_read_or_written(user, launch, saved, tmp_path):
    corpus = saved("The/DT cat/NN sat/VBD ./.\n", "texts/cat.pos")
    (tmp_path / "results").mkdir()
    user.menu("Open")
    user.name_file(corpus)
    user.menu("Save the model")
    user.name_file(tmp_path / "results" / "model")
    user.window.close()
    user = launch()
    user.open_sample()
    for title, folder in (("Open", "texts"), ("Save the project as", "results")):
        user.menu(title)
        dialog = user.dialog(QFileDialog)
        assert dialog.directory().dirName() == folder
        dialog.reject()


def test_the_fullest_legend_is_not_clipped(user):
    user.open_sample()
    legend = user.window.trees_tab.legend
    legend.show_for(True, set(Origin), found=True)
    assert legend.places()[0] == 1
    for width in (legend.width(), 300):
        legend.resize(width, legend.height())
        scale, boxes = legend.places()
        room = QRectF(0, 0, width / scale, legend.height() / scale)
        assert len(boxes) == 8 and all(map(room.contains, boxes))


def test_a_tab_that_is_built_on_first_use_fills_its_page_and_follows_the_tab_bar(user):
    user.open_sample()
    user.click_tab("Compare")
    user.window.tabs.tabBar().setFocus()
    tab, reached = user.window.compare_tab.contents, []
    assert tab.size() == user.window.compare_tab.size()
    for _ in range(6):
        user.keys("Tab")
        reached.append(user.window.focusWidget())
    assert reached[0] is tab.controls.methods and tab.run in reached
