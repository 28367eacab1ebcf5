"""Minimum Bayes risk parsing with CCM or DMV: the binary tree with the most expected brackets."""

from functools import partial

import numpy as np

from engine.data.corpus.spans import Spans
from engine.data.corpus.text import Text
from engine.models.charts.binary_trees import decode_cky
from engine.models.charts.cells import Cells, batch_by_work
from engine.models.charts.long_sentences import split_long_sentences
from engine.models.induction.ccm import Ccm
from engine.models.induction.dmv import Dmv
from engine.models.induction.dmv_ccm.alphabet import TagAlphabet
from engine.models.induction.dmv_ccm.expectation import compute_posteriors
from engine.support.arrays import Ints, Longs, gather, run_starts, segment_ids
from engine.support.parallel import parallel_map, share_with_workers


def parse(text: Text, alphabet: TagAlphabet, ccm: Ccm | None, dmv: Dmv | None, limit: int) -> Spans:
    """Parse a text into spans in content positions, cutting sentences of over ``limit`` tags.

    Positions in a chart count tags and not words, since a chunk's placeholder may be several tags.
    """
    content = text.content
    tags_before, tags = alphabet.encode(content)
    sizes = np.diff(tags_before)
    word_offsets, joins = split_long_sentences(text, sizes, limit)
    tag_offsets = tags_before[word_offsets]
    wide = np.flatnonzero(sizes > 1)
    piece = segment_ids(word_offsets)[wide]
    start = tags_before[wide] - tag_offsets[piece]
    stand_ins = Spans.of(len(word_offsets) - 1, piece, start, start + sizes[wide])

    groups, work = batch_by_work(np.diff(tag_offsets)), []
    for pieces in groups:
        offsets, rows = gather(tag_offsets, pieces)
        work.append((offsets, tags[rows], stand_ins.take(pieces)))
    found: list[Ints] = []
    with share_with_workers(ccm, dmv):
        parallel_map(partial(_parse_batch, ccm, dmv), work, found.append)

    pieces = np.concatenate([group[rows[:, 0]] for group, rows in zip(groups, found, strict=True)])
    bounds, word_of = (
        np.concatenate(found)[:, 1:] + tag_offsets[pieces, None],
        segment_ids(tags_before),
    )
    first, last = word_of[bounds[:, 0]], word_of[bounds[:, 1] - 1]
    sentence = segment_ids(content.offsets)[first]
    base = content.offsets[sentence]
    spans = Spans.of(len(text), sentence, first - base, last + 1 - base).merged(joins)
    return spans.where((spans.end - spans.start > 1) & run_starts(spans.keys()))


def _parse_batch(ccm: Ccm | None, dmv: Dmv | None, batch: tuple[Longs, Ints, Spans]) -> Ints:
    offsets, tags, stand_ins = batch
    cells = Cells(offsets)
    allowed = cells.allowed(stand_ins)
    weights = allowed * ccm.span_weights(cells, tags) if ccm else allowed
    _, scores, _ = compute_posteriors(
        offsets, cells.first, tags, weights, dmv.probabilities if dmv else None
    )
    return decode_cky(offsets, cells.first, np.where(allowed > 0, scores, -np.inf))
