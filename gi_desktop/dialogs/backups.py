"""The dialog that lists a project's backups, and opens one as a copy."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from engine.application.project.backups import Backup
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import button, column, label, row

_HOW = "A backup opens as a copy, which you then save under a name. No file is replaced."


class BackupsDialog(QDialog):
    def __init__(
        self, parent: QWidget, heading: str, found: list[Backup], restore: Callable[[Path], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Backups")
        self._found, self._restore = found, restore
        self.heading = label(heading, wrap=True, bold=True)
        self.table = TextTable("Backups", ["Made"])
        times = [(f"{each.time.astimezone():%Y-%m-%d %H:%M:%S}",) for each in found]
        self.table.show_rows(times, [str(each.path) for each in found])
        self.table.select_row(0)
        self.table.row_chosen.connect(self._open)
        self.restore = button("&Open this backup", lambda: self._open(self._chosen))
        self.restore.setDefault(True)
        buttons = row(None, button("Cancel", self.reject), self.restore)
        parts = self.heading, label(_HOW, wrap=True), (self.table, 1), buttons
        self.setLayout(column(*parts, margin=12))
        self.resize(560, 340)

    @property
    def _chosen(self) -> int:
        return next(iter(self.table.selected_rows()), 0)

    def _open(self, line: int) -> None:
        self.accept()
        self._restore(self._found[line].path)
