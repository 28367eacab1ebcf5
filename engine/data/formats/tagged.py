"""Read and write ``word/TAG`` text with chunks in square brackets, including Penn .pos files."""

import re
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import TextIO

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.transforms import without_empty_elements
from engine.data.formats.base import Format
from engine.data.formats.columns import (
    BrokenRow,
    add_sentences,
    is_final_mark,
    split_at_final_marks,
    split_at_spaces,
)
from engine.data.formats.conversions import as_cells
from engine.data.formats.grid import BLANKS, GridRow
from engine.data.formats.losses import ExportLosses
from engine.data.formats.sanity_checks import unused_text_warnings
from engine.data.formats.tag_shapes import look_like_tags, split_tag
from engine.support.formatting import truncate

_OPEN, _CLOSE = re.compile(r"\[[^/\]]*"), re.compile(r"[^/\[\]]*\]+")
_COMMENT = re.compile(r"(#|%|;;)[^/]*|//[^/]*|\*x\*.*")
_RULE = re.compile(r"={4,}")
_CLOSING_MARKS = frozenset({"''", "'", "”", "’", ")", "-RRB-", "}", "-RCB-"})


def _is_closing(token: str, labels: Container[str]) -> bool:
    """``]``, or ``NP]`` after ``[NP``. Any other ``dog]`` is a word that lacks its tag."""
    return bool(_CLOSE.fullmatch(token)) and (token[0] == "]" or token.rstrip("]") in labels)


def _tagged_share(tokens: list[str]) -> float:
    labels = {token[1:] for token in tokens if _OPEN.fullmatch(token)}
    words = [t for t in tokens if not _OPEN.fullmatch(t) and not _is_closing(t, labels)]
    return sum(split_tag(word) is not None for word in words) / len(words) if words else 1


def _rows(text: str) -> Iterator[GridRow]:
    for number, line in enumerate(text.split("\n"), 1):
        if tokens := split_at_spaces(line):
            yield GridRow(number, tokens, line.strip(BLANKS))


def _is_remark(row: GridRow) -> bool:
    return bool(_COMMENT.fullmatch(row.cells[0]) or _RULE.fullmatch(row.text))


def recognise(sample: str) -> float:
    rows = [row for row in _rows(sample) if not _is_remark(row)]
    if len(rows) > 1 and not _tagged_share(rows[0].cells):
        del rows[0]
    tokens = [token for row in rows for token in row.cells]
    pairs = [pair for pair in map(split_tag, tokens) if pair]
    share = _tagged_share(tokens)
    return 0.8 * share if share > 0.5 and look_like_tags(pairs, parted=True) else 0


def _is_chunk(row: GridRow) -> bool:
    return row.cells[0] == "[" and row.cells[-1] == "]" and row.cells.count("[") == 1


def _runs_over_lines(rows: list[GridRow]) -> bool:
    """Whether blank lines end sentences: each chunk, or else each word, has its own line."""
    with_chunk = [row for row in rows if "[" in row.cells]
    if with_chunk:
        return 5 * sum(map(_is_chunk, with_chunk)) >= 4 * len(with_chunk)
    steps = {after.line - row.line for row, after in pairwise(rows)}
    single = sum(len(row.cells) == 1 for row in rows)
    return 5 * single > 4 * len(rows) and 1 in steps and len(steps) > 1


def _word_of(row: GridRow) -> str:
    """The last word of a row, or its tag if that is a final mark."""
    word, _, tag = row.cells[-1].rpartition("/")
    return tag if is_final_mark(tag) else word


def _is_one_word_a_line(rows: list[GridRow]) -> bool:
    """Whether each line is one word and not a one-word sentence: final marks get lines too."""
    single = [row for row in rows if len(row.cells) == 1]
    return 5 * len(single) > 4 * len(rows) and any(
        is_final_mark(_word_of(row)) for row in single[1:]
    )


def _split_sentences(
    rows: list[GridRow], ruled: bool, builder: CorpusBuilder
) -> list[list[GridRow]]:
    if not ruled and not _runs_over_lines(rows):
        if _is_one_word_a_line(rows):
            return split_at_final_marks(rows, _word_of, builder)
        return [[row] for row in rows]
    blocks = [rows[:1]] if rows else []
    for before, row in pairwise(rows):
        gap = row.line - before.line - 1
        # The Penn files put a blank line between adjacent chunks, and before a closing quote.
        adjacent = gap == 1 and _is_chunk(before) and _is_chunk(row)
        closes = all(token.rpartition("/")[0] in _CLOSING_MARKS for token in row.cells)
        if gap and not adjacent and not closes:
            blocks.append([])
        blocks[-1].append(row)
    return blocks


def _separate_brackets(
    tokens: list[str], opens_attached: bool, labels: Container[str]
) -> Iterator[str]:
    """Brackets as tokens of their own, also where they touch a word, as in ``dog/NN]``."""
    for token in tokens:
        if _OPEN.fullmatch(token):
            yield token
            continue
        while opens_attached and token[0] == "[" and split_tag(token[1:]):
            token = token[1:]
            yield "["
        core = token.rstrip("]")
        if _is_closing(token, labels) or (split_tag(core) and "[" not in core.rpartition("/")[2]):
            yield from [core] * ("/" in core) + ["]"] * (len(token) - len(core))
        else:
            yield token


def _read_sentence(chunked: bool, opens_attached: bool, block: list[GridRow]) -> Record:
    pairs: list[tuple[str, str]] = []
    chunks: list[Chunk] = []
    opened: list[tuple[int, int]] = []
    labels = {token[1:] for row in block for token in row.cells if token[0] == "["}
    for row in block:
        for token in (
            _separate_brackets(row.cells, opens_attached, labels) if chunked else row.cells
        ):
            if pair := split_tag(token):
                pairs.append(pair)
            elif _OPEN.fullmatch(token):
                opened.append((len(chunks), row.line))
                chunks.append(Chunk(len(pairs), 0, token[1:] or "NP"))
            elif token != "]":
                raise BrokenRow(row.line, f"“{token}” has no tag; each word must be word/TAG")
            elif opened:
                at = opened.pop()[0]
                chunks[at] = chunks[at]._replace(end=len(pairs))
            else:
                raise BrokenRow(row.line, "this “]” closes no chunk")
    if opened:
        raise BrokenRow(opened[-1][1], "a chunk that opens here lacks its “]”")
    words, tags = [word for word, _ in pairs], [tag for _, tag in pairs]
    return Record(words, tags, chunks=chunks if chunked else None, line=block[0].line)


def read(text: str, file: str) -> Corpus:
    builder = CorpusBuilder(file)
    rows: list[GridRow] = []
    remarks: list[GridRow] = []
    titles: list[GridRow] = []
    ruled = False
    for row in _rows(text):
        if _RULE.fullmatch(row.text):
            ruled = True
        elif _is_remark(row):
            remarks.append(row)
        elif rows or _tagged_share(row.cells) > 0.25:
            rows.append(row)
        else:
            titles.append(row)
            builder.note(row.line, f"“{truncate(row.text)}” is passed over as a title")
    tokens = [token for row in rows for token in row.cells if token[0] == "[" or token[-1] == "]"]
    opens = sum(bool(_OPEN.fullmatch(token)) for token in tokens)
    closes = sum(token.endswith("]") and not token.endswith("/]") for token in tokens)
    attached = 2 * opens < closes and any(token[0] == "[" for token in tokens)
    sentence = partial(_read_sentence, bool(opens or attached), attached)

    def with_comments(block: list[GridRow]) -> Record:
        record, comments = sentence(block), []
        while remarks and (remarks[-1].line < block[-1].line or block[-1] is rows[-1]):
            comments.append(remarks.pop().text)
        record.fields["comments"] = "\n".join(comments)
        return record

    unused = titles + [row for row in remarks if _tagged_share(row.cells) > 0.5]
    warnings = unused_text_warnings(file, [(row.line, row.text) for row in unused], len(text))
    remarks.reverse()
    blocks = _split_sentences(rows, ruled and any(map(_is_chunk, rows)), builder)
    add_sentences(blocks, with_comments, builder)
    return replace(builder.build(), warnings=warnings)


def write(records: Iterable[Record], out: TextIO, losses: ExportLosses) -> None:
    annotated: set[bool] = set()
    for record in map(without_empty_elements, records):
        if not all(record.tags):
            losses.add("Words with no tag are tagged X")
        if any("/" in tag for tag in record.tags):
            losses.add("A / inside a tag is written as |")
        if len(annotated) == 1 and (record.chunks is not None) not in annotated:
            losses.add("Sentences with no chunk annotation will read as having no chunk, from")
        annotated.add(record.chunks is not None)
        pairs = zip(as_cells(record.words, losses), as_cells(record.tags, losses, "X"), strict=True)
        tokens = [f"{word}/{tag.replace('/', '|')}" for word, tag in pairs]
        for start, end, label in reversed(record.chunks or []):
            name = re.sub(r"[/\]\s]", "_", label) or "X"
            tokens[start] = f"[{name} {tokens[start]}"
            tokens[end - 1] += " ]"
        out.write(" ".join(tokens) + "\n")


FORMAT = Format(
    "tagged", "word/TAG text", recognise, read, write, (".pos", ".tagged"), ("tags", "chunks")
)
