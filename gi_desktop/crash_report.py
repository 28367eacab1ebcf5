"""Crash reporting: log unexpected exceptions to a file, and show them in a dialog."""

import platform
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from engine.support.paths import user_folder
from gi_desktop.widgets import button, column, label, row

_LARGEST_LOG = 1 << 20


def log_file() -> Path:
    return user_folder("faults.log")


def _log_exception(error: BaseException) -> str:
    """Append a traceback to the log file, and return the text of the report."""
    heading = (
        f"GI Desktop {version('gi-desktop')}, Python {platform.python_version()}, {sys.platform}"
    )
    details = f"{heading}\n{''.join(traceback.format_exception(error))}"
    with suppress(OSError):
        log = log_file()
        log.parent.mkdir(parents=True, exist_ok=True)
        if log.exists() and log.stat().st_size > _LARGEST_LOG:
            log.replace(log.with_suffix(".old.log"))
        with log.open("a", encoding="utf-8", errors="backslashreplace") as stream:
            stream.write(f"\n{datetime.now():%Y-%m-%d %H:%M:%S} {details}")
    return details


class CrashDialog(QDialog):
    def __init__(self, parent: QWidget, heading: str, details: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("GI Desktop")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        text = (
            "This is a fault in GI Desktop, not in your files. Your edits are saved. If you report "
            f"it, include the details below; they are also in {log_file()}"
        )
        self.details = QPlainTextEdit(details, readOnly=True, tabChangesFocus=True)
        self.details.setAccessibleName("Details")
        self.copy = button("&Copy the details", lambda: QApplication.clipboard().setText(details))
        buttons = row(self.copy, None, button("Close", self.reject))
        parts = (label(heading, bold=True, wrap=True), label(text, wrap=True), (self.details, 1))
        self.setLayout(column(*parts, buttons, margin=12))
        self.resize(680, 400)


def report_crash(parent: QWidget, heading: str, error: BaseException) -> None:
    """Log an unexpected exception, and show it unless such a dialog is already open."""
    details = _log_exception(error)
    # An exception in painting recurs with every frame, so one dialog is enough.
    if not any(dialog.isVisible() for dialog in parent.findChildren(CrashDialog)):
        CrashDialog(parent, heading, details).open()


class ExceptionHook(QObject):
    """Provides the ``sys.excepthook``, which shows an exception once the stack has unwound."""

    _caught = Signal(object)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def hook(
        self, kind: type[BaseException], error: BaseException, _: TracebackType | None
    ) -> None:
        self._caught.emit(error)

    def _show(self, error: BaseException) -> None:
        report_crash(self._window, "Something went wrong.", error)
