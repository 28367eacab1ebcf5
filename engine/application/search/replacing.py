"""Make one edit at every match of a search: relabel, wrap, remove or move its named nodes."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from engine.application.search.hits import NO_NODE, Hit, Hits
from engine.data.corpus.record import Record
from engine.data.editing import tree_edits
from engine.data.editing.nodes import describe
from engine.data.editing.validation import EditError
from engine.support.errors import SettingError
from engine.support.progress import Report, silent

# Each edit renumbers the tree, so this field records each node's number at the time of the search.
_FOUND_AS = "found as"


class ReplaceAction(StrEnum):
    RELABEL = "relabel"
    WRAP = "wrap"
    REMOVE = "remove"
    MOVE = "move"


@dataclass(frozen=True)
class Replacement:
    """An edit to make at each match of a search.

    Args:
        action: "relabel", "wrap", "remove" or "move".
        names: The named nodes to edit, where "" is the match itself.
        label: The new label, for relabelling and wrapping.
        into: The name of the new parent, for moving.
        may_cross: Allow an edit that makes branches cross. Otherwise that match is skipped.
    """

    action: ReplaceAction
    names: tuple[str, ...] = ("",)
    label: str = ""
    into: str = ""
    may_cross: bool = False

    def check(self, known: Iterable[str]) -> None:
        """Raise ``SettingError`` if the edit cannot apply to any match with the ``known`` names."""
        if self.action not in tuple(ReplaceAction):
            raise SettingError(
                f"there is no action {self.action!r}; use {', '.join(ReplaceAction)}"
            )
        if not self.names:
            raise SettingError(f"Choose a node to {self.action}.")
        if unknown := sorted({*self.names, self.into}.difference(known)):
            raise SettingError(f"The pattern has no node named “{unknown[0]}”.")
        if self.action == ReplaceAction.MOVE and self.into in self.names:
            raise SettingError("Choose another node to move it into.")
        if self.action in (ReplaceAction.RELABEL, ReplaceAction.WRAP) and not self.label:
            raise SettingError("Type the new label.")


class ReplaceOutcome(NamedTuple):
    """The result at one match. If the match was skipped, ``problem`` says why.

    ``before`` and ``after`` are the sentence's whole tree, with the earlier matches replaced.
    """

    match: int
    sentence: int
    before: Record
    after: Record
    problem: str = ""


def replace_matches(
    hits: Hits,
    matches: Iterable[int],
    replacement: Replacement,
    tree_of: Callable[[int], Record],
    report: Report = silent,
) -> Iterator[ReplaceOutcome]:
    """Try the replacement at some matches, and yield each result. Nothing is stored.

    Args:
        matches: The numbers of the matches, in ascending order.
        tree_of: Returns a sentence's tree, numbered as when it was searched. It raises
            ``EditError`` for a sentence that cannot be changed.
    """
    replacement.check(hits.names)
    found = ((match, hits.nodes_of(match)) for match in matches)
    for sentence, group in groupby(found, lambda each: each[1][""].sentence):
        report("")
        try:
            tree = _mark_nodes(tree_of(sentence))
        except EditError as error:
            blank = Record([])
            yield from (
                ReplaceOutcome(match, sentence, blank, blank, str(error)) for match, _ in group
            )
            continue
        for match, nodes in group:
            before, problem = _unmark(tree), ""
            try:
                tree = _replace_one(tree, nodes, replacement)
            except EditError as error:
                problem = str(error)
            yield ReplaceOutcome(match, sentence, before, _unmark(tree), problem)


def _mark_nodes(tree: Record) -> Record:
    tree = tree.copy()
    tree.phrase_fields[_FOUND_AS] = [str(phrase) for phrase in range(len(tree.labels))]
    tree.word_fields[_FOUND_AS] = [str(~at) for at in range(len(tree.words))]
    return tree


def _unmark(tree: Record) -> Record:
    of_phrases, of_words = (
        {name: values for name, values in fields.items() if name != _FOUND_AS}
        for fields in (tree.phrase_fields, tree.word_fields)
    )
    return replace(tree, phrase_fields=of_phrases, word_fields=of_words)


def _locate(tree: Record, found: Mapping[str, Hit], name: str) -> list[int]:
    """Return a named node's current number, or the terminals of a matched word sequence."""
    if name not in found:
        raise EditError(f"This match has no node “{name}”.")
    hit = found[name]
    if hit.node == NO_NODE:
        return [~at for at in tree.overt_terminals()[hit.start : hit.end]]
    marks = (tree.phrase_fields if hit.node >= 0 else tree.word_fields).get(_FOUND_AS, [])
    if str(hit.node) not in marks:
        raise EditError("The replacement at an earlier match has removed this node.")
    place = marks.index(str(hit.node))
    return [place if hit.node >= 0 else ~place]


def _replace_one(tree: Record, found: Mapping[str, Hit], replacement: Replacement) -> Record:
    action, label = replacement.action, replacement.label
    nodes = [node for name in replacement.names for node in _locate(tree, found, name)]
    new = tree
    if action == ReplaceAction.RELABEL:
        for node in nodes:
            new = (tree_edits.set_category if node >= 0 else tree_edits.relabel)(new, node, label)
    elif action == ReplaceAction.WRAP and found[""].node == NO_NODE:
        new = tree_edits.bracket(tree, range(~nodes[0], ~nodes[-1] + 1), label)[0]
    elif action == ReplaceAction.WRAP:
        new = tree_edits.wrap(tree, nodes, label)[0]
    elif action == ReplaceAction.REMOVE:
        new = tree_edits.remove(tree, nodes)
    else:
        new = tree_edits.move(tree, nodes, _locate(tree, found, replacement.into)[0])[0]
    if not replacement.may_cross and _count_gaps(new) > _count_gaps(tree):
        raise EditError(f"Branches would cross at {describe(tree, nodes[0])}.")
    if _unmark(new) == _unmark(tree):
        raise EditError("It is like that already.")
    return new


def _count_gaps(tree: Record) -> int:
    return sum(held[-1] - held[0] >= len(held) for held in tree.yields())
