"""Training examples and parsing constraints for labelled parsers, one sentence at a time."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.data.corpus.labels import INDUCED_LABEL, ROOT_LABELS, LabelParts
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.tagset import has_no_letter_or_digit
from engine.data.corpus.text import Text
from engine.data.corpus.transforms import without_empty_elements
from engine.support.caching import cached

Span = tuple[int, int]


class ParserInput(NamedTuple):
    """A parser's input sentence. ``fields`` has a value per word for "tag", "lemma" and so on."""

    words: tuple[str, ...]
    fields: Mapping[str, tuple[str, ...]] = {}


class Function(NamedTuple):
    """A node's function tags, such as "-SBJ", and the label of the edge above it."""

    tags: str = ""
    edge: str = ""


@dataclass(frozen=True)
class Constraints:
    """What is known of a sentence's tree. Spans count words, punctuation included.

    Attributes:
        phrases: Known phrases, outermost first, labelled by category. An X may have any label.
        rejected: Spans that are not constituents.
        tags: Known tags, by word position.
        complete: For a kind of chunk, the level down to which all such chunks are given.
        exact_chains: If true, no further phrase covers the same words as a given one.
    """

    phrases: tuple[Chunk, ...] = ()
    rejected: tuple[Span, ...] = ()
    tags: Mapping[int, str] = field(default_factory=dict)
    complete: Mapping[str, int] = field(default_factory=dict)
    exact_chains: bool = False

    @property
    def is_blank(self) -> bool:
        return not (self.phrases or self.rejected or self.tags or self.complete)

    @cached
    def chains(self) -> dict[Span, tuple[str, ...]]:
        """The unary chain of labels over each span, from the top down."""
        chains: dict[Span, tuple[str, ...]] = {}
        for start, end, label in self.phrases:
            chains[start, end] = (*chains.get((start, end), ()), label)
        return chains


@dataclass(frozen=True)
class Example:
    """An annotated sentence for training.

    Attributes:
        is_whole: Whether the known phrases are the complete tree.
        functions: For a whole tree, the function of each phrase and then of each word.
        wrapper: The label of a dummy root above the whole tree, if it has one.
        is_own: Whether the user made any of the annotation.
    """

    sentence: ParserInput
    known: Constraints
    is_whole: bool = False
    functions: tuple[Function, ...] = ()
    wrapper: str | None = None
    is_own: bool = True

    @property
    def tags(self) -> list[str]:
        return [self.known.tags.get(at, "") for at in range(len(self.sentence.words))]

    @cached
    def digest(self) -> int:
        content = self.sentence.words, self.known, self.is_whole, self.functions
        # Saved span models store this hash, and it covers the repr of Constraints, Chunk and
        # Function. Renaming those classes or their fields would make every stored example look new.
        # The tags are already in ``known``. The other word fields are hashed too, so that
        # correcting a gloss makes this a new example.
        fields = [
            each for each in self.sentence.fields.items() if each[0] != "tag" and any(each[1])
        ]
        return stable_hash((*content, *sorted(fields)))

    @cached
    def words_digest(self) -> int:
        return stable_hash(self.sentence.words)


def stable_hash(value: object) -> int:
    """A 56-bit hash of a value's ``ascii`` form, which is the same in every process."""
    return int.from_bytes(hashlib.blake2b(ascii(value).encode(), digest_size=7).digest())


def iter_sentences(text: Text) -> Iterator[ParserInput]:
    """Yield each sentence of the text as strings."""
    names = text.vocabulary
    for start, end in zip(text.offsets.tolist(), text.offsets[1:].tolist(), strict=False):
        fields = {"tag": tuple(text.tag_names[tag] for tag in text.tags[start:end].tolist())}
        for name, column in text.fields.items():
            fields[name] = tuple(names[value] for value in column[start:end].tolist())
        yield ParserInput(tuple(names[word] for word in text.words[start:end].tolist()), fields)


def example_from_tree(tree: Record, sentence: ParserInput) -> Example:
    """Convert a tree to a fully annotated example.

    Empty elements, indices, secondary edges and discontinuous phrases are left out. A gap of
    punctuation does not count, since some treebanks attach all of it to the root.
    """
    tree = without_empty_elements(tree)
    is_mark = [has_no_letter_or_digit(word) for word in tree.words]
    has_wrapper = tree.labels[0] in (*ROOT_LABELS, INDUCED_LABEL)
    edges = tree.phrase_fields.get("edge") or [""] * len(tree.labels)
    nodes: list[tuple[Chunk, Function]] = []
    for phrase, held in list(enumerate(tree.yields()))[has_wrapper:]:
        start, end = held[0], held[-1] + 1
        if end - start == len(held) or all(is_mark[at] for at in {*range(start, end)} - {*held}):
            label = LabelParts.parse(tree.labels[phrase])
            function = Function("".join(f"-{each}" for each in label.functions), edges[phrase])
            nodes.append((Chunk(start, end, label.category), function))
    nodes.sort(key=lambda node: (node[0].start, -node[0].end))
    nodes = [nodes[at] for at in non_crossing_indices([chunk for chunk, _ in nodes])]
    of_words = (Function("", edge) for edge in tree.word_fields.get("edge") or [""] * len(is_mark))
    tags = {word: tag for word, tag in enumerate(tree.tags) if tag}
    known = Constraints(tuple(chunk for chunk, _ in nodes), tags=tags, exact_chains=True)
    functions = (*(function for _, function in nodes), *of_words)
    return Example(sentence, known, True, functions, tree.labels[0] if has_wrapper else None)


def non_crossing_indices(phrases: Sequence[Chunk]) -> list[int]:
    """The indices of the phrases that cross no earlier kept one. They must come outermost first."""
    rows: list[int] = []
    ends: list[int] = []
    for row, (start, end, _) in enumerate(phrases):
        while ends and ends[-1] <= start:
            ends.pop()
        if not ends or end <= ends[-1]:
            rows.append(row)
            ends.append(end)
    return rows


def daughters(length: int, phrases: Sequence[Chunk]) -> list[list[int]]:
    """The children of each phrase, and last those of the root. Word ``i`` is ``~i``.

    >>> daughters(3, [Chunk(0, 2, "NP")])
    [[-1, -2], [0, -3]]
    """
    children: list[list[int]] = [[] for _ in range(len(phrases) + 1)]
    above, following = [-1], 0
    for word in range(length):
        while above[-1] >= 0 and phrases[above[-1]].end <= word:
            above.pop()
        while following < len(phrases) and phrases[following].start == word:
            children[above[-1]].append(following)
            above.append(following)
            following += 1
        children[above[-1]].append(~word)
    return children
