"""The menu items, buttons and shortcuts for editing whole trees.

The annotation scheme supplies the labels and their keys.
"""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from engine.data.editing.scheme import NameKind, Scheme, SchemeEntry
from engine.models.induction.span import METHOD
from gi_desktop.editing.action_group import ActionGroup
from gi_desktop.editing.edits import EditController
from gi_desktop.editing.selection import NodeSelection
from gi_desktop.editing.tree_edits import TreeEdits
from gi_desktop.editing.tree_mouse import TreeMouseHandler
from gi_desktop.views.linked_trees import LinkedTrees
from gi_desktop.widgets import escape_mnemonics

_LABEL_BUTTONS, _MOST_LISTED = 5, 60


class TreeActions:
    def __init__(
        self, shared: EditController, trees: LinkedTrees, retype: Callable[[], object]
    ) -> None:
        self._session, self._strip, self._view = (
            shared.session,
            shared.panel.strip,
            trees.right.view,
        )
        self._window, self._is_in_use, self._is_syncing = shared.window, False, False
        self._sentence: object = None
        self._scheme: Scheme | None = None
        self.selection = NodeSelection(shared.window)
        self.edits = TreeEdits(shared, self.selection)
        self._group, self._from_scheme = (
            ActionGroup(shared.window, [self._strip, self._view]) for _ in range(2)
        )
        titles = ("&Label", "&Wrap in", "&Tag", "F&unction", "&Start from", "&More")
        menus = [QMenu(title, shared.window) for title in titles]
        self.labels, self.wraps, self.tags, self.functions, self.sources, self.more = menus
        self.selecting = QMenu("Selecti&on", shared.window)
        self._menus = [*menus, self.selecting]
        self._label_buttons: list[QAction] = []
        self._add_commands()
        self._add_selecting()
        self.groups = [
            [*(menu.menuAction() for menu in menus[:4]), self.remove],
            [menu.menuAction() for menu in (self.more, self.sources, self.selecting)],
        ]
        self.sources.aboutToShow.connect(self._list_sources)
        self.selection.changed.connect(self._show_selection)
        self._strip.selection_changed.connect(self._follow_strip)
        TreeMouseHandler(self._view, self.edits, retype)

    def _add_commands(self) -> None:
        add, edits = self._group.add, self.edits
        self._typing = {
            self.labels: add("Type a label…", edits.ask_label, "L"),
            self.wraps: add("Type a label to wrap in…", edits.ask_wrap, "W"),
            self.tags: add("Type the tags…", edits.ask_tag, "T"),
            self.functions: add("Type a function…", edits.ask_function, "G"),
        }
        self.remove = add("&Remove the phrase", edits.remove, "Del", "Backspace", button="Remove")
        offer = partial(edits.offer_alternatives, self._below)
        self.unsure = add(
            "Alternatives for the least certain part…",
            partial(offer, False),
            "Space",
            button="Unsure",
        )
        sections = [
            [
                self.unsure,
                add("Alternatives for the selection…", partial(offer, True), "Shift+Space"),
                add("Accept the proposed phrase", edits.accept, "Y"),
                add("Remove all proposed phrases", edits.remove_proposals, "Shift+Del"),
            ],
            [
                add("Move to another phrase…", edits.begin_move, "M"),
                add("Move up", edits.lift, "Alt+Up"),
                add(
                    "Move into the phrase on the left",
                    partial(self._sideways, edits.attach_to_sister, -1),
                    "Alt+Left",
                ),
                add(
                    "Move into the phrase on the right",
                    partial(self._sideways, edits.attach_to_sister, 1),
                    "Alt+Right",
                ),
            ],
            [
                add("Insert an empty element before…", edits.ask_empty, "E"),
                add("Insert an empty element after…", partial(edits.ask_empty, True), "Shift+E"),
                add("Co-index with…", edits.begin_coindex, "I"),
                add("Remove the index", edits.remove_index, "Shift+I"),
            ],
            [
                add("Type a function tag…", partial(edits.ask_function, False)),
                add("Type an edge label…", partial(edits.ask_function, True), "Shift+G"),
                add("Add a secondary edge to…", edits.begin_link, "K"),
                add("Remove the secondary edges", edits.unlink, "Shift+K"),
            ],
            [
                add("Copy the subtree", edits.copy, "Ctrl+C"),
                add("Paste the subtree", edits.paste, "Ctrl+V"),
                add("Edit as brackets…", edits.edit_brackets, "B"),
            ],
        ]
        for section in sections:
            self.more.addActions(section)
            self.more.addSeparator()

    def _add_selecting(self) -> None:
        add, selection, sideways = self._group.add, self.selection, self._sideways
        self.selecting.addActions(
            [
                add("Select the parent", selection.climb, "Up"),
                add("Select the first child", selection.descend, "Down"),
                add("Select the word on the left", partial(sideways, selection.step, -1), "Left"),
                add("Select the word on the right", partial(sideways, selection.step, 1), "Right"),
                add("Select the first word", lambda: selection.select([~0]), "Home"),
                add(
                    "Select the last word",
                    lambda: selection.select([-len(selection.tree.words)]),
                    "End",
                ),
                add(
                    "Select more to the left", partial(sideways, selection.extend, -1), "Shift+Left"
                ),
                add(
                    "Select more to the right",
                    partial(sideways, selection.extend, 1),
                    "Shift+Right",
                ),
                add("Select to the start", lambda: selection.extend_to(0), "Shift+Home"),
                add(
                    "Select to the end",
                    lambda: selection.extend_to(len(selection.tree.words)),
                    "Shift+End",
                ),
                add(
                    "Select the whole sentence",
                    lambda: selection.select_run(0, len(selection.tree.words)),
                    "Ctrl+A",
                ),
            ]
        )

    def _below(self, node: int) -> QPoint:
        """Where on the screen a node's menu opens."""
        view = self._view
        is_drawn = view.painter and view.painter.box_of(node)
        point = view.point_of(node) if is_drawn else view.rect().center()
        return view.viewport().mapToGlobal(point + QPoint(-12, 14))

    def _sideways(self, act: Callable[[int], object], step: int) -> None:
        """Call ``act`` with a step in word order, given one in which 1 is rightwards on screen."""
        act(-step if self._strip.places.mirrored else step)

    def _list_scheme(self, scheme: Scheme) -> None:
        self._from_scheme.clear()
        edits = self.edits
        listed: dict[QMenu, tuple[NameKind, Callable[[str], object]]] = {
            self.labels: (NameKind.LABEL, edits.mark),
            self.wraps: (NameKind.LABEL, edits.wrap),
            self.tags: (NameKind.TAG, edits.tag),
            self.functions: (NameKind.FUNCTION, edits.toggle_function),
        }
        for menu, (kind, act) in listed.items():
            menu.clear()
            menu.addAction(self._typing[menu])
            menu.addSeparator()
            entries = enumerate(scheme.entries[kind])
            shown = [entry for at, entry in entries if at < _MOST_LISTED or entry.key]
            menu.addActions([self._entry_action(entry, act, menu is self.wraps) for entry in shown])
        keyed = [action for action in self.labels.actions()[2:] if action.shortcuts()]
        self._label_buttons = keyed[:_LABEL_BUTTONS]

    def _entry_action(
        self, entry: SchemeEntry, act: Callable[[str], object], shifted: bool
    ) -> QAction:
        has_key = entry.key.isalpha() if shifted else bool(entry.key)
        keys = [f"Shift+{entry.key}" if shifted else entry.key] * has_key
        name = escape_mnemonics(entry.name)
        title = f"{name} – {escape_mnemonics(entry.description)}" if entry.description else name
        title = f"Wrap in {title}" if shifted else title
        return self._from_scheme.add(title, partial(act, entry.name), *keys, button=entry.name)

    def _list_sources(self) -> None:
        project, current = self._session.project, self._session.current
        self.sources.clear()
        if project is None or current is None:
            return
        state, people = self._session.state, project.document.by_annotator
        sources = [
            ("The parser's tree" if state and state.parses else "The proposal", "proposal", True),
            ("The bare words", "words", True),
            ("The gold tree", "gold", bool(project.corpus.has_tree[current])),
            *((escape_mnemonics(n), n, bool(people[n][current].tree)) for n in project.annotators),
        ]
        for title, source, is_there in sources:
            action = self.sources.addAction(title)
            action.triggered.connect(lambda _=False, source=source: self.edits.start_from(source))
            action.setEnabled(is_there)

    def follow(self, is_in_use: bool, has_sentence: bool) -> None:
        """Update the actions and the selection for the current sentence.

        Args:
            is_in_use: Whether the sentence is edited as a whole tree.
            has_sentence: Whether there is a sentence that can be edited.
        """
        session, tree = self._session, self._session.shown.tree
        self._is_in_use = is_in_use
        for group in (self._group, self._from_scheme):
            group.enable(has_sentence, is_in_use)
        for menu in self._menus:
            menu.menuAction().setVisible(is_in_use)
        if not (
            is_in_use and tree and session.project and session.state and session.current is not None
        ):
            self._sentence = None
            self.edits.cancel()
            self._view.show_selection([], [])
            return
        if session.project.scheme is not self._scheme:
            self._scheme = session.project.scheme
            self._list_scheme(self._scheme)
        sentence = session.project, session.state.document.key(session.current)
        if sentence != self._sentence or tree != self.selection.tree:
            self.edits.cancel()
        is_other, self._sentence = sentence != self._sentence, sentence
        self.selection.follow(tree, is_other)

    def buttons(self) -> list[list[QAction | QMenu]]:
        naming = [self.labels, self.wraps, self.functions, self.tags]
        unsure = [self.unsure] * (self._session.settings.method == METHOD.name)
        return [[*self._label_buttons], [*naming, self.remove], [*unsure, self.more, self.sources]]

    def context_for(self, node: int | None) -> list[QAction]:
        if node is not None and node not in self.selection.nodes:
            self.selection.select([node])
        return [*self.groups[0], *self.groups[1][:2]]

    def _show_selection(self) -> None:
        if self._is_in_use:
            self._is_syncing = True
            self._strip.select(*self.selection.span)
            self._is_syncing = False
            self._strip.leave_out_gaps(self.selection.terminals)
            self._view.show_selection(self.selection.nodes, self.edits.held)

    def _follow_strip(self) -> None:
        content = self._strip.content
        is_current = content.phrases is not None and len(content.words) == len(
            self.selection.tree.words
        )
        if self._is_in_use and is_current and not self._is_syncing:
            (start, end), pressed = self._strip.selection, self._strip.pressed_bracket
            is_bracket = pressed is not None and content.chunks[pressed][0][:2] == (start, end)
            # Do not echo the selection back: the strip must keep its own anchor during a drag.
            self._is_in_use = False
            if is_bracket and pressed is not None and content.phrases:
                self.selection.select([content.phrases[pressed]])
            else:
                self.selection.select_run(start, end)
            self._is_in_use = True
            self._strip.leave_out_gaps(self.selection.terminals)
            self._view.show_selection(self.selection.nodes, self.edits.held)
