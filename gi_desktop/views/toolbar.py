"""The main toolbar: the mode (Annotate or Analyse), the method, and the chunk supervision."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QToolBar, QToolButton, QWidget

from engine.application.project.editor import AnnotationTask
from engine.data.corpus.chunk_candidates import EACH_KIND
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.dependencies.to_phrases import has_derived_trees
from engine.models.chunking.sources import provenance_of
from engine.models.supervision.strategies import STRATEGIES
from engine.models.supervision.units import choose_strategy
from engine.support.formatting import truncate
from gi_desktop.keys import localise_shortcuts
from gi_desktop.session import Session
from gi_desktop.state import Mode, SessionState
from gi_desktop.views.method_choice import MethodChoice
from gi_desktop.widgets import (
    ValueComboBox,
    button,
    caption,
    icon,
    label,
    panel,
    plain_tooltip,
    row,
)

_OWN, _LOADED, _ASK = object(), object(), object()
_JOB = "strategy"
_LEVEL_HELP = "Level 1 is the outermost chunks. Each further level adds the chunks just inside."
_EACH_HELP = "The outermost of each kind: a PP inside a VP is given too, but not one inside a PP."
_WORK_HELP = {
    Mode.ANNOTATE: localise_shortcuts("Correct trees and make a treebank (Ctrl+Shift+A)"),
    Mode.ANALYSE: localise_shortcuts(
        "Judge a method: its trees, errors and grammar (Ctrl+Shift+Y)"
    ),
}
_NO_LEVEL = "Units takes base chunks, which have no levels."
_RULES = "rules", "Rules", "Patterns of tags that you can edit. They need no training."
_RULES_AGAIN = "rules", "Rules again", "Chunk afresh, with the tags as you have corrected them."
_TRAINED = [
    ("crf", "CRF…", "A chunker that learns from your done sentences, a chunk file or a treebank."),
    ("pcfg", "German PCFG…", "German noun chunks with their case, from a grammar."),
]
_TASKS = [
    (AnnotationTask.TREES, "Whole trees", "Build or correct every phrase, label and tag."),
    (
        AnnotationTask.CHUNKS,
        "Chunks",
        "Mark only some phrases, and let the method fill in the rest.",
    ),
]
_MADE_BY = {"rules": "Rule chunks", "crf": "CRF chunks", "pcfg": "PCFG chunks"}
_NO_SOURCE = "This corpus has no gold trees. Choose a source of chunks under “From”."


class MainToolBar(QToolBar):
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
        self.kinds = {kind: QCheckBox(kind) for kind in PHRASE_KINDS}
        for kind, box in self.kinds.items():
            box.setAccessibleName(f"Use {kind} chunks")
            box.clicked.connect(self._kinds_chosen)
        self.level = ValueComboBox("Level", chosen=lambda level: session.change(level=level))
        self.source = ValueComboBox("Source of chunks", chosen=self._source_chosen)
        strategies = [(name, each.title, each.help) for name, each in STRATEGIES.items()]
        self.strategy = ValueComboBox(
            "Strategy", strategies, lambda name: session.change(strategy=name)
        )
        self.task = ValueComboBox("What you annotate", _TASKS, self.task_chosen.emit)
        group = QButtonGroup(self)
        self.work = {work: self._work_button(work, group) for work in Mode}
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
        session.mode_changed.connect(self._show)
        session.result_changed.connect(self._count_chunks)
        self._show()

    def _add(self, *widgets: QWidget) -> QAction:
        return self.addWidget(panel(row(*widgets, margin=3)))

    def _work_button(self, work: Mode, group: QButtonGroup) -> QToolButton:
        widget = QToolButton(autoRaise=True)
        widget.setText(work.capitalize())
        widget.setAccessibleName(work.capitalize())
        widget.setIcon(icon(work))
        widget.setToolTip(plain_tooltip(_WORK_HELP[work]))
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        widget.setCheckable(True)
        widget.clicked.connect(lambda: self._session.switch_mode(work))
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
        self.task.show_value(state.task if state else AnnotationTask.CHUNKS)
        work = self._session.work
        self.work[work].setChecked(True)
        self._for_annotating.setVisible(work is Mode.ANNOTATE)
        self._chunks_title.setVisible(work is Mode.ANALYSE)
        for part in self._for_chunks:
            part.setVisible(
                work is Mode.ANALYSE
                or self.task.value is AnnotationTask.CHUNKS
                or bool(settings.chunks)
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
            help = localise_shortcuts(
                f"Give the method the {kind} chunks (Ctrl+{number}), and count them."
            )
            box.setToolTip(plain_tooltip(help if own or source else _NO_SOURCE))
        self.level.setEnabled(bool(own or source) and not parses and settings.strategy != "units")
        if settings.strategy == "units":
            self.level.setToolTip(plain_tooltip(_NO_LEVEL))
        for control in (self.options, self.source, self.strategy):
            control.setEnabled(not parses)

    def _kinds_chosen(self) -> None:
        kinds = tuple(kind for kind, box in self.kinds.items() if box.isChecked())
        state, strategy = self._session.state, self._session.settings.strategy
        is_first_use = state and not state.settings.chunks and state.chunk_source is None
        if state and is_first_use and strategy == "correct":
            self._choose_strategy(
                state, lambda suited: self._session.change(chunks=kinds, strategy=suited)
            )
        else:
            self._session.change(chunks=kinds)

    def _choose_strategy(self, state: SessionState, use: Callable[[str], None]) -> None:
        """Call ``use`` with the strategy that suits the corpus's own chunks.

        For a chunk file this is found in a job, because a large one takes a while.
        """
        corpus, present = state.corpus, state.settings.strategy
        if corpus.has_tree.any() or not corpus.has_chunks.any():
            use(choose_strategy(corpus, present))
        else:
            self._session.jobs.start(
                _JOB,
                "Looking at the chunks",
                lambda _: choose_strategy(corpus, present),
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
            self._choose_strategy(
                state, lambda how: self._session.use_chunk_source(None, kinds, strategy=how)
            )
        elif isinstance(source, str):
            self._show()
            self.chunker_asked.emit(source)
        elif source is _ASK:
            self._show()
            self.chunk_file_asked.emit()


def _own_chunks(state: SessionState | None) -> str:
    """What the corpus's own annotation is called as a source of chunks, if it has any."""
    if state is None or state.corpus.has_tree.any():
        return "Derived" if state and has_derived_trees(state.corpus) else "Gold"
    return "This corpus" if state.corpus.has_chunks.any() else ""


def _chunker_items(source: Corpus | None) -> list[tuple[str, str, str]]:
    maker = provenance_of(source) if source else None
    return [_RULES_AGAIN if maker and maker.chunker == "rules" else _RULES, *_TRAINED]


def _file_items(loaded: Corpus | None, title: str, help: str) -> list[tuple[object, str, str]]:
    if loaded is None:
        return [(_ASK, title, help)]
    if maker := provenance_of(loaded):
        return [(_LOADED, _MADE_BY[maker.chunker], str(maker)), (_ASK, title, help)]
    file = loaded[0].file
    return [(_LOADED, truncate(Path(file).name, 18), file), (_ASK, title, help)]
