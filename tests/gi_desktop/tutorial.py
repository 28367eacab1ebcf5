"""The steps of docs/start/tutorial.md, for its test, its pictures and the bundles."""

import re
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gi_desktop.dialogs.export import ExportDialog
from tests.gi_desktop.driver import LEFT, cells

PAGE = Path(__file__).parents[2] / "docs" / "start" / "tutorial.md"
# The step after which each of the page's quotations, in their order, is on show.
QUOTED_AT = (
    *["opened"] * 3,
    "separators",
    *["differences"] * 2,
    *["noun chunks"] * 2,
    *["all chunks"] * 3,
    *["errors"] * 6,
    "one correction",
    "two corrections",
    "exported",
)


def on_show(window):
    errors, kinds = window.errors_tab, window.errors_tab.tables["Kinds"]
    trees = errors.trees if errors.isVisible() else window.trees_tab.trees
    status, narrowed = window.status, window.sentences.narrowed
    labels = status.score, status.details, trees.left.summary, trees.right.summary, narrowed
    commonest = cells(kinds, 0)[:1] + cells(kinds, 2)[:1] + [errors.repair.text()]
    return " ".join(" ".join([*(each.text() for each in labels), *commonest]).split())


def check_page(shown, folder):
    """``shown`` has what was on show after each step, and ``folder`` the export."""
    prose = re.sub(r"```.*?```", "", PAGE.read_text("utf-8"), flags=re.DOTALL)
    quotations = re.findall(r"`([^`]*)`", prose)
    files = {text for text in quotations if text.startswith("induced.")}
    figures = [text for text in quotations if text not in files]
    for step, text in zip(QUOTED_AT, figures, strict=True):
        assert re.search(rf"(?<![\d.]){re.escape(text)}(?![\d.])", shown[step]), (step, text)
    assert not re.search(r"\d", re.sub(r"`[^`]*`|F\d|^\d\. ", "", prose, flags=re.MULTILINE))
    assert {path.name for path in folder.iterdir()} == files


def _drag_over(user, words):
    strip, sentence = user.window.trees_tab.panel.strip, user.session.pair.test.record.words
    first = next(at for at in range(len(sentence)) if sentence[at : at + len(words)] == words)
    start, end = (strip.places.words[first + at].center().toPoint() for at in (0, len(words) - 1))
    QTest.mousePress(strip, LEFT, pos=start)
    QTest.mouseMove(strip, end)
    QTest.mouseRelease(strip, LEFT, pos=end)
    user.settle()


def steps(user, folder):
    """Yields the name of each step when it has been taken. The export goes into ``folder``."""
    window = user.window
    user.click(window.welcome.sample)
    yield "opened"
    user.choose(window.controls.method, "Separators")
    yield "separators"
    user.click_cell(window.sentences.table, 17, 2)
    yield "differences"
    user.click(window.controls.kinds["NP"])
    yield "noun chunks"
    user.click(window.controls.kinds["VP"])
    user.click(window.controls.kinds["PP"])
    yield "all chunks"
    user.click_tab("Errors")
    kinds = window.errors_tab.tables["Kinds"]
    user.click_cell(kinds, cells(kinds, 0).index("Coordination"))
    user.click_cell(window.sentences.table, 1, 2)
    yield "errors"
    user.annotate()
    _drag_over(user, ["to", "the", "engine"])
    user.keys("P")
    yield "one correction"
    _drag_over(user, ["listened", "to", "the", "engine"])
    user.keys("V")
    yield "two corrections"
    user.keys("Return")
    user.analyse()
    user.click(window.sentences.show_all)
    yield "done"
    user.keys("Ctrl+E")
    dialog = user.dialog(ExportDialog)
    if not dialog.evaluated.isChecked():
        user.click(dialog.evaluated)
    yield "export"
    user.click(dialog.go)
    user.name_file(folder / "induced.mrg")
    assert "comments" in user.answer("Export anyway")
    yield "exported"


def own_text_steps(user, folder):
    """The second path, with the text that the page quotes. The export goes into ``folder``."""
    user.click(user.window.welcome.paste)
    dialog = QApplication.activeModalWidget()
    dialog.text.setPlainText(re.search(r"^> (.*)", PAGE.read_text("utf-8"), re.MULTILINE)[1])
    user.click(dialog.start)
    yield "preview"
    user.keys("Return")
    user.keys("T")
    for tag in "D N V P D N".split():
        QTest.keyClicks(QApplication.focusWidget(), tag)
        user.keys("Tab")
    QTest.keyClicks(QApplication.focusWidget(), ".")
    user.keys("Return")
    phrases = {"The cat": "N", "the mat": "N", "on the mat": "P", "sat on the mat": "V"}
    for words, key in phrases.items():
        _drag_over(user, words.split())
        user.keys(key)
    user.keys("Ctrl+A", "S", "Shift+Del")
    yield "built"
    user.keys("Return")
    yield "proposed"
    user.keys("Return")
    user.export(folder / "mine.mrg", "Your 2 finished trees")
    yield "exported"
