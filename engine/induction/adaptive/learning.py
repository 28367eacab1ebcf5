"""Training the adaptive method: the separators from the text, and the CRF from the annotation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.induction.adaptive.chart import score_count
from engine.induction.adaptive.clauses import coordinators_in
from engine.induction.adaptive.facts import as_labels, fingerprint, labels_in
from engine.induction.adaptive.features import ROWS
from engine.induction.adaptive.guesses import Guesser
from engine.induction.adaptive.lessons import Lesson, annotated, lessons_in, phrases_only
from engine.induction.adaptive.model import AdaptiveModel
from engine.induction.adaptive.parser import WELL_TAUGHT_BELOW, Parser
from engine.induction.adaptive.training import fitted
from engine.induction.base import EVERY_LEVEL, Evidence
from engine.induction.separators import learning as separator_learning
from engine.induction.separators.learning import SeparatorOptions
from engine.options import option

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
    closers = evidence.text.tagset.possessives if annotated(evidence).any() else ()
    prior = SeparatorOptions(closers=closers, direction="head-initial")
    separators = separator_learning.learn(evidence, prior)
    given, evidence = evidence.chunks, phrases_only(evidence)
    labels = labels_in(evidence.chunks, evidence.text.tagset)
    lessons = lessons_in(evidence, labels, separators)
    whole = [lesson for lesson in lessons if lesson.is_whole]
    if evidence.chunks is not given and _guess_share(whole, 1) < WELL_TAUGHT_BELOW:
        # Once enough sentences are fully annotated, a chunker's base chunks only slow training.
        lessons = [lesson for lesson in lessons if lesson.is_own or lesson.is_whole]
    is_weak = evidence.chunks is not given or len(lessons) < _FEW_SENTENCES
    least_share = _LEAST_SHARE_IF_WEAK if is_weak else _LEAST_SHARE_IF_PARTIAL
    parser = _parser(lessons, labels, _guess_share(lessons, least_share), evidence, options)
    return AdaptiveModel(separators, parser, len(lessons))


def _parser(
    lessons: Sequence[Lesson],
    labels: tuple[str, ...],
    guess_share: float,
    evidence: Evidence,
    options: AdaptiveOptions,
) -> Parser:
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
        weights = fitted(lessons, unused, options.passes, evidence.seed, evidence.report)
    else:
        weights = np.zeros((ROWS, score_count(len(labels))), np.float32)
    whole_first = sorted(lessons, key=lambda lesson: not lesson.is_whole)[:_ENOUGH_FOR_COORDINATORS]
    return Parser(
        labels,
        tuple(examples.tolist()),
        unused,
        weights,
        guess_share,
        coordinators_in((each.sentence.words, as_labels(each.facts)) for each in whole_first),
        {
            fingerprint(each.sentence.words, each.facts): each.complete
            for each in lessons
            if each.complete.any()
        },
        Guesser.taught_by(lessons, bool(is_taught.all())),
    )


def _guess_share(lessons: Sequence[Lesson], least_if_partial: float) -> float:
    """The separators' share of a span's probability, which falls as chunks are annotated."""
    whole, partial = (
        1 / (1 + sum(len(each.facts) for each in lessons if each.is_whole == is_whole) / _HALVED_AT)
        for is_whole in (True, False)
    )
    share = min(whole, max(partial, least_if_partial))
    return share if share > _NEGLIGIBLE_SHARE else 0.0
