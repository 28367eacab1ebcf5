"""The Automata tab: it learns automata as its controls specify, and passes them to its pages."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from engine.data.dependencies.treebank import has_structure
from engine.support.errors import InputError, SettingError
from gi_desktop.automata.alpha_page import AlphaPage
from gi_desktop.automata.classes_page import ClassesPage
from gi_desktop.automata.controls import AutomataControls, AutomatonPicker
from gi_desktop.automata.frames_page import FramesPage
from gi_desktop.automata.grammar_page import PcwRulesPage
from gi_desktop.automata.graph_page import GraphPage
from gi_desktop.automata.page import AutomatonSelection
from gi_desktop.automata.parse_page import ParsePage
from gi_desktop.automata.scores_page import ScoresPage
from gi_desktop.automata.study import (
    AutomataRequest,
    AutomataStudy,
    CorpusSamples,
    SampleSource,
    SuppliedAutomata,
    run_study,
)
from gi_desktop.dialogs.rules import HeadRulesDialog
from gi_desktop.messages import show_dialog
from gi_desktop.session import Session
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.widgets import button, column, label, panel, row

_JOB = "automata"


class AutomataTab(LazyPage, QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._asked: AutomataRequest | None = None
        self._data: CorpusSamples | None = None
        self.focus = focus = AutomatonSelection(session, self)
        self.controls, self.picker = AutomataControls(), AutomatonPicker(focus)
        self.graph, self.alpha, self.parse = GraphPage(focus), AlphaPage(focus), ParsePage(focus)
        self.scores, self.grammar = ScoresPage(focus), PcwRulesPage(focus)
        self.frames, self.classes = FramesPage(focus), ClassesPage(focus)
        self.pages = QTabWidget(documentMode=True)
        self.pages.setAccessibleName("Views of the automata")
        titles = ("Graph", "Alpha", "Parse", "Scores", "Rules", "Verb frames")
        pages = (self.graph, self.alpha, self.parse, self.scores, self.grammar, self.frames)
        for page, title in zip(pages, titles, strict=True):
            self.pages.addTab(page, title)
        self.pages.addTab(self.classes, "Verb classes")
        self.pages.setCornerWidget(self.picker, Qt.Corner.TopRightCorner)
        self.hint = label(wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.again = button("Learn the automata", self._start_again)
        self._stack = QStackedWidget()
        self._stack.addWidget(panel(column(None, self.hint, row(None, self.again, None), None)))
        self._stack.addWidget(self.pages)
        layout = column(self.controls, (self._stack, 1))
        layout.setSpacing(0)
        self.setLayout(layout)

        self.controls.changed.connect(self.refresh)
        self.controls.head_rules_asked.connect(self._edit_head_rules)
        self.alpha.alpha_chosen.connect(self.controls.learner.use_alpha)
        self.scores.automaton_chosen.connect(lambda: self.pages.setCurrentWidget(self.graph))
        self.pages.currentChanged.connect(self._enable_picker)
        session.corpus_changed.connect(self._forget)
        session.text_changed.connect(lambda: self._say(""))
        session.result_changed.connect(self.refresh)

    def _enable_picker(self) -> None:
        self.picker.setEnabled(self.pages.currentWidget() in (self.graph, self.alpha, self.grammar))

    def _forget(self) -> None:
        self._data, self.focus.key = None, ("", "")
        self.controls.start_afresh()
        self._say("")

    def _say(self, text: str, again: bool = False) -> None:
        self._session.jobs.drop(_JOB)
        self._asked = self.focus.study = None
        self.hint.setText(text)
        self.again.setVisible(again)
        self._stack.setCurrentIndex(0)

    def _start_again(self) -> None:
        self._data = self._asked = None
        self.refresh()

    def _request(self) -> AutomataRequest:
        if (result := self._session.result) is None:
            raise InputError("Open a corpus to learn automata from its trees.")
        corpus, induction = result.scope.corpus, result.induction
        sources = [SampleSource()] * has_structure(corpus)
        sources += [SampleSource(phrases=True)] * bool(corpus.has_tree.any())
        sources += [SampleSource(True, False), SampleSource(True, True)] if induction else []
        model = induction.model if induction else None
        name = getattr(model, "title", type(model).__name__.removesuffix("Model").upper())
        automata = getattr(model, "automata", None)
        self.controls.offer(
            sources, [SuppliedAutomata(name, automata)] if callable(automata) else []
        )
        if not sources:
            raise InputError(
                "There are no gold trees here, and no induced ones, to learn automata from. "
                "The Trees tab says what induction needs."
            )
        source = self.controls.source.value
        corpus = induction.trees if induction and source.induced else corpus
        coordination = not self.controls.no_coordination.isChecked()
        return AutomataRequest(corpus, source, coordination, self.controls.choices())

    def fill(self) -> None:
        try:
            request = self._request()
        except (InputError, SettingError) as error:
            self._failed(error)
            return
        if request == self._asked or (result := self._session.result) is None:
            return
        if not self.focus.study or request[:3] != self.focus.study.request[:3]:
            self._say("Learning the automata…")
        self._asked, indices, data = request, result.scope.indices, self._data
        self._session.jobs.start(
            _JOB,
            "Learning automata",
            lambda report: run_study(request, indices, data, report),
            self._arrived,
            self._failed,
            lambda: self._say("Learning was cancelled.", again=True),
        )

    def _failed(self, error: Exception) -> None:
        if isinstance(error, SettingError):
            self._say(f"{str(error)[:1].upper()}{str(error)[1:]}.")
        elif isinstance(error, InputError):
            self._say(str(error))
        else:
            self._say("The automata could not be learned.", again=True)
            self._session.jobs.failed.emit(error)

    def _arrived(self, study: AutomataStudy) -> None:
        self._data, self.focus.study = study.data, study
        kept = self.focus.key in study.data.counts
        self.focus.look_at(self.focus.key if kept else study.data.busiest)
        self._stack.setCurrentWidget(self.pages)

    def _edit_head_rules(self) -> None:
        if state := self._session.state:
            dialog = HeadRulesDialog(self, state.corpus.text)
            dialog.accepted.connect(self._start_again)
            show_dialog(dialog)
