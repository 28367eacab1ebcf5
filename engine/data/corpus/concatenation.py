"""Concatenate corpora."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from engine.data.corpus.builder import build_corpus
from engine.data.corpus.corpus import TABLES, Corpus, SourceFile
from engine.data.corpus.table import StringPool, Table
from engine.support.arrays import Array, Ints, offsets_from
from engine.support.errors import Problem


class _Column:
    """A column that grows in place. Keeping parts to concatenate would fragment the heap."""

    def __init__(self, kind: np.dtype[np.generic]) -> None:
        self._kind, self._bytes = kind, bytearray()

    def add(self, values: Array) -> None:
        self._bytes += np.ascontiguousarray(values, self._kind).data

    def pad_to(self, rows: int) -> None:
        self._bytes += bytes(rows * self._kind.itemsize - len(self._bytes))

    def finished(self) -> Array:
        return np.frombuffer(self._bytes, self._kind)


class _JoinedTable:
    def __init__(self) -> None:
        self._counts, self._rows = _Column(np.dtype(np.int64)), 0
        self._numbers: dict[str, _Column] = {}
        self._texts: dict[str, _Column] = {}

    def add(self, table: Table, renumbering: Ints) -> None:
        texts = {name: renumbering.take(values) for name, values in table.texts.items()}
        for columns, added in ((self._numbers, table.numbers), (self._texts, texts)):
            for name, values in added.items():
                if (column := columns.get(name)) is None:
                    column = columns[name] = _Column(values.dtype)
                column.pad_to(self._rows)
                column.add(values)
        self._counts.add(np.diff(table.offsets))
        self._rows += len(table)

    def finished(self) -> Table:
        for column in (*self._numbers.values(), *self._texts.values()):
            column.pad_to(self._rows)
        return Table(
            offsets_from(self._counts.finished()),
            {name: column.finished() for name, column in self._numbers.items()},
            {name: column.finished() for name, column in self._texts.items()},
        )


def concatenate_corpora(corpora: Iterable[Corpus]) -> Corpus:
    """Concatenate corpora with their sources and reports, without holding them all in memory."""
    rest = iter(corpora)
    first, second = next(rest, None), next(rest, None)
    if first is None or second is None:
        return build_corpus([]) if first is None else first
    strings, tables = StringPool(), {name: _JoinedTable() for name in TABLES}
    sources: list[SourceFile] = []
    problems: list[Problem] = []
    notes: list[Problem] = []
    warnings: list[Problem] = []
    for corpus in chain([first, second], rest):
        renumbering = strings.column(corpus.strings)
        for name, table in tables.items():
            table.add(getattr(corpus, name), renumbering)
        sources += corpus.sources
        problems += corpus.problems
        notes += corpus.notes
        warnings += corpus.warnings
    sentences, terminals, phrases, chunks, links = (table.finished() for table in tables.values())
    return Corpus(
        strings.listed(),
        *(sentences, terminals, phrases, chunks, links),
        sources=tuple(sources),
        problems=tuple(problems),
        notes=tuple(notes),
        warnings=tuple(warnings),
    )
