"""Tracks which phrases of a sentence's two trees are collapsed into triangles."""

from engine.application.drawing.marked_tree import MarkedTree
from engine.evaluation.marks import Mark


def _content_words(tree: MarkedTree, phrase: int) -> frozenset[int]:
    """Return the positions of a phrase's words, without punctuation."""
    return tree.words_of(at for at in tree.yields[phrase] if at not in tree.punctuation)


class CollapsedPhrases:
    """The set of collapsed phrases.

    A phrase is identified by its words, so both trees collapse together, and a phrase stays
    collapsed when a change of settings gives a new tree.
    """

    def __init__(self) -> None:
        self._labels: dict[frozenset[int], str] = {}

    def __bool__(self) -> bool:
        return bool(self._labels)

    def clear(self) -> None:
        self._labels.clear()

    def copy(self) -> "CollapsedPhrases":
        other = CollapsedPhrases()
        other._labels = dict(self._labels)
        return other

    def toggle(self, tree: MarkedTree, phrase: int) -> None:
        words = _content_words(tree, phrase)
        if phrase in self.phrases(tree):
            del self._labels[words]
        elif words:
            self._labels[words] = tree.record.labels[phrase]

    def collapse_agreed(self, gold: MarkedTree | None, test: MarkedTree | None) -> None:
        """Collapse each matched phrase that has no difference inside it."""
        if not (gold and test and gold.marks and test.marks):
            return
        differences = [
            _content_words(tree, phrase)
            for tree in (gold, test)
            for phrase, mark in enumerate(tree.marks)
            if mark not in (Mark.MATCHED, Mark.UNSCORED)
        ]
        for phrase, mark in enumerate(gold.marks):
            words = _content_words(gold, phrase)
            if mark is Mark.MATCHED and not any(other <= words for other in differences):
                self._labels.setdefault(words, gold.record.labels[phrase])

    def phrases(self, tree: MarkedTree) -> list[int]:
        """Return the collapsed phrases of a tree.

        Of several phrases over the same words, it is the one with the label that the user
        collapsed, or else the lowest.
        """
        chosen: dict[frozenset[int], int] = {}
        labels = tree.record.labels
        for phrase in reversed(range(len(labels) if self else 0)):
            words = _content_words(tree, phrase)
            if words in self._labels and (
                words not in chosen or labels[phrase] == self._labels[words]
            ):
                chosen[words] = phrase
        return list(chosen.values())
