"""The Parse page: the current sentence's dependencies, above the automata's parse of it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QScrollArea

from engine.data.dependencies.treebank import DependencyTree
from engine.evaluation.marks import Mark
from engine.models.automata.learners import AutomataOptions
from engine.models.automata.metrics import score_heads
from engine.models.automata.parser import MAX_PARSE_WORDS
from gi_desktop.automata.page import AutomataPage, AutomatonSelection
from gi_desktop.automata.study import AutomataStudy, CorpusSamples
from gi_desktop.views.arc_view import ArcRow, ArcView
from gi_desktop.widgets import column, label

_HELP = (
    "Arcs go from a head to its dependent. Solid arcs agree, and broken ones differ. Each sentence "
    "is parsed by automata that were learned without it."
)


def _marks(heads: Sequence[int], others: Sequence[int] | None, differing: Mark) -> list[Mark]:
    if not others:
        return [Mark.UNSCORED] * len(heads)
    return [Mark.MATCHED if a == b else differing for a, b in zip(heads, others, strict=True)]


def _parse_held_out(data: CorpusSamples, tree: DependencyTree, learner: AutomataOptions) -> ArcRow:
    model = data.folds(learner.pooled).train_without(tree.index, learner)
    if model is None:
        return ArcRow(f"{learner.title}: there is no other sentence to learn from")
    if len(tree.tags) > MAX_PARSE_WORDS:
        return ArcRow(f"{learner.title}: the parser takes at most {MAX_PARSE_WORDS} words")
    if (parse := model.parse(tree.tags)) is None:
        unseen = " ".join(sorted(set(tree.tags) - model.alphabet))
        cause = f", as it has not seen {unseen}" if unseen else ""
        return ArcRow(f"{learner.title}: no parse{cause}. Options > Smooth gives one.")
    title = learner.title
    if tree.heads:
        score = score_heads(tree, parse.heads)
        title += (
            f": {score.right_word} of {score.tokens} words on the same head, "
            f"{score.right_tag} on the same tag"
        )
    return ArcRow(title, parse.heads, _marks(parse.heads, tree.heads, Mark.EXTRA))


def _build_arc_rows(study: AutomataStudy, tree: DependencyTree) -> list[ArcRow]:
    rows = [
        _parse_held_out(study.data, tree, each.learner) for each in study.learned if each.learner
    ]
    title = "From the induced tree" if study.data.source.induced else "Gold"
    title += f" (not learned from or scored: {tree.flaw})" if tree.flaw else ""
    heads = tree.heads or ()
    return [ArcRow(title, heads, _marks(heads, rows[0].heads, Mark.MISSING)), *rows]


class ParsePage(AutomataPage):
    def __init__(self, focus: AutomatonSelection) -> None:
        super().__init__(focus)
        self.arcs = ArcView("Dependency arcs")
        area = QScrollArea(widgetResizable=True)
        area.setAccessibleName("Parses")
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setWidget(self.arcs)
        self.setLayout(column((area, 1), label(_HELP, wrap=True), margin=6))

    def say(self, text: str) -> None:
        self.arcs.show_rows([], [], text)

    def show_study(self, study: AutomataStudy) -> None:
        tree = study.data.tree_of(self.focus.session.current)
        if not self.is_new(study, tree):
            return
        if study.data.source.phrases:
            self.say("Parsing needs automata for dependents. Choose them under From.")
        elif not any(each.learner for each in study.learned):
            self.say("To parse, choose MDI, ALERGIA or n-gram as the learner.")
        elif tree is None or not tree.tags:
            self.say("Choose a sentence with words in the list.")
        else:
            done = partial(self.arcs.show_rows, list(zip(tree.words, tree.tags, strict=True)))
            self.work("Parsing", lambda _: _build_arc_rows(study, tree), done)
