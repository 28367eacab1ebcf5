"""What to export, and in which format."""

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from engine.corpus.corpus import Corpus
from engine.formats.registry import WRITABLE
from engine.wording import counted
from gi_desktop.widgets import Choice, column, label

Button = QDialogButtonBox.StandardButton
_USUAL_FORMAT = {"induced": "brackets", "chunks": "conll"}
_EVALUATED_HELP = (
    "Beside the trees go each sentence's score (CSV), a report with the totals, settings, and best "
    "and worst trees (HTML), and a snapshot of the project from which one command repeats it all."
)
_REPORTED_HELP = (
    "Beside the trees go each sentence's status and note (CSV), a report with the settings (HTML), "
    "and a snapshot of the project from which one command repeats it all."
)


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, corpus: Corpus, listed: int) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self._source_format = corpus.sources[0].format if corpus.sources else ""
        gold = "Gold trees" if corpus.has_tree.any() else "The corpus as it was read"
        layers = [
            ("induced", "Induced trees", "Parsed with the present settings and your corrections."),
            ("chunks", "Chunks", "Your own, and the supplied ones that are switched on."),
            ("gold", gold, "Without your corrections."),
        ]
        self.layer = Choice("Layer", layers, lambda _: self._suggest())
        scopes = [(False, f"All {counted(len(corpus), 'sentence')}", "")]
        if 0 < listed < len(corpus):
            scopes.insert(0, (True, f"The {listed:,} in the list", ""))
        self.listed_only = Choice("Sentences", scopes)
        formats = [
            (f, f"{f.title} ({f.extensions[0]})" if f.extensions else f.title, "")
            for f in WRITABLE.values()
        ]
        self.format = Choice("Format", formats)
        is_scored = corpus.has_tree.any()
        self.evaluated = QCheckBox("With scores and a &report" if is_scored else "With a &report")
        help = label(_EVALUATED_HELP if is_scored else _REPORTED_HELP, wrap=True)
        form = QFormLayout()
        form.addRow("&What", self.layer)
        form.addRow("&Sentences", self.listed_only)
        form.addRow("&Format", self.format)
        form.addRow("", self.evaluated)
        buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        self.go = buttons.button(Button.Ok)
        self.go.setText("Export…")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(form, help, None, buttons, margin=12))
        self.setMinimumWidth(480)
        self._suggest()

    def _suggest(self) -> None:
        name = _USUAL_FORMAT.get(self.layer.value, self._source_format)
        self.format.show_value(WRITABLE.get(name, WRITABLE["brackets"]))
        self.evaluated.setEnabled(self.layer.value == "induced")
        self.evaluated.setChecked(self.evaluated.isChecked() and self.evaluated.isEnabled())
