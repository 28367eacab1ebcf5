"""An annotation scheme: the labels, functions and tags of a project, with descriptions and keys."""

import string
import tomllib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tomli_w

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import INDUCED_LABEL, ROOT_LABELS, LabelParts
from engine.data.corpus.record import Record
from engine.data.editing.nodes import is_proposed
from engine.data.editing.validation import EditError, is_name
from engine.support.arrays import Array
from engine.support.errors import InputError, Problem
from engine.support.paths import resource

VERSION = 1
# The shortcut keys that a scheme may assign. The tree editor's commands use the other letters.
FREE_KEYS = "".join(
    key for key in string.ascii_uppercase + string.digits if key not in "BCDEFGIKLMTWY"
)
_ROWS_AT_ONCE = 1 << 20


class NameKind(StrEnum):
    LABEL = "label"
    FUNCTION = "function"
    TAG = "tag"


class SchemeEntry(NamedTuple):
    """One name in a scheme, with its description and its shortcut key."""

    name: str
    description: str = ""
    key: str = ""


@dataclass(frozen=True)
class Scheme:
    """The labels, functions and tags that annotators may use.

    Attributes:
        entries: The names of each kind. If a kind has none, any name of that kind is allowed.
        edge_labels: Whether functions label edges, as in TIGER, instead of being part of labels.
    """

    title: str
    entries: Mapping[NameKind, tuple[SchemeEntry, ...]]
    edge_labels: bool = False

    def __post_init__(self) -> None:
        keys: dict[str, str] = {}
        for kind in NameKind:
            for name, uses in Counter(self.names(kind)).items():
                if not is_name(name) or uses > 1:
                    fault = "is listed twice" if uses > 1 else "is blank or has a space"
                    raise EditError(f"The {kind} “{name}” {fault}.")
            for name, _, key in (entry for entry in self.entries[kind] if entry.key):
                if len(key) != 1 or key not in FREE_KEYS:
                    free = " ".join(FREE_KEYS)
                    raise EditError(f"{name} cannot have the key “{key}”. Choose from {free}.")
                if key in keys:
                    raise EditError(f"{keys[key]} and {name} both have the key {key}.")
                keys[key] = name

    def names(self, kind: NameKind) -> list[str]:
        return [entry.name for entry in self.entries[kind]]

    def unknown(self, tree: Record) -> list[tuple[NameKind, str]]:
        """The names in a tree that the scheme lacks. Proposed phrases do not count."""
        labels = [label for at, label in enumerate(tree.labels) if not is_proposed(tree, at)]
        edges = [*tree.word_fields.get("edge", ()), *tree.phrase_fields.get("edge", ())]
        edges += [link.label for link in tree.links]
        tags = [tree.tags[at] for at in tree.overt_terminals()]
        used = _count_names(Counter(labels), Counter(tags), Counter(edges))
        whole_tags = set(self.names(NameKind.TAG))
        used[NameKind.TAG] = Counter(
            tag for tag in tags if tag and not {tag, _tag(tag)} & whole_tags
        )
        return [
            (kind, name)
            for kind in NameKind
            for name in used[kind]
            if self.entries[kind] and name not in self.names(kind)
        ]

    def with_names(self, names: Iterable[tuple[NameKind, str]]) -> "Scheme":
        """Return a copy that also has these names."""
        entries = dict(self.entries)
        for kind, name in names:
            if all(entry.name != name for entry in entries[kind]):
                entries[kind] += (SchemeEntry(name),)
        return replace(self, entries=entries)

    def with_renamed(self, kind: NameKind, old: str, new: str) -> "Scheme":
        """Return a copy with one entry renamed. If the new name exists, only its entry is kept."""
        entries = [e for e in self.entries[kind] if e.name != old or new not in self.names(kind)]
        changed = tuple(e._replace(name=new) if e.name == old else e for e in entries)
        return replace(self, entries={**self.entries, kind: changed})

    def as_text(self) -> str:
        lists = {f"{kind}s": [list(entry) for entry in self.entries[kind]] for kind in NameKind}
        header = {"version": VERSION, "title": self.title, "edge_labels": self.edge_labels}
        return tomli_w.dumps(header | lists)


def parse_scheme(text: str, file: str) -> Scheme:
    """Parse a scheme from TOML. ``file`` gives the default title, and is named in errors."""
    try:
        return _from_values(tomllib.loads(text), Path(file).stem)
    except ValueError as error:
        cause = f"this is not an annotation scheme: {error}"
        raise InputError(Problem(file, None, cause)) from error


def _from_values(values: dict[str, Any], title: str) -> Scheme:
    known = ("version", "title", "edge_labels", *(f"{kind}s" for kind in NameKind))
    if unknown := sorted(set(values).difference(known)):
        raise ValueError(f"unknown key {unknown[0]!r}; the keys are {', '.join(known)}")
    if values.get("version") != VERSION:
        raise ValueError(f"it must say version = {VERSION}")
    entries = {}
    for kind in NameKind:
        rows = values.get(f"{kind}s", [])
        if not isinstance(rows, list) or not all(map(_is_entry, rows)):
            raise ValueError(f'{kind}s must be a list such as [["NP", "Noun phrase", "N"]]')
        entries[kind] = tuple(SchemeEntry(*row) for row in rows)
    return Scheme(str(values.get("title", title)), entries, values.get("edge_labels") is True)


def _is_entry(row: object) -> bool:
    return isinstance(row, list) and 0 < len(row) <= 3 and all(isinstance(x, str) for x in row)


def read_scheme(path: Path) -> Scheme:
    try:
        return parse_scheme(path.read_text("utf-8-sig"), str(path))
    except OSError as error:
        raise InputError(Problem(str(path), None, str(error.strerror))) from error
    except UnicodeDecodeError as error:
        raise InputError(Problem(str(path), None, "a scheme must be saved as UTF-8")) from error


def load_presets() -> dict[str, Scheme]:
    """Load the shipped schemes by name. A scheme for a tagset profile has that profile's name."""
    return {path.stem: read_scheme(path) for path in sorted(resource("schemes").glob("*.toml"))}


def infer_scheme(corpus: Corpus) -> Scheme:
    """Infer a scheme from the names that a corpus uses, commonest first.

    The preset for its tagset supplies descriptions and keys. A corpus with no phrase labels gets
    the whole preset, with its own tags added.
    """

    def counts(*columns: Array | None) -> Counter[str]:
        total = np.zeros(len(corpus.strings), np.int64)
        for column in (column for column in columns if column is not None):
            for first in range(0, len(column), _ROWS_AT_ONCE):
                total += np.bincount(column[first:][:_ROWS_AT_ONCE], minlength=len(total))
        return Counter({corpus.strings[at]: int(total[at]) for at in np.flatnonzero(total)})

    edges = counts(*(table.texts.get("edge") for table in (corpus.terminals, corpus.phrases)))
    used = _count_names(
        counts(corpus.phrases.texts["label"]), counts(corpus.overt_column("tag")), edges
    )
    shipped = load_presets()
    preset = shipped.get(corpus.tagset.name if used[NameKind.TAG] else "", shipped["basic"])
    if not used[NameKind.LABEL]:
        return preset.with_names((NameKind.TAG, tag) for tag, _ in used[NameKind.TAG].most_common())
    entries = {}
    for kind in NameKind:
        described = {entry.name: entry for entry in preset.entries[kind]}
        entries[kind] = [
            described.get(name, SchemeEntry(name)) for name, _ in used[kind].most_common()
        ]
    free = set(FREE_KEYS).difference(entry.key for each in entries.values() for entry in each)
    for at, entry in enumerate(entries[NameKind.LABEL]):
        if not entry.key and (key := next((c for c in entry.name.upper() if c in free), "")):
            entries[NameKind.LABEL][at] = entry._replace(key=key)
            free.remove(key)
    has_edges = any(edge.strip("-") for edge in edges)
    return Scheme("From the corpus", {kind: tuple(entries[kind]) for kind in NameKind}, has_edges)


def _tag(tag: str) -> str:
    return LabelParts.parse(tag).category


def _count_names(
    labels: Counter[str], tags: Counter[str], edges: Counter[str]
) -> dict[NameKind, Counter[str]]:
    used: dict[NameKind, Counter[str]] = {kind: Counter() for kind in NameKind}
    for text, count in labels.items():
        label = LabelParts.parse(text)
        if label.category not in (*ROOT_LABELS, INDUCED_LABEL):
            used[NameKind.LABEL][label.category] += count
        used[NameKind.FUNCTION].update(dict.fromkeys(label.functions, count))
    used[NameKind.FUNCTION].update(
        {edge: count for edge, count in edges.items() if edge.strip("-")}
    )
    used[NameKind.TAG].update(tags)
    return {kind: Counter({n: c for n, c in used[kind].items() if is_name(n)}) for kind in NameKind}
