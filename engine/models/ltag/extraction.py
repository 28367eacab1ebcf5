"""LTAG extraction: split a treebank tree into one elementary tree per word.

Head rules choose the spines, and argument rules separate arguments from adjuncts.

A phrase whose first or last child is its head and has its label gives an auxiliary tree.
"""

import re
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from engine.data.corpus.labels import ROOT_LABELS, category
from engine.data.corpus.record import Record
from engine.data.corpus.tagset import Tagset, matches
from engine.data.corpus.transforms import split_discontinuous, without_empty_elements
from engine.data.dependencies.head_rules import HeadRules
from engine.data.dependencies.heads import HeadFinder
from engine.models.ltag.argument_rules import ArgumentRules, argument_rules_for
from engine.models.ltag.derivations import Derivation, DerivationStep, derive_tree
from engine.models.ltag.trees import (
    ADJUNCTION,
    LEFT,
    RIGHT,
    SISTER,
    WORD,
    ElementaryTree,
    SpineNode,
)


class _Child(NamedTuple):
    """The properties of a node that rules can test. For a word, ``label`` is its tag."""

    label: str
    functions: frozenset[str]
    is_phrase: bool
    is_mark: bool


class _ChildRoles(NamedTuple):
    """How a phrase is split: the child with the anchor, the foot if any, and the arguments."""

    anchor: int
    foot: int | None
    arguments: frozenset[int]


def unwrap_tree(record: Record) -> Record:
    """Remove empty elements, and a root such as TOP that only wraps one phrase."""
    record = without_empty_elements(record)
    only_wraps = record.phrase_parents.count(0) == 1 and 0 not in record.parents
    if not only_wraps or record.labels[0] not in ROOT_LABELS:
        return record
    return replace(
        record,
        labels=record.labels[1:],
        parents=[parent - 1 for parent in record.parents],
        phrase_parents=[parent - 1 for parent in record.phrase_parents[1:]],
        phrase_fields={name: values[1:] for name, values in record.phrase_fields.items()},
        links=[],
    )


class Extractor:
    """Extracts LTAG derivations from phrase-structure trees.

    Args:
        rules: Tell arguments from adjuncts. The default is the rules for the tagset.
        heads: The head rules. The default is the rules for the tagset.

    >>> from engine.data.corpus.profiles import named_profile
    >>> tree = Record(["we", "ran"], ["PRP", "VBD"], [1, 2], [], ["S", "NP", "VP"], [-1, 0, 0])
    >>> [str(step.tree) for step in Extractor(named_profile("penn")).derivation(tree)]
    ['(NP ◇)', '(S NP↓ (VP ◇))']
    """

    def __init__(
        self, tagset: Tagset, rules: ArgumentRules | None = None, heads: HeadRules | None = None
    ) -> None:
        self.tagset, self.rules = tagset, rules or argument_rules_for(tagset)
        self.finder = HeadFinder(tagset, heads)
        # A treebank repeats its labels and productions, so each is decided once.
        self._cut, self._child = cache(self._assign_roles), cache(self._describe_child)
        self._shared = cache(lambda tree: tree)

    def derivation(self, record: Record) -> list[DerivationStep]:
        """Extract a tree's derivation. Discontinuous phrases are first split into their parts."""
        record = split_discontinuous(unwrap_tree(record))[0]
        heads, (words, phrases) = self.finder.heads(record), self._children(record)
        growing = _DerivationBuilder(len(words))
        anchors = [0] * len(phrases)
        for phrase in reversed(range(len(phrases))):
            nodes, label = heads.children[phrase], phrases[phrase].label
            children = tuple([words[~node] if node < 0 else phrases[node] for node in nodes])
            cut = self._cut(label, children, nodes.index(heads.child[phrase]))
            below = [~node if node < 0 else anchors[node] for node in nodes]
            anchors[phrase] = growing.add_node(label, children, below, cut)
            growing.labels[below[cut.anchor]].append(record.labels[phrase])
        return [
            DerivationStep(
                word, words[at].label, self._shared(growing.tree(at)), *growing.place(at)
            )
            for at, word in enumerate(record.words)
        ]

    def restores(self, record: Record, derivation: Derivation) -> bool:
        """Return whether the derivation yields the record's tree, including its function tags."""
        original, again = unwrap_tree(record), derive_tree(derivation)
        return (
            original.words == again.words
            and original.parents == again.parents
            and original.labels == again.labels
            and original.phrase_parents == again.phrase_parents
        )

    def _children(self, record: Record) -> tuple[list[_Child], list[_Child]]:
        word_edges = record.word_fields.get("edge") or [""] * len(record.words)
        phrase_edges = record.phrase_fields.get("edge") or [""] * len(record.labels)
        words = [
            self._child(tag, edge, False, not self.finder.is_word(word, tag))
            for word, tag, edge in zip(record.words, record.tags, word_edges, strict=True)
        ]
        pairs = zip(record.labels, phrase_edges, strict=True)
        return words, [self._child(label, edge, True, False) for label, edge in pairs]

    def _describe_child(self, label: str, edge: str, is_phrase: bool, is_mark: bool) -> _Child:
        functions = frozenset([edge, *re.split("[-=]", label[len(category(label)) :])])
        name = category(label) if is_phrase else self.tagset.reduced(label)
        return _Child(name, functions, is_phrase, is_mark)

    def _names(self, label: str) -> tuple[str, str]:
        return label, f"class:{self.tagset.kind_of(label)}"

    def _is_listed(self, label: str, listed: tuple[str, ...]) -> bool:
        return any(matches(name, listed) for name in self._names(label))

    def _assign_roles(self, label: str, children: tuple[_Child, ...], head: int) -> _ChildRoles:
        edges = (len(children) - 1, 0) if len(children) > 1 else ()
        repeats = [at for at in edges if children[at].is_phrase and children[at].label == label]
        if head in repeats:
            return self._auxiliary(children, head)
        is_auxiliary = self._is_listed(label, self.rules.feet) and not children[head].is_phrase
        foot = repeats[0] if repeats and is_auxiliary else None
        others = [at for at in range(len(children)) if at not in (head, foot)]
        after = [at for at in others if at > head and not children[at].is_mark]
        first = after[:1] if self._is_listed(label, self.rules.first_after_head) else []
        arguments = (at for at in others if self._is_argument(label, children[at], at in first))
        return _ChildRoles(head, foot, frozenset(arguments))

    def _auxiliary(self, children: tuple[_Child, ...], foot: int) -> _ChildRoles:
        """Split off an auxiliary tree, anchored by a coordinator or the child nearest the foot."""
        others = sorted(range(len(children)), key=lambda at: abs(at - foot))[1:]
        spoken = [at for at in others if not children[at].is_mark] or others
        for anchor, conjunct in pairwise(spoken):
            if children[anchor].label in self.finder.rules.coordinators:
                same = (at for at in spoken if children[at].label == children[foot].label)
                beyond = (at for at in same if abs(at - foot) > abs(anchor - foot))
                return _ChildRoles(anchor, foot, frozenset([next(beyond, conjunct)]))
        return _ChildRoles(spoken[0], foot, frozenset())

    def _is_argument(self, parent: str, child: _Child, is_first_after_head: bool) -> bool:
        if child.functions.intersection(self.rules.argument_functions) or is_first_after_head:
            return True
        if child.functions.intersection(self.rules.adjunct_functions) or not child.is_phrase:
            return False
        listed = (self.rules.arguments.get(name, ()) for name in self._names(parent))
        return any(self._is_listed(child.label, labels) for labels in listed)


class _DerivationBuilder:
    """The elementary trees of one sentence, built from the bottom up."""

    def __init__(self, length: int) -> None:
        self.labels: list[list[str]] = [[] for _ in range(length)]
        self._spines: list[list[SpineNode]] = [[] for _ in range(length)]
        self._site_counts = [0] * length
        self._uses: dict[int, tuple[int, str, int]] = {}
        self._places: dict[int, tuple[int, int, int]] = {}

    def tree(self, word: int) -> ElementaryTree:
        return ElementaryTree(tuple(self._spines[word]), *self._uses.get(word, ()))

    def place(self, word: int) -> tuple[int, int, int, tuple[str, ...]]:
        return *self._places.get(word, (-1, 0, 0)), tuple(self.labels[word])

    def add_node(
        self, label: str, children: tuple[_Child, ...], words: list[int], cut: _ChildRoles
    ) -> int:
        """Add a phrase to its anchor's spine, and attach its other children.

        Sites are numbered as in ``sites_of``.

        Args:
            words: For each child, the word whose elementary tree contains the child's top node.

        Returns:
            The corresponding word for the phrase itself.
        """
        anchor = words[cut.anchor]
        site = self._site_counts[anchor]
        slots: dict[int, list[str]] = {LEFT: [], RIGHT: []}
        outwards = {RIGHT: range(cut.anchor + 1, len(words)), LEFT: range(cut.anchor - 1, -1, -1)}
        for side, places in outwards.items():
            for at in places:
                if at in cut.arguments:
                    slots[side].append(children[at].label if children[at].is_phrase else WORD)
                    self._attach(words[at], anchor, site + 1)
                    site += 2
                elif at != cut.foot:
                    self._uses[words[at]] = SISTER, label, side
                    self._attach(words[at], anchor, site)
            site += 1
        self._spines[anchor].append(SpineNode(label, tuple(slots[LEFT]), tuple(slots[RIGHT])))
        self._site_counts[anchor] = site + 1
        if cut.foot is None:
            return anchor
        host = words[cut.foot]
        self._uses[anchor] = ADJUNCTION, label, LEFT if cut.anchor < cut.foot else RIGHT
        self._attach(anchor, host, self._site_counts[host] - 1)
        return host

    def _attach(self, word: int, parent: int, site: int) -> None:
        self._places[word] = parent, site, len(self._places)
