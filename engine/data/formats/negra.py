"""Read the NEGRA export format, versions 3 and 4 (Brants 1997)."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import EMPTY_TAG
from engine.data.corpus.table import Table
from engine.data.formats import columns
from engine.data.formats.base import Format
from engine.data.formats.column_builder import LEFT_OUT, ColumnBuilder, with_reports
from engine.data.formats.columns import blank_out_absent, split_at_spaces
from engine.data.formats.grid import CellGrid, split_lines
from engine.data.formats.malt_tab import as_number, is_number
from engine.data.formats.negra_writer import ABSENT, ID_COMMENT, KEYWORD, SENTENCE_FIELDS, write
from engine.data.formats.tree_building import build_trees
from engine.support.arrays import (
    Flags,
    Ints,
    Longs,
    count_flags_before,
    find_keys,
    offsets_from,
    positions_in_segment,
    repeat_per_row,
    segment_any,
    segment_ids,
)
from engine.support.formatting import truncate

_PHRASE = re.compile(r"#[0-9]{3,9}")
_MARK = re.compile(r'^[^\S\n]*"?(#[BE]OS[\s,;]+\S|#FORMAT\s+[34]|#BOT\s+[A-Z])', re.MULTILINE)
_MAY_BE_MARKUP = re.compile(r"\s*(#[BE]OS|%%)")


def recognise(sample: str) -> float:
    if "#" not in sample or not _MARK.search(sample):
        return 0
    # "#BOS" may be a word in another format, and header tables may fill the whole sample.
    certain = (
        "#BOT " in sample or columns.fitting_share(columns.sample_rows(sample, _fits), _fits) > 0.3
    )
    return 0.97 if certain else 0.25


def _without_comment(cells: Sequence[str]) -> tuple[list[str], str]:
    for at in range(4, len(cells)):
        if "%%" in cells[at]:
            before, _, comment = " ".join(cells[at:]).partition("%%")
            return [*cells[:at], *before.split()], comment.strip()
    return list(cells), ""


def _fits(cells: Sequence[str]) -> bool:
    cells = _without_comment(cells)[0]
    return len(cells) >= 5 and all(map(is_number, cells[5 - len(cells) % 2 :: 2]))


class _Block(NamedTuple):
    """A sentence's #BOS row, the line of that or of a comment above it, and its fields."""

    start: int
    first_line: int
    fields: dict[str, str]


def _read_rows(text: str) -> CellGrid:
    split = columns.choose_splitter(text, _fits)

    def split_to_fit(line: str) -> list[str]:
        cells = split(line)
        return cells if _fits(cells) else split_at_spaces(" ".join(cells))

    return split_lines(text, split_to_fit, columns.is_plain(split), whole=("#BOS ", "#EOS "))


def _find_blocks(grid: CellGrid, builder: CorpusBuilder) -> tuple[list[_Block], Flags]:
    """The sentences, and which rows are their nodes."""
    first_cells, lines = grid.column(0), grid.lines.tolist()
    marks = [
        *np.flatnonzero(grid.strings.flag(first_cells, _MAY_BE_MARKUP.match)).tolist(),
        len(grid),
    ]
    blocks, is_node = [], np.zeros(len(grid), np.bool_)
    comments: list[tuple[int, str]] = []
    start: int | None = None
    heading, in_table, is_stray, at = "", False, False, 0
    while at < len(grid):
        if start is not None and (mark := marks[bisect_left(marks, at)]) > at:
            is_node[at:mark], at = True, mark
            continue
        line, cells, text = grid.row(at)
        words = split_at_spaces(" ".join(cells))
        keyword = words[0] if words else ""
        if keyword == "#BOS":
            if start is not None:
                builder.report_problem(
                    lines[start], "this sentence has no #EOS line, and is left out"
                )
                comments, is_node[start:at] = [], False
            start, heading, in_table, is_stray = at, " ".join(words), False, False
        elif keyword == "#EOS":
            if start is not None:
                first_line = min(comments[0][0], lines[start]) if comments else lines[start]
                fields = _sentence_fields(heading, [comment for _, comment in comments])
                blocks.append(_Block(start, first_line, fields))
            elif not is_stray:
                builder.report_problem(line, "this #EOS has no #BOS line before it")
            comments, start, is_stray = [], None, False
        elif keyword in ("#BOT", "#EOT", "#FORMAT") and start is None:
            if in_table := keyword == "#BOT":
                builder.note(line, f"the header table “{' '.join(words[1:])}” is not kept")
        elif in_table or is_stray:
            pass
        elif keyword[:2] == "%%" and not (start is not None and keyword == "%%" and _fits(cells)):
            comments.append((line, " ".join(words)))
        elif start is not None:
            is_node[at] = True
        elif is_stray := _fits(cells):
            builder.report_problem(line, "this sentence has no #BOS line, and is left out")
        else:
            builder.note(line, f"“{truncate(text.strip())}” is in no sentence; passed over")
        at += 1
    if start is not None:
        builder.report_problem(
            lines[start], "this sentence has no #EOS line: the file is cut short"
        )
        is_node[start:] = False
    return blocks, is_node


def _sentence_fields(heading: str, comments: list[str]) -> dict[str, str]:
    start, _, remark = heading.partition("%%")
    values = start.split()[1:]
    fields = dict(zip(SENTENCE_FIELDS, blank_out_absent(values[1:], "0"), strict=False))
    name, remark = "".join(values[:1]), remark and f"%%{remark}"
    if remark.startswith(ID_COMMENT):
        name = remark.removeprefix(ID_COMMENT)
    elif remark:
        comments.append(remark)
    return {"id": name, **fields, "comments": "\n".join(comments)}


def _take_comments(nodes: CellGrid) -> tuple[CellGrid, Ints]:
    """The nodes without their comments, and those as a column."""
    lines = map(nodes.source.__getitem__, (nodes.lines - 1).tolist())
    rows = np.flatnonzero(np.array(["%%" in line for line in lines], np.bool_))
    parted = [_without_comment(row.cells) for row in nodes.take(rows)]
    comments = np.zeros(len(nodes), np.int32)
    comments[rows] = nodes.strings.column(comment for _, comment in parted)
    return nodes.with_cells(rows, [cells for cells, _ in parted]), comments


class _Edges(NamedTuple):
    """Node ``i`` has the edges ``offsets[i]:offsets[i + 1]``, and the first is to its parent."""

    offsets: Longs
    labels: Ints
    numbers: Ints


def _read_edges(nodes: CellGrid, offsets: Longs, draft: ColumnBuilder) -> tuple[_Edges, Flags]:
    """Read the edges, and flag the nodes with a lemma. Rows without one have an odd width."""
    is_even = nodes.widths % 2 == 0
    # The majority in each sentence decides, or else its first node.
    margin = repeat_per_row(
        2 * np.diff(count_flags_before(is_even, offsets)) - np.diff(offsets), offsets
    )
    has_lemma = np.where(margin == 0, is_even[repeat_per_row(offsets[:-1], offsets)], margin > 0)
    bounds = offsets_from(np.maximum((nodes.widths - 3) // 2, 1))
    holders, places = (
        nodes.take(segment_ids(bounds)),
        repeat_per_row(3 + has_lemma, bounds) + 2 * positions_in_segment(bounds),
    )
    edges = _Edges(bounds, holders.column(places, ABSENT), holders.column(places + 1))

    def explain(at: int) -> tuple[int, str]:
        names = (
            f"word, {'lemma, ' if has_lemma[at] else ''}tag, morphology, edge label, parent number"
        )
        line, cells, _ = nodes.row(at)
        return line, f"“{truncate(' '.join(cells))}” should be {names}"

    unnumbered = segment_any(~nodes.strings.flag(edges.numbers, is_number), bounds)
    draft.reject_rows((is_even != has_lemma) | unnumbered, offsets, explain)
    return edges, has_lemma


def _find_phrases(nodes: CellGrid, offsets: Longs) -> tuple[Flags, Longs]:
    """Which nodes are phrases, and for each of those its sentence and number in one key."""
    numbers = nodes.strings.evaluate(
        nodes.column(0), lambda name: int(name[1:]) if _PHRASE.fullmatch(name) else -1, np.int64
    )
    keys, rows = (
        segment_ids(offsets).astype(np.int64) << 32 | numbers,
        np.flatnonzero(numbers >= 0)[::-1],
    )
    is_phrase = np.zeros(len(nodes), np.bool_)
    is_phrase[rows] = find_keys(keys[rows], keys[rows]) == np.arange(len(rows))
    # Phrases come after all the words, so an earlier "#500" is a word.
    words_before = offsets_from(~is_phrase)
    is_phrase = words_before[:-1] == repeat_per_row(words_before[offsets[1:]], offsets)
    return is_phrase, keys[is_phrase]


def _find_parents(
    nodes: CellGrid, offsets: Longs, edges: _Edges, keys: Longs, draft: ColumnBuilder
) -> Ints:
    """The phrase that each edge leads to, counted in its sentence, or -1 for parent 0."""
    numbers = nodes.strings.evaluate(edges.numbers, as_number, np.int64)
    sentences = repeat_per_row(segment_ids(offsets), edges.offsets).astype(np.int64)
    rows = find_keys(keys, sentences << 32 | numbers)
    is_unknown = (rows < 0) & (numbers != 0)
    is_rootless = (numbers == 0) & (positions_in_segment(edges.offsets) > 0)

    def explain(at: int) -> tuple[int, str]:
        own = slice(edges.offsets[at], edges.offsets[at + 1])
        for number in nodes.strings.lookup(edges.numbers[own][is_unknown[own]]):
            return nodes.lines[at], f"the parent {number} is not in the sentence"
        return nodes.lines[at], "a secondary edge must lead to a phrase, not to 0"

    draft.reject_rows(segment_any(is_unknown | is_rootless, edges.offsets), offsets, explain)
    first = np.searchsorted(keys >> 32, np.arange(len(offsets)))
    return np.where((rows < 0) | (numbers == 0), -1, rows - first[sentences]).astype(np.int32)


def _unescaped(word: str) -> str:
    return word[1:] if word[0] == "\\" and KEYWORD.match(word) else word


def _read_nodes(nodes: CellGrid, offsets: Longs, draft: ColumnBuilder) -> None:
    strings, (nodes, comments) = nodes.strings, _take_comments(nodes)
    edges, has_lemma = _read_edges(nodes, offsets, draft)
    is_phrase, keys = _find_phrases(nodes, offsets)
    parents, primary = _find_parents(nodes, offsets, edges, keys, draft), edges.offsets[:-1]
    fields = {
        "lemma": nodes.column(1, ABSENT) * has_lemma,
        "morph": nodes.column(2 + has_lemma, ABSENT),
        "edge": edges.labels[primary],
        "comment": comments,
    }
    table, tags = (
        Table(offsets, {"parent": parents[primary]}, fields),
        nodes.column(1 + has_lemma, ABSENT),
    )
    draft.terminals, draft.phrases = words, phrases = (
        table.where(~is_phrase),
        table.where(is_phrase),
    )
    words.texts.update(
        word=strings.convert(nodes.column(0)[~is_phrase], _unescaped), tag=tags[~is_phrase]
    )
    words.numbers["empty"] = words.texts["tag"] == strings.number(EMPTY_TAG)
    phrases.texts["label"] = tags[is_phrase]
    references = ~positions_in_segment(offsets).astype(np.int32)
    references[is_phrase] = positions_in_segment(phrases.offsets)
    ends = {"child": repeat_per_row(references, edges.offsets), "parent": parents}
    links = Table(edges.offsets[offsets], ends, {"label": edges.labels})
    draft.links = links.where(positions_in_segment(edges.offsets) > 0)


def read(text: str, file: str) -> Corpus:
    builder, grid = CorpusBuilder(file), _read_rows(text)
    blocks, is_node = _find_blocks(grid, builder)
    bounds = np.array([*(block.start for block in blocks), len(grid)], np.int64)
    draft, offsets = (
        ColumnBuilder(file, grid.strings, grid.lines[bounds[:-1]]),
        count_flags_before(is_node, bounds),
    )
    for at in np.flatnonzero(np.diff(offsets) == 0).tolist():
        draft.reject(at, draft.lines[at], f"there is no word here{LEFT_OUT}")
    _read_nodes(grid.take(is_node), offsets, draft)
    build_trees(draft, np.array([block.first_line for block in blocks]))
    return with_reports(draft.finish([block.fields for block in blocks]), builder)


def _version_for(corpus: Corpus) -> Format:
    lemmas = corpus.terminals.texts.get("lemma")
    return VERSION_4 if lemmas is not None and lemmas.any() else VERSION_3


_HOLDS = (
    *("tree", "tags", "empty", "links"),
    *(f"{owner}:{name}" for owner in ("word", "phrase") for name in ("morph", "edge", "comment")),
    *(f"sentence:{name}" for name in ("id", "comments", *SENTENCE_FIELDS)),
)
VERSION_3 = Format("export3", "NEGRA export 3", lambda _: 0, read, partial(write, 3), (), _HOLDS)
VERSION_4 = replace(
    VERSION_3,
    name="export4",
    title="NEGRA export 4",
    write=partial(write, 4),
    holds=(*_HOLDS, "word:lemma", "phrase:lemma"),
)
FORMAT = replace(
    VERSION_4,
    name="export",
    title="NEGRA export",
    recognise=recognise,
    extensions=(".export", ".negra"),
    version_for=_version_for,
)
