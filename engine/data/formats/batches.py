"""The input of a format's writer: sentences as single records, or in batches as columns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.data.corpus.corpus import TABLES, Corpus
from engine.data.corpus.labels import EMPTY_TAG
from engine.data.corpus.record import Record
from engine.data.corpus.splicing import replace_trees
from engine.data.corpus.table import StringPool, Table
from engine.data.formats.conversions import (
    SPACES_REPLACED,
    replace_spaces,
    with_a_tree,
    with_marked_traces,
)
from engine.data.formats.losses import ExportLosses
from engine.support.arrays import (
    Array,
    Flags,
    Ints,
    Longs,
    segment_any,
    segment_ids,
    segment_ids_of,
)
from engine.support.progress import Report, silent

PROGRESS_STEP = 2000


class WriterBatch:
    """Sentences of a corpus from index ``first``, with only the strings that they use."""

    def __init__(self, corpus: Corpus, first: int, losses: ExportLosses) -> None:
        self.corpus, self.first, self.losses = corpus, first, losses
        self.strings = StringPool(corpus.strings)

    def enter(self, sentence: int) -> None:
        """Attribute the losses that are reported next to this sentence."""
        self.losses.sentence = self.first + sentence + 1

    def records(self, wanted: Flags) -> Iterator[tuple[int, Record]]:
        for at in np.flatnonzero(wanted).tolist():
            self.enter(at)
            yield at, self.corpus.record(at)

    def fields(self) -> list[dict[str, str]]:
        """Collect the fields of each sentence, as its record would have them."""
        fields: list[dict[str, str]] = [{} for _ in range(len(self.corpus))]
        for name, column in self.corpus.sentences.texts.items():
            rows = np.flatnonzero(column if name != "file" else column[:0])
            for at, value in zip(rows.tolist(), self.strings.lookup(column[rows]), strict=True):
                fields[at][name] = value
        return fields

    def overt_terminals(self) -> Table:
        terminals = self.corpus.terminals
        empty = terminals.numbers["empty"]
        return terminals.where(~empty) if empty.any() else terminals

    def with_trees(self) -> "WriterBatch":
        """This batch with a tree for every sentence, and every empty element tagged -NONE-."""
        corpus, terminals = self.corpus, self.corpus.terminals
        is_marked = terminals.texts["tag"] == self.strings.number(EMPTY_TAG)
        unmarked = terminals.numbers["empty"] & ~(is_marked & (terminals.texts["word"] != 0))
        wanted = ~corpus.has_tree | segment_any(unmarked, terminals.offsets)
        trees = {
            at: with_marked_traces(with_a_tree(record, self.losses))
            for at, record in self.records(wanted)
        }
        return WriterBatch(replace_trees(corpus, trees), self.first, self.losses) if trees else self

    def node_rows(self, references: Array) -> Longs:
        """For one end of each secondary edge, its row among all terminals and then all phrases."""
        terminals, phrases = self.corpus.terminals, self.corpus.phrases
        sentences = segment_ids(self.corpus.links.offsets)
        as_phrases = len(terminals) + phrases.offsets[sentences] + references
        return np.where(references < 0, terminals.offsets[sentences] + ~references, as_phrases)

    def report(self, what: str, table: Table, flags: Flags, examples: Ints | None = None) -> None:
        """Add a loss for each flagged row of a table."""
        rows = np.flatnonzero(flags)
        sentences = self.first + 1 + segment_ids_of(table.offsets, rows)
        quoted = ("" if examples is None else f"“{self.strings[examples[row]]}”" for row in rows)
        self.losses.add_many(what, sentences.tolist(), quoted)

    def as_cells(self, table: Table, column: Ints, absent: str = "_", tabs: bool = False) -> Ints:
        """As ``conversions.as_cells``, for a column of a table."""
        cells = self.strings.convert(column, lambda value: replace_spaces(value, tabs) or absent)
        self.report(SPACES_REPLACED, table, (column != 0) & (cells != column), column)
        return cells

    def join_cells(self, separator: str, columns: Iterable[Array]) -> list[str]:
        """Join columns of string numbers into one line of text for each row."""
        return list(map(separator.join, zip(*map(self.strings.lookup, columns), strict=True)))


def join_sentence_lines(lines: Sequence[str], table: Table) -> str:
    """Join the lines of a table's rows, with a blank line after each sentence."""
    bounds = pairwise(table.offsets.tolist())
    return "".join("\n".join(lines[start:end]) + "\n\n" for start, end in bounds)


@dataclass(frozen=True, eq=False)
class WriterInput:
    """The sentences to write, as ``indices`` of a corpus. Iterating reports progress."""

    corpus: Corpus
    indices: range
    losses: ExportLosses
    report: Report = silent

    def __iter__(self) -> Iterator[Record]:
        for step in self._steps():
            for index in step:
                self.losses.sentence = index + 1
                yield self.corpus.record(index)

    def batches(self) -> Iterator[WriterBatch]:
        for step in self._steps():
            part = _drop_unused_strings(self.corpus.take(np.arange(step.start, step.stop)))
            yield WriterBatch(part, step.start, self.losses)

    def _steps(self) -> Iterator[range]:
        for at in range(0, len(self.indices), PROGRESS_STEP):
            self.report(f"sentence {self.indices[at] + 1:,} of {len(self.corpus):,}")
            yield self.indices[at : at + PROGRESS_STEP]


def _drop_unused_strings(corpus: Corpus) -> Corpus:
    tables = {name: getattr(corpus, name) for name in TABLES}
    columns = (column for table in tables.values() for column in table.texts.values())
    used = corpus.distinct(np.zeros(1, np.int32), *columns)
    renumbering = np.zeros(len(corpus.strings), np.int32)
    renumbering[used] = np.arange(len(used))
    for name, table in tables.items():
        texts = {field: renumbering[column] for field, column in table.texts.items()}
        tables[name] = replace(table, texts=texts)
    return replace(corpus, strings=[corpus.strings[at] for at in used], **tables)
