"""The ``gi-desktop`` command."""

import argparse
import os
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from gi_desktop.runtime_tuning import tune_runtime

if TYPE_CHECKING:
    from gi_desktop.main_window import MainWindow

_NO_DISPLAY = (
    "There is no display, so the window cannot open. The same work can be done from the shell: "
    "see gi-engine --help."
)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="gi-desktop", description="See gold and induced trees side by side."
    )
    parser.add_argument("paths", nargs="*", type=Path, metavar="FILE | FOLDER | PROJECT")
    paths = parser.parse_args().paths
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, displays)):
        sys.exit(_NO_DISPLAY)
    try:
        from PySide6.QtCore import QTimer

        from gi_desktop.application import Application
    except ImportError as error:
        sys.exit(f"Qt cannot start ({error}). For its libraries, see docs/reference/setup.md.")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application = Application(sys.argv[:1])
    window = show_window()
    window.opening.start(paths)
    application.file_opened.connect(lambda path: window.opening.open([path]))
    QTimer.singleShot(0, window, compile_in_background)
    sys.exit(application.exec())


def compile_in_background() -> None:
    from engine.application.precompiling import start_precompiling

    start_precompiling()


def show_window() -> "MainWindow":
    """Sets up the process for the window, and shows it. There must be a QApplication."""
    with tune_runtime():
        from PySide6.QtGui import QIcon
        from PySide6.QtWidgets import QApplication

        from engine.support.paths import resource
        from gi_desktop.crash_report import ExceptionHook
        from gi_desktop.main_window import MainWindow

        QApplication.setApplicationName("GI Desktop")
        QApplication.setDesktopFileName("gi-desktop")
        QApplication.setWindowIcon(QIcon(str(resource("icons", "gi-desktop.svg"))))
        window = MainWindow()
    sys.excepthook = ExceptionHook(window).hook
    window.show()
    return window
