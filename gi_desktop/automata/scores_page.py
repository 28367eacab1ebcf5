"""The Scores page: the learners' held-out scores, and the size of each automaton."""

from PySide6.QtCore import Signal

from engine.models.automata.automaton import AutomatonKey
from engine.models.automata.rule_bodies import describe_exclusions
from engine.support.formatting import format_count
from gi_desktop.automata.page import AutomataPage, AutomatonSelection
from gi_desktop.automata.study import AutomataStudy
from gi_desktop.views.text_table import FormattedFloat, TextTable
from gi_desktop.widgets import column, label

_SCORES = ("States", "Edges", "No parse", "%Words", "%POS", "Missed", "Perplexity")


class ScoresPage(AutomataPage):
    automaton_chosen = Signal()

    def __init__(self, focus: AutomatonSelection) -> None:
        super().__init__(focus)
        self._keys: list[AutomatonKey] = []
        self.totals = TextTable("Scores of the learners", ("Learner", *_SCORES))
        self.totals.setFixedHeight(4 * self.totals.verticalHeader().defaultSectionSize() - 12)
        self.note = label(wrap=True)
        headings = ("Head", "Side", "Learner", "Samples", "States", "Edges", "Alpha")
        self.sizes = TextTable("Sizes of the automata", headings)
        self.sizes.row_chosen.connect(self._chosen)
        hint = label("Double-click an automaton to see its graph.")
        self.setLayout(column(self.totals, self.note, (self.sizes, 1), hint, margin=6))

    def show_study(self, study: AutomataStudy) -> None:
        if not self.is_new(study):
            return
        data, totals, sizes, self._keys = study.data, [], [], []
        for title, model, _, fit, attached in study.learned:
            perplexity = fit and fit.perplexity and FormattedFloat(fit.perplexity, ".2f")
            fitting = fit and fit.missed, perplexity
            parsed = attached and attached.sentences and attached
            parsing = (parsed.unparsed, parsed.words, parsed.pos) if parsed else (None,) * 3
            totals.append((title, model.states, model.edges, *parsing, *fitting))
            commonest_first = sorted(model.items(), key=lambda item: -data.counts[item[0]])
            for (head, side), automaton in commonest_first:
                alpha = FormattedFloat(model.alphas[head, side], ".2g") if model.alphas else None
                keys = [key for key in data.counts if key[1] == side and head in ("", key[0])]
                samples = sum(data.counts[key] for key in keys)
                size = automaton.states, automaton.edges
                sizes.append((head or "any", side, title, samples, *size, alpha))
                self._keys.append((head or self.focus.key[0], side))
        self.totals.show_rows(totals)
        self.sizes.show_rows(sizes)
        self.note.setText(self._note(study))

    def _note(self, study: AutomataStudy) -> str:
        data = study.data
        excluded = describe_exclusions(data.material.excluded)
        parts = [
            (
                "Learned from "
                f"{format_count(len(data.material), 'sentence')}{excluded and '; '}{excluded}."
            ),
            "Scores are on held-out fifths of them, which also tune an automatic alpha.",
            "Missed counts the sequences that are rejected, and lower perplexity is a better fit.",
        ]
        if not data.source.phrases:
            parts.append(
                "%Words is the share of words attached to the right word, and %POS to the right "
                "tag; long sentences are not parsed."
            )
        if data.source.induced:
            parts.append("“Right” here means as in the induced trees, not as in any gold.")
        return " ".join(parts)

    def _chosen(self, row: int) -> None:
        self.focus.look_at(self._keys[row])
        self.automaton_chosen.emit()
