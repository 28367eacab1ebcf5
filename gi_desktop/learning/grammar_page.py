"""The Grammar page for Adaptive and the span parser: counts of the productions in their trees."""

import numpy as np
from PySide6.QtWidgets import QWidget

from engine.application.review.productions import ObservedProduction, count_productions
from engine.models.induction.adaptive import AdaptiveModel
from engine.models.induction.span import SpanModel
from engine.support.formatting import format_count
from gi_desktop.jobs import Report
from gi_desktop.learning.location_table import span_text
from gi_desktop.session import Session
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import button, column, label, row

_UNTAUGHT = (
    "The trees are those of the Separators method. Correct the chunks of a few sentences and mark "
    "them done, or switch on chunks from a file, and the phrases that it learns are listed here."
)
_COUNTS = "Each shape of phrase is counted where it was annotated and where it was found."
_JOB = "adaptive grammar"
_Listing = tuple[list[ObservedProduction], list[tuple[object, ...]]]
_HEADINGS = ("Phrase", "Made of", "Annotated", "Found", "Example")


class ProductionsPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._rules: list[ObservedProduction] = []
        self._indices = np.zeros(0, np.int64)
        self.summary, self.explanation = label(bold=True, wrap=True), label(wrap=True)
        self.table = TextTable("Phrases by what they are made of", _HEADINGS)
        self.table.row_chosen.connect(self._list)
        self.listing = button("List its sentences", self._list_selected)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        parts = self.summary, self.explanation, (self.table, 1), row(None, self.listing)
        self.setLayout(column(*parts, margin=10))
        session.corpus_changed.connect(lambda: session.jobs.drop(_JOB))

    def show_model(self, model: AdaptiveModel | SpanModel) -> None:
        if isinstance(model, SpanModel):
            others = format_count(
                sum(not each.is_whole for each in model.seen.values()), "other sentence"
            )
            self.summary.setText(
                f"Learned from {format_count(model.trees, 'whole tree')} and {others}"
            )
            self.explanation.setText(_COUNTS)
        else:
            self._describe(model)
        self._list_rules()

    def _describe(self, model: AdaptiveModel) -> None:
        parser = model.parser
        pairs = zip(parser.labels, parser.examples, strict=True)
        examples = ", ".join(f"{count:,} {name}" for name, count in pairs if count)
        self.summary.setText(
            f"Learned from {format_count(model.taught, 'sentence')}: "
            f"{examples or 'no labelled chunk'}"
            if model.taught
            else "Nothing has been taught yet."
        )
        how = (
            "Brackets labelled X are clauses or guesses, which were not taught."
            if parser.is_well_trained
            else "It still leans on the separators. Sentences marked done teach it most."
        )
        self.explanation.setText(f"{_COUNTS} {how}" if model.taught else _UNTAUGHT)

    def _list_rules(self) -> None:
        result = self._session.result
        self._show(([], []))
        if result and (induction := result.induction):
            text, self._indices = result.scope.corpus.text, result.scope.indices

            def work(report: Report) -> _Listing:
                rules = count_productions(induction, report)
                return rules, [
                    (r.label, r.body, r.annotated, r.found, span_text(text, *r.example))
                    for r in rules
                ]

            self._session.jobs.start(_JOB, "Counting phrases", work, self._show)

    def _show(self, listing: _Listing) -> None:
        self._rules, rows = listing
        self.table.show_rows(rows)
        self._enable()

    def _enable(self) -> None:
        self.listing.setEnabled(bool(self.table.selected_rows()))

    def _list_selected(self) -> None:
        self._list(self.table.selected_rows()[0])

    def _list(self, at: int) -> None:
        rule = self._rules[at]
        self._session.show_only(
            f"{rule.label} → {rule.body}", self._indices[np.unique(rule.sentences)]
        )
