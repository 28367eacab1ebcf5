"""Testing whether a pretrained encoder helps, by cross-validation on the user's finished trees."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.application.review.cross_validation import TrainingSet, split_folds
from engine.application.review.effort import as_constraints, count_brackets
from engine.models.induction.examples import Constraints, iter_sentences, stable_hash
from engine.support.arrays import Longs
from engine.support.errors import InputError
from engine.support.formatting import format_count

FEWEST_TREES = 12
_MOST_TREES, _FOLDS, _RESAMPLES = 200, 3, 1000


class EncoderTrial(NamedTuple):
    """Labelled F1 without and with the encoder, and a 95% bootstrap interval for the difference."""

    trees: int
    without: float
    with_encoder: float
    low: float
    high: float

    def __str__(self) -> str:
        verdict = "It makes no clear difference so far"
        if self.low > 0 or self.high < 0:
            verdict = "It helps" if self.low > 0 else "It does harm"
        return (
            f"{verdict}: F1 {self.with_encoder:.0f} with the encoder, and {self.without:.0f} "
            f"without. Each of {format_count(self.trees, 'finished tree')} was parsed by quick "
            "models that had not learned from it."
        )


def try_encoder(course: TrainingSet, finished: Longs, encoder: str) -> EncoderTrial:
    """Cross-validate the span parser without and with an encoder.

    Args:
        course: The training data, with the span parser as its method.
        finished: The indices of its sentences that have finished trees.
        encoder: The encoder's name or folder.
    """
    if len(finished) < FEWEST_TREES:
        raise InputError(
            f"This needs {FEWEST_TREES} finished trees, and there are {len(finished)}."
        )
    rows = np.random.default_rng(course.evidence.seed).permutation(finished)[:_MOST_TREES]
    counts = np.stack([_cross_validate(course, rows, name) for name in ("", encoder)])
    drawn = np.random.default_rng(0).integers(len(rows), size=(_RESAMPLES, len(rows)))

    def f1(sums: Longs) -> np.ndarray:
        return np.asarray(200 * sums[..., 0] / np.maximum(sums[..., 1] + sums[..., 2], 1))

    without, with_encoder = f1(counts[:, drawn].sum(axis=2))
    interval = np.percentile(with_encoder - without, [2.5, 97.5]).tolist()
    return EncoderTrial(len(rows), *f1(counts.sum(axis=1)).tolist(), *interval)


def _cross_validate(course: TrainingSet, rows: Longs, encoder: str) -> Longs:
    """Return (sentences, 3) counts of matched, proposed and wanted brackets."""
    options = {**course.settings.options, "encoder": encoder}
    evidence = replace(course.evidence, start=None)
    trial = replace(course, settings=replace(course.settings, options=options), evidence=evidence)
    trees = {each.words_digest: each.known for each in evidence.examples if each.is_whole}
    counts = []
    for number, part in enumerate(split_folds(rows, _FOLDS), 1):
        evidence.report(f"{'with' if encoder else 'without'} it, part {number} of {_FOLDS}")
        learner, text = trial.train_on(np.setdiff1d(rows, part)), evidence.text.take(part)
        if encoder and (remarks := learner.notes):
            raise InputError(*remarks)
        parses = learner.predict(text, [Constraints()] * len(text))
        for at, (sentence, parse) in enumerate(zip(iter_sentences(text), parses, strict=True)):
            marks = text.punctuation[text.offsets[at] : text.offsets[at + 1]].tolist()
            counts.append(
                count_brackets(as_constraints(parse), trees[stable_hash(sentence.words)], marks)
            )
    return np.array(counts, np.int64)
