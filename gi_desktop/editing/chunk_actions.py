"""The menu items, buttons and shortcuts for correcting chunks."""

from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from engine.data.corpus.labels import PHRASE_KINDS
from gi_desktop.editing.action_group import ActionGroup
from gi_desktop.editing.chunk_edits import ChunkEdits
from gi_desktop.editing.edits import EditController
from gi_desktop.editing.similar_dialog import SimilarDialog
from gi_desktop.messages import show_dialog
from gi_desktop.views.linked_trees import LinkedTrees


class ChunkActions:
    def __init__(self, shared: EditController, trees: LinkedTrees) -> None:
        self._shared, self._session, self._trees = shared, shared.session, trees
        self._panel, self._strip = shared.panel, shared.panel.strip
        self.edits = edits = ChunkEdits(shared)
        self._group = ActionGroup(shared.window, [self._strip, trees.left.view, trees.right.view])
        add = self._group.add
        self.labels = [
            add(f"Mark as &{k}", partial(edits.mark, k), k[0], button=k) for k in PHRASE_KINDS
        ]
        self.labels.append(add("Mark with another &label…", edits.ask_label, "L", button="Label…"))
        self.accept = add("&Accept the phrase", edits.accept, "A")
        self.reject = add("N&ot a constituent", edits.toggle_rejection, "X", button="Reject")
        self.marking = [
            *self.labels,
            add("Mark with that label a&gain", edits.mark_as_last, "G"),
            self.accept,
            self.reject,
            add("Accept the suggestion", edits.accept_suggestion, "Y"),
            add("Reject the suggestion", edits.reject_suggestion, "U"),
            add("Accept all suggestions", edits.accept_suggestions, "Shift+Y"),
        ]
        self.changes = [
            add("&Delete the chunk", edits.delete, "Del", "Backspace", button="Delete"),
            add("&Split before this word", edits.split, "S", button="Split"),
            add("&Merge the chunks", edits.merge, "M", button="Merge"),
            add("Correct the &tag…", shared.ask_tag, "T", button="Tag…"),
            add("Apply to s&imilar…", self._apply_to_similar, "R", button="Similar…"),
        ]
        self.selecting = QMenu("Selection and &boundaries", shared.window)
        # Up and Down work only in the strip, because in a tree view the arrow keys pan.
        self.selecting.addActions(
            [
                add("Select the phrase around", edits.select_outer, "Up", widgets=[self._strip]),
                add("Select the phrase inside", edits.select_inner, "Down", widgets=[self._strip]),
                add("Move the left boundary left", partial(edits.nudge, -1, 0), "Ctrl+Left"),
                add("Move the left boundary right", partial(edits.nudge, 1, 0), "Ctrl+Right"),
                add("Move the right boundary left", partial(edits.nudge, 0, -1), "Alt+Left"),
                add("Move the right boundary right", partial(edits.nudge, 0, 1), "Alt+Right"),
            ]
        )
        self.groups = [self.marking, self.changes, [self.selecting.menuAction()]]
        trees.right.view.node_clicked.connect(self._node_clicked)
        self._strip.selection_changed.connect(self._light_selection)

    def follow(self, is_in_use: bool, has_sentence: bool) -> None:
        """Show the actions if the sentence is edited as chunks, and enable them if there is one."""
        self._group.enable(has_sentence, is_in_use)
        self.selecting.menuAction().setVisible(is_in_use)

    def buttons(self) -> list[list[QAction | QMenu]]:
        return [[*self.labels], [self.reject, *self.changes]]

    def context_for(self, node: int | None) -> list[QAction]:
        return [*self.marking, *self.changes]

    def _light_selection(self) -> None:
        if self._strip.hasFocus() and not self._session.shown.in_editor:
            self._trees.highlight(frozenset(range(*self._strip.selection)))

    def _node_clicked(self, node: int, point: QPoint) -> None:
        painter, strip = self._trees.right.view.painter, self._strip
        words = painter.words_of(node) if painter and not painter.tree.in_editor else frozenset()
        # An external parser's tree may lack punctuation, so its positions may not be the strip's.
        if not (painter and words) or len(painter.tree.record.overt_terminals()) != len(
            strip.content.words
        ):
            return
        strip.setFocus()
        strip.select(min(words), max(words) + 1)
        if node >= 0:
            self._group.pop_up([self.accept, *self.labels, self.reject], point)

    def _apply_to_similar(self) -> None:
        editor, strip = self._session.editor, self._panel.strip
        if editor is None:
            return
        start, end = strip.selection
        chunk = None if editor.is_rejected(start, end) else self.edits.chunk_here()
        retagged = end - start == 1 and start in strip.content.retagged
        if editor.is_rejected(start, end):
            what, change = "not a constituent", lambda e, p: e.reject(p.start, p.end)
        elif retagged and not (chunk and chunk[:2] == (start, end)):
            tag = editor.tags[start]
            what, change = f"the tag {tag}", lambda e, p: e.set_tag(p.start, tag)
        elif chunk:
            start, end, name = chunk
            what, change = name, lambda e, p: e.add_chunk(p.start, p.end, name)
        else:
            self._panel.say("First select a chunk, a rejected span or a word with a corrected tag.")
            return
        show_dialog(SimilarDialog(self._shared, (start, end), what, change))
