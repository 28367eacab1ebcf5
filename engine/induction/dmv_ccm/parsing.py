"""Minimum Bayes risk parsing with CCM or DMV: the binary tree with the most expected brackets."""

from functools import partial

import numpy as np

from engine.arrays import Ints, Longs, first_of_each, gather, owners
from engine.charts.brackets import best_trees
from engine.charts.cells import Cells, batches
from engine.charts.pieces import cut
from engine.corpus.spans import Spans
from engine.corpus.text import Text
from engine.induction.ccm import Ccm
from engine.induction.dmv import Dmv
from engine.induction.dmv_ccm.alphabet import Alphabet
from engine.induction.dmv_ccm.expectation import posteriors
from engine.parallel import mapped, sharing


def parse(text: Text, alphabet: Alphabet, ccm: Ccm | None, dmv: Dmv | None, limit: int) -> Spans:
    """Parse a text into spans in content positions, cutting sentences of over ``limit`` tags.

    Positions in a chart count tags and not words, since a chunk's placeholder may be several tags.
    """
    content = text.content
    tags_before, tags = alphabet.spelled(content)
    sizes = np.diff(tags_before)
    word_offsets, joins = cut(text, sizes, limit)
    tag_offsets = tags_before[word_offsets]
    wide = np.flatnonzero(sizes > 1)
    piece = owners(word_offsets)[wide]
    start = tags_before[wide] - tag_offsets[piece]
    stand_ins = Spans.of(len(word_offsets) - 1, piece, start, start + sizes[wide])

    groups, work = batches(np.diff(tag_offsets)), []
    for pieces in groups:
        offsets, rows = gather(tag_offsets, pieces)
        work.append((offsets, tags[rows], stand_ins.take(pieces)))
    found: list[Ints] = []
    with sharing(ccm, dmv):
        mapped(partial(_best, ccm, dmv), work, found.append)

    pieces = np.concatenate([group[rows[:, 0]] for group, rows in zip(groups, found, strict=True)])
    bounds, word_of = np.concatenate(found)[:, 1:] + tag_offsets[pieces, None], owners(tags_before)
    first, last = word_of[bounds[:, 0]], word_of[bounds[:, 1] - 1]
    sentence = owners(content.offsets)[first]
    base = content.offsets[sentence]
    spans = Spans.of(len(text), sentence, first - base, last + 1 - base).merged(joins)
    return spans.where((spans.end - spans.start > 1) & first_of_each(spans.keys()))


def _best(ccm: Ccm | None, dmv: Dmv | None, batch: tuple[Longs, Ints, Spans]) -> Ints:
    offsets, tags, stand_ins = batch
    cells = Cells(offsets)
    allowed = cells.allowed(stand_ins)
    weights = allowed * ccm.span_weights(cells, tags) if ccm else allowed
    _, scores, _ = posteriors(
        offsets, cells.first, tags, weights, dmv.probabilities if dmv else None
    )
    return best_trees(offsets, cells.first, np.where(allowed > 0, scores, -np.inf))
