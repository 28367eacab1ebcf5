"""Replace words, and split or join sentences, while preserving the tree, chunks and fields."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.data.corpus.interlinear import TRANSLATION
from engine.data.corpus.labels import INDUCED_LABEL, ROOT_LABELS, split_index
from engine.data.corpus.record import Chunk, Link, Record
from engine.data.corpus.transforms import with_terminals, with_tree_from
from engine.data.editing import dependency_fields
from engine.data.editing.glosses import carry_glosses, set_word_field
from engine.data.editing.nodes import ancestors, common_ancestor
from engine.data.editing.tree_edits import (
    highest_index,
    indexed_texts,
    insert_terminal,
    normalise,
    remove,
)

_GAP_INDEX = re.compile(r"(?<==)[0-9]+")


@dataclass(frozen=True)
class WordReplacement:
    """The replacement of the words from ``start`` to ``end`` by ``words``.

    An empty range is an insertion, and empty ``words`` a deletion. The new words go where the first
    old one was.
    """

    start: int
    end: int
    words: tuple[str, ...]

    @property
    def growth(self) -> int:
        return len(self.words) - (self.end - self.start)

    def move_span(self, start: int, end: int) -> tuple[int, int] | None:
        """Return a span's bounds after the replacement, or None if nothing is left of it.

        >>> WordReplacement(1, 2, ("do", "n't")).move_span(1, 3)
        (1, 4)
        """

        def moved(gap: int) -> int:
            return gap if gap <= self.start else max(gap, self.end) + self.growth

        is_pushed = start == self.start == self.end
        start, end = start + self.growth if is_pushed else moved(start), moved(end)
        return (start, end) if start < end else None

    def move_chunks(self, chunks: Sequence[Chunk]) -> list[Chunk]:
        spans = ((self.move_span(*chunk[:2]), chunk.label) for chunk in chunks)
        return list(dict.fromkeys(Chunk(*span, label) for span, label in spans if span))

    def move_word(self, word: int) -> int | None:
        """Return a word's new position, or None if it is deleted. Joined words share a position."""
        if self.start <= word < self.end:
            return self.start if self.words else None
        return word if word < self.start else word + self.growth


def replace_words(record: Record, change: WordReplacement) -> Record:
    """Return a sentence with some of its words replaced.

    The parts of a split word keep its tag and parent. A joined word takes those of its first part.
    """
    spoken, original, record = record.overt_terminals(), record, record.copy()
    old = spoken[change.start : change.end]
    place = spoken[change.start] if change.start < len(spoken) else len(record.words)
    new, tag, parent = list(change.words), "", None
    if old and new:
        record.words[place], tag = new.pop(0), record.tags[place]
        parent = record.parents[place] if record.labels else None
        place = old.pop(0) + 1
    if old:
        record = with_terminals(record, [at for at in range(len(record.words)) if at not in old])
    for at, word in enumerate(new, place):
        record = insert_terminal(record, at, word, tag, False, parent)
        parent = record.parents[at] if record.labels else None
    carried = carry_glosses(original, spoken[change.start : change.end], change.words)
    for name, values in carried.items():
        for at, value in enumerate(values, change.start):
            record = set_word_field(record, at, name, value)
    record.chunks = None if record.chunks is None else change.move_chunks(record.chunks)
    places = [change.move_word(word) for word in range(len(spoken))]
    dependency_fields.renumber(record, original, places)
    return _tidy(record)


def split_record(record: Record, before_word: int) -> tuple[Record, Record]:
    """Split a sentence in two. A phrase that spans the split is in both; the first keeps the id."""
    spoken = record.overt_terminals()

    def depth(gap: int) -> int:
        holder = common_ancestor(record, [~(gap - 1), ~gap])
        return -1 if holder is None else len(ancestors(record, holder))

    # An empty element at the break stays with the phrase that holds it most closely.
    cut = min(range(spoken[before_word], spoken[before_word - 1], -1), key=depth)
    halves = []
    for terminals, gone in (
        (range(cut), WordReplacement(before_word, len(spoken), ())),
        (range(cut, len(record.words)), WordReplacement(0, before_word, ())),
    ):
        half = with_terminals(record.copy(), terminals)
        half.chunks = None if record.chunks is None else gone.move_chunks(record.chunks)
        places = [gone.move_word(word) for word in range(len(spoken))]
        dependency_fields.renumber(half, record, places)
        if half.labels[:1] == [INDUCED_LABEL] and half.children()[0] == [1]:
            half = remove(half, [0])
        halves.append(_tidy(half))
    halves[1].fields.pop("markup", None)
    return halves[0], halves[1]


def join_records(first: Record, second: Record) -> Record:
    """Join two sentences. Their trees go under one wrapper if they have any, or else a new X."""
    if first.labels or second.labels:
        first, second = (each if each.labels else _with_flat_tree(each) for each in (first, second))
        second = _shift_indices(second, highest_index(first))
    words, count, phrases = len(first.overt_terminals()), len(first.words), len(first.labels)
    second, original = second.copy(), second
    dependency_fields.renumber(
        second, original, range(words, words + len(second.overt_terminals()))
    )

    def columns(
        one: dict[str, list[str]], other: dict[str, list[str]], sizes: tuple[int, int]
    ) -> dict[str, list[str]]:
        return {
            name: one.get(name, [""] * sizes[0]) + other.get(name, [""] * sizes[1])
            for name in {**one, **other}
        }

    def moved(node: int) -> int:
        return node + phrases if node >= 0 else node - count

    chunks = None
    if first.chunks is not None or second.chunks is not None:
        later = [
            Chunk(start + words, end + words, name) for start, end, name in second.chunks or ()
        ]
        chunks = [*(first.chunks or ()), *later]
    joined = Record(
        first.words + second.words,
        first.tags + second.tags,
        first.parents + [parent + phrases for parent in second.parents],
        first.empty + second.empty,
        first.labels + second.labels,
        first.phrase_parents + [p if p < 0 else p + phrases for p in second.phrase_parents],
        columns(first.word_fields, second.word_fields, (count, len(second.words))),
        columns(first.phrase_fields, second.phrase_fields, (phrases, len(second.labels))),
        _join_fields(first.fields, second.fields),
        chunks,
        first.links
        + [Link(moved(child), moved(above), name) for child, above, name in second.links],
        first.line,
    )
    dependency_fields.rewrite_text(joined)
    return _merge_roots(joined, [0, phrases]) if phrases else joined


def _with_flat_tree(record: Record) -> Record:
    return replace(with_tree_from(record, record.chunks or []), chunks=record.chunks)


def _shift_indices(tree: Record, by: int) -> Record:
    """Add ``by`` to every co-index, so that the indices of joined sentences do not collide."""
    tree = tree.copy()
    for node, text in indexed_texts(tree).items() if by else ():
        stem, index = split_index(_GAP_INDEX.sub(lambda gap: str(int(gap[0]) + by), text))
        texts, at = (tree.labels, node) if node >= 0 else (tree.words, ~node)
        texts[at] = stem if index is None else f"{stem}-{index + by}"
    return tree


def _join_fields(first: dict[str, str], second: dict[str, str]) -> dict[str, str]:
    joined = {name: value for name, value in second.items() if name != "id"} | first
    for name in first.keys() & second.keys():
        if name in ("comments", "markup", *dependency_fields.EXTRA_ROWS):
            lines = f"{first[name]}\n{second[name]}".split("\n")
            joined[name] = "\n".join(dict.fromkeys(lines))
        elif name == TRANSLATION:
            joined[name] = f"{first[name]} {second[name]}"
        elif name == "end":
            joined[name] = second[name]
    return joined


def _merge_roots(tree: Record, roots: list[int]) -> Record:
    wrappers = [root for root in roots if tree.labels[root] in ROOT_LABELS]
    top = len(tree.labels)
    tree.labels.append(tree.labels[wrappers[0]] if wrappers else INDUCED_LABEL)
    for values in tree.phrase_fields.values():
        values.append(values[wrappers[0]] if wrappers else "")
    tree.phrase_parents = [top if p < 0 or p in wrappers else p for p in tree.phrase_parents] + [-1]
    tree.parents = [top if parent in wrappers else parent for parent in tree.parents]
    return normalise(tree)[0]


def _tidy(record: Record) -> Record:
    dependency_fields.rewrite_text(record)
    if record.labels:
        return normalise(record)[0]
    return replace(record, word_fields={n: v for n, v in record.word_fields.items() if any(v)})
