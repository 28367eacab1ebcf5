"""The ``Corpus`` class, which stores sentences as columns, and ``Sentence``, a view of one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, overload

import numpy as np

from engine.data.corpus.extents import Extents, measure_extents
from engine.data.corpus.node_ids import expand_ids
from engine.data.corpus.normal_form import compose_vocabulary
from engine.data.corpus.record import Chunk, Link, Record
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.table import StringPool, Table
from engine.data.corpus.tagset import Tagset, matches
from engine.data.corpus.tagset_detection import detect_tagset
from engine.data.corpus.text import LEARNED_FIELDS, Text
from engine.data.corpus.tree import Tree
from engine.support.arrays import Array, Flags, Ints, Longs, count_flags_before
from engine.support.caching import cached
from engine.support.errors import Problem

TABLES = ("sentences", "terminals", "phrases", "chunks", "links")


class SourceFile(NamedTuple):
    """A file that was read, and how."""

    file: str
    format: str
    encoding: str


@dataclass(frozen=True, eq=False, repr=False)
class Corpus:
    """An immutable sequence of sentences.

    ``problems`` name what could not be read; ``notes`` say what was assumed or passed over.
    ``warnings`` are signs that the files were misread. ``tokenise`` is how the reader was told
    to cut raw text; the letters that it was told of are in the tagset. ``leaves`` and ``tiers``
    are what it was told about glossed text.

    The tables are internal. Their fixed columns are below; any other text column is a field.

    sentences: line, chunked, file | terminals: parent, empty, word, tag | phrases: parent, label
    chunks: start, end, label | links: child, parent, label

    A project's sentences also have a ``key``, which never changes, and a ``copy`` number, which
    tells apart those that came with the same id.
    """

    strings: list[str]
    sentences: Table
    terminals: Table
    phrases: Table
    chunks: Table
    links: Table
    sources: tuple[SourceFile, ...] = ()
    problems: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()
    chosen_tagset: Tagset | None = None
    warnings: tuple[Problem, ...] = ()
    tokenise: str | None = None
    leaves: str | None = None
    tiers: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.sentences)

    @overload
    def __getitem__(self, index: int) -> "Sentence": ...
    @overload
    def __getitem__(self, index: slice) -> "Corpus": ...
    def __getitem__(self, index: int | slice) -> "Sentence | Corpus":
        if isinstance(index, slice):
            return self.take(range(len(self))[index])
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no sentence {index} among {len(self):,}, counted from 0")
        return Sentence(self, range(len(self))[index])

    def __iter__(self) -> Iterator["Sentence"]:
        return (Sentence(self, index) for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<Corpus of {len(self):,} sentences>"

    def take(self, indices: Sequence[int] | Array) -> "Corpus":
        """A corpus of just these sentences, with the same tagset.

        Args:
            indices: Sentence numbers from 0, or a Boolean mask, as in NumPy's indexing.
        """
        given = np.asarray(indices)
        rows = given.astype(np.int64, copy=False)
        if len(given) and (given.dtype.kind not in "iu" or rows.min() < 0):
            rows = np.arange(len(self))[given]
        tables = [getattr(self, name).take(rows) for name in TABLES]
        return Corpus(self.strings, *tables).with_tagset(self.tagset)

    def with_tagset(self, tagset: Tagset | None) -> "Corpus":
        return replace(self, chosen_tagset=tagset)

    def with_letters(self, letters: str) -> "Corpus":
        return self.with_tagset(replace(self.tagset, letters=letters))

    @cached
    def tagset(self) -> Tagset:
        return self.chosen_tagset or detect_tagset(
            self.overt_column("word"), self.overt_column("tag"), self.strings
        )

    @cached
    def string_numbers(self) -> dict[str, int]:
        return {string: number for number, string in enumerate(self.strings)}

    @cached
    def has_tree(self) -> Flags:
        return np.diff(self.phrases.offsets) > 0

    @property
    def has_chunks(self) -> Flags:
        return self.sentences.numbers["chunked"]

    @cached
    def word_offsets(self) -> Longs:
        return count_flags_before(~self.terminals.numbers["empty"], self.terminals.offsets)

    @cached
    def overt_words(self) -> Ints:
        """The overt words, cached so that all treebanks made from them share one array."""
        return self.overt_column("word")

    @cached
    def overt_tags(self) -> Ints:
        return self.overt_column("tag")

    def overt_column(self, column: str) -> Ints:
        """A text column of the terminals, without the empty elements."""
        values, empty = self.terminals.texts[column], self.terminals.numbers["empty"]
        return values[~empty] if empty.any() else values

    def distinct(self, *columns: Ints) -> list[int]:
        """The distinct string numbers in some columns, in ascending order."""
        present = np.zeros(len(self.strings), np.bool_)
        for column in columns:
            present[column] = True
        return np.flatnonzero(present).tolist()

    @cached
    def text(self) -> Text:
        """The words and tags alone. Composed and decomposed spellings are one word here."""
        words, tags, tagset = self.overt_words, self.overt_column("tag"), self.tagset
        reduced = {tag: tagset.reduced(self.strings[tag]) for tag in self.distinct(tags)}
        names = sorted(set(reduced.values()))
        renumbering = np.zeros(len(self.strings), np.int32)
        renumbering[list(reduced)] = StringPool(names).numbers(reduced.values())
        dense = renumbering[tags]
        punctuation = np.array([matches(name, tagset.punctuation) for name in names], bool)[dense]
        by_word = tags == 0 if tagset.punctuation else np.ones(len(tags), bool)
        marks = np.zeros(len(self.strings), np.bool_)
        for word in self.distinct(words[by_word]):
            marks[word] = tagset.is_mark(self.strings[word])
        punctuation |= by_word & marks[words]
        fields = {n: self.overt_column(n) for n in LEARNED_FIELDS if n in self.terminals.texts}
        vocabulary, numbers = compose_vocabulary(
            self.strings, self.distinct(words, *fields.values())
        )
        if numbers is not None:
            words, fields = numbers[words], {n: numbers[column] for n, column in fields.items()}
        columns = self.word_offsets, words, dense, punctuation
        return Text(*columns, vocabulary, names, tagset, fields)

    @cached
    def extents(self) -> Extents:
        return measure_extents(self.terminals, self.phrases, self.text.punctuation)

    def labels_of(self, table: Table) -> tuple[Ints, list[str]]:
        """A table's labels as small numbers, and the names that they stand for."""
        distinct = self.distinct(table.texts["label"])
        renumbering = np.zeros(len(self.strings), np.int32)
        renumbering[distinct] = np.arange(len(distinct))
        return renumbering[table.texts["label"]], [self.strings[label] for label in distinct]

    @cached
    def chunk_spans(self) -> Spans:
        labels, names = self.labels_of(self.chunks)
        start, end = self.chunks.numbers["start"], self.chunks.numbers["end"]
        origin = np.full(len(labels), Origin.SUPPLIED, np.uint8)
        return Spans(self.chunks.offsets, start, end, labels, origin, names)

    def record(self, index: int) -> Record:
        """A sentence as plain lists, which the caller may change."""
        fields = {name: values[0] for name, values in self._texts(self.sentences, index).items()}
        fields.pop("file", None)
        word_fields = expand_ids(self._texts(self.terminals, index), fields.get("id", ""))
        phrase_fields = expand_ids(self._texts(self.phrases, index), fields.get("id", ""))
        terminals, phrases = self.terminals.rows(index), self.phrases.rows(index)
        chunks = self._labelled_rows(self.chunks, index) if self.has_chunks[index] else None
        return Record(
            words=word_fields.pop("word"),
            tags=word_fields.pop("tag"),
            parents=self.terminals.numbers["parent"][terminals].tolist(),
            empty=self.terminals.numbers["empty"][terminals].tolist(),
            labels=phrase_fields.pop("label"),
            phrase_parents=self.phrases.numbers["parent"][phrases].tolist(),
            word_fields={name: values for name, values in word_fields.items() if any(values)},
            phrase_fields={name: values for name, values in phrase_fields.items() if any(values)},
            fields={name: value for name, value in fields.items() if value},
            chunks=None if chunks is None else [Chunk(*row) for row in chunks],
            links=[Link(*row) for row in self._labelled_rows(self.links, index)],
            line=int(self.sentences.numbers["line"][index]),
        )

    def records(self) -> Iterator[Record]:
        return map(self.record, range(len(self)))

    def _texts(self, table: Table, index: int) -> dict[str, list[str]]:
        rows, strings = table.rows(index), self.strings
        return {
            name: [strings[number] for number in column[rows].tolist()]
            for name, column in table.texts.items()
        }

    def _labelled_rows(self, table: Table, index: int) -> list[tuple[int, int, str]]:
        rows = table.rows(index)
        if rows.start == rows.stop:
            return []
        first, second = (column[rows].tolist() for column in table.numbers.values())
        return list(zip(first, second, self._texts(table, index)["label"], strict=True))


@dataclass(frozen=True, slots=True, repr=False)
class Sentence:
    """One sentence of a corpus. ``index`` counts from 0."""

    corpus: Corpus
    index: int

    def _overt_column(self, column: str) -> tuple[str, ...]:
        terminals = self.corpus.terminals
        rows = terminals.rows(self.index)
        numbers = terminals.texts[column][rows][~terminals.numbers["empty"][rows]]
        return tuple(self.corpus.strings[number] for number in numbers.tolist())

    @property
    def words(self) -> tuple[str, ...]:
        """The words in order, without empty elements."""
        return self._overt_column("word")

    @property
    def tags(self) -> tuple[str, ...]:
        return self._overt_column("tag")

    @property
    def tree(self) -> Tree | None:
        return Tree(self.corpus.record(self.index)) if self.corpus.has_tree[self.index] else None

    @property
    def chunks(self) -> tuple[Chunk, ...] | None:
        """None when the sentence has no chunk annotation."""
        annotated = self.corpus.has_chunks[self.index]
        return tuple(self.corpus.chunk_spans.chunks(self.index)) if annotated else None

    @property
    def id(self) -> str:
        """The file's id for the sentence, or else one such as s12. In a project it is unique."""
        table, at = self.corpus.sentences, self.index
        own = self.corpus.strings[table.texts["id"][at]] if "id" in table.texts else ""
        if "key" not in table.numbers:
            return own or f"s{at + 1}"
        copy = table.numbers["copy"][at]
        return (own or f"s{table.numbers['key'][at] + 1}") + (f"-{copy}" if copy else "")

    @property
    def fields(self) -> dict[str, str]:
        """Whatever else the file says of the sentence, by name."""
        return self.corpus.record(self.index).fields

    @property
    def word_fields(self) -> dict[str, tuple[str, ...]]:
        """Lemmas, morphology and the like, by name, with one value for each of ``words``."""
        record = self.corpus.record(self.index)
        spoken = record.overt_terminals()
        return {
            name: tuple(values[at] for at in spoken) for name, values in record.word_fields.items()
        }

    @property
    def file(self) -> str:
        return self.corpus.strings[int(self.corpus.sentences.texts["file"][self.index])]

    @property
    def line(self) -> int:
        return int(self.corpus.sentences.numbers["line"][self.index])

    def __str__(self) -> str:
        return " ".join(self.words)

    def __repr__(self) -> str:
        return f"<Sentence {self.index}: {self}>"
