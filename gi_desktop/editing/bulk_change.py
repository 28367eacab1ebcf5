"""Runs a change that may touch thousands of sentences in a job, behind a modal progress dialog."""

from collections.abc import Callable
from itertools import count
from typing import TypeVar

from PySide6.QtWidgets import QApplication, QDialog, QProgressBar, QWidget

from engine.support.errors import InputError
from gi_desktop.messages import show_dialog
from gi_desktop.session import Session
from gi_desktop.widgets import column, label

Value = TypeVar("Value")
_DIALOG_DELAY_SECONDS = 0.025
_JOB_NUMBERS = count()


class SavingDialog(QDialog):
    """A modal dialog that blocks other edits until this one is saved. The user cannot close it."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("GI Desktop")
        bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        bar.setAccessibleName("Working")
        self.setLayout(column(label("Saving the changes…"), bar, margin=16))
        self.setMinimumWidth(280)

    def reject(self) -> None:
        pass


def change_in_bulk(
    window: QWidget,
    session: Session,
    change: Callable[[], Value],
    then: Callable[[Value], object] = lambda _: None,
    failed: Callable[[Exception], object] | None = None,
) -> None:
    """Change the project in a job, and show a progress dialog unless it ends almost at once.

    Args:
        change: Makes the change. It runs off the UI thread, so it must not touch widgets.
        then: Called with the result of ``change``, but only if that succeeded.
        failed: Called with the exception. By default, the session reports it.
    """
    kind, dialog = f"change {next(_JOB_NUMBERS)}", None

    def ended(_: object = None) -> None:
        if dialog:
            dialog.accept()

    def done(value: Value) -> None:
        ended()
        then(value)

    def refused(error: Exception) -> None:
        ended()
        usual = session.saving_failed if isinstance(error, InputError) else session.jobs.failed
        (failed or usual.emit)(error)

    session.jobs.start(kind, "Saving", lambda _: change(), done, refused, unwanted=ended)
    if not session.jobs.ends_within(kind, _DIALOG_DELAY_SECONDS):
        show_dialog(dialog := SavingDialog(QApplication.activeModalWidget() or window))
