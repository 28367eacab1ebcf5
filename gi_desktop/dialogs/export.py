"""The Export dialog, which chooses the annotation layer, the sentences and the format."""

import numpy as np
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from engine.application.project.provenance import holds_provenance
from engine.data.corpus.interlinear import GLOSS, NORM
from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.dependencies.treebank import has_heads
from engine.data.formats.registry import WRITABLE
from engine.models.supervision.annotation import Status
from engine.support.arrays import Array
from engine.support.formatting import format_count
from gi_desktop.state import SessionState
from gi_desktop.widgets import ValueComboBox, column, label

Button = QDialogButtonBox.StandardButton
FINISHED = "finished"
_USUAL_FORMAT = {"induced": "brackets", "chunks": "conll"}
_MOST_INSPECTED, _MOST_NAMED = 500, 8
_EVALUATED_HELP = (
    "Beside the trees go each sentence's score (CSV), a report with the totals, settings, and best "
    "and worst trees (HTML), and a snapshot of the project from which one command repeats it all."
)
_REPORTED_HELP = (
    "Beside the trees go each sentence's status and note (CSV), a report with the settings (HTML), "
    "and a snapshot of the project from which one command repeats it all."
)
_HELP = {
    FINISHED: "The sentences that you have marked done, each exactly as you left it.",
    "trees": "Your trees as you left them, and the method's proposals for the other sentences.",
    "corrected": "The treebank with your finished trees in it, and a list of the corrections.",
    "induced": "The method's trees, under the present settings and with your corrections.",
    "chunks": "Your own chunks, and the supplied ones that are switched on.",
    "gold": "Without your corrections, and without any edit to the text.",
}
_MARKED = "Each tree carries its id, and says whether a person or a model made it."
_MARKED_BESIDE = "A table beside the file gives each tree's id, and says who made it."


def _describe_gaps(state: SessionState) -> str:
    """Return a warning on finished trees that lack a label or tag, which Done allows."""
    lacking = sorted(
        place + 1
        for place, said in state.annotations.annotations.items()
        if (tree := said.finished_tree)
        and (
            INDUCED_LABEL in tree.labels or not all(tree.tags[at] for at in tree.overt_terminals())
        )
    )
    numbers = ", ".join(map(str, lacking[:_MOST_NAMED])) + ", …" * (len(lacking) > _MOST_NAMED)
    trees = format_count(len(lacking), "finished tree")
    return f"\n\nLabels or tags are missing in {trees}: no. {numbers}" if lacking else ""


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, state: SessionState, listed: Array) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        corpus, self._listed = state.document.corpus, listed
        self._is_done = state.annotations.with_status(Status.DONE, len(corpus))
        self._has_gold, done = bool(corpus.has_tree.any()), int(self._is_done.sum())
        trees = [said.own_tree for said in state.annotations.annotations.values() if said.own_tree]
        self._gaps = _describe_gaps(state)
        self._source_format = corpus.sources[0].format if corpus.sources else ""
        has_rows = GLOSS in corpus.terminals.texts or NORM in corpus.terminals.texts
        self._has_glosses = has_rows and not has_heads(corpus)
        self._needs_graphs = any(
            tree.links
            or "edge" in tree.phrase_fields
            or "edge" in tree.word_fields
            or not tree.is_continuous()
            for tree in trees[:_MOST_INSPECTED]
        )
        mine = [(FINISHED, f"Your {format_count(done, 'finished tree')}")] * bool(done)
        mine += [("trees", "Your trees, and proposals for the rest")] * bool(done or trees)
        corrected = [("corrected", "The corrected treebank")] * self._has_gold
        induced = [("induced", "Induced trees")]
        if not self._has_gold:
            layers = mine + induced
        else:
            layers = corrected + mine + induced if trees else induced + mine + corrected
        gold = "Gold trees, as they were read" if self._has_gold else "The corpus as it was read"
        layers += [("chunks", "Chunks"), ("gold", gold)]
        self.layer = ValueComboBox(
            "Layer", [(*each, "") for each in layers], lambda _: self._suggest()
        )
        scopes = [(False, "From the whole project", "")]
        if 0 < len(listed) < len(corpus):
            scopes.insert(0, (True, f"From the {len(listed):,} in the list", ""))
        self.listed_only = ValueComboBox("Sentences", scopes)
        formats = [
            (f, f"{f.title} ({f.extensions[0]})" if f.extensions else f.title, "")
            for f in WRITABLE.values()
        ]
        self.format = ValueComboBox("Format", formats, lambda _: self._explain())
        self.evaluated = QCheckBox(
            "With scores and a &report" if self._has_gold else "With a &report"
        )
        self.evaluated.toggled.connect(self._explain)
        self.help = label(wrap=True)
        self.help.setMinimumHeight(5 * self.fontMetrics().lineSpacing())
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
        self.setLayout(column(form, self.help, None, buttons, margin=12))
        self.setMinimumWidth(520)
        self._suggest()

    @property
    def chosen_layer(self) -> str:
        return "trees" if self.layer.value == FINISHED else str(self.layer.value)

    @property
    def chosen_sentences(self) -> Array | None:
        listed = self._listed if self.listed_only.value else None
        if self.layer.value != FINISHED:
            return listed
        return np.flatnonzero(self._is_done) if listed is None else listed[self._is_done[listed]]

    def _suggest(self) -> None:
        """Preselect the format and sentences that suit the chosen layer."""
        layer = self.chosen_layer
        format = WRITABLE.get(_USUAL_FORMAT.get(layer, self._source_format), WRITABLE["brackets"])
        is_corrected_source = layer == "corrected" and format.holds_only_dependencies
        if layer in ("trees", "corrected") and not ("tree" in format.holds or is_corrected_source):
            format = WRITABLE["brackets"]
        if layer in ("trees", "corrected") and self._needs_graphs and "links" not in format.holds:
            format = WRITABLE["tiger"]
        if layer in ("trees", "corrected") and self._has_glosses and format.name == "brackets":
            format = WRITABLE["tiger"]
        self.format.show_value(format)
        self.listed_only.show_value(
            self.layer.value != FINISHED or self._is_done[self._listed].any()
        )
        self.evaluated.setEnabled(layer == "induced")
        self.evaluated.setChecked(self.evaluated.isChecked() and self.evaluated.isEnabled())
        self._explain()

    def _explain(self) -> None:
        more = ""
        if self.evaluated.isChecked():
            more = _EVALUATED_HELP if self._has_gold else _REPORTED_HELP
        elif self.chosen_layer in ("trees", "corrected"):
            more = _MARKED if holds_provenance(self.format.value) else _MARKED_BESIDE
        gaps = self._gaps if self.chosen_layer in ("trees", "corrected") else ""
        self.help.setText(f"{_HELP[self.layer.value]} {more}".strip() + gaps)
