"""Fitting the span parser's networks and grammar, from scratch or as an update.

``fit_parser`` can run in a worker process.
"""

import math
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.induction.base import EVERY_LEVEL
from engine.models.induction.examples import Example, iter_sentences
from engine.models.induction.span.features import Vocabularies, node_contexts, token_features
from engine.models.induction.span.grammar import SiblingGrammar, learn_grammar
from engine.models.induction.span.inputs import DenseInputs, EncoderInput
from engine.models.induction.span.masks import chain_contains
from engine.models.induction.span.network import NetworkSizes, Weights, grow_weights
from engine.models.induction.span.parser import NeuralSpanParser
from engine.models.induction.span.training import EncodedDataset, train
from engine.models.induction.span.word_vectors import learn_word_vectors
from engine.support.arrays import Flags, Floats
from engine.support.parallel import core_count
from engine.support.progress import Cancelled, Report

_RATE, _UPDATE_RATE, _UPDATE_STEPS, _STEPS_AN_EXAMPLE, _SHARE_OF_NEW = 0.003, 0.0008, 48, 15, 0.08
_MOST_STEPS, _MOST_EXAMPLES, _MOST_ENCODED = 8000, 10_000, 3000
_MOST_REPLAYED, _MOST_COUNTED, _STANDARDISED_ON = 160, 2000, 40


@dataclass(frozen=True, eq=False)
class TrainingPlan:
    """All the input of one training run.

    Attributes:
        is_new: For each example, whether the base parser has not seen it.
        base: The parser to build on, if any.
        counts: The grammar of a saved model that the user started from, if any.
        text: The text to learn word vectors from, or None to keep those of the base.
        fields: The word fields that the model reads.
        networks: The size of the ensemble.
        steps: The number of steps for training from scratch.
        is_update: Whether this is a short update of the last model.
    """

    examples: Sequence[Example]
    is_new: Sequence[bool]
    base: NeuralSpanParser | None
    counts: SiblingGrammar | None
    text: Text | None
    fields: tuple[str, ...]
    encoder: str
    networks: int
    steps: int
    seed: int
    is_update: bool
    tagset: Tagset


def training_steps(sentences: int, encoder: str) -> int:
    """The number of training steps. With an encoder fewer are needed, and each costs more.

    >>> training_steps(1, ""), training_steps(200, ""), training_steps(200, "some/encoder")
    (115, 1626, 1061)
    """
    return min(round((75 if encoder else 115) * math.sqrt(sentences)), _MOST_STEPS)


def fit_parser(plan: TrainingPlan, report: Report) -> NeuralSpanParser:
    random = np.random.default_rng([plan.seed, len(plan.examples)])
    examples, chances = _sample_examples(plan, random)
    inputs = _build_inputs(plan, examples, report)
    known = plan.base.inventory if plan.base else Vocabularies(plan.fields)
    inventory = extend_inventory(known, examples, plan.tagset)
    sizes = NetworkSizes.of(inventory, inputs.width)
    old: Sequence[Weights] = plan.base.networks if plan.base else [{}] * plan.networks
    networks = [grow_weights(weights, sizes, random) for weights in old]
    if examples:
        vectors = inputs.vectors([each.sentence for each in examples], report)
        data = EncodedDataset.of(examples, inventory, vectors, plan.tagset)
        _train_ensemble(networks, data, chances, *_schedule(plan), random, report)
    # Weights are saved in 16 bits. Round them now, so that the saved model gives the same trees.
    networks = [
        {n: w.astype(np.float16).astype(np.float32) for n, w in each.items()} for each in networks
    ]
    grammar = learn_grammar(
        _select_grammar_examples(plan.examples, plan), len(inventory.tags) > 1, plan.counts
    )
    return NeuralSpanParser(inventory, inputs, networks, grammar, plan.tagset)


def _schedule(plan: TrainingPlan) -> tuple[int, float]:
    """The steps, and the highest learning rate."""
    if plan.is_update:
        return min(
            _UPDATE_STEPS + _STEPS_AN_EXAMPLE * max(sum(plan.is_new) - 1, 0), plan.steps
        ), _UPDATE_RATE
    return (plan.steps // 2, _RATE / 2) if plan.base else (plan.steps, _RATE)


def _sample_examples(
    plan: TrainingPlan, random: np.random.Generator
) -> tuple[list[Example], Floats]:
    """Choose the examples to train on and their sampling weights. An update favours new ones."""
    examples, is_new = plan.examples, np.array(plan.is_new, bool)
    rank = np.array([2 * each.is_own + each.is_whole for each in examples]) + 4 * is_new
    most = _MOST_ENCODED if plan.encoder else _MOST_EXAMPLES
    if plan.is_update:
        most = min(most, is_new.sum() + _MOST_REPLAYED)
    rows = np.sort(np.argsort(-rank - random.random(len(rank)))[:most])
    chances, is_new = np.ones(len(rows)), is_new[rows]
    # Many supplied sentences must not outweigh the user's few, or the whole trees.
    for few in (rank[rows] % 4 > 0, rank[rows] % 4 > 1):
        _upweight(chances, few, 0.3)
    if plan.is_update:
        _upweight(chances, is_new, _SHARE_OF_NEW)
    return [examples[row] for row in rows.tolist()], chances


def _upweight(chances: Floats, some: Flags, share: float) -> None:
    """Raise the weights of ``some``, in place, until they are at least this share of the total."""
    if some.any() and not some.all():
        chances[some] *= max(share / (1 - share) * chances[~some].sum() / chances[some].sum(), 1)


def _build_inputs(plan: TrainingPlan, examples: Sequence[Example], report: Report) -> DenseInputs:
    old = plan.base.inputs if plan.base else None
    if plan.text is None:
        assert old
        return old
    report("finding word vectors")
    words = learn_word_vectors(plan.text)
    if old:
        return DenseInputs(old.words.extended(words), old.encoder)
    if not plan.encoder:
        return DenseInputs(words)
    sentences = [each.sentence for each in examples[: 5 * _STANDARDISED_ON]]
    lacking = min(max(_STANDARDISED_ON - len(sentences), 0), len(plan.text))
    sentences += iter_sentences(plan.text.take(np.arange(lacking)))
    return DenseInputs(words, EncoderInput.fit(plan.encoder, sentences, report))


def extend_inventory(
    old: Vocabularies, examples: Sequence[Example], tagset: Tagset
) -> Vocabularies:
    """Add the examples' features, tags, labels and functions to the vocabularies."""
    whole = [each for each in examples if each.is_whole]
    labels = old.labels.extended(chain for e in whole for chain in e.known.chains.values())
    partial = (c for e in examples if not e.is_whole for c in e.known.chains.values())
    named = (tuple(name for name in chain if name != INDUCED_LABEL) for chain in partial)
    # A chunk adds no label if it matches part of a chain from the whole trees, by name or kind.
    of_trees = labels.names if whole else []
    labels = labels.extended(
        chain
        for chain in dict.fromkeys(named)
        if chain and not any(chain_contains(known, chain, tagset) for known in of_trees)
    )
    functions = old.functions.extended(function for e in whole for function in e.functions)
    features = (row for e in examples for row in token_features(e.sentence, old.fields))
    nodes = (node_contexts(e.known.phrases, e.tags) for e in whole if len(functions) > 1)
    return Vocabularies(
        old.fields,
        old.features.extended(name for row in features for name in row),
        old.contexts.extended(name for rows in nodes for row in rows for name in row),
        old.tags.extended(tag for each in examples for tag in each.known.tags.values()),
        labels,
        functions,
    )


def has_complete_kind(example: Example) -> bool:
    """Whether the chunks of some kind are all given, at every level."""
    return max(example.known.complete.values(), default=0) >= EVERY_LEVEL


def _select_grammar_examples(examples: Sequence[Example], plan: TrainingPlan) -> list[Example]:
    """Select the grammar's training data: whole trees, or else sentences complete for some kind."""
    trees = [each for each in examples if each.is_whole]
    if not (trees or plan.counts):
        trees = [each for each in examples if has_complete_kind(each)]
    return sorted(trees, key=lambda each: not each.is_own)[:_MOST_COUNTED]


def _train_ensemble(
    networks: Sequence[Weights],
    data: EncodedDataset,
    chances: Floats,
    steps: int,
    rate: float,
    random: np.random.Generator,
    report: Report,
) -> None:
    """Train the networks in parallel threads, each with its own random numbers."""
    stop, done = threading.Event(), [0] * len(networks)

    def run(at: int, own: np.random.Generator) -> None:
        for step in train(networks[at], data, chances, max(steps, 1), rate, own):
            done[at] = step
            if stop.is_set():
                raise Cancelled

    with threadpool_limits(1, "blas"), ThreadPoolExecutor(core_count()) as threads:
        running = [threads.submit(run, *pair) for pair in enumerate(random.spawn(len(networks)))]
        try:
            for future in running:
                while wait([future], 0.05).not_done:
                    report(f"{sum(done) / len(done) / max(steps, 1):.0%}")
                future.result()
        finally:
            stop.set()
