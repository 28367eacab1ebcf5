"""Extract the training data for automata: rule bodies, as sequences of tags or labels."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import NamedTuple

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import category
from engine.data.corpus.record import Record
from engine.data.dependencies.head_rules import HeadRules
from engine.data.dependencies.tree_algorithms import dependents
from engine.data.dependencies.treebank import (
    DependencyFlaw,
    DependencyTree,
    count_flaws,
    dependency_trees,
)
from engine.models.automata.automaton import CHILDREN, LEFT, POOLED, RIGHT, AutomatonKey, Symbols
from engine.support.errors import InputError
from engine.support.formatting import format_count

SequenceCounts = dict[Symbols, int]


class RuleBody(NamedTuple):
    """The body of a rule: a word's dependents on one side, or the children of a phrase."""

    head: str
    side: str
    symbols: Symbols

    def as_read(self, pooled: bool) -> tuple[AutomatonKey, Symbols]:
        """The key of the automaton that reads this body, and the symbols that it reads."""
        if pooled:
            return (POOLED, self.side), (self.head, *self.symbols)
        return (self.head, self.side), self.symbols


@dataclass(frozen=True, eq=False)
class BodyDataset:
    """The sentences that can be learned from or scored, each with its rule bodies.

    ``excluded`` counts the other sentences by reason. With ``phrases``, the bodies are the children
    of phrases rather than dependents.
    """

    trees: Sequence[DependencyTree]
    bodies: Sequence[Sequence[RuleBody]]
    excluded: dict[str, int]
    phrases: bool = False

    def __len__(self) -> int:
        return len(self.trees)

    def where(self, keep: Callable[[int], bool]) -> "BodyDataset":
        rows = list(filter(keep, range(len(self))))
        trees, bodies = [self.trees[row] for row in rows], [self.bodies[row] for row in rows]
        return BodyDataset(trees, bodies, self.excluded, self.phrases)

    def samples(self, pooled: bool) -> dict[AutomatonKey, SequenceCounts]:
        """Count the symbol sequences that each automaton reads."""
        samples: dict[AutomatonKey, SequenceCounts] = defaultdict(dict)
        for body, count in Counter(chain.from_iterable(self.bodies)).items():
            key, symbols = body.as_read(pooled)
            samples[key][symbols] = count
        return dict(sorted(samples.items()))

    def require_sentences(self) -> None:
        if not self.trees:
            reasons = describe_exclusions(self.excluded) or "there are no sentences"
            raise InputError(f"There is nothing to learn automata from: {reasons}.")


def describe_exclusions(excluded: dict[str, int]) -> str:
    """Describe the excluded sentences for a message.

    >>> describe_exclusions({"a cycle": 2})
    'left out 2 sentences with a cycle'
    """
    parts = [f"{format_count(count, 'sentence')} with {flaw}" for flaw, count in excluded.items()]
    return f"left out {', '.join(parts)}" if parts else ""


def dependent_bodies(
    tree: DependencyTree, body: Callable[[str, str, Symbols], RuleBody] = RuleBody
) -> list[RuleBody]:
    """The left and the right body of each word in turn, each read from the head outwards."""
    tags, bodies = tree.tags, []
    for tag, left, right in zip(tags, *dependents(tree.heads or ()), strict=True):
        bodies.append(body(tag, LEFT, tuple([tags[word] for word in left]) if left else ()))
        bodies.append(body(tag, RIGHT, tuple([tags[word] for word in right]) if right else ()))
    return bodies


def phrase_bodies(record: Record, tree: DependencyTree) -> dict[int, RuleBody]:
    """The children of each phrase that holds a word, less punctuation and traces."""
    spoken, children = record.overt_terminals(), record.children()
    names = {~spoken[at]: tag for at, tag in zip(tree.positions, tree.tags, strict=True)}
    bodies = {}
    for phrase in reversed(range(len(record.labels))):
        symbols = tuple(names[child] for child in children[phrase] if child in names)
        if symbols and record.labels[phrase]:
            bodies[phrase] = RuleBody(category(record.labels[phrase]), CHILDREN, symbols)
        if symbols:
            names[phrase] = category(record.labels[phrase]) or symbols[0]
    return bodies


def dependent_dataset(trees: Iterable[DependencyTree]) -> BodyDataset:
    every = list(trees)
    usable = [tree for tree in every if not tree.flaw]
    # Equal bodies share one object, which keeps a large corpus small.
    shared = cache(RuleBody)
    bodies = [dependent_bodies(tree, shared) for tree in usable]
    return BodyDataset(usable, bodies, count_flaws(every))


def phrase_dataset(corpus: Corpus, trees: Sequence[DependencyTree]) -> BodyDataset:
    """Extract phrase bodies. Branches may cross: children go in the order of their first words."""
    sound = [tree for tree in trees if tree.flaw in (None, DependencyFlaw.CROSSING)]
    usable = [tree for tree in sound if corpus.has_tree[tree.index]]
    excluded = count_flaws(tree for tree in trees if tree.flaw is not DependencyFlaw.CROSSING)
    if len(usable) < len(sound):
        excluded["no phrases"] = len(sound) - len(usable)
    bodies = [list(phrase_bodies(corpus.record(tree.index), tree).values()) for tree in usable]
    return BodyDataset(usable, bodies, excluded, phrases=True)


def dataset_from_trees(
    corpus: Corpus, trees: Sequence[DependencyTree], phrases: bool
) -> BodyDataset:
    return phrase_dataset(corpus, trees) if phrases else dependent_dataset(trees)


def extract_dataset(
    corpus: Corpus,
    rules: HeadRules | None = None,
    coordination: bool = False,
    phrases: bool = False,
) -> BodyDataset:
    """Extract the training data from a corpus. The flags are as for ``learn_automata``."""
    return dataset_from_trees(corpus, dependency_trees(corpus, rules, coordination), phrases)
