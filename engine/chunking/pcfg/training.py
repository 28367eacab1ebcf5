"""Train a PCFG on unlabelled text by EM.

The four strategies are those of Schmid and Schulte im Walde (2000), section 4.1.

The plain strategies only iterate the unlexicalised model. The lexicalised ones make one
unlexicalised pass, re-estimating halfway and at the end, then a pass that collects counts by head,
and then iterate the lexicalised model.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from engine.arrays import Floats
from engine.chunking.pcfg.discounting import BITS
from engine.chunking.pcfg.estimation import Expectation, Smoothing
from engine.chunking.pcfg.grammar import Robustness
from engine.chunking.pcfg.lattice import Lattice, Token
from engine.chunking.pcfg.model import Model, normalised
from engine.chunking.pcfg.robustness import END, START
from engine.errors import InputError, SettingError
from engine.options import check_options, option
from engine.progress import Report

Sentences = Sequence[Sequence[Token]]
_BASE_ROUNDS = 2
_REPORT_EVERY = 20


class Strategy(IntEnum):
    """Numbered as in the paper. "Pretrained" first trains the grammar without robustness rules."""

    LEXICALISED = 1
    PRETRAINED_LEXICALISED = 2
    PLAIN = 3
    PRETRAINED_PLAIN = 4


@dataclass(frozen=True)
class Training:
    strategy: Strategy = Strategy.PLAIN
    iterations: int = option(2, "Rounds of training.", low=1)
    smoothing: Smoothing = field(default_factory=Smoothing)
    flat: bool = option(False, "Start all rules alike, as the paper does, and not as written.")

    def __post_init__(self) -> None:
        if self.strategy not in tuple(Strategy):
            raise SettingError("The training strategy must be 1, 2, 3 or 4.")
        check_options(self)
        if not all(0 <= value < np.inf for value in vars(self.smoothing).values()):
            raise SettingError("The discount and the prior must be numbers of 0 or more.")


def stages(
    model: Model, sentences: Sentences, clauses: Sentences, training: Training, report: Report
) -> Iterator[tuple[str, Model]]:
    """Train a model, yielding the paper's name for each iteration and the model after it.

    The last model is the result. Training starts from the weights in the model's grammar.

    Args:
        clauses: The data for pretraining, which uses those that the start category can derive.
    """
    frequent = Counter(token.word for tokens in sentences for token in tokens)
    words = dict.fromkeys([START, END, *(word for word, _ in frequent.most_common(2**BITS - 3))])
    vocabulary = {word: number for number, word in enumerate(words, 1)}
    grammar, smoothing = model.steps.grammar, training.smoothing

    def fresh(robustness: Robustness) -> Model:
        made = Model.of(replace(grammar, robustness=robustness))
        rules = normalised(np.ones(len(made.rules)), made.steps) if training.flat else made.rules
        return replace(made, rules=rules, vocabulary=vocabulary, pruning=model.pruning)

    def improved(
        name: str, old: Model, part: Sentences, start: Floats, by_head: bool = False
    ) -> Model:
        expectation = Expectation(old, _lattices(name, part, old, report), by_head)
        if part is sentences and not expectation.parsed:
            raise InputError("The grammar can parse no sentence of the training text.")
        return expectation.maximised(start, smoothing) if expectation.parsed else old

    current = fresh(grammar.robustness)
    start = current.rules
    if training.strategy in (Strategy.PRETRAINED_LEXICALISED, Strategy.PRETRAINED_PLAIN):
        base, own = fresh(Robustness.NONE), len(grammar.rules)
        base_start = base.rules
        for number in range(1, _BASE_ROUNDS + 1):
            base = improved(
                f"Base grammar, round {number} of {_BASE_ROUNDS}", base, clauses, base_start
            )
        current = replace(current, rules=np.concatenate([base.rules[:own], start[own:]]))
    yield "untrained", current

    lexicalised = training.strategy in (Strategy.LEXICALISED, Strategy.PRETRAINED_LEXICALISED)
    if lexicalised:
        middle = len(sentences) // 2
        current = improved("First half", current, sentences[:middle], start)
        current = improved("Second half", current, sentences[middle:], start)
        yield "unlex1", current
        current = improved("Lexicalising", current, sentences, start, by_head=True)
        yield "lex0", current
    for number in range(1, training.iterations + 1):
        current = improved(f"Round {number} of {training.iterations}", current, sentences, start)
        yield f"{'lex' if lexicalised else 'unlex'}{number}", current


def _lattices(name: str, sentences: Sentences, model: Model, report: Report) -> Iterator[Lattice]:
    for done, tokens in enumerate(sentences):
        if done % _REPORT_EVERY == 0:
            report(f"{name}: {done / len(sentences):.0%}")
        yield Lattice.of(tokens, model.steps)
