"""Columns with any number of rows for each sentence, and the strings that they refer to."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Array, Flags, Ints, Longs, flags_before, gather


class Strings:
    """Gives each distinct string a number. Number 0 is the empty string, which means absent."""

    def __init__(self, known: Iterable[str] = ("",)) -> None:
        self._numbers = {string: number for number, string in enumerate(known)}

    def number(self, string: str) -> int:
        return self._numbers.setdefault(string, len(self._numbers))

    def numbers(self, strings: Iterable[str]) -> list[int]:
        known = self._numbers
        return [known.setdefault(string, len(known)) for string in strings]

    def column(self, strings: Iterable[str]) -> Ints:
        return np.array(self.numbers(strings), np.int32)

    def listed(self) -> list[str]:
        return list(self._numbers)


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

    def take(self, sentences: Array) -> "Table":
        return self._with_rows(*gather(self.offsets, sentences))

    def where(self, keep: Flags) -> "Table":
        return self._with_rows(flags_before(keep, self.offsets), keep)

    def _with_rows(self, offsets: Longs, rows: Array) -> "Table":
        return Table(
            offsets,
            {name: column[rows] for name, column in self.numbers.items()},
            {name: column[rows] for name, column in self.texts.items()},
        )
