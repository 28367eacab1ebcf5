"""The editing commands as actions, for the Edit menu, the buttons and the keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from engine.corpus.labels import KINDS
from engine.errors import InputError
from engine.supervision.annotation import Status
from gi_desktop.editing.edits import Edits
from gi_desktop.editing.panel import ChunkPanel
from gi_desktop.editing.similar import SimilarDialog
from gi_desktop.messages import present
from gi_desktop.sentences.listing import SentenceList
from gi_desktop.session import Session
from gi_desktop.views.tree_pair import LinkedTrees
from gi_desktop.widgets import menu_text, tip


class EditActions:
    """Single keys work in the strip and the trees only, so that they never steal typing."""

    def __init__(
        self,
        window: QWidget,
        session: Session,
        panel: ChunkPanel,
        trees: LinkedTrees,
        sentences: SentenceList,
    ) -> None:
        self._window, self._session, self._panel, self._trees = window, session, panel, trees
        self.edits = edits = Edits(window, session, panel, sentences)
        self._all: list[QAction] = []
        add = self._add
        self.undo = add("&Undo", edits.undo, "Ctrl+Z", anywhere=True)
        self.redo = add("&Redo", edits.redo, "Ctrl+Shift+Z", "Ctrl+Y", anywhere=True)
        self.labels = [add(f"Mark as &{k}", partial(edits.mark, k), k[0], button=k) for k in KINDS]
        self.labels.append(add("Mark with another &label…", edits.ask_label, "L", button="Label…"))
        again = add("Mark with that label a&gain", edits.mark_as_last, "G")
        self.accept = add("&Accept the phrase", edits.accept, "A")
        self.reject = add("N&ot a constituent", edits.toggle_rejection, "X", button="Reject")
        self.answers = [
            add("Accept the suggestion", edits.accept_suggestion, "Y"),
            add("Reject the suggestion", edits.reject_suggestion, "U"),
            add("Accept all suggestions", edits.accept_suggestions, "Shift+Y"),
        ]
        self.changes = [
            add("&Delete the chunk", edits.delete, "Del", "Backspace", button="Delete"),
            add("&Split before this word", edits.split, "S", button="Split"),
            add("&Merge the chunks", edits.merge, "M", button="Merge"),
            add("Correct the &tag…", edits.ask_tag, "T", button="Tag…"),
            add("Apply to s&imilar…", self._apply_to_similar, "R", button="Similar…"),
        ]
        self.selecting = [
            add("Select the phrase around", edits.select_outer, "Up"),
            add("Select the phrase inside", edits.select_inner, "Down"),
            add("Move the left boundary left", partial(edits.nudge, -1, 0), "Ctrl+Left"),
            add("Move the left boundary right", partial(edits.nudge, 1, 0), "Ctrl+Right"),
            add("Move the right boundary left", partial(edits.nudge, 0, -1), "Alt+Left"),
            add("Move the right boundary right", partial(edits.nudge, 0, 1), "Alt+Right"),
        ]
        self.flag = add(
            "&Flag, or unflag", partial(edits.toggle_status, Status.FLAGGED), "F", button="Flag"
        )
        self.flag.setCheckable(True)
        done = add("Done, and go to the n&ext", edits.finish, "Return", "Enter", button="Done")
        sentence = [
            done,
            add("Mark as done, or not done", partial(edits.toggle_status, Status.DONE), "D"),
            self.flag,
            add("&Write a note", panel.note.setFocus, "C"),
            add("Clear this sentence's &corrections", edits.clear),
        ]
        marking = [*self.labels, again, self.accept, self.reject, *self.answers]
        self.groups = [[self.undo, self.redo], marking, self.changes, self.selecting, sentence]
        panel.add_buttons([self.labels, [self.reject, *self.changes], [self.flag, done]])
        panel.strip.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        panel.strip.customContextMenuRequested.connect(
            lambda point: self._pop_up([*marking, *self.changes], panel.strip.mapToGlobal(point))
        )
        trees.right.view.node_clicked.connect(self._node_clicked)
        panel.strip.selection_changed.connect(self._light_selection)
        sentences.table.activated.connect(lambda: panel.strip.setFocus())
        session.sentence_changed.connect(self._enable)
        session.corrections_changed.connect(self._enable_history)
        session.corpus_changed.connect(self._enable_history)
        self._enable()
        self._enable_history()

    def _add(
        self,
        title: str,
        act: Callable[[], object],
        *keys: str,
        button: str = "",
        anywhere: bool = False,
    ) -> QAction:
        action = QAction(title, self._window)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(lambda: act())
        if button:
            action.setIconText(button)
            action.setToolTip(tip(f"{title.replace('&', '').rstrip('…')} ({keys[0]})"))
        if not anywhere:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self._panel.strip.addAction(action)
            # In a tree, the arrows pan.
            for pane in (
                (self._trees.left, self._trees.right)
                if keys[:1] not in (("Up",), ("Down",))
                else ()
            ):
                pane.view.addAction(action)
            self._all.append(action)
        return action

    def _enable(self) -> None:
        editor = self._session.editor
        for action in self._all:
            action.setEnabled(editor is not None)
        self.flag.setChecked(editor is not None and editor.status is Status.FLAGGED)

    def _enable_history(self) -> None:
        try:
            titles = (
                self._session.project.history.next_titles()
                if self._session.project
                else (None, None)
            )
        except InputError:
            return
        for action, verb, title in zip(
            (self.undo, self.redo), ("&Undo", "&Redo"), titles, strict=True
        ):
            action.setEnabled(title is not None)
            action.setText(f"{verb}: {menu_text(title)}" if title else verb)

    def _light_selection(self) -> None:
        strip = self._panel.strip
        if strip.hasFocus():
            self._trees.light(frozenset(range(*strip.selection)))

    def _node_clicked(self, node: int, point: QPoint) -> None:
        painter, strip = self._trees.right.view.painter, self._panel.strip
        words = painter.words_of(node) if painter else frozenset()
        # A parser's tree may lack the punctuation, and then its positions are not ours.
        if not (painter and words) or len(painter.tree.record.spoken()) != len(strip.content.words):
            return
        strip.setFocus()
        strip.select(min(words), max(words) + 1)
        if node >= 0:
            self._pop_up([self.accept, *self.labels, self.reject], point)

    def _pop_up(self, actions: list[QAction], point: QPoint) -> None:
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(actions)
        menu.popup(point)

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
        present(SimilarDialog(self._window, self._session, self.edits, (start, end), what, change))
