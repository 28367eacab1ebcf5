"""Read CoNLL-U (universaldependencies.org/format.html) and CoNLL-X (Buchholz and Marsi 2006)."""

import re
from collections.abc import Sequence
from operator import methodcaller
from string import digits
from typing import NamedTuple

import numpy as np

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.formats import columns, conllu_fields
from engine.data.formats.base import Format
from engine.data.formats.column_builder import LEFT_OUT, ColumnBuilder, with_reports
from engine.data.formats.columns import ABSENT
from engine.data.formats.conllu_writer import EXTRA_ROWS, ROW_ID, UNIVERSAL_TAGS, write
from engine.data.formats.grid import CellGrid
from engine.data.formats.malt_tab import is_number, read_heads
from engine.data.formats.tag_columns import FINE_TAG
from engine.support.arrays import (
    Flags,
    Ints,
    Longs,
    count_flags_before,
    offsets_from,
    repeat_per_row,
    segment_ids_of,
)

RATING = 0.95
_SENTENCE_ID = re.compile(r"#\s*sent_id\s*[=\s]\s*(\S.*)")
_U_FIELDS = {2: "lemma", 3: "upos", 5: "morph", 7: "relation", 8: "deps", 9: "misc"}
_X_FIELDS = {2: "lemma", 3: "cpos", 5: "morph", 7: "relation", 8: "phead", 9: "prelation"}
_NAMES = "number, word, lemma, two tags, features, head, relation and two more"


def _fits(cells: Sequence[str]) -> bool:
    return len(cells) in (8, 10) and bool(ROW_ID.fullmatch(cells[0]))


def _is_numbered(cells: Sequence[str]) -> bool:
    return len(cells) > 5 and bool(ROW_ID.fullmatch(cells[0]))


def _rate(sample: str, universal: bool) -> float:
    rows = columns.sample_rows(sample, _fits)
    whole = [cells for cells in rows if _fits(cells)]
    heads = columns.fitting_share(whole, lambda cells: is_number(cells[6]) or cells[6] == ABSENT)
    if columns.fitting_share(rows, _fits) <= 0.5 or heads <= 0.5:
        # Other numbers of columns get a low rating, so that this reader can say what is wrong.
        counts = {"1", "2"} <= {cells[0] for cells in rows} and "\t" in sample
        return 0.2 * (universal and counts and columns.fitting_share(rows, _is_numbered) > 0.8)
    older = columns.fitting_share(
        whole,
        lambda cells: (
            len(cells) == 8
            or is_number(cells[8])
            or not (cells[3] in UNIVERSAL_TAGS or cells[3] == ABSENT)
        ),
    )
    marked = "# sent_id" in sample or not all(is_number(cells[0]) for cells in whole)
    return RATING * ((marked or older < 0.2) == universal)


class _Ids(NamedTuple):
    """The parsed ID column. ``number`` is the part before any - or ., or -1 if there is none."""

    cell: Ints
    number: Longs
    is_word: Flags
    is_comment: Flags


def _read_ids(grid: CellGrid) -> _Ids:
    first, strings = grid.column(0), grid.strings
    is_comment = strings.flag(first, methodcaller("startswith", "#"))
    first[is_comment] = 0
    number = strings.evaluate(
        first, lambda cell: int(found[1]) if (found := ROW_ID.fullmatch(cell)) else -1, np.int64
    )
    return _Ids(first, number, strings.flag(first, is_number), is_comment)


def _split_sentences(grid: CellGrid, ids: _Ids) -> Longs:
    """Find sentence offsets from the word numbers, tolerating stray or missing blank lines."""
    number, strings = ids.number, grid.strings
    parted = np.diff(grid.lines, prepend=0) > 1
    # The row of the last word above each row, and that word's number.
    rows = np.where(ids.is_word, np.arange(len(grid)), -1)
    above = np.maximum.accumulate(np.append(-1, rows))[:-1]
    last = np.maximum(number[above], 1)
    restarts = (number == 1) & ~strings.flag(ids.cell, lambda cell: "." in cell)
    restarts |= strings.flag(ids.cell, lambda cell: cell.startswith("0."))
    jumps = parted & ((number < last) | (number > last + 1))
    starts = np.where(number < 0, parted | ids.is_comment, restarts | jumps)
    # Between two words, only the first such row starts a sentence.
    before = offsets_from(starts)
    follows_word = (above >= 0) & (before[:-1] == before[above + 1])
    is_stray = strings.flag(ids.cell, lambda cell: cell and cell[0] not in digits)
    return columns.offsets_at(np.where(follows_word, starts, parted & np.roll(is_stray, 1)))


def _restore_empty_cells(grid: CellGrid, width: int, ids: _Ids) -> CellGrid:
    short = np.flatnonzero((grid.widths < width) & ~ids.is_comment)
    cells = {at: grid.row(at).text.split("\t") for at in short.tolist()}
    whole = [at for at in cells if len(cells[at]) == width]
    restored = [[cell.strip() or ABSENT for cell in cells[at]] for at in whole]
    return grid.with_cells(np.array(whole, np.int64), restored)


def _check_rows(
    grid: CellGrid, offsets: Longs, width: int, ids: _Ids, draft: ColumnBuilder
) -> None:
    before = offsets_from(ids.is_word)
    expected = before[:-1] - repeat_per_row(before[offsets[:-1]], offsets) + 1

    def explain(at: int) -> tuple[int, str]:
        if len((row := grid.row(at)).cells) != width:
            return row.line, columns.explain_width(row, width, _NAMES)
        cause = f"word number {expected[at]} should come here, not “{row.cells[0]}”"
        hint = " (a spreadsheet turns a range such as 1-2 into a date)"
        return row.line, cause if ids.is_word[at] else cause + hint

    misnumbered = np.where(ids.is_word, ids.number != expected, ids.number < 0)
    draft.reject_rows(~ids.is_comment & (misnumbered | (grid.widths != width)), offsets, explain)
    for at in np.flatnonzero(np.diff(before[offsets]) == 0).tolist():
        draft.reject(at, draft.lines[at], f"there is no word here{LEFT_OUT}")


def _sentence_fields(grid: CellGrid, offsets: Longs, ids: _Ids) -> list[dict[str, str]]:
    """Collect each sentence's fields from its comments, multiword tokens and empty nodes."""
    found: list[dict[str, str]] = [{} for _ in offsets[1:]]
    rows = np.flatnonzero(~ids.is_word)
    firsts, widths = grid.strings.lookup(grid.column(0)[rows]), grid.widths[rows].tolist()
    sentences = segment_ids_of(offsets, rows).tolist()
    for at, sentence, text, width in zip(rows.tolist(), sentences, firsts, widths, strict=True):
        fields = found[sentence]
        if text[0] != "#":
            name, text = EXTRA_ROWS["-" if "-" in text else "."], "\t".join(grid.row(at).cells)
        else:
            name, text = "comments", text if width == 1 else grid.row(at).text
            if "id" not in fields and (own := _SENTENCE_ID.fullmatch(text)):
                name, text = "id", own[1]
        fields[name] = f"{fields[name]}\n{text}" if name in fields else text
    return list(map(conllu_fields.read_comments, found))


def _word_columns(words: CellGrid, names: dict[int, str], heads: Ints) -> dict[str, Ints]:
    texts = {name: words.column(at, ABSENT) for at, name in names.items()} | {"head": heads}
    coarse, fine = texts[names[3]], words.column(4, ABSENT)
    if names is _U_FIELDS:
        # Set only where the tag alone would not show, on writing, that it came from XPOS.
        is_universal = words.strings.flag(fine, UNIVERSAL_TAGS.__contains__)
        texts["xpos"] = fine * ((fine == coarse) | ((coarse == 0) & is_universal))
        texts |= conllu_fields.read_misc(words.strings, texts["misc"])
    return texts | {"word": words.column(1), "tag": np.where(fine, fine, coarse)}


def _read(text: str, file: str, names: dict[int, str], width: int) -> Corpus:
    builder = CorpusBuilder(file)
    grid = columns.read_rows(text, _fits, builder, comment=("#",))
    ids = _read_ids(grid)
    offsets = _split_sentences(grid, ids)
    if len(grid) and ids.is_comment[(last := offsets[-2]) :].all():
        builder.note(int(grid.lines[last]), "comments after the last sentence are passed over")
        grid, offsets = grid.take(slice(last)), offsets[:-1]
        ids = _read_ids(grid)
    grid = _restore_empty_cells(grid, width, ids)
    draft = ColumnBuilder(file, grid.strings, grid.lines[offsets[:-1]])
    _check_rows(grid, offsets, width, ids, draft)
    words, word_offsets = grid.take(ids.is_word), count_flags_before(ids.is_word, offsets)
    heads = read_heads(words, word_offsets, 6, draft, builder)
    draft.set_words(word_offsets, _word_columns(words, names, heads))
    return with_reports(draft.finish(_sentence_fields(grid, offsets, ids)), builder)


def _read_conllx(text: str, file: str) -> Corpus:
    short = (
        columns.fitting_share(columns.sample_rows(text, _fits), lambda cells: len(cells) == 8) > 0.5
    )
    return _read(text, file, _X_FIELDS, 8 if short else 10)


CONLLU = Format(
    "conllu",
    "CoNLL-U",
    lambda sample: _rate(sample, universal=True),
    lambda text, file: _read(text, file, _U_FIELDS, 10),
    write,
    (".conllu",),
    (
        "tags",
        *(f"word:{name}" for name in (*_U_FIELDS.values(), "head", FINE_TAG)),
        *(f"sentence:{name}" for name in ("id", "comments", *EXTRA_ROWS.values())),
        *conllu_fields.HOLDS,
    ),
)
CONLLX = Format("conllx", "CoNLL-X", lambda sample: _rate(sample, universal=False), _read_conllx)
