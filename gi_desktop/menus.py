"""The menu bar. Every command is here, so that all are reachable from the keyboard."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from typing import Any

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu

from engine.application.drawing.outline import word_fields_of
from engine.data.corpus.interlinear import GLOSS, MORPHEMES, NORM
from engine.data.samples import LANGUAGES
from engine.support.formatting import truncate
from gi_desktop.appearance import THEMES, appearance
from gi_desktop.commands.opening import title_of
from gi_desktop.dialogs.command_palette import CommandPalette, plain_title
from gi_desktop.dialogs.font import FontDialog
from gi_desktop.dialogs.score_details import show_score_details
from gi_desktop.dialogs.shortcuts import ShortcutsDialog
from gi_desktop.keys import key_sequences
from gi_desktop.manual import ManualWindow, page_for
from gi_desktop.messages import inform, show_dialog
from gi_desktop.preferences import Preferences
from gi_desktop.state import Mode
from gi_desktop.trees_tab import VIEWS
from gi_desktop.views.tree_arrangement import ViewMode
from gi_desktop.widgets import escape_mnemonics, icon, submenu_of
from gi_desktop.workspace import Workspace

_ICONS = {
    "Open": "open",
    "Save the project": "save",
    "Export": "export",
    "Make a figure": "figure",
    "Search the sentences": "search",
}


class Menus:
    """``actions`` finds each item by its title, without the & and the ellipsis."""

    def __init__(self, window: Workspace, reset_layout: Callable[[], None]) -> None:
        self._window, self._reset_layout = window, reset_layout
        self._switches: list[QAction] = []
        self.manual: ManualWindow | None = None
        self.actions: dict[str, QAction] = {}
        self._need_corpus: list[QAction] = []
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        bar.addMenu(window.editing.text_menu)
        self._text(window.editing.text_menu)
        self._view(bar.addMenu("&View"))
        self._corpus(bar.addMenu("&Corpus"))
        self.tools = bar.addMenu("&Tools")
        self._tools(self.tools)
        self._help(bar.addMenu("&Help"))
        for title, name in _ICONS.items():
            self.actions[title].setIcon(icon(name))
        window.editing.undo.setIcon(icon("undo"))
        window.editing.redo.setIcon(icon("redo"))
        window.session.state_changed.connect(self._enable)
        self._enable()

    def add(
        self,
        menu: QMenu,
        title: str,
        act: Callable[[], object],
        *keys: str,
        needs_corpus: bool = True,
    ) -> QAction:
        action = menu.addAction(title)
        action.setShortcuts(key_sequences(keys))
        action.triggered.connect(lambda: act())
        self.actions[plain_title(title)] = action
        if needs_corpus:
            self._need_corpus.append(action)
        return action

    def _switch(
        self, menu: QMenu, title: str, key: str, act: Callable[[bool], None], *keys: str
    ) -> QAction:
        """A check mark that is remembered between runs."""
        preferences = Preferences()
        action = self.add(menu, title, lambda: None, *keys)
        action.setCheckable(True)
        action.toggled.connect(act)
        action.setChecked(preferences.flag(key))
        action.toggled.connect(partial(preferences.set, key))
        self._switches.append(action)
        return action

    def _one_of(
        self, menu: QMenu, titles: Mapping[Any, str], act: Callable[[Any], object], chosen: Any
    ) -> dict[Any, QAction]:
        group, actions = QActionGroup(menu), {}
        for value, title in titles.items():
            actions[value] = self.add(menu, title, partial(act, value), needs_corpus=False)
            group.addAction(actions[value]).setCheckable(True)
        actions[chosen].setChecked(True)
        return actions

    def _enable(self) -> None:
        for action in self._need_corpus:
            action.setEnabled(self._window.session.state is not None)
        project = self._window.session.project
        self._corrected_gold.setChecked(bool(project and project.uses_corrected_gold))

    def _file(self, menu: QMenu) -> None:
        window, opening = self._window, self._window.opening
        always = partial(self.add, needs_corpus=False)
        always(menu, "&Open…", opening.choose_files, "Ctrl+O")
        always(menu, "Open &folder…", opening.choose_folder, "Ctrl+Shift+O")
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        samples = menu.addMenu("Open a sa&mple")
        for language in LANGUAGES:
            always(samples, f"&{language.capitalize()}", partial(opening.open_sample, language))
        always(menu, "&Get a corpus…", opening.get_corpus)
        always(menu, "Re&cover unnamed work…", opening.offer_recovery)
        self.add(menu, "Open a &backup…", opening.offer_backups)
        menu.addSeparator()
        self.add(menu, "&Save the project", window.saving.save, "Ctrl+S")
        self.add(menu, "Save the project &as…", window.saving.save_as, "Ctrl+Shift+S")
        self.add(menu, "&Import annotations…", window.importing.choose)
        self.add(menu, "&Export…", window.exporting.choose, "Ctrl+E")
        self.add(menu, "Make a fig&ure…", window.trees_tab.trees.make_figure, "Ctrl+Shift+E")
        copy = window.trees_tab.trees.copy_example
        self.add(menu, "Copy as a glossed LaTe&X example", copy, "Ctrl+Shift+C")
        self.add(menu, "Save the mode&l…", window.models.save)
        self.add(menu, "Appl&y a saved model…", window.models.apply)
        menu.addSeparator()
        always(menu, "&Quit", window.close, "Ctrl+Q")

    def _list_recent(self) -> None:
        self.recent.clear()
        for paths in Preferences().recent():
            action = self.recent.addAction(
                escape_mnemonics(f"{title_of(paths)}  ({paths[0].parent})")
            )
            action.triggered.connect(lambda _=False, paths=paths: self._window.opening.open(paths))
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _edit(self, menu: QMenu) -> None:
        editing = self._window.editing
        history, kinds = (
            [editing.undo, editing.redo],
            (*editing.chunks.groups, *editing.trees.groups),
        )
        for group in (history, *kinds, editing.for_sentence):
            menu.addActions(group)
            menu.addSeparator()
        self.add(menu, "Annotation sc&heme…", self._window.treebank.edit_scheme)
        self._index(menu)

    def _text(self, menu: QMenu) -> None:
        raw_text = self._window.raw_text
        menu.addSeparator()
        self.add(menu, "Propos&e normal forms", self._window.spelling.propose, "Shift+F7")
        self.add(menu, "Spe&lling…", self._window.spelling.show_details)
        menu.addSeparator()
        self.add(menu, "Add &files…", raw_text.add_files)
        self.add(menu, "Add &pasted text…", raw_text.add_pasted)
        self.add(menu, "Letters and word brea&ks…", self._window.opening.change_choices)
        self._index(menu)

    def _index(self, menu: QMenu) -> None:
        for action in menu.actions():
            self.actions.setdefault(plain_title(action.text()), action)
            if inner := submenu_of(action):
                self._index(inner)

    def _tools(self, menu: QMenu) -> None:
        raw_text, chunkers = self._window.raw_text, self._window.chunkers
        self.add(menu, "Compare &annotators…", self._window.importing.compare)
        menu.addSeparator()
        self.add(menu, "&Paste text…", raw_text.paste, "Ctrl+Shift+V", needs_corpus=False)
        self.add(menu, "&Tag this text…", raw_text.tag_open_text)
        self.add(menu, "Save the ta&gger…", raw_text.save_tagger, needs_corpus=False)
        parser, inner = self._window.span_parser, menu.addMenu("&Span parser")
        self.add(inner, "&Encoder…", parser.choose_encoder)
        self.add(inner, "Learn from another &treebank…", parser.choose_treebank)
        self.add(inner, "Start from a saved &model…", parser.choose_model)
        self.add(inner, "Learn from my trees &alone", parser.forget_seeds)
        menu = menu.addMenu("&Chunkers")
        self.add(menu, "Chunk with &rules", partial(chunkers.choose, "rules"))
        self.add(menu, "Chunk with a &CRF…", partial(chunkers.choose, "crf"))
        self.add(menu, "Chunk with the German &PCFG…", partial(chunkers.choose, "pcfg"))
        menu.addSeparator()
        self.add(menu, "&Edit the chunk rules…", partial(chunkers.edit_grammar, "rules"))
        self.add(menu, "Edit the German &grammar…", partial(chunkers.edit_grammar, "pcfg"))
        menu.addSeparator()
        self.add(menu, "Chunker &details…", chunkers.show_details)
        self.add(menu, "&Save the chunker…", chunkers.save)

    def _view(self, menu: QMenu) -> None:
        window, tab = self._window, self._window.trees_tab
        switch = window.session.switch_mode
        self.add(menu, "Annotate", partial(switch, Mode.ANNOTATE), "Ctrl+Shift+A").setIcon(
            icon("annotate")
        )
        self.add(menu, "Analyse", partial(switch, Mode.ANALYSE), "Ctrl+Shift+Y").setIcon(
            icon("analyse")
        )
        tabs = menu.addMenu("Go to a ta&b")
        for at in range(window.tabs.count()):
            if page := window.tabs.widget(at):
                self.add(tabs, f"{window.tabs.tabText(at)} tab", partial(window.go_to_tab, page))
        menu.addSeparator()
        self.add(menu, "&Next sentence", partial(window.sentences.step, 1), "PgDown", "Ctrl+Down")
        self.add(menu, "Pre&vious sentence", partial(window.sentences.step, -1), "PgUp", "Ctrl+Up")
        self.add(menu, "Go to the stri&p", window.go_to_strip, "F6")
        self.add(menu, "Back to the trees", window.go_to_trees, "Esc")
        self.add(menu, "Go to the sentence &list", window.sentences.table.setFocus, "Shift+F6")
        menu.addSeparator()
        self.add(menu, "Next differen&ce", tab.next.click, "F8")
        self.add(menu, "Previous difference", tab.previous.click, "Shift+F8")
        inner = menu.addMenu("View of the tree&s")
        views = self._one_of(inner, {v: title for v, title, _ in VIEWS}, tab.pin, tab.view.value)
        tab.view_changed.connect(lambda view: views[view and ViewMode(view)].setChecked(True))
        inner.addSeparator()
        self.add(inner, "Try the &next view", tab.pin_next, "Ctrl+L")
        self.add(menu, "Zoom &in", tab.zoom_in.click, "Ctrl++", "Ctrl+=")
        self.add(menu, "Zoom &out", tab.zoom_out.click, "Ctrl+-")
        self.add(menu, "&Fit the trees", tab.fit.click, "Ctrl+0")
        self.add(menu, "Show or hide the &dependency arcs", tab.arcs.click, "Ctrl+D")
        self._view_switches(menu.addMenu("S&how or hide"))
        self.add(menu, "Collapse what &matches", tab.trees.collapse_matched, "Ctrl+M")
        self.add(menu, "E&xpand all phrases", tab.trees.expand_all, "Ctrl+Shift+M")
        menu.addSeparator()
        self.add(menu, "Se&arch the sentences", window.sentences.search.focus, "Ctrl+F")
        self.add(menu, "Find more li&ke this…", window.find_like_selection, "Ctrl+Shift+F")
        menu.addSeparator()
        themes = {name: f"{name.capitalize()} theme" for name in THEMES}
        self._one_of(menu.addMenu("&Theme"), themes, appearance().choose_theme, appearance().theme)
        self.add(menu, "Font and si&ze…", self._choose_font, needs_corpus=False)
        self.add(menu, "Sho&w all notices", window.notices.show_all)
        self.add(menu, "&Reset the layout", self._reset_view, needs_corpus=False)

    def _choose_font(self) -> None:
        state, current = self._window.session.state, self._window.session.current
        example = str(state.corpus[current]) if state and current is not None else "ŋ ɛ̃ ʔ ǂ ə́"
        show_dialog(FontDialog(self._window, truncate(example, 100)))

    def _view_switches(self, menu: QMenu) -> None:
        tab, switch = self._window.trees_tab, partial(self._switch, menu)

        def show(**shown: Any) -> None:
            for trees in (tab.trees, self._window.errors_tab.trees):
                if (detail := replace(trees.detail, **shown)) != trees.detail:
                    trees.detail = detail
                    trees.redraw()

        switch("Show &traces", "traces", lambda on: show(traces=on))
        switch("&Hide suggested chunks", "no_suggestions", self._window.session.hide_suggestions)
        switch("Show &edge labels", "edges", lambda on: show(edges=on))
        self.rows = menu.addMenu("Ro&ws under the words")
        self.rows.aboutToShow.connect(partial(self._list_rows, show))
        self._window.session.corpus_changed.connect(lambda: show(rows=()))
        switch("Hide glosses in t&he trees", "no_glosses", lambda on: show(glosses=not on))
        switch("Hide function ta&gs", "no_functions", lambda on: show(function_tags=not on))
        switch("Hide p&unctuation", "no_punctuation", lambda on: show(punctuation=not on))

    def _list_rows(self, show: Callable[..., None]) -> None:
        state, shown = self._window.session.state, self._window.trees_tab.trees.detail.rows
        self.rows.clear()
        fields = word_fields_of(state.corpus) if state else ()
        for name in (each for each in fields if each not in (NORM, MORPHEMES, GLOSS)):
            rows = (
                tuple(each for each in shown if each != name) if name in shown else (*shown, name)
            )
            action = self.rows.addAction(escape_mnemonics(name))
            action.setCheckable(True)
            action.setChecked(name in shown)
            action.triggered.connect(lambda _=False, rows=rows: show(rows=rows))
        if self.rows.isEmpty():
            self.rows.addAction("This corpus has no lemmas or other fields").setEnabled(False)

    def _reset_view(self) -> None:
        for action in self._switches:
            action.setChecked(False)
        self._window.trees_tab.pin(None)
        self._reset_layout()

    def _corpus(self, menu: QMenu) -> None:
        window = self._window
        for number, (kind, box) in enumerate(window.controls.kinds.items(), 1):
            self.add(menu, f"Switch &{kind} chunks on or off", box.click, f"Ctrl+{number}")
        self.add(menu, "Take &chunks from a file…", window.companions.choose_chunk_file)
        self.add(menu, "Compare a parser's t&rees…", window.companions.choose_parses)
        menu.addSeparator()
        self.add(menu, "&List my corrections…", window.treebank.list_corrections)
        self._corrected_gold = self.add(
            menu,
            "Score against my &finished trees",
            lambda: window.treebank.use_corrected_gold(self._corrected_gold.isChecked()),
        )
        self._corrected_gold.setCheckable(True)
        menu.addSeparator()
        self.add(menu, "&Score details…", partial(show_score_details, window, window.session))
        self.add(menu, "&Details and problems…", window.opening.show_details, "Ctrl+I")
        self.add(menu, "&Tagset…", window.show_tagset)
        self.add(menu, "Rules for deri&ving phrases…", window.opening.edit_phrase_rules)

    def _help(self, menu: QMenu) -> None:
        self.add(menu, "&Manual", self._open_manual, "Shift+F1", needs_corpus=False)
        find = partial(CommandPalette, self._window)
        self.add(
            menu, "&Find a command…", lambda: show_dialog(find()), "Ctrl+K", needs_corpus=False
        )
        sheet = partial(ShortcutsDialog, self._window)
        self.add(
            menu, "&Keyboard shortcuts", lambda: show_dialog(sheet()), "F1", needs_corpus=False
        )
        self.add(menu, "&About GI Desktop", self._about, needs_corpus=False)

    def _open_manual(self) -> None:
        tabs, session = self._window.tabs, self._window.session
        task = session.project.task if session.project else None
        self.manual = self.manual or ManualWindow(self._window)
        self.manual.open_at(page_for(tabs.tabText(tabs.currentIndex()), session.work, task))

    def _about(self) -> None:
        text = "A workbench for induced grammar. MIT licence. It uses Qt under the LGPL."
        inform(self._window, f"GI Desktop {version('gi-desktop')}", text)
