"""Algorithms on dependency trees: cycles, projectivity, lifting, and removing or adding words.

A tree is a list of each word's head, counted from 0, with -1 for the root.
"""

from collections.abc import Sequence


def has_cycle(heads: Sequence[int]) -> bool:
    """Whether following the heads from some word leads back to that word.

    >>> has_cycle([1, -1]), has_cycle([1, 0, -1])
    (False, True)
    """
    reached_from = [-1] * len(heads)
    for start in range(len(heads)):
        word = start
        while word >= 0 and reached_from[word] < 0:
            reached_from[word], word = start, heads[word]
        if word >= 0 and reached_from[word] == start:
            return True
    return False


def is_projective(heads: Sequence[int]) -> bool:
    """Whether no two arcs cross, the arc from the left edge to the root included.

    >>> is_projective([1, -1, 1]), is_projective([2, -1, 1])
    (True, False)
    """
    arcs = [(word, -head) if word < head else (head, -word) for word, head in enumerate(heads)]
    open_ends: list[int] = []
    for start, negated_end in sorted(arcs):
        while open_ends and open_ends[-1] <= start:
            open_ends.pop()
        if open_ends and open_ends[-1] < -negated_end:
            return False
        open_ends.append(-negated_end)
    return True


def depths(heads: Sequence[int]) -> list[int]:
    """How many heads lie above each word."""
    return [len(_path_to_root(heads, word)) - 1 for word in range(len(heads))]


def projectivise(heads: Sequence[int]) -> list[int]:
    """Make a tree projective by lifting arcs (Nivre and Nilsson 2005).

    An arc over a word that its head does not dominate is moved up to the head's head, shortest arc
    first. This may create further roots.

    >>> projectivise([2, -1, 1])
    [1, -1, 1]
    """
    heads = list(heads)
    while not is_projective(heads):
        above = [set(_path_to_root(heads, word)) for word in range(len(heads))]
        for word in sorted(range(len(heads)), key=lambda word: abs(heads[word] - word)):
            head = heads[word]
            between = range(min(word, head) + 1, max(word, head))
            if head >= 0 and any(head not in above[each] for each in between):
                heads[word] = heads[head]
                break
    return heads


def restrict_tree(heads: Sequence[int], kept: Sequence[int]) -> list[int]:
    """Restrict a tree to the ``kept`` words. Each is attached to its nearest kept ancestor."""
    place = {old: new for new, old in enumerate(kept)} | {-1: -1}
    moved = []
    for word in kept:
        head = heads[word]
        while head not in place:
            head = heads[head]
        moved.append(place[head])
    return moved


def extend_tree(heads: Sequence[int], kept: Sequence[int], length: int) -> list[int]:
    """Extend a tree over the ``kept`` words to all ``length`` words of the sentence.

    Each added word is attached to the lowest head that spans it, or else to the root.
    """
    kept, heads = (kept, heads) if kept else ([0], [-1])
    root = kept[list(heads).index(-1)]
    whole = [root] * length
    for word, head in zip(kept, heads, strict=True):
        whole[word] = kept[head] if head >= 0 else -1
    for before in range(len(kept) - 1):
        if kept[before + 1] > kept[before] + 1:
            above = set(_path_to_root(heads, before))
            shared = next(word for word in _path_to_root(heads, before + 1) if word in above)
            for gap in range(kept[before] + 1, kept[before + 1]):
                whole[gap] = kept[shared]
    return whole


def _path_to_root(heads: Sequence[int], word: int) -> list[int]:
    path = [word]
    while heads[path[-1]] >= 0:
        path.append(heads[path[-1]])
    return path


def dependents(heads: Sequence[int]) -> tuple[list[list[int]], list[list[int]]]:
    """Each word's left and right dependents, the nearest first.

    >>> dependents([2, 2, -1])
    ([[], [], [1, 0]], [[], [], []])
    """
    left: list[list[int]] = [[] for _ in heads]
    right: list[list[int]] = [[] for _ in heads]
    for word, head in enumerate(heads):
        if head > word:
            left[head].insert(0, word)
        elif head >= 0:
            right[head].append(word)
    return left, right
