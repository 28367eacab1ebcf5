"""Creates the editing actions that the menus, buttons and shortcuts share."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from engine.data.corpus.record import Chunk
from engine.models.supervision.annotation import Status
from engine.support.errors import InputError
from gi_desktop.editing.action_group import ActionGroup
from gi_desktop.editing.chunk_actions import ChunkActions
from gi_desktop.editing.edits import EditController
from gi_desktop.editing.gloss_edits import GlossEdits
from gi_desktop.editing.panel import EditPanel
from gi_desktop.editing.text_edits import TextEdits
from gi_desktop.editing.tree_actions import TreeActions
from gi_desktop.sentences.sentence_list import SentenceList
from gi_desktop.session import Session
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.widgets import escape_mnemonics


class EditActions:
    """The common actions, plus those for chunks or for whole trees, as the sentence needs."""

    def __init__(
        self,
        window: QWidget,
        session: Session,
        panel: EditPanel,
        trees: LinkedTrees,
        sentences: SentenceList,
    ) -> None:
        self._session, self._panel = session, panel
        self.edits = edits = EditController(window, session, panel, sentences)
        views = [trees.left.view, trees.right.view]
        history, self._shared = ActionGroup(window, []), ActionGroup(window, [panel.strip, *views])
        self.undo = history.add("&Undo", edits.undo, "Ctrl+Z")
        self.redo = history.add("&Redo", edits.redo, "Ctrl+Shift+Z", "Ctrl+Y")
        text = TextEdits(edits)
        self.chunks, self.trees = (
            ChunkActions(edits, trees),
            TreeActions(edits, trees, text.ask_words),
        )
        self.text_menu = self._text_menu(window, text)
        add = self._shared.add
        flag = partial(edits.toggle_status, Status.FLAGGED)
        self.flag = add("&Flag, or unflag", flag, "F", button="Flag")
        self.flag.setCheckable(True)
        self.done = add(
            "Done, and go to the n&ext", self._confirm, "Return", "Enter", button="Done"
        )
        self.for_sentence = [
            self.done,
            add("Mark as done, or not done", partial(edits.toggle_status, Status.DONE), "D"),
            self.flag,
            add("Write a &note", panel.note.setFocus, "C"),
            add("Clear this sentence's &corrections", edits.clear),
        ]
        self._buttons_for: object = None
        panel.strip.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        panel.strip.customContextMenuRequested.connect(self._pop_up)
        panel.strip.boundary_dragged.connect(self._resize)
        sentences.table.activated.connect(lambda: panel.strip.setFocus())
        session.sentence_changed.connect(self._enable)
        session.corrections_changed.connect(self._enable_history)
        session.corpus_changed.connect(self._enable_history)
        trees.editor_menu = self._menu_for_node
        self._enable()
        self._enable_history()

    def _text_menu(self, window: QWidget, text: TextEdits) -> QMenu:
        menu, add = QMenu("Te&xt", window), self._shared.add
        menu.addActions(
            [
                add("&Correct or split the words…", text.ask_words, "F2"),
                add("&Join the words", text.join_words, "Ctrl+J"),
                add("Insert a word &before…", partial(text.ask_insertion, False), "Ins"),
                add("Insert a word &after…", partial(text.ask_insertion, True)),
                add("&Delete the words", text.delete_words, "Ctrl+Del"),
            ]
        )
        menu.addSeparator()
        glosses = GlossEdits(self.edits)
        menu.addActions(
            [
                add("Edit the &morphemes…", glosses.ask_morphemes, "F3"),
                add("Edit the &gloss…", glosses.ask_gloss, "F4"),
                add("Edit the &translation…", glosses.ask_translation, "F5"),
                add("Edit the n&ormal form…", glosses.ask_norm, "F7"),
            ]
        )
        menu.addSeparator()
        menu.addActions(
            [
                add("Start a new &sentence here", text.split_sentence, "Ctrl+Return"),
                add("Join with the &next sentence", text.join_next, "Ctrl+Shift+J"),
                add("&Remove this sentence", text.remove_sentence, "Ctrl+Shift+Del"),
            ]
        )
        return menu

    @property
    def _kind(self) -> ChunkActions | TreeActions:
        return self.trees if self._session.shown.in_editor else self.chunks

    def _confirm(self) -> None:
        (self.trees.edits.complete if self.trees.edits.pending else self.edits.finish)()

    def _resize(self, chunk: Chunk, start: int, end: int) -> None:
        self._kind.edits.resize_phrase(chunk, start, end)

    def _menu_for_node(self, node: int | None) -> list[QAction]:
        return [*self.trees.context_for(node), self.text_menu.menuAction()]

    def _pop_up(self, point: QPoint) -> None:
        actions = [*self._kind.context_for(None), self.text_menu.menuAction()]
        self._shared.pop_up(actions, self._panel.strip.mapToGlobal(point))

    def _enable(self) -> None:
        editor, kind = self._session.editor, self._kind
        self._shared.enable(editor is not None)
        for each in (self.chunks, self.trees):
            each.follow(each is kind, editor is not None)
        if (buttons := kind.buttons()) != self._buttons_for:
            self._buttons_for = buttons
            self._panel.show_buttons([*buttons, [self.text_menu], [self.flag, self.done]])
        self.flag.setChecked(editor is not None and editor.status is Status.FLAGGED)

    def _enable_history(self) -> None:
        project = self._session.project
        try:
            titles = project.history.next_titles() if project else (None, None)
        except InputError:
            return
        verbs = ("&Undo", "&Redo")
        for action, verb, title in zip((self.undo, self.redo), verbs, titles, strict=True):
            action.setEnabled(title is not None)
            action.setText(f"{verb}: {escape_mnemonics(title)}" if title else verb)
