"""Renews the pictures in docs/images from the samples: python -m tests.screenshots [SCENE]..."""

import os
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageQt
from PySide6.QtCore import QEvent, QRect
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

from engine import sample_corpus, write_corpus
from gi_desktop.main_window import MainWindow
from tests.gi_desktop.driver import LEFT, Driver
from tests.gi_desktop.tree_work import write
from tests.gi_desktop.tutorial import own_text_steps, steps

IMAGES = Path(__file__).parent.parent / "docs" / "images"
LONG_SENTENCE = 78
# Both texts are model-written. The first is Lezgian.
TOOLBOX = """\\ref 1
\\tx Алиди вичин стхадиз са чӀехи кӀвал къачуна
\\mb Али -ди вичи -н стха -диз са чӀехи кӀвал къачу -на
\\ge Ali -ERG self -GEN brother -DAT one big house buy -AOR
\\ft Ali bought his brother a big house.
"""
GLOSSED_TREE = "(S (NP-SBJ (N {})) (VP (NP (PRO {}) (N {})) (NP (NUM {}) (A {}) (N {})) (V {})))"
OLD_SPELLING = "Vnd der alte Mann kam zu vns vnd ſagte, er wolle vnſer Haus ſehen.\n"


def tutorial(user, folder):
    """No picture follows the export, whose notice has a path."""
    window = user.window
    user.settle()
    yield "welcome", window.grab(QRect(180, 110, 920, 370))
    for step in steps(user, folder):
        if step == "differences":
            yield "differences", window.trees_tab.trees.parentWidget()
        elif step == "errors":
            yield "tab-errors", window
        elif step == "two corrections":
            yield "chunks", window.trees_tab
        elif step == "export":
            yield "export", QApplication.activeModalWidget()


def own_text(user, folder):
    for step in own_text_steps(user, folder):
        if step == "preview":
            QApplication.activeModalWidget().resize(720, 320)
            yield "preview", QApplication.activeModalWidget()
        elif step == "proposed":
            yield "first-proposal", user.window


def _turn_to(user, pages, page):
    bar = pages.tabBar()
    QTest.mouseClick(bar, LEFT, pos=bar.tabRect(pages.indexOf(page)).center())
    user.settle()


def analysis(user, folder):
    window = user.window
    user.open_sample()
    window.notices.clear()
    user.session.select(LONG_SENTENCE)
    yield "tab-trees", window
    user.keys("Ctrl+Shift+E")
    yield "figure", QApplication.activeModalWidget()
    user.keys("Escape")
    user.click_tab("Grammar")
    yield "tab-grammar", window
    user.click_tab("Automata")
    yield "tab-automata", window
    _turn_to(user, window.automata_tab.contents.pages, window.automata_tab.contents.classes)
    user.type(window.automata_tab.contents.classes.count, "4")
    yield "verb-classes", window.automata_tab.contents.pages
    user.click_tab("Compare")
    user.click(window.compare_tab.contents.run)
    yield "tab-compare", window
    user.click_tab("Co-training")
    user.type(window.cotraining_tab.contents.controls.first, "150")
    user.click(window.cotraining_tab.contents.train)
    user.session.select(160)
    yield "tab-co-training", window


def matches(user, folder):
    window, tab = user.window, user.window.matches_tab
    user.open_sample()
    window.notices.clear()
    user.session.select(8)
    user.keys("Ctrl+Shift+F")
    dialog = QApplication.activeModalWidget()
    view = dialog.trees.right.view
    for node in (~2, ~3):
        QTest.mouseClick(view.viewport(), LEFT, pos=view.point_of(node))
    yield "example", dialog
    user.keys("Escape")
    user.click_tab("Matches")
    user.type(tab.pattern, "@PP < IN=preposition < @NP=object")
    yield "tab-matches", window
    user.type(tab.pattern, "@NP=name < NNP")
    user.click(tab.replace)
    QTest.keyClicks(QApplication.activeModalWidget().label, "NAME")
    yield "replace", QApplication.activeModalWidget()
    user.keys("Escape")


def editor(user, folder):
    write_corpus(sample_corpus(), folder / "story.pos")
    user.open(folder / "story.pos")
    user.choose(user.window.controls.method, "Separators")
    user.window.notices.clear()
    user.session.select(8)
    user.keys("F6", "Shift+Right", "N", "1", "Right", "Right", "Right", "Shift+Right", "N")
    user.keys("Shift+Left", "P")
    yield "editor", user.window


def correction(user, folder):
    user.open_sample()
    user.annotate("Whole trees")
    user.window.notices.clear()
    user.session.select(2)
    user.keys("F6", "End", "Left", "Up", "Alt+Up")
    yield "correction", user.window


def proposals(user, folder):
    gold, view = sample_corpus(), user.window.trees_tab.trees.right.view
    (folder / "story.txt").write_text("".join(f"{sentence}\n" for sentence in gold), "utf-8")
    user.open(folder / "story.txt")
    write_corpus(gold[:35], folder / "done.mrg")
    user.session.project.import_file(folder / "done.mrg", trees=True)
    user.settle()
    for at in range(35, 41):
        user.session.select(at)
        user.session.editor.set_tree(gold[at].tree)
        user.keys("F6", "Return")
    user.window.notices.clear()
    while not (
        9 < len(user.session.shown.tree.words) < 14 and (view.painter.tree.doubtful or 0) > 0
    ):
        user.keys("PgDown")
    user.keys("F6", "Space")
    picture, menu = user.window.grab(), QApplication.activePopupWidget()
    with QPainter(picture) as painter:
        painter.drawPixmap(user.window.mapFromGlobal(menu.pos()), menu.grab())
    menu.close()
    yield "proposal", picture
    user.click_tab("Learning")
    user.qtbot.waitUntil(lambda: user.window.learning_tab.curve.figure is not None, timeout=120_000)
    yield "tab-learning", user.window


def annotators(user, folder):
    user.open_sample()
    user.annotate("Whole trees")
    project = user.session.project
    write_corpus(sample_corpus()[:6], folder / "ana.mrg")
    project.import_file(folder / "ana.mrg", annotator="Ana", trees=True)
    for at in range(6):
        user.session.select(at)
        user.keys("F6", *(("End", "Left", "Up", "Alt+Up") if at in (2, 4) else ()), "Return")
    user.menu("Compare annotators")
    yield "annotators", QApplication.activeModalWidget()
    user.keys("Escape")


def glosses(user, folder):
    (folder / "story.txt").write_text(TOOLBOX, "utf-8")
    user.open(folder / "story.txt")
    user.session.editor.set_tree(GLOSSED_TREE.format(*user.session.editor.words))
    user.window.notices.clear()
    user.keys("F6", "Right", "Right", "F4")
    yield "glosses", user.window.trees_tab
    user.keys("Escape")


def spelling(user, folder):
    (folder / "chronicle.txt").write_text(OLD_SPELLING, "utf-8")
    user.open(folder / "chronicle.txt")
    user.keys("Home", "F7")
    for form in "Und der alte Mann kam zu uns und".split():
        write(user, form)
        user.keys("Tab")
    write(user, "sagte")
    user.keys("Return", "Shift+F7")
    user.window.notices.clear()
    yield "spelling", user.window.trees_tab


SCENES = [
    *(tutorial, own_text, analysis, matches, editor),
    *(correction, proposals, annotators, glosses, spelling),
]


def _save(widget, path):
    pixmap = widget if isinstance(widget, QPixmap) else widget.grab()
    picture = ImageQt.fromqpixmap(pixmap).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2000).save(path, optimize=True)


def _shoot(scene):
    """Each scene has a new window and a new user folder."""
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryDirectory() as folder:
        os.environ["GI_HOME"] = home
        window = MainWindow()
        window.show()
        user = Driver(QtBot(None), window)
        try:
            for name, widget in scene(user, Path(folder)):
                user.settle()
                QTest.qWait(300)
                user.settle()
                _save(widget, IMAGES / f"{name}.png")
        finally:
            window.close()
            window.deleteLater()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    qt_api.set_qt_api("pyside6")
    application = QApplication([])
    for scene in SCENES:
        if scene.__name__ in sys.argv[1:] or not sys.argv[1:]:
            _shoot(scene)
    application.quit()


if __name__ == "__main__":
    main()
