"""The Qt table model of the sentence list. It sorts arrays, and builds text only for rows shown."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from engine.application.analysis.result import AnalysisResult
from engine.models.supervision.annotation import Status
from engine.models.supervision.corrections import NO_CORRECTIONS, Corrections
from engine.support.arrays import Array, Longs
from engine.support.formatting import truncate
from gi_desktop.views.text_table import (
    ALIGNMENT,
    DISPLAY,
    LEFT,
    RIGHT,
    ROOT,
    TOOL_TIP,
    DataRole,
    Index,
)
from gi_desktop.widgets import plain_tooltip

NUMBER, STATUS, SENTENCE, LENGTH, F1 = range(5)
SIGNS = {Status.UNTOUCHED: "", Status.EDITED: "✎", Status.DONE: "✓", Status.FLAGGED: "⚑"}
_HEADINGS = ("#", "", "Sentence", "Words", "F1")
_HELP = (
    "The sentence's place in the corpus",
    "✎ edited, ✓ done, ⚑ flagged, * has a note",
    "",
    "The number of words, without punctuation",
    "A dash means that the sentence has no bracket to score",
)
_ROLES = frozenset({DISPLAY, ALIGNMENT, TOOL_TIP, int(DataRole.AccessibleTextRole)})
_LAST = np.iinfo(np.uint16).max


class SentenceModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._result: AnalysisResult | None = None
        self._corrections = NO_CORRECTIONS
        self._wanted: Array = np.zeros(0, np.int64)
        self._rows: Longs = np.zeros(0, np.int64)
        self._sorting = (NUMBER, Qt.SortOrder.AscendingOrder)

    def show(self, result: AnalysisResult | None, corrections: Corrections, wanted: Array) -> None:
        """Set the contents. ``wanted`` are rows of the result's scope, in their unsorted order."""
        same_scope = result and self._result and result.scope.indices is self._result.scope.indices
        rows = self._ordered(result, corrections, wanted)
        moved = not (same_scope and np.array_equal(rows, self._rows))
        changed = self._changed_rows(result, corrections) if not moved else []
        if moved:
            self.beginResetModel()
        self._result, self._corrections = result, corrections
        self._wanted, self._rows = wanted, rows
        if moved:
            self.endResetModel()
        elif changed:
            self.dataChanged.emit(
                self.index(min(changed), 0), self.index(max(changed), len(_HEADINGS) - 1)
            )

    def is_of(self, result: AnalysisResult | None) -> bool:
        """Whether the model's rows belong to the same corpus as ``result``."""
        return bool(result and self._result and result.scope.whole is self._result.scope.whole)

    def _changed_rows(self, result: AnalysisResult | None, corrections: Corrections) -> list[int]:
        """Return rows that span all that must be repainted. After one edit, it is just that row."""
        if result is None or self._result is None or not len(self._rows):
            return []
        if result.induction is not self._result.induction or result.induction is None:
            return [0, len(self._rows) - 1]
        if len(corrections.last_changed) != 1:
            return [0, len(self._rows) - 1]
        return [row for at in corrections.last_changed if (row := self.row_of(at)) is not None]

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self.show(self._result, self._corrections, self._wanted)

    def _ordered(
        self, result: AnalysisResult | None, corrections: Corrections, wanted: Array
    ) -> Longs:
        if result is None:
            return np.zeros(0, np.int64)
        column, descending = self._sorting[0], self._sorting[1] == Qt.SortOrder.DescendingOrder
        if (keys := _sort_keys(column, result, corrections)) is None:
            return wanted[::-1] if descending else wanted
        return wanted[_argsort_keys(keys[wanted], descending)]

    def sentence_at(self, row: int) -> int:
        """Return the index in the whole corpus of the sentence in a row."""
        assert self._result is not None
        return int(self._result.scope.indices[self._rows[row]])

    def row_of(self, sentence: int | None) -> int | None:
        row = self._result.scope.row_of(sentence) if self._result and sentence is not None else None
        found = np.flatnonzero(self._rows == row) if row is not None else self._rows[:0]
        return int(found[0]) if len(found) else None

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == ALIGNMENT:
            return LEFT
        if role == TOOL_TIP:
            return _HELP[section]
        return _HEADINGS[section] if role == DISPLAY else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in _ROLES or self._result is None:
            return None
        column = index.column()
        if role == ALIGNMENT:
            return LEFT if column in (SENTENCE, STATUS) else RIGHT
        scope, row = self._result.scope, int(self._rows[index.row()])
        at = int(scope.indices[row])
        said = self._corrections[at]
        if role == TOOL_TIP:
            sentence = scope.whole[at]
            place = f"{sentence.id}: {sentence.file}, line {sentence.line}"
            return plain_tooltip(
                f"{truncate(str(sentence), 600)}\n{place}\n{said.status} {said.note}"
            )
        if column == STATUS:
            return (
                SIGNS[said.status] + "*" * bool(said.note) if role == DISPLAY else str(said.status)
            )
        if column == SENTENCE:
            return truncate(str(scope.whole[at]), 80)
        if column == F1:
            return "–" if np.isnan(f1 := self._result.f1[row]) else f"{f1:.0f}"
        return str(scope.whole.text.content_lengths[at] if column == LENGTH else at + 1)


def _sort_keys(column: int, result: AnalysisResult, corrections: Corrections) -> Array | None:
    """Return each in-scope sentence's sort key (NaN if none), or None for the unsorted order."""
    scope = result.scope
    if column == F1:
        return result.f1 * 100
    if column == LENGTH:
        return scope.whole.text.content_lengths[scope.indices]
    if column != STATUS:
        return None
    keys = np.zeros(len(scope.whole), np.int8)
    for rank, status in enumerate(reversed(Status)):
        keys[corrections.with_status(status, len(keys))] = rank
    return keys[scope.indices]


def _argsort_keys(keys: Array, descending: bool) -> Array:
    """Argsort stably. NaN is last in both directions, so unscored sentences never come first."""
    keys = np.minimum(keys.astype(np.float32), _LAST - 1)
    # NumPy sorts 16-bit numbers by radix, ten times as fast as any others.
    ranks = np.fmin(_LAST - 1 - keys if descending else keys, _LAST).round().astype(np.uint16)
    return np.argsort(ranks, kind="stable")
