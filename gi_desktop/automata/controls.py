"""The Automata tab's controls: the samples, the learners, and which automaton to show."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QSpinBox, QWidget

from engine.models.automata.automaton import CHILDREN, SIDES
from engine.models.automata.learners import LEARNERS, AutomataOptions, parse_alpha
from engine.support.formatting import format_count, truncate
from engine.support.options import declared_options
from gi_desktop.automata.page import AutomatonSelection
from gi_desktop.automata.study import SampleSource, SuppliedAutomata
from gi_desktop.widgets import ValueComboBox, caption, plain_tooltip, row

SOURCES = {
    SampleSource(False, False): (
        "Gold dependents",
        "What depends on each tag in the corpus's own trees.",
    ),
    SampleSource(False, True): (
        "Gold phrases",
        "The children of each label in the corpus's own trees.",
    ),
    SampleSource(True, False): (
        "Induced dependents",
        "What depends on each tag in the induced trees.",
    ),
    SampleSource(True, True): (
        "Induced phrases",
        "The children of each label in the induced trees.",
    ),
}
_OPTIONS = declared_options(AutomataOptions)
_HELP = {
    "mdi": "Minimal divergence inference (MDI) merges states while they still fit the samples.",
    "alergia": "ALERGIA merges states that a statistical test cannot tell apart.",
    "ngram": "An n-gram automaton has a state for each run of the last few tags.",
}
_ALPHA_HELP = (
    "A number above 0 and at most 1, or auto to tune it on held-out sentences. A larger alpha "
    "gives fewer states with MDI, and more with ALERGIA."
)


class LearnerPicker(QWidget):
    """Chooses one learner, with its alpha or its n-gram order."""

    changed = Signal()

    def __init__(self, name: str, optional: bool) -> None:
        super().__init__()
        self._optional = optional
        self._supplied: dict[str, SuppliedAutomata] = {}
        self.kind = ValueComboBox(name, chosen=self._chosen)
        self.alpha = QLineEdit("auto")
        self.alpha.setToolTip(plain_tooltip(_ALPHA_HELP))
        self.alpha.setAccessibleName(f"{name}: alpha")
        self.alpha.setFixedWidth(self.fontMetrics().horizontalAdvance("0.000025") + 12)
        self.order = QSpinBox(minimum=0, maximum=99, value=AutomataOptions().order)
        self.order.setKeyboardTracking(False)
        self.order.setAccessibleName(f"{name}: order")
        self.order.setToolTip(plain_tooltip(_OPTIONS["order"].help))
        self._captions = {
            self.alpha: caption("alpha", self.alpha),
            self.order: caption("order", self.order),
        }
        parts = (part for field, title in self._captions.items() for part in (title, field))
        self.setLayout(row(self.kind, *parts))
        self.kind.currentIndexChanged.connect(lambda: self.kind.show_value(self.kind.value))
        self.alpha.editingFinished.connect(self.changed)
        self.order.valueChanged.connect(self.changed)
        self.offer([])

    def offer(self, supplied: Sequence[SuppliedAutomata]) -> None:
        before, count = self.kind.value, self.kind.count()
        known, self._supplied = list(self._supplied), {each.title: each for each in supplied}
        if count and known == list(self._supplied):
            return
        items = [(None, "Nothing", "")] if self._optional else []
        others = [(title, title, "The induction method's own model.") for title in self._supplied]
        self.kind.offer([*items, *((n, title, _HELP[n]) for n, title in LEARNERS.items()), *others])
        self.kind.show_value(before)
        self._show_fields()

    def use_alpha(self, learner: str, alpha: float) -> None:
        self.kind.show_value(learner)
        self.alpha.setText(f"{alpha:.2g}")
        self._show_fields()
        self.changed.emit()

    def choice(self, pooled: bool, smooth: bool) -> AutomataOptions | SuppliedAutomata | None:
        if (name := self.kind.value) not in LEARNERS:
            return self._supplied.get(name)
        alpha = None if name == "ngram" else parse_alpha(self.alpha.text() or "auto")
        return AutomataOptions(name, alpha, self.order.value(), pooled, smooth)

    def _chosen(self, name: str | None) -> None:
        # Alpha means different things to MDI and to ALERGIA, so a value does not carry over.
        self.alpha.setText("auto")
        self._show_fields()
        self.changed.emit()

    def _show_fields(self) -> None:
        for field, title in self._captions.items():
            shown = self.kind.value in (("ngram",) if field is self.order else ("mdi", "alergia"))
            field.setVisible(shown)
            title.setVisible(shown)


class AutomataControls(QWidget):
    changed = Signal()
    head_rules_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._sources: list[SampleSource] = []
        self.source = ValueComboBox("Samples", chosen=lambda _: self.changed.emit())
        self.learner = LearnerPicker("Learner", optional=False)
        self.beside = LearnerPicker("Learner to compare with", optional=True)
        self.options = QPushButton("Options")
        self.options.setAccessibleName("Options for automata")
        self.menu = QMenu(self.options)
        self.options.setMenu(self.menu)
        self.pooled = self._switch(_OPTIONS["pooled"].help)
        self.smooth = self._switch(_OPTIONS["smooth"].help)
        self.no_coordination = self._switch("Leave out sentences with a conjunction")
        self.menu.addSeparator()
        self.head_rules = self.menu.addAction("Head rules…")
        self.head_rules.triggered.connect(self.head_rules_asked)
        for picker in (self.learner, self.beside):
            picker.changed.connect(self.changed)
        pairs = (("From", self.source), ("Learner", self.learner), ("Beside", self.beside))
        parts = (part for title, widget in pairs for part in (caption(title, widget), widget))
        self.setLayout(row(*parts, None, self.options, margin=6))

    def _switch(self, title: str) -> QAction:
        action = self.menu.addAction(title)
        action.setCheckable(True)
        action.triggered.connect(self.changed)
        return action

    def offer(self, sources: list[SampleSource], supplied: Sequence[SuppliedAutomata]) -> None:
        if sources != self._sources:
            before, self._sources = self.source.value, sources
            self.source.offer((source, *SOURCES[source]) for source in sources)
            self.source.show_value(before)
        for picker in (self.learner, self.beside):
            picker.offer(supplied)

    def start_afresh(self) -> None:
        self._sources = []
        self.source.offer([])

    def choices(self) -> tuple[AutomataOptions | SuppliedAutomata, ...]:
        options = self.pooled.isChecked(), self.smooth.isChecked()
        return tuple(filter(None, (each.choice(*options) for each in (self.learner, self.beside))))


class AutomatonPicker(QWidget):
    """Chooses an automaton by its tag and side. The tags are listed by frequency."""

    def __init__(self, focus: AutomatonSelection) -> None:
        super().__init__()
        self._focus, self._data = focus, object()
        self.tag = ValueComboBox("Tag", chosen=lambda tag: focus.look_at((tag, focus.key[1])))
        self.side = ValueComboBox("Side", chosen=lambda side: focus.look_at((focus.key[0], side)))
        self.tag.setMaxVisibleItems(20)
        self._title = caption("Tag", self.tag)
        self.setLayout(row(self._title, self.tag, caption("Side", self.side), self.side))
        self.setContentsMargins(0, 0, 6, 2)
        focus.changed.connect(self._show)

    def _show(self) -> None:
        if (study := self._focus.study) is None:
            return
        if study.data is not self._data:
            self._data, phrases = study.data, study.data.source.phrases
            tags = {tag: count for (tag, _), count in study.data.counts.most_common()}
            self.tag.offer((t, truncate(t, 16), format_count(n, "sample")) for t, n in tags.items())
            self.side.offer((side, side, "") for side in ([CHILDREN] if phrases else SIDES))
            self._title.setText("Label" if phrases else "Tag")
        self.tag.show_value(self._focus.key[0])
        self.side.show_value(self._focus.key[1])
