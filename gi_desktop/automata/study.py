"""The Automata tab's background job: extract samples, learn automata and cross-validate them."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.arrays import Longs
from engine.automata.automaton import POOLED, Automaton, Key, Symbols
from engine.automata.learners import Learner, Trainer
from engine.automata.measures import Attachment, Fit
from engine.automata.model import Automata
from engine.automata.samples import Material, material_from
from engine.automata.tuning import Folds
from engine.corpus.corpus import Corpus
from engine.dependencies.head_rules import HeadRules, rules_for_text
from engine.dependencies.treebank import DependencyTree, dependency_trees
from engine.progress import Report

_COMMONEST_KEPT = 6


class Source(NamedTuple):
    """Which samples to use: from induced or gold trees, and of phrases or of dependents."""

    induced: bool = False
    phrases: bool = False


class Supplied(NamedTuple):
    """Automata that something else has learned, such as an induction method."""

    title: str
    automata: Callable[[], Mapping[Key, Automaton]]


class Learned(NamedTuple):
    """One learner's automata and held-out scores. Supplied ones have no learner or scores."""

    title: str
    model: Automata
    learner: Learner | None = None
    fit: Fit | None = None
    attachment: Attachment | None = None

    def key_for(self, key: Key) -> Key:
        return (POOLED, key[1]) if self.model.pooled else key


@dataclass(eq=False)
class Data:
    """The samples of a corpus, with a cache of each learner's automata and scores.

    Attributes:
        indices: The index in the whole corpus of each sentence of ``corpus``.
        coordination: Whether sentences with a conjunction are included.
        counts: The number of samples for each (tag, side).
        busiest: The (tag, side) whose samples have the most symbols. It is shown first.
        commonest: The commonest samples for each (tag, side), with their counts.
    """

    corpus: Corpus
    indices: Longs
    source: Source
    coordination: bool
    rules: HeadRules
    trees: list[DependencyTree]
    material: Material
    counts: Counter[Key]
    busiest: Key
    commonest: dict[Key, list[tuple[Symbols, int]]]
    _folds: dict[bool, Folds] = field(default_factory=dict)
    _learned: dict[Learner, Learned] = field(default_factory=dict)

    def folds(self, pooled: bool) -> Folds:
        if pooled not in self._folds:
            self._folds[pooled] = Folds(self.material, pooled)
        return self._folds[pooled]

    def learned(self, choice: Learner | Supplied, progress: Report) -> Learned:
        if isinstance(choice, Supplied):
            given = choice.automata()
            return Learned(choice.title, given if isinstance(given, Automata) else Automata(given))
        if choice not in self._learned:
            folds = self.folds(choice.pooled)
            tuned = folds.tuned(choice, progress)
            model = Trainer(self.material, choice.pooled).learn(tuned, progress)
            scores = folds.fit(tuned, progress), folds.attachment(tuned, progress)
            self._learned[choice] = Learned(tuned.title, model, tuned, *scores)
        return self._learned[choice]

    def tree_of(self, index: int | None) -> DependencyTree | None:
        """Return a sentence's dependency tree by its index in the whole corpus, if in scope."""
        row = len(self.trees) if index is None else int(np.searchsorted(self.indices, index))
        return self.trees[row] if row < len(self.trees) and self.indices[row] == index else None


class Request(NamedTuple):
    corpus: Corpus
    source: Source
    coordination: bool
    choices: tuple[Learner | Supplied, ...]


@dataclass(frozen=True, eq=False)
class Study:
    """A request and its results. In ``learned``, the chosen learner precedes the one beside it."""

    request: Request
    data: Data
    learned: list[Learned]


def studied(request: Request, indices: Longs, data: Data | None, progress: Report) -> Study:
    """Learn and score the automata of a request.

    Args:
        indices: The index in the whole corpus of each sentence of the request's corpus.
        data: The samples of the previous study, which are reused if they fit this request.
    """
    corpus, source, coordination, choices = request
    if not data or (data.corpus, data.source, data.coordination) != request[:3]:
        rules = rules_for_text(corpus.text)
        rules = rules.for_induced_trees() if source.induced else rules
        trees = dependency_trees(corpus, rules, coordination, progress)
        material = material_from(corpus, trees, source.phrases)
        material.require_sentences()
        counts, symbols, commonest = Counter[Key](), Counter[Key](), {}
        for key, sample in material.samples(pooled=False).items():
            counts[key] = sum(sample.values())
            symbols[key] = sum(len(body) * count for body, count in sample.items())
            commonest[key] = Counter(sample).most_common(_COMMONEST_KEPT)
        busiest = symbols.most_common(1)[0][0]
        data = Data(
            corpus,
            indices,
            source,
            coordination,
            rules,
            trees,
            material,
            counts,
            busiest,
            commonest,
        )
    return Study(request, data, [data.learned(choice, progress) for choice in choices])
