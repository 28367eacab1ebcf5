"""Read TIGER XML (Mengel and Lezius 2000)."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from operator import methodcaller
from typing import NamedTuple

import numpy as np

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.concatenation import concatenate_corpora
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import EMPTY_TAG
from engine.data.corpus.node_ids import SENTENCE_PLACEHOLDER, abbreviate_column
from engine.data.corpus.table import Table
from engine.data.formats.base import Format
from engine.data.formats.column_builder import LEFT_OUT, ColumnBuilder, with_reports
from engine.data.formats.tiger_writer import ABSENT, SENTENCE_FIELDS, write
from engine.data.formats.tree_building import build_trees
from engine.data.formats.xml_columns import XmlElements, check_document, read_elements
from engine.data.formats.xml_sentences import (
    field_name,
    is_in_comment,
    parse_sentences,
)
from engine.support.arrays import (
    Ints,
    Longs,
    count_flags_before,
    find_keys,
    offsets_from,
    positions_in_segment,
    repeat_per_row,
    segment_any,
    segment_ids,
    segment_ids_of,
)

_SENTENCES_AT_ONCE = 2000
_MARKS = re.compile(r"<(terminals|nonterminals|graph\s+root|edgelabel|feature\s+name)\b|TigerXML")
_INSTRUCTION = re.compile(rf"<\?({SENTENCE_FIELDS} [^<>]*)\?>")
_SENTENCE_ID = re.compile(r'<s id="([\w.-]+)"')
_EXTERNAL = re.compile(r"<subcorpus\s[^<>]*external=")


def recognise(sample: str) -> float:
    has_start = "<" in sample[:2000] and re.search(r"<(corpus|s)[\s>]", sample)
    return float(bool(has_start and _MARKS.search(sample)))


class _Nodes(NamedTuple):
    """Terminals and then phrases, as ``rows`` of the elements and as node ``references``."""

    rows: Longs
    sentences: Ints
    references: Longs


def _take_first(fields: dict[str, Ints], names: tuple[str, ...], offsets: Longs) -> Ints:
    """Take out the first of these attributes that each sentence has."""
    column, is_open = np.zeros(offsets[-1], np.int32), np.ones(offsets[-1], np.bool_)
    for name in filter(fields.__contains__, names):
        taken = is_open & repeat_per_row(segment_any(fields[name] != 0, offsets), offsets)
        column[taken], fields[name], is_open = (
            fields[name][taken],
            fields[name] * ~taken,
            is_open & ~taken,
        )
    return column


def _node_table(elements: XmlElements, name: str, draft: ColumnBuilder) -> Table:
    """Each attribute as a field, with no parents yet."""
    wanted = elements.named(name)
    offsets, found = (
        count_flags_before(wanted, elements.offsets),
        elements.attributes(wanted, draft.blank),
    )
    fields = {field_name(key): column for key, column in found.items()}
    return Table(offsets, {"parent": np.full(offsets[-1], -1, np.int32)}, fields)


def _read_nodes(elements: XmlElements, draft: ColumnBuilder) -> None:
    """Fill in the terminals and phrases of the draft."""
    strings, blank = draft.strings, draft.blank
    absent = strings.number(ABSENT)
    terminals, phrases = (_node_table(elements, name, draft) for name in ("t", "nt"))
    offsets = terminals.offsets
    words = _take_first(terminals.texts, ("word_", "form", "token", "orth"), offsets)
    tags = _take_first(terminals.texts, ("pos", "tag_", "postag", "pt"), offsets)
    labels = _take_first(phrases.texts, ("cat", "label_"), phrases.offsets)
    words, tags, labels = (column * (column != blank) for column in (words, tags, labels))
    # Among real tags, -- is the tag for "unassigned", and a word should not lose it.
    tags *= repeat_per_row(segment_any((tags != 0) & (tags != absent), offsets), offsets)
    for table in (terminals, phrases):
        for column in table.texts.values():
            column[column == absent] = blank
        table.texts["edge"] = draft.keep_field(table.column("edge"))
    terminals.texts.update(word=words, tag=tags)
    terminals.numbers["empty"] = (tags == strings.number(EMPTY_TAG)) | (words == 0)
    phrases.texts["label"] = labels * (labels != absent)
    draft.terminals, draft.phrases = terminals, phrases


def _sentence_fields(elements: XmlElements) -> list[dict[str, str]]:
    is_root = elements.parents < 0
    has_fields = is_root | (elements.named(SENTENCE_FIELDS) & is_root[elements.parents])
    rows = np.flatnonzero(has_fields[elements.holders])
    sentences = segment_ids_of(elements.offsets, elements.holders[rows]).tolist()
    keys, values = (
        elements.strings.lookup(each[rows]) for each in (elements.keys, elements.values)
    )
    fields: list[dict[str, str]] = [{} for _ in elements.offsets[1:]]
    for sentence, key, value in zip(sentences, keys, values, strict=True):
        fields[sentence][field_name(key)] = value
    return fields


def _list_nodes(elements: XmlElements, draft: ColumnBuilder) -> _Nodes:
    rows = np.concatenate([np.flatnonzero(elements.named(name)) for name in ("t", "nt")])
    references = (
        ~positions_in_segment(draft.terminals.offsets),
        positions_in_segment(draft.phrases.offsets),
    )
    return _Nodes(rows, segment_ids(elements.offsets)[rows], np.concatenate(references))


def _expand_id(name: str, sentence: int, elements: XmlElements) -> str:
    """A node's id as the file has it, for a message."""
    own = elements.values[np.searchsorted(elements.holders, elements.offsets[sentence])]
    return name.replace(SENTENCE_PLACEHOLDER, elements.strings[own])


def _find_targets(
    elements: XmlElements, nodes: _Nodes, holders: Longs, idrefs: Ints, draft: ColumnBuilder
) -> Longs:
    """The node with each id in the sentence of its holder, or -1. No id may stand twice."""
    ids = elements.attribute("id")[nodes.rows]
    ids = np.where(ids, ids, elements.attribute("xml:id")[nodes.rows])
    sentences = nodes.sentences.astype(np.int64) << 32
    keys = sentences | ids
    first, targets = np.split(
        find_keys(keys, np.append(keys, sentences[holders] | idrefs)), [len(keys)]
    )
    for node in np.flatnonzero((first != np.arange(len(keys))) & (ids != 0)).tolist():
        at = nodes.sentences[node]
        cause = f"two nodes have the id “{_expand_id(draft.strings[ids[node]], at, elements)}”"
        draft.reject(at, draft.lines[at], cause + LEFT_OUT)
    return np.where(idrefs > 0, targets, -1)


def _connect(elements: XmlElements, draft: ColumnBuilder, builder: CorpusBuilder) -> None:
    """Set the parents and secondary edges.

    An *edge* here is any element directly inside a node, and that node is its *holder*.
    """
    nodes, strings = _list_nodes(elements, draft), draft.strings
    node_at = np.full(len(elements.names) + 1, -1)
    node_at[nodes.rows] = np.arange(len(nodes.rows))
    edges = np.flatnonzero(node_at[elements.parents] >= 0)
    holders = node_at[elements.parents[edges]]
    order = np.lexsort((holders, nodes.sentences[holders]))
    edges, holders = edges[order], holders[order]
    idrefs, labels = elements.attribute("idref", -1)[edges], elements.attribute("label")[edges]
    labels[labels == strings.number(ABSENT)] = 0
    targets = _find_targets(elements, nodes, holders, idrefs, draft)
    is_primary = elements.named("edge")[edges] & (nodes.references[holders] >= 0)
    is_secondary = elements.named("secedge")[edges] & (targets >= 0)
    # A child's first edge gives its parent. The last row takes the edges that lead nowhere.
    first = np.full(len(nodes.rows) + 1, len(edges))
    np.minimum.at(first, targets[is_primary], np.flatnonzero(is_primary))
    is_extra = is_primary & (np.append(holders, -1)[first[targets]] != holders)
    sentences = nodes.sentences[holders]
    for at in np.flatnonzero(
        np.where(is_primary, is_extra | (targets < 0), ~is_secondary)
    ).tolist():
        if not draft.kept[sentences[at]]:
            continue
        line, name = (
            int(draft.lines[sentences[at]]),
            _expand_id(strings[idrefs[at]], sentences[at], elements) if idrefs[at] >= 0 else None,
        )
        if not is_primary[at]:
            kind = strings[elements.names[edges[at]]]
            builder.note(line, f"<{kind}> leads to no node here, and is passed over")
        elif targets[at] >= 0:
            builder.note(line, f"the second parent of “{name}” is a secondary edge")
        else:
            cause = f"an edge leads to “{name}”, which is not in the sentence"
            draft.reject(sentences[at], line, cause + LEFT_OUT)
    sources, goals = (nodes.references[each].astype(np.int32) for each in (holders, targets))
    for table, own in zip(
        (draft.terminals, draft.phrases), np.split(first[:-1], [len(draft.terminals)]), strict=True
    ):
        rows = np.flatnonzero(own < len(edges))
        table.numbers["parent"][rows] = sources[own[rows]]
        table.texts["edge"][rows] = draft.keep_field(labels[own[rows]])
    ends = {
        "child": np.where(is_extra, goals, sources),
        "parent": np.where(is_extra, sources, goals),
    }
    offsets = offsets_from(np.bincount(sentences, minlength=len(draft.lines)))
    draft.links = Table(offsets, ends, {"label": labels}).where(is_extra | is_secondary)


def _abbreviate_ids(document: str) -> str:
    """Abbreviate the ids in a sentence's text. They then repeat, and few have to be decoded."""
    if not (start := _SENTENCE_ID.match(document)):
        return document
    rest = document[start.end() :]
    for key in (' id="', ' idref="'):
        rest = rest.replace(key + start[1], key + SENTENCE_PLACEHOLDER)
    return start[0] + rest


def _read_abbreviated(documents: Sequence[str]) -> XmlElements | None:
    """Read sentences with abbreviated ids, or return None if some id is not of that form."""
    first = documents[0]
    if SENTENCE_PLACEHOLDER not in _abbreviate_ids(first) or f"<{SENTENCE_FIELDS} id=" in first:
        return None
    elements = read_elements(documents, _abbreviate_ids)
    strings, holders = elements.strings, elements.holders
    is_id = np.isin(elements.keys, strings.numbers(("id", "idref", "xml:id")))
    is_id &= (elements.parents >= 0)[holders]
    is_short = strings.flag(
        elements.values[is_id], methodcaller("startswith", SENTENCE_PLACEHOLDER)
    )
    is_usual = is_short.all() and not elements.named(SENTENCE_FIELDS)[holders[is_id]].any()
    return elements if is_usual else None


def _read_batches(text: str, builder: CorpusBuilder) -> Iterator[Corpus]:
    """Read sentences in batches, which limits memory even for a file with no line breaks."""
    sentences = parse_sentences(text, "s", "t", builder, check_document)
    while batch := list(islice(sentences, _SENTENCES_AT_ONCE)):
        lines, documents = zip(*batch, strict=True)
        abbreviated = _read_abbreviated(documents)
        elements = abbreviated or read_elements(documents)
        draft = ColumnBuilder(builder.file, elements.strings, np.array(lines))
        fields = _sentence_fields(elements)
        _read_nodes(elements, draft)
        for table in (draft.terminals, draft.phrases):
            if not abbreviated and "id" in table.texts:
                ids = [each.get("id", "") for each in fields]
                table.texts["id"] = abbreviate_column(draft.strings, table, ids)
        _connect(elements, draft, builder)
        build_trees(draft, draft.lines, LEFT_OUT)
        yield draft.finish(fields)


def read(text: str, file: str) -> Corpus:
    builder, text = CorpusBuilder(file), _INSTRUCTION.sub(r"<\1/>", text)
    corpus = concatenate_corpora(_read_batches(text, builder))
    for match in _EXTERNAL.finditer(text):
        cause = "this subcorpus is in another file, which is not followed; open that file too"
        builder.note(text.count("\n", 0, match.start()) + 1, cause)
    rest = text[max(text.rfind("</s>"), 0) :]
    if "<corpus" in text and "</corpus" not in rest and not re.search(r"<s(\s|>|\Z)", rest):
        builder.report_problem(
            text.rstrip().count("\n") + 1, "the file is cut short: </corpus> is missing"
        )
    return with_reports(corpus, builder)


FORMAT = Format(
    "tiger",
    "TIGER XML",
    recognise,
    read,
    write,
    (".xml", ".tiger"),
    ("tree", "tags", "empty", "links", "word:*", "phrase:*", "sentence:*"),
    is_in_comment=is_in_comment,
)
