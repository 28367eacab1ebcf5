"""The main toolbar: the mode (Annotate or Analyse), the method, and the chunk supervision."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QToolBar, QToolButton, QWidget

from engine.chunking.sources import maker_of
from engine.corpus.corpus import Corpus
from engine.corpus.labels import KINDS
from engine.dependencies.derivation import has_derived_trees
from engine.project.editor import Task
from engine.supervision.candidates import EACH_KIND
from engine.supervision.trees import STRATEGIES
from engine.supervision.units import strategy_for
from engine.wording import shortened
from gi_desktop.keys import name_keys
from gi_desktop.session import Session
from gi_desktop.state import State, Work
from gi_desktop.views.method_choice import MethodChoice
from gi_desktop.widgets import Choice, button, caption, icon, label, panel, row, tip

_OWN, _LOADED, _ASK = object(), object(), object()
_JOB = "strategy"
_LEVEL_HELP = "Level 1 is the outermost chunks. Each further level adds the chunks just inside."
_EACH_HELP = "The outermost of each kind: a PP inside a VP is given too, but not one inside a PP."
_WORK_HELP = {
    Work.ANNOTATE: name_keys("Correct trees and make a treebank (Ctrl+Shift+A)"),
    Work.ANALYSE: name_keys("Judge a method: its trees, errors and grammar (Ctrl+Shift+Y)"),
}
_NO_LEVEL = "Units takes base chunks, which have no levels."
_RULES = "rules", "Rules", "Patterns of tags that you can edit. They need no training."
_RULES_AGAIN = "rules", "Rules again", "Chunk afresh, with the tags as you have corrected them."
_TRAINED = [
    ("crf", "CRF…", "A chunker that learns from your done sentences, a chunk file or a treebank."),
    ("pcfg", "German PCFG…", "German noun chunks with their case, from a grammar."),
]
_TASKS = [
    (Task.TREES, "Whole trees", "Build or correct every phrase, label and tag."),
    (Task.CHUNKS, "Chunks", "Mark only some phrases, and let the method fill in the rest."),
]
_MADE_BY = {"rules": "Rule chunks", "crf": "CRF chunks", "pcfg": "PCFG chunks"}
_NO_SOURCE = "This corpus has no gold trees. Choose a source of chunks under “From”."


class Controls(QToolBar):
    options_asked = Signal()
    chunk_file_asked = Signal()
    chunker_asked = Signal(str)
    parses_asked = Signal()
    task_chosen = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__("Method and chunks", movable=False)
        self.setObjectName("controls")
        self.toggleViewAction().setVisible(False)
        self._session = session
        self.method = MethodChoice(self._method_chosen)
        self.options = button("Options…", self.options_asked.emit, "The method's options")
        self.kinds = {kind: QCheckBox(kind) for kind in KINDS}
        for kind, box in self.kinds.items():
            box.setAccessibleName(f"Use {kind} chunks")
            box.clicked.connect(self._kinds_chosen)
        self.level = Choice("Level", chosen=lambda level: session.change(level=level))
        self.source = Choice("Source of chunks", chosen=self._source_chosen)
        strategies = [(name, each.title, each.help) for name, each in STRATEGIES.items()]
        self.strategy = Choice("Strategy", strategies, lambda name: session.change(strategy=name))
        self.task = Choice("What you annotate", _TASKS, self.task_chosen.emit)
        group = QButtonGroup(self)
        self.work = {work: self._work_button(work, group) for work in Work}
        self._add(*self.work.values())
        self.addSeparator()
        self._for_annotating = self._add(caption("E&dit", self.task), self.task)
        self._add(caption("&Method", self.method), self.method, self.options)
        self._chunks_title = label("Chunks")
        for narrow in (self.source, self.method):
            narrow.setMaximumWidth(self.fontMetrics().horizontalAdvance("Separators+") + 34)
        self.source.view().setMinimumWidth(self.fontMetrics().averageCharWidth() * 24)
        self._for_chunks = [
            self.addSeparator(),
            self._add(self._chunks_title, *self.kinds.values()),
            self._add(caption("&Level", self.level), self.level),
            self._add(caption("F&rom", self.source), self.source),
            self._add(caption("H&ow", self.strategy), self.strategy),
        ]
        session.corpus_changed.connect(lambda: session.jobs.drop(_JOB))
        session.state_changed.connect(self._show)
        session.work_changed.connect(self._show)
        session.result_changed.connect(self._count_chunks)
        self._show()

    def _add(self, *widgets: QWidget) -> QAction:
        return self.addWidget(panel(row(*widgets, margin=3)))

    def _work_button(self, work: Work, group: QButtonGroup) -> QToolButton:
        widget = QToolButton(autoRaise=True)
        widget.setText(work.capitalize())
        widget.setAccessibleName(work.capitalize())
        widget.setIcon(icon(work))
        widget.setToolTip(tip(_WORK_HELP[work]))
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        widget.setCheckable(True)
        widget.clicked.connect(lambda: self._session.switch_work(work))
        group.addButton(widget)
        return widget

    def _count_chunks(self) -> None:
        result = self._session.result
        counts = result.induction.chunk_counts if result and result.induction else {}
        for kind, box in self.kinds.items():
            box.setText(f"{kind} {counts[kind]:,}" if box.isChecked() and counts else kind)

    def _show(self) -> None:
        state, settings = self._session.state, self._session.settings
        parses, source = (state.parses, state.chunk_source) if state else (None, None)
        self.setEnabled(state is not None)
        self.task.show_value(state.task if state else Task.CHUNKS)
        work = self._session.work
        self.work[work].setChecked(True)
        self._for_annotating.setVisible(work is Work.ANNOTATE)
        self._chunks_title.setVisible(work is Work.ANALYSE)
        for part in self._for_chunks:
            part.setVisible(
                work is Work.ANALYSE or self.task.value is Task.CHUNKS or bool(settings.chunks)
            )
        help = "Show a parser's trees, to score or to correct."
        self.method.offer_methods(_file_items(parses, "Parser's file…", help))
        self.method.show_value(_LOADED if parses else settings.method)
        own = _own_chunks(state)
        own_item = (_OWN, own or "None", "The corpus's own annotation." if own else _NO_SOURCE)
        *loaded, ask = _file_items(source, "File…", "A treebank or chunk file with the same words.")
        self.source.offer([own_item, *loaded, *_chunker_items(source), ask])
        self.source.show_value(_LOADED if source else _OWN)
        numbers = sorted({*range(1, 10), settings.complete_level or 1})
        levels = [*((n, str(n), _LEVEL_HELP) for n in numbers), (None, "all", _LEVEL_HELP)]
        self.level.offer([levels[0], (EACH_KIND, "1 of each", _EACH_HELP), *levels[1:]])
        self.level.show_value(settings.level)
        self.strategy.show_value(settings.strategy)
        for number, (kind, box) in enumerate(self.kinds.items(), 1):
            box.setChecked(kind in settings.chunks)
            box.setEnabled(bool(own or source) and not parses)
            help = name_keys(f"Give the method the {kind} chunks (Ctrl+{number}), and count them.")
            box.setToolTip(tip(help if own or source else _NO_SOURCE))
        self.level.setEnabled(bool(own or source) and not parses and settings.strategy != "units")
        if settings.strategy == "units":
            self.level.setToolTip(tip(_NO_LEVEL))
        for control in (self.options, self.source, self.strategy):
            control.setEnabled(not parses)

    def _kinds_chosen(self) -> None:
        kinds = tuple(kind for kind, box in self.kinds.items() if box.isChecked())
        state, strategy = self._session.state, self._session.settings.strategy
        is_first_use = state and not state.settings.chunks and state.chunk_source is None
        if state and is_first_use and strategy == "correct":
            self._suit(state, lambda suited: self._session.change(chunks=kinds, strategy=suited))
        else:
            self._session.change(chunks=kinds)

    def _suit(self, state: State, use: Callable[[str], None]) -> None:
        """Call ``use`` with the strategy that suits the corpus's own chunks.

        For a chunk file this is found in a job, because a large one takes a while.
        """
        corpus, present = state.corpus, state.settings.strategy
        if corpus.has_tree.any() or not corpus.has_chunks.any():
            use(strategy_for(corpus, present))
        else:
            self._session.jobs.start(
                _JOB,
                "Looking at the chunks",
                lambda _: strategy_for(corpus, present),
                use,
                cancelled=self._show,
            )

    def _method_chosen(self, method: object) -> None:
        if isinstance(method, str):
            self._session.use_method(method)
        elif method is _ASK:
            self._show()
            self.parses_asked.emit()

    def _source_chosen(self, source: object) -> None:
        if source is _OWN and (state := self._session.state):
            kinds = state.settings.chunks if _own_chunks(state) else ()
            self._suit(state, lambda how: self._session.use_chunk_source(None, kinds, strategy=how))
        elif isinstance(source, str):
            self._show()
            self.chunker_asked.emit(source)
        elif source is _ASK:
            self._show()
            self.chunk_file_asked.emit()


def _own_chunks(state: State | None) -> str:
    """What the corpus's own annotation is called as a source of chunks, if it has any."""
    if state is None or state.corpus.has_tree.any():
        return "Derived" if state and has_derived_trees(state.corpus) else "Gold"
    return "This corpus" if state.corpus.has_chunks.any() else ""


def _chunker_items(source: Corpus | None) -> list[tuple[str, str, str]]:
    maker = maker_of(source) if source else None
    return [_RULES_AGAIN if maker and maker.chunker == "rules" else _RULES, *_TRAINED]


def _file_items(loaded: Corpus | None, title: str, help: str) -> list[tuple[object, str, str]]:
    if loaded is None:
        return [(_ASK, title, help)]
    if maker := maker_of(loaded):
        return [(_LOADED, _MADE_BY[maker.chunker], str(maker)), (_ASK, title, help)]
    file = loaded[0].file
    return [(_LOADED, shortened(Path(file).name, 18), file), (_ASK, title, help)]
