"""The Score details dialog: confidence interval, scores by label and length, and exclusions."""

from dataclasses import dataclass

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QTabWidget, QWidget

from engine.application.analysis.result import AnalysisResult
from engine.application.analysis.summary import (
    ScoreTable,
    SummaryLines,
    label_table,
    length_table,
    summarise_comparison,
    summarise_induction,
)
from gi_desktop.messages import inform, show_dialog
from gi_desktop.session import Session
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import column, label


@dataclass(frozen=True)
class ScoreDetails:
    protocol: str
    facts: SummaryLines
    tables: list[ScoreTable]


def _compute_details(result: AnalysisResult) -> ScoreDetails:
    comparison = result.comparison
    assert comparison is not None
    excluded = ScoreTable(
        f"Excluded ({len(comparison.exclusions):,})",
        ("Sentence", "Line", "Words", "Why"),
        [(each.sentence, each.line, each.words, each.reason) for each in comparison.exclusions],
    )
    return ScoreDetails(
        f"{comparison.protocol.name}: {comparison.protocol.help}",
        summarise_induction(result.induction)
        if result.induction
        else summarise_comparison(comparison),
        [label_table(comparison), length_table(comparison), excluded],
    )


class ScoreDetailsDialog(QDialog):
    def __init__(self, parent: QWidget, details: ScoreDetails) -> None:
        super().__init__(parent)
        self.setWindowTitle("Score details")
        self.facts = {name: label(value) for name, value in details.facts}
        form = QFormLayout()
        for name, value in self.facts.items():
            form.addRow(label(name), value)
        tabs = QTabWidget()
        tabs.setAccessibleName("Tables")
        self.tables = [TextTable(table.title, table.headings) for table in details.tables]
        for view, table in zip(self.tables, details.tables, strict=True):
            view.show_rows(table.rows)
            tabs.addTab(view, table.title)
        closing = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        closing.rejected.connect(self.reject)
        rules = label(details.protocol, wrap=True)
        self.setLayout(column(rules, form, (tabs, 1), closing, margin=12))
        self.resize(700, 620)


def show_score_details(parent: QWidget, session: Session) -> None:
    result = session.result
    if result is None or result.comparison is None:
        inform(parent, "There is no score.", "A score needs gold trees to compare with.")
        return
    session.jobs.start(
        "score details",
        "Resampling",
        lambda _: _compute_details(result),
        lambda details: show_dialog(ScoreDetailsDialog(parent, details)),
    )
