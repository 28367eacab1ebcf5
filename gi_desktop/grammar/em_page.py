"""The Grammar page for CCM, DMV and DMV+CCM: the EM likelihood curve and the learned tables."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

from engine.application.analysis.attachment import SCORED_LENGTH, evaluate_attachment
from engine.application.drawing.plots import Theme
from engine.data.dependencies.treebank import has_heads, has_structure
from engine.models.automata.metrics import AttachmentCounts
from engine.models.induction.dmv_ccm import tables
from engine.models.induction.dmv_ccm.model import CcmModel, DmvCcmModel, DmvModel, EmModel
from engine.models.induction.dmv_ccm.training import CURVE
from engine.support.formatting import format_count, format_score
from gi_desktop.session import Session
from gi_desktop.views.plot import PlotView
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import column, label, panel, row

_JOB = "attachment"
_INTRODUCTIONS = {
    CcmModel: (
        "Constituent-context model (CCM)",
        "A run of words is a phrase if its tags, and the tags on either side of it, are typical "
        "of phrases.",
    ),
    DmvModel: (
        "Dependency model with valence (DMV)",
        "Each word takes dependents to its right and then to its left, until it stops. A head "
        "and the dependents that it has so far make a phrase.",
    ),
    DmvCcmModel: (
        "Dependencies and constituents together (DMV+CCM)",
        "A tree is likely if its heads have typical dependents (DMV), and its phrases have "
        "typical tags and neighbours (CCM).",
    ),
}
_SEQUENCE = ("Tags", "Count", "As a phrase, %", "Example")
_TABLES = {
    "Heads": (
        ("Tag", "Count", "Root, %", "Left, %", "On its left", "Right, %", "On its right"),
        "How often each tag heads its sentence (root), how often it has a dependent on its left "
        "and on its right, and the usual ones. The Automata tab draws each side as two states: "
        "before the first dependent, and after.",
    ),
    "Phrases": (_SEQUENCE, "The commonest tag sequences that the model usually takes as a phrase."),
    "Non-phrases": (
        _SEQUENCE,
        "The commonest tag sequences that the model usually does not take as a phrase.",
    ),
    "Contexts": (
        ("Tag before", "Tag after", "Count", "Around a phrase or one word, %"),
        "The places where phrases most often stand. What fits where one word fits tends to be a "
        "phrase.",
    ),
}


def draw_likelihood(curve: Sequence[float], figure: Any, theme: Theme) -> None:
    axes = figure.add_subplot()
    axes.plot(range(1, len(curve) + 1), curve, "o-", markersize=2.5)
    axes.set_title(f"{CURVE} (higher fits better)", fontsize=9)
    axes.set_xlabel("Round of training")
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(axis="y")


class EmPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[object, ...] = ()
        self.title, self.explanation = label(wrap=True, bold=True), label(wrap=True)
        self.training, self.accuracy = label(wrap=True), label(wrap=True)
        self.plot = PlotView("Likelihood curve", session.jobs)
        self.plot.setMaximumHeight(190)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("What was learned")
        self.tables: dict[str, TextTable] = {}
        self._captions = {title: label(wrap=True) for title in _TABLES}
        for title, (headings, _) in _TABLES.items():
            self.tables[title] = table = TextTable(title, headings)
            self.tabs.addTab(panel(column(self._captions[title], (table, 1), margin=6)), title)
        self.tables["Contexts"].horizontalHeader().setStretchLastSection(False)
        about = column(self.title, self.explanation, self.training, self.accuracy, None)
        top = row((about, 1), (self.plot, 1))
        top.setSpacing(16)
        self.setLayout(column(top, (self.tabs, 1), margin=10))

    def show_model(self, model: EmModel) -> None:
        result = self._session.result
        if result is None or self._shown == (model, result.scope.corpus):
            return
        self._shown = model, result.scope.corpus
        history, alphabet = model.history, model.alphabet
        title, explanation = _INTRODUCTIONS[type(model)]
        self.title.setText(title)
        self.explanation.setText(explanation)
        kept_to = f" It kept to {format_count(history.chunks, 'chunk')}." if history.chunks else ""
        self.training.setText(f"{history}{kept_to}")
        rows: dict[str, Sequence[Sequence[Any]]] = {}
        if model.dmv:
            rows["Heads"] = tables.list_heads(model.dmv, alphabet)
        if model.ccm:
            sequences = tables.list_sequences(model.ccm, alphabet, result.scope.corpus.text)
            rows["Phrases"], rows["Non-phrases"] = sequences
            rows["Contexts"] = tables.list_contexts(model.ccm, alphabet)
        self._show_tables(rows)
        # Start the jobs last, or they would compete with the filling of the tables.
        self.plot.show_plot(partial(draw_likelihood, history.curve), "Drawing the curve…")
        self._score(model)

    def _show_tables(self, rows: dict[str, Sequence[Sequence[Any]]]) -> None:
        current = self.tabs.tabText(self.tabs.currentIndex())
        nothing = "None were found. Open a larger corpus, or raise the maximum length."
        for at, (title, (_, caption)) in enumerate(_TABLES.items()):
            self.tabs.setTabVisible(at, title in rows)
            self.tables[title].show_rows(rows.get(title, []))
            self._captions[title].setText(caption if rows.get(title) else nothing)
        self.tables["Contexts"].resizeColumnToContents(len(_TABLES["Contexts"][0]) - 1)
        wanted = current if current in rows else next(iter(rows))
        self.tabs.setCurrentIndex(list(_TABLES).index(wanted))

    def _score(self, model: EmModel) -> None:
        jobs, result = self._session.jobs, self._session.result
        jobs.drop(_JOB)
        self.accuracy.clear()
        if not (result and isinstance(model, DmvModel) and has_structure(result.scope.corpus)):
            return
        corpus = result.scope.corpus
        gold = "the file's heads" if has_heads(corpus) else "head rules on the gold trees"

        def arrived(score: AttachmentCounts) -> None:
            if score.tokens:
                self.accuracy.setText(
                    f"Attachment accuracy{' of the DMV part' if model.ccm else ''}: "
                    f"{format_score(score.words, 1)}% of words get the right head, in "
                    f"{format_count(score.sentences, 'sentence')} of at most {SCORED_LENGTH} "
                    f"words, going by {gold}."
                )

        jobs.start(
            _JOB,
            "Scoring heads",
            lambda report: evaluate_attachment(corpus, model.automata(), report),
            arrived,
            lambda error: self.accuracy.setText(f"The heads could not be scored: {error}"),
            self._forget,
        )

    def _forget(self) -> None:
        """After a cancel, the page is filled afresh the next time that it is shown."""
        self._shown = ()


def em_pages(session: Session) -> dict[type, EmPage]:
    """Return the entries for ``GrammarTab.pages``. The three kinds of model share one page."""
    return dict.fromkeys(_INTRODUCTIONS, EmPage(session))
