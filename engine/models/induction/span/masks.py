"""Converting a sentence's constraints to a mask of allowed labels, for constrained inference."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.tagset import Tagset
from engine.models.induction.base import EVERY_LEVEL
from engine.models.induction.examples import Constraints
from engine.models.induction.span.inside_outside import IMPOSSIBLE, bracket_marginals
from engine.models.induction.span.span_layer import span_rows
from engine.support.arrays import Array, Flags, Floats, Longs


class LabelMask(NamedTuple):
    """``allowed`` is (spans, labels). ``required`` indexes the spans that must have a label."""

    allowed: Flags
    required: Longs


@lru_cache(160)
def span_bounds(length: int) -> Longs:
    """The (spans, 2) start and end of every span of a sentence."""
    start, last = np.triu_indices(length)
    return np.column_stack([start, last + 1])


def build_mask(
    words: Sequence[str], known: Constraints, labels: Sequence[tuple[str, ...]], tagset: Tagset
) -> LabelMask:
    length, chains = len(words), known.chains
    start, end = span_bounds(length).T
    allowed = np.ones((len(start), len(labels)), np.bool_)
    first, last = np.array(list(chains), np.int64).reshape(-1, 2).T[:, :, None]
    allowed[((first < start) & (start < last) & (last < end)).any(0)] = False
    allowed[((start < first) & (first < end) & (end < last)).any(0)] = False
    # The same words with more or less punctuation at their edges are the same constituent.
    before = np.cumsum([0, *(not tagset.is_mark(word) for word in words)])
    for i, j in known.rejected:
        allowed[(before[start] == before[i]) & (before[end] == before[j])] = False
    for kind, level in known.complete.items():
        depth = ((first <= start) & (end <= last)).sum(0)
        has_kind = [kind in map(tagset.kind_of, chain) for chain in labels]
        allowed[np.ix_(depth < level, has_kind)] = False
    if known.complete:  # Nothing else would keep X from standing for any span at all.
        allowed[:, 0] = False
    required = span_rows(length, first[:, 0], last[:, 0])
    kinds = frozenset(kind for kind, level in known.complete.items() if level >= EVERY_LEVEL)
    fitting = {
        given: _fitting_labels(given, labels, known.exact_chains, kinds, tagset)
        for given in set(chains.values())
    }
    for row, given in zip(required.tolist(), chains.values(), strict=True):
        allowed[row] = fitting[given]
    return LabelMask(allowed, required)


def _fitting_labels(
    given: tuple[str, ...],
    labels: Sequence[tuple[str, ...]],
    is_exact: bool,
    complete: frozenset[str],
    tagset: Tagset,
) -> list[bool]:
    """Flag the chains that a known phrase may have, by the strictest test that leaves any."""

    def has_names(chain: tuple[str, ...]) -> bool:
        others = Counter(chain) - Counter(given)
        return set(given) <= set(chain) and complete.isdisjoint(map(tagset.kind_of, others))

    tests: list[Callable[[tuple[str, ...]], bool]] = [given.__eq__] if is_exact else []
    tests += [] if INDUCED_LABEL in given else [has_names]
    tests.append(lambda chain: chain_contains(chain, given, tagset))
    found = ([test(chain) for chain in labels] for test in tests)
    return next(filter(any, found), [True] * len(labels))


def chain_contains(chain: Sequence[str], given: Sequence[str], tagset: Tagset) -> bool:
    """Whether a chain has all the given labels, or labels of their kinds."""
    return all(
        label == INDUCED_LABEL or any(label in (name, tagset.kind_of(name)) for name in chain)
        for label in given
    )


def apply_mask(
    shares: Array, odds: Array, length: int, mask: LabelMask
) -> tuple[Array, Array, Floats, float]:
    """Restrict a sentence's distribution over trees to those that fit a mask.

    Args:
        shares: (spans, labels) the distribution over each span's labels.
        odds: (spans,) each span's log weight.
        length: The number of words.

    Returns:
        The new ``shares`` and ``odds``, the (spans,) marginals, and the log partition function
        minus the required spans' log weights.
    """
    shares = shares * mask.allowed
    kept = shares.sum(1)
    is_possible = kept > 0
    kept[~is_possible] = 1
    shares /= kept[:, None]
    odds = np.where(is_possible, odds + np.log(kept), IMPOSSIBLE).astype(odds.dtype)
    # Nothing crosses a required span, so it is independent of all others.
    others = odds.copy()
    others[mask.required] = IMPOSSIBLE
    marginals, totals = bracket_marginals(np.array([0, length]), others)
    marginals[mask.required] = 1
    return shares, odds, marginals, float(totals[0])
