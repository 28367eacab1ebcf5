"""LTAG derivation trees, and their conversion to derived (phrase-structure) trees."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.record import Record
from engine.models.ltag.trees import ADJUNCTION, LEFT, ElementaryTree, sites_of


class DerivationStep(NamedTuple):
    """One word of a derivation: its elementary tree, and where that tree attaches.

    Attributes:
        parent: The position of the word whose tree this one attaches to, or -1 for a root.
        site: The attachment site, as an index into ``sites_of`` the parent's tree.
        order: Trees at the same site attach in increasing order of this number.
        labels: The spine's labels with their function tags, which the grammar omits. Empty in a
            parser's output.
    """

    word: str
    tag: str
    tree: ElementaryTree
    parent: int = -1
    site: int = 0
    order: int = 0
    labels: tuple[str, ...] = ()


Derivation = Sequence[DerivationStep]


class _DerivedPhrase(NamedTuple):
    label: str
    children: "deque[_DerivedPhrase | int]"

    def add(self, child: "_DerivedPhrase | int", side: int) -> None:
        (self.children.appendleft if side == LEFT else self.children.append)(child)


def dependents_of(derivation: Derivation) -> tuple[list[int], list[list[int]]]:
    """Return the roots, and for each word the words that attach to it, in order of attachment."""
    dependents: list[list[int]] = [[] for _ in range(len(derivation) + 1)]
    for at, step in enumerate(derivation):
        dependents[step.parent].append(at)
    roots = dependents.pop()
    for words in dependents:
        words.sort(key=lambda at: (derivation[at].site, derivation[at].order))
    return roots, dependents


def derive_tree(derivation: Derivation, glue: str = INDUCED_LABEL) -> Record:
    """Build the derived tree. Several roots are put under one phrase labelled ``glue``."""
    roots, dependents = dependents_of(derivation)
    downwards = list(roots)
    for at in downwards:
        downwards += dependents[at]
    built: dict[int, _DerivedPhrase | int] = {}
    for at in reversed(downwards):
        built[at] = _build_subtree(derivation, at, dependents[at], built)
    top = built[roots[0]]
    if len(roots) > 1 or isinstance(top, int):
        top = _DerivedPhrase(glue, deque())
        for root in roots:
            part = built[root]
            # An auxiliary tree that found no host has no foot, so its root is no phrase.
            is_open = derivation[root].tree.operation == ADJUNCTION
            top.children.extend(
                part.children if is_open and isinstance(part, _DerivedPhrase) else [part]
            )
    return _as_record(top, derivation)


def _build_subtree(
    derivation: Derivation, at: int, dependents: list[int], built: dict[int, "_DerivedPhrase | int"]
) -> "_DerivedPhrase | int":
    step, waiting = derivation[at], deque(dependents)
    sites = sites_of(step.tree)
    top: _DerivedPhrase | int = at
    for level, node in enumerate(step.tree.spine):
        top = _DerivedPhrase(step.labels[level] if step.labels else node.label, deque([top]))
        while waiting and (site := sites[derivation[waiting[0]].site]).level == level:
            word = waiting.popleft()
            part = built[word]
            if site.operation == ADJUNCTION and isinstance(part, _DerivedPhrase):
                part.add(top, 1 - derivation[word].tree.side)
                top = part
            else:
                top.add(part, site.side)
    return top


def _as_record(top: _DerivedPhrase, derivation: Derivation) -> Record:
    record = Record([])
    pending: list[tuple[_DerivedPhrase | int, int]] = [(top, -1)]
    while pending:
        node, parent = pending.pop()
        if isinstance(node, int):
            record.words.append(derivation[node].word)
            record.tags.append(derivation[node].tag)
            record.parents.append(parent)
            record.empty.append(False)
        else:
            pending += [(child, len(record.labels)) for child in reversed(node.children)]
            record.labels.append(node.label)
            record.phrase_parents.append(parent)
    return record
