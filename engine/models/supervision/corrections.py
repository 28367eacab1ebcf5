"""One annotator's annotations of a whole corpus, and their conversion to spans for parsing."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.text import Text
from engine.models.supervision.annotation import BLANK, Annotation, Status, TreeKind
from engine.support.arrays import Array, Flags
from engine.support.caching import cached

_CODES = {status: code for code, status in enumerate(Status)}


@dataclass(frozen=True, eq=False)
class Corrections:
    """Annotations by sentence index. It is immutable, so a background job can hold one.

    ``last_changed`` lists the sentences that differ from the version that this one was made from.
    """

    annotations: Mapping[int, Annotation] = field(default_factory=dict)
    last_changed: tuple[int, ...] = ()

    def __getitem__(self, sentence: int) -> Annotation:
        return self.annotations.get(sentence, BLANK)

    def with_changes(self, changes: Mapping[int, Annotation]) -> "Corrections":
        """A copy in which these sentences have new annotations."""
        annotations = {**self.annotations, **changes}
        for sentence, annotation in changes.items():
            if annotation == BLANK:
                del annotations[sentence]
        return Corrections(annotations, tuple(changes))

    def take(self, sentences: Array) -> "Corrections":
        """Select some sentences' annotations, renumbered by their position in the selection."""
        known = self.annotations
        if len(sentences) == 1:
            said = known.get(int(sentences[0]))
            return Corrections({0: said} if said else {})
        rows = np.arange(len(sentences) if known else 0)
        if len(rows) > len(known):
            rows = rows[np.isin(sentences, list(known))]
        pairs = zip(rows.tolist(), sentences[rows].tolist(), strict=True)
        return Corrections({row: known[at] for row, at in pairs if at in known})

    def with_status(self, status: Status, sentence_count: int) -> Flags:
        """Flag the sentences that have this status."""
        codes = np.zeros(sentence_count, np.uint8)
        codes[self._statuses[0]] = self._statuses[1]
        flags: Flags = codes == _CODES[status]
        return flags

    @cached
    def _statuses(self) -> tuple[Array, Array]:
        codes = (_CODES[annotation.status] for annotation in self.annotations.values())
        return np.fromiter(self.annotations, np.int64), np.fromiter(codes, np.uint8)

    @cached
    def tags(self) -> tuple[tuple[int, int, str], ...]:
        """Each corrected tag as (sentence, position, tag)."""
        return tuple(sorted((at, *tag) for at, a in self.annotations.items() for tag in a.tags))

    @cached
    def trees(self) -> dict[int, Record]:
        """The stored trees that replace the method's trees."""
        return {
            at: said.tree
            for at, said in self.annotations.items()
            if said.tree and said.tree_kind is not TreeKind.COPY
        }

    @cached
    def finished(self) -> dict[int, Record]:
        """The user's whole trees that are done."""
        pairs = ((at, said.finished_tree) for at, said in self.annotations.items())
        return {at: tree for at, tree in pairs if tree}

    def rejected(self, sentence_count: int) -> Spans:
        rows = [(at, Chunk(*span, "")) for at, a in self.annotations.items() for span in a.rejected]
        return Spans.from_chunks(sentence_count, rows, Origin.MANUAL)

    def apply_to(self, supplied: Spans, text: Text) -> Spans:
        """Merge the annotator's chunks with the supplied ones that they have not overridden."""
        if not self.annotations:
            return supplied
        keep = np.ones(len(supplied.start), np.bool_)
        for at, annotation in self.annotations.items() if len(keep) else ():
            punctuation = text.punctuation[text.offsets[at] : text.offsets[at + 1]].tolist()
            keep[supplied.rows(at)] = annotation.keeps(supplied.chunks(at), punctuation)
        rows = [(at, chunk) for at, a in self.annotations.items() for chunk in a.chunks]
        confirmed = [(at, chunk) for at, a in self.annotations.items() for chunk in a.confirmed]
        supplied = supplied.where(keep).merged(
            Spans.from_chunks(len(text), confirmed, Origin.SUPPLIED)
        )
        return supplied.merged(Spans.from_chunks(len(text), rows, Origin.MANUAL))


NO_CORRECTIONS = Corrections()
