"""Choose which columns of chunk tags in a file are gold and which are a chunker's predictions.

A chunker such as CRF++ copies its input and adds its guess, so conlleval compares the last two.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import strip_structure
from engine.data.corpus.table import StringPool
from engine.data.formats.conll import CHUNK_TAG, OTHER_COLUMN, WRITTEN_TAG, decode_chunks
from engine.support.arrays import segment_ids_of
from engine.support.errors import InputError, Problem

# Stands for the column that the reader took the chunks from.
_FIRST = ""


class GoldAndTest(NamedTuple):
    """The gold and test corpora. ``note`` says which columns were chosen, if there was a choice."""

    gold: Corpus
    test: Corpus
    note: str = ""


def split_gold_and_guess(corpus: Corpus) -> GoldAndTest:
    """Split a file in conlleval's layout into its last two chunk columns, gold and predicted."""
    names = _chunk_columns(corpus)
    if len(names) < 2:
        cause = (
            "to be scored alone, a file needs a gold and a guessed chunk tag as its last two "
            "columns; otherwise give the gold file and the test file"
        )
        raise InputError(Problem(corpus[0].file, None, cause))
    return GoldAndTest(_with_column(corpus, names[-2]), _with_column(corpus, names[-1]))


def choose_chunk_columns(gold: Corpus, test: Corpus) -> GoldAndTest:
    """Choose the chunk columns to compare.

    The prediction is the test file's last column that is not a copy of gold's. It is compared with
    the gold column that shares the most labels with it.
    """
    ours, theirs = _chunk_columns(gold), _chunk_columns(test)
    if len(ours) < 2 and len(theirs) < 2:
        return GoldAndTest(gold, test)
    new = [
        name for name in theirs[1:] if name not in ours or _tags(gold, name) != _tags(test, name)
    ]
    guess = new[-1] if new else _FIRST
    guessed = _labels(test, guess)
    truth = max(ours or [_FIRST], key=lambda name: sum(guessed[x] for x in _labels(gold, name)))
    note = f"{_title(guess)} of the test file is scored against {_title(truth)} of the gold file"
    return GoldAndTest(_with_column(gold, truth), _with_column(test, guess), note)


def _title(name: str) -> str:
    return f"column {name.removeprefix(OTHER_COLUMN)}" if name else "the first chunk column"


def _other_columns(corpus: Corpus) -> list[str]:
    names = (name for name in corpus.terminals.texts if name.startswith(OTHER_COLUMN))
    return sorted(names, key=lambda name: (len(name), name))


def _chunk_columns(corpus: Corpus) -> list[str]:
    if not corpus.has_chunks.any():
        return []
    names = [_FIRST]
    for name in _other_columns(corpus):
        counts = Counter(filter(None, _tags(corpus, name)))
        fitting = sum(count for tag, count in counts.items() if CHUNK_TAG.fullmatch(tag))
        if 2 * fitting > counts.total():
            names.append(name)
    return names


def _tags(corpus: Corpus, name: str) -> list[str]:
    return [corpus.strings[at] for at in corpus.overt_column(name).tolist()]


def _labels(corpus: Corpus, name: str) -> Counter[str]:
    if name:
        return Counter(tag[2:] for tag in _tags(corpus, name) if tag[1:])
    return Counter(corpus.strings[at] for at in corpus.chunks.texts["label"].tolist())


def _with_column(corpus: Corpus, name: str) -> Corpus:
    """The corpus with this column's chunks, and no other column to choose."""
    others = _other_columns(corpus)
    chosen = _decode_column(corpus, name) if name else corpus
    texts = {key: values for key, values in chosen.terminals.texts.items() if key not in others}
    return replace(chosen, terminals=replace(chosen.terminals, texts=texts))


def _decode_column(corpus: Corpus, name: str) -> Corpus:
    strings, tags, offsets = (
        StringPool(corpus.strings),
        corpus.overt_column(name),
        corpus.word_offsets,
    )
    if (faulty := strings.flag(tags, lambda tag: tag and not CHUNK_TAG.fullmatch(tag))).any():
        row = faulty.argmax()
        sentence = corpus[int(segment_ids_of(offsets, row))]
        cause = (
            f"“{strings[tags[row]]}” in {_title(name)} is not a chunk tag such as B-NP, I-NP or O"
        )
        line = sentence.line + int(row - offsets[sentence.index])
        raise InputError(Problem(sentence.file, line, cause))
    chunks, written = decode_chunks(strings, tags, offsets)
    bare = strip_structure(corpus)
    numbers = {**bare.sentences.numbers, "chunked": np.ones(len(corpus), np.bool_)}
    return replace(
        bare,
        strings=strings.listed(),
        sentences=replace(bare.sentences, numbers=numbers),
        terminals=replace(bare.terminals, texts={**bare.terminals.texts, WRITTEN_TAG: written}),
        chunks=chunks,
        sources=corpus.sources,
    )
