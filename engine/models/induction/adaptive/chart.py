"""The inside-outside algorithm over flat, labelled trees, for the adaptive method's CRF.

A phrase is a *row*: a sequence of two or more children, each a word or a phrase. One word may also
be a phrase. With K labels, index K stands for the sentence where it is a parent, and for a bare
word where it is a child. A span has a score for each label, and one for each *role*: being the
first, a middle or the last child of each parent. ``links[child, role]`` scores the child's label in
that role.
"""

import numpy as np

from engine.support.arrays import Array, Floats, Ints
from engine.support.jit import kernel

FIRST, MIDDLE, LAST = 0, 1, 2


def score_count(labels: int) -> int:
    """The number of scores per span: first the labels, then the roles by position and parent."""
    return labels + 3 * (labels + 1)


@kernel
def inside_outside(factors: Floats, links: Floats, allowed: Ints) -> tuple[float, Array, Array]:
    """Run inside-outside on one sentence.

    Args:
        factors: (words + 1, words + 1, scores) exponentiated scores, by start and end.
        links: (K + 1, scores) exponentiated scores, by the child's label.
        allowed: (words + 1, words + 1) bit masks. Bit k lets the span have label k, and bit K lets
            it be no phrase. A span with no bit set may not even be the last children of a phrase.

    Returns:
        The partition function, and the expected counts of the factors and of the links, in their
        shapes. The partition function is 0 if no tree fits, or if it leaves the range of a float.
    """
    n, kinds = len(factors) - 1, len(links)
    top = kinds - 1
    # Inside weights of each span: as a child with each label, in each role, as all the children of
    # a parent (row), and as its children from a later one to the last (tail).
    child, role = np.zeros((n + 1, n + 1, kinds)), np.zeros((n + 1, n + 1, 3 * kinds))
    row, tail = np.zeros((n + 1, n + 1, kinds)), np.zeros((n + 1, n + 1, kinds))
    for j in range(1, n + 1):
        for i in range(j - 1, -1, -1):
            bits = allowed[i, j]
            if not bits:
                continue
            is_open = (bits >> top) & 1
            for a in range(kinds):
                whole, rest = 1.0 if j - i == 1 else 0.0, 0.0
                for k in range(i + 1, j):
                    whole += role[i, k, a] * tail[k, j, a]
                    rest += role[i, k, kinds + a] * tail[k, j, a]
                row[i, j, a], tail[i, j, a] = whole, rest * is_open
                if a < top and (bits >> a) & 1:
                    child[i, j, a] = whole * factors[i, j, a]
            child[i, j, top] = is_open if j - i == 1 else 0
            for r in range(3 * kinds):
                total = 0.0
                for b in range(kinds):
                    total += links[b, top + r] * child[i, j, b]
                role[i, j, r] = total * factors[i, j, top + r]
            for a in range(kinds):
                tail[i, j, a] += role[i, j, LAST * kinds + a]
    is_bare = (allowed[0, n] >> top) & 1 if n > 1 else 0
    trees = row[0, n, top] * is_bare + role[0, n, 3 * kinds - 1]
    used, linked = np.zeros(factors.shape), np.zeros(links.shape)
    if not 1e-280 < trees < 1e280:
        return 0.0, used, linked
    # The outside pass is the derivative of the inside pass, taken in reverse.
    d_role, d_tail, d_child = np.zeros(role.shape), np.zeros(tail.shape), np.zeros(kinds)
    d_role[0, n, 3 * kinds - 1] = 1 / trees
    for j in range(n, 0, -1):
        for i in range(j):
            bits = allowed[i, j]
            if not bits:
                continue
            for a in range(kinds):
                d_role[i, j, LAST * kinds + a] += d_tail[i, j, a]
                d_child[a] = 0.0
            for r in range(3 * kinds):
                used[i, j, top + r] = d_role[i, j, r] * role[i, j, r]
                outside = d_role[i, j, r] * factors[i, j, top + r]
                for b in range(kinds):
                    d_child[b] += outside * links[b, top + r]
                    linked[b, top + r] += outside * links[b, top + r] * child[i, j, b]
            for a in range(kinds):
                d_whole, d_rest = 0.0, d_tail[i, j, a] * ((bits >> top) & 1)
                if a < top and (bits >> a) & 1:
                    used[i, j, a] = d_child[a] * child[i, j, a]
                    d_whole = d_child[a] * factors[i, j, a]
                elif a == top and j - i == n:
                    d_whole = is_bare / trees
                for k in range(i + 1, j):
                    d_role[i, k, a] += d_whole * tail[k, j, a]
                    d_role[i, k, kinds + a] += d_rest * tail[k, j, a]
                    d_tail[k, j, a] += d_whole * role[i, k, a] + d_rest * role[i, k, kinds + a]
    return trees, used, linked


@kernel
def build_label_masks(n: int, labels: int, facts: Ints, complete: Ints) -> Ints:
    """Build the ``allowed`` masks for ``inside_outside`` from a sentence's constraints.

    Args:
        n: The number of words.
        labels: The number of labels, K.
        facts: (spans, 3) a start, an end and that span's mask. Without bit K it must be a phrase.
        complete: (K,) for each label, the level down to which no phrase is missing from ``facts``.

    Returns:
        (n + 1, n + 1) masks, by start and end.
    """
    is_open = 1 << labels
    allowed = np.zeros((n + 1, n + 1), np.int32)
    for i in range(n):
        for j in range(i + 1, n + 1):
            level, bits, crossed = 1, -1, False
            for fact in range(len(facts)):
                start, end, given = facts[fact, 0], facts[fact, 1], facts[fact, 2]
                if start == i and end == j:
                    bits = given
                elif not given & is_open:
                    crossed |= start < i < end < j or i < start < j < end
                    level += start <= i and j <= end
            if bits < 0:
                bits = is_open
                for label in range(labels):
                    bits |= (level > complete[label]) << label
            allowed[i, j] = 0 if crossed else bits
    return allowed
