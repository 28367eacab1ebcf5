"""Training CCM and DMV by expectation maximisation, over the trees that cross no chunk.

CCM starts from the expected counts of random binary splits, DMV from harmonic counts, and DMV+CCM
from both. Chunks and rejected spans affect the expected counts, so changing them can also change
the trees of sentences that have none.
"""

from functools import partial

import numpy as np

from engine.data.corpus.spans import Origin, Spans
from engine.data.corpus.tagset import matches
from engine.data.corpus.text import Text
from engine.models.charts.cells import Cells, batch_by_work
from engine.models.induction.base import Evidence
from engine.models.induction.ccm import (
    EMPTY,
    Ccm,
    CcmCounts,
    build_yield_trie,
    context_rows,
    empty_contexts,
    log_tree_count,
    yield_rows,
)
from engine.models.induction.dmv import Dmv, harmonic_counts
from engine.models.induction.dmv_ccm.alphabet import TagAlphabet
from engine.models.induction.dmv_ccm.expectation import (
    BatchFeatures,
    EmBatch,
    em_step,
    initialise_from_splits,
)
from engine.models.induction.dmv_ccm.model import (
    CcmModel,
    DmvCcmModel,
    DmvModel,
    EmModel,
    TrainingSummary,
)
from engine.models.induction.dmv_ccm.options import CcmOptions, DmvOptions, EmOptions
from engine.support.arrays import Ints, Longs, gather
from engine.support.formatting import format_count
from engine.support.parallel import ensure_pool, share_with_workers
from engine.support.progress import Progress

CURVE = "Log-likelihood per word"
MOST_LONG_CORRECTED = 200


def select_training_sentences(evidence: Evidence, options: EmOptions) -> tuple[Longs, int]:
    """Select the short sentences, and longer ones with corrections.

    Returns:
        Their indices, and the greatest length that counts as short.
    """
    lengths, chunks = evidence.text.content_lengths, evidence.chunks
    usable = (lengths > 0) & (lengths <= options.longest)
    enough = np.sort(lengths[usable])[: options.train_sentences].max(initial=0)
    short = max(options.train_length, int(enough))
    corrected = np.diff(evidence.rejected.offsets) > 0
    corrected[chunks.sentence[chunks.origin == Origin.MANUAL]] = True
    longer = np.flatnonzero(usable & (lengths > short) & corrected)
    longer = longer[np.argsort(lengths[longer], kind="stable")[:MOST_LONG_CORRECTED]]
    return np.union1d(np.flatnonzero(usable & (lengths <= short)), longer), short


def learn(evidence: Evidence, options: EmOptions) -> EmModel:
    """Train by EM. The type of ``options`` selects CCM, DMV or both."""
    chosen, short = select_training_sentences(evidence, options)
    tick = partial(evidence.report, "")
    evidence.report(f"preparing {format_count(len(chosen), 'sentence')}")
    text = evidence.text.take(chosen)
    chunks = text.to_content(evidence.chunks.take(chosen))
    rejected = text.to_content(evidence.rejected.take(chosen))
    content = text.content
    alphabet = TagAlphabet.of(content, chunks)
    tags, size = alphabet.encode(content)[1], len(alphabet)
    keys = (
        build_yield_trie(Cells(content.offsets), tags, size)
        if isinstance(options, CcmOptions)
        else None
    )
    parts = []
    for sentences in batch_by_work(content.lengths):
        parts.append(_build_batch(content, tags, sentences, chunks, rejected, keys, size))
        tick()

    ccm = dmv = None
    curve: list[float] = []
    with ensure_pool(), share_with_workers(*parts):
        if isinstance(options, CcmOptions) and keys is not None:
            ccm = initialise_from_splits(parts, _count_features(parts, keys, size, options), tick)
        if isinstance(options, DmvOptions):
            verbs = [matches(name, text.tagset.verbs) for name in alphabet.names]
            counts = harmonic_counts(content.offsets, tags, np.where(verbs, options.verb_bias, 1.0))
            dmv = Dmv(counts, options.dependency_smoothing)
        # Without DMV, all binary trees over a sentence are equally likely beforehand.
        prior = 0 if dmv else -log_tree_count(content.lengths)
        for iteration in range(1, options.iterations + 1):
            rest = ccm.yields.log_unbracketed() + ccm.contexts.log_unbracketed() if ccm else 0
            log_total, ccm, dmv = em_step(parts, ccm, dmv, tick)
            curve.append((log_total + rest + prior) / max(len(tags), 1))
            evidence.report(Progress(f"round {iteration} of {options.iterations}", {CURVE: curve}))
    evidence.report(Progress("finding the trees", {}))

    longer = int((content.lengths > short).sum())
    history = TrainingSummary(
        curve, len(chosen), len(evidence.text), short, longer, len(chunks.start)
    )
    kind = DmvCcmModel if ccm and dmv else DmvModel if dmv else CcmModel
    return kind(alphabet, ccm, dmv, options.longest, history)


def _build_batch(
    content: Text,
    tags: Ints,
    sentences: Longs,
    chunks: Spans,
    rejected: Spans,
    keys: Longs | None,
    size: int,
) -> EmBatch:
    offsets, words = gather(content.offsets, sentences)
    cells, tags = Cells(offsets), tags[words]
    features: tuple[BatchFeatures, ...] = ()
    if keys is not None:
        rows = yield_rows(keys, cells, tags, size), context_rows(cells, tags, size)
        features = tuple(map(BatchFeatures.of, rows))
    allowed = cells.allowed(chunks.take(sentences), rejected.take(sentences))
    return EmBatch(offsets, cells.first, tags, allowed, features)


def _count_features(parts: list[EmBatch], keys: Longs, size: int, options: CcmOptions) -> Ccm:
    """Count all yields and contexts, and return a CCM in which none is a constituent yet."""
    yields, contexts = np.zeros(len(keys) - EMPTY), np.zeros((size + 1) ** 2)
    for batch in parts:
        for seen, feature in zip((yields, contexts), batch.features, strict=True):
            seen[feature.distinct] += np.bincount(feature.of_cell)
        gaps = empty_contexts(Cells(batch.offsets), batch.tags, size)
        yields[EMPTY] += len(gaps)
        np.add.at(contexts, gaps, 1)
    added = options.constituent_smoothing, options.distituent_smoothing
    return Ccm(
        size, keys, CcmCounts(yields, 0 * yields, added), CcmCounts(contexts, 0 * contexts, added)
    )
