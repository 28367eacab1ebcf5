"""Split a column file into a grid of interned cells, so that each column is one array."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from engine.arrays import Array, Ints, Longs, offsets_from, owners_of
from engine.corpus.table import Strings

BLANKS = " \t\xa0\u3000\f\v"
Splitter = Callable[[str], list[str]]
_SPACE = re.compile(r"[^\S\n]")
# Splitting holds the GIL, and a short list of cells stays in the processor's cache.
_SPLIT_AT_ONCE = 1 << 16


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows of a column file. Row ``i`` is line ``lines[i]`` of ``source``, counted from 1.

    Its cells are ``cells[starts[i] : starts[i] + widths[i]]``.
    """

    source: list[str]
    strings: Strings
    cells: Ints
    lines: Longs
    starts: Longs
    widths: Longs

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[Row]:
        return map(self.row, range(len(self)))

    def row(self, at: int) -> Row:
        start, line = self.starts[at], int(self.lines[at])
        cells = self.strings.spell(self.cells[start : start + self.widths[at]])
        return Row(line, cells, self.source[line - 1].strip(BLANKS))

    def column(self, at: int | Array, absent: str = "") -> Ints:
        """A column of string numbers, with 0 where a row is too short or holds ``absent``."""
        column: Ints = self.cells.take(self.starts + at, mode="clip")
        column[(self.widths <= at) | (column == self.strings.number(absent))] = 0
        return column

    def take(self, rows: Array | slice) -> "Grid":
        lines, starts, widths = self.lines[rows], self.starts[rows], self.widths[rows]
        return Grid(self.source, self.strings, self.cells, lines, starts, widths)

    def with_cells(self, rows: Array, cells: Sequence[Sequence[str]]) -> "Grid":
        if not cells:
            return self
        starts, widths = self.starts.copy(), self.widths.copy()
        widths[rows] = list(map(len, cells))
        starts[rows] = len(self.cells) + offsets_from(widths[rows])[:-1]
        added = self.strings.column(chain.from_iterable(cells))
        return replace(self, cells=np.append(self.cells, added), starts=starts, widths=widths)


def split_lines(text: str, split: Splitter, is_plain: bool, whole: tuple[str, ...] = ()) -> Grid:
    """Split a text into a grid of the lines that have any cells.

    Args:
        split: Splits one line into cells.
        is_plain: Whether ``split`` splits only at white space. If so, the text is split in bulk and
            ``split`` is called only for ambiguous lines.
        whole: With ``is_plain``, an ambiguous line that has one of these prefixes and no tab is
            kept as one cell.
    """
    source, strings = text.split("\n"), Strings()
    lines = np.arange(1, len(source) + 1, dtype=np.int64)
    if is_plain:
        cells = _split_at("\t" if "\t" in text else " ", text, strings)
        ends = np.flatnonzero(cells == strings.number("\n"))
        starts = np.append(0, ends[:-1] + 1)
        grid = Grid(source, strings, cells, lines, starts, ends - starts)
        is_spaced = np.fromiter(map(bool, map(_SPACE.search, strings.listed())), np.bool_)
        doubtful = np.unique(owners_of(starts, np.flatnonzero(is_spaced[cells])))
    else:
        grid = Grid(source, strings, np.zeros(1, np.int32), lines, 0 * lines, 0 * lines)
        doubtful, whole = lines - 1, ()
    parted = [
        [line.rstrip(BLANKS)] if line.startswith(whole) and "\t" not in line else split(line)
        for line in map(source.__getitem__, doubtful.tolist())
    ]
    grid = grid.with_cells(doubtful, parted)
    return grid.take(grid.widths > 0)


def _split_at(separator: str, text: str, strings: Strings) -> Ints:
    """The cells that are not empty, with a line break as a cell after each line."""
    parts, start = [], 0
    while start <= len(text):
        end = text.find("\n", start + _SPLIT_AT_ONCE)
        end = len(text) if end < 0 else end
        cells = text[start:end].replace("\n", f"{separator}\n{separator}").split(separator)
        cells.append("\n")
        part = strings.column(cells)
        parts.append(part[part != 0])
        start = end + 1
    return np.concatenate(parts)
