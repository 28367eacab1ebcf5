"""Read back a file that was just written, before it replaces anything."""

import gzip
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from engine.arrays import Ints
from engine.corpus.alignment import comparable
from engine.corpus.corpus import Corpus
from engine.corpus.table import Strings
from engine.errors import InputError, Problem
from engine.formats.base import Format
from engine.formats.blocks import blocks_of_stream
from engine.formats.pieces import read_pieces
from engine.formats.registry import recognised_format
from engine.progress import Report


def read_back(
    corpus: Corpus, written: Path, target: Path, format: Format, report: Report
) -> list[str]:
    """Raises if the words differ. Warns if a later opening needs to be told the format."""

    def blocks() -> Iterator[str]:
        with gzip.open(written) if is_packed(target) else written.open("rb") as stream:
            yield from map(bytes.decode, blocks_of_stream(stream))

    def first_change(reader: Format) -> int | None:
        return _first_change(corpus, read_pieces(blocks(), reader, str(target)), report)

    detected = recognised_format(next(blocks(), ""))
    if detected and first_change(detected) is None:
        return []
    if (changed := first_change(format)) is None:
        return [f"The file's format is hard to detect: open it with --format {format.name}."]
    cause = (
        f"nothing was written, because sentence {min(changed + 1, len(corpus))} would not read "
        f"back with the same words as {format.title}; choose another format"
    )
    raise InputError(Problem(str(target), None, cause))


def is_packed(path: Path) -> bool:
    return path.suffix.lower() == ".gz"


def _first_change(corpus: Corpus, pieces: Iterator[Corpus], report: Report) -> int | None:
    done = 0
    for piece in pieces:
        report(f"checking sentence {done + 1:,} of {len(corpus):,}")
        ours = corpus.take(np.arange(done, min(done + len(piece), len(corpus))))
        if piece.problems or not _same_words(ours, piece):
            same = (
                list(map(comparable, one.words)) == list(map(comparable, other.words))
                for one, other in zip(ours, piece, strict=False)
            )
            return done + next((at for at, equal in enumerate(same) if not equal), len(ours))
        done += len(piece)
    return None if done == len(corpus) else done


def _same_words(one: Corpus, other: Corpus) -> bool:
    strings = Strings()

    def words(of: Corpus) -> Ints:
        spoken, numbers = of.spoken("word"), np.zeros(len(of.strings), np.int32)
        distinct = of.distinct(spoken)
        numbers[distinct] = strings.numbers(comparable(of.strings[word]) for word in distinct)
        return numbers[spoken]

    same_lengths = np.array_equal(one.word_offsets, other.word_offsets)
    return same_lengths and np.array_equal(words(one), words(other))
