"""Finding likely annotation errors by cross-validation: spans on which the model disagrees."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.application.review.cross_validation import TrainingSet, as_labelled_spans, split_folds
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.tagset import Tagset
from engine.models.induction.adaptive.examples import (
    annotated_mask,
    drop_non_phrase_chunks,
    user_annotated_mask,
)
from engine.models.induction.base import EVERY_LEVEL, Evidence
from engine.models.induction.examples import Constraints
from engine.models.induction.learner import Learner, Marginals
from engine.models.induction.span.long_sentences import MAX_LENGTH
from engine.support.arrays import Array, Floats, offsets_from

FEWEST_SENTENCES = 10
_FOLDS, _MOST_CHECKED = 4, 1000
_UNLIKELY, _LIKELY = 0.02, 0.85


class SuspectSpan(NamedTuple):
    """A suspect span, in word positions. ``strength`` is the model's probability of an error."""

    sentence: int
    start: int
    end: int
    why: str
    strength: float


def find_suspect_spans(course: TrainingSet) -> list[SuspectSpan]:
    """Find suspect annotations, the strongest first.

    Each sentence is judged by a model that was not trained on it. If the user has annotated
    anything, only their sentences are checked.
    """
    evidence = drop_non_phrase_chunks(course.evidence)
    known, theirs = (
        np.flatnonzero(annotated_mask(evidence)),
        np.flatnonzero(user_annotated_mask(evidence)),
    )
    if len(known) < FEWEST_SENTENCES:
        return []
    checked = np.random.default_rng(evidence.seed).permutation(theirs if len(theirs) else known)
    found: list[SuspectSpan] = []
    for number, fold in enumerate(split_folds(checked[:_MOST_CHECKED], _FOLDS), 1):
        evidence.report(f"part {number} of {_FOLDS}")
        found += _check_fold(course.train_on(np.setdiff1d(known, fold)), evidence, fold)
    return sorted(found, key=lambda doubt: -doubt.strength)


def _by_content_span(
    found: Marginals, punctuation: Array, tagset: Tagset
) -> tuple[list[str], Floats, Floats]:
    """Convert marginals to dense tables over content positions, with labels merged by kind.

    Returns:
        The labels, the (start, end, label) marginals, and the (start, end) marginals of any label.
    """
    chains = [{tagset.kind_of(name) or name for name in chain} for chain in found.labels]
    labels = list(dict.fromkeys(name for chain in chains for name in sorted(chain)))
    holds = np.array([[name in chain for name in labels] + [True] for chain in chains], float)
    before = offsets_from(~punctuation)
    table = np.zeros((before[-1] + 1, before[-1] + 1, len(labels) + 1))
    np.add.at(table, tuple(before[found.spans].T), found.chances @ holds)
    table[np.diag_indices(len(table))] = 0
    return labels, np.minimum(table[:, :, :-1], 1), table[:, :, -1]


def _check_fold(learner: Learner, evidence: Evidence, fold: Array) -> Iterator[SuspectSpan]:
    text = evidence.text.take(fold)
    chunks, rejected = (
        as_labelled_spans(text, s.take(fold)) for s in (evidence.chunks, evidence.rejected)
    )
    taught_labels = {text.tagset.kind_of(name) or name for name in learner.taught_labels}
    for row, found in enumerate(learner.marginals(text, [Constraints()] * len(text))):
        if found is None or text.lengths[row] > MAX_LENGTH:
            continue
        punctuation = text.punctuation[text.offsets[row] : text.offsets[row + 1]]
        labels, chances, total = _by_content_span(found, punctuation, text.tagset)
        at, places = int(fold[row]), np.flatnonzero(~punctuation)
        is_whole = dict(zip(PHRASE_KINDS, evidence.complete[at] >= EVERY_LEVEL, strict=True))
        likely = {(i, j) for i, j in np.argwhere(total > _LIKELY).tolist()}
        for span in sorted(likely | set(chunks[row])):
            best, given = int(chances[span].argmax()), chunks[row].get(span)
            label, strength = labels[best], float(chances[span][best])
            if given in taught_labels and given in labels:
                belief = float(chances[span][labels.index(given)])
                if belief >= _UNLIKELY:
                    continue
                why = f"marked {given}, but looks like {label if strength > 0.5 else 'no phrase'}"
                strength = 1 - belief
            elif strength <= _LIKELY:
                continue
            elif span in rejected[row]:
                why = f"rejected, but looks like {label}"
            elif given is None and is_whole.get(label, all(is_whole.values())):
                why = f"not marked, but looks like {label}"
            else:
                continue
            yield SuspectSpan(at, int(places[span[0]]), int(places[span[1] - 1]) + 1, why, strength)
