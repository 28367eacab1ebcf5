"""A project's imported text, both as it was read and after corpus-wide changes.

Those changes are tagging, renaming and proposing normal forms. Each sentence gets a *key* here,
which no edit changes. Keys rise through the files in the order in which they were added.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from engine.data.corpus.concatenation import concatenate_corpora
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.table import StringPool
from engine.data.editing.renaming import Renaming
from engine.data.editing.scheme import NameKind
from engine.models.spelling.norm_field import with_proposals
from engine.support.arrays import Array, Ints, Longs
from engine.support.caching import cached

# The names of the facts that list added files and corpus-wide changes. Edits only append to them.
PARTS, REVISIONS = "parts", "revisions"
FIRST_PART = "corpus"


class TagColumn(NamedTuple):
    """A tagger's tags for the first terminals of the base corpus. ``values`` index ``names``."""

    names: list[str]
    values: Ints


RoleLoader = Callable[[str], Any]


@dataclass(frozen=True, eq=False)
class BaseCorpus:
    """The corpus that a project's sentence-level edits apply to.

    Attributes:
        original: All imported files as they were read.
        revised: The same after the ``revisions``.
        parts: The storage role and the first key of each file that was added later.
        revisions: The corpus-wide changes, in order. Each is ``{"tags": role}``, ``{"rename":
            [kind, old, new], "sentences": count}`` or ``{"norms": role, "sentences": count}``,
            whose role holds a proposed form for each word.
    """

    original: Corpus
    revised: Corpus
    parts: Sequence[Sequence[Any]] = ()
    revisions: Sequence[Mapping[str, Any]] = ()

    @staticmethod
    def of(corpus: Corpus) -> "BaseCorpus":
        keyed = _with_keys(corpus, 0, set)
        return BaseCorpus(keyed, keyed)

    @cached
    def keys(self) -> Longs:
        return self.original.sentences.numbers["key"].astype(np.int64)

    def rows_of(self, keys: Array | list[int]) -> Longs:
        """The row of each key, or -1 for a sentence that was made by splitting another."""
        rows = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[rows] == keys, rows, -1)

    def sync_with(
        self, facts: Mapping[str, Any], load: RoleLoader, split_ids: Mapping[int, str]
    ) -> "BaseCorpus":
        """Return the base corpus that these facts describe, reusing as much of this one as fits.

        Args:
            facts: The project's facts, which list the parts and revisions.
            load: Reads what is stored under a role.
            split_ids: The ids of edited sentences, by key. Sentences that are added later must not
                repeat them.
        """
        parts, revisions = facts.get(PARTS) or (), facts.get(REVISIONS) or ()
        original, revised, done = self.original, self.revised, len(self.revisions)
        if len(parts) == len(self.parts) and len(revisions) == done:
            return self
        known = len(self.parts)
        if len(parts) < known:
            original, known = BaseCorpus.of(load(FIRST_PART)).original, 0
        for role, first in parts[known:]:
            earlier = [name for key, name in split_ids.items() if key < first]
            original = _append_part(original, load(role), first, earlier)
        if original is not self.original or len(revisions) < done:
            revised, done = original, 0
        for revision in revisions[done:]:
            revised = _revise(revised, revision, load)
        return BaseCorpus(original, revised, parts, revisions)


def _append_part(corpus: Corpus, part: Corpus, first_key: int, more_ids: Collection[str]) -> Corpus:
    def taken() -> set[str]:
        return {*(sentence.id for sentence in corpus), *more_ids}

    may_clash = "id" in corpus.sentences.texts
    return concatenate_corpora([corpus, _with_keys(part, first_key, taken, may_clash)])


def _with_keys(
    corpus: Corpus, first: int, taken: Callable[[], set[str]], may_clash: bool = False
) -> Corpus:
    """Number the sentences, and count the copies of each id so that ``Sentence.id`` is unique."""
    table, copies = corpus.sentences, np.zeros(len(corpus), np.int32)
    if may_clash or "id" in table.texts:
        seen = taken()
        latest: dict[str, int] = {}
        for at, number in enumerate(table.texts.get("id", copies).tolist()):
            name = stem = corpus.strings[number] or f"s{first + at + 1}"
            while name in seen:
                copies[at] = latest[stem] = latest.get(stem, 1) + 1
                name = f"{stem}-{copies[at]}"
            seen.add(name)
    keys = np.arange(first, first + len(corpus), dtype=np.int32)
    numbers = {**table.numbers, "key": keys, "copy": copies}
    return replace(corpus, sentences=replace(table, numbers=numbers))


def _revise(corpus: Corpus, revision: Mapping[str, Any], load: RoleLoader) -> Corpus:
    if "rename" in revision:
        kind, old, new = revision["rename"]
        return Renaming(NameKind(kind), old, new).corpus(corpus, revision["sentences"])
    if "norms" in revision:
        return with_proposals(corpus, load(revision["norms"]), revision["sentences"])
    names, values = load(revision["tags"])
    strings, terminals = StringPool(corpus.strings), corpus.terminals
    tags = np.concatenate([strings.column(names)[values], terminals.texts["tag"][len(values) :]])
    terminals = replace(terminals, texts={**terminals.texts, "tag": tags})
    return replace(corpus, strings=strings.listed(), terminals=terminals)


def extract_tag_column(corpus: Corpus) -> TagColumn:
    """Extract a corpus's tags in the compact form that a project stores."""
    tags, numbers = corpus.terminals.texts["tag"], np.zeros(len(corpus.strings), np.int32)
    used = corpus.distinct(tags)
    numbers[used] = np.arange(len(used))
    return TagColumn([corpus.strings[number] for number in used], numbers[tags])


def roles_in_use(facts: Mapping[str, Any]) -> set[str]:
    """The storage roles that the listed parts and revisions refer to."""
    revisions = facts.get(REVISIONS) or ()
    stored = (each[kind] for each in revisions for kind in ("tags", "norms") if kind in each)
    return {*(role for role, _ in facts.get(PARTS) or ()), *stored}
