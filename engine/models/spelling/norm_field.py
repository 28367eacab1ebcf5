"""Read and write a corpus's "norm" field, which holds each word's given or proposed normal form."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.interlinear import BY_MODEL, NORM, NORM_BY
from engine.data.corpus.record import Record
from engine.data.corpus.table import StringPool
from engine.models.spelling.normaliser import Pair
from engine.support.arrays import Flags, Ints


def _column(corpus: Corpus, name: str) -> Ints:
    column = corpus.terminals.texts.get(name)
    return np.zeros(len(corpus.terminals), np.int32) if column is None else column


def is_given(corpus: Corpus) -> Flags:
    """For each terminal, whether its normal form is the user's or a file's, and no proposal."""
    given: Flags = (_column(corpus, NORM) != 0) & (_column(corpus, NORM_BY) == 0)
    return given


def given_pairs(corpus: Corpus) -> Counter[Pair]:
    """Count the (word, normal form) pairs that the user or a file has given."""
    rows, strings = is_given(corpus) & ~corpus.terminals.numbers["empty"], corpus.strings
    olds, normals = (_column(corpus, name)[rows].tolist() for name in ("word", NORM))
    pairs = ((strings[old], strings[normal]) for old, normal in zip(olds, normals, strict=True))
    return Counter(pair for pair in pairs if all(map(str.strip, pair)))


def pairs_to_learn(corpus: Corpus, more: Mapping[Pair, int]) -> Counter[Pair]:
    """The corpus's given pairs and ``more``. The corpus's come first, and so win a tie."""
    return given_pairs(corpus) + Counter(more)


def count_words(corpus: Corpus) -> dict[str, int]:
    counts = np.bincount(corpus.overt_words)
    return {corpus.strings[at]: int(counts[at]) for at in np.flatnonzero(counts).tolist()}


def count_proposals(corpus: Corpus) -> tuple[int, int]:
    """How many words have a proposed normal form, and how many of those differ from it."""
    proposed = _column(corpus, NORM_BY) != 0
    differs = _column(corpus, NORM) != _column(corpus, "word")
    return int(proposed.sum()), int((proposed & differs).sum())


def with_proposals(corpus: Corpus, forms: Mapping[str, str], sentences: int) -> Corpus:
    """Give the words of the first ``sentences`` their ``forms``, unless they have a given one."""
    strings, terminals = StringPool(corpus.strings), corpus.terminals
    words, normals = terminals.texts["word"], np.zeros(len(corpus.strings), np.int32)
    used = corpus.distinct(words)
    normals[used] = strings.numbers(forms.get(corpus.strings[word], "") for word in used)
    is_open = ~(is_given(corpus) | terminals.numbers["empty"]) & (normals[words] != 0)
    is_open[terminals.offsets[sentences] :] = False
    texts = {
        NORM: np.where(is_open, normals[words], _column(corpus, NORM)),
        NORM_BY: np.where(is_open, np.int32(strings.number(BY_MODEL)), _column(corpus, NORM_BY)),
    }
    terminals = replace(terminals, texts=terminals.texts | texts)
    return replace(corpus, strings=strings.listed(), terminals=terminals)


def record_with_proposals(record: Record, forms: Mapping[str, str]) -> Record:
    """As ``with_proposals``, for one sentence."""
    blank = [""] * len(record.words)
    normals, marks = (list(record.word_fields.get(name, blank)) for name in (NORM, NORM_BY))
    for at in record.overt_terminals():
        if (marks[at] or not normals[at]) and record.words[at] in forms:
            normals[at], marks[at] = forms[record.words[at]], BY_MODEL
    fields = record.word_fields | {NORM: normals, NORM_BY: marks}
    return replace(record, word_fields={name: v for name, v in fields.items() if any(v)})
