"""Find the head of each phrase of a tree."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from engine.data.corpus.labels import category
from engine.data.corpus.parts_of_speech import PartOfSpeech, part_of_speech
from engine.data.corpus.record import Record
from engine.data.corpus.tagset import Tagset, has_no_letter_or_digit, matches
from engine.data.dependencies.head_rules import (
    HeadRules,
    HeadSearch,
    fallback_rules,
    head_rules_for,
)


class Heads(NamedTuple):
    """The heads of a tree. Each list has an item for each phrase.

    Attributes:
        children: The phrase's children, as node references.
        child: Its head child, as a node reference.
        word: The terminal that is its head word.
    """

    children: list[list[int]]
    child: list[int]
    word: list[int]


class HeadCandidate(NamedTuple):
    """The properties of a child that head rules can test.

    ``weight`` is 2 for words, 1 for punctuation and 0 for traces.
    """

    label: str
    is_phrase: bool
    edge: str
    word_class: str
    weight: int


class Rank(NamedTuple):
    """A child's priority: the lowest rank is the head. ``from_right`` says how ties are broken."""

    lightness: int
    search: int
    from_right: bool


def phrase_over(label: str, edge: str, head: HeadCandidate) -> HeadCandidate:
    """Describe a phrase as a child. It takes its word class and weight from its head."""
    return HeadCandidate(label, True, edge, head.word_class, head.weight)


class HeadFinder:
    """Applies head rules to trees.

    Punctuation heads only a phrase with no word, and a trace heads only a phrase of traces.

    >>> from engine.data.corpus.profiles import named_profile
    >>> tree = Record(["we", "ran"], ["PRP", "VBD"], [1, 2], [], ["S", "NP", "VP"], [-1, 0, 0])
    >>> finder = HeadFinder(named_profile("penn"))
    >>> finder.heads(tree).word, finder.governors(tree)
    ([1, 0, 1], [1, -1])
    """

    def __init__(self, tagset: Tagset, rules: HeadRules | None = None) -> None:
        self.tagset, self.rules = tagset, rules or head_rules_for(tagset)
        self._fallback = fallback_rules(self.rules.head_final).phrases
        # A treebank repeats a few thousand productions, so each is decided once.
        self._choose = cache(self._choose_head)
        self.rank = cache(self._rank)
        self.describe_terminal = cache(self._describe_terminal)
        self._category = cache(category)
        self._phrase = cache(phrase_over)

    def is_word(self, word: str, tag: str) -> bool:
        """Whether a terminal is not punctuation."""
        if tag and self.tagset.punctuation:
            return self.describe_terminal(tag, "").weight == 2
        return tag in self.rules.words or not has_no_letter_or_digit(word)

    def heads(self, record: Record) -> Heads:
        """Find every phrase's head. Parents must precede children, as in any corpus's records."""
        children, count = record.children(), len(record.labels)
        word_edges = record.word_fields.get("edge") or [""] * len(record.words)
        phrase_edges = record.phrase_fields.get("edge") or [""] * count
        terminals = list(map(self.describe_terminal, record.tags, word_edges))
        for at, empty in enumerate(record.empty):
            if empty or not (record.tags[at] and self.tagset.punctuation):
                weight = 0 if empty else 1 + self.is_word(record.words[at], record.tags[at])
                terminals[at] = terminals[at]._replace(weight=weight)
        heads = Heads(children, [0] * count, [0] * count)
        phrases: dict[int, HeadCandidate] = {}
        for phrase in reversed(range(count)):
            label, nodes = self._category(record.labels[phrase]), children[phrase]
            seen = tuple([terminals[~node] if node < 0 else phrases[node] for node in nodes])
            heads.child[phrase] = child = nodes[self._choose(label, seen)]
            heads.word[phrase] = word = ~child if child < 0 else heads.word[child]
            phrases[phrase] = self._phrase(label, phrase_edges[phrase], terminals[word])
        return heads

    def governors(self, record: Record) -> list[int]:
        """For each terminal, the terminal that it depends on, or -1 for the root."""
        heads = self.heads(record)
        governors = [-1] * len(record.words)
        for children, child, word in zip(*heads, strict=True):
            for node in children:
                if node != child:
                    governors[~node if node < 0 else heads.word[node]] = word
        return governors

    def _describe_terminal(self, tag: str, edge: str) -> HeadCandidate:
        tagset, tag = self.tagset, self.tagset.reduced(tag)
        classes = (("noun", tagset.nouns), ("verb", tagset.verbs))
        word_class = next((name for name, tags in classes if matches(tag, tags)), "")
        if part_of_speech(tag, tagset) is PartOfSpeech.ADPOSITION:
            word_class = word_class or "adposition"
        is_mark = matches(tag, tagset.punctuation) and tag not in self.rules.words
        return HeadCandidate(tag, False, edge, word_class, 1 if is_mark else 2)

    def _choose_head(self, label: str, children: Sequence[HeadCandidate]) -> int:
        ranks = [self.rank(label, child) for child in children]
        best = min(ranks)
        found = [at for at, rank in enumerate(ranks) if rank == best]
        return found[-1 if best.from_right else 0]

    def _rank(self, label: str, child: HeadCandidate) -> Rank:
        if child.edge in self.rules.edges:
            return Rank(-child.weight, -1, False)
        return Rank(-child.weight, *self._first_search(label, child))

    def _first_search(self, label: str, child: HeadCandidate) -> tuple[int, bool]:
        """Return the number and direction of the first search that matches a child.

        A child that no search matches ranks after them all, in the direction of the last search.
        """
        names, searches = self._names(child), self._searches(label)
        for number, (from_right, wanted) in enumerate(searches):
            if any(matches(name, wanted) for name in names):
                return number, from_right
        return len(searches), searches[-1].from_right

    def _names(self, child: HeadCandidate) -> tuple[str, ...]:
        kind = self.tagset.kind_of(child.label) if child.is_phrase else child.word_class
        return child.label, f"edge:{child.edge}", f"class:{kind}", f"headed:{child.word_class}"

    def _searches(self, label: str) -> tuple[HeadSearch, ...]:
        keys = (label, f"class:{self.tagset.kind_of(label)}", "*")
        tables = (self.rules.phrases, self._fallback)
        return next(table[key] for table in tables for key in keys if key in table)
