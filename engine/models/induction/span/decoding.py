"""Decoding the span parser's marginals into the tree with the most expected correct brackets.

It also calibrates the marginals into the confidences that are shown to the user.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.record import Chunk
from engine.data.corpus.tagset import Tagset
from engine.models.induction.examples import Constraints, Span
from engine.models.induction.learner import Marginals, PredictedPhrase
from engine.support.arrays import Array, Floats

# A correct span with a wrong label is easier to fix than a missing span, so it gets partial credit.
_KEEP_THRESHOLD, _CREDIT_FOR_SPAN = 0.48, 0.6
Chain = tuple[str, ...]
# Platt scaling: a logistic regression of correctness on log odds, fitted on development sentences.
_SLOPE, _SHIFT = 0.46, -0.65


@lru_cache(4)
def _split_chains(chains: tuple[Chain, ...]) -> tuple[Floats, list[list[int]]]:
    """Break unary chains into single labelled brackets.

    Returns:
        A (chains, brackets) matrix with 1 where a chain has a bracket, and each chain's columns.
    """
    columns: dict[tuple[str, int], int] = {}
    own = [
        [
            columns.setdefault((name, chain[:at].count(name)), len(columns))
            for at, name in enumerate(chain)
        ]
        for chain in chains
    ]
    table = np.zeros((len(chains), len(columns)))
    for row, held in enumerate(own):
        table[row, held] = 1
    return table, own


def calibrate(chances: Array) -> Floats:
    """Convert marginals, which are overconfident, to the probability that a proposal is correct.

    >>> calibrate(np.array([0.5, 0.99])).round(2).tolist()
    [0.34, 0.81]
    """
    clipped = np.clip(np.asarray(chances, np.float64), 1e-9, 1 - 1e-5)
    odds: Floats = np.exp(_SHIFT) * (clipped / (1 - clipped)) ** _SLOPE
    return odds / (1 + odds)


def labelled_bracket_marginals(found: Marginals) -> dict[tuple[int, int, str], float]:
    """The marginal of each (start, end, label), summed over chains, unless it is negligible."""
    table, own = _split_chains(tuple(found.labels))
    names = {
        c: name
        for chain, held in zip(found.labels, own, strict=True)
        for name, c in zip(chain, held, strict=True)
    }
    chances, spans, result = found.chances @ table, found.spans.tolist(), {}
    for row, column in np.argwhere(chances > 1e-4).tolist()[::-1]:
        result[spans[row][0], spans[row][1], names[column]] = min(float(chances[row, column]), 1.0)
    return result


def decode_phrases(
    found: Marginals, known: Constraints, length: int, needs_root: bool, tagset: Tagset
) -> list[PredictedPhrase]:
    """Select the known phrases and the likely ones. Of two that cross, the surer is kept.

    Label 0 is X, which is chosen only where it is likelier than all others together.

    Args:
        length: The number of words.
        needs_root: Whether to include a phrase over the whole sentence, however unlikely.
    """
    table, columns = _split_chains(tuple(found.labels))
    given, totals = known.chains, found.chances.sum(1)
    is_whole = (found.spans[:, 1] - found.spans[:, 0] == length) & (totals > 0) & needs_root
    # A known span has a total of 1.
    candidates = np.flatnonzero((totals > _KEEP_THRESHOLD) | is_whole)
    by_chain, totals = found.chances[candidates], totals[candidates]
    chances = by_chain @ table
    gains = (chances - _KEEP_THRESHOLD) @ table.T + 1e-6 * by_chain
    gains[:, 0] = np.where(by_chain[:, 0] > totals / 2, np.inf, -np.inf)
    best = gains.argmax(1)
    labelled = (chances * table[best]).max(1)
    worth = np.where(is_whole[candidates], 1, labelled + _CREDIT_FOR_SPAN * (totals - labelled))
    spans: list[Span] = [(start, end) for start, end in found.spans[candidates].tolist()]
    rows = {span: row for row, span in enumerate(spans) if span in given}
    by_bracket, chosen = calibrate(chances).tolist(), best.tolist()
    kept: dict[Span, list[PredictedPhrase]] = {span: [] for span in given}
    for at, chunk in enumerate(known.phrases):
        kept[chunk.start, chunk.end].append(PredictedPhrase(chunk, given=at))
    wanted = np.argsort(-worth, kind="stable")[: np.count_nonzero(worth > _KEEP_THRESHOLD)].tolist()
    start, end = found.spans[candidates].T
    crossing = (start[:, None] < start) & (start < end[:, None]) & (end[:, None] < end)
    may_cross = len(rows) < len(given) or crossing.any()
    for row in dict.fromkeys([*rows.values(), *wanted]):
        i, j = spans[row]
        if may_cross and any(i < a < j < b or a < i < b < j for a, b in kept):
            continue
        pairs = zip(found.labels[chosen[row]], columns[chosen[row]], strict=True)
        chain = [
            PredictedPhrase(Chunk(i, j, name), by_bracket[row][column]) for name, column in pairs
        ]
        if (i, j) not in given:
            kept[i, j] = chain
        elif not known.exact_chains:
            kept[i, j] = _merge_given(chain, kept[i, j], tagset)
    return [phrase for span in sorted(kept, key=lambda s: (s[0], -s[1])) for phrase in kept[span]]


def _merge_given(
    chain: list[PredictedPhrase], given: Sequence[PredictedPhrase], tagset: Tagset
) -> list[PredictedPhrase]:
    """Put the given phrases into the model's chain, or return only them if they do not fit it."""
    chain, at = list(chain), 0
    for phrase in given:
        wanted = phrase.chunk.label
        while at < len(chain) and not _is_same(chain[at].chunk.label, wanted, tagset):
            at += 1
        if at == len(chain):
            return list(given)
        chain[at], at = phrase, at + 1
    return chain


def _is_same(name: str, wanted: str, tagset: Tagset) -> bool:
    return wanted in (name, tagset.kind_of(name), INDUCED_LABEL)
