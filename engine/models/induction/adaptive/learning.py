"""Training the adaptive method: the separators from the text, and the CRF from the annotation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.models.induction.adaptive.chart import score_count
from engine.models.induction.adaptive.clauses import find_coordinators
from engine.models.induction.adaptive.constraints import as_labels, choose_labels, fingerprint
from engine.models.induction.adaptive.examples import (
    TrainingExample,
    annotated_mask,
    build_training_examples,
    drop_non_phrase_chunks,
)
from engine.models.induction.adaptive.features import WEIGHT_ROWS
from engine.models.induction.adaptive.model import AdaptiveModel
from engine.models.induction.adaptive.parser import WELL_TRAINED_BELOW, AdaptiveParser
from engine.models.induction.adaptive.prior import SeparatorPrior
from engine.models.induction.adaptive.training import fit_weights
from engine.models.induction.base import EVERY_LEVEL, Evidence
from engine.models.induction.separators import learning as separator_learning
from engine.models.induction.separators.learning import SeparatorOptions
from engine.support.options import option

# The separators' share of a span's probability halves once this many chunks are known.
_HALVED_AT = 30
_LEAST_SHARE_IF_PARTIAL, _NEGLIGIBLE_SHARE = 0.45, 0.03
# At this share all the separators' spans pass the decoding threshold. It is the minimum with base
# chunks or only a few partly annotated sentences, which are no evidence against larger phrases.
_LEAST_SHARE_IF_WEAK, _FEW_SENTENCES = 0.6, 150
_ENOUGH_FOR_COORDINATORS = 1000


@dataclass(frozen=True)
class AdaptiveOptions:
    passes: int = option(8, "How often to go through the annotated sentences.", low=1, high=100)


def learn(evidence: Evidence, options: AdaptiveOptions) -> AdaptiveModel:
    # With no annotation, the trees must be exactly those of the separator method.
    closers = evidence.text.tagset.possessives if annotated_mask(evidence).any() else ()
    prior = SeparatorOptions(closers=closers, direction="head-initial")
    separators = separator_learning.learn(evidence, prior)
    given, evidence = evidence.chunks, drop_non_phrase_chunks(evidence)
    labels = choose_labels(evidence.chunks, evidence.text.tagset)
    lessons = build_training_examples(evidence, labels, separators)
    whole = [lesson for lesson in lessons if lesson.is_whole]
    if evidence.chunks is not given and _prior_share(whole, 1) < WELL_TRAINED_BELOW:
        # Once enough sentences are fully annotated, a chunker's base chunks only slow training.
        lessons = [lesson for lesson in lessons if lesson.is_own or lesson.is_whole]
    is_weak = evidence.chunks is not given or len(lessons) < _FEW_SENTENCES
    least_share = _LEAST_SHARE_IF_WEAK if is_weak else _LEAST_SHARE_IF_PARTIAL
    parser = _train_parser(lessons, labels, _prior_share(lessons, least_share), evidence, options)
    return AdaptiveModel(separators, parser, len(lessons))


def _train_parser(
    lessons: Sequence[TrainingExample],
    labels: tuple[str, ...],
    guess_share: float,
    evidence: Evidence,
    options: AdaptiveOptions,
) -> AdaptiveParser:
    bits = np.array([bit for lesson in lessons for bit in lesson.facts.values()], np.int64)
    examples = np.array([(bits == 1 << label).sum() for label in range(len(labels))])
    is_taught = examples > 0
    is_taught[len(evidence.complete.T) :] = True
    # A kind that is missing from a file does not occur. A user may simply not be annotating it.
    for lesson in lessons:
        if lesson.facts and not lesson.is_own:
            is_taught |= lesson.complete > 0
    unused = np.where(is_taught, 0, EVERY_LEVEL).astype(np.int32)
    if lessons and is_taught.any():
        weights = fit_weights(lessons, unused, options.passes, evidence.seed, evidence.report)
    else:
        weights = np.zeros((WEIGHT_ROWS, score_count(len(labels))), np.float32)
    whole_first = sorted(lessons, key=lambda lesson: not lesson.is_whole)[:_ENOUGH_FOR_COORDINATORS]
    return AdaptiveParser(
        labels,
        tuple(examples.tolist()),
        unused,
        weights,
        guess_share,
        find_coordinators((each.sentence.words, as_labels(each.facts)) for each in whole_first),
        {
            fingerprint(each.sentence.words, each.facts): each.complete
            for each in lessons
            if each.complete.any()
        },
        SeparatorPrior.fit(lessons, bool(is_taught.all())),
    )


def _prior_share(lessons: Sequence[TrainingExample], least_if_partial: float) -> float:
    """The separators' share of a span's probability, which falls as chunks are annotated."""
    whole, partial = (
        1 / (1 + sum(len(each.facts) for each in lessons if each.is_whole == is_whole) / _HALVED_AT)
        for is_whole in (True, False)
    )
    share = min(whole, max(partial, least_if_partial))
    return share if share > _NEGLIGIBLE_SHARE else 0.0
