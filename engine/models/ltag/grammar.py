"""The LTAG's inventory, which numbers its trees, sites, tags and words, and encodes derivations."""

import zlib
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from engine.models.ltag.derivations import Derivation, DerivationStep
from engine.models.ltag.trees import ADJUNCTION, SUBSTITUTION, ElementaryTree, sites_of
from engine.support.arrays import Array, Longs, gather, offsets_from

# The columns of ``EncodedDerivations.steps``.
WORD, TAG, TREE, PARENT, SITE, ORDER = range(6)
# The columns of ``LtagGrammar.sites``.
OPERATION, SIDE, TAKES, LABEL, DESCRIPTION = range(5)
# The first word numbers stand for unknown words, by their shape. Tag 0 is any unknown tag.
SHAPES = 512
UNKNOWN_TAG, NO_TAG = 0, -1
# Site 0 is where a derivation starts. Tree 0 is a word on its own.
TOP, BARE = 0, 0


class EncodedDerivations(NamedTuple):
    """Derivations encoded as integers. Sentence ``i`` has ``steps[offsets[i]:offsets[i + 1]]``."""

    offsets: Longs
    steps: Longs

    @staticmethod
    def of(sentences: Sequence[Array]) -> "EncodedDerivations":
        steps = np.concatenate([np.zeros((0, ORDER + 1), np.int64), *sentences])
        return EncodedDerivations(offsets_from([len(each) for each in sentences]), steps)

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    def take(self, sentences: Array) -> "EncodedDerivations":
        offsets, rows = gather(self.offsets, sentences)
        return EncodedDerivations(offsets, self.steps[rows])

    def joined(self, other: "EncodedDerivations") -> "EncodedDerivations":
        offsets = np.concatenate([self.offsets, other.offsets[1:] + self.offsets[-1]])
        return EncodedDerivations(offsets, np.concatenate([self.steps, other.steps]))


def shape_of(word: str) -> int:
    """Hash the features that predict an unknown word's tag: capital, digit, hyphen and suffix."""
    ending = "0" if any(map(str.isdigit, word)) else "A" if word[:1].isupper() else word[-2:]
    return zlib.crc32(f"{ending} {'-' in word}".encode(errors="replace")) % SHAPES


class _Numbers(dict[Hashable, int]):
    def __missing__(self, key: Hashable) -> int:
        self[key] = len(self)
        return self[key]


class LtagGrammar:
    """The numbered trees, sites, tags and words. It has no counts, and never changes."""

    def __init__(
        self, trees: Iterable[ElementaryTree], tags: Iterable[str], words: Iterable[str]
    ) -> None:
        self.trees = sorted({ElementaryTree(), *trees})
        self.tags = ["", *sorted(set(tags) - {""})]
        self.words = sorted(set(words))
        self._tree_numbers = {tree: at for at, tree in enumerate(self.trees)}
        self._tag_numbers = {tag: at for at, tag in enumerate(self.tags)} | {"": NO_TAG}
        self._word_numbers = {word: SHAPES + at for at, word in enumerate(self.words)}
        self.shapes = np.array([*range(SHAPES), *map(shape_of, self.words)])
        labels, classes, frames, categories = (_Numbers() for _ in range(4))
        self.needs = np.array([classes[tree.needs] for tree in self.trees])
        self.sides = np.array([tree.side for tree in self.trees])
        self.is_initial = np.array([tree.operation == SUBSTITUTION for tree in self.trees])
        self.frames = np.array([frames[tree.spine[:1]] for tree in self.trees])
        self._categories = np.array([_category(tree, categories) for tree in self.trees])
        self.site_offsets = 1 + offsets_from([len(sites_of(tree)) for tree in self.trees])
        descriptions = _Numbers({"top": 0})
        self.sites = np.array(
            [(SUBSTITUTION, 0, -1, -1, 0)]
            + [
                (site.operation, site.side, classes[site.takes], labels[site.label], number)
                for tree in self.trees
                for at, site in enumerate(sites_of(tree))
                for number in [descriptions[_site_signature(tree, at)]]
            ]
        )
        self.labels, self.class_count = dict(labels), len(classes)

    def word_number(self, word: str) -> int:
        return self._word_numbers.get(word) or shape_of(word)

    def tag_number(self, tag: str) -> int:
        return self._tag_numbers.get(tag, UNKNOWN_TAG)

    def categories(self, trees: Array, tags: Array) -> Longs:
        """Return each supertag's category: its phrase label, or its tag if it has no phrase.

        The next attachment at the same site is conditioned on this category.
        """
        phrase = self._categories[trees]
        return np.where(phrase < 0, 1 + tags, 1 + len(self.tags) + phrase)

    def encode(self, derivations: Sequence[Derivation]) -> EncodedDerivations:
        word, tag, tree = self.word_number, self.tag_number, self._tree_numbers
        steps = [
            (word(s.word), max(tag(s.tag), UNKNOWN_TAG), tree[s.tree], s.parent, s.site, s.order)
            for derivation in derivations
            for s in derivation
        ]
        offsets = offsets_from([len(derivation) for derivation in derivations])
        return EncodedDerivations(offsets, np.array(steps, np.int64).reshape(-1, ORDER + 1))

    def decode(
        self, steps: Array, words: Sequence[str], tags: Sequence[str]
    ) -> list[DerivationStep]:
        """Convert encoded steps to a derivation. An untagged word gets the parser's tag."""
        return [
            DerivationStep(word, tag or self.tags[row[TAG]], self.trees[row[TREE]], *row[PARENT:])
            for word, tag, row in zip(words, tags, steps.tolist(), strict=True)
        ]


def _category(tree: ElementaryTree, numbers: _Numbers) -> int:
    spine = tree.spine[:-1] if tree.operation == ADJUNCTION else tree.spine
    return numbers[spine[-1].label] if spine else -1


def _site_signature(tree: ElementaryTree, at: int) -> Hashable:
    """Return a key that similar sites of different trees share, for use as a back-off context."""
    sites = sites_of(tree)
    site = sites[at]
    slots = [
        other.label if other.operation == SUBSTITUTION and other.level == site.level else None
        for other in (sites[max(at - 1, 0)], sites[min(at + 1, len(sites) - 1)])
    ]
    child = tree.spine[site.level - 1].label if site.level else None
    foot = tree.side if tree.has_foot_at(site.level) else None
    return site[:3], tree.spine[site.level].label, child, foot, *slots
