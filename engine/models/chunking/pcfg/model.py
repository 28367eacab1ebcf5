"""A PCFG with its probabilities, unlexicalised or head-lexicalised, which scores parse forests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.models.chunking.pcfg.binarisation import BinarisedGrammar
from engine.models.chunking.pcfg.decoding import DecodedChunks, Decoder, decode
from engine.models.chunking.pcfg.discounting import DiscountedDistribution
from engine.models.chunking.pcfg.forest import ParseForest, parse
from engine.models.chunking.pcfg.grammar import Pcfg
from engine.models.chunking.pcfg.inside_outside import inside_outside
from engine.models.chunking.pcfg.lattice import Lattice, Token
from engine.models.chunking.pcfg.lexicalisation import (
    UNSEEN_WORD,
    HeadEvents,
    HeadModel,
    split_by_head,
)
from engine.support.arrays import Floats, Ints
from engine.support.caching import cached


class WeightedForest(NamedTuple):
    """A forest with each edge's log probability. Only a forest split by head has ``events``."""

    forest: ParseForest
    log_weights: Floats
    events: HeadEvents | None = None


def normalise_rules(weights: Floats, steps: BinarisedGrammar) -> Floats:
    """Normalise rule weights to P(rule | mother)."""
    return weights / np.bincount(steps.rule_mothers, weights)[steps.rule_mothers]


def _log(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(values)


@dataclass(frozen=True, eq=False)
class PcfgModel:
    """A binarised grammar and its probabilities.

    Attributes:
        rules: P(rule | mother).
        vocabulary: The number of each word, from 1. An unknown word is 0.
        words: P(word | tag).
        heads: The lexicalised distributions, or None for an unlexicalised model.
        pruning: A lexicalised model skips the edges whose expected count under the unlexicalised
            model is below this.

    >>> from engine.models.chunking.pcfg.notation import read_grammar
    >>> model = PcfgModel.of(read_grammar("@chunks NP\\nS -> NP V'\\nNP -> ART N'"))
    >>> sinks = Token("sinkt", {"V": 1, "N": 0.1})
    >>> model.decode([Token("die", {"ART": 1}), Token("Fähre", {"N": 1}), sinks]).chunks
    [Chunk(start=0, end=2, label='NP')]
    """

    steps: BinarisedGrammar
    rules: Floats
    vocabulary: Mapping[str, int] = field(default_factory=dict)
    words: DiscountedDistribution = field(default_factory=DiscountedDistribution.empty)
    heads: HeadModel | None = None
    pruning: float = 1e-4

    @staticmethod
    def of(grammar: Pcfg) -> "PcfgModel":
        """Build an untrained model from the weights that are written in the grammar."""
        steps = BinarisedGrammar(grammar)
        return PcfgModel(
            steps, normalise_rules(np.array([rule.weight for rule in steps.rules], float), steps)
        )

    def decode(
        self, tokens: Sequence[Token], decoder: Decoder = Decoder.CHUNK_SET
    ) -> DecodedChunks | None:
        """Return a sentence's chunks, or None if it has no parse."""
        weighted = self.build_forest(Lattice.of(tokens, self.steps))
        if weighted is None:
            return None
        decoded = decode(weighted.forest, weighted.log_weights, self.steps, decoder)
        return decoded if decoded.log_probability > -np.inf else None

    def log_probability(self, tokens: Sequence[Token]) -> float:
        """Return a sentence's log probability, summed over all its parses."""
        weighted = self.build_forest(Lattice.of(tokens, self.steps))
        return inside_outside(*weighted[:2])[0] if weighted else -np.inf

    def word_numbers(self, lattice: Lattice) -> Ints:
        return np.array([self.vocabulary.get(word, 0) for word in lattice.words], np.int32)

    def build_forest(self, lattice: Lattice, by_head: bool = False) -> WeightedForest | None:
        """Parse a lattice and score the edges of its forest. Return None if it has no parse.

        Args:
            by_head: Split the forest by head even for an unlexicalised model, so that counts for a
                lexicalised one can be collected.
        """
        forest = parse(lattice, self.steps)
        if forest is None:
            return None
        words, leaves = self.word_numbers(lattice), lattice.weight
        if len(self.words.contexts):
            leaves = self.words.probability(
                lattice.symbol, words[lattice.position], leaves * UNSEEN_WORD
            )
        plain = np.concatenate([self._log_steps, _log(leaves)])
        if self.heads is None and not by_head:
            return WeightedForest(forest, plain[forest.step])
        counts = inside_outside(forest, plain[forest.step])[1]
        split = split_by_head(forest, counts >= self.pruning, self.steps)
        split = split or split_by_head(forest, counts >= 0, self.steps)
        assert split is not None
        forest, head_positions = split
        events = HeadEvents.of(forest, words[head_positions], self.steps)
        if self.heads is None:
            return WeightedForest(forest, plain[forest.step], events)
        # The head distributions already generate the words, so a leaf keeps only its tag weight.
        weights = self.heads.weights(events, self.rules)
        is_leaf = forest.left < 0
        weights[is_leaf] = lattice.weight[forest.step[is_leaf] - len(self.steps)]
        return WeightedForest(forest, _log(weights), events)

    @cached
    def _log_steps(self) -> Floats:
        return np.where(self.steps.rule >= 0, _log(self.rules)[self.steps.rule], 0)
