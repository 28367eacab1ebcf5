"""The dialog for pasting text or tagging the open text, with a choice of the tagger's data."""

from collections.abc import Sequence
from enum import Enum

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from gi_desktop.chunking.data_choice import DataChoice, DataOption
from gi_desktop.widgets import column, label, plain_tooltip


class TextDialogPurpose(Enum):
    """A use of the dialog. Each value is its title, its button's text and its explanation."""

    NEW = (
        "Paste text",
        "&Next",
        "The text is opened as a new project. You see first how it is cut into words.",
    )
    ADD = (
        "Add pasted text",
        "&Next",
        "The text is added at the end of this project. You see first how it is cut into words.",
    )
    TAG = (
        "Tag this text",
        "&Tag",
        "Every word gets a new tag, but for the tags that you have set and your finished trees. "
        "Undo brings the old tags back.",
    )


class TextDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        purpose: TextDialogPurpose,
        options: Sequence[DataOption],
        open_key: str,
    ) -> None:
        """``open_key`` is the key of the option that trains on the open corpus."""
        super().__init__(parent)
        title, verb, about = purpose.value
        self.setWindowTitle(title)
        self._pasting, self._open_key = purpose is not TextDialogPurpose.TAG, open_key
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setAccessibleName("Text")
        self.text.setPlaceholderText("Paste or type your text here.")
        self.options = DataChoice("Learn the tags from", options)
        self.together = QCheckBox("&Induce the grammar from the open corpus's sentences too")
        self.together.setChecked(True)
        self.together.setToolTip(
            plain_tooltip("A few sentences are too little to induce a grammar from.")
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.start = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        parts = label(about, wrap=True), (self.text, 1), self.options, self.together, buttons
        self.setLayout(column(*parts, margin=12))
        self.text.setVisible(self._pasting)
        self.together.setVisible(
            purpose is TextDialogPurpose.NEW and open_key in self.options.radios
        )
        self.setMinimumWidth(600)
        self.text.textChanged.connect(self._enable)
        self.options.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        has_text = not self._pasting or bool(self.text.toPlainText().strip())
        self.start.setEnabled(has_text and self.options.is_complete)
        self.together.setEnabled(self.options.key == self._open_key)
