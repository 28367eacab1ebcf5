"""The review queue: the sentences that the model is least sure of, for their length."""

import numpy as np

from engine.analysis.induction import Induction
from engine.analysis.scope import Scope
from engine.arrays import Array, Floats, Longs
from engine.corpus.spans import Spans
from engine.corpus.text import Text
from engine.induction.base import EVERY_LEVEL, Model
from engine.progress import Report, silent
from engine.review.teaching import Course, is_adaptive, unwrapped
from engine.supervision.corrections import Corrections

DEFAULT_ORDER = "queue"
# Added to each length: short fragments are uncertain, but teach little.
_OVERHEAD = 15
_MOST_WEIGHED = 2000


def expected_mistakes(model: Model, text: Text, chunks: Spans, report: Report) -> Floats:
    """How many brackets a tree would lose against another, if both were drawn from the model."""
    model, text = unwrapped(model, text)
    parser, mistakes = model.parser, np.zeros(len(text))
    for at, (sentence, facts) in enumerate(model.sentences(text, text.to_content(chunks))):
        if not at % 200:
            report(f"{at:,} of {len(text):,} sentences")
        if (chances := parser.probabilities(sentence, facts, parser.unused)) is not None:
            for span in facts:
                chances[span] = 0
            mistakes[at] = (chances * (1 - chances)).sum()
    return mistakes


def review_queue(
    model: Model,
    text: Text,
    chunks: Spans,
    waiting: Array,
    seed: int = 0,
    report: Report = silent,
) -> tuple[Longs, Floats]:
    """Sentences that are ``waiting``, the most worth correcting first, and their mistakes.

    Of a large corpus only a sample is weighed. A model that was taught nothing gives random order.
    A sentence with the same words as an earlier one is left out.
    """
    sample = np.random.default_rng(seed).permutation(len(text))
    sample = sample[np.isin(sample, waiting) & (text.content_lengths[sample] > 1)][:_MOST_WEIGHED]
    wordings = (text.words[text.offsets[at] : text.offsets[at + 1]].tobytes() for at in sample)
    sample = np.array(list(dict(zip(wordings, sample.tolist(), strict=True)).values()), np.int64)
    mistakes = expected_mistakes(model, text.take(sample), chunks.take(sample), report)
    order = np.argsort(-mistakes / (text.content_lengths[sample] + _OVERHEAD), kind="stable")
    return sample[order], mistakes[order]


def queue_for(
    scope: Scope, induction: Induction, corrections: Corrections, order: str, report: Report
) -> tuple[Longs, Floats]:
    """The same for what is not done, counted in the whole corpus, whichever method is in use."""
    course = Course.of(scope, induction.settings, corrections, report)
    evidence, model = course.evidence, induction.model
    if not is_adaptive(model):
        model = course.taught(np.arange(len(evidence.text)))
    waiting = np.flatnonzero((evidence.complete < EVERY_LEVEL).any(axis=1))
    rows, mistakes = review_queue(
        model, evidence.text, evidence.chunks, waiting, evidence.seed, report
    )
    if order == "random":
        shuffled = np.argsort(np.random.default_rng(evidence.seed).random(len(scope.indices))[rows])
        rows, mistakes = rows[shuffled], mistakes[shuffled]
    return scope.indices[rows], mistakes
