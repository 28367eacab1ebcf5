"""Build one sentence's phrase-structure tree from its dependencies."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import NamedTuple

from engine.data.corpus.labels import ADDED_ROOT, INDUCED_LABEL
from engine.data.corpus.parts_of_speech import PartOfSpeech, part_of_speech
from engine.data.corpus.profiles import named_profile
from engine.data.corpus.record import Record
from engine.data.corpus.tagset import Tagset, has_no_letter_or_digit, matches
from engine.data.dependencies.phrase_rules import PhraseRules, ProjectionLayer
from engine.data.dependencies.tree_algorithms import dependents, projectivise, restrict_tree

_NOT_IN_FUNCTION = re.compile(r"[-=\s()]+")


@dataclass(slots=True)
class _ProjectedPhrase:
    """A phrase being built. A child is a phrase or a word's position.

    ``layers`` are the numbers of the layers that its head has filled.
    """

    label: str
    children: "list[_ProjectedPhrase | int]"
    layers: frozenset[int] = field(default_factory=frozenset)


_Node = _ProjectedPhrase | int


class _Word(NamedTuple):
    """A word's relation and layers. ``names`` are those by which rules match it as a dependent."""

    relation: str
    names: frozenset[str]
    layers: tuple[ProjectionLayer, ...]


class Projector:
    """Builds phrases by projecting each head to the layers that its dependents require.

    >>> from engine.data.dependencies.phrase_rules import UNIVERSAL, shipped_phrase_rules
    >>> from engine.data.corpus.tree import Tree
    >>> words = Record(["in", "Rome"], ["ADP", "PROPN"], word_fields={"relation": ["case", "root"]})
    >>> projector = Projector(named_profile("universal"), shipped_phrase_rules(UNIVERSAL))
    >>> print(Tree(projector.project(words, [1, -1])))
    (PP (ADP in) (NP (PROPN Rome)))
    """

    def __init__(self, tagset: Tagset, rules: PhraseRules) -> None:
        self.tagset, self.rules = tagset, rules
        self._universal = named_profile("universal")
        self._part = cache(self._part_of_speech)
        self._word = cache(self._describe)
        self._is_mark = cache(partial(matches, patterns=tagset.punctuation))

    def content_words(self, record: Record) -> list[int]:
        """Return the positions of the words that are not punctuation, or all if there are none."""
        kept = [
            at
            for at, (word, tag, upos, relation) in enumerate(self._rows(record))
            if not (relation in self.rules.punctuation or self._is_punctuation(word, tag, upos))
        ]
        return kept or list(range(len(record.words)))

    def project(self, record: Record, governors: Sequence[int]) -> Record:
        """Build a sentence's tree. Non-projective arcs are lifted first.

        Args:
            governors: Each word's head, or -1 for a root. There must be no cycle.
        """
        kept, rows = self.content_words(record), list(self._rows(record))
        heads = projectivise(restrict_tree(governors, kept))
        parts = [self._part(*rows[at][1:3]) for at in kept]
        words = []
        for place, (at, head) in enumerate(zip(kept, heads, strict=True)):
            _, tag, upos, relation = rows[at]
            side = "left" if place < head else "right"
            is_compound = parts[place] is parts[head] is PartOfSpeech.NOUN
            relation = relation if head >= 0 else "root"
            words.append(self._word(upos or tag, parts[place], relation, side, is_compound))
        tops = self._build(words, heads)
        if len(tops) > 1 or isinstance(tops[0], int):
            tops = [_ProjectedPhrase(ADDED_ROOT if len(tops) > 1 else INDUCED_LABEL, tops)]
        return _as_record(record, tops[0], kept)

    def _rows(self, record: Record) -> "zip[tuple[str, str, str, str]]":
        blank = [""] * len(record.words)
        upos, relations = (record.word_fields.get(name, blank) for name in ("upos", "relation"))
        return zip(record.words, record.tags, upos, relations, strict=True)

    def _is_punctuation(self, word: str, tag: str, upos: str) -> bool:
        if upos:
            return upos == "PUNCT"
        if tag and self.tagset.punctuation:
            return self._is_mark(self.tagset.reduced(tag))
        return has_no_letter_or_digit(word)

    def _part_of_speech(self, tag: str, upos: str) -> PartOfSpeech | None:
        if upos:
            return part_of_speech(upos, self._universal)
        return part_of_speech(self.tagset.reduced(tag), self.tagset)

    def _describe(
        self, tag: str, part: PartOfSpeech | None, relation: str, side: str, is_compound: bool
    ) -> _Word:
        if self.rules.relations:
            names = {relation, relation.partition(":")[0]}
        else:
            names = {relation, tag, part or tag, f"{side}:{part}", f"{side}:*"}
            names |= {"compound"} if is_compound else set()
        return _Word(relation, frozenset(names), self.rules.layers(tag, part))

    def _build(self, words: list[_Word], heads: list[int]) -> list[_Node]:
        left, right = dependents(heads)
        roots = [word for word, head in enumerate(heads) if head < 0]
        order = list(roots)
        for word in order:
            order += left[word] + right[word]
        built: dict[int, list[_Node]] = {}
        for word in reversed(order):
            built[word] = self._project_head(word, words, (left[word], right[word]), built)
        return [node for root in roots for node in built[root]]

    def _project_head(
        self,
        head: int,
        words: list[_Word],
        sides: tuple[list[int], list[int]],
        built: dict[int, list[_Node]],
    ) -> list[_Node]:
        """Build a head's phrase. A conjunct's coordinators are returned beside it, as sisters."""
        word, rules = words[head], self.rules
        outside: list[list[_Node]] = [[], []]
        for side, nodes in zip(sides, outside, strict=True):
            is_conjunct = word.names & rules.conjuncts
            while side and is_conjunct and words[side[-1]].names & rules.coordinators:
                nodes[:0] = built[side.pop()][:: -1 if side is sides[0] else 1]
        # Layer n is step 2n. The conjuncts that are joined just outside it are step 2n + 1.
        steps: dict[int, tuple[list[int], list[int]]] = {}
        for number, side in enumerate(sides):
            step = 0
            for each in side:
                step = max(step, self._step(word, words[each], built[each]))
                steps.setdefault(step, ([], []))[number].append(each)
        own_names = {f"as:{name}" for name in word.names}
        for number, layer in enumerate(word.layers):
            if layer.takes & own_names:
                steps.setdefault(2 * number, ([], []))
        if steps or not word.names & rules.bare:
            steps.setdefault(0, ([], []))
        node: _Node = head
        filled = frozenset(step // 2 for step in steps if not step % 2)
        for step, (before, after) in sorted(steps.items()):
            inner = [each for at in reversed(before) for each in built[at]]
            inner += [node, *(each for at in after for each in built[at])]
            is_coordination = step % 2 and isinstance(node, _ProjectedPhrase)
            label = node.label if is_coordination else word.layers[step // 2].label  # type: ignore[union-attr]
            node = _ProjectedPhrase(label, inner, filled)
        if isinstance(node, _ProjectedPhrase) and word.relation not in ("", "root"):
            node.label += "-" + _NOT_IN_FUNCTION.sub("_", word.relation)
        return [*reversed(outside[0]), node, *outside[1]]

    def _step(self, head: _Word, dependent: _Word, nodes: list[_Node]) -> int:
        if not dependent.names & self.rules.conjuncts:
            taking = (at for at, layer in enumerate(head.layers) if layer.takes & dependent.names)
            return 2 * next(taking, 0)
        # "in A and B" coordinates noun phrases, and "in A and in B" the PPs around them.
        phrases = [node for node in nodes if isinstance(node, _ProjectedPhrase) and node.layers]
        label = dependent.layers[max(phrases[-1].layers)].label if phrases else ""
        alike = [at for at, layer in enumerate(head.layers) if layer.label == label]
        return 2 * max(alike, default=0) + 1


def _as_record(record: Record, root: _Node, kept: list[int]) -> Record:
    """Convert to a record. Punctuation joins the lowest phrase with words on both sides of it."""
    labels: list[str] = []
    phrase_parents: list[int] = []
    parents = [0] * len(record.words)
    pending: list[tuple[_Node, int]] = [(root, -1)]
    last, lowest = -1, 0
    while pending:
        node, parent = pending.pop()
        lowest = min(lowest, max(parent, 0))
        if isinstance(node, int):
            at = kept[node]
            parents[last + 1 : at + 1] = [*[lowest] * (at - last - 1), parent]
            last, lowest = at, parent
        else:
            pending += ((child, len(labels)) for child in reversed(node.children))
            labels.append(node.label)
            phrase_parents.append(parent)
    return replace(record, labels=labels, phrase_parents=phrase_parents, parents=parents)
