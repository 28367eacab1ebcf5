"""The Alpha page: plots an automaton's perplexity, missed samples and size against alpha.

Alpha is the parameter that controls state merging in MDI and ALERGIA.
"""

from functools import partial

from PySide6.QtCore import Signal

from engine.application.drawing.alpha_plot import draw_alpha_curve
from engine.models.automata.automaton import automaton_title
from engine.models.automata.learners import AutomataOptions
from engine.models.automata.tuning import AlphaCurve
from gi_desktop.automata.page import AutomataPage, AutomatonSelection
from gi_desktop.automata.study import AutomataStudy
from gi_desktop.views.plot import PlotView
from gi_desktop.widgets import button, column, label, row

_HELP = (
    "Click a plot to set alpha for all the automata. Lower is better in each. Perplexity says how "
    "unsure the automaton is of the next tag, and a missed sample is a sequence that it rejects."
)


class AlphaPage(AutomataPage):
    alpha_chosen = Signal(str, float)

    def __init__(self, focus: AutomatonSelection) -> None:
        super().__init__(focus)
        self._curve: AlphaCurve | None = None
        self.plot = PlotView("Perplexity, missed samples and states against alpha", self.jobs)
        self.plot.clicked.connect(self._clicked)
        self.export = button("Export…", lambda: self.plot.export("alpha"))
        footer = row((label(_HELP, wrap=True), 1), self.export)
        self.setLayout(column((self.plot, 1), footer, margin=6))

    def say(self, text: str) -> None:
        self.plot.show_plot(None, text)

    def show_study(self, study: AutomataStudy) -> None:
        if not self.is_new(study, self.focus.key):
            return
        first = study.learned[0]
        learners = [each.learner for each in study.learned if each.learner]
        order = next((each.order for each in learners if each.name == "ngram"), 2)
        learner = AutomataOptions(first.learner.name if first.learner else "mdi", order=order)
        key, pooled = first.key_for(self.focus.key), first.model.pooled

        def arrived(curve: AlphaCurve) -> None:
            self._curve = curve
            draw = partial(
                draw_alpha_curve, curve, automaton_title(key), first.model.alphas.get(key)
            )
            self.plot.show_plot(draw, "Plotting…")

        if len(study.data.material) < 2:
            self.say("One sentence leaves nothing to hold out. Open a larger corpus.")
            return
        self.plot.hint = "Trying each alpha…"
        self.work(
            "Trying alphas", lambda r: study.data.folds(pooled).curve(key, learner, r), arrived
        )

    def _clicked(self, axes: int, alpha: float, height: float) -> None:
        if self._curve:
            self.alpha_chosen.emit(self._curve.learner.name, min(alpha, 1.0))
