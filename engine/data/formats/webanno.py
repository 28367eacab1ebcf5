"""Read WebAnno TSV 3, as WebAnno and INCEpTION export it.

The header declares layers, and each feature of a layer is a column. A cell holds ``_`` for no
annotation, ``*`` for one with no value, and stacked annotations parted by ``|``. ``NP[3]`` is
part of the annotation numbered 3, which may cover several words.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Chunk, Record
from engine.data.formats import columns
from engine.data.formats.base import Format
from engine.data.formats.columns import ABSENT, BrokenRow
from engine.data.formats.grid import GridRow
from engine.data.formats.malt_tab import validate_heads
from engine.data.formats.xml_sentences import field_name
from engine.support.formatting import format_count, truncate

_MARK = re.compile(r'^\s*"?#(FORMAT=WebAnno[\s,;]+TSV[\s,;]+3|T_SP=)', re.MULTILINE)
_LAYER = re.compile(r"#T_(SP|CH|RL)=([^|\s]+)\|(\S*)")
_ID = re.compile(r"([0-9]{1,9})-([0-9]{1,9})(\.[0-9]+)?")
_OFFSETS = re.compile(r"[0-9]+-[0-9]+")
_STACKED = re.compile(r"(?:\\.|[^|\\])+")
_NUMBERED = re.compile(r"(.*[^\\])\[([0-9_]+)\]")
_ESCAPE = re.compile(r"\\(->|[][|_;*\\tnr])")
_SPACES = dict.fromkeys("tnr", " ")
_CHUNK_LAYER = re.compile("chunk|phrase|constituent", re.IGNORECASE)
_FIRST_FEATURE = 3
_KNOWN = {
    "PosValue": "tag",
    "coarseValue": "upos",
    "DependencyType": "relation",
    "Lemma_value": "lemma",
    "MorphologicalFeatures_value": "morph",
    "NamedEntity_value": "entity",
}


class _Layout(NamedTuple):
    """A field's name for each column after the word, and the columns of chunks and heads."""

    names: list[str]
    chunk: int | None
    head: int | None


def recognise(sample: str) -> float:
    return float("#" in sample and bool(_MARK.search(sample, 0, 2000)))


def _fits(cells: Sequence[str]) -> bool:
    return len(cells) > 2 and bool(_ID.fullmatch(cells[0]) and _OFFSETS.fullmatch(cells[1]))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: _SPACES.get(found[1], found[1]), text)


def _parse_cell(cell: str) -> list[tuple[str, str]]:
    r"""Each value in a cell with its number, if any.

    >>> _parse_cell(r"NP[1]|*[2]|a\|b"), _parse_cell("_")
    ([('NP', '1'), ('', '2'), ('a|b', '')], [])
    """
    found = []
    for part in _STACKED.findall(cell) if cell != ABSENT else ():
        numbered = _NUMBERED.fullmatch(part)
        value, number = numbered.groups() if numbered else (part, "")
        found.append(("" if value == "*" else _unescaped(value), number))
    return found


def _read_layout(comments: list[str]) -> _Layout:
    names: list[str] = []
    chunk = head = None
    for kind, layer, listed in (m.groups() for m in map(_LAYER.fullmatch, comments) if m):
        layer, features = layer.rpartition(".")[2], listed.split("|")
        if (
            chunk is None
            and kind == "SP"
            and (_CHUNK_LAYER.search(layer) or "chunkValue" in features)
        ):
            labels = (at for at, name in enumerate(features) if name == "constituentType")
            chunk = _FIRST_FEATURE + len(names) + next(labels, 0)
        for feature in features:
            if layer == "Dependency" and feature.startswith("BT_"):
                head = _FIRST_FEATURE + len(names)
            plain = re.sub(r"\W", "_", f"{layer}_{feature.rpartition('.')[2]}".rstrip("_"))
            name = _KNOWN.get(feature) or _KNOWN.get(plain) or field_name(plain)
            names.append(f"{name}_{len(names)}" if name in names else name)
    return _Layout(names, chunk, head)


def _chunks(rows: list[GridRow], column: int) -> list[Chunk]:
    chunks: dict[object, Chunk] = {}
    for at, row in enumerate(rows):
        for label, number in _parse_cell(row.cells[column]):
            key = number or (at, label)
            chunks[key] = Chunk(chunks[key].start if key in chunks else at, at + 1, label or "X")
    return list(chunks.values())


def _heads(rows: list[GridRow], column: int, builder: CorpusBuilder) -> list[str]:
    """Read a sentence's dependency heads. A word that governs itself is the root."""
    numbered = []
    for row in rows:
        governors = _parse_cell(row.cells[column])
        head = governors[0][0] if governors else ABSENT
        head = "0" if head == row.cells[0] else head.removeprefix(f"{_sentence_number(row)}-")
        numbered.append(row._replace(cells=[head]))
    return validate_heads(numbered, 0, builder)


def _sentence_number(row: GridRow) -> str:
    return row.cells[0].partition("-")[0]


def _read_sentence(layout: _Layout, builder: CorpusBuilder, block: list[GridRow]) -> Record:
    rows = [row for row in block if row.cells]
    if not rows:
        raise BrokenRow(block[0].line, "this sentence has a #Text line but no words")
    for number, row in enumerate(rows, 1):
        expected = f"{_sentence_number(rows[0]) if _fits(rows[0].cells) else 1}-{number}"
        if row.cells[0] != expected or not _fits(row.cells):
            cause = f"word {number} of the sentence should come here, as in “{expected} 0-4 Word”"
            raise BrokenRow(row.line, f"{cause}, not “{truncate(' '.join(row.cells))}”")
        names = ", ".join(["number", "offsets", "word", *layout.names])
        columns.require_width(row, _FIRST_FEATURE + len(layout.names), names)
    fields = {
        name: ["|".join(filter(None, (v for v, _ in _parse_cell(row.cells[at])))) for row in rows]
        for at, name in enumerate(layout.names, _FIRST_FEATURE)
        if at not in (layout.chunk, layout.head)
    }
    if layout.head is not None:
        fields["head"] = _heads(rows, layout.head, builder)
    blank = [""] * len(rows)
    pairs = zip(fields.pop("tag", blank), fields.get("upos", blank), strict=True)
    words = [_unescaped(row.cells[2]) for row in rows]
    _check_text(block, words)
    ids = (row.text[13:] for row in block if row.text.startswith("#Sentence.id="))
    return Record(
        words,
        [fine or coarse for fine, coarse in pairs],
        word_fields={name: values for name, values in fields.items() if any(values)},
        fields={"id": next(ids, "")},
        chunks=None if layout.chunk is None else _chunks(rows, layout.chunk),
        line=block[0].line,
    )


def _check_text(block: list[GridRow], words: list[str]) -> None:
    """Compare the rows with the #Text line, which alone reveals rows lost at a sentence's end."""
    text = "".join(_unescaped(row.text[6:]) for row in block if row.text.startswith("#Text="))
    said, found = (sum(map(str.isalnum, each)) for each in (text, "".join(words)))
    if said > found:
        raise BrokenRow(block[0].line, "the rows lack some of the words in the #Text line")


def _rows(text: str) -> Iterator[GridRow]:
    """Yield the non-blank rows. A comment is a row with no cells."""
    split = columns.choose_splitter(text, _fits)
    for number, line in enumerate(text.split("\n"), 1):
        if cells := split(line):
            if cells[0].startswith("#"):
                yield GridRow(number, [], " ".join(cells))
            else:
                yield GridRow(number, cells, line)


def _split_sentences(rows: list[GridRow]) -> Iterator[list[GridRow]]:
    block: list[GridRow] = []
    for row in rows:
        starts = not row.cells or row.cells[0].endswith("-1")
        if block and block[-1].cells and starts:
            yield block
            block = []
        block.append(row)
    if block:
        yield block


def read(text: str, file: str) -> Corpus:
    builder, rows = CorpusBuilder(file), list(_rows(text))
    layout = _read_layout([row.text for row in rows if not row.cells])
    start = next((row.line for row in rows if not row.cells or _fits(row.cells)), 0)
    kept, parts = [], []
    for row in rows:
        if row.line < start:
            builder.note(row.line, f"“{truncate(row.text.strip())}” is passed over as a title")
        elif row.text.startswith("#T_") and not _LAYER.fullmatch(row.text):
            builder.report_problem(
                row.line, "this should declare a layer, as in #T_SP=Layer|feature"
            )
        elif row.cells and (number := _ID.fullmatch(row.cells[0])) and number[3]:
            parts.append(row)
        elif row.cells or row.text.startswith(("#Text=", "#Sentence.id=")):
            kept.append(row)
    if "tag" not in layout.names and (unknown := set(layout.names).difference(_KNOWN.values())):
        builder.note(None, f"no layer holds tags; kept as fields: {', '.join(sorted(unknown))}")
    if parts:
        what = format_count(len(parts), "row that annotates", "rows that annotate")
        builder.note(parts[0].line, f"passed over: {what} a part of a word")
    columns.add_sentences(_split_sentences(kept), partial(_read_sentence, layout, builder), builder)
    return builder.build()


FORMAT = Format("webanno", "WebAnno TSV 3", recognise, read)
