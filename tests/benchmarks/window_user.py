"""Works the window under its own event loop, and notes the longest time that the loop stood still.

A timer beats every few milliseconds. The longest gap between two beats covers the user's action,
the job, the delivery of its result and the painting.
"""

import os
import resource
import time
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox

from gi_desktop.app import show_window
from gi_desktop.crash_report import log_file
from gi_desktop.views.deferred_tab import DeferredTab

_BEAT_MILLISECONDS = 4
# Longer than any timer after which a view starts more work.
_QUIET_SECONDS = 0.17


class User:
    """``steps`` has each named step's seconds, its longest gap, and the peak megabytes so far."""

    def __init__(self):
        self.application = QApplication.instance() or QApplication([])
        self.window = show_window()
        self.session = self.window.session
        self.folder = Path(os.environ["GI_HOME"])
        self.steps = {}
        self._longest, self._last = 0.0, time.perf_counter()
        self._heart = QTimer(timerType=Qt.TimerType.PreciseTimer, interval=_BEAT_MILLISECONDS)
        self._heart.timeout.connect(self.beat)
        self._heart.start()
        self.settle()

    def beat(self):
        now = time.perf_counter()
        self._longest, self._last = max(self._longest, now - self._last), now

    @contextmanager
    def step(self, name):
        self._longest, self._last = 0.0, (start := time.perf_counter())
        yield
        self.settle()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        self.steps[name] = time.perf_counter() - start - _QUIET_SECONDS, self._longest, peak
        if log_file().exists():
            raise RuntimeError(f"{name}: {log_file().read_text()}")
        if dialog := QApplication.activeModalWidget():
            raise RuntimeError(
                f"{name} leaves open: {getattr(dialog, 'text', dialog.windowTitle)()}"
            )

    def wait(self, seconds):
        loop = QEventLoop()
        QTimer.singleShot(round(1000 * seconds), loop.quit)
        loop.exec()

    def settle(self):
        since = time.perf_counter()
        while time.perf_counter() - since < _QUIET_SECONDS:
            was_busy = self.session.jobs.busy
            self.wait(0.015)
            if was_busy or self.session.jobs.busy:
                since = time.perf_counter()

    def do(self, act, *given, **named):
        """Gives the dialog that the action has opened, if any."""
        act(*given, **named)
        self.settle()
        return QApplication.activeModalWidget()

    def click(self, button):
        assert button.isVisible() and button.isEnabled(), button.text()
        return self.do(button.click)

    def menu(self, title):
        return self.do(self.window.menus.actions[title].trigger)

    def choose(self, combo, title):
        assert combo.findText(title) >= 0, title
        combo.setCurrentText(title)
        return self.do(combo.activated.emit, combo.currentIndex())

    def tab(self, title, tabs=None):
        tabs = tabs or self.window.tabs
        page = tabs.widget([tabs.tabText(at) for at in range(tabs.count())].index(title))
        self.do(self.window.go_to_tab if tabs is self.window.tabs else tabs.setCurrentWidget, page)
        return page.contents if isinstance(page, DeferredTab) else page

    def name_file(self, name):
        dialog = QApplication.activeModalWidget()
        assert isinstance(dialog, QFileDialog), dialog
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(self.folder / name))
        dialog = self.do(dialog.accept)
        if isinstance(dialog, QMessageBox) and dialog.icon() == QMessageBox.Icon.Question:
            dialog = self.click(dialog.defaultButton())
        assert (self.folder / name).exists(), name
        return dialog
