"""The storage of a corpus: tables of columns ragged by sentence, and a pool of interned strings."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from engine.support.arrays import Array, Flags, Ints, Longs, copy_rows, count_flags_before, select


class StringPool:
    """Interns strings: gives each distinct one a number. 0 is the empty string, meaning absent."""

    def __init__(self, known: Iterable[str] = ("",)) -> None:
        self._numbers: defaultdict[str, int] = defaultdict(None, zip(known, count()))
        # A lookup then numbers a new string, with no Python code in between.
        self._numbers.default_factory = count(len(self._numbers)).__next__
        self._listed: list[str] = []

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, number: int) -> str:
        return (self._listed if number < len(self._listed) else self._current())[number]

    def number(self, string: str) -> int:
        return self._numbers[string]

    def numbers(self, strings: Iterable[str]) -> list[int]:
        return list(map(self._numbers.__getitem__, strings))

    def column(self, strings: Iterable[str]) -> Ints:
        return np.fromiter(map(self._numbers.__getitem__, strings), np.int32)

    def listed(self) -> list[str]:
        return list(self._numbers)

    def lookup(self, column: Array) -> list[str]:
        """Look up the string for each number in a column."""
        return list(map(self._current().__getitem__, column.tolist()))

    def evaluate(self, column: Ints, function: Callable[[str], Any], kind: DTypeLike) -> Array:
        """Apply a function to a column, once for each distinct string. ``kind`` is the dtype."""
        is_used, rows = np.zeros(len(self), np.bool_), column.astype(np.intp)
        is_used[rows] = True
        used, values = np.flatnonzero(is_used), np.zeros(len(self), kind)
        values[used] = np.fromiter(map(function, self.lookup(used)), kind, len(used))
        return values.take(rows)

    def flag(self, column: Ints, test: Callable[[str], object]) -> Flags:
        return self.evaluate(column, test, np.bool_)

    def convert(self, column: Ints, function: Callable[[str], str]) -> Ints:
        """Map a column's strings through a function, and return the numbers of the results."""
        return self.evaluate(column, lambda string: self._numbers[function(string)], np.int32)

    def _current(self) -> list[str]:
        if (added := len(self._numbers) - len(self._listed)) > 0:
            self._listed += reversed(list(islice(reversed(self._numbers), added)))
        return self._listed


@dataclass(frozen=True, eq=False)
class Table:
    """Sentence ``i`` owns rows ``offsets[i]:offsets[i + 1]``. ``texts`` hold string numbers."""

    offsets: Longs
    numbers: dict[str, Array] = field(default_factory=dict)
    texts: dict[str, Ints] = field(default_factory=dict)

    def __len__(self) -> int:
        return int(self.offsets[-1])

    def rows(self, sentence: int) -> slice:
        return slice(int(self.offsets[sentence]), int(self.offsets[sentence + 1]))

    def column(self, name: str) -> Ints:
        """A text column, which is all 0 if there is none of this name."""
        return self.texts[name] if name in self.texts else np.zeros(len(self), np.int32)

    def take(self, sentences: Array) -> "Table":
        return self.with_rows(*select(self.offsets, sentences))

    def where(self, keep: Flags) -> "Table":
        return self.with_rows(count_flags_before(keep, self.offsets), keep)

    def with_rows(self, offsets: Longs, rows: Array | slice) -> "Table":
        return Table(
            offsets,
            {name: copy_rows(column, rows) for name, column in self.numbers.items()},
            {name: copy_rows(column, rows) for name, column in self.texts.items()},
        )
