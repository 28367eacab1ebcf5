"""Split a column file into a grid of interned cells, so that each column is one array."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from engine.data.corpus.table import StringPool
from engine.data.formats.blocks import blocks_of_text
from engine.data.formats.byte_spans import number_cells
from engine.support.arrays import Array, Ints, Longs, offsets_from, repeat_per_row, segment_ids_of

BLANKS = " \t\xa0\u3000\f\v"
Splitter = Callable[[str], list[str]]
_SPACE = re.compile(r"\s")
# Splitting holds the GIL, and a short list of cells stays in the processor's cache.
_SPLIT_AT_ONCE = 1 << 18


class GridRow(NamedTuple):
    line: int
    cells: list[str]
    text: str


@dataclass(frozen=True, eq=False)
class CellGrid:
    """The rows of a column file. Row ``i`` is line ``lines[i]`` of ``source``, counted from 1.

    Its cells are ``cells[starts[i] : starts[i] + widths[i]]``.
    """

    source: list[str]
    strings: StringPool
    cells: Ints
    lines: Longs
    starts: Longs
    widths: Longs

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[GridRow]:
        return map(self.row, range(len(self)))

    def row(self, at: int) -> GridRow:
        start, line = self.starts[at], int(self.lines[at])
        cells = self.strings.lookup(self.cells[start : start + self.widths[at]])
        return GridRow(line, cells, self.source[line - 1].strip(BLANKS))

    def column(self, at: int | Array, absent: str = "") -> Ints:
        """A column of string numbers, with 0 where a row is too short or holds ``absent``."""
        column: Ints = self.cells.take(self.starts + at, mode="clip")
        column[(self.widths <= at) | (column == self.strings.number(absent))] = 0
        return column

    def take(self, rows: Array | slice) -> "CellGrid":
        lines, starts, widths = self.lines[rows], self.starts[rows], self.widths[rows]
        return CellGrid(self.source, self.strings, self.cells, lines, starts, widths)

    def with_cells(self, rows: Array, cells: Sequence[Sequence[str]]) -> "CellGrid":
        if not cells:
            return self
        starts, widths = self.starts.copy(), self.widths.copy()
        widths[rows] = list(map(len, cells))
        starts[rows] = len(self.cells) + offsets_from(widths[rows])[:-1]
        added = self.strings.column(chain.from_iterable(cells))
        return replace(self, cells=np.append(self.cells, added), starts=starts, widths=widths)


def split_lines(
    text: str, split: Splitter, is_plain: bool, whole: tuple[str, ...] = ()
) -> CellGrid:
    """Split a text into a grid of the lines that have any cells.

    Args:
        split: Splits one line into cells.
        is_plain: Whether ``split`` splits only at white space. If so, the text is split in bulk and
            ``split`` is called only for ambiguous lines.
        whole: With ``is_plain``, an ambiguous line that has one of these prefixes and no tab may be
            kept as one cell.
    """
    source, strings = text.split("\n"), StringPool()
    lines = np.arange(1, len(source) + 1, dtype=np.int64)
    if is_plain:
        cells, offsets = _split_at("\t" if "\t" in text else " ", text, strings)
        starts = offsets[:-1]
        grid = CellGrid(
            source, strings, np.append(cells, np.int32(0)), lines, starts, np.diff(offsets)
        )
        is_whole = np.zeros(len(grid), np.bool_)
        single = np.flatnonzero(grid.widths == 1)
        is_whole[single] = [
            line.startswith(whole) and "\t" not in line and line[-1] not in BLANKS
            for line in map(source.__getitem__, single.tolist())
        ]
        rows = np.flatnonzero(~repeat_per_row(is_whole, offsets))
        spaced = rows[strings.flag(cells[rows], _SPACE.search)]
        doubtful = np.unique(segment_ids_of(offsets, spaced))
    else:
        grid = CellGrid(source, strings, np.zeros(1, np.int32), lines, 0 * lines, 0 * lines)
        doubtful = lines - 1
    parted = list(map(split, map(source.__getitem__, doubtful.tolist())))
    grid = grid.with_cells(doubtful, parted)
    return grid.take(grid.widths > 0)


def _split_at(separator: str, text: str, strings: StringPool) -> tuple[Ints, Longs]:
    """Return the cells that are not empty, and the offsets of the lines among them."""
    cells, widths = [], []
    for block in blocks_of_text(f"{text}\n", _SPLIT_AT_ONCE):
        data = np.frombuffer(block.encode(), np.uint8)
        ends = np.flatnonzero((data == ord(separator)) | (data == ord("\n")))
        starts = np.append(0, ends[:-1] + 1)
        filled = starts < ends
        line_ends = np.flatnonzero(data[ends] == ord("\n")) + 1
        widths.append(np.diff(offsets_from(filled)[line_ends], prepend=0))
        cells.append(number_cells(data, starts[filled], ends[filled], strings))
    return np.concatenate(cells), offsets_from(np.concatenate(widths))
