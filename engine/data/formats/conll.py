"""Read and write CoNLL-2000 chunks (Tjong Kim Sang and Buchholz 2000), and word-tag columns."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import mode
from typing import NamedTuple, TextIO

import numpy as np

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Chunk
from engine.data.corpus.table import StringPool, Table
from engine.data.corpus.transforms import without_empty_elements
from engine.data.formats import columns
from engine.data.formats.base import Format
from engine.data.formats.batches import WriterBatch, WriterInput, join_sentence_lines
from engine.data.formats.column_builder import ColumnBuilder, with_reports
from engine.data.formats.columns import ABSENT
from engine.data.formats.flattening import flatten_to_chunks
from engine.data.formats.grid import CellGrid, GridRow
from engine.data.formats.losses import ExportLosses
from engine.data.formats.tag_shapes import look_like_tags
from engine.support.arrays import (
    Flags,
    Ints,
    Longs,
    count_flags_before,
    offsets_from,
    positions_in_segment,
    repeat_per_row,
    run_starts,
    segment_any,
    segment_ids,
)

CHUNK_TAG = re.compile(r"[O_]|[BIESLU](-\S+)?")
# The field for chunk tags as the file has them, since conlleval's accuracy compares those.
WRITTEN_TAG = "chunk_tag"
OTHER_COLUMN = "column"
_WIDEST = 6
_BLANK_LINE = re.compile(r"\n([ \t,;]*\n|-X-)")
_NOT_ANNOTATED = "Sentences with no chunk annotation have _ in the chunk column"


class _Layout(NamedTuple):
    """Which column holds what; None where the file has no such column."""

    width: int
    word: int
    tag: int | None
    chunk: int | None

    def fits(self, cells: Sequence[str]) -> bool:
        return len(cells) == self.width and (
            self.chunk is None or bool(CHUNK_TAG.fullmatch(cells[self.chunk]))
        )


def _has_chunk_tag(cells: Sequence[str]) -> bool:
    if len(cells) > _WIDEST:  # A chunker's features, which end in the chunk tag.
        return (cells[-1] == "O" or "-" in cells[-1]) and bool(CHUNK_TAG.fullmatch(cells[-1]))
    return any(map(CHUNK_TAG.fullmatch, cells[1:]))


def _is_pair(cells: Sequence[str]) -> bool:
    return len(cells) == 2


def _detect_layout(text: str) -> _Layout:
    rows = columns.sample_rows(text, _has_chunk_tag)
    width = mode([len(cells) for cells in rows if _has_chunk_tag(cells)] or [2])
    whole = [cells for cells in rows if len(cells) == width]

    def holds_chunks(column: int) -> bool:
        values = [cells[column] for cells in whole if CHUNK_TAG.fullmatch(cells[column])]
        # Single letters and _ may as well be tags, as long as no value is clearly a chunk's.
        clear = any("-" in value for value in values) or (
            column == max(width - 2, 1) and set(values) <= set("BIO") and set(values) != {"I"}
        )
        return 2 * len(values) > len(whole) and (clear or column == max(width - 1, 2))

    chunk = next(filter(holds_chunks, range(1, width)), None)
    if chunk is None or 2 * len(whole) <= len(rows):
        return _Layout(2, 0, 1, None)
    word = int(chunk > 2 and all(cells[0].isdigit() for cells in whole))
    tag = word + 1 if width > _WIDEST else chunk - 1
    return _Layout(width, word, tag if word < tag < chunk else None, chunk)


def recognise(sample: str) -> float:
    layout = _detect_layout(sample)
    rows = columns.sample_rows(sample, layout.fits)
    share = columns.fitting_share(rows, layout.fits)
    if layout.chunk is not None:
        # "So am I" has the shape of a row, but no tag that only a chunk could be.
        marks = {cells[layout.chunk] for cells in rows if layout.fits(cells)}
        return 0.88 * share if share > 0.5 and marks - {"I"} else 0
    pairs = [(cells[0], cells[1]) for cells in rows if _is_pair(cells)]
    return 0.6 * share if share > 0.7 and look_like_tags(pairs, parted="\t" in sample) else 0


def decode_chunks(strings: StringPool, tags: Ints, offsets: Longs) -> tuple[Table, Ints]:
    """Decode IOB1, IOB2, IOE, IOBES or BILOU, as conlleval does. A tag may be absent.

    Gives the chunks, and the tags that IOB2 would spell otherwise, with 0 for the rest.
    """

    def starts_with(*letters: str) -> Flags:
        return strings.flag(tags, lambda tag: tag.startswith(letters))

    labels, places = strings.convert(tags, lambda tag: tag[2:]), positions_in_segment(offsets)
    is_open = np.roll(starts_with("B", "I"), 1) & (places > 0)
    continues = is_open & starts_with("I", "E", "L") & (labels == np.roll(labels, 1))
    inside = (tags != 0) & ~starts_with("O", ABSENT)
    begins, ends = inside & ~continues, inside & ~np.roll(continues, -1)
    bounds = {"start": places[begins].astype(np.int32), "end": places[ends].astype(np.int32) + 1}
    is_usual = ~inside | np.where(begins, starts_with("B"), starts_with("I"))
    chunks = Table(count_flags_before(begins, offsets), bounds, {"label": labels[begins]})
    return chunks, np.where(is_usual, np.int32(0), tags)


def decode_sentence_chunks(tags: Sequence[str]) -> list[Chunk]:
    """As ``decode_chunks``, for one sentence.

    >>> [tuple(chunk) for chunk in decode_sentence_chunks(["I-NP", "E-NP", "I-NP", "O", "S-VP"])]
    [(0, 2, 'NP'), (2, 3, 'NP'), (4, 5, 'VP')]
    """
    strings = StringPool()
    chunks, _ = decode_chunks(strings, strings.column(tags), np.array([0, len(tags)]))
    starts, ends = (column.tolist() for column in chunks.numbers.values())
    return list(map(Chunk, starts, ends, strings.lookup(chunks.texts["label"])))


def _split_at_final_marks(
    grid: CellGrid, offsets: Longs, word: int, builder: CorpusBuilder
) -> Longs:
    def word_of(row: GridRow) -> str:
        return row.cells[min(word, len(row.cells) - 1)]

    blocks = (list(grid.take(slice(*bounds))) for bounds in pairwise(offsets.tolist()))
    parts = (columns.split_at_final_marks(block, word_of, builder) for block in blocks)
    return offsets_from([len(sentence) for part in parts for sentence in part])


def _check_rows(grid: CellGrid, offsets: Longs, layout: _Layout, draft: ColumnBuilder) -> None:
    names = {layout.word: "word", layout.tag: "tag", layout.chunk: "chunk"}
    listed = ", ".join(names.get(column, "other") for column in range(layout.width))

    def explain(at: int) -> tuple[int, str]:
        line, cells, _ = row = grid.row(at)
        if len(cells) != layout.width:
            return line, columns.explain_width(row, layout.width, listed)
        return line, f"“{cells[layout.chunk or 0]}” is not a chunk tag such as B-NP, I-NP or O"

    faulty = grid.widths != layout.width
    if layout.chunk is not None:
        faulty |= ~grid.strings.flag(grid.column(layout.chunk), CHUNK_TAG.fullmatch)
    draft.reject_rows(faulty, offsets, explain)


def read(text: str, file: str) -> Corpus:
    builder, layout = CorpusBuilder(file), _detect_layout(text)
    if layout.chunk is not None and layout.chunk < layout.width - 1:
        place = f"column {layout.chunk + 1} of {layout.width}"
        builder.note(
            None, f"the chunks are read from {place}; the later columns are kept as fields"
        )
    grid = columns.read_rows(text, layout.fits, builder)
    grid = columns.drop_comment_rows(grid, layout.fits, builder)
    offsets = columns.split_at_blank_lines(grid, builder)
    if not _BLANK_LINE.search(text):
        offsets = _split_at_final_marks(grid, offsets, layout.word, builder)
    draft, texts = ColumnBuilder(file, grid.strings, grid.lines[offsets[:-1]]), {}
    _check_rows(grid, offsets, layout, draft)
    if layout.chunk is not None:
        marks = grid.column(layout.chunk, ABSENT)
        draft.chunked = segment_any(marks != 0, offsets)
        draft.chunks, texts[WRITTEN_TAG] = decode_chunks(grid.strings, marks, offsets)
    for at in range(layout.word, layout.width):
        if at not in (layout.word, layout.tag, layout.chunk):
            texts[f"{OTHER_COLUMN}{at + 1}"] = draft.keep_field(grid.column(at, ABSENT))
    texts["word"] = grid.column(layout.word)
    texts["tag"] = 0 * texts["word"] if layout.tag is None else grid.column(layout.tag, ABSENT)
    draft.set_words(offsets, texts)
    return with_reports(draft.finish(), builder)


def _encode_chunks(batch: WriterBatch, words: Table) -> Ints:
    """Encode the chunks as IOB2 tags. Nested chunks and trees are flattened first."""
    corpus, strings, chunks = batch.corpus, batch.strings, batch.corpus.chunks
    sentence, (start, end) = segment_ids(chunks.offsets), chunks.numbers.values()
    is_inner = (start < np.roll(end, 1)) & ~run_starts(sentence)
    is_deep = np.where(corpus.has_chunks, segment_any(is_inner, chunks.offsets), corpus.has_tree)
    flattened = [
        (at, chunk.start, chunk.end, strings.number(chunk.label))
        for at, record in batch.records(is_deep)
        for chunk in flatten_to_chunks(without_empty_elements(record), batch.losses)
    ]
    flat = np.column_stack([sentence, start, end, chunks.texts["label"]])[~is_deep[sentence]]
    sentence, start, end, label = np.vstack([flat, np.array(flattened, np.int64).reshape(-1, 4)]).T
    annotated = corpus.has_chunks | corpus.has_tree
    batch.report(_NOT_ANNOTATED, corpus.sentences, ~annotated)
    tags = repeat_per_row(np.where(annotated, *strings.numbers(["O", ABSENT])), words.offsets)
    first, spans = words.offsets[sentence] + start, offsets_from(end - start)
    inside = strings.convert(label, lambda name: f"I-{name}" if name else "I")
    tags[repeat_per_row(first, spans) + positions_in_segment(spans)] = repeat_per_row(inside, spans)
    tags[first] = strings.convert(label, lambda name: f"B-{name}" if name else "B")
    return tags


def write(sentences: WriterInput, out: TextIO, losses: ExportLosses) -> None:
    for batch in sentences.batches():
        words = batch.overt_terminals()
        values = words.texts["word"], words.texts["tag"], _encode_chunks(batch, words)
        cells = [batch.as_cells(words, column) for column in values]
        out.write(join_sentence_lines(batch.join_cells(" ", cells), words))
    # A corpus with no chunks or trees is only tagged text, so missing chunks are no loss.
    if not (sentences.corpus.has_chunks | sentences.corpus.has_tree).any():
        losses.withdraw(_NOT_ANNOTATED)


FORMAT = Format(
    "conll", "CoNLL-2000 chunks", recognise, read, write, (".conll", ".iob"), ("tags", "chunks")
)
