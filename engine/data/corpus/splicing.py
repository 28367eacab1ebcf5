"""Replace, insert and remove sentences by copying whole runs of a corpus's columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.data.corpus.builder import build_corpus
from engine.data.corpus.corpus import TABLES, Corpus
from engine.data.corpus.record import Record
from engine.data.corpus.table import Table
from engine.data.corpus.text import Text
from engine.support.arrays import Array, Ints, Longs, offsets_from

# Consecutive sentences: the corpus (0 for the old, 1 for the added), the first, and the end.
Run = tuple[int, int, int]


def splice(corpus: Corpus, added: Corpus, rows: Longs, names: Sequence[str] = TABLES) -> Corpus:
    """Build a corpus from the sentences of two. It keeps the sources and tagset of ``corpus``.

    Args:
        rows: The sentences to take, numbered through ``corpus`` and then ``added``.
        names: The tables to splice. The others are kept from ``corpus``.
    """
    strings, numbers, renumbering = _merge_strings(corpus, added.strings)
    runs = _runs(rows, len(corpus))
    tables = {
        name: _splice_table(getattr(corpus, name), getattr(added, name), renumbering, runs)
        for name in names
    }
    result = replace(corpus, strings=strings, chosen_tagset=corpus.tagset, **tables)  # type: ignore[arg-type]
    vars(result)["string_numbers"] = numbers
    if "text" in vars(corpus):
        new = added.with_tagset(corpus.tagset).text
        has_new_field = not new.fields.keys() <= corpus.text.fields.keys()
        # Where a word had to be composed, a text's numbers are not those of the strings.
        is_as_typed = corpus.text.vocabulary is corpus.strings and new.vocabulary is added.strings
        if set(new.tag_names) <= set(corpus.text.tag_names) and is_as_typed and not has_new_field:
            vars(result)["text"] = _splice_text(corpus.text, new, strings, renumbering, runs)
    return result


def replace_trees(corpus: Corpus, trees: Mapping[int, Record]) -> Corpus:
    """Give some sentences other trees and tags. Their words, ids and other fields stay."""
    if not trees:
        return corpus
    rows = np.arange(len(corpus))
    rows[list(trees)] = len(corpus) + np.arange(len(trees))
    return splice(corpus, build_corpus(trees.values()), rows, ("terminals", "phrases", "links"))


def _merge_strings(corpus: Corpus, added: list[str]) -> tuple[list[str], dict[str, int], Ints]:
    """The strings of both, their numbers, and the numbers of the added ones."""
    strings, numbers = corpus.strings, corpus.string_numbers
    if new := [string for string in added if string not in numbers]:
        numbers = numbers | {string: at for at, string in enumerate(new, len(strings))}
        strings = strings + new
    return strings, numbers, np.array([numbers[string] for string in added], np.int32)


def _runs(rows: Longs, boundary: int) -> list[Run]:
    starts = np.flatnonzero(np.append(True, (np.diff(rows) != 1) | (rows[1:] == boundary)))
    sizes = np.diff(starts, append=len(rows)).tolist()
    return [
        (0, first, first + size)
        if first < boundary
        else (1, first - boundary, first - boundary + size)
        for first, size in zip(rows[starts].tolist(), sizes, strict=True)
    ]


def _copy_runs(columns: tuple[Array, Array], runs: list[Run]) -> Array:
    """Concatenate runs of two columns. If the result equals the old column, share that instead."""
    parts, old, at = [columns[side][first:last] for side, first, last in runs], columns[0], 0
    for (side, first, _), part in zip(runs, parts, strict=True):
        if not (np.array_equal(part, old[at : at + len(part)]) if side else first == at):
            return np.concatenate(parts)
        at += len(part)
    return old if at == len(old) and old.flags.writeable else np.concatenate(parts)


def _row_runs(offsets: tuple[Longs, Longs], runs: list[Run]) -> tuple[Longs, list[Run]]:
    """The new offsets, and the same runs counted in rows."""
    before = np.diff(offsets[0])
    counts = _copy_runs((before, np.diff(offsets[1])), runs)
    rows = [(side, offsets[side][first], offsets[side][last]) for side, first, last in runs]
    return offsets[0] if counts is before else offsets_from(counts), rows


def _splice_table(old: Table, new: Table, renumbering: Ints, runs: list[Run]) -> Table:
    if not (len(old) or len(new)):
        return replace(
            old, offsets=np.zeros(sum(last - first for _, first, last in runs) + 1, np.int64)
        )
    offsets, rows = _row_runs((old.offsets, new.offsets), runs)

    def columns(ours: Mapping[str, Array], theirs: Mapping[str, Array]) -> dict[str, Array]:
        spliced = {}
        for name, present in {**ours, **theirs}.items():
            absent = (np.broadcast_to(present.dtype.type(0), len(table)) for table in (old, new))
            both = ours.get(name, next(absent)), theirs.get(name, next(absent))
            spliced[name] = _copy_runs(both, rows)
        return spliced

    texts = {name: renumbering[column] for name, column in new.texts.items()}
    return Table(offsets, columns(old.numbers, new.numbers), columns(old.texts, texts))


def _splice_text(
    old: Text, new: Text, strings: list[str], renumbering: Ints, runs: list[Run]
) -> Text:
    """Splice the cached ``Text``, which is several times as fast as computing it again."""
    offsets, rows = _row_runs((old.offsets, new.offsets), runs)
    tags = np.array([old.tag_names.index(name) for name in new.tag_names], np.int32)
    text = replace(
        old,
        offsets=offsets,
        words=_copy_runs((old.words, renumbering[new.words]), rows),
        tags=_copy_runs((old.tags, tags[new.tags]), rows),
        punctuation=_copy_runs((old.punctuation, new.punctuation), rows),
        vocabulary=strings,
        fields={
            name: _copy_runs((values, renumbering[new.fields.get(name, 0 * new.words)]), rows)
            for name, values in old.fields.items()
        },
    )
    vars(text)["content_lengths"] = _copy_runs((old.content_lengths, new.content_lengths), runs)
    return text
