"""Read and write dependencies as word, tag, head and relation columns (MaltTab, NLTK's sample)."""

from collections.abc import Sequence
from statistics import mode
from typing import TextIO

import numpy as np

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.forest import measure_depths
from engine.data.formats import columns
from engine.data.formats.base import Format
from engine.data.formats.batches import WriterInput, join_sentence_lines
from engine.data.formats.column_builder import LEFT_OUT, ColumnBuilder, with_reports
from engine.data.formats.columns import ABSENT, BrokenRow, blank_out_absent
from engine.data.formats.grid import CellGrid, GridRow
from engine.data.formats.losses import ExportLosses
from engine.data.formats.tag_shapes import look_like_tags
from engine.support.arrays import Ints, Longs, segment_any, segment_ids


def is_number(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) < 10


def as_number(cell: str) -> int:
    """The number in a cell, or -1 if it holds none."""
    return int(cell) if is_number(cell) else -1


def validate_heads(rows: Sequence[GridRow], column: int, builder: CorpusBuilder) -> list[str]:
    """Read one sentence's heads, checking that they are in range. A cycle only gets a warning."""
    heads = blank_out_absent(row.cells[column] for row in rows)
    for row, head in zip(rows, heads, strict=True):
        if head and not (is_number(head) and int(head) <= len(rows)):
            cause = f"the head “{head}” is not a number from 0 to {len(rows)}, the last word"
            raise BrokenRow(row.line, cause)
    reached_from = [-1] + [0] * len(rows)
    for start in range(1, len(rows) + 1):
        word = start
        while not reached_from[word]:
            reached_from[word] = start
            word = int(heads[word - 1] or 0)
        if reached_from[word] == start:
            cause = f"the heads form a cycle through word {word}, so this sentence has no tree"
            builder.warn(rows[word - 1].line, cause)
    return [head and str(int(head)) for head in heads]


def read_heads(
    words: CellGrid, offsets: Longs, column: int, draft: ColumnBuilder, builder: CorpusBuilder
) -> Ints:
    """Read the heads of all sentences, and reject sentences whose heads are out of range."""
    written, sentence = words.column(column, ABSENT), segment_ids(offsets)
    heads = words.strings.evaluate(written, lambda cell: as_number(cell or "0"), np.int64)
    is_outside = (heads < 0) | (heads > np.diff(offsets)[sentence])
    depths = measure_depths(np.where(is_outside | (heads == 0), -1, offsets[sentence] + heads - 1))
    for at in np.flatnonzero(
        segment_any(is_outside | (depths == 0), offsets) & draft.kept
    ).tolist():
        try:
            validate_heads(list(words.take(slice(offsets[at], offsets[at + 1]))), column, builder)
        except BrokenRow as error:
            draft.reject(at, error.line, f"{error}{LEFT_OUT}")
    return words.strings.convert(written, lambda cell: cell and str(as_number(cell)))


def _fits(cells: Sequence[str]) -> bool:
    return len(cells) in (3, 4) and (is_number(cells[2]) or cells[2] == ABSENT)


def recognise(sample: str) -> float:
    rows = columns.sample_rows(sample, _fits)
    share = columns.fitting_share(rows, _fits)
    numbered = any(_fits(cells) and is_number(cells[2]) for cells in rows)
    tagged = look_like_tags([(c[0], c[1]) for c in rows if _fits(c)], parted="\t" in sample)
    return 0.9 * share if share > 0.5 and numbered and tagged else 0


def read(text: str, file: str) -> Corpus:
    builder = CorpusBuilder(file)
    width = mode([len(cells) for cells in columns.sample_rows(text, _fits) if _fits(cells)] or [3])
    names = "word, tag, head" + ", relation" * (width - 3)
    grid = columns.drop_comment_rows(columns.read_rows(text, _fits, builder), _fits, builder)
    offsets = columns.split_at_blank_lines(grid, builder)
    draft = ColumnBuilder(file, grid.strings, grid.lines[offsets[:-1]])
    draft.reject_rows(
        grid.widths != width,
        offsets,
        lambda at: (grid.lines[at], columns.explain_width(grid.row(at), width, names)),
    )
    fields = {"head": draft.keep_field(read_heads(grid, offsets, 2, draft, builder))}
    if width == 4:
        fields["relation"] = draft.keep_field(grid.column(3, ABSENT))
    draft.set_words(offsets, {**fields, "word": grid.column(0), "tag": grid.column(1, ABSENT)})
    return with_reports(draft.finish(), builder)


def write(sentences: WriterInput, out: TextIO, losses: ExportLosses) -> None:
    for batch in sentences.batches():
        words = batch.overt_terminals()
        cells = [batch.as_cells(words, words.column(name)) for name in ("word", "tag", "head")]
        out.write(join_sentence_lines(batch.join_cells("\t", cells), words))


FORMAT = Format(
    "heads", "word, tag and head columns", recognise, read, write, (".dp",), ("tags", "word:head")
)
