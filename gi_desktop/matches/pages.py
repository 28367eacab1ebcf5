"""Builds the rows of the four views of search matches: concordance, table, counts, cross-table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np

from engine.application.search.table import MatchTable
from engine.support.arrays import Array

PAGES = CONCORDANCE, TABLE, COUNTS, CROSS_TABLE = "Concordance", "Table", "Counts", "Cross-table"
BEFORE_COLUMN = 2
_MOST_ACROSS = 30
_SIGNS = {True: "✓", False: "✗"}
_BLANK = "(none)"


@dataclass(frozen=True)
class MatchPage:
    """The headings and rows of one view.

    For counts, ``open`` takes a cell's row and column, and returns a title and the indices of its
    matches. If ``open`` is None, each row is one match.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    open: Callable[[int, int], tuple[str, Array]] | None = None
    remark: str = ""


class _LazyRows(Sequence[Sequence[Any]]):
    """A lazy sequence of rows, built on access so that they show the current ``marks``."""

    def __init__(self, columns: Sequence[Sequence[str]], marks: Mapping[int, bool]) -> None:
        self._columns, self._marks = columns, marks

    def __len__(self) -> int:
        return len(self._columns[0])

    @overload
    def __getitem__(self, row: int) -> Sequence[Any]: ...
    @overload
    def __getitem__(self, row: slice) -> Sequence[Sequence[Any]]: ...
    def __getitem__(self, row: int | slice) -> Any:
        if isinstance(row, slice):
            return [self[at] for at in range(len(self))[row]]
        sign = _SIGNS[self._marks[row]] if row in self._marks else ""
        return [sign, *(column[row] for column in self._columns)]


def build_concordance_page(table: MatchTable, marks: Mapping[int, bool], name: str) -> MatchPage:
    """Build a concordance centred on the node ``name``, or with "" on the whole match."""
    columns = next(iter(table.columns.values())), *table.contexts[name]
    return MatchPage(
        ("", "Sentence", "Before", name or "Match", "After"), _LazyRows(columns, marks)
    )


def build_table_page(table: MatchTable, marks: Mapping[int, bool]) -> MatchPage:
    """Build the full table. The user's own columns come early, to be seen without scrolling."""
    first, *rest = table.columns
    own = [heading for heading in table.own_headings if heading in rest]
    headings = [first, *own, *(heading for heading in rest if heading not in own)]
    return MatchPage(("", *headings), _LazyRows([table.columns[each] for each in headings], marks))


def build_counts_page(table: MatchTable, heading: str) -> MatchPage:
    counts = table.count(heading)

    def open_row(row: int, _: int) -> tuple[str, Array]:
        value = counts[row][0]
        return f"{heading} is {value or _BLANK}", table.where([(heading, value)])

    rows = [(value or _BLANK, count, 100 * count / len(table)) for value, count in counts]
    return MatchPage((heading, "Matches", "%"), rows, open_row)


def build_cross_page(table: MatchTable, down: str, across: str) -> MatchPage:
    crossed, totals = table.cross(down, across, _MOST_ACROSS), dict(table.count(down))

    def open_cell(row: int, column: int) -> tuple[str, Array]:
        conditions = [(down, crossed.rows[row])]
        conditions += [(across, crossed.columns[column - 2])] if column > 1 else []
        title = " and ".join(f"{heading} is {value or _BLANK}" for heading, value in conditions)
        return title, table.where(conditions)

    pairs = zip(crossed.rows, crossed.counts, strict=True)
    rows = [(value or _BLANK, totals[value], *counts) for value, counts in pairs]
    is_cut = np.sum(crossed.counts) < len(table)
    remark = f"The {_MOST_ACROSS} commonest values of {across} are shown." if is_cut else ""
    return MatchPage(
        (down, "All", *(each or _BLANK for each in crossed.columns)), rows, open_cell, remark
    )
