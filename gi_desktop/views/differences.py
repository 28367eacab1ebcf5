"""Lists the phrases in which two trees differ, for stepping to the next or previous one."""

from typing import NamedTuple

from engine.application.drawing.marked_tree import MarkedTree
from engine.data.corpus.labels import INDUCED_LABEL
from engine.evaluation.marks import Mark
from engine.support.formatting import truncate

_VERDICTS = {
    Mark.MISSING: "is missing from the other tree",
    Mark.EXTRA: "is extra",
    Mark.CROSSING: "crosses a gold phrase",
}


class PhraseDifference(NamedTuple):
    """A missing, extra or crossing phrase.

    ``side`` is 0 for the left or upper tree and 1 for the other. ``words`` are word positions.
    """

    side: int
    phrase: int
    words: frozenset[int]
    description: str


def list_differences(*trees: MarkedTree | None) -> list[PhraseDifference]:
    """List the differing phrases from left to right, and outer ones before inner ones."""
    found = []
    for side, tree in enumerate(trees):
        for phrase, mark in enumerate(tree.marks if tree else ()):
            if tree and mark in _VERDICTS and (words := tree.words_of(tree.yields[phrase])):
                text = " ".join(
                    tree.record.words[at] for at in tree.yields[phrase] if at in tree.positions
                )
                label = tree.record.labels[phrase]
                name = "" if label == INDUCED_LABEL else f"the {label} "
                description = f"{name}“{truncate(text, 50)}” {_VERDICTS[mark]}"
                found.append(PhraseDifference(side, phrase, words, description))
    return sorted(found, key=lambda each: (min(each.words), -len(each.words), each.side))
