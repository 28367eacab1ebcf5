"""A widget that shows search matches as a concordance, a full table, counts or a cross-table."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTabBar,
    QTableView,
    QWidget,
)

from engine.application.search.table import MatchTable
from engine.application.search.table_files import KINDS
from engine.data.formats.spreadsheet import as_csv
from engine.data.formats.staging import stage_text
from gi_desktop.file_dialogs import save_in_a_job
from gi_desktop.jobs import Jobs
from gi_desktop.matches import pages
from gi_desktop.matches.marks import MatchJudgements
from gi_desktop.views.text_table import RIGHT, Index, TextTable
from gi_desktop.widgets import ElidedLabel, ValueComboBox, column, label, row

_JOB, _OPENING = "page of matches", "cell of matches"
_TITLES = {pages.CONCORDANCE: "Centre on", pages.COUNTS: "Count", pages.CROSS_TABLE: "Cross"}


class _RightAlignedDelegate(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.displayAlignment, option.textElideMode = RIGHT, Qt.TextElideMode.ElideLeft


class _BoldDelegate(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.font.setBold(True)


def _shortest_node(matches: MatchTable) -> str:
    """Return the named node with the least text, as a concordance reads best around few words."""
    lengths = {name: sum(map(len, each[1][:200])) for name, each in matches.contexts.items()}
    return min((name for name in lengths if lengths[name]), key=lengths.__getitem__, default="")


class MatchTableView(QWidget):
    """``cell_opened`` carries a title and the indices of the matches behind a selected count."""

    match_chosen = Signal(int)
    match_opened = Signal()
    cell_opened = Signal(str, object)
    page_changed = Signal()

    def __init__(self, jobs: Jobs, marks: MatchJudgements) -> None:
        super().__init__()
        self._jobs, self._marks = jobs, marks
        self.matches: MatchTable | None = None
        self._page: pages.MatchPage | None = None
        self.bar = QTabBar(documentMode=True, expanding=False, drawBase=False)
        self.bar.setAccessibleName("Views of the matches")
        for title in pages.PAGES:
            self.bar.addTab(title)
        self.centre, self.down, self.across = (
            ValueComboBox(name, (), lambda _: self._fill())
            for name in ("Centre of the concordance", "Column to count", "Column to cross it with")
        )
        self._title, self._with, self.remark = label(), label("with"), ElidedLabel()
        self.table = TextTable("Matches", ())
        self._delegates, self._match = (_RightAlignedDelegate(self), _BoldDelegate(self)), 0
        self._plain = QStyledItemDelegate(self)
        choices = self._title, self.centre, self.down, self._with, self.across
        top = row(self.bar, *choices, (self.remark, 1), margin=3)
        self.setLayout(column(top, (self.table, 1)))
        self.bar.currentChanged.connect(self._fill)
        self.table.selectionModel().currentChanged.connect(self._choose)
        self.table.row_chosen.connect(lambda _: self.match_opened.emit())

    @property
    def title(self) -> str:
        return pages.PAGES[self.bar.currentIndex()]

    @property
    def current_match(self) -> int | None:
        """The index of the selected match, or None if there is none or the rows are counts."""
        rows = self.table.selected_rows() if self._page and not self._page.open else []
        return rows[0] if rows else None

    def show_matches(self, matches: MatchTable, current: int) -> None:
        old, self.matches, self._match = self.matches, matches, current
        added = [each.name for each in matches.codings if not old or each not in old.codings]
        usual = matches.usual_headings()
        listed = [(heading, heading, "") for heading in dict.fromkeys([*usual, *matches.columns])]
        names = [(name, name or "the match", "") for name in matches.hits.names]
        for choice, items, first in (
            (self.centre, names, _shortest_node(matches)),
            (self.down, listed, usual[0]),
            (self.across, listed, usual[min(len(usual) - 1, 1)]),
        ):
            chosen = choice.value
            choice.offer(items)
            choice.show_value(first)
            if old and old.hits.names == matches.hits.names and chosen is not None:
                choice.show_value(chosen)
        for name in added if old and old.pattern == matches.pattern else ():
            self.across.show_value(name)
            if self.title == pages.COUNTS:
                self.down.show_value(name)
        self._fill()

    def _fill(self) -> None:
        title, matches, marks = self.title, self.matches, self._marks.by_row
        self._title.setText(_TITLES.get(title, ""))
        self.centre.setVisible(title == pages.CONCORDANCE)
        self.down.setVisible(title in (pages.COUNTS, pages.CROSS_TABLE))
        for widget in (self._with, self.across):
            widget.setVisible(title == pages.CROSS_TABLE)
        if matches is None:
            return
        makers: dict[str, Callable[[], pages.MatchPage]] = {
            pages.CONCORDANCE: partial(
                pages.build_concordance_page, matches, marks, self.centre.value
            ),
            pages.TABLE: partial(pages.build_table_page, matches, marks),
            pages.COUNTS: partial(pages.build_counts_page, matches, self.down.value),
            pages.CROSS_TABLE: partial(
                pages.build_cross_page, matches, self.down.value, self.across.value
            ),
        }
        self._page = None
        self._jobs.drop(_OPENING)
        self._jobs.start(_JOB, "Counting", lambda _: makers[title](), partial(self._show, title))

    def _show(self, title: str, page: pages.MatchPage) -> None:
        table, header = self.table, self.table.horizontalHeader()
        is_concordance = title == pages.CONCORDANCE
        self._page = page
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        table.set_headings(page.headings)
        for place, own in enumerate(self._delegates, pages.BEFORE_COLUMN):
            table.setItemDelegateForColumn(place, own if is_concordance else self._plain)
        behaviours = QTableView.SelectionBehavior
        is_by_cell = title == pages.CROSS_TABLE
        table.setSelectionBehavior(behaviours.SelectItems if is_by_cell else behaviours.SelectRows)
        table.show_rows(page.rows)
        for section in (pages.BEFORE_COLUMN, pages.BEFORE_COLUMN + 2) if is_concordance else ():
            header.setSectionResizeMode(section, QHeaderView.ResizeMode.Stretch)
        if is_concordance:
            middle = pages.BEFORE_COLUMN + 1
            table.setColumnWidth(middle, table.columnWidth(middle) + 16)
        if not page.open:
            table.setColumnWidth(0, 28)
            table.select_row(self._match)
            # Just after a reset the table has no rows laid out, and so nowhere to scroll to.
            QTimer.singleShot(0, table, lambda: table.scrollTo(table.currentIndex()))
        self.remark.show_text(page.remark)
        self.page_changed.emit()

    def _choose(self, index: QModelIndex) -> None:
        if not (index.isValid() and (page := self._page)):
            return
        at, place = self.table.given_row(index), index.column()
        if page.open is None:
            self._match = at
            self.match_chosen.emit(at)
        else:
            work = partial(page.open, at, place)
            self._jobs.start(
                _OPENING, "Listing", lambda _: work(), lambda found: self.cell_opened.emit(*found)
            )

    def step(self) -> None:
        """Show the current row's new mark, and go to the next row."""
        self.table.viewport().update()
        self.table.selectRow(
            min(self.table.currentIndex().row() + 1, self.table.model().rowCount() - 1)
        )

    def export(self, saved: Callable[[str], object]) -> None:
        """Save the counts that are on screen, or else every column of every match."""
        page, matches = self._page, self.matches

        def save_counts(path: Path) -> None:
            assert page
            with stage_text(path, as_csv(page.headings, page.rows), "utf-8-sig") as staged:
                staged.commit()

        if page and page.open:
            save_in_a_job(self, self._jobs, "counts", {".csv": "CSV"}, save_counts, saved)
        elif matches is not None:
            save_in_a_job(self, self._jobs, "matches", KINDS, matches.save, saved)
