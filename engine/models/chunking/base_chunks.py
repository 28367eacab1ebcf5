"""Derive flat base chunks from a corpus's chunks or trees, for training and scoring chunkers.

Chunks from a tree follow CoNLL-2000: a noun phrase up to its head, a verb group, or a preposition
on its own.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.data.corpus.chunk_candidates import innermost
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import category
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.tagset import Tagset, has_no_letter_or_digit, matches
from engine.data.corpus.transforms import without_empty_elements
from engine.support.progress import Report, silent

# Parts of a noun phrase that are never chunks of their own.
_NAMES = frozenset("PN MPN NML NX NAC QP NM".split())
_OTHERS = {
    **dict.fromkeys("ADJP WHADJP AP CAP ADJX sa".split(), "ADJP"),
    **dict.fromkeys("ADVP WHADVP AVP CAVP ADVX sadv".split(), "ADVP"),
    **{label: label for label in ("PRT", "SBAR", "CONJP", "INTJ")},
}
_SIGNS = frozenset("$#%€£")
_REPORT_EVERY = 500


def annotated_chunks(corpus: Corpus, report: Report = silent) -> tuple[Corpus, Spans]:
    """Return the sentences that have chunks or a tree, and their flat chunks."""
    corpus = corpus.take(np.flatnonzero(corpus.has_chunks | corpus.has_tree))
    rows: list[tuple[int, Chunk]] = []
    for index in np.flatnonzero(~corpus.has_chunks).tolist():
        if index % _REPORT_EVERY == 0:
            report(f"reading the trees, {index / len(corpus):.0%}")
        rows += [(index, chunk) for chunk in chunks_from_tree(corpus.record(index), corpus.tagset)]
    derived = Spans.from_chunks(len(corpus), rows, Origin.SUPPLIED)
    return corpus, flatten_chunks(corpus.chunk_spans).merged(derived)


def flatten_chunks(chunks: Spans) -> Spans:
    """Remove nesting: a chunk that contains others is cut off where the first of them starts.

    A full VP, for example, is reduced to its verb. A chunk with nothing left is dropped.
    """
    end = np.where(innermost(chunks), chunks.end, np.roll(chunks.start, -1))
    return replace(chunks, end=end).where(end > chunks.start)


def chunks_from_tree(record: Record, tagset: Tagset) -> list[Chunk]:
    """Return the CoNLL-2000 base chunks of a tree, in word positions."""
    return sorted(_TreeChunker(without_empty_elements(record), tagset).chunks())


class _TreeChunker:
    def __init__(self, record: Record, tagset: Tagset) -> None:
        self.parents, self.above = record.parents, record.phrase_parents
        self.labels = [category(label) for label in record.labels]
        self.kinds = [tagset.kind_of(label.removeprefix("WH")) for label in self.labels]
        tags = [tagset.reduced(tag) for tag in record.tags]
        self.nouns, self.verbs, self.possessives = (
            [matches(tag, names) for tag in tags]
            for names in (tagset.nouns, tagset.verbs, tagset.possessives)
        )
        self.marks = [
            word not in _SIGNS
            and (matches(tag, tagset.punctuation) or has_no_letter_or_digit(word))
            for word, tag in zip(record.words, tags, strict=True)
        ]
        self.owners = self._owners()
        self.starts = [0] * len(self.labels)
        for word in reversed(range(len(self.parents))):
            phrase = self.parents[word]
            while phrase >= 0:
                self.starts[phrase], phrase = word, self.above[phrase]

    def _owners(self) -> list[int]:
        """Return the phrase whose chunk holds each word. Small modifiers join their noun phrase."""
        count = len(self.labels)
        small = [not k or name in _NAMES for k, name in zip(self.kinds, self.labels, strict=True)]
        for word, parent in enumerate(self.parents):
            if self.verbs[word] and self.labels[parent] not in (*_NAMES, *_OTHERS):
                small[parent] = False
        for phrase in range(count - 1, 0, -1):
            small[self.above[phrase]] &= small[phrase]
        owner = list(range(count))
        for phrase in range(1, count):
            above = owner[self.above[phrase]]
            takes_in = self.kinds[above] == "NP" or _OTHERS.get(self.labels[above], "")[:2] == "AD"
            # A name beside other noun phrases, as in a coordination, is a chunk like them.
            is_conjunct = self.kinds[phrase] == "NP" and self.labels[above] == "CNP"
            is_core = self.labels[phrase].startswith("grup.nom")
            if takes_in and (small[phrase] or is_core) and not is_conjunct:
                owner[phrase] = above
        return [owner[parent] for parent in self.parents]

    def chunks(self) -> Iterator[Chunk]:
        start, length = 0, len(self.owners)
        while start < length:
            owner, end = self.owners[start], start + 1
            kind = self.kinds[owner] or _OTHERS.get(self.labels[owner])
            if self._is_verbal(start):
                kind, end = "VP", self._verb_group_end(start)
            elif not self.marks[start]:
                end = self._run_end(start)
                if kind == "VP" or self._only_links(start, end):
                    kind = None
            if kind and not self.marks[start]:
                yield Chunk(start, end, kind)
            start = end

    def _run_end(self, start: int) -> int:
        """Find where the chunk that begins at ``start`` ends.

        A possessive marker starts a new chunk, which extends through the possessed noun.
        """
        owner, end = self.owners[start], start + 1
        if self.possessives[start] and self.above[owner] in self.owners[end : end + 1]:
            owner = self.above[owner]
        for at in range(start + 1, len(self.owners)):
            same = self.owners[at] == owner and not self.possessives[at] and not self._is_verbal(at)
            if not same and not (self.marks[at] and self.parents[at] == 0):
                break
            end = end if self.marks[at] else at + 1
        return end

    def _only_links(self, start: int, end: int) -> bool:
        """Whether the words only connect or follow their phrase's chunks, as "and" does."""
        if self.possessives[start] or any(self.nouns[start:end]):
            return False
        owner = self.owners[start]
        inner = [kind for kind, above in zip(self.kinds, self.above, strict=True) if above == owner]
        conjuncts = self.kinds[owner] and inner.count(self.kinds[owner]) > 1
        return bool(conjuncts) or not all(self.marks[self.starts[owner] : start])

    def _is_verbal(self, word: int) -> bool:
        """Whether a word is a verb that is not a modifier, or a word like "to" before a verb."""
        owner = self.owners[word]
        if self.kinds[owner] == "VP" and not self.verbs[word] and not self.marks[word]:
            return self.starts[owner] == word and any(self.verbs[word + 1 : word + 3])
        modifies = self.kinds[owner] in ("NP", "PP") or self.labels[owner] in _OTHERS
        return self.verbs[word] and not modifies

    def _verb_group_end(self, start: int) -> int:
        end = start + 1
        for at in range(start + 1, len(self.owners)):
            owner = self.owners[at]
            is_adverb = self.kinds[owner] == "VP" or _OTHERS.get(self.labels[owner]) == "ADVP"
            if self._is_verbal(at) and self._governs(self.owners[start], owner):
                end = at + 1
            elif self.marks[at] or self._is_verbal(at) or not is_adverb:
                break
        return end

    def _governs(self, upper: int, phrase: int) -> bool:
        while phrase > upper and self.labels[phrase] != "SBAR":
            phrase = self.above[phrase]
        return phrase == upper
