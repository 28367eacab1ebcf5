"""The Errors tab: tables of errors against gold, above the trees of a row's sentences."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from engine.evaluation.error_tables import ERROR_TABLES, ErrorAnalysis
from engine.support.progress import Report
from gi_desktop.errors.pages import (
    CHANGE_HEADINGS,
    CHANGES,
    ErrorPage,
    SentenceFilter,
    build_changes_page,
    build_table_page,
    save_page,
)
from gi_desktop.errors.score_history import ScoreHistory
from gi_desktop.figures.current_trees import CurrentTrees
from gi_desktop.figures.dialog import figure_button
from gi_desktop.file_dialogs import save_in_a_job
from gi_desktop.keys import localise_shortcuts
from gi_desktop.session import Session
from gi_desktop.state import FilterTitle
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.views.persistent_layout import PersistentSplitter
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import button, column, label, panel, row

_JOB, _OPENING = "errors", "errors row"
_MOST_SAID = 3
_HEADINGS = {**{table.title: table.headings for table in ERROR_TABLES}, CHANGES: CHANGE_HEADINGS}
_NO_GOLD = localise_shortcuts(
    "Errors are differences from gold trees, and these sentences have none. Open a treebank to "
    "see them. The search box (Ctrl+F) finds patterns in the induced trees and your chunks."
)
_NO_CHANGE = (
    "Switch a kind of chunk on or off, or choose another method. The sentences that got better "
    "and worse are then listed here."
)


class _SelectedRow(NamedTuple):
    """The row whose sentences are listed: its page as it was then, and its first cell."""

    page: ErrorPage
    table: str
    name: object
    found: FilterTitle


class ErrorsTab(LazyPage, QWidget):
    """While the tab is hidden it computes nothing, and only records scores in ``history``."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.history = session, ScoreHistory(session)
        self._pages: dict[str, ErrorPage] = {}
        self._errors: ErrorAnalysis | None = None
        self._chosen: _SelectedRow | None = None
        self.bar = QTabBar(documentMode=True, expanding=False, drawBase=False)
        self.bar.setAccessibleName("Error tables")
        self.summary, self.hint = label(wrap=True), label(wrap=True)
        self.summary.setContentsMargins(6, 0, 6, 0)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setContentsMargins(60, 0, 60, 0)
        self.tables = {title: TextTable(title, headings) for title, headings in _HEADINGS.items()}
        self._stack = QStackedWidget()
        self._stack.addWidget(self.hint)
        for title, table in self.tables.items():
            self.bar.addTab(title)
            self._stack.addWidget(table)
            table.clicked.connect(self._open_selected)
            table.row_chosen.connect(self._open_selected)
        self.export = button("Export…", self._choose_file, "Save this table as CSV or LaTeX")
        self.trees = CurrentTrees("trees of errors", session)
        figure = figure_button(self.trees, session)
        self.repair = label(wrap=True)
        self.repair.setAccessibleName("How to repair this tree")
        self.repair.setContentsMargins(6, 3, 6, 3)
        self.repair.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        lower = column(self.repair, (self.trees, 1), row((self.trees.legend, 1), figure, margin=3))
        lower.setSpacing(0)
        self._lower = panel(lower)
        self._splitter = PersistentSplitter(
            "errors", (160, 400), self._stack, self._lower, vertical=True
        )
        self._splitter.setStretchFactor(1, 1)
        self._lower.hide()
        top = row((self.bar, 1), self.export, margin=3)
        self.setLayout(column(top, self.summary, (self._splitter, 1)))
        self.bar.currentChanged.connect(self.refresh)
        session.result_changed.connect(self._renew)
        session.sentence_changed.connect(self._show_trees)
        session.filter_changed.connect(self._show_trees)

    @property
    def title(self) -> str:
        return list(self.tables)[self.bar.currentIndex()]

    def _renew(self) -> None:
        self._pages, self._errors = {}, None
        for kind in (_JOB, _OPENING):
            self._session.jobs.drop(kind)
        self.refresh()

    def fill(self) -> None:
        self._show_trees()
        session, title = self._session, self.title
        session.jobs.drop(_JOB)
        if page := self._pages.get(title):
            self.tables[title].show_rows(page.rows)
            self._reveal(self.tables[title], page.summary)
            self._follow(page)
            if not page.rows:
                self._say("There is nothing to list: no bracket of this kind is scored wrong.")
        elif isinstance(work := self._work(title), str):
            self._say(work)
        else:
            if self._stack.currentWidget() is not self.tables[title]:
                self._say("Counting… The very first time takes some seconds longer.")
            stopped = partial(self._say, "Cancelled. Choose a table above to count again.")
            arrived = partial(self._arrived, title)
            session.jobs.start(_JOB, "Counting errors", work, arrived, cancelled=stopped)

    def _work(self, title: str) -> Callable[[Report], ErrorPage] | str:
        """Return the job function that builds a page, or a message on why there is no page."""
        result, history = self._session.result, self.history
        if result is None:
            return "Open a treebank to see where the induced trees differ from it."
        if result.comparison is None:
            return result.error_message or _NO_GOLD
        if title != CHANGES:
            self._errors = self._errors or ErrorAnalysis(result.comparison)
            return partial(
                build_table_page, result, self._errors, ERROR_TABLES[self.bar.currentIndex()]
            )
        if not (history.before and history.now):
            return _NO_CHANGE
        changes = history.before, history.now, history.what_changed()
        return lambda _: build_changes_page(result, *changes)

    def _arrived(self, title: str, page: ErrorPage) -> None:
        self._pages[title] = page
        self.refresh()

    def _say(self, hint: str) -> None:
        self.hint.setText(hint)
        self._reveal(self.hint, "")

    def _reveal(self, widget: QWidget, summary: str) -> None:
        self._stack.setCurrentWidget(widget)
        self.summary.setText(summary)
        self.export.setEnabled(widget is not self.hint)

    def _follow(self, page: ErrorPage) -> None:
        """After new results, reselect the row that filters the list, and update its sentences."""
        chosen, only = self._chosen, self._session.list_filter
        if not (chosen and only and only[0] is chosen.found and chosen.table == self.title):
            return
        names = [cells[0] for cells in page.rows]
        if chosen.name not in names:
            self._session.show_only("", None)
            return
        self.tables[self.title].select_row(names.index(chosen.name))
        if page is not chosen.page:
            self._list_selected(stay=True)

    def _open_selected(self) -> None:
        self._list_selected(stay=False)

    def _list_selected(self, stay: bool) -> None:
        page, rows = self._pages.get(self.title), self.tables[self.title].selected_rows()
        if page and rows:

            def work(_: object) -> SentenceFilter:
                opened = page.open(rows[0])
                return opened._replace(first=None) if stay else opened

            arrived = partial(self._open, page, self.title, page.rows[rows[0]][0])
            self._session.jobs.start(_OPENING, "Listing", work, arrived)

    def _open(self, page: ErrorPage, table: str, name: object, opened: SentenceFilter) -> None:
        if not len(opened.sentences):
            self._session.show_only("", None)
            return
        if self._lower.isHidden():
            self._lower.show()
            self._splitter.restore()
        self._chosen = _SelectedRow(page, table, name, FilterTitle(opened.title, opened.hits))
        self._session.show_only(self._chosen.found, np.asarray(opened.sentences))
        if opened.first is not None:
            self._session.select(opened.first)

    def _show_trees(self) -> None:
        if self._session.list_filter is None:
            self._lower.hide()
        elif self._lower.isVisible():
            self.trees.show_current()
            moves = [move for tree in self.trees.titled_trees.values() for move in tree.moves]
            said = [move.instruction for move in moves[:_MOST_SAID]]
            if more := len(moves) - len(said):
                said.append(f"This sentence has {more} more of this kind.")
            self.repair.setText(" ".join(said))
            self.repair.setVisible(bool(said))

    def _choose_file(self) -> None:
        if page := self._pages.get(self.title):
            kinds, save = (
                {".csv": "CSV", ".tex": "LaTeX"},
                partial(save_page, _HEADINGS[self.title], page),
            )
            save_in_a_job(self, self._session.jobs, "table", kinds, save, name="errors")
