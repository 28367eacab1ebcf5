"""Write the NEGRA export format."""

import re
from collections.abc import Iterator
from typing import TextIO

import numpy as np

from engine.data.corpus.forest import parent_rows
from engine.data.corpus.labels import ROOT_LABELS
from engine.data.formats.batches import WriterBatch, WriterInput
from engine.data.formats.conversions import (
    as_cells,
    comment_lines,
)
from engine.data.formats.losses import ExportLosses
from engine.data.formats.malt_tab import is_number
from engine.support.arrays import (
    Flags,
    Ints,
    positions_in_segment,
    repeat_per_row,
    segment_any,
    segment_ids,
)

ABSENT = "--"
SENTENCE_FIELDS = ("editor", "date", "origin")
KEYWORD = re.compile(r"\\*(#[0-9]{3,}$|#[BE]O[ST]$|#FORMAT$|%%)")
ID_COMMENT = "%% sent_id = "
_FIRST_PHRASE = 500


class _SentenceNumbers:
    """Assigns each sentence a unique whole number, as other tools require."""

    def __init__(self) -> None:
        self._taken: set[int] = set()
        self._highest = 0

    def choose(self, given: str) -> str:
        is_free = is_number(given) and int(given) not in self._taken
        name = given if is_free else str(self._highest + 1)
        self._taken.add(int(name))
        self._highest = max(self._highest, int(name))
        return name


def _boundary_lines(batch: WriterBatch, names: _SentenceNumbers) -> Iterator[tuple[str, str]]:
    """The lines above each sentence's nodes, and the line below them."""
    sentences = batch.corpus.sentences
    details = [batch.as_cells(sentences, sentences.column(name), "0") for name in SENTENCE_FIELDS]
    for fields, detail in zip(batch.fields(), batch.join_cells(" ", details), strict=True):
        given = " ".join(fields.get("id", "").split())
        name = names.choose(given)
        remark = f" {ID_COMMENT}{given}" if given not in ("", name) else ""
        start = "\n".join([*comment_lines(fields, "%%"), f"#BOS {name} {detail}{remark}"])
        yield start, f"#EOS {name}\n"


def _has_virtual_root(batch: WriterBatch) -> Flags:
    """Flag the sentences whose root is written as parent 0, with no line of its own.

    A root that a secondary edge names needs its line.
    """
    phrases, links = batch.corpus.phrases, batch.corpus.links
    is_linked = segment_any(
        (links.numbers["child"] == 0) | (links.numbers["parent"] == 0), links.offsets
    )
    labels = phrases.texts["label"][phrases.offsets[:-1]]
    return batch.strings.flag(labels, ROOT_LABELS.__contains__) & ~is_linked


def _word_cells(batch: WriterBatch) -> Ints:
    terminals, strings = batch.corpus.terminals, batch.strings
    words = batch.as_cells(terminals, terminals.texts["word"], ABSENT)
    is_markup = strings.flag(words, KEYWORD.match)
    what = "Words that look like markup get a \\, which other tools keep"
    batch.report(what, terminals, is_markup, words)
    words[is_markup] = strings.convert(words[is_markup], lambda word: f"\\{word}")
    return words


def _node_lines(batch: WriterBatch, version: int, virtual: Flags) -> list[str]:
    """A line for each terminal, and then for each phrase."""
    terminals, phrases, strings = batch.corpus.terminals, batch.corpus.phrases, batch.strings
    counts = np.diff(phrases.offsets)
    is_long = np.maximum(np.diff(terminals.offsets), counts - virtual) > _FIRST_PHRASE
    what = "Older tools may refuse sentences of over 500 words or phrases"
    batch.report(what, batch.corpus.sentences, is_long)
    # Children have lower numbers than parents. The last item is for the parent of a root.
    numbers = (
        _FIRST_PHRASE
        - 1
        + repeat_per_row(counts, phrases.offsets)
        - positions_in_segment(phrases.offsets)
    )
    numbers[phrases.offsets[:-1][virtual]] = 0
    numbers = strings.column(map(str, range(numbers.max() + 1)))[np.append(numbers, 0)]

    def cells(of_words: str, of_phrases: str = "") -> Ints:
        pairs = (terminals, of_words), (phrases, of_phrases or of_words)
        return np.concatenate(
            [batch.as_cells(each, each.column(name), ABSENT) for each, name in pairs]
        )

    columns = [np.append(_word_cells(batch), strings.convert(numbers[:-1], "#{}".format))]
    columns += [cells("lemma")] if version == 4 else []
    columns += [cells("tag", "label"), cells("morph"), cells("edge")]
    columns.append(
        numbers[np.append(parent_rows(terminals, phrases), parent_rows(phrases, phrases))]
    )
    lines = batch.join_cells("\t", columns)
    _add_links(batch, numbers, lines)
    comments = np.append(terminals.column("comment"), phrases.column("comment"))
    for at in np.flatnonzero(comments).tolist():
        if comment := " ".join(strings[comments[at]].split()):
            lines[at] += f" %% {comment}"
    return lines


def _add_links(batch: WriterBatch, numbers: Ints, lines: list[str]) -> None:
    links, words = batch.corpus.links, len(batch.corpus.terminals)
    children, parents = (batch.node_rows(column).tolist() for column in links.numbers.values())
    sentences, labels = (
        segment_ids(links.offsets).tolist(),
        batch.strings.lookup(links.texts["label"]),
    )
    for sentence, child, parent, label in zip(sentences, children, parents, labels, strict=True):
        batch.enter(sentence)
        if parent < words:
            batch.losses.add("Secondary edges that lead to a word are left out", label)
        else:
            [cell] = as_cells([label], batch.losses, ABSENT)
            lines[child] += f"\t{cell}\t{batch.strings[numbers[parent - words]]}"


def write(version: int, sentences: WriterInput, out: TextIO, losses: ExportLosses) -> None:
    out.write(f"#FORMAT {version}\n")
    names = _SentenceNumbers()
    for batch in map(WriterBatch.with_trees, sentences.batches()):
        terminals, phrases = batch.corpus.terminals, batch.corpus.phrases
        frames, virtual = list(_boundary_lines(batch, names)), _has_virtual_root(batch)
        lines = _node_lines(batch, version, virtual)
        starts = (phrases.offsets[:-1] + len(terminals) + virtual).tolist()
        ends = (phrases.offsets[1:] + len(terminals)).tolist()
        for at, (above, below) in enumerate(frames):
            nodes = lines[terminals.rows(at)] + lines[starts[at] : ends[at]][::-1]
            out.write("\n".join([above, *nodes, below]))
