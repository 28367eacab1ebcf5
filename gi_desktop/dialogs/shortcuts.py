"""The dialog that lists the keyboard shortcuts. It is built from the menus, so it stays current."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QMainWindow

from gi_desktop.dialogs.command_palette import list_commands, plain_title
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import button, column, label, row

_IN_THE_STRIP = [
    ("Edit", "Left, Right, Home, End", "Go to another word"),
    ("Edit", "Shift with those", "Select words"),
]
_BASIC = ("Left", "Right", "Up", "Down", "Shift+Left", "Shift+Right", "Return", "Space", "Ctrl+Z")
_NOTE = (
    "These are the keys for what you are annotating now. Those for editing work in the tree and in "
    "the strip under it. F6 takes you there."
)


class ShortcutsDialog(QDialog):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self.setWindowTitle("Keyboard shortcuts")
        native = QKeySequence.SequenceFormat.NativeText
        rows = [
            (
                path[0],
                ", ".join(key.toString(native) for key in action.shortcuts()),
                plain_title(action.text()).split(":")[0],
            )
            for path, action in list_commands(window)
            if action.shortcuts()
        ]
        rows += [] if any(keys == "Left" for _, keys, _ in rows) else _IN_THE_STRIP
        self.table = TextTable("Shortcuts", ["Menu", "Keys", "What they do"])
        rows.sort(key=lambda row: (not row[1].startswith(_BASIC), row[0] != "Edit"))
        self.table.show_rows(rows)
        closing = row(None, button("Close", self.reject))
        self.setLayout(column(label(_NOTE, wrap=True), (self.table, 1), closing, margin=12))
        self.resize(600, 640)
