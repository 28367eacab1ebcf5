"""Train a family of automata with MDI, ALERGIA or n-grams, under one set of options."""

from collections import Counter
from dataclasses import dataclass

from engine.models.automata.automaton import Automaton, AutomatonKey
from engine.models.automata.merging import PrefixTree
from engine.models.automata.model import Automata
from engine.models.automata.ngrams import ngram_automaton
from engine.models.automata.rule_bodies import BodyDataset, SequenceCounts
from engine.support.errors import SettingError
from engine.support.options import check_options, option
from engine.support.progress import Report, silent

LEARNERS = {"mdi": "MDI", "alergia": "ALERGIA", "ngram": "n-gram"}


@dataclass(frozen=True)
class AutomataOptions:
    """Which algorithm learns the automata, and its options. An ``alpha`` of None is to be tuned.

    Tuning gives ALERGIA an alpha, and MDI a number of ``bits``: each automaton's alpha is then that
    number divided by the size of its sample.
    """

    name: str = "mdi"
    alpha: float | None = None
    order: int = option(2, "How many tags a state remembers.", low=0)
    pooled: bool = option(False, "Pool all tags into one automaton a side")
    smooth: bool = option(False, "Smooth, so that every sentence gets a parse")
    bits: float | None = None

    def __post_init__(self) -> None:
        if self.name not in LEARNERS:
            raise SettingError(f"there is no learner {self.name!r}; choose {', '.join(LEARNERS)}")
        if self.alpha is not None and not 0 < self.alpha <= 1:
            raise SettingError(f"alpha must be above 0 and at most 1, or auto, not {self.alpha:g}")
        check_options(self)

    @property
    def needs_tuning(self) -> bool:
        return self.name != "ngram" and self.alpha is None and self.bits is None

    def alpha_for(self, sample: SequenceCounts) -> float | None:
        if self.name == "ngram":
            return None
        return self.bits / sum(sample.values()) if self.bits else self.alpha

    @property
    def title(self) -> str:
        if self.name == "ngram":
            return f"n-gram, order {self.order}"
        return f"{LEARNERS[self.name]}, alpha {f'{self.alpha:g}' if self.alpha else 'auto'}"


def parse_alpha(text: str) -> float | None:
    """Parse and validate an alpha that the user typed. "auto" gives None."""
    if text.strip().lower() == "auto":
        return None
    try:
        return AutomataOptions(alpha=float(text.replace(",", "."))).alpha
    except SettingError:
        raise
    except ValueError:
        raise SettingError(f"alpha must be a number such as 0.005, or auto, not {text!r}") from None


class AutomataTrainer:
    """Learns from one set of sentences any number of times, sharing samples and prefix trees."""

    def __init__(self, material: BodyDataset, pooled: bool) -> None:
        material.require_sentences()
        self.samples = material.samples(pooled)
        self._prefix_trees: dict[AutomatonKey, PrefixTree] = {}
        trees = () if material.phrases else material.trees
        self._roots = Counter(tree.tags[tree.heads.index(-1)] for tree in trees if tree.heads)

    def learn(self, learner: AutomataOptions, progress: Report = silent) -> Automata:
        automata, alphas = {}, {}
        for key, sample in self.samples.items():
            progress("")
            automata[key] = self.automaton(key, learner)
            if alpha := learner.alpha_for(sample):
                alphas[key] = alpha
        return Automata(automata, self._roots, learner.smooth, alphas)

    def automaton(self, key: AutomatonKey, learner: AutomataOptions) -> Automaton:
        if learner.name == "ngram":
            return ngram_automaton(self.samples[key], learner.order)
        alpha = learner.alpha_for(self.samples[key])
        assert alpha is not None
        if key not in self._prefix_trees:
            self._prefix_trees[key] = PrefixTree(self.samples[key])
        tree = self._prefix_trees[key]
        return (tree.mdi if learner.name == "mdi" else tree.alergia)(alpha).automaton
