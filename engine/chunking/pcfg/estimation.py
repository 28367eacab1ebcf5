"""One iteration of expectation maximisation (inside-outside training) for a PCFG."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.chunking.pcfg.discounting import Tally
from engine.chunking.pcfg.forest import TooAmbiguous
from engine.chunking.pcfg.heads import HeadTally
from engine.chunking.pcfg.inside_outside import inside_outside
from engine.chunking.pcfg.lattice import Lattice
from engine.chunking.pcfg.model import Model


@dataclass(frozen=True)
class Smoothing:
    """The smoothing parameters of training.

    Attributes:
        discount: What absolute discounting subtracts from each count.
        prior: How many observations of each category or tag the starting weights count as.
    """

    discount: float = 0.9
    prior: float = 5000


class Expectation:
    """The E step: expected counts of rules, words and heads. Sentences with no parse are skipped.

    Args:
        by_head: Collect head counts even for an unlexicalised model, in order to lexicalise it.
    """

    def __init__(self, model: Model, lattices: Iterable[Lattice], by_head: bool = False) -> None:
        self.model = model
        self.log_likelihood, self.parsed = 0.0, 0
        self.rules = np.zeros(len(model.rules))
        self._words = Tally()
        self._heads = HeadTally() if by_head or model.heads else None
        for lattice in lattices:
            self._add(lattice)

    def _add(self, lattice: Lattice) -> None:
        model, steps = self.model, self.model.steps
        try:
            weighted = model.weighted(lattice, self._heads is not None)
        except TooAmbiguous:
            return
        if weighted is None:
            return
        log_probability, counts = inside_outside(weighted.forest, weighted.log_weights)
        if log_probability == -np.inf:
            return
        self.log_likelihood += log_probability
        self.parsed += 1
        uses = np.bincount(weighted.forest.step, counts, len(steps) + len(lattice.symbol))
        finishing = steps.rule >= 0
        self.rules[steps.rule[finishing]] += uses[: len(steps)][finishing]
        words = model.word_numbers(lattice)[lattice.position]
        self._words.add(lattice.symbol, words, uses[len(steps) :].astype(float))
        if self._heads and weighted.events:
            self._heads.add(weighted.events, counts)

    def maximised(self, start: Floats, smoothing: Smoothing) -> Model:
        """The M step: return the next model. Rules back off to the probabilities in ``start``."""
        discount, prior = smoothing.discount, smoothing.prior
        mothers, numbers, rules = self.model.steps.rule_mothers, np.arange(len(start)), Tally()
        rules.add(mothers, numbers, self.rules)
        return replace(
            self.model,
            rules=rules.discounted(discount, prior).probability(mothers, numbers, start),
            words=self._words.discounted(discount, prior),
            heads=self._heads.discounted(discount) if self._heads else None,
        )
