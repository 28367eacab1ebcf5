"""Write CoNLL-U."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import TextIO

import numpy as np

from engine.data.corpus.table import Table
from engine.data.formats import conllu_fields
from engine.data.formats.batches import WriterBatch, WriterInput
from engine.data.formats.conversions import comment_lines
from engine.data.formats.losses import ExportLosses
from engine.data.formats.tag_columns import FINE_TAG
from engine.support.arrays import Ints, positions_in_segment, repeat_per_row, segment_any

UNIVERSAL_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X CONJ".split()
)
ROW_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")
EXTRA_ROWS = {"-": "multiword_tokens", ".": "empty_nodes"}
_BEFORE_ID = re.compile(r"#\s*(newdoc|newpar|global\.)")


def _tag_columns(batch: WriterBatch, words: Table) -> tuple[Ints, Ints]:
    """UPOS and XPOS."""
    tags, upos, from_xpos, fine = map(words.column, ("tag", "upos", "xpos", FINE_TAG))
    is_other = batch.strings.flag(tags, lambda tag: tag and tag not in UNIVERSAL_TAGS)
    has_two = segment_any(is_other | (upos != 0) | (from_xpos != 0), words.offsets)
    upos = np.where(repeat_per_row(has_two, words.offsets), upos, tags)
    xpos = tags * ((from_xpos != 0) | (tags != upos))
    has_fine = repeat_per_row(segment_any(fine != 0, words.offsets), words.offsets)
    return np.where(has_fine, tags, upos), np.where(has_fine, fine, xpos)


def _word_lines(batch: WriterBatch, words: Table) -> list[str]:
    values = [words.texts["word"], words.column("lemma"), *_tag_columns(batch, words)]
    values += map(words.column, ("morph", "head", "relation", "deps"))
    values.append(conllu_fields.build_misc_column(batch, words))
    cells = [batch.as_cells(words, v, tabs=at in (0, 1, 8)) for at, v in enumerate(values)]
    places = positions_in_segment(words.offsets)
    numbers = batch.strings.column(map(str, range(1, places.max() + 2)))
    return batch.join_cells("\t", [numbers[places], *cells])


def _comments(fields: Mapping[str, str]) -> list[str]:
    lines = conllu_fields.with_field_comments(comment_lines(fields, "#"), fields)
    if name := " ".join(fields.get("id", "").split()):
        at = next((at for at, line in enumerate(lines) if not _BEFORE_ID.match(line)), len(lines))
        lines.insert(at, f"# sent_id = {name}")
    return lines


def _with_extra_rows(
    lines: list[str], fields: Mapping[str, str], losses: ExportLosses
) -> list[str]:
    """Insert each multiword token before its first word, and each empty node after its word."""
    rows = [((number, 0), line) for number, line in enumerate(lines, 1)]
    for name in EXTRA_ROWS.values():
        for line in filter(None, fields.get(name, "").split("\n")):
            number = ROW_ID.match(line)
            if number and number[2] and line.count("\t") == 9:
                rows.append(((int(number[1]), -1 if number[2] == "-" else 1), line))
            else:
                losses.add("Malformed multiword tokens and empty nodes are left out")
    return [line for _, line in sorted(rows, key=lambda row: row[0])]


def write(sentences: WriterInput, out: TextIO, losses: ExportLosses) -> None:
    for batch in sentences.batches():
        words = batch.overt_terminals()
        lines, bounds = _word_lines(batch, words), pairwise(words.offsets.tolist())
        for at, (fields, (start, end)) in enumerate(zip(batch.fields(), bounds, strict=True)):
            rows = lines[start:end]
            if not fields.keys().isdisjoint(EXTRA_ROWS.values()):
                batch.enter(at)
                rows = _with_extra_rows(rows, fields, losses)
            out.write("\n".join([*_comments(fields), *rows, "\n"]))
