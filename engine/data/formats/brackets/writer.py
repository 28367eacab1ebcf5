"""Write bracketed trees, one a line."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import TextIO

from engine.data.corpus.labels import ADDED_ROOT, MARKUP_TAGS, ROOT_LABELS
from engine.data.corpus.notation import (
    escape_brackets,
    format_leaf,
    format_tree,
    penn_leaves,
    unescape_brackets,
)
from engine.data.corpus.record import Record
from engine.data.corpus.transforms import split_discontinuous
from engine.data.formats.brackets.dialects import NO_LEMMA, is_untagged_trace, split_lemma
from engine.data.formats.conversions import with_a_tree, with_comment_mark
from engine.data.formats.losses import ExportLosses

_LEMMA_SAMPLE = 1000
_COMMENT = re.compile(r"^(/\*(?:(?!\*/|\n/\*).)*\*/|#!FORMAT=[^\n]*)$|[^\n]+", re.DOTALL | re.M)
_BESIDE_THE_TREE = ("CODE", "META", "METADATA")


def _prepare_record(record: Record, losses: ExportLosses) -> Record:
    record, split = split_discontinuous(with_a_tree(record, losses))
    for label in split:
        losses.add("Discontinuous phrases are split into their parts", label)
    if any(space in "".join(record.words) for space in " \t\n"):
        for word in record.words:
            if unescape_brackets(escape_brackets(word)) != word:
                losses.add("Spaces inside words are written as _", f"“{word}”")
    return record


def write_penn(records: Iterable[Record], out: TextIO, losses: ExportLosses) -> None:
    """Write plain Penn trees with no comments or ids, so that any other tool can read the file."""
    for record in records:
        record = _prepare_record(record, losses)
        out.write(format_tree(record, penn_leaves(record)) + "\n")


def _format_leaves(
    record: Record, joiner: str | None, losses: ExportLosses, bare: bool = True
) -> list[str]:
    """Format the leaves, with ``joiner`` before each lemma. ``bare`` traces get no -NONE- tag."""
    leaves = penn_leaves(record)
    lemmas = record.word_fields.get("lemma") or [""] * len(leaves)
    for at, (word, tag) in enumerate(zip(record.words, record.tags, strict=True)):
        word, lemma = escape_brackets(word), escape_brackets(lemmas[at])
        if record.empty[at]:
            if bare and tag != "-NONE-" and is_untagged_trace(word, tag):
                leaves[at] = format_leaf(tag, word)
            continue
        if joiner == "-" and lemma and split_lemma(f"{word}-{lemma}")[0] != record.words[at]:
            losses.add("Lemmas whose hyphens would be misread are left out", f"“{lemma}”")
            lemma = ""
        if not tag:
            losses.add("Words with no tag are tagged X", f"“{word}”")
        leaves[at] = format_leaf(
            tag or "X", word + joiner + (lemma or NO_LEMMA) if joiner else word
        )
    return leaves


def write_with_lemmas(records: Iterable[Record], out: TextIO, losses: ExportLosses) -> None:
    for record in records:
        record = _prepare_record(record, losses)
        out.write(format_tree(record, _format_leaves(record, " ", losses)) + "\n")


def _has_unusual_traces(record: Record) -> bool:
    """Whether a trace is recognisable only by -NONE-. If so, all traces need that tag."""
    leaves = zip(record.words, record.tags, record.empty, strict=True)
    return any(
        empty and word and tag not in MARKUP_TAGS and not is_untagged_trace(word, tag)
        for word, tag, empty in leaves
    )


def _comments(record: Record) -> Iterator[str]:
    """Yield the comments with // or /* */, the only marks that CorpusSearch knows."""
    for found in _COMMENT.finditer(record.fields.get("comments", "")):
        yield found[1] or with_comment_mark(found[0], "//")


def _root_label(record: Record, losses: ExportLosses) -> str:
    """The root's label. CorpusSearch searches one tree a wrapper, so a root over several stays."""
    label = record.labels[0]
    if label not in ROOT_LABELS:
        return label
    names = (record.tags[~at] if at < 0 else record.labels[at] for at in record.children()[0])
    if sum(name not in _BESIDE_THE_TREE for name in names) < 2:
        return ""
    if not label:
        losses.add(f"A root {ADDED_ROOT} is added, as CorpusSearch needs one tree for a sentence")
    return label or ADDED_ROOT


def write_psd(records: Iterable[Record], out: TextIO, losses: ExportLosses) -> None:
    rest = iter(records)
    first = list(islice(rest, _LEMMA_SAMPLE))
    joiner = "-" if any("lemma" in record.word_fields for record in first) else None
    bare = not any(map(_has_unusual_traces, first))
    for number, record in enumerate(chain(first, rest), 1):
        losses.sentence = number
        record = _prepare_record(record, losses)
        if "lemma" in record.word_fields and not joiner:
            losses.add("Lemmas are left out, as the first sentences have none")
        out.writelines(f"{comment}\n" for comment in _comments(record))
        for markup in filter(None, record.fields.get("markup", "").split("\n")):
            out.write(f"{markup}\n\n")
        record = replace(record, labels=[_root_label(record, losses), *record.labels[1:]])
        tree = format_tree(record, _format_leaves(record, joiner, losses, bare))
        inside = f" {tree}" if record.labels[0] else tree[1:-1]
        name = escape_brackets(record.fields.get("id", ""))
        out.write(f"({inside} (ID {name}))\n\n" if name else f"({inside})\n\n")
