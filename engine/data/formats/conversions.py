"""Changes to a sentence that several readers and writers share, such as adding a root."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.data.corpus.labels import ADDED_ROOT, EMPTY_TAG, ROOT_LABELS
from engine.data.corpus.record import Record
from engine.data.corpus.transforms import sort_in_preorder, with_tree_from
from engine.data.formats.losses import ExportLosses

SPACES_REPLACED = "Spaces inside words and labels are written as _"
_SPACE = re.compile(r"[^\S\xa0\u3000]|^\s|\s$")
_SPACE_BETWEEN_TABS = re.compile(r"[^\S \xa0\u3000]|^\s|\s$")
_COMMENT_MARK = re.compile(r"^(#+|%+|//|;+)\s*")


def with_a_tree(record: Record, losses: ExportLosses) -> Record:
    """The sentence's own tree, or else its chunks and words under one root."""
    if record.labels:
        return record
    if record.chunks is None:
        losses.add("Sentences with no tree are written as their words under one X")
    return with_tree_from(record, record.chunks or [])


def attach_to_root(record: Record) -> Record:
    """Put what has no parent, such as punctuation, under the file's own virtual root if any."""
    if not record.labels:
        record.labels, record.phrase_parents, record.phrase_fields = [ADDED_ROOT], [-1], {}
    tops = (at for at, parent in enumerate(record.phrase_parents) if parent < 0)
    root = next((at for at in tops if record.labels[at] in ROOT_LABELS), None)
    if root is not None:
        record.parents = [root if parent < 0 else parent for parent in record.parents]
        record.phrase_parents = [root if parent < 0 else parent for parent in record.phrase_parents]
        record.phrase_parents[root] = -1
    if record.links:
        record = sort_in_preorder(record)
        record.links.sort()
    return record


def with_marked_traces(record: Record) -> Record:
    """Each empty element tagged -NONE-, under a phrase for any label that it had instead."""
    if not any(record.empty):
        return record
    words, tags, parents = list(record.words), list(record.tags), list(record.parents)
    labels, phrase_parents = list(record.labels), list(record.phrase_parents)
    for at, empty in enumerate(record.empty):
        if empty and tags[at] not in (EMPTY_TAG, ""):
            labels.append(tags[at])
            phrase_parents.append(parents[at])
            parents[at] = len(labels) - 1
        if empty:
            words[at], tags[at] = words[at] or "*", EMPTY_TAG
    added = [""] * (len(labels) - len(record.labels))
    fields = {name: values + added for name, values in record.phrase_fields.items()}
    record = replace(record, words=words, tags=tags, parents=parents, phrase_fields=fields)
    return sort_in_preorder(replace(record, labels=labels, phrase_parents=phrase_parents))


def replace_spaces(value: str, tabs: bool = False) -> str:
    """Replace white space with _. In a file separated by ``tabs``, inner plain spaces stay."""
    return value if value.isalnum() else (_SPACE_BETWEEN_TABS if tabs else _SPACE).sub("_", value)


def as_cells(values: Sequence[str], losses: ExportLosses, absent: str = "_") -> list[str]:
    """Make values safe for columns separated by white space, and report those that change."""
    cells = [replace_spaces(value) or absent for value in values]
    for value, cell in zip(values, cells, strict=True):
        if value and value != cell:
            losses.add(SPACES_REPLACED, f"“{value}”")
    return cells


def comment_lines(fields: Mapping[str, str], mark: str) -> list[str]:
    """The sentence's comments, each under this format's mark instead of another's."""
    lines = filter(None, fields.get("comments", "").splitlines())
    return [with_comment_mark(line, mark) for line in lines]


def with_comment_mark(line: str, mark: str) -> str:
    return line if line.startswith(mark) else f"{mark} {_COMMENT_MARK.sub('', line)}"
