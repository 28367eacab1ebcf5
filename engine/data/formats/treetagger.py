"""Read TreeTagger's output: word, tag and lemma, with the chunker's <NC> ... </NC> lines."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Chunk, Record
from engine.data.formats import columns
from engine.data.formats.base import Format
from engine.data.formats.columns import BrokenRow
from engine.data.formats.grid import GridRow
from engine.data.formats.tag_shapes import look_like_tags
from engine.support.formatting import format_count, truncate

_CHUNK = re.compile(r"<(/?)(?!S>)([A-Z][A-Z0-9_-]*)>")
_MARKUP = re.compile(r"</?[A-Za-z?!][^<>]*>")
_SENTENCE = re.compile(r"</?s(\s[^<>]*)?>", re.IGNORECASE)
_FINAL_TAGS = frozenset({"SENT", "$.", "FS", "Fp", "SENT.", "PUNCT.Final"})


def _fits(cells: Sequence[str]) -> bool:
    return len(cells) in (2, 3) or bool(_MARKUP.fullmatch(" ".join(cells)))


def _is_word(cells: Sequence[str]) -> bool:
    return not (cells[0].startswith("<") and _MARKUP.fullmatch(" ".join(cells)))


def recognise(sample: str) -> float:
    rows = columns.sample_rows(sample, _fits)
    words = [cells for cells in rows if _is_word(cells) and _fits(cells)]
    if columns.fitting_share(rows, _fits) < 0.7 or not words:
        return 0
    # XML has lines of two or three parts too.
    if columns.fitting_share(words, lambda cells: bool(_MARKUP.match(" ".join(cells)))) > 0.3:
        return 0
    if not look_like_tags([(cells[0], cells[1]) for cells in words], parted="\t" in sample):
        return 0
    if any(len(cells) == 1 and _CHUNK.fullmatch(cells[0]) for cells in rows):
        return 0.92

    def has_lemma(cells: Sequence[str]) -> bool:
        return len(cells) == 3 and cells[0][0].lower() == cells[2][0].lower()

    return 0.7 if columns.fitting_share(words, has_lemma) > 0.4 else 0


def _split_sentences(
    rows: Iterable[GridRow], text: str, builder: CorpusBuilder
) -> Iterator[list[GridRow]]:
    """Sentences end at </s> if the file has it, or else at final punctuation or a blank line."""
    listed = list(rows)
    marked = bool(_SENTENCE.search(text))
    pairs = [row.cells[:2] for row in listed if len(row.cells) > 1 and _is_word(row.cells)]
    by_tag = any(tag in _FINAL_TAGS for _, tag in pairs)
    by_gap = not marked and not by_tag
    block: list[GridRow] = []
    passed: list[GridRow] = []
    ended = False
    for row in listed:
        first = row.cells[0]
        if not _is_word(row.cells) and not _CHUNK.fullmatch(first):
            if _SENTENCE.fullmatch(" ".join(row.cells)):
                ended = True
            else:
                passed.append(row)
            continue
        ended |= by_gap and bool(block) and row.line > block[-1].line + 1
        closes = first in ("''", "”") or columns.is_final_mark(first)
        trails = first.startswith("</") or (not marked and closes)
        if ended and not trails:
            if block:
                yield block
            block, ended = [], False
        block.append(row)
        if not marked and len(row.cells) > 1:
            ended |= row.cells[1] in _FINAL_TAGS if by_tag else columns.is_final_mark(first)
    if block:
        yield block
    if passed:
        what = f"{format_count(len(passed), 'line')} of other markup"
        builder.note(passed[0].line, f"passed over: {what}, first “{truncate(passed[0].text)}”")


def _read_sentence(chunked: bool, width: int, block: list[GridRow]) -> Record:
    words: list[list[str]] = []
    chunks: list[Chunk] = []
    opened: list[tuple[int, int]] = []
    for row in block:
        mark = _CHUNK.fullmatch(row.cells[0]) if len(row.cells) == 1 else None
        if not mark:
            if not len(row.cells) == width == 2:
                columns.require_width(row, 3, "word, tag, lemma")
            words.append([*row.cells, ""])
        elif not mark[1]:
            opened.append((len(chunks), row.line))
            chunks.append(Chunk(len(words), 0, mark[2]))
        elif opened and chunks[opened[-1][0]].label == mark[2]:
            at = opened.pop()[0]
            chunks[at] = chunks[at]._replace(end=len(words))
        else:
            raise BrokenRow(row.line, f"{mark.group()} closes no open <{mark[2]}>")
    if opened:
        at, line = opened[-1]
        raise BrokenRow(line, f"<{chunks[at].label}> is not closed within its sentence")
    return Record(
        [cells[0] for cells in words],
        [cells[1] for cells in words],
        word_fields={"lemma": columns.blank_out_absent((cells[2] for cells in words), "<unknown>")},
        chunks=[chunk for chunk in chunks if chunk.start < chunk.end] if chunked else None,
        line=block[0].line,
    )


def read(text: str, file: str) -> Corpus:
    builder = CorpusBuilder(file)
    words = [cells for cells in columns.sample_rows(text, _fits) if _is_word(cells)]
    width = 2 if columns.fitting_share(words, lambda cells: len(cells) == 2) > 0.5 else 3

    def is_data(cells: Sequence[str]) -> bool:
        return len(cells) == width or not _is_word(cells)

    rows = columns.drop_comment_rows(columns.read_rows(text, is_data, builder), is_data, builder)
    sentence = partial(_read_sentence, bool(_CHUNK.search(text)), width)
    columns.add_sentences(_split_sentences(rows, text, builder), sentence, builder)
    return builder.build()


FORMAT = Format("treetagger", "TreeTagger output", recognise, read)
