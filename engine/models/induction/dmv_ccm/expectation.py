"""The E-step of EM for CCM and DMV: expected counts, computed per batch in parallel and summed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.models.charts.binary_trees import span_posteriors
from engine.models.charts.cells import Cells
from engine.models.charts.valence import DmvParameters, head_posteriors
from engine.models.induction.ccm import Ccm
from engine.models.induction.dmv import Dmv
from engine.support.arrays import Floats, Ints, Longs
from engine.support.parallel import Item, parallel_map


class BatchFeatures(NamedTuple):
    """The ``distinct`` yields or contexts that a batch uses, and each cell's index into them."""

    distinct: Longs
    of_cell: Longs

    @staticmethod
    def of(rows: Longs) -> "BatchFeatures":
        return BatchFeatures(*np.unique(rows, return_inverse=True))


class EmBatch(NamedTuple):
    """Sentences prepared for the E-step.

    Attributes:
        offsets: (sentences + 1,) where each sentence starts in ``tags``.
        first: (words + 1,) each word's first cell, as in ``Cells``.
        allowed: (cells,) the weights from ``Cells.allowed``.
        features: CCM's yields and contexts. Without CCM it is empty.
    """

    offsets: Longs
    first: Longs
    tags: Ints
    allowed: Floats
    features: tuple[BatchFeatures, ...]


class EStepTask(NamedTuple):
    """A worker's input: a batch, the weights of only the features that it uses, and any DMV."""

    batch: EmBatch
    weights: tuple[Floats, ...]
    valence: DmvParameters | None


class EStepCounts(NamedTuple):
    """A batch's log partition function, and its expected counts for CCM and for DMV."""

    log_total: float
    bracketed: tuple[Floats, ...]
    valence: DmvParameters | None


def compute_posteriors(
    offsets: Longs, first: Longs, tags: Ints, weights: Floats, valence: DmvParameters | None
) -> tuple[float, Floats, DmvParameters | None]:
    """Run inside-outside over dependency trees, or with no ``valence`` over binary bracketings.

    Returns:
        The log partition function, each cell's posterior, and any expected counts for DMV.
    """
    if valence is None:
        return *span_posteriors(offsets, first, weights), None
    return head_posteriors(offsets, first, tags, weights, valence)


def e_step(task: EStepTask) -> EStepCounts:
    offsets, first, tags, weights, features = task.batch
    for feature, its_weights in zip(features, task.weights, strict=True):
        weights = weights * its_weights[feature.of_cell]
    log_total, spans, counts = compute_posteriors(offsets, first, tags, weights, task.valence)
    bracketed = (np.bincount(each.of_cell, spans, len(each.distinct)) for each in features)
    return EStepCounts(
        log_total, tuple(each.astype(float, copy=False) for each in bracketed), counts
    )


def em_step(
    batches: Sequence[EmBatch], ccm: Ccm | None, dmv: Dmv | None, tick: Callable[[], object]
) -> tuple[float, Ccm | None, Dmv | None]:
    """Run one EM iteration. ``tick`` is called after each batch.

    Returns:
        The log partition function, and the re-estimated models.
    """
    tallies = (ccm.yields, ccm.contexts) if ccm else ()
    tasks = (
        EStepTask(
            batch,
            tuple(t.weights[f.distinct] for t, f in zip(tallies, batch.features, strict=True)),
            dmv.probabilities if dmv else None,
        )
        for batch in batches
    )
    return _sum_counts(e_step, tasks, batches, ccm, dmv, tick)


def initialise_from_splits(batches: Sequence[EmBatch], ccm: Ccm, tick: Callable[[], object]) -> Ccm:
    """Initialise CCM with the counts of trees that split each span at a uniformly random place."""
    return _sum_counts(_expect_splits, batches, batches, ccm, None, tick)[1] or ccm


def _expect_splits(batch: EmBatch) -> EStepCounts:
    chance = batch.allowed / np.maximum(Cells(batch.offsets).width - 1, 1)
    ones = tuple(np.ones(len(each.distinct)) for each in batch.features)
    return e_step(EStepTask(batch._replace(allowed=chance), ones, None))


def _sum_counts(
    work: Callable[[Item], EStepCounts],
    tasks: Iterable[Item],
    batches: Sequence[EmBatch],
    ccm: Ccm | None,
    dmv: Dmv | None,
    tick: Callable[[], object],
) -> tuple[float, Ccm | None, Dmv | None]:
    log_totals: list[float] = []
    bracketed = [np.zeros(len(each.seen)) for each in ((ccm.yields, ccm.contexts) if ccm else ())]
    counts = DmvParameters.zeros(len(dmv.counts.root) if dmv else 0)

    def add(sums: EStepCounts) -> None:
        features = batches[len(log_totals)].features
        log_totals.append(sums.log_total)
        for total, feature, part in zip(bracketed, features, sums.bracketed, strict=True):
            total[feature.distinct] += part
        for total, part in zip(counts, sums.valence or (), strict=False):
            total += part
        tick()

    parallel_map(work, tasks, add)
    if ccm:
        yields = replace(ccm.yields, bracketed=bracketed[0])
        ccm = replace(ccm, yields=yields, contexts=replace(ccm.contexts, bracketed=bracketed[1]))
    return sum(log_totals), ccm, dmv and replace(dmv, counts=counts)
