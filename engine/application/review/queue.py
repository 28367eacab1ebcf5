"""The review queue: active learning by uncertainty sampling, normalised by sentence length.

An annotator is first given short sentences, and ones with words that they have not yet annotated.
"""

import numpy as np

from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.review.cross_validation import TrainingSet, as_learner
from engine.data.corpus.spans import Spans
from engine.data.corpus.text import Text
from engine.models.induction.base import EVERY_LEVEL, Model
from engine.models.induction.examples import Constraints
from engine.models.induction.learner import Learner
from engine.models.supervision.annotation import strip_punctuation
from engine.models.supervision.corrections import Corrections
from engine.support.arrays import Array, Floats, Longs
from engine.support.progress import Report, silent

DEFAULT_ORDER = "queue"
# Added to each length: short fragments are uncertain, but teach little.
_OVERHEAD = 15
_MOST_WEIGHED, _MOST_WEIGHED_FOR_A_PERSON, _MOST_VARIED = 2000, 400, 60
# A beginner gets sentences between the first two lengths. The upper limit grows by one word for
# every _FINISHED_A_WORD finished sentences.
_SHORTEST, _FIRST_LONGEST, _FINISHED_A_WORD = 4, 10, 3


def estimate_mistakes(learner: Learner, text: Text, chunks: Spans, report: Report) -> Floats:
    """Estimate each sentence's uncertainty, given its chunks.

    That is the expected number of brackets that one tree drawn from the model has and another
    lacks.
    """
    known = [Constraints(tuple(chunks.chunks(at))) for at in range(len(text))]
    mistakes = np.zeros(len(text))
    for at, found in enumerate(learner.marginals(text, known)):
        report(f"{at:,} of {len(text):,} sentences" if not at % 200 else "")
        if found is not None:
            doubts = (found.chances * (1 - found.chances)).sum(axis=1)
            marks = text.punctuation[text.offsets[at] : text.offsets[at + 1]].tolist()
            for chunk in known[at].phrases:
                doubts[(found.spans == strip_punctuation(chunk, marks)).all(axis=1)] = 0
            mistakes[at] = doubts.sum()
    return mistakes


def rank_sentences(
    learner: Learner,
    text: Text,
    chunks: Spans,
    waiting: Array,
    seed: int = 0,
    report: Report = silent,
    finished: Array | None = None,
) -> tuple[Longs, Floats]:
    """Rank sentences by how much they are worth correcting.

    Of a large corpus only a sample is ranked. An untrained model gives random order. Of sentences
    with the same words, only one is listed.

    Args:
        chunks: The known chunks, in word positions.
        waiting: The indices of the sentences to choose from.
        finished: The indices of the sentences that the annotator has finished. If given, lengths
            suit their experience, and words that they have already dealt with are avoided.

    Returns:
        The sentences' indices, the best first, and their ``estimate_mistakes``.
    """
    sample, lengths = np.random.default_rng(seed).permutation(len(text)), text.content_lengths
    sample = sample[np.isin(sample, waiting) & (lengths[sample] > 1)]
    misfit = np.zeros(len(text), np.int64)
    if finished is not None:
        longest = _FIRST_LONGEST + len(finished) // _FINISHED_A_WORD
        misfit = np.maximum(lengths - longest, 0) + 3 * np.maximum(_SHORTEST - lengths, 0)
        sample = sample[np.argsort(misfit[sample], kind="stable")][:_MOST_WEIGHED_FOR_A_PERSON]
    sample = sample[:_MOST_WEIGHED]
    wordings = (_words(text, at).tobytes() for at in sample)
    sample = np.array(list(dict(zip(wordings, sample.tolist(), strict=True)).values()), np.int64)
    mistakes = estimate_mistakes(learner, text.take(sample), chunks.take(sample), report)
    worth = mistakes / (lengths[sample] + _OVERHEAD)
    order = np.lexsort((-worth, misfit[sample]))
    if finished is not None:
        order = _diversify(text, sample, order, (worth + 0.02) / (1 + misfit[sample]), finished)
    return sample[order], mistakes[order]


def _words(text: Text, sentence: int) -> Array:
    return text.words[text.offsets[sentence] : text.offsets[sentence + 1]]


def _diversify(text: Text, sample: Longs, order: Longs, worth: Floats, finished: Array) -> Longs:
    """Reorder the start of the queue greedily, for a varied vocabulary.

    A frequent word is worth most, and its worth halves with each finished or chosen sentence that
    has it.
    """
    novelty = np.log1p(np.bincount(text.words))
    for at in finished.tolist():
        novelty[_words(text, at)] /= 2
    some, chosen, worth = text.take(sample), [], worth / text.lengths[sample]
    for _ in range(min(_MOST_VARIED, len(sample))):
        chosen.append(
            int((worth * np.add.reduceat(novelty[some.words], some.offsets[:-1])).argmax())
        )
        novelty[_words(some, chosen[-1])] /= 2
        worth[chosen[-1]] = -1
    return np.concatenate([np.array(chosen, np.int64), order[~np.isin(order, chosen)]])


def build_review_queue(
    scope: Scope,
    settings: Settings,
    model: Model,
    corrections: Corrections,
    order: str,
    report: Report,
) -> tuple[Longs, Floats]:
    """Build the review queue of the sentences that are not done, whichever method is in use.

    If the model is no ``Learner``, an adaptive model is trained to rank them.

    Args:
        order: "queue" to rank by uncertainty, or "random".

    Returns:
        The sentences' indices in the whole corpus, and their ``estimate_mistakes``.
    """
    course = TrainingSet.of(scope, settings, corrections, report)
    evidence = course.evidence
    learner = as_learner(model) or course.train_on(np.arange(len(evidence.text)))
    is_waiting = evidence.complete.min(axis=1) < EVERY_LEVEL
    is_waiting[list(corrections.take(scope.indices).finished)] = False
    finished = None if order == "random" else np.flatnonzero(~is_waiting)
    waiting, seed = np.flatnonzero(is_waiting), evidence.seed
    if order == "random":
        waiting = np.random.default_rng(seed).permutation(waiting)[:_MOST_WEIGHED_FOR_A_PERSON]
    rows, mistakes = rank_sentences(
        learner, evidence.text, evidence.chunks, waiting, seed, report, finished
    )
    if order == "random":
        shuffled = np.argsort(np.random.default_rng(seed).random(len(scope.indices))[rows])
        rows, mistakes = rows[shuffled], mistakes[shuffled]
    return scope.indices[rows], mistakes
