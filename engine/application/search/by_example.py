"""Query by example: write a tree pattern from the nodes that a user has selected in one tree."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import count, groupby, pairwise

import numpy as np

from engine.application.search.fields import write_condition
from engine.application.search.grammatical_functions import functions_of
from engine.application.search.label_matching import basic_category, quote_category
from engine.application.search.node_table import PHRASE, TAG, WORD, NodeTable
from engine.application.search.scanner import quote
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import EMPTY_TAG, LabelParts
from engine.data.corpus.parts_of_speech import VERBAL, PartOfSpeech, part_of_speech
from engine.support.caching import cached
from engine.support.errors import SettingError

MAX_SELECTED = 6
NO_FUNCTION = "(none)"
# A longer path between two nodes is written as "anywhere below".
_LONGEST_PATH = 3
_MOST_TAGS_LISTED = 8
_NAMES_BY_FUNCTION = {
    **dict.fromkeys(("sbj", "sb", "su", "suj", "subj", "nsubj"), "subject"),
    **dict.fromkeys(("obj", "oa", "ob1", "obj1", "dobj"), "object"),
}


class Aspect(StrEnum):
    """A property of a selected node that the pattern can require.

    A phrase's word, lemma and tag are its head's. A word's label is its part of speech. An
    overt phrase is more than an empty element.
    """

    WORD = "word"
    LEMMA = "lemma"
    TAG = "tag"
    LABEL = "label"
    FUNCTION = "function"
    OVERT = "overt"
    ORDER = "order"


@dataclass(frozen=True)
class SelectedNode:
    """A selected node's reference, its name in the pattern, and the aspects that are required."""

    node: int
    name: str
    aspects: frozenset[Aspect]


class ExampleTree:
    """One sentence's tree, from which patterns are written. Every such pattern matches it.

    Args:
        row: The sentence's index in ``corpus``.

    >>> import engine
    >>> example = ExampleTree(engine.sample_corpus(), 0)
    >>> print(example.write_pattern(example.select([], 2)))
    @NP{function:SBJ}=subject !<<: -NONE-
    """

    def __init__(self, corpus: Corpus, row: int) -> None:
        self._corpus, self._forest = corpus, NodeTable(corpus, np.array([row]))
        self.row, self.record = row, corpus.record(row)

    def can_select(self, node: int) -> bool:
        """Whether a node can be selected. A root with no label cannot, as no pattern matches it."""
        return bool(self._forest.visible[self._row(node)])

    def select(self, selected: Sequence[SelectedNode], node: int) -> list[SelectedNode]:
        """Return the selection with one more node, which gets a name and the default aspects."""
        if not self.can_select(node):
            raise SettingError("The top of this tree has no label. Select a phrase under it.")
        if len(selected) == MAX_SELECTED:
            raise SettingError(f"An example can have {MAX_SELECTED} nodes at most.")
        values = self._own_values(self._row(node))
        general = next(each for each in (Aspect.LABEL, Aspect.TAG, Aspect.WORD) if each in values)
        stem = _NAMES_BY_FUNCTION.get(values.get(Aspect.FUNCTION, "").lower(), "")
        above = self._forest.parent[self._row(node)]
        kinds = [self._corpus.tagset.kind_of(self._label(at)) for at in (self._row(node), above)]
        has_function = values.get(Aspect.FUNCTION, NO_FUNCTION) != NO_FUNCTION
        if node >= 0 and above >= 0 and kinds == ["NP", "VP"] and not has_function:
            stem = "object"
        stem = stem or re.sub(r"\W", "", values[general].lower() * (general != Aspect.WORD))
        names = (f"{stem or 'word'}{number if number > 1 else ''}" for number in count(1))
        name = next(each for each in names if all(each != other.name for other in selected))
        # Every word of a dependency tree has a relation, and most would only narrow the search.
        has_role = (node >= 0 and has_function) or stem in _NAMES_BY_FUNCTION.values()
        aspects = {general, Aspect.ORDER, Aspect.OVERT, *[Aspect.FUNCTION] * has_role}
        added = [*selected, SelectedNode(node, name, frozenset(aspects))]
        return sorted(added, key=lambda each: self._row(each.node))

    def list_values(self, selected: Sequence[SelectedNode]) -> list[dict[Aspect, str]]:
        """Return each selected node's value for each aspect that applies to it."""
        by_row = self._by_row(selected)
        values = {row: self._own_values(row) for row in by_row}
        for branches in self._branches(by_row).values():
            firsts = [self._first_under(branch, by_row) for branch in branches]
            for before, row in pairwise(firsts):
                values[row][Aspect.ORDER] = f"after {by_row[before].name}"
        return [values[self._row(each.node)] for each in selected]

    def write_pattern(self, selected: Sequence[SelectedNode]) -> str:
        """Write a pattern for the smallest part of the tree that connects the selected nodes."""
        names = [each.name for each in selected]
        if not names:
            raise SettingError("Select a phrase or a word in the tree.")
        if wrong := [name for name in names if not re.fullmatch(r"\w+", name)]:
            raise SettingError(f"“{wrong[0]}” cannot be a name. Use letters, digits and _.")
        if len(set(names)) < len(names):
            raise SettingError("Two nodes have the same name.")
        by_row = self._by_row(selected)
        branches, top = self._branches(by_row), 0
        while top not in by_row and len(branches[top]) == 1:
            top = branches[top][0]
        if self._forest.visible[top]:
            return self._write_node(top, by_row, branches)
        return self._write_sisters(branches[top], by_row, branches)

    def _row(self, node: int) -> int:
        return self._forest.node_of(0, node)

    def _by_row(self, selected: Sequence[SelectedNode]) -> dict[int, SelectedNode]:
        return {self._row(each.node): each for each in selected}

    def _label(self, row: int) -> str:
        return self._corpus.strings[int(self._forest.label[row])]

    def _branches(self, rows: Collection[int]) -> dict[int, list[int]]:
        """For each node on a path from the top to a selected one, its children on such paths."""
        found: dict[int, set[int]] = {row: set() for row in rows}
        for row in rows:
            while (parent := int(self._forest.parent[row])) >= 0:
                found.setdefault(parent, set()).add(row)
                row = parent
        return {row: sorted(children) for row, children in found.items()}

    @staticmethod
    def _first_under(branch: int, rows: Collection[int]) -> int:
        return min(row for row in rows if row >= branch)

    def _own_values(self, row: int) -> dict[Aspect, str]:
        forest, corpus = self._forest, self._corpus
        word = int(forest.head_words[row])
        tag = self._label(word - 1) if forest.kind[forest.parent[word]] == TAG else ""
        lemmas = corpus.terminals.texts.get("lemma")
        lemma = "" if lemmas is None else corpus.strings[lemmas[forest.source[word]]]
        function = next(iter(functions_of(forest, row)), "")
        is_phrase = forest.kind[row] == PHRASE
        values = {
            Aspect.LEMMA: write_condition("lemma", lemma) and lemma,
            Aspect.TAG: tag,
            Aspect.LABEL: basic_category(self._label(row)) if is_phrase else self._parts.get(tag),
            Aspect.FUNCTION: write_condition("function", function) and function,
        }
        if is_phrase and not function and self._has_functions:
            values[Aspect.FUNCTION] = NO_FUNCTION
        if is_phrase and self._has_traces and forest.is_spoken[word] and tag != EMPTY_TAG:
            values[Aspect.OVERT] = "has words"
        return {Aspect.WORD: self._label(word)} | {key: v for key, v in values.items() if v}

    @cached
    def _has_functions(self) -> bool:
        corpus, texts = self._corpus, self._corpus.phrases.texts
        labels = (corpus.strings[at] for at in corpus.distinct(texts["label"]))
        return "edge" in texts or any(LabelParts.parse(each).functions for each in labels)

    @cached
    def _has_traces(self) -> bool:
        """Whether there are empty elements that a pattern can tell by their tag."""
        terminals = self._corpus.terminals
        tags = self._corpus.distinct(terminals.texts["tag"][terminals.numbers["empty"]])
        return any(self._corpus.strings[tag] == EMPTY_TAG for tag in tags)

    @cached
    def _parts(self) -> dict[str, str | None]:
        """The part of speech of each tag in the corpus. All verb forms count as verbs."""
        corpus, tagset = self._corpus, self._corpus.tagset
        tags = (corpus.strings[at] for at in corpus.distinct(corpus.terminals.texts["tag"]))
        parts = {tag: part_of_speech(tagset.reduced(tag), tagset) for tag in tags if tag}
        return {tag: PartOfSpeech.VERB if each in VERBAL else each for tag, each in parts.items()}

    def _write_part_of_speech(self, part: str) -> str:
        """Describe a part of speech by its tags or, if they are many, their unique prefixes."""
        corpus, tags = self._corpus, sorted(t for t, each in self._parts.items() if each == part)
        if len(tags) <= _MOST_TAGS_LISTED:
            return "|".join(map(quote, tags))
        labels = {corpus.strings[at] for at in corpus.distinct(corpus.phrases.texts["label"])}
        others = (labels | self._parts.keys()) - set(tags)
        taken = {other[:end] for other in others for end in range(1, len(other) + 1)}
        starts, whole = set(), []
        for tag in tags:
            ends = range(1, len(tag) + 1)
            start = next((tag[:end] for end in ends if tag[:end] not in taken), "")
            if start.isalnum() and start.isascii():
                starts.add(start)
            else:
                whole.append(quote(tag))
        return "|".join([f"/^({'|'.join(sorted(starts))})/"] * bool(starts) + whole)

    def _describe(self, row: int, chosen: SelectedNode) -> str:
        values = {key: v for key, v in self._own_values(row).items() if key in chosen.aspects}
        kind, label, below = self._forest.kind[row], "__", []
        word = quote(values[Aspect.WORD]) if Aspect.WORD in values else "__"
        lemma = write_condition("lemma", values.get(Aspect.LEMMA, ""))
        lacks_function = values.get(Aspect.FUNCTION) == NO_FUNCTION
        function = write_condition("function", values.get(Aspect.FUNCTION, "")) * (
            not lacks_function
        )
        if kind == WORD:
            # A word has no children, which keeps __ from matching a phrase.
            return f"{word}{function}{lemma}={chosen.name}" + " !< __" * (word + lemma == "__")
        if kind == PHRASE:
            label = quote_category(self._label(row)) if Aspect.LABEL in values else label
            below = [f"<<# {quote(values[Aspect.TAG])}"] if Aspect.TAG in values else []
        elif Aspect.TAG in values:
            label = quote(values[Aspect.TAG])
        elif Aspect.LABEL in values:
            label = self._write_part_of_speech(values[Aspect.LABEL])
        if word + lemma != "__":
            below.append(f"{'<<#' if kind == PHRASE else '<'} {word}{lemma}")
        below += ["!== __{function:__}"] * lacks_function
        below += [f"!<<: {EMPTY_TAG}"] * (Aspect.OVERT in values)
        return " ".join([f"{label}{function}={chosen.name}", *below])

    def _write_node(
        self, row: int, by_row: dict[int, SelectedNode], branches: dict[int, list[int]]
    ) -> str:
        """Write a node, and the conditions that lead down to the selected nodes under it."""
        label = quote_category(self._label(row))
        own = self._describe(row, by_row[row]) if row in by_row else label
        if not branches[row]:
            return own
        path, relation = [row], "<"
        while len(below := branches[path[-1]]) == 1 and below[0] not in by_row:
            path.append(below[0])
        labels = [quote_category(self._label(each)) for each in path]
        runs = [len(list(run)) for _, run in groupby(labels)]
        if len(runs) > _LONGEST_PATH:
            relation = "<<"
        else:
            below = branches[path[runs[0] - 1]]
            # Auxiliaries stack verb phrases, and an example with none should find those too.
            is_between = row not in by_row and row > min(self._tops(by_row, branches))
            is_verbal = is_between and self._corpus.tagset.kind_of(self._label(row)) == "VP"
            relation = f"<+({label})" if runs[0] > 1 or is_verbal else "<"
        return f"{own} {relation} {_group(self._write_sisters(below, by_row, branches))}"

    @staticmethod
    def _tops(by_row: Collection[int], branches: dict[int, list[int]]) -> list[int]:
        return [row for row, below in branches.items() if row in by_row or len(below) > 1]

    def _write_sisters(
        self, rows: list[int], by_row: dict[int, SelectedNode], branches: dict[int, list[int]]
    ) -> str:
        firsts = [self._first_under(row, by_row) for row in rows]
        is_ordered = [Aspect.ORDER in by_row[first].aspects for first in firsts]
        text = ""
        for at in reversed(range(len(rows))):
            own = self._write_node(rows[at], by_row, branches)
            for earlier in range(at - 1):
                # Where order is free, a sister's sister could be the same node again.
                if not all(is_ordered[earlier + 1 : at + 1]):
                    relation = "!==" if rows[earlier] in by_row else "!<<"
                    own += f" {relation} ={by_row[firsts[earlier]].name}"
            text = f"{own} {'$++' if is_ordered[at + 1] else '$'} {_group(text)}" if text else own
        return text


def _group(text: str) -> str:
    return f"({text})" if " " in text else text
