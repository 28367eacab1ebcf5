"""Write TIGER XML."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import TextIO

import numpy as np

from engine.data.corpus.forest import ColumnForest, Yields
from engine.data.corpus.labels import ADDED_ROOT
from engine.data.corpus.node_ids import SENTENCE_PLACEHOLDER, expand_ids
from engine.data.corpus.table import Table
from engine.data.formats.base import FIXED_COLUMNS
from engine.data.formats.batches import WriterBatch, WriterInput
from engine.data.formats.losses import ExportLosses
from engine.data.formats.xml_columns import ESCAPES
from engine.support.arrays import (
    Array,
    Ints,
    offsets_from,
    positions_in_segment,
    repeat_per_row,
    segment_any,
)

ABSENT = "--"
# TigerXML.xsd allows <s> only an id. Its other fields go in this processing instruction, which
# other programs pass over.
SENTENCE_FIELDS = "gi-fields-v1"
_LEFT_OUT = "Fields whose names TIGER XML cannot use are left out"
_NOT_ATTRIBUTES = ("id", "edge", "xpos")
_ATTRIBUTE_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.:-]*")
_ID = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*")
_USUAL_ID = re.compile(f"{SENTENCE_PLACEHOLDER}_([A-Za-z0-9.-]+)")
_NOT_IN_IDS = re.compile(r"[^A-Za-z0-9_.-]")


class _UniqueIds:
    """Makes XML ids unique in a file, since corpora that were joined may repeat them.

    Ids are stored as sets of suffixes by stem, so that sentences of one size can share a set.
    """

    def __init__(self, losses: ExportLosses) -> None:
        self._endings: dict[str, set[str] | frozenset[str]] = {}
        self._shared: dict[frozenset[str], frozenset[str]] = {}
        self._losses = losses
        self._take("corpus")

    def unique(self, given: str, fallback: str) -> str:
        if given and not _ID.fullmatch(given):
            self._losses.add("Ids of nodes that XML does not allow are replaced", f"“{given}”")
            given = ""
        if given and self._take(given):
            return given
        if given:
            self._losses.add("Ids that would stand twice in the file are replaced", f"“{given}”")
        while not self._take(fallback):
            fallback += "x"
        return fallback

    def take_new_stem(self, stem: str, endings: Sequence[str]) -> bool:
        """Take all these ids at once, if it is plain that each of them is free."""
        distinct = frozenset(endings)
        if f"{stem}_" in self._endings or len(distinct) < len(endings) or "" in distinct:
            return False
        self._endings[f"{stem}_"] = self._shared.setdefault(distinct, distinct)
        return True

    def share_endings(self, stem: str) -> None:
        endings = frozenset(self._endings.get(f"{stem}_", ()))
        self._endings[f"{stem}_"] = self._shared.setdefault(endings, endings)

    def _take(self, name: str) -> bool:
        cut = name.rfind("_") + 1
        stem, ending = name[:cut], name[cut:]
        endings = self._endings.get(stem, frozenset())
        if ending in endings:
            return False
        if isinstance(endings, frozenset):
            endings = self._endings[stem] = set(endings)
        endings.add(ending)
        return True


def _legal_id(name: str) -> str:
    name = _NOT_IN_IDS.sub("_", name)
    return name if name[0].isalpha() else f"s{name}"


def _format_attribute(attribute: str, value: str) -> str:
    return f' {attribute}="{value if value.isalnum() else value.translate(ESCAPES)}"'


def _attribute_for(field: str, fixed: tuple[str, ...] = ()) -> str | None:
    """None if the name cannot be used. ``fixed`` are the attributes that mean something else."""
    name = field[:-1] if field.endswith("_") and field[:-1] in FIXED_COLUMNS else field
    if name in fixed or not _ATTRIBUTE_NAME.fullmatch(field):
        return None
    # A colon would call for a namespace.
    return name if field.startswith("xml:") else name.replace(":", "_")


def _id_endings(
    batch: WriterBatch, table: Table, pattern: str, start: int
) -> tuple[list[str], list[str]]:
    """The suffixes of node ids after the sentence's id and _, as given and by default.

    A given id that does not have that form gets the suffix "".
    """
    given, places, strings = table.column("id"), positions_in_segment(table.offsets), batch.strings
    usual = strings.column(pattern.format(at + start) for at in range(places.max() + 1))[places]
    own = strings.convert(
        given, lambda name: found[1] if (found := _USUAL_ID.fullmatch(name)) else ""
    )
    return strings.lookup(np.where(given, own, usual)), strings.lookup(usual)


def _choose_ids(
    batch: WriterBatch, fields: list[dict[str, str]], ids: _UniqueIds
) -> tuple[list[str], list[str]]:
    """The ids of the sentences, and those of all terminals followed by all phrases."""
    tables = batch.corpus.terminals, batch.corpus.phrases
    word_endings, word_defaults = _id_endings(batch, tables[0], "{}", 1)
    phrase_endings, phrase_defaults = _id_endings(batch, tables[1], "n{}", 0)
    has_ids = np.any([segment_any(each.column("id") != 0, each.offsets) for each in tables], axis=0)
    names, word_ids, phrase_ids = [], [], []
    for at, each in enumerate(fields):
        batch.enter(at)
        own, numbered = each.get("id", ""), f"s{batch.first + at + 1}"
        is_legal = not own or _ID.fullmatch(own)
        name = ids.unique(own, numbered) if is_legal else ids.unique("", _legal_id(own))
        stem = name if name[0].isalpha() else numbered
        words, phrases = (table.rows(at) for table in tables)
        endings = word_endings[words] + phrase_endings[phrases]
        if (stem == own or not has_ids[at]) and ids.take_new_stem(stem, endings):
            chosen = [f"{stem}_{ending}" for ending in endings]
        else:
            stored = np.append(tables[0].column("id")[words], tables[1].column("id")[phrases])
            given = expand_ids({"id": batch.strings.lookup(stored)}, own)["id"]
            defaults = word_defaults[words] + phrase_defaults[phrases]
            chosen = list(map(ids.unique, given, (f"{stem}_{ending}" for ending in defaults)))
            ids.share_endings(stem)
        names.append(name)
        word_ids += chosen[: words.stop - words.start]
        phrase_ids += chosen[words.stop - words.start :]
    return names, word_ids + phrase_ids


def _format_instruction(fields: dict[str, str], losses: ExportLosses) -> str:
    own = fields.get("id", "")
    values = {"id": own} if own and not _ID.fullmatch(own) else {}
    for field, value in fields.items():
        if (attribute := _attribute_for(field)) is None:
            losses.add(_LEFT_OUT, f"“{field}”")
        elif field not in _NOT_ATTRIBUTES:
            values[attribute] = value
    return (
        f" <?{SENTENCE_FIELDS}{''.join(map(_format_attribute, values, values.values()))}?>\n"
        if values
        else ""
    )


def _attribute_column(batch: WriterBatch, attribute: str, column: Ints) -> Ints:
    return batch.strings.convert(
        column, lambda value: _format_attribute(attribute, value or ABSENT)
    )


def _free_attributes(batch: WriterBatch, table: Table, fixed: tuple[str, ...]) -> list[Ints]:
    """The attributes of all other fields, written in each sentence that has a value for them."""
    columns: dict[str, Ints] = {}
    for field, column in table.texts.items():
        if field in FIXED_COLUMNS or field in _NOT_ATTRIBUTES:
            continue
        has_field = segment_any(column != 0, table.offsets)
        if (attribute := _attribute_for(field, fixed)) is None:
            names = np.full(len(has_field), batch.strings.number(field), np.int32)
            batch.report(_LEFT_OUT, batch.corpus.sentences, has_field, names)
        else:
            spelled, other = _attribute_column(batch, attribute, column), columns.get(attribute, 0)
            columns[attribute] = np.where(repeat_per_row(has_field, table.offsets), spelled, other)
    return list(columns.values())


def _node_attributes(batch: WriterBatch) -> list[str]:
    """Format all the attributes but the id, for the terminals and then the phrases."""
    terminals, phrases, strings = batch.corpus.terminals, batch.corpus.phrases, batch.strings
    words = strings.convert(terminals.texts["word"], lambda word: _format_attribute("word", word))
    of_words = [words, _attribute_column(batch, "pos", terminals.texts["tag"])]
    of_words += _free_attributes(batch, terminals, ("word", "pos"))
    is_root, labels, edges = phrases.numbers["parent"] < 0, *map(phrases.column, ("label", "edge"))
    labels = np.where(is_root & (labels == 0), strings.number(ADDED_ROOT), labels)
    of_phrases = [
        _attribute_column(batch, "cat", labels),
        *_free_attributes(batch, phrases, ("cat",)),
    ]
    of_phrases.append(_attribute_column(batch, "edge", edges) * (is_root & (edges != 0)))
    return batch.join_cells("", of_words) + batch.join_cells("", of_phrases)


def _format_edges(
    batch: WriterBatch, forest: ColumnForest, yields: Yields, ids: list[str]
) -> list[str]:
    """Format the edge elements inside each terminal, and then inside each phrase."""
    terminals, phrases, links = batch.corpus.terminals, batch.corpus.phrases, batch.corpus.links

    def spell_edges(kind: str, labels: Ints, targets: Array) -> list[str]:
        spelled = batch.strings.lookup(_attribute_column(batch, "label", labels))
        pairs = zip(spelled, targets.tolist(), strict=True)
        return [f'      <{kind}{label} idref="{ids[target]}"/>\n' for label, target in pairs]

    parents = np.append(forest.word_parents, forest.parents)
    first = np.append(np.arange(len(terminals)), yields.first)
    children = np.argsort(parents * len(terminals) + first)[np.count_nonzero(parents < 0) :]
    labels = np.append(terminals.column("edge"), phrases.column("edge"))
    lines = spell_edges("edge", labels[children], children)
    bounds = offsets_from(np.bincount(parents[children], minlength=len(phrases))).tolist()
    inside = [""] * len(terminals) + ["".join(lines[start:end]) for start, end in pairwise(bounds)]
    holders, targets = (batch.node_rows(column) for column in links.numbers.values())
    secondary = spell_edges("secedge", links.texts["label"], targets)
    for holder, line in zip(holders.tolist(), secondary, strict=True):
        inside[holder] += line
    return inside


def _write_batch(batch: WriterBatch, ids: _UniqueIds, out: TextIO) -> None:
    terminals, phrases, fields = batch.corpus.terminals, batch.corpus.phrases, batch.fields()
    names, node_ids = _choose_ids(batch, fields, ids)
    instructions = []
    for at, each in enumerate(fields):
        batch.enter(at)
        instructions.append(_format_instruction(each, batch.losses))
    forest = ColumnForest(terminals, phrases)
    yields = forest.measure_yields()
    kinds = ["t"] * len(terminals) + ["nt"] * len(phrases)
    nodes = [
        f'    <{kind} id="{name}"{attributes}>\n{inside}    </{kind}>\n'
        if inside
        else f'    <{kind} id="{name}"{attributes}/>\n'
        for kind, name, attributes, inside in zip(
            kinds,
            node_ids,
            _node_attributes(batch),
            _format_edges(batch, forest, yields, node_ids),
            strict=True,
        )
    ]
    has_gap = segment_any(yields.last - yields.first >= yields.size, phrases.offsets)
    for at, (root, end) in enumerate(pairwise((phrases.offsets + len(terminals)).tolist())):
        crossing = ' discontinuous="true"' if has_gap[at] else ""
        out.write(
            f'<s id="{names[at]}">\n{instructions[at]} <graph root="{node_ids[root]}"{crossing}>\n'
            f"  <terminals>\n{''.join(nodes[terminals.rows(at)])}  </terminals>\n"
            f"  <nonterminals>\n{''.join(reversed(nodes[root:end]))}  </nonterminals>\n"
            " </graph>\n</s>\n"
        )


def write(sentences: WriterInput, out: TextIO, losses: ExportLosses) -> None:
    ids = _UniqueIds(losses)
    out.write('<?xml version="1.0" encoding="UTF-8"?>\n<corpus id="corpus">\n<body>\n')
    for batch in sentences.batches():
        _write_batch(batch.with_trees(), ids, out)
    out.write("</body>\n</corpus>\n")
