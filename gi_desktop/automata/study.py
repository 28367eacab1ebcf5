"""All that the tab shows of one corpus and one choice of learners, worked out in a job."""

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
    """Where the samples come from."""

    induced: bool = False
    phrases: bool = False


class Supplied(NamedTuple):
    """Automata that something else has learned, such as an induction method."""

    title: str
    automata: Callable[[], Mapping[Key, Automaton]]


class Learned(NamedTuple):
    """Supplied automata have no ``learner``, and no held-out scores."""

    title: str
    model: Automata
    learner: Learner | None = None
    fit: Fit | None = None
    attachment: Attachment | None = None

    def key_for(self, key: Key) -> Key:
        return (POOLED, key[1]) if self.model.pooled else key


@dataclass(eq=False)
class Data:
    """The samples of a corpus. It keeps what has been learned, so that going back is quick."""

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
        """By its index in the whole corpus."""
        row = len(self.trees) if index is None else int(np.searchsorted(self.indices, index))
        return self.trees[row] if row < len(self.trees) and self.indices[row] == index else None


class Request(NamedTuple):
    corpus: Corpus
    source: Source
    coordination: bool
    choices: tuple[Learner | Supplied, ...]


@dataclass(frozen=True, eq=False)
class Study:
    """The chosen learner comes first in ``learned``, then any that it is compared with."""

    request: Request
    data: Data
    learned: list[Learned]


def studied(request: Request, indices: Longs, data: Data | None, progress: Report) -> Study:
    """``data`` is used again if it still fits."""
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
