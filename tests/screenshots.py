"""Renews the pictures in docs/images from the built-in sample: python -m tests.screenshots"""

import os
import tempfile
from pathlib import Path

from PIL import Image, ImageQt
from PySide6.QtWidgets import QApplication
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

from engine import sample_corpus, write_corpus
from gi_desktop.main_window import MainWindow
from tests.gi_desktop.driver import Driver
from tests.gi_desktop.tutorial import steps

IMAGES = Path(__file__).parent.parent / "docs" / "images"


def _pictures(window):
    """Each step's file and what it shows. None follows the export, whose notice has a path."""
    return {
        "opened": ("window", window),
        "differences": ("differences", window.trees_tab.trees.parentWidget()),
        "all chunks": ("chunks", window),
        "errors": ("errors", window),
        "two corrections": ("correction", window.trees_tab),
        "export": ("export", QApplication.activeModalWidget()),
    }


def _save(widget, path):
    picture = ImageQt.fromqpixmap(widget.grab()).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def _half_built_tree(user, folder):
    write_corpus(sample_corpus(), folder / "story.pos")
    user.open(folder / "story.pos")
    user.window.notices.clear()
    user.session.select(8)
    user.keys("F6", "Shift+Right", "N", "1", "Right", "Right", "Right", "Shift+Right", "N")
    user.keys("Shift+Left", "P")


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    qt_api.set_qt_api("pyside6")
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GI_HOME"] = folder
        window = MainWindow()
        window.show()
        window.resize(1280, 720)
        for step in steps(Driver(QtBot(None), window), Path(folder)):
            if picture := _pictures(window).get(step):
                _save(picture[1], IMAGES / f"{picture[0]}.png")
        _half_built_tree(Driver(QtBot(None), window), Path(folder))
        _save(window, IMAGES / "editor.png")
        window.close()
    application.quit()


if __name__ == "__main__":
    main()
