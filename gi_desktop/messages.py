"""Message boxes for errors, information and questions.

They never block the event loop, and they show all text as plain text.
"""

import re
from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMessageBox, QWidget

from engine.support.errors import InputError, SettingError
from gi_desktop.crash_report import report_crash

_LINES_SHOWN = 6
_SHELL_HINT = re.compile(r" \((or )?--[a-z][^()]*\)")


def strip_cli_hints(message: str) -> str:
    """Remove hints at command-line options, such as "(--encoding)", from an engine message."""
    return _SHELL_HINT.sub("", message)


def show_dialog(dialog: QDialog) -> None:
    """Show a dialog as window-modal without blocking, and delete it when it closes."""
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def _make_box(parent: QWidget, icon: QMessageBox.Icon, heading: str, text: str) -> QMessageBox:
    text = strip_cli_hints(text)
    lines = text.split("\n")
    box = QMessageBox(icon, "GI Desktop", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n".join([heading, "", *lines[:_LINES_SHOWN]]).strip())
    if len(lines) > _LINES_SHOWN:
        box.setDetailedText(text)
    return box


def show_failure(parent: QWidget, heading: str, error: Exception) -> None:
    """Show an input or setting error as a warning, and any other exception as a crash report."""
    if isinstance(error, InputError | SettingError):
        box = _make_box(parent, QMessageBox.Icon.Warning, heading, str(error))
        box.setStandardButtons(QMessageBox.StandardButton.Ok)
        show_dialog(box)
    else:
        report_crash(parent, heading, error)


def inform(parent: QWidget, heading: str, text: str = "") -> None:
    show_dialog(_make_box(parent, QMessageBox.Icon.Information, heading, text))


def ask(
    parent: QWidget,
    heading: str,
    text: str,
    answers: Mapping[str, Callable[[], object]],
    refused: Callable[[], object] = lambda: None,
    refusal: str = "Cancel",
    cautious: bool = False,
) -> None:
    """Ask a question, with one button for each answer and one to refuse.

    Args:
        answers: The callback for each button, by its title.
        refused: Called if the user refuses or presses Escape.
        refusal: The title of the button that refuses.
        cautious: Whether Enter refuses. Otherwise it gives the first answer.
    """
    box = _make_box(parent, QMessageBox.Icon.Question, heading, text)
    buttons = {
        box.addButton(title, QMessageBox.ButtonRole.AcceptRole): answer
        for title, answer in answers.items()
    }
    refuse = box.addButton(refusal, QMessageBox.ButtonRole.RejectRole)
    box.setEscapeButton(refuse)
    box.setDefaultButton(refuse if cautious else next(iter(buttons)))
    box.finished.connect(
        lambda: next((then for b, then in buttons.items() if b is box.clickedButton()), refused)()
    )
    show_dialog(box)
