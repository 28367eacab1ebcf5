"""Two annotators' versions of one sentence, and the differences that can be picked from each."""

from dataclasses import replace

from engine.application.analysis.draft_pair import editor_pair
from engine.application.drawing.marked_tree import MarkedTree
from engine.application.project.editor import Editor
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.spans import Origin
from engine.data.corpus.tree import Tree
from engine.data.editing.differences import PHRASE, TAG, apply_differences, find_differences
from engine.data.editing.nodes import accept_all
from gi_desktop.editing.strip_content import StripContent

# Each check box's text, and whether it starts ticked. None gives a line with no check box.
Choices = list[tuple[str, bool | None]]


class ChunkDisagreement:
    key = "Chunks that both have are grey. Tick the others that you want to keep."

    def __init__(self, editor: Editor, sides: list[tuple[Chunk, ...]], names: list[str]) -> None:
        self.sides = sides
        self._disputed = sorted(
            set(sides[0]) ^ set(sides[1]), key=lambda c: (c.start, -c.end, c.label)
        )
        self.choices: Choices = [
            (f"{names[chunk not in sides[0]]}: {editor.describe(chunk)}", chunk in sides[0])
            for chunk in self._disputed
        ]
        marked = [
            tuple((c, Origin.MANUAL if c in self._disputed else Origin.SUPPLIED) for c in side)
            for side in sides
        ]
        self.strips = [StripContent(editor.words, editor.tags, chunks) for chunks in marked]

    def merge_ticked(self, ticks: list[bool]) -> tuple[Chunk, ...]:
        ticked = [chunk for chunk, tick in zip(self._disputed, ticks, strict=True) if tick]
        return (*(chunk for chunk in self.sides[0] if chunk not in self._disputed), *ticked)


class TreeDisagreement:
    key = "Coloured phrases differ. “Use the ticked” is the left tree with the ticked changes."

    def __init__(self, left: Record, right: Record) -> None:
        self._left, self._right = accept_all(left), accept_all(right)
        self.sides = [Tree(self._left), Tree(self._right)]
        self._differences = find_differences(left, right)
        self.choices: Choices = [
            (each.describe(left), False if each.kind in (PHRASE, TAG) else None)
            for each in self._differences
        ]
        pair = editor_pair(build_corpus([self._left]), self._right)
        assert pair.gold and pair.test
        own = [Origin.MANUAL] * len(left.labels)
        self.trees: list[MarkedTree] = [replace(pair.gold, origins=own, in_editor=True), pair.test]

    def merge_ticked(self, ticks: list[bool]) -> Tree:
        chosen = [each for each, tick in zip(self._differences, ticks, strict=True) if tick]
        return Tree(apply_differences(self._left, self._right, chosen))
