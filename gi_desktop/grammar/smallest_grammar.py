"""The Grammar page for the smallest-grammar method: the grammar's size and its rules."""

from PySide6.QtWidgets import QWidget

from engine.models.induction.smallest_grammar.model import SmallestGrammar
from engine.support.formatting import format_count, truncate
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import column, label

_HEADINGS = ("Rule", "Right side", "Uses", "Saves", "Stands for")
_EXPLANATION = (
    "Each rule names a repeated sequence of {0}, and together they spell exactly this corpus. Size "
    "counts the symbols of all rules and sentences, and one more for each. Without a rule the "
    "grammar would be larger by what that rule saves."
)
_NONE = "No sequence of {0} repeats often enough to pay for a rule. Open more sentences."


class SmallestGrammarPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._model: SmallestGrammar | None = None
        self.summary, self.explanation = label(bold=True, wrap=True), label(wrap=True)
        self.table = TextTable("Rules, those that save most first", _HEADINGS)
        parts = (self.summary, self.explanation, (self.table, 1), self.table.detail)
        self.setLayout(column(*parts, margin=10))

    def show_model(self, model: SmallestGrammar) -> None:
        if model is self._model:
            return
        self._model, rules = model, model.listing
        self.summary.setText(
            f"Grammar size {model.size:,}, with {format_count(len(rules), 'rule')}: "
            f"{model.size / model.corpus_size:.0%} of the corpus's {model.corpus_size:,}"
        )
        units = "words" if model.over_words else "tags"
        self.explanation.setText((_EXPLANATION if rules else _NONE).format(units))
        helps = [f"{rule.name} stands for: {truncate(rule.expansion, 300)}" for rule in rules]
        self.table.show_rows(rules, helps)
