"""The Compare tab's table pages: one row for each run, and the chunk supervision paper's tables."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractItemView, QGridLayout, QHeaderView

from engine.application.comparing.paper import PAPER_HEADINGS, PAPER_KEY, paper_tables
from engine.application.comparing.runs import Run, RunRole
from engine.application.comparing.study import ComparisonStudy
from engine.application.comparing.tables import HEADINGS, KEY, grid_table
from engine.support.formatting import format_count, format_score
from gi_desktop.keys import localise_shortcuts
from gi_desktop.views.placeholder import PlaceholderStack
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import ElidedLabel, button, column, label, row

_RATES = "P: precision. R: recall. "
_PAIR_HELP = localise_shortcuts(
    "Select two rows with Ctrl+click to see their trees and test the difference. "
    "One row opens beside gold."
)


def _describe_best_run(runs: list[Run]) -> str:
    scored = [run for run in runs if run.role is RunRole.METHOD and run.f1 is not None]
    if len(scored) < 2:
        return ""
    best = max(scored, key=lambda run: run.f1 or 0)
    return f"Highest F1: {format_score(best.f1, 1)}, by {best.title}"


class GridPage(PlaceholderStack):
    runs_chosen = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self._runs: list[Run] = []
        self.title, self.best = ElidedLabel(), label(wrap=True, bold=True)
        self.table = TextTable("Runs", (*HEADINGS, "Note"))
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.pair = button("Open side by side", self._choose, _PAIR_HELP)
        header = row((column(self.best, self.title), 1), self.pair)
        self.hold(
            column(
                header, (self.table, 1), self.table.detail, label(_RATES + KEY, wrap=True), margin=6
            )
        )
        self.table.row_chosen.connect(self._choose)
        self.table.selectionModel().selectionChanged.connect(self._enable)

    def show_study(self, study: ComparisonStudy) -> None:
        table, runs = grid_table(study), study.runs
        failed = sum(run.score is None for run in runs)
        warning = f"{format_count(failed, 'run')} failed: see Note. " if failed else ""
        self.title.show_text(warning + table.title)
        self.best.setText(_describe_best_run(runs))
        self.best.setVisible(bool(self.best.text()))
        rows = [(*cells, run.note) for cells, run in zip(table.rows, runs, strict=True)]
        self.table.show_rows(rows, [run.note or _PAIR_HELP for run in runs])
        self._runs = runs
        self._enable()
        self.reveal()

    def _enable(self) -> None:
        rows = self.table.selected_rows()
        self.pair.setEnabled(len(rows) in (1, 2) and all(self._runs[at].trees for at in rows))

    def _choose(self) -> None:
        if self.pair.isEnabled():
            self.runs_chosen.emit([self._runs[at] for at in self.table.selected_rows()])


class PaperPage(PlaceholderStack):
    def __init__(self) -> None:
        super().__init__()
        self.titles, self.tables, grid = [], [], QGridLayout()
        self.notes = ElidedLabel()
        for at, (name, headings) in enumerate(
            zip(("1a", "1b", "2a", "2b"), PAPER_HEADINGS, strict=True)
        ):
            self.titles.append(label(wrap=True))
            self.tables.append(TextTable(f"Table {name}", headings))
            self.tables[-1].setSortingEnabled(False)
            self.tables[-1].horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            grid.addWidget(self.titles[-1], at % 2 * 2, at // 2)
            grid.addWidget(self.tables[-1], at % 2 * 2 + 1, at // 2)
        grid.setColumnStretch(0, 8)
        grid.setColumnStretch(1, 5)
        self.hold(column((grid, 1), self.notes, label(PAPER_KEY, wrap=True), margin=6))

    def show_study(self, study: ComparisonStudy) -> None:
        for title, view, table in zip(self.titles, self.tables, paper_tables(study), strict=True):
            title.setText(table.title)
            view.show_rows(table.rows)
        notes = dict.fromkeys(run.note for run in study.runs if run.note)
        self.notes.show_text(" ".join(notes))
        self.notes.setVisible(bool(notes))
        self.reveal()
