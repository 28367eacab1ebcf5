"""Cross-validation on the training sentences, to choose alpha and to plot fit against alpha.

The plot follows figure 3 of Infante-Lopez and de Rijke (2004).
"""

import statistics
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from engine.data.dependencies.treebank import DependencyTree
from engine.models.automata.automaton import AutomatonKey
from engine.models.automata.learners import AutomataOptions, AutomataTrainer
from engine.models.automata.metrics import (
    SCORED_LENGTH,
    AttachmentCounts,
    SampleFit,
    score_attachment,
    total_fit,
)
from engine.models.automata.model import Automata
from engine.models.automata.rule_bodies import BodyDataset, SequenceCounts
from engine.support.parallel import ensure_pool, parallel_map
from engine.support.progress import Report, silent

_FOLDS = 5
# Once this many sentences have been held out, more would only cost time.
_MAX_HELD_OUT = 4000
_BITS = (1, 1.5, 2, 3, 4, 5, 7, 10, 14, 20, 30)
_LEVELS = (1, 0.7, 0.5, 0.3, 0.1, 0.05, 0.01, 1e-3, 1e-4)
PLOTTED_ALPHAS = {
    "mdi": [float(f"{step}e{power}") for power in range(-5, 0) for step in (1, 2, 5)] + [1.0],
    "alergia": [1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.05, 0.1, 0.3, 0.5, 1.0],
}


class CurvePoint(NamedTuple):
    """One automaton's fit to held-out samples, and its mean number of states."""

    fit: SampleFit
    states: float


class AlphaCurve(NamedTuple):
    """One automaton's fit at each alpha (``points``), and the ``ngram`` baseline."""

    learner: AutomataOptions
    points: dict[float, CurvePoint]
    ngram: CurvePoint


class _Fold(NamedTuple):
    """One fold: a trainer on the other folds, and the held-out ``short`` trees and ``samples``."""

    trainer: AutomataTrainer
    short: list[DependencyTree]
    samples: dict[AutomatonKey, SequenceCounts]


class CrossValidation:
    """Five-fold cross-validation.

    Each fold is a run of neighbouring sentences, so that a text is not tested on its own
    repetitions.
    """

    def __init__(self, material: BodyDataset, pooled: bool) -> None:
        material.require_sentences()
        self._material, self._pooled = material, pooled
        count = min(_FOLDS, len(material)) if len(material) > 1 else 0
        self._starts = [part * len(material) // count for part in range(count)]
        self._parts: dict[int, _Fold] = {}
        lengths = [len(tree.tags) for tree in material.trees]
        self.longest = max(SCORED_LENGTH, int(statistics.median_low(lengths)))

    def _part(self, part: int) -> _Fold:
        if part not in self._parts:
            rows = range(*[*self._starts, len(self._material)][part : part + 2])
            held_out = self._material.where(rows[:_MAX_HELD_OUT].__contains__)
            trainer = AutomataTrainer(
                self._material.where(lambda row: row not in rows), self._pooled
            )
            short = [tree for tree in held_out.trees if len(tree.tags) <= self.longest]
            self._parts[part] = _Fold(trainer, short, held_out.samples(self._pooled))
        return self._parts[part]

    def _used_folds(self) -> Iterator[_Fold]:
        return (self._part(at) for at, start in enumerate(self._starts) if start < _MAX_HELD_OUT)

    def fit(self, learner: AutomataOptions, progress: Report = silent) -> SampleFit:
        parts = self._used_folds()
        return sum(
            (total_fit(p.trainer.learn(learner, progress), p.samples) for p in parts), SampleFit()
        )

    def attachment(self, learner: AutomataOptions, progress: Report = silent) -> AttachmentCounts:
        parts = () if self._material.phrases else self._used_folds()
        # Drawn as they are needed, so that one fold is learned while another is being parsed.
        trials = ((part.trainer.learn(learner, progress), part.short) for part in parts)
        found: list[AttachmentCounts] = []
        parallel_map(_attachment, trials, found.append)
        return sum(found, AttachmentCounts())

    def tune(self, learner: AutomataOptions, progress: Report = silent) -> AutomataOptions:
        """Return the learner with the alpha that attaches most held-out words correctly.

        Attachment is measured unsmoothed, so that smoothing changes no automaton. Phrases are not
        parsed: for them the best alpha has the lowest smoothed perplexity, which counts missed
        samples too.
        """
        if not learner.needs_tuning:
            return learner
        if learner.name == "mdi":
            candidates = [replace(learner, bits=bits) for bits in _BITS]
        else:
            candidates = [replace(learner, alpha=level) for level in _LEVELS]
        if not self._starts:
            return candidates[len(candidates) // 2]
        merits = []
        with ensure_pool():
            for number, candidate in enumerate(candidates, 1):
                progress(f"trying alpha {number} of {len(candidates)}")
                merits.append(self._score_candidate(candidate, progress))
        return candidates[_peak(merits)]

    def _score_candidate(self, learner: AutomataOptions, progress: Report) -> float:
        if self._material.phrases:
            return -self.fit(replace(learner, smooth=True), progress).bits
        return self.attachment(replace(learner, smooth=False), progress).right_word

    def train_without(self, index: int, learner: AutomataOptions) -> Automata | None:
        """Train automata on the folds that do not hold the corpus's sentence ``index``."""
        if not self._starts:
            return None
        firsts = [self._material.trees[start].index for start in self._starts]
        return self._part(max(bisect_right(firsts, index) - 1, 0)).trainer.learn(learner)

    def curve(
        self, key: AutomatonKey, learner: AutomataOptions, progress: Report = silent
    ) -> AlphaCurve:
        """Perplexity and missed samples of one automaton against alpha, unsmoothed."""

        def point(setting: AutomataOptions) -> CurvePoint:
            fit, sizes = SampleFit(), []
            for trainer, _, samples in self._used_folds():
                progress("")
                learned = {key: trainer.automaton(key, setting)} if key in trainer.samples else {}
                fit += total_fit(Automata(learned), {key: samples.get(key, {})})
                sizes += [automaton.states for automaton in learned.values()]
            return CurvePoint(fit, statistics.fmean(sizes or [0]))

        name = "mdi" if learner.name == "ngram" else learner.name
        points = {alpha: point(AutomataOptions(name, alpha)) for alpha in PLOTTED_ALPHAS[name]}
        ngram = point(AutomataOptions("ngram", order=learner.order))
        return AlphaCurve(AutomataOptions(name, order=learner.order), points, ngram)


def _attachment(trial: tuple[Automata, list[DependencyTree]]) -> AttachmentCounts:
    return score_attachment(*trial)


def _peak(merits: Sequence[float]) -> int:
    """The index of the best score, each averaged with its neighbours.

    One lucky merge can move a single score by a point.
    """
    padded = [merits[0], *merits, merits[-1]]
    return max(range(len(merits)), key=lambda at: (sum(padded[at : at + 3]) + merits[at], at))
