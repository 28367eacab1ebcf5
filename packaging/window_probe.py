"""Watch the window from inside, and write down what it shows: `window_probe.py GI-DESKTOP`.

GI_WINDOW_PROBE names the folder for seen.json and the screenshots. With GI_WINDOW_TOUR set, every
tab is visited too. GI_WINDOW_SCRIPT names a script that works the window instead. The bundle
carries this file, so that the very program that ships is checked.
"""

import json
import os
import runpy
import sys
import time
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QPushButton, QTabWidget, QWidget

# A step yields whenever it waits for the window.
Steps = Iterator[None]
_DIALOGS = (
    "Keyboard shortcuts",
    "Find a command",
    "Make a figure",
    "About GI Desktop",
    "Get a corpus",
)
_STARTING_BUTTONS = ("Compare", "Train")


def attach() -> None:
    """Join in when the program starts its event loop."""
    event_loop = QApplication.exec

    def watched(*_: object) -> int:
        if script := os.environ.get("GI_WINDOW_SCRIPT"):
            QTimer.singleShot(0, lambda: _run_script(script))
            return event_loop()
        probe = Probe(Path(os.environ["GI_WINDOW_PROBE"]))
        timer = QTimer(interval=20)
        timer.timeout.connect(probe.advance)
        timer.start()
        return event_loop()

    QApplication.exec = watched  # type: ignore[method-assign]


def _fail() -> None:
    """A windowed program has no standard error on Windows."""
    Path(os.environ["GI_WINDOW_PROBE"], "fault.txt").write_text(traceback.format_exc(), "utf-8")
    os._exit(1)


def _run_script(script: str) -> None:
    try:
        runpy.run_path(script, run_name="__main__")
    except Exception:
        _fail()


class Probe:
    def __init__(self, folder: Path) -> None:
        windows = QApplication.topLevelWidgets()
        self._window: Any = next(each for each in windows if each.inherits("QMainWindow"))
        self._folder = folder
        self._seen: dict[str, Any] = {"platform": QApplication.platformName(), "pages": []}
        self._steps = self._look()

    def advance(self) -> None:
        try:
            next(self._steps, None)
        except Exception:
            _fail()

    def _look(self) -> Steps:
        window = self._window
        views = [pane.view for pane in (window.trees_tab.trees.left, window.trees_tab.trees.right)]
        window.welcome.sample.click()
        while window.session.jobs.busy and not all(view.painter for view in views):
            yield
        self._seen["trees_at"] = time.time()
        yield from self._settled("window")
        self._seen["title"] = window.windowTitle()
        self._seen["has_icon"] = not any(
            each.pixmap(32).isNull() for each in (window.windowIcon(), window.trees_tab.fit.icon())
        )
        self._seen["trees"] = [_tree_in(view) for view in views]
        if os.environ.get("GI_WINDOW_TOUR"):
            yield from self._dialogs()
            yield from self._pages(window.tabs, "")
        (self._folder / "seen.json").write_text(json.dumps(self._seen), "utf-8")
        window.close()

    def _settled(self, name: str, dialog: Any = None) -> Steps:
        quiet = 0
        while quiet < 10:
            busy = self._window.session.jobs.busy or getattr(dialog, "busy", False)
            quiet = 0 if busy else quiet + 1
            yield
        front = QApplication.activeModalWidget()
        (front or self._window).grab().save(str(self._folder / f"{name}.png"))
        if front is not dialog:
            raise RuntimeError(f"At {name}, the dialog in front is {front} and not {dialog}.")
        self._seen["pages"].append(name)

    def _dialogs(self) -> Steps:
        for title in _DIALOGS:
            self._window.menus.actions[title].trigger()
            yield
            dialog: Any = QApplication.activeModalWidget()
            yield from self._settled(title, dialog)
            if title == "Get a corpus":
                self._seen["found_corpus"] = dialog.corpora.current_installed() is not None
            dialog.reject()

    def _pages(self, tabs: QTabWidget, above: str) -> Steps:
        for at in range(tabs.count()):
            if tabs is self._window.tabs:
                self._window.go_to_tab(tabs.widget(at))
            tabs.setCurrentIndex(at)
            name, page = above + tabs.tabText(at), tabs.currentWidget()
            yield
            for button in page.findChildren(QPushButton):
                if button.isVisible() and button.text() in _STARTING_BUTTONS:
                    button.click()
            yield from self._settled(name)
            if (inner := page.findChild(QTabWidget)) and inner.isVisible():
                yield from self._pages(inner, f"{name} - ")


def _tree_in(view: Any) -> dict[str, Any]:
    record = view.painter.tree.record
    return {"words": record.words, "phrases": len(record.labels), "ink": _ink(view.viewport())}


def _ink(widget: QWidget) -> int:
    """How many pixels differ from the background."""
    image = widget.grab().toImage()
    pixels = memoryview(image.constBits()).cast("I").tolist()
    return (len(pixels) - pixels.count(pixels[0])) * widget.isVisible()


if __name__ == "__main__":
    attach()
    del sys.argv[0]
    runpy.run_path(sys.argv[0], run_name="__main__")
