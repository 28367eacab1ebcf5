"""Splitting a sentence that is too long for the span parser, and joining the pieces' marginals."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.data.corpus.record import Chunk
from engine.data.corpus.tagset import has_no_letter_or_digit
from engine.models.induction.examples import Constraints, ParserInput
from engine.models.induction.learner import Marginals

# The longest sentence that is parsed whole: that takes cubic time, and happens at every keystroke.
MAX_LENGTH = 150


def cut_into_pieces(
    sentence: ParserInput, known: Constraints
) -> list[tuple[ParserInput, Constraints]]:
    """Split a long sentence, after punctuation if possible. Spans across a cut are dropped."""
    words, cuts = sentence.words, [0]
    if len(words) <= MAX_LENGTH:
        return [(sentence, known)]
    while len(words) - cuts[-1] > MAX_LENGTH:
        places = range(cuts[-1] + MAX_LENGTH // 2, cuts[-1] + MAX_LENGTH // 5, -1)
        cuts.append(next((at for at in places if has_no_letter_or_digit(words[at - 1])), places[0]))
    return [_piece(sentence, known, *bounds) for bounds in pairwise([*cuts, len(words)])]


def _piece(
    sentence: ParserInput, known: Constraints, start: int, end: int
) -> tuple[ParserInput, Constraints]:
    fields = {name: values[start:end] for name, values in sentence.fields.items()}
    inside = (Chunk(i - start, j - start, x) for i, j, x in known.phrases if start <= i < j <= end)
    rejected = ((i - start, j - start) for i, j in known.rejected if start <= i < j <= end)
    tags = {at - start: tag for at, tag in known.tags.items() if start <= at < end}
    own = Constraints(tuple(inside), tuple(rejected), tags, known.complete, known.exact_chains)
    return ParserInput(sentence.words[start:end], fields), own


def join_pieces(pieces: Sequence[Marginals]) -> Marginals:
    starts = np.cumsum([0, *(len(piece.tag_chances) for piece in pieces)])
    return pieces[0]._replace(
        spans=np.concatenate([p.spans + start for p, start in zip(pieces, starts, strict=False)]),
        chances=np.concatenate([piece.chances for piece in pieces]),
        tag_chances=np.concatenate([piece.tag_chances for piece in pieces]),
    )
