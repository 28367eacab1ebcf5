"""The UNTS bound page: an upper bound on F1, the best treebank, and its conflict graph.

The bound holds for every unambiguous non-terminally separated (UNTS) grammar, on the sentences in
scope.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QGridLayout, QSpinBox, QTabWidget, QWidget

from engine.application.analysis.scope import Scope
from engine.application.analysis.summary import SummaryLines
from engine.application.comparing.unts_report import bound_facts, require_gold
from engine.data.corpus.corpus import Corpus
from engine.evaluation.comparison import Comparison
from engine.evaluation.oracles import compare_with_gold
from engine.evaluation.protocols import PROTOCOLS, EvaluationProtocol
from engine.evaluation.unts.bound import SECONDS, compute_unts_bound, has_bound
from engine.evaluation.unts.explorer import ConflictExplorer
from engine.evaluation.unts.strings import WIDEST_CONTEXT, UntsAlphabet
from engine.support.errors import InputError
from gi_desktop.compare.conflicts_page import ConflictsPage
from gi_desktop.compare.pair_view import PairView
from gi_desktop.jobs import Report
from gi_desktop.session import Session
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.views.placeholder import PlaceholderStack
from gi_desktop.widgets import (
    ElidedLabel,
    ValueComboBox,
    button,
    caption,
    column,
    label,
    plain_tooltip,
    row,
)

_JOB = "bound"
_INTRODUCTION = (
    "In an unambiguous non-terminally separated (UNTS) grammar, a string of symbols is a phrase "
    "wherever it occurs, or nowhere. This is how close to gold any such grammar can come."
)
_CONTEXT_HELP = "k-l-UNTS: each symbol carries this many neighbours from its {}."
_LIMIT_HELP = "After this long the solver stops, with a bound that still holds."
_USE_HELP = "Show and score these trees in the whole window, until you choose a method again."
_FACTS_IN_A_COLUMN = 3


class _BoundResult(NamedTuple):
    scope: Scope
    facts: SummaryLines
    explorer: ConflictExplorer
    comparison: Comparison


def _compute_bound(
    scope: Scope, protocol: EvaluationProtocol, alphabet: UntsAlphabet, seconds: int, report: Report
) -> _BoundResult:
    require_gold(scope, "The bound")
    bound = compute_unts_bound(scope.corpus, protocol, alphabet, seconds, report)
    comparison = compare_with_gold(scope.corpus, bound.problem.trees(bound.best), protocol)
    return _BoundResult(scope, bound_facts(bound), ConflictExplorer(bound), comparison)


def _with_file_name(corpus: Corpus, name: str) -> Corpus:
    """Set every sentence's file to ``name``, since the toolbar names parses by their file."""
    texts = {**corpus.sentences.texts, "file": np.full(len(corpus), len(corpus.strings), np.int32)}
    return replace(
        corpus, strings=[*corpus.strings, name], sentences=replace(corpus.sentences, texts=texts)
    )


def _make_spin_box(name: str, help: str, most: int, value: int = 0, suffix: str = "") -> QSpinBox:
    box = QSpinBox(maximum=most, value=value, suffix=suffix)
    box.setKeyboardTracking(False)
    box.setAccessibleName(name)
    box.setToolTip(plain_tooltip(help))
    return box


class BoundPage(LazyPage, QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._asked: object = None
        self.answer: _BoundResult | None = None
        symbols = [(False, "Tags", ""), (True, "Words", "")]
        self.symbols = ValueComboBox("Symbols", symbols, lambda _: self.refresh())
        self.left = _make_spin_box("Left neighbours", _CONTEXT_HELP.format("left"), WIDEST_CONTEXT)
        self.right = _make_spin_box(
            "Right neighbours", _CONTEXT_HELP.format("right"), WIDEST_CONTEXT
        )
        self.seconds = _make_spin_box("Time limit", _LIMIT_HELP, 3600, SECONDS, " s")
        self.again = button("Start again", self._start_again)
        self.again.hide()
        self.use = button("Use everywhere", self._use, _USE_HELP)
        self.trees, self.conflicts = (
            PairView(session, "Best UNTS", self.use),
            ConflictsPage(session),
        )
        self.views = QTabWidget(documentMode=True)
        self.views.setAccessibleName("Views of the bound")
        self.views.addTab(self.trees, "Best treebank")
        self.views.addTab(self.conflicts, "Conflict graph")
        self.facts, self.caveat = QGridLayout(), label(wrap=True, bold=True)
        self._facts = [(label(bold=True), ElidedLabel()) for _ in range(2 * _FACTS_IN_A_COLUMN)]
        for at, cells in enumerate(self._facts):
            across, down = divmod(at, _FACTS_IN_A_COLUMN)
            for place, cell in enumerate(cells):
                self.facts.addWidget(cell, down, 2 * across + place)
            self.facts.setColumnStretch(2 * across + 1, 1)
        self.facts.setVerticalSpacing(2)
        self.body = PlaceholderStack()
        self.body.hold(column(self.facts, self.caveat, (self.views, 1)))
        controls = row(
            *(caption("Symbols", self.symbols), self.symbols),
            *(caption("Neighbours on the left", self.left), self.left),
            *(caption("on the right", self.right), self.right),
            *(caption("Time limit", self.seconds), self.seconds, None, self.again),
        )
        introduction = label(_INTRODUCTION, wrap=True)
        self.setLayout(column(introduction, controls, (self.body, 1), margin=6))
        for box in (self.left, self.right, self.seconds):
            box.valueChanged.connect(self.refresh)
        session.corpus_changed.connect(self._forget)
        session.text_changed.connect(self._forget)
        session.state_changed.connect(self.refresh)

    def _forget(self) -> None:
        self._session.jobs.drop(_JOB)
        self._asked = None
        self._say("")

    def _say(self, text: str) -> None:
        self.answer = None
        self.trees.clear()
        self.conflicts.forget()
        self.body.say(text)

    def _start_again(self) -> None:
        self._asked = None
        self.refresh()

    def fill(self) -> None:
        if (state := self._session.state) is None:
            return
        scope, protocol = state.scope, PROTOCOLS[state.settings.protocol]
        protocol = protocol if has_bound(protocol) else PROTOCOLS["induction"]
        alphabet = UntsAlphabet(self.left.value(), self.right.value(), self.symbols.value)
        choices = protocol, alphabet, self.seconds.value()
        if (question := (scope.whole, scope.max_length, *choices)) == self._asked:
            return
        self._asked = question
        self.again.hide()
        self._caution("Working out the bound…")
        self._session.jobs.start(
            _JOB,
            "UNTS bound",
            lambda report: _compute_bound(scope, *choices, report),
            self._arrived,
            self._failed,
            self._cancelled,
        )

    def _caution(self, text: str) -> None:
        self.body.hint.setText(text)
        self.caveat.setText(text)
        self.caveat.setVisible(bool(text))

    def _cancelled(self) -> None:
        self.again.show()
        self._caution("Cancelled." + " These are the figures from before." * bool(self.answer))

    def _failed(self, error: Exception) -> None:
        self._say(str(error) if isinstance(error, InputError) else "That did not work.")
        if not isinstance(error, InputError):
            self.again.show()
            self._session.jobs.failed.emit(error)

    def _arrived(self, answer: _BoundResult) -> None:
        self.answer = answer
        for (name, value), fact in zip(self._facts, answer.facts, strict=False):
            name.setText(fact[0])
            value.show_text(fact[1])
        self._caution(" ".join(f"{a}: {b}." for a, b in answer.facts[len(self._facts) :]))
        self.trees.show_runs(answer.scope, None, answer.comparison)
        self.conflicts.show_graph(answer.scope, answer.explorer)
        self.body.reveal()

    def _use(self) -> None:
        if self.answer:
            self._session.use_parses(
                _with_file_name(self.answer.comparison.pairing.test, "Best UNTS")
            )
