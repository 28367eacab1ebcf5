"""The dialog that edits the annotation scheme: phrase labels, functions and tags.

Changing a name there renames it in every tree.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from engine.data.editing.renaming import Renaming
from engine.data.editing.scheme import (
    FREE_KEYS,
    NameKind,
    Scheme,
    SchemeEntry,
    load_presets,
    read_scheme,
)
from engine.data.editing.validation import EditError
from engine.data.formats.staging import stage_text
from engine.support.errors import InputError
from gi_desktop.file_dialogs import choose_open_paths, choose_save_path
from gi_desktop.widgets import ValueComboBox, button, caption, column, label, row

_TITLES = {NameKind.LABEL: "Phrase &labels", NameKind.FUNCTION: "F&unctions", NameKind.TAG: "&Tags"}
_OLD_NAME = Qt.ItemDataRole.UserRole
_HELP = (
    "Double-click a cell to change it. A name that you change is renamed in every tree. "
    f"Keys that a name can have: {' '.join(FREE_KEYS)}. An empty list allows any name."
)


class SchemeDialog(QDialog):
    """``save`` is given the scheme and the renamings, which together are one undo step."""

    def __init__(
        self, parent: QWidget, scheme: Scheme, save: Callable[[Scheme, list[Renaming]], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Annotation scheme")
        self._save, self._title = save, scheme.title
        self.tabs, self.tables = QTabWidget(), {kind: self._table(kind) for kind in NameKind}
        self.tabs.setAccessibleName("Kinds of name")
        for kind, table in self.tables.items():
            self.tabs.addTab(table, _TITLES[kind])
        offered = [(each, each.title, "") for each in load_presets().values()]
        self.preset = ValueComboBox(
            "Preset", [(None, "Choose a preset…", ""), *offered], self._fill
        )
        self.edge_labels = QCheckBox(
            "A function labels an &edge, as in TIGER, and is not written NP-SBJ"
        )
        self.message = label(wrap=True, bold=True)
        self.add = button("&Add a row", self._add_row)
        self.save = button("&Save", self._accept)
        files = button("&Open a file…", self._open), button("Save to a &file…", self._write)
        top = row(caption("Fill f&rom", self.preset), self.preset, None, *files)
        ending = None, button("Cancel", self.reject), self.save
        bottom = row(self.add, button("Re&move the row", self._remove_row), *ending)
        parts = top, (self.tabs, 1), self.edge_labels, label(_HELP, wrap=True), self.message, bottom
        self.setLayout(column(*parts, margin=12))
        self.resize(680, 600)
        self._fill(scheme)

    def _table(self, kind: NameKind) -> QTableWidget:
        table = QTableWidget(0, len(SchemeEntry._fields))
        table.setAccessibleName(f"The scheme's {kind}s")
        table.setHorizontalHeaderLabels(["Name", "Description", "Key"])
        table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        table.verticalHeader().hide()
        table.setTabKeyNavigation(False)
        table.itemChanged.connect(self._describe_renamings)
        return table

    def _fill(self, scheme: Scheme | None) -> None:
        if scheme is None:
            return
        self._title = scheme.title
        self.edge_labels.setChecked(scheme.edge_labels)
        for kind, table in self.tables.items():
            table.setRowCount(0)
            for entry in scheme.entries[kind]:
                self._append(table, entry)
        self._describe_renamings()

    def _append(self, table: QTableWidget, entry: SchemeEntry) -> None:
        table.blockSignals(True)
        table.insertRow(line := table.rowCount())
        for place, text in enumerate(entry):
            item = QTableWidgetItem(text)
            item.setData(_OLD_NAME, text)
            table.setItem(line, place, item)
        table.blockSignals(False)

    @property
    def _current(self) -> QTableWidget:
        return list(self.tables.values())[self.tabs.currentIndex()]

    def _add_row(self) -> None:
        table = self._current
        self._append(table, SchemeEntry(""))
        table.setCurrentCell(table.rowCount() - 1, 0)
        table.setFocus()
        table.edit(table.currentIndex())

    def _remove_row(self) -> None:
        self._current.removeRow(self._current.currentRow())

    def _rows(self, kind: NameKind) -> list[tuple[str, SchemeEntry]]:
        """Return (old name, entry) for each row that has a name."""
        table, rows = self.tables[kind], []
        for line in range(table.rowCount()):
            items = [item for place in range(3) if (item := table.item(line, place))]
            name, description, key = (item.text().strip() for item in items)
            rows += [
                (items[0].data(_OLD_NAME), SchemeEntry(name, description, key.upper()))
            ] * bool(name)
        return rows

    def _renamings(self) -> list[Renaming]:
        rows = ((kind, old, entry.name) for kind in NameKind for old, entry in self._rows(kind))
        return [Renaming(kind, old, new) for kind, old, new in rows if old and old != new]

    def _describe_renamings(self) -> None:
        changes = ", ".join(f"{each.old} to {each.new}" for each in self._renamings())
        self.message.setText(f"Saving renames {changes} everywhere." if changes else "")

    def _scheme(self) -> Scheme:
        """Build the scheme. A row that is renamed to another row's name is merged into that one."""
        entries = {}
        for kind in NameKind:
            kept = {entry.name for old, entry in self._rows(kind) if old == entry.name}
            rows = self._rows(kind)
            entries[kind] = tuple(e for old, e in rows if old in ("", e.name) or e.name not in kept)
        return Scheme(self._title, entries, self.edge_labels.isChecked())

    def _try(self, act: Callable[[], object]) -> bool:
        try:
            act()
        except (EditError, InputError) as error:
            self.message.setText(str(error))
            return False
        return True

    def _accept(self) -> None:
        def check() -> None:
            self._scheme()
            for renaming in self._renamings():
                renaming.check()

        if self._try(check):
            scheme, renamings = self._scheme(), self._renamings()
            self.accept()
            self._save(scheme, renamings)

    def _open(self) -> None:
        def chosen(paths: list[Path]) -> None:
            self._try(lambda: self._fill(read_scheme(paths[0])))

        choose_open_paths(self, "Open a scheme", chosen)

    def _write(self) -> None:
        def write(path: Path) -> None:
            stage_text(path, self._scheme().as_text()).commit()
            self.message.setText(f"Saved as {path}")

        def chosen(path: Path) -> None:
            self._try(partial(write, path))

        choose_save_path(self, "Save the scheme", "scheme.toml", {".toml": "Scheme"}, chosen)
