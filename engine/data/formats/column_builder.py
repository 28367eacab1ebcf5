"""Build a corpus from whole columns, leaving out the sentences that a reader rejects."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from heapq import merge
from itertools import chain

import numpy as np

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.table import StringPool, Table
from engine.data.formats.base import FIXED_COLUMNS
from engine.support import limits
from engine.support.arrays import (
    Array,
    Flags,
    Ints,
    offsets_from,
    positions_in_segment,
    run_starts,
    segment_any,
    segment_ids,
    segment_ids_of,
)
from engine.support.errors import Problem

LEFT_OUT = "; the sentence is left out"


class ColumnBuilder:
    """Builds the corpus that a ``CorpusBuilder`` would, without a ``Record`` for each sentence.

    ``lines`` says where each sentence starts. A field that is empty throughout is dropped, unless
    it holds ``blank``, which stands for a value that the file has and leaves empty.
    """

    def __init__(self, file: str, strings: StringPool, lines: Array) -> None:
        self.file, self.strings, self.lines = file, strings, lines
        self.kept = np.ones(len(lines), np.bool_)
        # No reader lets this character through.
        self.blank = strings.number("\0\0")
        self._problems: dict[int, Problem] = {}
        nothing, none = np.zeros(len(lines) + 1, np.int64), np.zeros(0, np.int32)
        self.terminals = Table(nothing)
        self.phrases = Table(nothing, {"parent": none}, {"label": none})
        self.chunks = Table(nothing, {"start": none, "end": none}, {"label": none})
        self.links = Table(nothing, {"child": none, "parent": none}, {"label": none})
        self.chunked = np.zeros(len(lines), np.bool_)

    def set_words(self, offsets: Array, texts: dict[str, Ints]) -> None:
        """Set the terminals, for a format with no trees and no empty elements."""
        count = len(texts["word"])
        parents, empty = np.full(count, -1, np.int32), np.zeros(count, np.bool_)
        self.terminals = Table(offsets, {"parent": parents, "empty": empty}, texts)

    def keep_field(self, column: Ints) -> Ints:
        """Mark a column's empty values as ``blank``, so that the field is kept even if empty."""
        return np.where(column == 0, np.int32(self.blank), column)

    def reject(self, sentence: int, line: int, message: str) -> None:
        """Leave a sentence out. Only its first error is reported."""
        self._problems.setdefault(int(sentence), Problem(self.file, int(line), message))
        self.kept[sentence] = False

    def reject_rows(
        self, faulty: Flags, offsets: Array, explain: Callable[[int], tuple[int, str]]
    ) -> None:
        """Reject sentences with faulty rows. ``explain`` gives the first one's line and cause."""
        rows = np.flatnonzero(faulty)
        sentences = segment_ids_of(offsets, rows)
        new = run_starts(sentences) & self.kept[sentences]
        for row, sentence in zip(rows[new].tolist(), sentences[new].tolist(), strict=True):
            line, cause = explain(row)
            self.reject(sentence, line, cause + LEFT_OUT)

    def check_lengths(self) -> None:
        lengths = np.diff(self.terminals.offsets)
        for at in np.flatnonzero(lengths > limits.SENTENCE_WORDS).tolist():
            self.reject(at, self.lines[at], limits.too_long(lengths[at]))
        has_words = segment_any(~self.terminals.numbers["empty"], self.terminals.offsets)
        for at in np.flatnonzero(~has_words).tolist():
            self.reject(at, self.lines[at], "this sentence has no words")

    def finish(self, fields: Sequence[Mapping[str, str]] = ()) -> Corpus:
        """Build the corpus. ``fields`` are those of each sentence, if the format has any."""
        self.check_lengths()
        kept = np.flatnonzero(self.kept)
        tables = [self.terminals, self.phrases, self.chunks, self.links]
        if len(kept) < len(self.kept):
            tables = [table.take(kept) for table in tables]
        own = [{"file": self.file, **(fields[at] if fields else {})} for at in kept.tolist()]
        values = self.strings.column(chain.from_iterable(each.values() for each in own))
        listed = Table(offsets_from(list(map(len, own))), {}, {"value": values})
        strings, renumbering = self._number_by_first_use([listed, *tables])
        names = StringPool(["file"])
        keys = names.column(chain.from_iterable(own))
        columns = np.zeros((len(names), len(kept)), np.int32)
        columns[keys, segment_ids(listed.offsets)] = renumbering[values]
        sentences = Table(
            np.arange(len(kept) + 1, dtype=np.int64),
            {"line": self.lines[kept].astype(np.int32), "chunked": self.chunked[kept]},
            dict(zip(names.listed(), columns, strict=True)),
        )
        terminals, phrases, chunks, links = (_finish_table(table, renumbering) for table in tables)
        problems = tuple(self._problems[at] for at in sorted(self._problems))
        return Corpus(strings, sentences, terminals, phrases, chunks, links, problems=problems)

    def _number_by_first_use(self, tables: Sequence[Table]) -> tuple[list[str], Ints]:
        """Number the strings in order of first use, as ``CorpusBuilder`` does.

        Learners break ties by these numbers, so they must not depend on how a file is read.
        """
        sizes = [np.diff(table.offsets) * len(table.texts) for table in tables]
        starts = offsets_from(np.sum(sizes, axis=0))
        first, before = np.full(len(self.strings), starts[-1]), starts[:-1].copy()
        for table, size in zip(tables, sizes, strict=True):
            sentence = segment_ids(table.offsets)
            places = before[sentence] + positions_in_segment(table.offsets)
            step = np.diff(table.offsets)[sentence]
            for column in table.texts.values():
                np.minimum.at(first, column, places)
                places += step
            before += size
        first[0], first[self.blank] = -1, starts[-1]
        used = np.flatnonzero(first < starts[-1])
        used = used[np.argsort(first[used])]
        renumbering = np.zeros(len(first), np.int32)
        renumbering[used] = np.arange(len(used))
        return self.strings.lookup(used), renumbering


def _finish_table(table: Table, renumbering: Ints) -> Table:
    """Renumber a table's strings. Fixed columns come first, then fields in order of first use."""

    def first_sentence(name: str) -> int:
        if name in FIXED_COLUMNS:
            return -1
        return int(segment_ids_of(table.offsets, (table.texts[name] != 0).argmax()))

    names = [name for name, column in table.texts.items() if name in FIXED_COLUMNS or column.any()]
    texts = {name: renumbering[table.texts[name]] for name in sorted(names, key=first_sentence)}
    return replace(table, texts=texts)


def with_reports(corpus: Corpus, builder: CorpusBuilder) -> Corpus:
    """Add the problems, notes and warnings that ``builder`` collected to the corpus."""
    reports = builder.build()
    problems = merge(corpus.problems, reports.problems, key=lambda problem: problem.line or 0)
    return replace(corpus, problems=tuple(problems), notes=reports.notes, warnings=reports.warnings)
