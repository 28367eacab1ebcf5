"""The editable state of a project as an immutable ``Document``, and the ``Change`` to one.

Because a document never changes, a background job can hold it safely.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.application.project.base_corpus import (
    PARTS,
    REVISIONS,
    BaseCorpus,
    RoleLoader,
    TagColumn,
)
from engine.application.project.serialization import tagset_from_json
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.data.corpus.splicing import splice
from engine.data.editing.validation import EditError
from engine.models.supervision.annotation import BLANK, Annotation
from engine.models.supervision.corrections import NO_CORRECTIONS, Corrections
from engine.support.arrays import Array, Longs
from engine.support.caching import cached

OWNER = ""
TAGSET, SCHEME = "tagset", "scheme"
# The facts that undo and redo change.
FACTS = (PARTS, REVISIONS, TAGSET, SCHEME)
# If more sentences than this differ from the old corpus, rebuilding from the base is quicker.
_MAX_REBUILT_SENTENCES = 200


@dataclass(frozen=True)
class Change:
    """The new values that one edit sets. Sentences are named by key.

    Attributes:
        annotations: New annotations, by annotator and key.
        texts: Edited sentences. None returns a sentence to the base corpus's version.
        order: The keys of all sentences, or None if they stay as they are.
        facts: New values for any of ``FACTS``.
        stored: Large values that those facts refer to, by role.
    """

    annotations: Mapping[tuple[str, int], Annotation] = field(default_factory=dict)
    texts: Mapping[int, Record | None] = field(default_factory=dict)
    order: Longs | None = None
    facts: Mapping[str, Any] = field(default_factory=dict)
    stored: Mapping[str, Corpus | TagColumn | dict[str, Any]] = field(default_factory=dict)

    @property
    def only_annotates(self) -> bool:
        return not (self.texts or self.facts) and self.order is None


@dataclass(frozen=True, eq=False)
class Document:
    """All that edits can change in a project, at one moment.

    Attributes:
        base: The imported text.
        order: The keys of the present sentences.
        texts: The sentences whose words were edited, by key, each with its gold tree and its file.
        annotations: By annotator and key. Those of removed sentences are kept. The project's owner
            is the annotator ``OWNER``.
        facts: The values of ``FACTS``.
        corpus: The present sentences in that order, with their edits.
        by_annotator: The annotations of the present sentences, by position.
    """

    base: BaseCorpus
    order: Longs
    texts: Mapping[int, Record]
    annotations: Mapping[str, Mapping[int, Annotation]]
    facts: Mapping[str, Any]
    corpus: Corpus
    by_annotator: Mapping[str, Corrections]

    @staticmethod
    def of(corpus: Corpus, tagset: Mapping[str, Any]) -> "Document":
        base = BaseCorpus.of(corpus)
        view = base.revised.with_tagset(tagset_from_json(tagset))
        return Document(base, base.keys, {}, {}, {TAGSET: tagset}, view, {OWNER: NO_CORRECTIONS})

    @cached
    def _positions(self) -> Longs:
        positions = np.full(self.order.max() + 2, -1)
        positions[self.order] = np.arange(len(self.order))
        return positions

    def positions(self, keys: Array | list[int]) -> Longs:
        """The present position of each key, or -1 for a sentence that is not in the project."""
        return self._positions.take(np.asarray(keys, np.int64), mode="clip")

    def position(self, key: int) -> int:
        return int(self.positions([key])[0])

    def key(self, position: int) -> int:
        return int(self.order[self.corpus[position].index])

    @property
    def next_key(self) -> int:
        return max(int(self.base.keys[-1]), *self.texts, -1) + 1

    def annotation(self, annotator: str, key: int) -> Annotation:
        return self.annotations.get(annotator, {}).get(key, BLANK)

    def text(self, position: int) -> Record:
        """A sentence in the form that ``texts`` hold."""
        return _with_file(self.corpus, position)

    def unchanged_in(self, old: "Document") -> Longs:
        """Each sentence's position in an older document, or -1 if its words are new."""
        rows = old.positions(self.order)
        if self.texts is not old.texts:
            keys = self.texts.keys() | old.texts.keys()
            edited = self.positions([k for k in keys if self.texts.get(k) is not old.texts.get(k)])
            rows[edited[edited >= 0]] = -1
        return rows

    def check(self) -> None:
        """Raise ``ValueError`` if an annotation that was read does not fit its sentence."""
        limit, lengths = self.next_key, self.corpus.text.lengths
        if np.count_nonzero(self._positions >= 0) != len(self.order):
            raise ValueError("a sentence is listed twice")
        for annotator, by_key in self.annotations.items():
            if not all(0 <= key < limit for key in by_key):
                raise ValueError("a correction belongs to no sentence")
            for at, said in self.by_annotator.get(annotator, NO_CORRECTIONS).annotations.items():
                length, spans = int(lengths[at]), [chunk[:2] for chunk in said.all_chunks]
                spans += [*said.rejected, *((word, word + 1) for word, _ in said.tags)]
                fits = said.tree is None or said.tree.empty.count(False) == length
                if not (fits and all(0 <= start < end <= length for start, end in spans)):
                    raise ValueError(f"a correction lies outside sentence {at + 1}")

    def apply(self, change: Change, load: RoleLoader) -> "Document":
        """Return the document with a change applied. ``load`` reads a large value by role."""
        new = self if change.only_annotates else self._with_text(change, load)
        grouped: dict[str, dict[int, Annotation]] = defaultdict(dict)
        for (annotator, key), annotation in change.annotations.items():
            grouped[annotator][key] = annotation
        annotations, by_annotator = dict(self.annotations), dict(self.by_annotator)
        for annotator, changed in grouped.items():
            known = annotations[annotator] = {**annotations.get(annotator, {}), **changed}
            for key in (key for key, annotation in changed.items() if annotation == BLANK):
                del known[key]
            before = by_annotator.get(annotator, NO_CORRECTIONS)
            by_annotator[annotator] = before.with_changes(new._by_position(changed))
        if new.order is not self.order:
            by_annotator = {who: Corrections(new._by_position(a)) for who, a in annotations.items()}
        present = {who: each for who, each in by_annotator.items() if each.annotations}
        mine = by_annotator.get(OWNER, NO_CORRECTIONS)
        result = replace(new, annotations=annotations, by_annotator={OWNER: mine, **present})
        vars(result)["_positions"] = new._positions
        return result

    def _by_position(self, by_key: Mapping[int, Annotation]) -> dict[int, Annotation]:
        pairs = zip(self.positions(list(by_key)).tolist(), by_key.values(), strict=True)
        return {position: annotation for position, annotation in pairs if position >= 0}

    def _with_text(self, change: Change, load: RoleLoader) -> "Document":
        facts, texts = {**self.facts, **change.facts}, self.texts
        if change.texts:
            texts = {key: text for key, text in {**texts, **change.texts}.items() if text}
        split_ids = {}
        if PARTS in change.facts:
            split_ids = {key: text.fields.get("id", "") for key, text in texts.items()}
        base = self.base.sync_with(facts, load, split_ids)
        order = self.order if change.order is None else change.order
        new = replace(self, base=base, order=order, texts=texts, facts=facts)
        corpus = self.corpus
        if base is not self.base or order is not self.order or texts is not self.texts:
            corpus = new._build_corpus(self)
        if TAGSET in change.facts:
            corpus = corpus.with_tagset(tagset_from_json(facts[TAGSET]))
        return replace(new, corpus=corpus)

    def _build_corpus(self, old: "Document") -> Corpus:
        """Build ``corpus``. Sentences that are the same as in the old document are only copied."""
        source, rows, base = old.corpus, self.unchanged_in(old), self.base
        if base is not old.base or np.count_nonzero(rows < 0) > _MAX_REBUILT_SENTENCES:
            source, rows = base.revised.with_tagset(old.corpus.tagset), base.rows_of(self.order)
            edited = self.positions(list(self.texts))
            rows[edited[edited >= 0]] = -1
        if len(rows) == len(source) and np.array_equal(rows, np.arange(len(rows))):
            return source
        keys = self.order[rows < 0]
        base_rows = base.rows_of(keys)
        pairs = zip(keys.tolist(), base_rows.tolist(), strict=True)
        added = build_corpus(self.texts.get(key) or _from_base(base, row) for key, row in pairs)
        if added.problems:
            raise EditError(f"That cannot be done: {added.problems[0].message}.")
        copies = np.where(base_rows < 0, 0, base.original.sentences.numbers["copy"][base_rows])
        added.sentences.numbers.update(key=keys.astype(np.int32), copy=copies.astype(np.int32))
        rows[rows < 0] = len(source) + np.arange(len(keys))
        return splice(source, added, rows)


def _from_base(base: BaseCorpus, row: int) -> Record:
    if row < 0:
        raise KeyError("the order names a sentence that is not stored")
    return _with_file(base.revised, row)


def _with_file(corpus: Corpus, index: int) -> Record:
    record = corpus.record(index)
    record.fields["file"] = corpus[index].file
    return record
