"""The contents of the main window: it creates the tabs and command objects, and connects them."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMainWindow, QStackedWidget, QTabWidget, QWidget

from engine.application.drawing.marked_tree import MarkedTree
from engine.models.induction.span import SpanModel
from gi_desktop.chunking.chunkers import ChunkerCommands
from gi_desktop.chunking.raw_text import RawTextCommands
from gi_desktop.commands.companion_files import CompanionFileCommands
from gi_desktop.commands.exporting import ExportCommands
from gi_desktop.commands.importing import ImportCommands
from gi_desktop.commands.models import ModelCommands
from gi_desktop.commands.opening import OpenCommands
from gi_desktop.commands.saving import SaveCommands
from gi_desktop.commands.span_parser import SpanParserCommands
from gi_desktop.commands.spelling import SpellingCommands
from gi_desktop.commands.treebank import TreebankCommands
from gi_desktop.dialogs.options import OptionsDialog
from gi_desktop.dialogs.tagset import TagsetDialog
from gi_desktop.editing.actions import EditActions
from gi_desktop.errors import ErrorsTab
from gi_desktop.figures.current_trees import CurrentTrees
from gi_desktop.learning import AdaptiveNotices, LearningTab
from gi_desktop.matches import MatchesTab
from gi_desktop.messages import show_dialog, show_failure
from gi_desktop.sentences.sentence_list import SentenceList
from gi_desktop.session import Session
from gi_desktop.state import Mode
from gi_desktop.trees_tab import TreesTab
from gi_desktop.views.deferred_tab import DeferredTab
from gi_desktop.views.notices import NoticeBar
from gi_desktop.views.persistent_layout import PersistentSplitter
from gi_desktop.views.status_bar import StatusBar
from gi_desktop.views.toolbar import MainToolBar
from gi_desktop.welcome import WelcomeScreen
from gi_desktop.widgets import column, panel, plain_tooltip

if TYPE_CHECKING:
    from gi_desktop.automata import AutomataTab
    from gi_desktop.compare import CompareTab
    from gi_desktop.cotraining import CotrainingTab
    from gi_desktop.grammar.tab import GrammarTab

_UNTAGGED = "Part-of-speech tags would give better trees, and most chunkers need them."
_FIRST_TREE = (
    "Tag and label one sentence, and press Enter. From then on the parser proposes tags and labels."
)


class Workspace(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("GI Desktop")
        self.session = Session(self)
        self._add_views()
        self._add_commands()
        self._connect()

    def _add_views(self) -> None:
        session = self.session
        self.notices, self.controls, self.status = (
            NoticeBar(),
            MainToolBar(session),
            StatusBar(session),
        )
        self.sentences = SentenceList(session)
        self.trees_tab = TreesTab(session)
        self.errors_tab = ErrorsTab(session)
        self.matches_tab = MatchesTab(session)
        self.learning_tab = LearningTab(session)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setAccessibleName("Views")
        self.grammar_tab = DeferredTab(self.tabs, self._build_grammar_tab)
        self.automata_tab = DeferredTab(self.tabs, self._build_automata_tab)
        self.compare_tab = DeferredTab(self.tabs, self._build_compare_tab)
        self.cotraining_tab = DeferredTab(self.tabs, self._build_cotraining_tab)
        self._work_of: dict[QWidget, Mode | None] = {}
        for title, tab, work in (
            ("Trees", self.trees_tab, None),
            ("Errors", self.errors_tab, Mode.ANALYSE),
            ("Grammar", self.grammar_tab, Mode.ANALYSE),
            ("Automata", self.automata_tab, Mode.ANALYSE),
            ("Compare", self.compare_tab, Mode.ANALYSE),
            ("Learning", self.learning_tab, Mode.ANNOTATE),
            ("Co-training", self.cotraining_tab, Mode.ANALYSE),
            ("Matches", self.matches_tab, None),
        ):
            self.tabs.addTab(tab, title)
            self._work_of[tab] = work
        self.splitter = PersistentSplitter(
            "list beside tabs", (320, 960), self.sentences, self.tabs
        )
        self.splitter.setStretchFactor(1, 1)
        self._screens = QStackedWidget()
        layout = column(self.notices, (self._screens, 1))
        layout.setSpacing(0)
        self.setCentralWidget(panel(layout))
        self.addToolBar(self.controls)
        self.setStatusBar(self.status)

    def _build_grammar_tab(self) -> "GrammarTab":
        from gi_desktop.grammar.tab import GrammarTab

        return GrammarTab(self.session)

    def _build_automata_tab(self) -> "AutomataTab":
        from gi_desktop.automata import AutomataTab

        return AutomataTab(self.session)

    def _build_compare_tab(self) -> "CompareTab":
        from gi_desktop.compare import CompareTab

        return CompareTab(self.session)

    def _build_cotraining_tab(self) -> "CotrainingTab":
        from gi_desktop.cotraining import CotrainingTab

        tab = CotrainingTab(self.session, self.notices)
        tab.parses_used.connect(self.go_to_trees)
        return tab

    def _add_commands(self) -> None:
        session, notices, trees = self.session, self.notices, self.trees_tab
        self.opening = OpenCommands(self, session, notices)
        self.editing = EditActions(self, session, trees.panel, trees.trees, self.sentences)
        self.companions = CompanionFileCommands(self, session, notices)
        self.importing = ImportCommands(self, session, self.editing.edits)
        self.exporting = ExportCommands(self, session, notices, self.sentences)
        self.saving = SaveCommands(self, session, notices, self._show_title)
        self.treebank = TreebankCommands(self, session, self.editing.edits)
        self.models = ModelCommands(self, session, notices)
        self.span_parser = SpanParserCommands(self, session, notices)
        self.spelling = SpellingCommands(self, session, notices)
        self.raw_text = RawTextCommands(self, session, self.opening, notices)
        self.chunkers = ChunkerCommands(self, session, notices, self.raw_text.tag_open_text)
        self.welcome = WelcomeScreen(self.opening, self.raw_text.paste)
        self._screens.addWidget(self.welcome)
        self._screens.addWidget(self.splitter)
        self.controls.hide()

    def _connect(self) -> None:
        session, news = self.session, AdaptiveNotices(self.session, self.notices, self)
        self.controls.options_asked.connect(lambda: show_dialog(OptionsDialog(self, session)))
        self.controls.chunk_file_asked.connect(self.companions.choose_chunk_file)
        self.controls.chunker_asked.connect(self.chunkers.choose)
        self.controls.parses_asked.connect(self.companions.choose_parses)
        self.controls.task_chosen.connect(self._set_task)
        news.contradictions_asked.connect(lambda: self.go_to_tab(self.learning_tab))
        news.trees_asked.connect(self.go_to_strip)
        self.learning_tab.words_asked.connect(self._go_to_words)
        self.sentences.search.table_asked.connect(self.matches_tab.show_search)
        self.matches_tab.wanted.connect(lambda: self.go_to_tab(self.matches_tab))
        self.matches_tab.trees_asked.connect(self.go_to_trees)
        for trees in (self.trees_tab.trees, self.errors_tab.trees):
            trees.example_asked.connect(partial(self._find_like, trees))
        session.corpus_changed.connect(self._show_title)
        session.corpus_changed.connect(self._leave_matches)
        session.mode_changed.connect(self._show_work)
        session.corrections_changed.connect(self._show_title)
        session.result_changed.connect(self._show_remarks)
        session.jobs.failed.connect(partial(show_failure, self, "That did not work."))

    def show_tagset(self) -> None:
        if self.session.state:
            show_dialog(TagsetDialog(self, self.session, self.session.state.corpus))

    def find_like_selection(self) -> None:
        """Search by example, from the tree that is being edited or else the first one shown."""
        trees = self.trees_tab.trees
        trees.show_current()
        if shown := list(trees.titled_trees.values()):
            self._find_like(trees, shown[-1] if shown[-1].in_editor else shown[0], None)

    def _find_like(self, trees: CurrentTrees, tree: MarkedTree, node: int | None) -> None:
        nodes = self.editing.trees.edits.selection.nodes if tree.in_editor else [node]
        self.matches_tab.find_like(trees.layer_of(tree), tree, [n for n in nodes if n is not None])

    def _leave_matches(self) -> None:
        """Another corpus has no search yet, so that tab would be empty."""
        if self.tabs.currentWidget() is self.matches_tab:
            self.tabs.setCurrentWidget(self.trees_tab)

    def _set_task(self, task: str) -> None:
        self.treebank.set_task(task)
        self.go_to_strip()

    def go_to_strip(self) -> None:
        self.session.switch_mode(Mode.ANNOTATE)
        self.go_to_trees()

    def go_to_trees(self) -> None:
        self.editing.trees.edits.cancel()
        self.tabs.setCurrentWidget(self.trees_tab)
        self._focus_sentence()

    def go_to_tab(self, tab: QWidget) -> None:
        self.session.switch_mode(self._work_of[tab] or self.session.work)
        self.tabs.setCurrentWidget(tab)

    def _show_work(self) -> None:
        self._screens.setCurrentWidget(self.splitter)
        self.controls.show()
        own = [tab for tab, work in self._work_of.items() if work in (None, self.session.work)]
        if self.tabs.currentWidget() not in own:
            self.tabs.setCurrentWidget(self.trees_tab)
        for tab in self._work_of:
            self.tabs.setTabVisible(self.tabs.indexOf(tab), tab in own)
        self._focus_sentence()

    def _focus_sentence(self) -> None:
        is_editing = self.session.work is Mode.ANNOTATE
        (self.trees_tab.panel.strip if is_editing else self.sentences.table).setFocus()

    def _go_to_words(self, start: int, end: int) -> None:
        self.go_to_strip()
        self.editing.edits.select_words(start, end)

    def _show_title(self) -> None:
        project, opened = self.session.project, self.session.opened
        if project is None or opened is None:
            return
        named = not project.is_unnamed
        self.setWindowTitle(
            f"{project.path.name if project.path and named else opened.title} – GI Desktop"
        )
        if named:
            state, help = "saved", f"Every edit is saved as you make it, in {project.path}"
        elif project.path:
            state = (
                "saved automatically"
                if project.history.steps_made or project.corrections.annotations
                else ""
            )
            help = "Your edits are safe. File > Save the project gives them a name and a place."
        else:
            state, help = "NOT SAVED", "Use File > Save the project."
        self.status.saved.setText(state)
        self.status.saved.setToolTip(plain_tooltip(help))

    def _show_remarks(self) -> None:
        result = self.session.result
        if result is None:
            return
        text = " ".join(result.remarks)
        actions: dict[str, Callable[[], object]] = {}
        parser = result.model if isinstance(result.model, SpanModel) else None
        if parser and parser.notes:
            actions["Encoder…"] = self.span_parser.choose_encoder
        elif not (result.scope.whole.text.tagged_share or (parser and parser.parser)):
            text = f"{text} {_FIRST_TREE if parser else _UNTAGGED}".strip()
            actions["Tag it…"] = self.raw_text.tag_open_text
        if "tagset" in text and not actions:
            actions["Tagset…"] = self.show_tagset
        self.notices.post("remarks", text, actions)
