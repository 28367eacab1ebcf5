"""The dialog that recovers or discards edited projects that were never saved under a name."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from engine.application.project.unnamed import UnsavedProject, discard
from gi_desktop.messages import ask
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import button, column, label, row


class RecoveryDialog(QDialog):
    def __init__(
        self, parent: QWidget, found: list[UnsavedProject], recover: Callable[[Path], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Recover unnamed work")
        self._found, self._recover = found, recover
        self.table = TextTable("Unnamed projects", ["Corpus", "Finished", "Edited", "Last changed"])
        self.table.row_chosen.connect(self._open)
        self.recover = button("&Recover", lambda: self._open(self._chosen))
        self.recover.setDefault(True)
        self.discard = button("&Discard…", self._ask_to_discard)
        text = (
            "This work was never saved under a name, and is kept until you discard it. "
            "The figures count sentences."
        )
        buttons = row(self.discard, None, button("&Later", self.reject), self.recover)
        self.setLayout(column(label(text, wrap=True), (self.table, 1), buttons, margin=12))
        self.resize(600, 280)
        self._show()

    @property
    def _chosen(self) -> int:
        return next(iter(self.table.selected_rows()), 0)

    def _show(self) -> None:
        rows = [
            (work.title, work.finished, work.edited, f"{work.changed:%Y-%m-%d %H:%M}")
            for work in self._found
        ]
        self.table.show_rows(rows, [str(work.path) for work in self._found])
        self.table.select_row(0)

    def _open(self, at: int) -> None:
        self.accept()
        self._recover(self._found[at].path)

    def _ask_to_discard(self) -> None:
        heading = f"Discard the edits to {self._found[self._chosen].title}?"
        ask(self, heading, "This cannot be undone.", {"Discard": self._discard}, cautious=True)

    def _discard(self) -> None:
        discard(self._found.pop(self._chosen).path)
        if self._found:
            self._show()
        else:
            self.reject()
