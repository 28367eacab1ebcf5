"""Carries out the whole-tree commands on the selected nodes."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from engine.application.project.editor import EditError, Editor
from engine.application.project.editor.trees import STARTING_POINTS
from engine.application.review.alternatives import Alternative
from engine.data.corpus.labels import INDUCED_LABEL, LabelParts
from engine.data.corpus.record import Chunk, Record
from engine.data.editing.nodes import describe, edge_of, name_of, parent_of
from engine.data.editing.scheme import NameKind, Scheme
from gi_desktop.editing.alternatives import offer_alternatives
from gi_desktop.editing.bracket_dialog import BracketDialog
from gi_desktop.editing.edits import EditController
from gi_desktop.editing.prompt import Question
from gi_desktop.editing.selection import NodeSelection
from gi_desktop.messages import show_dialog

# An edit that returns the nodes to select afterwards, or None to keep the same words selected.
NodeChange = Callable[[Editor, bool], list[int] | None]
_EMPTY_ELEMENTS = ("*", "*T*", "0", "*pro*", "*PRO*", "*U*", "*ICH*", "*EXP*", "*RNR*", "*?*")
_THEN = "Then press Enter, or click it. Esc cancels."


class TreeEdits:
    """The commands for whole trees.

    A command that needs two nodes waits in ``pending`` for the second, with the first in ``held``.
    """

    def __init__(self, edits: EditController, selection: NodeSelection) -> None:
        self._edits, self._session, self._panel = edits, edits.session, edits.panel
        self.selection = selection
        self.pending: Callable[[int], object] | None = None
        self.held: list[int] = []

    @property
    def _tree(self) -> Record:
        return self.selection.tree

    @property
    def _scheme(self) -> Scheme:
        assert self._session.project
        return self._session.project.scheme

    def _apply(self, change: NodeChange) -> bool:
        self.cancel()
        return self._edits.apply(change, select=self.selection.select)

    def _for_each(self, title: str, change: Callable[[Editor, int], object]) -> bool:
        """Apply a change to each selected node, as one undo step. It must not renumber nodes."""
        nodes, project = self.selection.nodes, self._session.project

        def change_all(editor: Editor, force: bool) -> list[int]:
            assert project
            with project.one_step(title):
                for node in nodes:
                    change(editor, node)
            return nodes

        return self._apply(change_all)

    def mark(self, label: str) -> bool:
        """Relabel the selected phrase, or make a new phrase of the selection."""
        phrase, terminals = self.selection.phrase, self.selection.terminals
        if phrase is not None:
            return self._for_each(f"Relabel as {label}", lambda e, at: e.set_category(at, label))
        if terminals[-1] - terminals[0] >= len(terminals):
            return self.wrap(label)
        return self._apply(lambda editor, force: [editor.bracket(terminals, label, force=force)])

    def wrap(self, label: str) -> bool:
        nodes = self.selection.nodes
        return self._apply(lambda editor, _: [editor.wrap(nodes, label)])

    def ask_label(self) -> None:
        phrase, offers = self.selection.phrase, self._scheme.names(NameKind.LABEL)
        if phrase is None:
            self._panel.ask(Question("Label", self.mark, offers=offers))
            return

        def relabel(label: str) -> bool:
            return self._for_each(f"Relabel as {label}", lambda e, at: e.relabel(at, label))

        text = self._tree.labels[phrase]
        self._panel.ask(Question("Label", relabel, "" if text == INDUCED_LABEL else text, offers))

    def ask_wrap(self) -> None:
        self._panel.ask(Question("Wrap in", self.wrap, offers=self._scheme.names(NameKind.LABEL)))

    def tag(self, tag: str) -> None:
        """Tag the selected words, and go on to the next."""
        words = [~at for at in self.selection.terminals if not self._tree.empty[at]]
        self.selection.select(words or self.selection.nodes)
        if self._for_each(f"Tag as {tag}", lambda editor, at: editor.relabel(at, tag)):
            self.selection.step(1)

    def ask_tag(self) -> None:
        node = self.selection.nodes[0]
        if node >= 0 or not self._tree.empty[~node]:
            self._edits.ask_tag()
            return

        def retag(tag: str) -> bool:
            return self._for_each(f"Tag as {tag}", lambda editor, at: editor.relabel(at, tag))

        self._panel.ask(Question("Tag of the empty element", retag, name_of(self._tree, node)))

    def toggle_function(self, name: str) -> None:
        tree = self._tree

        def toggle(editor: Editor, node: int) -> None:
            if self._scheme.edge_labels:
                editor.set_edge(node, "" if edge_of(tree, node) == name else name)
            else:
                node = _bearer_of_function(tree, node)
                had = LabelParts.parse(name_of(tree, node)).functions
                editor.set_functions(
                    node, [f for f in had if f != name] + [name] * (name not in had)
                )

        self._for_each("Change the function", toggle)

    def ask_function(self, as_edge: bool | None = None) -> None:
        """Prompt for an edge label or a function tag. By default the scheme decides which."""
        as_edge = self._scheme.edge_labels if as_edge is None else as_edge
        tree, node = self._tree, self.selection.nodes[0]
        functions = "-".join(LabelParts.parse(name_of(tree, _phrase_of_word(tree, node))).functions)

        def change(text: str) -> bool:
            if as_edge:
                return self._for_each("Label an edge", lambda editor, at: editor.set_edge(at, text))
            parts = text.split("-")
            return self._for_each(
                "Change the function",
                lambda editor, at: editor.set_functions(_bearer_of_function(tree, at), parts),
            )

        title, text = (
            ("Edge label", edge_of(self._tree, node)) if as_edge else ("Function", functions)
        )
        offers = self._scheme.names(NameKind.FUNCTION)
        help = "Enter confirms. Leave it empty to remove it."
        self._panel.ask(Question(title, change, text, offers, help, may_be_blank=True))

    def remove(self) -> None:
        nodes = self.selection.nodes
        self._apply(lambda editor, _: editor.remove(nodes))

    def accept(self) -> None:
        nodes = self.selection.nodes
        self._apply(lambda editor, _: editor.accept(nodes))

    def offer_alternatives(self, place: Callable[[int], QPoint], for_selection: bool) -> None:
        """Show the parser's alternatives for its least certain node, or for the selected one.

        Args:
            place: Gives the screen position of a node's menu.
        """
        sure = self._session.shown.confidences
        node = self.selection.nodes[0] if for_selection else sure and sure.least_certain
        if sure is None:
            self._panel.say(
                "Alternatives come from the span parser, once it has a tree to learn from."
            )
        elif node is None:
            self._panel.say(
                "The parser is sure of all that is left. Shift+Space asks about the selection."
            )
        elif node not in sure.of_nodes:
            self._panel.say("Only a proposed phrase or tag has alternatives.")
        else:
            self._session.hold_proposal()
            self.selection.select([node])
            choices, choose = sure.alternatives(node), partial(self._choose, node)
            offer_alternatives(self._edits.window, place(node), self._tree, node, choices, choose)

    def _choose(self, node: int, choice: Alternative) -> None:
        def change(editor: Editor, force: bool) -> list[int] | None:
            chosen = editor.choose_alternative(node, choice)
            return None if chosen is None else [chosen]

        self._apply(change)

    def remove_proposals(self) -> None:
        self._apply(lambda editor, _: editor.remove_proposals())

    def start_from(self, source: str) -> None:
        """Replace the tree with a starting point: the proposal, bare words, gold or another's.

        Later sentences start in the same way, unless the source is another annotator.
        """
        project = self._session.project
        if self._apply(lambda e, _: e.start_from(source)) and project and source in STARTING_POINTS:
            self._edits.try_change(partial(project.set_start, source))

    def ask_empty(self, after: bool = False) -> None:
        """Prompt for an empty element, and insert it as a sister of the selection."""
        (start, end), node = self.selection.span, self.selection.nodes[-after]
        parent = parent_of(self._tree, node) or 0

        def insert(text: str) -> bool:
            place = end if after else start
            return self._apply(lambda editor, _: [editor.insert_empty(place, text, parent=parent)])

        self._panel.ask(Question("Empty element", insert, "*", _EMPTY_ELEMENTS))

    def move_to(self, target: int) -> bool:
        """Move the selection into a phrase. If ``target`` is a word, move it into its parent."""
        nodes = self.held or self.selection.nodes
        parent = target if target >= 0 else self._tree.parents[~target]
        return self._apply(lambda editor, _: editor.move(nodes, parent))

    def lift(self) -> None:
        parent = parent_of(self._tree, self.selection.nodes[0])
        above = None if parent is None else parent_of(self._tree, parent)
        if above is None:
            self._panel.say("This is as high as it can go.")
        else:
            self.move_to(above)

    def attach_to_sister(self, step: int) -> None:
        """Move the selection into the phrase just before or after it."""
        node = self.selection.nodes[0 if step < 0 else -1]
        parent = parent_of(self._tree, node)
        sisters = [node] if parent is None else self._tree.children()[parent]
        place = sisters.index(node) + step
        if 0 <= place < len(sisters) and sisters[place] >= 0:
            self.move_to(sisters[place])
        else:
            self._panel.say("There is no phrase on that side to move it into.")

    def resize_phrase(self, chunk: Chunk, start: int, end: int) -> None:
        """Give a phrase a new span, after its bracket was dragged in the strip."""
        content, project = self._panel.strip.content, self._session.project
        phrase = (content.phrases or ())[[each for each, _ in content.chunks].index(chunk)]
        label, edge = self._tree.labels[phrase], edge_of(self._tree, phrase)

        def resize(editor: Editor, force: bool) -> list[int]:
            assert project
            with project.one_step(f"Move a boundary of {label}"):
                editor.remove([phrase])
                made = editor.bracket(range(start, end), label, force=force)
                editor.set_edge(made, edge)
            return [made]

        self._apply(resize)

    def begin_move(self) -> None:
        self._hold("Select the phrase to move {} into.", self.move_to)

    def begin_coindex(self) -> None:
        node = self.selection.nodes[0]

        def coindex(other: int) -> None:
            self._apply(lambda editor, _: editor.coindex(node, other))

        self._hold("Select what {} is co-indexed with.", coindex)

    def begin_link(self) -> None:
        node = self.selection.nodes[0]

        def ask_label(parent: int) -> None:
            def link(label: str) -> bool:
                return self._apply(lambda editor, _: editor.link(node, parent, label))

            offers = self._scheme.names(NameKind.FUNCTION)
            self.cancel()
            self._panel.ask(Question("Secondary edge", link, offers=offers, may_be_blank=True))

        self._hold("Select the second parent of {}.", ask_label)

    def _hold(self, request: str, then: Callable[[int], object]) -> None:
        if self.pending:
            self.complete()
            return
        self.pending, self.held = then, self.selection.nodes
        self._panel.say(f"{request.format(describe(self._tree, self.held[0]))} {_THEN}")
        self.selection.changed.emit()

    def complete(self) -> None:
        if self.pending:
            self.pending(self.selection.nodes[0])

    def cancel(self) -> None:
        if self.pending:
            self.pending, self.held = None, []
            self._panel.say()
            self.selection.changed.emit()

    def remove_index(self) -> None:
        self._for_each("Remove the index", lambda editor, at: editor.set_index(at, None))

    def unlink(self) -> None:
        self._for_each("Remove a secondary edge", lambda editor, at: editor.unlink(at))

    def copy(self) -> None:
        editor = self._session.editor
        try:
            text = editor.copy(self.selection.nodes[0]) if editor else ""
        except EditError as error:
            self._panel.say(str(error))
        else:
            QApplication.clipboard().setText(text)
            self._panel.say("Copied. Select as many words in any sentence, and paste.")

    def paste(self) -> None:
        nodes, text = self.selection.nodes, QApplication.clipboard().text()
        if text.lstrip().startswith("("):
            self._apply(lambda editor, _: [editor.paste(nodes, text)])
        else:
            self._panel.say("The clipboard has no phrase. Select one and copy it first.")

    def edit_brackets(self) -> None:
        if editor := self._session.editor:
            save = partial(self._save_brackets, editor)
            show_dialog(BracketDialog(self._edits.window, editor, self._scheme, save))

    def _save_brackets(self, editor: Editor, text: str) -> bool:
        return self._edits.try_change(partial(editor.edit_brackets, text))


def _phrase_of_word(tree: Record, node: int) -> int:
    """The phrase that holds only this word, or else the node itself."""
    parent = tree.parents[~node] if node < 0 else -1
    return parent if parent > 0 and tree.children()[parent] == [node] else node


def _bearer_of_function(tree: Record, node: int) -> int:
    node = _phrase_of_word(tree, node)
    if node < 0 and "relation" in tree.word_fields:
        raise EditError(
            "A relation belongs to a phrase. Make the word a phrase first, such as an NP."
        )
    return node
