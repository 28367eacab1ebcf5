"""One iteration of expectation maximisation (inside-outside training) for a PCFG."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from engine.models.chunking.pcfg.discounting import EventCounts
from engine.models.chunking.pcfg.forest import TooAmbiguous
from engine.models.chunking.pcfg.inside_outside import inside_outside
from engine.models.chunking.pcfg.lattice import Lattice
from engine.models.chunking.pcfg.lexicalisation import HeadCounts
from engine.models.chunking.pcfg.model import PcfgModel
from engine.support.arrays import Floats


@dataclass(frozen=True)
class Smoothing:
    """The smoothing parameters of training.

    Attributes:
        discount: What absolute discounting subtracts from each count.
        prior: How many observations of each category or tag the starting weights count as.
    """

    discount: float = 0.9
    prior: float = 5000


class ExpectedCounts:
    """The E step: expected counts of rules, words and heads. Sentences with no parse are skipped.

    Args:
        by_head: Collect head counts even for an unlexicalised model, in order to lexicalise it.
    """

    def __init__(
        self, model: PcfgModel, lattices: Iterable[Lattice], by_head: bool = False
    ) -> None:
        self.model = model
        self.log_likelihood, self.parsed = 0.0, 0
        self.rules = np.zeros(len(model.rules))
        self._words = EventCounts()
        self._heads = HeadCounts() if by_head or model.heads else None
        for lattice in lattices:
            self._add(lattice)

    def _add(self, lattice: Lattice) -> None:
        model, steps = self.model, self.model.steps
        try:
            weighted = model.build_forest(lattice, self._heads is not None)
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

    def maximise(self, start: Floats, smoothing: Smoothing) -> PcfgModel:
        """The M step: return the next model. Rules back off to the probabilities in ``start``."""
        discount, prior = smoothing.discount, smoothing.prior
        mothers, numbers, rules = (
            self.model.steps.rule_mothers,
            np.arange(len(start)),
            EventCounts(),
        )
        rules.add(mothers, numbers, self.rules)
        return replace(
            self.model,
            rules=rules.estimate(discount, prior).probability(mothers, numbers, start),
            words=self._words.estimate(discount, prior),
            heads=self._heads.estimate(discount) if self._heads else None,
        )
