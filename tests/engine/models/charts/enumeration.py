"""Every tree of a short sentence, listed in the plainest way."""

from functools import cache
from itertools import product

from engine.data.dependencies.tree_algorithms import dependents, has_cycle, is_projective


def all_spans(length):
    return [(start, end) for start in range(length) for end in range(start + 1, length + 1)]


@cache
def binary_trees(start, end):
    """Each as its set of spans, single words included."""
    if end - start == 1:
        return [frozenset({(start, end)})]
    return [
        left | right | {(start, end)}
        for split in range(start + 1, end)
        for left, right in product(binary_trees(start, split), binary_trees(split, end))
    ]


@cache
def dependency_trees(length):
    """Each as its heads, and the spans that arise when right dependents are taken first."""
    trees = []
    for heads in product(range(-1, length), repeat=length):
        if heads.count(-1) == 1 and not has_cycle(heads) and is_projective(heads):
            spans = set()
            _extent(heads.index(-1), *dependents(heads), spans)
            trees.append((heads, spans))
    return trees


def _extent(head, left, right, spans):
    start, end = head, head + 1
    spans.add((start, end))
    for word in right[head] + left[head]:
        first, last = _extent(word, left, right, spans)
        start, end = min(start, first), max(end, last)
        spans.add((start, end))
    return start, end


def events(heads, tags):
    """The (table, index) of each step of DMV's generative story."""
    yield "root", tags[heads.index(-1)]
    for side, by_head in enumerate(dependents(heads)):
        for head, words in enumerate(by_head):
            for taken, word in enumerate(words):
                yield "decide", (tags[head], side, min(taken, 1), 1)
                yield "choose", (tags[head], side, tags[word])
            yield "decide", (tags[head], side, min(len(words), 1), 0)


def crosses(span, other):
    (a, b), (c, d) = sorted([span, other])
    return a < c < b < d
