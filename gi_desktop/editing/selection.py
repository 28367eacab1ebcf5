"""The selected nodes of the tree that is being edited, which the tree and the strip both show."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from engine.data.corpus.record import Record
from engine.data.editing.nodes import is_proposed, nodes_over, parent_of, terminals_of
from engine.models.supervision.annotation import Span, spans_cross


class NodeSelection(QObject):
    """The selected nodes, each a phrase's index or ``~terminal``.

    A selected run of words extends from ``_anchor`` to ``_caret``, and is widened so that it
    crosses none of the user's own phrases.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tree = Record([""], labels=[""], parents=[0], phrase_parents=[-1])
        self.nodes: list[int] = [~0]
        self._anchor, self._caret = (0, 1), 0

    @property
    def terminals(self) -> list[int]:
        return terminals_of(self.tree, self.nodes)

    @property
    def span(self) -> Span:
        terminals = self.terminals
        return terminals[0], terminals[-1] + 1

    @property
    def phrase(self) -> int | None:
        """The selected phrase, if one phrase is all that is selected."""
        return self.nodes[0] if len(self.nodes) == 1 and self.nodes[0] >= 0 else None

    def follow(self, tree: Record, is_other_sentence: bool) -> None:
        """Switch to a changed tree, keeping the same words selected unless the sentence is new."""
        old, (start, end) = self.tree, self.span
        self.tree = tree
        if is_other_sentence:
            self.select([~0])
        elif (old.parents, old.phrase_parents) != (tree.parents, tree.phrase_parents):
            last = len(tree.words)
            self.select_run(min(start, last - 1), min(end, last))
        else:
            self.changed.emit()

    def select(self, nodes: Sequence[int]) -> None:
        self.nodes = list(nodes)
        self._anchor = self.span
        self._caret = self._anchor[1] - 1
        self.changed.emit()

    def select_run(self, start: int, end: int) -> None:
        self.select(self._nodes_of(start, end))

    def toggle(self, node: int) -> None:
        others = [each for each in self.nodes if each != node]
        self.select(others if node in self.nodes and others else [*others, node])

    def extend_to(self, terminal: int) -> None:
        self._caret = min(max(terminal, 0), len(self.tree.words) - 1)
        self.nodes = self._nodes_of(*self._run_to(self._caret))
        self.changed.emit()

    def extend(self, step: int) -> None:
        """Grow or shrink by one word or one whole phrase."""
        before, caret = self.span, self._caret
        while 0 <= caret + step < len(self.tree.words) and self._run_to(caret) == before:
            caret += step
        if self._run_to(caret) != before:
            self.extend_to(caret)

    def step(self, step: int) -> None:
        """Go to the word just outside the selection."""
        start, end = self.span
        self.select([~min(max(end if step > 0 else start - 1, 0), len(self.tree.words) - 1)])

    def climb(self) -> None:
        if (parent := parent_of(self.tree, self.nodes[0])) is not None:
            self.select([parent])

    def descend(self) -> None:
        first = self.nodes[0]
        self.select([first if self.phrase is None else self.tree.children()[first][0]])

    def _run_to(self, caret: int) -> Span:
        start, end = min(self._anchor[0], caret), max(self._anchor[1], caret + 1)
        for phrase, held in reversed(list(enumerate(self.tree.yields()))):
            own = not is_proposed(self.tree, phrase) and held[-1] - held[0] < len(held)
            if own and spans_cross((held[0], held[-1] + 1), (start, end)):
                start, end = min(start, held[0]), max(end, held[-1] + 1)
        return start, end

    def _nodes_of(self, start: int, end: int) -> list[int]:
        """Return the nodes for a span: one word, the phrase of just those words, or several."""
        terminals = list(range(start, end))
        if len(terminals) == 1:
            return [~start]
        same = [phrase for phrase, held in enumerate(self.tree.yields()) if held == terminals]
        return same[-1:] or nodes_over(self.tree, terminals)
