"""The Automata tab's background job: extract samples, learn automata and cross-validate them."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.dependencies.head_rules import HeadRules, head_rules_for_text
from engine.data.dependencies.treebank import DependencyTree, dependency_trees
from engine.models.automata.automaton import POOLED, Automaton, AutomatonKey, Symbols
from engine.models.automata.learners import AutomataOptions, AutomataTrainer
from engine.models.automata.metrics import AttachmentCounts, SampleFit
from engine.models.automata.model import Automata
from engine.models.automata.rule_bodies import BodyDataset, dataset_from_trees
from engine.models.automata.tuning import CrossValidation
from engine.support.arrays import Longs
from engine.support.progress import Report

_COMMONEST_KEPT = 6


class SampleSource(NamedTuple):
    """Which samples to use: from induced or gold trees, and of phrases or of dependents."""

    induced: bool = False
    phrases: bool = False


class SuppliedAutomata(NamedTuple):
    """Automata that something else has learned, such as an induction method."""

    title: str
    automata: Callable[[], Mapping[AutomatonKey, Automaton]]


class LearnedAutomata(NamedTuple):
    """One learner's automata and held-out scores. Supplied ones have no learner or scores."""

    title: str
    model: Automata
    learner: AutomataOptions | None = None
    fit: SampleFit | None = None
    attachment: AttachmentCounts | None = None

    def key_for(self, key: AutomatonKey) -> AutomatonKey:
        return (POOLED, key[1]) if self.model.pooled else key


@dataclass(eq=False)
class CorpusSamples:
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
    source: SampleSource
    coordination: bool
    rules: HeadRules
    trees: list[DependencyTree]
    material: BodyDataset
    counts: Counter[AutomatonKey]
    busiest: AutomatonKey
    commonest: dict[AutomatonKey, list[tuple[Symbols, int]]]
    _folds: dict[bool, CrossValidation] = field(default_factory=dict)
    _learned: dict[AutomataOptions, LearnedAutomata] = field(default_factory=dict)

    def folds(self, pooled: bool) -> CrossValidation:
        if pooled not in self._folds:
            self._folds[pooled] = CrossValidation(self.material, pooled)
        return self._folds[pooled]

    def learn(
        self, choice: AutomataOptions | SuppliedAutomata, progress: Report
    ) -> LearnedAutomata:
        if isinstance(choice, SuppliedAutomata):
            given = choice.automata()
            return LearnedAutomata(
                choice.title, given if isinstance(given, Automata) else Automata(given)
            )
        if choice not in self._learned:
            folds = self.folds(choice.pooled)
            tuned = folds.tune(choice, progress)
            model = AutomataTrainer(self.material, choice.pooled).learn(tuned, progress)
            scores = folds.fit(tuned, progress), folds.attachment(tuned, progress)
            self._learned[choice] = LearnedAutomata(tuned.title, model, tuned, *scores)
        return self._learned[choice]

    def tree_of(self, index: int | None) -> DependencyTree | None:
        """Return a sentence's dependency tree by its index in the whole corpus, if in scope."""
        row = len(self.trees) if index is None else int(np.searchsorted(self.indices, index))
        return self.trees[row] if row < len(self.trees) and self.indices[row] == index else None


class AutomataRequest(NamedTuple):
    corpus: Corpus
    source: SampleSource
    coordination: bool
    choices: tuple[AutomataOptions | SuppliedAutomata, ...]


@dataclass(frozen=True, eq=False)
class AutomataStudy:
    """A request and its results. In ``learned``, the chosen learner precedes the one beside it."""

    request: AutomataRequest
    data: CorpusSamples
    learned: list[LearnedAutomata]


def run_study(
    request: AutomataRequest, indices: Longs, data: CorpusSamples | None, progress: Report
) -> AutomataStudy:
    """Learn and score the automata of a request.

    Args:
        indices: The index in the whole corpus of each sentence of the request's corpus.
        data: The samples of the previous study, which are reused if they fit this request.
    """
    corpus, source, coordination, choices = request
    if not data or (data.corpus, data.source, data.coordination) != request[:3]:
        rules = head_rules_for_text(corpus.text)
        rules = rules.for_induced_trees() if source.induced else rules
        trees = dependency_trees(corpus, rules, coordination, progress)
        material = dataset_from_trees(corpus, trees, source.phrases)
        material.require_sentences()
        counts, symbols, commonest = Counter[AutomatonKey](), Counter[AutomatonKey](), {}
        for key, sample in material.samples(pooled=False).items():
            counts[key] = sum(sample.values())
            symbols[key] = sum(len(body) * count for body, count in sample.items())
            commonest[key] = Counter(sample).most_common(_COMMONEST_KEPT)
        busiest = symbols.most_common(1)[0][0]
        data = CorpusSamples(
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
    return AutomataStudy(request, data, [data.learn(choice, progress) for choice in choices])
