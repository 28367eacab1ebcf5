"""From a sentence's marginals to the tree with the most brackets that are expected to be right."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from engine.arrays import Array, Floats
from engine.corpus.labels import INDUCED_LABEL
from engine.corpus.record import Chunk
from engine.corpus.tagset import Tagset
from engine.induction.examples import Constraints, Span
from engine.induction.learner import Marginals, Phrase

# A right span under a wrong label is easier to mend than no span, so it has some worth.
_WORTH_KEEPING, _CREDIT_FOR_SPAN = 0.48, 0.6
Chain = tuple[str, ...]
# A logistic regression of being right on the log odds, fitted on development sentences.
_SLOPE, _SHIFT = 0.46, -0.65


@lru_cache(4)
def _brackets_in(chains: tuple[Chain, ...]) -> tuple[Floats, list[list[int]]]:
    """[chains, brackets] with 1 where a chain has a bracket, and each chain's own columns."""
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
    """Marginals are far too sure. This is how often a proposal with each turns out right.

    >>> calibrate(np.array([0.5, 0.99])).round(2).tolist()
    [0.34, 0.81]
    """
    clipped = np.clip(np.asarray(chances, np.float64), 1e-9, 1 - 1e-5)
    odds: Floats = np.exp(_SHIFT) * (clipped / (1 - clipped)) ** _SLOPE
    return odds / (1 + odds)


def bracket_chances(found: Marginals) -> dict[tuple[int, int, str], float]:
    """The marginal of each labelled bracket that has any to speak of, in whatever chain."""
    table, own = _brackets_in(tuple(found.labels))
    names = {
        c: name
        for chain, held in zip(found.labels, own, strict=True)
        for name, c in zip(chain, held, strict=True)
    }
    chances, spans, result = found.chances @ table, found.spans.tolist(), {}
    for row, column in np.argwhere(chances > 1e-4).tolist()[::-1]:
        result[spans[row][0], spans[row][1], names[column]] = min(float(chances[row, column]), 1.0)
    return result


def likely_phrases(
    found: Marginals, known: Constraints, length: int, needs_root: bool, tagset: Tagset
) -> list[Phrase]:
    """The known phrases, and those worth proposing, the surest first where two would cross.

    Label 0 is X, which is chosen only where it is likelier than all others together.
    """
    table, columns = _brackets_in(tuple(found.labels))
    given, totals = known.chains, found.chances.sum(1)
    is_whole = (found.spans[:, 1] - found.spans[:, 0] == length) & (totals > 0) & needs_root
    # A known span has a total of 1.
    candidates = np.flatnonzero((totals > _WORTH_KEEPING) | is_whole)
    by_chain, totals = found.chances[candidates], totals[candidates]
    chances = by_chain @ table
    gains = (chances - _WORTH_KEEPING) @ table.T + 1e-6 * by_chain
    gains[:, 0] = np.where(by_chain[:, 0] > totals / 2, np.inf, -np.inf)
    best = gains.argmax(1)
    labelled = (chances * table[best]).max(1)
    worth = np.where(is_whole[candidates], 1, labelled + _CREDIT_FOR_SPAN * (totals - labelled))
    spans: list[Span] = [(start, end) for start, end in found.spans[candidates].tolist()]
    rows = {span: row for row, span in enumerate(spans) if span in given}
    by_bracket, chosen = calibrate(chances).tolist(), best.tolist()
    kept: dict[Span, list[Phrase]] = {span: [] for span in given}
    for at, chunk in enumerate(known.phrases):
        kept[chunk.start, chunk.end].append(Phrase(chunk, given=at))
    wanted = np.argsort(-worth, kind="stable")[: np.count_nonzero(worth > _WORTH_KEEPING)].tolist()
    start, end = found.spans[candidates].T
    crossing = (start[:, None] < start) & (start < end[:, None]) & (end[:, None] < end)
    may_cross = len(rows) < len(given) or crossing.any()
    for row in dict.fromkeys([*rows.values(), *wanted]):
        i, j = spans[row]
        if may_cross and any(i < a < j < b or a < i < b < j for a, b in kept):
            continue
        pairs = zip(found.labels[chosen[row]], columns[chosen[row]], strict=True)
        chain = [Phrase(Chunk(i, j, name), by_bracket[row][column]) for name, column in pairs]
        if (i, j) not in given:
            kept[i, j] = chain
        elif not known.exact_chains:
            kept[i, j] = _with_given(chain, kept[i, j], tagset)
    return [phrase for span in sorted(kept, key=lambda s: (s[0], -s[1])) for phrase in kept[span]]


def _with_given(chain: list[Phrase], given: Sequence[Phrase], tagset: Tagset) -> list[Phrase]:
    """The model's chain with the given phrases in their places, or else those alone."""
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
