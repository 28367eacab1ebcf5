"""Verify a written corpus file by reading it back, before it replaces its target."""

import gzip
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from engine.data.corpus.alignment import normalise_word
from engine.data.corpus.corpus import Corpus
from engine.data.formats.base import Format
from engine.data.formats.blocks import blocks_of_stream
from engine.data.formats.registry import recognise_format
from engine.data.formats.streaming import read_pieces
from engine.support.arrays import run_starts, segment_ids_of
from engine.support.errors import InputError, Problem
from engine.support.progress import Report


def read_back(
    corpus: Corpus, written: Path, target: Path, format: Format, report: Report
) -> list[str]:
    """Check that the file ``written`` reads back with the words of the corpus.

    Raises ``InputError``, naming ``target``, if the words differ.

    Returns:
        A warning if the file's format would not be detected, and otherwise an empty list.
    """

    def blocks() -> Iterator[str]:
        with gzip.open(written) if is_gzipped(target) else written.open("rb") as stream:
            yield from map(bytes.decode, blocks_of_stream(stream))

    def first_change(reader: Format) -> int | None:
        return _find_first_change(corpus, read_pieces(blocks(), reader, str(target)), report)

    detected = recognise_format(next(blocks(), ""))
    if detected and first_change(detected) is None:
        return []
    if (changed := first_change(format)) is None:
        return [f"The file's format is hard to detect: open it with --format {format.name}."]
    cause = (
        f"nothing was written, because sentence {min(changed + 1, len(corpus))} would not read "
        f"back with the same words as {format.title}; choose another format"
    )
    raise InputError(Problem(str(target), None, cause))


def is_gzipped(path: Path) -> bool:
    return path.suffix.lower() == ".gz"


def _find_first_change(corpus: Corpus, pieces: Iterator[Corpus], report: Report) -> int | None:
    done = 0
    for piece in pieces:
        report(f"checking sentence {done + 1:,} of {len(corpus):,}")
        same = _count_same(corpus, done, piece)
        if piece.problems or same < len(piece):
            return done + same
        done += len(piece)
    return None if done == len(corpus) else done


def _count_same(corpus: Corpus, first: int, piece: Corpus) -> int:
    """How many sentences at the start of a piece have the corpus's words from ``first`` on."""
    offsets = corpus.word_offsets[first : first + len(piece) + 1]
    is_longer = (offsets - offsets[0] != piece.word_offsets[: len(offsets)])[1:]
    count = int(is_longer.argmax()) if is_longer.any() else len(is_longer)
    ours = corpus.overt_words[offsets[0] : offsets[count]]
    pairs = ours.astype(np.int64) << 32 | piece.overt_column("word")[: len(ours)]
    ordered = np.sort(pairs)
    changed = [
        pair
        for pair in ordered[run_starts(ordered)].tolist()
        if (one := corpus.strings[pair >> 32]) != (other := piece.strings[pair & 0xFFFFFFFF])
        and normalise_word(one) != normalise_word(other)
    ]
    return (
        int(segment_ids_of(piece.word_offsets, np.isin(pairs, changed).argmax()))
        if changed
        else count
    )
