"""Replace, insert and remove sentences by copying whole runs of a corpus's columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Array, Ints, Longs, offsets_from
from engine.corpus.builder import corpus_of
from engine.corpus.corpus import TABLES, Corpus
from engine.corpus.record import Record
from engine.corpus.table import Table
from engine.corpus.text import Text

# Which of the two corpora, its first sentence, and the sentence after its last.
Run = tuple[int, int, int]


def splice(corpus: Corpus, added: Corpus, rows: Longs, names: Sequence[str] = TABLES) -> Corpus:
    """Choose sentences from two corpora. ``rows`` count through ``corpus`` and then ``added``.

    The result has the sources and tagset of ``corpus``, and any of its tables that are not named.
    """
    strings, renumbering = _merge_strings(corpus.strings, added.strings)
    runs = _runs(rows, len(corpus))
    tables = {
        name: _splice_table(getattr(corpus, name), getattr(added, name), renumbering, runs)
        for name in names
    }
    result = replace(corpus, strings=strings, chosen_tagset=corpus.tagset, **tables)  # type: ignore[arg-type]
    if "text" in vars(corpus):
        new = added.with_tagset(corpus.tagset).text
        if set(new.tag_names) <= set(corpus.text.tag_names):
            vars(result)["text"] = _splice_text(corpus.text, new, strings, renumbering, runs)
    return result


def replace_trees(corpus: Corpus, trees: Mapping[int, Record]) -> Corpus:
    """Give some sentences other trees and tags. Their words, ids and other fields stay."""
    if not trees:
        return corpus
    rows = np.arange(len(corpus))
    rows[list(trees)] = len(corpus) + np.arange(len(trees))
    return splice(corpus, corpus_of(trees.values()), rows, ("terminals", "phrases", "links"))


def _merge_strings(known: list[str], added: list[str]) -> tuple[list[str], Ints]:
    """The known strings keep their numbers. One pass over them is quicker than an index."""
    wanted = set(added)
    numbers = {string: at for at, string in enumerate(known) if string in wanted}
    new = [string for string in added if string not in numbers]
    numbers.update((string, at) for at, string in enumerate(new, len(known)))
    return known + new, np.array([numbers[string] for string in added], np.int32)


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
    return np.concatenate([columns[side][first:last] for side, first, last in runs])


def _row_runs(offsets: tuple[Longs, Longs], runs: list[Run]) -> tuple[Longs, list[Run]]:
    """The new offsets, and the same runs counted in rows."""
    counts = _copy_runs((np.diff(offsets[0]), np.diff(offsets[1])), runs)
    rows = [(side, offsets[side][first], offsets[side][last]) for side, first, last in runs]
    return offsets_from(counts), rows


def _splice_table(old: Table, new: Table, renumbering: Ints, runs: list[Run]) -> Table:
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
    """This is several times as quick as working the text out again."""
    offsets, rows = _row_runs((old.offsets, new.offsets), runs)
    tags = np.array([old.tag_names.index(name) for name in new.tag_names], np.int32)
    text = replace(
        old,
        offsets=offsets,
        words=_copy_runs((old.words, renumbering[new.words]), rows),
        tags=_copy_runs((old.tags, tags[new.tags]), rows),
        punctuation=_copy_runs((old.punctuation, new.punctuation), rows),
        vocabulary=strings,
    )
    vars(text)["content_lengths"] = _copy_runs((old.content_lengths, new.content_lengths), runs)
    return text
