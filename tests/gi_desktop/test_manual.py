"""Help > Manual, by clicks and keys."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices, QKeySequence, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gi_desktop.manual import FIRST_PAGE, PAGE_OF_TAB, manual_folder
from tests.gi_desktop.driver import LEFT


def open_manual(user):
    user.keys("Shift+F1")
    manual = user.window.menus.manual
    user.qtbot.waitUntil(lambda: QApplication.activeWindow() is manual)
    return manual


def press(keys):
    combination = QKeySequence(keys)[0]
    QTest.keyClick(QApplication.focusWidget(), combination.key(), combination.keyboardModifiers())


def click_link(view, words):
    cursor = view.document().find(words)
    cursor.setPosition(cursor.selectionStart() + 1)
    view.setTextCursor(cursor)
    scrolled = view.verticalScrollBar().value()
    QTest.mouseClick(view.viewport(), LEFT, pos=view.cursorRect(cursor).center())
    return scrolled


@pytest.fixture
def manual(user):
    return open_manual(user)


def test_it_opens_at_the_page_for_the_current_view(user, saved):
    user.open(saved("(S (NP (DT a) (NN cat)) (VP (VBD sat)))\n", "one.mrg"))
    assert open_manual(user).view.page == "tasks/judge-a-method.md"
    for what, page in (("Chunks", "mark-chunks"), ("Whole trees", "build-trees")):
        user.annotate(what)
        assert open_manual(user).view.page == f"tasks/{page}.md"
    user.click_tab("Matches")
    manual = open_manual(user)
    assert manual.contents.currentItem().text(0) == "Find and count"
    press("Escape")
    assert not manual.isVisible()
    assert open_manual(user) is manual
    user.window.close()
    assert not manual.isVisible()


def test_every_tab_has_a_page_with_its_picture(user):
    tabs = user.window.tabs
    for title in map(tabs.tabText, range(tabs.count())):
        page = (manual_folder() / PAGE_OF_TAB[title]).read_text("utf-8")
        assert f"images/tab-{title.lower()}.png" in page


def test_links_contents_and_back(manual, monkeypatch):
    view, bar = manual.view, manual.view.verticalScrollBar()
    assert view.page == FIRST_PAGE and not manual.back.isEnabled()
    click_link(view, "make a treebank from your own text")
    assert view.cursorForPosition(view.rect().center()).position() > view.textCursor().position()
    assert view.textCursor().block().text() == "Make a treebank from your own text"
    assert 0 <= view.cursorRect().top() < 40 < bar.value()
    press("Alt+Left")
    assert bar.value() == 0

    item = manual.contents.topLevelItem(1).child(0)
    place = manual.contents.visualItemRect(item).center()
    QTest.mouseClick(manual.contents.viewport(), LEFT, pos=place)
    scrolled = click_link(view, "most formats")
    assert view.page == "reference/formats.md"
    assert manual.contents.currentItem().text(0) == "Formats"
    QTest.mouseClick(manual.back, LEFT)
    assert (view.page, bar.value()) == ("tasks/open-text.md", scrolled)

    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    manual.go_to("reference/search.md")
    click_link(view, "Tregex")
    assert [url.scheme() for url in opened] == ["https"] and view.page == "reference/search.md"
    assert "NP|PP" in view.toPlainText()


def test_find_goes_through_all_the_pages(manual):
    press("Ctrl+F")
    QTest.keyClicks(manual.field, "cohen's KAPPA")
    pages = []
    for key in ("Return", "F3", "Return"):
        press(key)
        pages.append(manual.view.page)
        assert manual.view.textCursor().selectedText() == "Cohen's kappa"
    assert pages[0] == pages[2] == "tasks/compare-annotators.md" != pages[1]
    QTest.keyClicks(manual.field, " <b>")
    QTest.keyClick(manual.field, Qt.Key.Key_Return)
    assert manual.isVisible() and "does not have" in manual.message.text()


def test_pictures_fit_the_page(manual):
    view, kind = manual.view, QTextDocument.ResourceType.ImageResource.value
    for width in (1000, 700):
        manual.resize(width, 600)
        QApplication.processEvents()
        picture = view.document().resource(kind, "../images/first-proposal.png")
        assert view.width() / 2 < picture.deviceIndependentSize().width() < view.width()
        assert not view.horizontalScrollBar().maximum()
