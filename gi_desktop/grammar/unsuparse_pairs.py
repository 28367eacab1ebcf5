"""The Grammar page for unsuParse: the significance and separation of each pair of adjacent tags."""

from math import log10

from PySide6.QtWidgets import QWidget

from engine.models.induction.unsuparse.merging import BORDER, MergingModel, TagPair
from engine.support.formatting import format_count
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import column, label

_HEADINGS = ("First", "Second", "Count", "Significance", "Separation (log)", "Between them")
_SIGNIFICANCE = "Significance says how much more often two tags meet than by chance. "
_BASELINE = "The baseline keeps merging the most significant neighbours, and ignores separation."
_SEPARATION = (
    "Separation is high where the first tends to end sentences and the second to start them. "
    "Neighbours are merged where it is lowest; where its logarithm is above 0 there is a border."
)
_NONE = "No two words stand side by side. Open longer sentences, or raise the length limit."


class UnsuParsePairsPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.summary, self.explanation = label(bold=True), label(wrap=True)
        self.table = TextTable("Pairs of neighbouring tags", _HEADINGS)
        self.setLayout(column(self.summary, self.explanation, (self.table, 1), margin=10))

    def show_model(self, model: MergingModel) -> None:
        pairs = model.pairs()
        self.summary.setText(f"{format_count(len(pairs), 'pair')} of tags, in the order of merging")
        how = _BASELINE if model.options.baseline else _SEPARATION
        self.explanation.setText(_SIGNIFICANCE + how if pairs else _NONE)
        self.table.show_rows([_cells(pair) for pair in pairs])


def _cells(pair: TagPair) -> tuple[object, ...]:
    return (
        *pair[:-1],
        log10(pair.separation),
        "border" if pair.separation > BORDER else "no border",
    )
