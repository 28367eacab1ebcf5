"""Evaluation of automata: perplexity and missed samples, and attachment scores of their parses."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from engine.data.dependencies.treebank import DependencyTree
from engine.models.automata.automaton import AutomatonKey
from engine.models.automata.model import Automata
from engine.models.automata.rule_bodies import SequenceCounts

# Infante-Lopez and de Rijke parse sentences of up to this many words.
SCORED_LENGTH = 20


@dataclass(frozen=True)
class _Counts:
    def __add__(self, other: Self) -> Self:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*(ours + theirs for ours, theirs in pairs))


@dataclass(frozen=True)
class SampleFit(_Counts):
    """How well automata predict held-out samples.

    ``missed`` samples are those that they reject. ``bits`` and ``symbols`` are totals over the
    others, where the end of a sample counts as a symbol.
    """

    samples: int = 0
    missed: int = 0
    symbols: int = 0
    bits: float = 0.0

    @property
    def perplexity(self) -> float | None:
        return 2 ** (self.bits / self.symbols) if self.symbols else None


@dataclass(frozen=True)
class AttachmentCounts(_Counts):
    """Counts for attachment scores. Every word of a sentence with no parse counts as wrong."""

    sentences: int = 0
    unparsed: int = 0
    tokens: int = 0
    right_word: int = 0
    right_tag: int = 0

    @property
    def words(self) -> float | None:
        """%Words: attached to the right word."""
        return 100 * self.right_word / self.tokens if self.tokens else None

    @property
    def pos(self) -> float | None:
        """%POS: attached to a word with the right head's tag."""
        return 100 * self.right_tag / self.tokens if self.tokens else None


def measure_fits(
    model: Automata, samples: Mapping[AutomatonKey, SequenceCounts]
) -> dict[AutomatonKey, SampleFit]:
    """Measure each automaton's fit to its samples."""
    found = {}
    for (head, side), sample in samples.items():
        automaton = model.in_use.get((head and model.map_unknown_tags([head])[0], side))
        missed, length, total = 0, 0, 0.0
        for symbols, count in sample.items():
            read = model.map_unknown_tags(symbols) if model.smooth else symbols
            bits = automaton.bits(read) if automaton else math.inf
            if math.isinf(bits):
                missed += count
            else:
                length, total = length + count * (len(symbols) + 1), total + count * bits
        found[head, side] = SampleFit(sum(sample.values()), missed, length, total)
    return found


def total_fit(model: Automata, samples: Mapping[AutomatonKey, SequenceCounts]) -> SampleFit:
    return sum(measure_fits(model, samples).values(), SampleFit())


def score_heads(tree: DependencyTree, heads: tuple[int, ...] | None) -> AttachmentCounts:
    """Score one sentence's predicted ``heads``, which are None if it has no parse."""
    return _count_attachments([tree], [heads])


def score_attachment(model: Automata, trees: Sequence[DependencyTree]) -> AttachmentCounts:
    """Parse the trees' tags, and score the parses against the trees."""
    parses = model.parse_all([tree.tags for tree in trees])
    return _count_attachments(trees, [parse.heads if parse else None for parse in parses])


def _count_attachments(
    trees: Sequence[DependencyTree], found: Sequence[tuple[int, ...] | None]
) -> AttachmentCounts:
    tokens = wrong_word = wrong_tag = 0
    for tree, heads in zip(trees, found, strict=True):
        tokens += len(tree.tags)
        if heads is None:
            wrong_word, wrong_tag = wrong_word + len(tree.tags), wrong_tag + len(tree.tags)
            continue
        # Head -1 picks the last item, which is the root's own class.
        classes = (*tree.tags, None)
        for gold, ours in zip(tree.heads or (), heads, strict=True):
            if gold != ours:
                wrong_word += 1
                wrong_tag += classes[gold] != classes[ours]
    unparsed = found.count(None)
    return AttachmentCounts(len(trees), unparsed, tokens, tokens - wrong_word, tokens - wrong_tag)
