"""Rename one label, function or tag, in a sentence or in a whole corpus."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import LabelParts
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.table import StringPool, Table
from engine.data.corpus.tagset import Tagset, matches
from engine.data.editing import validation
from engine.data.editing.scheme import NameKind
from engine.data.editing.validation import EditError


class Renaming(NamedTuple):
    """The renaming of one label, function or tag. Each method applies it to one kind of value.

    >>> Renaming(NameKind.LABEL, "NP", "DP").label("NP-SBJ-1")
    'DP-SBJ-1'
    >>> Renaming(NameKind.FUNCTION, "SBJ", "SU").label("NP-SBJ-1")
    'NP-SU-1'
    """

    kind: NameKind
    old: str
    new: str

    def check(self) -> None:
        if self.old == self.new:
            raise EditError("The new name is the same as the old one.")
        check = validation.check_tag if self.kind is NameKind.TAG else validation.check_label
        check(self.old)
        check(self.new)

    def label(self, text: str) -> str:
        return self._rename(text, NameKind.LABEL)

    def tag(self, text: str) -> str:
        return self._rename(text, NameKind.TAG)

    def edge(self, text: str) -> str:
        return self.new if self.kind is NameKind.FUNCTION and text == self.old else text

    def _rename(self, text: str, kind: NameKind) -> str:
        if self.old not in text:
            return text
        label = LabelParts.parse(text)
        if self.kind is NameKind.FUNCTION:
            return str(label._replace(functions=tuple(map(self.edge, label.functions))))
        if self.kind is not kind or self.old not in (text, label.category):
            return text
        return self.new if text == self.old else str(label._replace(category=self.new))

    def chunks(self, chunks: Iterable[Chunk]) -> tuple[Chunk, ...]:
        return tuple(chunk._replace(label=self.label(chunk.label)) for chunk in chunks)

    def record(self, record: Record) -> Record:
        """Return a renamed copy of a sentence.

        The tag of an empty element is treated as a label, because some treebanks put one there.
        """
        record, pairs = record.copy(), zip(record.tags, record.empty, strict=True)
        record.tags = [self.label(tag) if empty else self.tag(tag) for tag, empty in pairs]
        record.labels = list(map(self.label, record.labels))
        record.links = [link._replace(label=self.edge(link.label)) for link in record.links]
        record.chunks = record.chunks and list(self.chunks(record.chunks))
        for fields in (record.word_fields, record.phrase_fields):
            if "edge" in fields:
                fields["edge"] = list(map(self.edge, fields["edge"]))
        return record

    def corpus(self, corpus: Corpus, count: int) -> Corpus:
        """Return a copy of a corpus with its first ``count`` sentences renamed."""
        strings = StringPool(corpus.strings)

        def change(table: Table, column: str, rename: Callable[[str], str]) -> Table:
            if column not in table.texts:
                return table
            values, numbers = table.texts[column], np.arange(len(corpus.strings), dtype=np.int32)
            used = corpus.distinct(values)
            numbers[used] = strings.numbers(rename(corpus.strings[number]) for number in used)
            if np.array_equal(numbers[used], used):
                return table
            end = table.offsets[count]
            changed = np.concatenate([numbers[values[:end]], values[end:]])
            return replace(table, texts={**table.texts, column: changed})

        terminals = change(change(corpus.terminals, "tag", self.tag), "edge", self.edge)
        as_labels = change(corpus.terminals, "tag", self.label).texts["tag"]
        tags = np.where(terminals.numbers["empty"], as_labels, terminals.texts["tag"])
        return replace(
            corpus,
            terminals=replace(terminals, texts={**terminals.texts, "tag": tags}),
            phrases=change(change(corpus.phrases, "label", self.label), "edge", self.edge),
            chunks=change(corpus.chunks, "label", self.label),
            links=change(corpus.links, "label", self.edge),
            strings=strings.listed(),
        )

    def tagset(self, tagset: Tagset) -> Tagset:
        """Add the new name to a tagset profile, so that a renamed noun tag is still a noun tag."""

        def extend(names: tuple[str, ...], kind: NameKind) -> tuple[str, ...]:
            is_missing = matches(self.old, names) and not matches(self.new, names)
            return (*names, self.new) if kind is self.kind and is_missing else names

        return replace(
            tagset,
            tags=extend(tagset.tags, NameKind.TAG),
            punctuation=extend(tagset.punctuation, NameKind.TAG),
            nouns=extend(tagset.nouns, NameKind.TAG),
            verbs=extend(tagset.verbs, NameKind.TAG),
            possessives=extend(tagset.possessives, NameKind.TAG),
            phrases={kind: extend(names, NameKind.LABEL) for kind, names in tagset.phrases.items()},
            published={role: extend(tags, NameKind.TAG) for role, tags in tagset.published.items()},
        )


def sequence_renamings(renamings: Sequence[Renaming]) -> list[Renaming]:
    """Turn simultaneous renamings into steps that can be applied one after another.

    If a new name is itself being renamed, as in a swap, the step goes through a temporary name.
    """
    olds = {each[:2] for each in renamings}
    clashing = [each for each in renamings if (each.kind, each.new) in olds]
    spares = {
        each: f"{each.old}\N{RIGHTWARDS ARROW}{at}".replace("-", "")
        for at, each in enumerate(clashing)
    }
    first = [each._replace(new=spares.get(each, each.new)) for each in renamings]
    return first + [each._replace(old=spare) for each, spare in spares.items()]
