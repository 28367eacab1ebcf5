"""Narrow a pattern so that it keeps the matches marked right and drops those marked wrong.

Simple candidate conditions for each node of the pattern are read off the marked matches. Among
those that hold in every right match, a greedy set cover picks the simplest that exclude the wrong
matches, and these are added to the pattern.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.application.search.fields import write_condition
from engine.application.search.grammatical_functions import functions_of
from engine.application.search.hits import Hit
from engine.application.search.label_matching import LabelMatcher, quote_category
from engine.application.search.layers import SearchLayer
from engine.application.search.matcher import Matcher
from engine.application.search.node_table import PHRASE, TAG, WORD, NodeTable
from engine.application.search.parser import parse
from engine.application.search.pattern import (
    CompoundCondition,
    Condition,
    PatternNode,
    RelationCondition,
    nodes_in,
)
from engine.application.search.query import read_query
from engine.application.search.scanner import Scanner, quote
from engine.data.corpus.interlinear import GLOSS
from engine.support.arrays import Array, Flags
from engine.support.errors import SettingError
from engine.support.progress import Report, silent

Match = Mapping[str, Hit]


class Refinement(NamedTuple):
    """A refined pattern.

    Attributes:
        added: Each new condition, described in words.
        left: How many wrong matches could not be told from the right ones.
    """

    pattern: str
    added: list[str]
    left: int


@dataclass(frozen=True)
class _Test:
    """A kind of condition, with its wording and cost, each plain and negated.

    A condition that users seldom intend has a higher cost.
    """

    relation: str
    meanings: tuple[str, str]
    costs: tuple[float, float]


_FUNCTION = _Test("==", ("has the function {}", "does not have the function {}"), (2, 4))
_ANY_FUNCTION = _Test("==", ("has a function", "has no function"), (3, 2.5))
_LABEL = _Test("==", ("is {}", "is not {}"), (3, 4))
_EMPTY = _Test("<<:", ("is an empty element", "is not an empty element"), (4, 2))
_CHILD = _Test("<", ("has the child {}", "has no child {}"), (5, 6))
_PARENT = _Test(">", ("is a child of {}", "is not a child of {}"), (6, 7))
_HEAD = _Test("<<#", ("is headed by {}", "is not headed by {}"), (6, 8))
_FEATURE = _Test("<<#", ("has a head with {}", "has no head with {}"), (5, 7))
_SISTER = _Test("$", ("has the sister {}", "has no sister {}"), (7, 8))
_PREVIOUS = _Test("$-", ("comes just after {}", "does not come just after {}"), (7, 8))
_NEXT = _Test("$+", ("comes just before {}", "does not come just before {}"), (7, 8))
_AFTER = _Test(",,", ("comes after {}", "does not come after {}"), (3, 3.5))
_ADJACENT = _Test(",", ("comes just after {}", "does not come just after {}"), (5, 7))
# One of several words or labels is a last resort, and costs this much for each.
_COST_OF_ALTERNATIVE = 4


class _Candidate(NamedTuple):
    node: PatternNode
    text: str
    meaning: str
    cost: float
    holds: Flags


def refine(
    pattern: str,
    layer: SearchLayer,
    right: Sequence[Match],
    wrong: Sequence[Match],
    report: Report = silent,
) -> Refinement:
    """Add conditions to a pattern.

    Args:
        pattern: A tree pattern with no ``||``.
        layer: The trees in which the matches were found.
        right: Matches to keep, each as ``Hits.nodes_of`` gives it. There must be at least one.
        wrong: Matches to lose.
        report: Is called now and then, and may cancel.
    """
    query = read_query(pattern)
    if len(query.patterns) != 1 or query.marks:
        raise SettingError("Only a single tree pattern can be refined, with no || or {missing}.")
    judged = [*right, *wrong]
    sentences = [match[""].sentence for match in judged]
    forest = NodeTable(layer.corpus, layer.rows[layer.indices.searchsorted(sentences)])
    labels = LabelMatcher(query.text, layer.corpus.strings, report)
    named = _name_all(query.patterns[0])
    found, bound = _bind(named, forest, labels, judged)
    is_right = np.arange(len(judged)) < len(right)
    if not (found & is_right).any():
        raise SettingError("Mark at least one match as right.")
    bound, is_right = {name: nodes[found] for name, nodes in bound.items()}, is_right[found]
    candidates = [
        candidate
        for candidate in _list_candidates(named, forest, labels, bound, is_right)
        if candidate.holds[is_right].all()
    ]
    chosen, left = _choose_by_set_cover(candidates, ~is_right)
    added = [f"{_title(each.node, query.text)} {each.meaning}" for each in chosen]
    return Refinement(_write_into(query.text, chosen), added, left)


def _is_given_name(name: str) -> bool:
    return not name.startswith("#")


def _name_all(node: PatternNode) -> PatternNode:
    """Give a name to every node that each match must have, so that the matcher reports it."""

    def visit(condition: Condition) -> Condition:
        if isinstance(condition, RelationCondition):
            return replace(condition, node=_name_all(condition.node))
        is_needed = condition.how == "&"
        return (
            CompoundCondition("&", tuple(map(visit, condition.parts))) if is_needed else condition
        )

    is_reference = node.same_as or node.label_of
    name = node.name or ("" if is_reference else f"#{node.end}")
    return replace(node, name=name, conditions=tuple(map(visit, node.conditions)))


def _bind(
    root: PatternNode, forest: NodeTable, labels: LabelMatcher, judged: Sequence[Match]
) -> tuple[Flags, dict[str, Array]]:
    """Which of the marked matches the pattern still finds, and with which nodes."""
    matcher = Matcher(root, forest, labels, silent)

    def find_row(sentence: int, match: Match, name: str, node: PatternNode) -> int:
        if name not in match:
            return -1
        row = forest.node_of(sentence, match[name].node)
        # A hit does not say whether it is a tag or its word.
        return row + int(forest.kind[row] == TAG and not matcher.allows(node, row))

    given = {
        node.name: np.array([find_row(at, each, node.name, node) for at, each in enumerate(judged)])
        for node in nodes_in(root)
        if node.name
    }
    tops = np.array([find_row(at, each, "", root) for at, each in enumerate(judged)])
    return matcher.test(tops, given)


def _list_candidates(
    root: PatternNode,
    forest: NodeTable,
    labels: LabelMatcher,
    bound: Mapping[str, Array],
    is_right: Flags,
) -> Iterator[_Candidate]:
    earlier: list[str] = []
    for node in nodes_in(root):
        if not node.name or node.same_as or node.label_of or (bound[node.name] < 0).any():
            continue
        rows = bound[node.name]
        offers = [list(_list_facts(forest, row)) for row in rows.tolist()]
        tests = {offer: 0.0 for each in offers for offer in each}
        for name in earlier:
            tests |= {(test, f"={name}"): 0.0 for test in (_AFTER, _ADJACENT)}
        for test in (_LABEL, _HEAD):
            # The word of a head comes before its tag among the offers.
            firsts = (next(o for t, o in each if t is test) for each in offers)
            seen = sorted({other for other, kept in zip(firsts, is_right, strict=True) if kept})
            listed = "|".join([seen[0], *(other.removeprefix("@") for other in seen[1:])])
            tests.setdefault((test, listed), _COST_OF_ALTERNATIVE * (len(seen) - 1))
        for (test, other), extra in tests.items():
            # A word is its own head.
            is_own = test.relation == "<<#" and (forest.kind[rows] == WORD).all()
            text = f"{'==' if is_own else test.relation} {other}"
            matcher = Matcher(parse(f"__ {text}", earlier)[0], forest, labels, silent)
            holds = matcher.test(rows, bound)[0]
            meaning, opposite = (each.format(_in_words(other)) for each in test.meanings)
            yield _Candidate(node, text, meaning, test.costs[0] + extra, holds)
            if not extra:
                yield _Candidate(node, f"!{text}", opposite, test.costs[1], ~holds)
        earlier += [node.name] * _is_given_name(node.name)


def _list_facts(forest: NodeTable, row: int) -> Iterator[tuple[_Test, str]]:
    """Yield the facts about one node, each as a test and the description of the other node."""
    corpus, parent = forest.corpus, int(forest.parent[row])

    def describe(node: int) -> str:
        text = corpus.strings[forest.label[node]]
        return quote(text) if forest.kind[node] == WORD else quote_category(text)

    for function in functions_of(forest, row):
        if condition := write_condition("function", function):
            yield _FUNCTION, f"__{condition}"
            yield _ANY_FUNCTION, "__{function:__}"
    yield _LABEL, describe(row)
    word = int(forest.head_words[row])
    yield _HEAD, describe(word)
    if forest.kind[row] == PHRASE:
        for child in np.flatnonzero(forest.parent == row).tolist():
            yield _CHILD, describe(child)
        if forest.kind[word - 1] == TAG:
            is_empty = not forest.is_spoken[word]
            yield _EMPTY if is_empty else _HEAD, describe(word - 1)
    for name in ("lemma", "morph", GLOSS):
        if name in corpus.terminals.texts:
            value = corpus.strings[corpus.terminals.texts[name][forest.source[word]]]
            parts = {"lemma": [value], "morph": value.split("|")}.get(
                name, re.split("[-=.]", value)
            )
            conditions = filter(None, (write_condition(name, part) for part in parts))
            yield from ((_FEATURE, f"__{condition}") for condition in conditions)
    if parent >= 0:
        if forest.visible[parent]:
            yield _PARENT, describe(parent)
        for sister in np.flatnonzero(forest.parent == parent).tolist():
            step = forest.place[sister] - forest.place[row]
            near = {-1: [_PREVIOUS], 1: [_NEXT]}.get(step, [])
            yield from ((test, describe(sister)) for test in [_SISTER] * bool(step) + near)


def _choose_by_set_cover(
    candidates: Sequence[_Candidate], is_wrong: Flags
) -> tuple[list[_Candidate], int]:
    """Greedy set cover: each next condition rules out the most wrong matches for its cost."""
    chosen: list[_Candidate] = []

    def count_left(conditions: Sequence[_Candidate]) -> int:
        return int(np.all([is_wrong, *(each.holds for each in conditions)], axis=0).sum())

    while candidates and (left := count_left(chosen)):
        best = max(candidates, key=lambda each: (left - count_left([*chosen, each])) / each.cost)
        if count_left([*chosen, best]) == left:
            break
        chosen.append(best)
    for one in sorted(chosen, key=lambda each: -each.cost):
        if count_left(rest := [each for each in chosen if each is not one]) == count_left(chosen):
            chosen = rest
    return chosen, count_left(chosen)


def _write_into(text: str, chosen: Sequence[_Candidate]) -> str:
    by_node: dict[PatternNode, list[str]] = defaultdict(list)
    for each in chosen:
        by_node[each.node].append(each.text)
    for node in sorted(by_node, key=lambda each: -each.end):
        start, conditions = node.description.position, by_node[node]
        own = text[start : node.end]
        functions = [each for each in conditions if each.startswith("== __{function:")]
        if functions and not node.function:
            scanner = Scanner(own)
            scanner.description()
            conditions.remove(functions[0])
            own = own[: scanner.at] + functions[0].removeprefix("== __") + own[scanner.at :]
        own = " ".join([own, *conditions])
        stands_first = text[:start].rstrip()[-1:] in ("", "(")
        has_choice = any(
            isinstance(each, CompoundCondition) and each.how == "|" for each in node.conditions
        )
        needs_group = conditions and (has_choice or not stands_first)
        text = text[:start] + (f"({own})" if needs_group else own) + text[node.end :]
    return text


def _title(node: PatternNode, text: str) -> str:
    own = text[node.description.position : node.end]
    return node.name if _is_given_name(node.name) else f"the {own.removeprefix('@')}"


def _in_words(description: str) -> str:
    return re.sub(r"^[@=]|^__\{(function:)?|\}$", "", description).replace("|", " or ")
