"""The sentence list widget, with its filters and the progress of annotation."""

import numpy as np
from PySide6.QtCore import QModelIndex, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QProgressBar, QSpinBox, QTableView, QWidget

from engine.application.analysis.scope import Scope
from engine.models.supervision.annotation import Status
from engine.models.supervision.corrections import NO_CORRECTIONS, Corrections
from engine.support.arrays import Array
from engine.support.formatting import format_score
from gi_desktop.appearance import appearance
from gi_desktop.sentences.match_highlighting import MatchDelegate
from gi_desktop.sentences.model import F1, LENGTH, NUMBER, SENTENCE, SIGNS, STATUS, SentenceModel
from gi_desktop.sentences.search_box import SearchBox
from gi_desktop.session import Session
from gi_desktop.state import Mode
from gi_desktop.views.persistent_layout import PersistentColumns
from gi_desktop.widgets import (
    ElidedLabel,
    ValueComboBox,
    button,
    caption,
    column,
    panel,
    plain_tooltip,
    row,
    style_table,
)


def _count(corrections: Corrections, status: Status, scope: Scope | None) -> int:
    if scope is None or not corrections.annotations:
        return 0
    return int(np.count_nonzero(corrections.with_status(status, len(scope.whole))[scope.indices]))


class _SentenceTable(QTableView):
    def keyboardSearch(self, search: str) -> None:
        """Do nothing. Qt would scan every sentence for one that starts with the typed letter."""

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Keep the current row in view when the list shrinks, as when a notice appears."""
        top = self.visualRect(self.currentIndex()).top()
        was_in_view = 0 <= top < event.oldSize().height()
        super().resizeEvent(event)
        if was_in_view:
            self.scrollTo(self.currentIndex())


class SentenceList(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.search = SearchBox(session)
        self.max_length = QSpinBox(maximum=999)
        self.max_length.setSpecialValueText("any")
        self.max_length.setKeyboardTracking(False)
        self.max_length.setAccessibleName("Maximum sentence length")
        self.max_length.setToolTip(
            plain_tooltip("Learn from, show and score only sentences of at most so many words.")
        )
        statuses = [(status, f"{status} {SIGNS[status]}".strip(), "") for status in Status]
        self.status = ValueComboBox(
            "Show by status", [(None, "all", ""), *statuses], lambda _: self._refilter()
        )
        self.narrowed = ElidedLabel()
        self.show_all = button("Show all", lambda: session.show_only("", None))
        self._narrowing = panel(row((self.narrowed, 1), self.show_all, margin=4))
        self.score = ElidedLabel()
        self._scoring = panel(row(self.score))
        self._scoring.setContentsMargins(4, 0, 4, 4)
        self.progress_bar = QProgressBar(textVisible=False)
        self.progress_bar.setFixedSize(60, 10)
        self.progress_bar.setAccessibleName("Sentences done")
        self.progress = ElidedLabel()
        self.model = SentenceModel(self)
        self.table = _SentenceTable()
        style_table(self.table, "Sentences")
        self.table.setModel(self.model)
        self.context = MatchDelegate(session, self.model, self)
        self.table.setItemDelegateForColumn(SENTENCE, self.context)
        header = self.table.horizontalHeader()
        header.setMinimumSectionSize(16)
        header.setSectionResizeMode(SENTENCE, QHeaderView.ResizeMode.Stretch)
        self._columns = PersistentColumns(self.table, NUMBER)
        self.table.setSortingEnabled(True)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        length, status = caption("&Words up to", self.max_length), caption("&Show", self.status)
        filters = row(length, self.max_length, None, status, self.status, margin=4)
        footer = panel(row(self.progress_bar, (self.progress, 1), margin=4))
        self.parts = column(
            self.search, filters, self._narrowing, self._scoring, self.table, footer
        )
        self.parts.setSpacing(0)
        self.setLayout(self.parts)

        self.max_length.valueChanged.connect(lambda n: session.change(max_length=n or None))
        self.table.selectionModel().currentRowChanged.connect(self._row_chosen)
        self.model.modelReset.connect(self._follow_current)
        session.corpus_changed.connect(lambda: self.status.show_value(None))
        session.result_changed.connect(self._fit_columns)
        session.scores_changed.connect(self._show)
        session.mode_changed.connect(lambda: footer.setVisible(session.work is Mode.ANNOTATE))
        session.filter_changed.connect(self._refilter)
        session.state_changed.connect(self._show_length)
        session.sentence_changed.connect(self._follow_current)
        appearance().font_changed.connect(self._use_font)
        self._use_font()
        self._fit_columns()
        self._show()

    def _use_font(self) -> None:
        self.context.font = appearance().sized_font()
        height = max(QFontMetrics(self.context.font).height(), self.fontMetrics().height())
        self.table.verticalHeader().setDefaultSectionSize(height + 9)
        self.table.viewport().update()

    def listed(self) -> Array:
        """The sentences that pass the filters, as indices in the whole corpus."""
        result = self._session.visible
        return (
            np.sort(result.scope.indices[self._filter_rows()]) if result else np.zeros(0, np.int64)
        )

    def neighbour(self, rows: int) -> int | None:
        """Return the sentence that is ``rows`` below the current one, as the list is sorted."""
        if not (count := self.model.rowCount()):
            return self._session.current
        here = self.model.row_of(self._session.current)
        return self.model.sentence_at(0 if here is None else min(max(here + rows, 0), count - 1))

    def step(self, rows: int) -> None:
        self._session.select(self.neighbour(rows))

    def _filter_rows(self, staying: int | None = None) -> Array:
        """Return the rows of the scope that pass the filters.

        The sentence ``staying`` passes the status filter, so that an edit does not remove it.
        """
        session = self._session
        if session.visible is None or session.state is None:
            return np.zeros(0, np.int64)
        scope = session.visible.scope
        rows = np.arange(len(scope.indices))
        if session.list_filter:
            row_of = np.full(len(scope.whole), -1)
            row_of[scope.indices] = rows
            rows = row_of[np.asarray(session.list_filter[1], np.int64)]
            rows = rows[rows >= 0]
        if self.status.value is not None:
            passes = session.state.annotations.with_status(self.status.value, len(scope.whole))
            passes[[] if staying is None else staying] = True
            rows = rows[passes[scope.indices[rows]]]
        return rows

    def _refilter(self) -> None:
        self._show(keep_current=False)
        if self.model.row_of(self._session.current) is None:
            self.step(0)

    def _show(self, keep_current: bool = True) -> None:
        session = self._session
        corrections = session.state.annotations if session.state else NO_CORRECTIONS
        staying = keep_current and self.model.row_of(session.current) is not None
        rows = self._filter_rows(session.current if staying and session.visible else None)
        self.model.show(session.visible, corrections, rows)
        self._follow_current()
        self._show_score(rows)
        self._narrowing.setVisible(session.list_filter is not None)
        self.narrowed.show_text(
            f"{self.model.rowCount():,}: {session.list_filter[0]}" if session.list_filter else ""
        )
        scope = session.visible.scope if session.visible else None
        total, statuses = (
            len(scope.indices) if scope else 0,
            (Status.DONE, Status.EDITED, Status.FLAGGED),
        )
        done, edited, flagged = (_count(corrections, status, scope) for status in statuses)
        self.progress_bar.setRange(0, max(total, 1))
        self.progress_bar.setValue(done)
        self.progress.show_text(
            f"{done:,} of {total:,} done, {edited:,} edited, {flagged:,} flagged"
        )

    def _show_score(self, rows: Array) -> None:
        """Show the score of the listed sentences if the list is filtered."""
        result = self._session.visible
        narrowed = self._session.list_filter is not None or self.status.value is not None
        score = None
        if result and narrowed and len(rows):
            score = result.layers.score_of(result.scope.indices[rows])
        self._scoring.setVisible(score is not None)
        if score:
            rates = (format_score(rate, 1) for rate in (score.precision, score.recall, score.f1))
            self.score.show_text(
                "These score P {}  R {}  F1 {}".format(*rates),
                f"{score.matched:,} of {score.gold:,} gold brackets found, of {score.test:,} "
                f"proposed ({score.protocol}). File > Export can write just these sentences.",
            )

    def _show_length(self) -> None:
        with QSignalBlocker(self.max_length):
            self.max_length.setValue(self._session.settings.max_length or 0)

    def _fit_columns(self) -> None:
        result = self._session.visible
        self.table.setColumnHidden(F1, not (result and result.scope.whole.has_tree.any()))
        widest = {
            NUMBER: str(len(result.scope.whole) if result else 0),
            STATUS: "..",
            LENGTH: "Words",
            F1: "100",
        }
        for section, text in widest.items():
            self._columns.fit(section, self.fontMetrics().horizontalAdvance(text) + 20)

    def _row_chosen(self, index: QModelIndex) -> None:
        if index.isValid():
            self._session.select(self.model.sentence_at(index.row()))

    def _follow_current(self) -> None:
        if not self.model.is_of(self._session.visible):
            return  # The text has changed, and the list has not been updated yet.
        target = self.model.row_of(self._session.current)
        if target is None:
            self.table.selectionModel().clear()
        elif target != self.table.currentIndex().row():
            self.table.setCurrentIndex(self.model.index(target, SENTENCE))
            # Just after a reset the table has no rows laid out, and so nowhere to scroll to.
            QTimer.singleShot(0, self, lambda: self.table.scrollTo(self.table.currentIndex()))
