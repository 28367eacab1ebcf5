"""Build a corpus from records, one sentence at a time."""

from array import array
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.node_ids import abbreviate_ids
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.table import StringPool, Table
from engine.data.corpus.transforms import BrokenSentence, sort_in_preorder
from engine.support import limits
from engine.support.arrays import offsets_from
from engine.support.errors import Problem

_FLAGS = ("empty", "chunked")


class _GrowingTable:
    def __init__(self, strings: StringPool, numbers: Sequence[str], texts: Sequence[str]) -> None:
        self._strings = strings
        self._counts: list[int] = []
        self._rows = 0
        self._numbers = {name: array("i") for name in numbers}
        self._texts = {name: array("i") for name in texts}

    def add(self, numbers: Sequence[Sequence[int]], texts: Mapping[str, Sequence[str]]) -> None:
        for column, values in zip(self._numbers.values(), numbers, strict=True):
            column.extend(values)
        for name, strings in texts.items():
            self._padded(name).extend(self._strings.numbers(strings))
        self._counts.append(len(numbers[0]))
        self._rows += len(numbers[0])

    def _padded(self, name: str) -> "array[int]":
        column = self._texts.setdefault(name, array("i"))
        column.frombytes(bytes(column.itemsize * (self._rows - len(column))))
        return column

    def finished(self) -> Table:
        return Table(
            offsets_from(self._counts),
            {
                name: np.array(column, np.bool_ if name in _FLAGS else np.int32)
                for name, column in self._numbers.items()
            },
            {name: np.array(self._padded(name), np.int32) for name in self._texts},
        )


class CorpusBuilder:
    """Collects the sentences of one file. One that cannot be stored becomes a problem."""

    def __init__(self, file: str = "") -> None:
        self.file = file
        self._strings = strings = StringPool()
        self._sentences = _GrowingTable(strings, ["line", "chunked"], ["file"])
        self._terminals = _GrowingTable(strings, ["parent", "empty"], ["word", "tag"])
        self._phrases = _GrowingTable(strings, ["parent"], ["label"])
        self._chunks = _GrowingTable(strings, ["start", "end"], ["label"])
        self._links = _GrowingTable(strings, ["child", "parent"], ["label"])
        self._problems: list[Problem] = []
        self._notes: list[Problem] = []
        self._warnings: list[Problem] = []

    def report_problem(self, line: int | None, message: str) -> None:
        """Report something that could not be read."""
        self._problems.append(Problem(self.file, line, message))

    def note(self, line: int | None, message: str) -> None:
        """Report something that was assumed or passed over."""
        self._notes.append(Problem(self.file, line, message))

    def warn(self, line: int | None, message: str) -> None:
        """Report a sign that the file is being misread, with the likely remedy."""
        self._warnings.append(Problem(self.file, line, message))

    def add(self, record: Record) -> None:
        """Add a sentence, or report a problem if it is malformed or over a limit."""
        try:
            if len(record.words) > limits.SENTENCE_WORDS:
                raise BrokenSentence(limits.too_long(len(record.words)))
            if all(record.empty):
                raise BrokenSentence("this sentence has no words")
            record = sort_in_preorder(record)
            chunks = _sort_nested_chunks(record.chunks or [], record.empty.count(False))
        except BrokenSentence as error:
            self.report_problem(record.line, str(error))
            return
        fields = {name: [value] for name, value in record.fields.items()}
        self._sentences.add(
            [[record.line], [record.chunks is not None]], {"file": [self.file], **fields}
        )
        of_words, of_phrases = (
            abbreviate_ids(each, record.fields.get("id", ""))
            for each in (record.word_fields, record.phrase_fields)
        )
        self._terminals.add(
            [record.parents, record.empty],
            {**of_words, "word": record.words, "tag": record.tags},
        )
        self._phrases.add([record.phrase_parents], {**of_phrases, "label": record.labels})
        for table, rows in ((self._chunks, chunks), (self._links, record.links)):
            table.add(
                [[row[0] for row in rows], [row[1] for row in rows]],
                {"label": [row[2] for row in rows]},
            )

    def build(self) -> Corpus:
        growing = (self._sentences, self._terminals, self._phrases, self._chunks, self._links)
        sentences, terminals, phrases, chunks, links = (table.finished() for table in growing)
        return Corpus(
            self._strings.listed(),
            *(sentences, terminals, phrases, chunks, links),
            problems=tuple(self._problems),
            notes=tuple(self._notes),
            warnings=tuple(self._warnings),
        )


def _sort_nested_chunks(chunks: Sequence[Chunk], length: int) -> list[Chunk]:
    ordered = sorted(chunks, key=lambda chunk: (chunk.start, -chunk.end))
    around: list[Chunk] = []
    for chunk in ordered:
        if not 0 <= chunk.start < chunk.end <= length:
            raise BrokenSentence(f"the chunk {chunk.label} does not lie within the sentence")
        while around and around[-1].end <= chunk.start:
            around.pop()
        if around and around[-1].end < chunk.end:
            raise BrokenSentence(f"the chunks {around[-1].label} and {chunk.label} cross")
        around.append(chunk)
    return ordered


def build_corpus(records: Iterable[Record], file: str = "") -> Corpus:
    """Build a corpus from records. ``file`` is the name given as their source."""
    builder = CorpusBuilder(file)
    for record in records:
        builder.add(record)
    return builder.build()


def extract_sentence(corpus: Corpus, index: int) -> Corpus:
    """Copy one sentence into a corpus with its own strings, so that work on it is fast."""
    return build_corpus([corpus.record(index)]).with_tagset(corpus.tagset)
