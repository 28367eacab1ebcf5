"""Ask for text to paste, or about the open text, and for what its tagger should learn from."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from gi_desktop.chunking.options import Option, Options
from gi_desktop.widgets import column, label, tip

_PASTING = "The text is split into sentences and words, tagged, and opened as a new project."
_TAGGING = (
    "Every word gets a new tag. The result opens as a new project, with your chunks, notes and "
    "corrected tags carried over. The present project stays as it is."
)


class TextDialog(QDialog):
    def __init__(
        self, parent: QWidget, pasting: bool, options: Sequence[Option], open_key: str
    ) -> None:
        """``open_key`` names the option that stands for the open corpus."""
        super().__init__(parent)
        self.setWindowTitle("Paste text" if pasting else "Tag this text")
        self._pasting, self._open_key = pasting, open_key
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setAccessibleName("Text")
        self.text.setPlaceholderText("Paste or type your text here.")
        self.options = Options("Learn the tags from", options)
        self.together = QCheckBox("&Induce the grammar from the open corpus's sentences too")
        self.together.setChecked(True)
        self.together.setToolTip(tip("A few sentences are too little to induce a grammar from."))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        title = "&Parse" if pasting else "&Tag"
        self.start = buttons.addButton(title, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        about = label(_PASTING if pasting else _TAGGING, wrap=True)
        self.setLayout(
            column(about, (self.text, 1), self.options, self.together, buttons, margin=12)
        )
        self.text.setVisible(pasting)
        self.together.setVisible(pasting and open_key in self.options.radios)
        self.setMinimumWidth(600)
        self.text.textChanged.connect(self._enable)
        self.options.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        has_text = not self._pasting or bool(self.text.toPlainText().strip())
        self.start.setEnabled(has_text and self.options.is_complete)
        self.together.setEnabled(self.options.key == self._open_key)
