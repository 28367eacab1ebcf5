"""Diff two trees over the same words, and apply chosen differences as edits."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import zip_longest
from typing import NamedTuple

from engine.data.corpus.labels import ROOT_LABELS
from engine.data.corpus.record import Record
from engine.data.editing import tree_edits
from engine.data.editing.nodes import edge_of, name_of, nodes_over, word_yields
from engine.support.formatting import truncate

PHRASE, TAG, EMPTY, LINK = "phrase", "tag", "empty element", "secondary edge"
Words = tuple[int, ...]


class TreeDifference(NamedTuple):
    """One difference between an old and a new tree.

    Attributes:
        kind: ``PHRASE``, ``TAG``, ``EMPTY`` or ``LINK``.
        words: The positions of the words concerned.
        before: The label in the old tree, or None if the item was added.
        after: The label in the new tree, or None if the item was removed.
        nodes: The phrase or word in the old and in the new tree, or None where there is none.
    """

    kind: str
    words: Words
    before: str | None
    after: str | None
    nodes: tuple[int | None, int | None] = (None, None)

    def quote(self, tree: Record) -> str:
        spoken = tree.overt_terminals()
        return truncate(" ".join(tree.words[spoken[word]] for word in self.words))

    def describe(self, tree: Record) -> str:
        place = f"{'before ' * (self.kind == EMPTY)}“{self.quote(tree)}”"
        place = place if self.words else "at the end"
        if self.before is None or self.after is None:
            verb = "added" if self.before is None else "removed"
            return f"{self.kind} {self.before or self.after} {verb}: {place}"
        return f"{self.kind} {self.before or '(none)'} → {self.after or '(none)'}: {place}"


def full_label(tree: Record, node: int) -> str:
    """Return a node's label or tag with any edge label, as in NP:SB."""
    edge = edge_of(tree, node)
    return name_of(tree, node) + (f":{edge}" if edge.strip("-") else "")


def phrases_by_words(tree: Record) -> dict[Words, list[int]]:
    """Group the phrases by their words, top down. Wrappers and wordless phrases are left out."""
    found: dict[Words, list[int]] = defaultdict(list)
    for phrase, words in enumerate(word_yields(tree)):
        if words and tree.labels[phrase] not in ROOT_LABELS:
            found[words].append(phrase)
    return found


def find_differences(old: Record, new: Record) -> list[TreeDifference]:
    """List the differences in phrases, tags, empty elements and secondary edges, left to right."""
    found = []
    before, after = phrases_by_words(old), phrases_by_words(new)
    for words in before.keys() | after.keys():
        ours = [(full_label(old, phrase), phrase) for phrase in before[words]]
        theirs = [(full_label(new, phrase), phrase) for phrase in after[words]]
        # Labels in both unary chains are ignored, unless the chains differ only in their order.
        if sorted(label for label, _ in ours) != sorted(label for label, _ in theirs):
            for item in list(ours):
                if twin := next((other for other in theirs if other[0] == item[0]), None):
                    ours.remove(item)
                    theirs.remove(twin)
        for (was, one), (now, other) in zip_longest(ours, theirs, fillvalue=(None, None)):
            if was != now:
                found.append(TreeDifference(PHRASE, words, was, now, (one, other)))
    for word, (first, second) in enumerate(
        zip(old.overt_terminals(), new.overt_terminals(), strict=True)
    ):
        if (was := full_label(old, ~first)) != (now := full_label(new, ~second)):
            found.append(TreeDifference(TAG, (word,), was, now, (~first, ~second)))
    had, has = _count_empties_and_links(old), _count_empties_and_links(new)
    found += [
        TreeDifference(kind, words, text, None) for kind, words, text in (had - has).elements()
    ]
    found += [
        TreeDifference(kind, words, None, text) for kind, words, text in (has - had).elements()
    ]
    return sorted(found, key=lambda each: (each.words[:1], -len(each.words), each.kind, each.words))


def _count_empties_and_links(tree: Record) -> Counter[tuple[str, Words, str]]:
    """Each empty element, with the phrases that hold nothing else, and each secondary edge."""
    found: Counter[tuple[str, Words, str]] = Counter()
    yields, position = (
        word_yields(tree),
        {at: word for word, at in enumerate(tree.overt_terminals())},
    )
    for at in (at for at, is_empty in enumerate(tree.empty) if is_empty):
        text, parent = f"({full_label(tree, ~at)} {tree.words[at]})", tree.parents[at]
        while not yields[parent]:
            text, parent = f"({full_label(tree, parent)} {text})", tree.phrase_parents[parent]
        following = tuple(word for terminal, word in position.items() if terminal > at)[:1]
        found[EMPTY, following, f"{text} in {tree.labels[parent]}"] += 1

    def words(node: int) -> Words:
        return yields[node] if node >= 0 else (position[~node],) if ~node in position else ()

    for child, parent, label in tree.links:
        start = f" from word {words(parent)[0] + 1}" if words(parent) else ""
        found[LINK, words(child), f"{label} to {name_of(tree, parent)}{start}".strip()] += 1
    return found


def apply_differences(old: Record, new: Record, chosen: Iterable[TreeDifference]) -> Record:
    """Return ``old`` with the ``chosen`` phrases and tags of ``new``.

    Raises:
        EditError: If a chosen phrase would cross one of the annotator's own.
    """
    tree, removed, added = old, [], []
    for difference in chosen:
        ours, theirs = difference.nodes
        if ours is not None and theirs is not None:
            if name_of(new, theirs):
                tree = tree_edits.relabel(tree, ours, name_of(new, theirs))
            tree = tree_edits.set_edge(tree, ours, edge_of(new, theirs))
        elif ours is not None:
            removed.append(ours)
        elif theirs is not None:
            added.append((theirs, difference.words))
    tree = tree_edits.remove(tree, removed) if removed else tree
    for phrase, words in sorted(added, reverse=True):
        spoken = tree.overt_terminals()
        terminals = [spoken[word] for word in words]
        if words[-1] - words[0] < len(words):
            terminals = list(range(terminals[0], terminals[-1] + 1))
        if same := phrases_by_words(tree)[words]:
            tree, made = tree_edits.wrap(tree, same[:1], new.labels[phrase])
        elif len(words) == len(spoken):
            tree, made = tree_edits.wrap(tree, nodes_over(tree, terminals), new.labels[phrase])
        else:
            tree, made = tree_edits.bracket(tree, terminals, new.labels[phrase])
        tree = tree_edits.set_edge(tree, made, edge_of(new, phrase))
    return tree
