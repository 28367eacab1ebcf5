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

from engine.models.chunking.pcfg.discounting import BITS
from engine.models.chunking.pcfg.estimation import ExpectedCounts, Smoothing
from engine.models.chunking.pcfg.grammar import Robustness
from engine.models.chunking.pcfg.lattice import Lattice, Token
from engine.models.chunking.pcfg.model import PcfgModel, normalise_rules
from engine.models.chunking.pcfg.robustness import END, START
from engine.support.arrays import Floats
from engine.support.errors import InputError, SettingError
from engine.support.options import check_options, option
from engine.support.progress import Report

Sentences = Sequence[Sequence[Token]]
_BASE_ROUNDS = 2
_REPORT_EVERY = 20


class TrainingStrategy(IntEnum):
    """Numbered as in the paper. "Pretrained" first trains the grammar without robustness rules."""

    LEXICALISED = 1
    PRETRAINED_LEXICALISED = 2
    PLAIN = 3
    PRETRAINED_PLAIN = 4


@dataclass(frozen=True)
class PcfgTrainingOptions:
    strategy: TrainingStrategy = TrainingStrategy.PLAIN
    iterations: int = option(2, "Rounds of training.", low=1)
    smoothing: Smoothing = field(default_factory=Smoothing)
    flat: bool = option(False, "Start all rules alike, as the paper does, and not as written.")

    def __post_init__(self) -> None:
        if self.strategy not in tuple(TrainingStrategy):
            raise SettingError("The training strategy must be 1, 2, 3 or 4.")
        check_options(self)
        if not all(0 <= value < np.inf for value in vars(self.smoothing).values()):
            raise SettingError("The discount and the prior must be numbers of 0 or more.")


def train_in_stages(
    model: PcfgModel,
    sentences: Sentences,
    clauses: Sentences,
    training: PcfgTrainingOptions,
    report: Report,
) -> Iterator[tuple[str, PcfgModel]]:
    """Train a model, yielding the paper's name for each iteration and the model after it.

    The last model is the result. Training starts from the weights in the model's grammar.

    Args:
        clauses: The data for pretraining, which uses those that the start category can derive.
    """
    frequent = Counter(token.word for tokens in sentences for token in tokens)
    words = dict.fromkeys([START, END, *(word for word, _ in frequent.most_common(2**BITS - 3))])
    vocabulary = {word: number for number, word in enumerate(words, 1)}
    grammar, smoothing = model.steps.grammar, training.smoothing

    def fresh(robustness: Robustness) -> PcfgModel:
        made = PcfgModel.of(replace(grammar, robustness=robustness))
        rules = (
            normalise_rules(np.ones(len(made.rules)), made.steps) if training.flat else made.rules
        )
        return replace(made, rules=rules, vocabulary=vocabulary, pruning=model.pruning)

    def improved(
        name: str, old: PcfgModel, part: Sentences, start: Floats, by_head: bool = False
    ) -> PcfgModel:
        expectation = ExpectedCounts(old, _lattices(name, part, old, report), by_head)
        if part is sentences and not expectation.parsed:
            raise InputError("The grammar can parse no sentence of the training text.")
        return expectation.maximise(start, smoothing) if expectation.parsed else old

    current = fresh(grammar.robustness)
    start = current.rules
    if training.strategy in (
        TrainingStrategy.PRETRAINED_LEXICALISED,
        TrainingStrategy.PRETRAINED_PLAIN,
    ):
        base, own = fresh(Robustness.NONE), len(grammar.rules)
        base_start = base.rules
        for number in range(1, _BASE_ROUNDS + 1):
            base = improved(
                f"Base grammar, round {number} of {_BASE_ROUNDS}", base, clauses, base_start
            )
        current = replace(current, rules=np.concatenate([base.rules[:own], start[own:]]))
    yield "untrained", current

    lexicalised = training.strategy in (
        TrainingStrategy.LEXICALISED,
        TrainingStrategy.PRETRAINED_LEXICALISED,
    )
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


def _lattices(
    name: str, sentences: Sentences, model: PcfgModel, report: Report
) -> Iterator[Lattice]:
    for done, tokens in enumerate(sentences):
        if done % _REPORT_EVERY == 0:
            report(f"{name}: {done / len(sentences):.0%}")
        yield Lattice.of(tokens, model.steps)
