"""The Co-training tab: train an LTAG parser from a few trees and much text, and show its parses."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.application.drawing.cotraining_plot import draw_rounds
from engine.models.ltag.checkpoint import Round
from engine.models.ltag.options import CotrainingOptions
from engine.models.ltag.storage import save_parser
from engine.support.formatting import format_count
from gi_desktop.cotraining.controller import CotrainingController
from gi_desktop.cotraining.controls import CotrainingOptionsDialog, DatasetControls
from gi_desktop.cotraining.derivation_page import DerivationPage
from gi_desktop.cotraining.exporting import export_parses
from gi_desktop.cotraining.parses_page import ParsesPage
from gi_desktop.dialogs.rules import ArgumentRulesDialog, HeadRulesDialog
from gi_desktop.file_dialogs import choose_open_paths, save_in_a_job
from gi_desktop.messages import show_dialog, show_failure
from gi_desktop.session import Session
from gi_desktop.views.lazy_page import LazyPage
from gi_desktop.views.notices import NoticeBar
from gi_desktop.views.placeholder import PlaceholderStack
from gi_desktop.views.plot import PlotView
from gi_desktop.widgets import button, column, label, row

_NOTHING_OPEN = "Open the text that you want parsed with File > Open."
_UNTRAINED = (
    "Co-training learns a parser from a few hundred trees and a lot of text.\n\n"
    "Choose the labelled trees above, and press Train. They can be gold trees, a treebank in "
    "another file, or the sentences that you have corrected and marked as done."
)
_STOPPED = "Training was cancelled. Press Resume to go on."
_PREPARING = "Getting the parser ready…"
_CURVE_KEY = (
    "Each round is scored on a few labelled trees that are held back, so small rises and falls "
    "mean little."
)
_HEAD_HELP = "Which child is the head of each kind of phrase"
_ARGUMENT_HELP = "Which children are arguments, and which are adjuncts"
_NO_ROUNDS = "The baseline has no rounds. Choose some unlabelled text to get a curve."


class CotrainingTab(LazyPage, QWidget):
    parses_used = Signal()

    def __init__(self, session: Session, notices: NoticeBar) -> None:
        super().__init__()
        self._session, self._notices = session, notices
        self._is_new_corpus, self._awaits_parses = True, False
        self._plotted: Sequence[Round] | None = None
        self.study = CotrainingController(self._session, self)
        self.controls = DatasetControls()
        self.train = button("Train", self._train_or_stop)
        self.options = button("Options…", self._choose_options, "The loop, the models and the seed")
        self.head_rules = button("Head rules…", partial(self._edit, HeadRulesDialog), _HEAD_HELP)
        self.rules = button(
            "Argument rules…", partial(self._edit, ArgumentRulesDialog), _ARGUMENT_HELP
        )
        self.reparse = button("Parse", self.study.parse_again, "Parse the corpus after all")
        self.use = button("Show in Trees", self._use, "Show these parses instead of induced trees")
        self.export = button("Export parses…", self._export, "Write the parses as a treebank")
        self.save = button("Save parser…", self._save_parser, "Keep it, to parse other texts with")
        self.load = button("Open parser…", self._open_parser, "Parse with a saved parser")
        self.summary = label(wrap=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.parses, self.derivation = ParsesPage(session), DerivationPage()
        self.curve = PlotView("Development score by round", self._session.jobs)
        self.export_curve = button("Export the curve…", lambda: self.curve.export("co-training"))
        self.pages = QTabWidget(documentMode=True)
        self.pages.setAccessibleName("Co-training views")
        self.hinted = [PlaceholderStack(), PlaceholderStack(), PlaceholderStack()]
        key = label(_CURVE_KEY, wrap=True)
        contents = {
            "Parses": column(self.parses),
            "Derivation": column(self.derivation),
            "Curve": column((self.curve, 1), row((key, 1), self.export_curve, margin=6)),
        }
        for page, (title, content) in zip(self.hinted, contents.items(), strict=True):
            page.hold(content)
            self.pages.addTab(page, title)
        setup = self.train, self.options, self.head_rules, self.rules
        buttons = row(*setup, None, self.load, self.save)
        outcome = row((self.summary, 1), self.reparse, self.use, self.export)
        top = column(self.controls, buttons, outcome, margin=6)
        self.setLayout(column(top, (self.pages, 1)))
        self._session.corpus_changed.connect(self._start_afresh)
        self._session.sentence_changed.connect(self._show_study)
        self._session.corrections_changed.connect(self.refresh)
        self.study.changed.connect(self._show_study)
        self.controls.changed.connect(self._show_study)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.study.pause()

    def _start_afresh(self) -> None:
        self._is_new_corpus = True
        self.study.forget()
        self.refresh()

    def fill(self) -> None:
        is_new, self._is_new_corpus = self._is_new_corpus, False
        self.controls.show_for(self._session.state, is_new)
        self._show_study()

    def _show_study(self) -> None:
        if not self.isVisible():
            return
        study, state = self.study, self._session.state
        study.follow()
        kept = study.rounds_kept(self.controls.request())
        self.train.setText("Stop" if study.is_training else "Resume" if kept else "Train")
        self.train.setAccessibleName(self.train.text())
        self.train.setEnabled(state is not None)
        for widget in (self.controls, self.options, self.head_rules, self.rules, self.load):
            widget.setEnabled(state is not None and not study.is_training)
        self.save.setEnabled(study.learned is not None and not study.is_preparing)
        is_busy = study.is_parsing or study.is_preparing
        is_current = not (is_busy or study.parsing_stopped or study.obstacle)
        for widget in (self.use, self.export):
            widget.setEnabled(study.outcome is not None and is_current)
        self.reparse.setVisible(study.parsing_stopped)
        self.summary.setText(self._status(kept))
        self._show_pages(kept)

    def _show_pages(self, kept: int) -> None:
        study, state, index = self.study, self._session.state, self._session.current
        hint = _STOPPED if kept else _UNTRAINED if state else _NOTHING_OPEN
        if study.is_training:
            hint = "Training… You can work in the other tabs meanwhile."
        elif study.is_preparing:
            hint = _PREPARING
        if state and study.learned and study.shown and index is not None:
            is_labelled = state.document.key(index) in study.learned.labelled
            self.parses.show_sentence(study.shown, bool(state.corpus.has_tree.any()), is_labelled)
            self.derivation.show_derivation(study.shown.derivation)
            for page in self.hinted[:2]:
                page.reveal()
            if self._awaits_parses and not (study.is_training or study.is_preparing):
                self._awaits_parses = False
                self.pages.setCurrentIndex(0)
        else:
            for page in self.hinted[:2]:
                page.say("Choose a sentence in the list." if study.learned else hint)
        if study.rounds is not self._plotted:
            self._plotted = study.rounds
            self.curve.show_plot(partial(draw_rounds, study.rounds) if study.rounds else None)
        if study.rounds:
            self.hinted[2].reveal()
        else:
            self.hinted[2].say(_NO_ROUNDS if study.learned and not study.is_training else hint)

    def _status(self, kept: int) -> str:
        study = self.study
        if study.obstacle:
            return study.obstacle
        if study.is_training:
            return self._progress()
        if study.is_preparing:
            return _PREPARING
        resume = " Resume goes on from there." * bool(kept)
        if study.learned is None:
            return f"Stopped after {format_count(kept - 1, 'round')}.{resume}" if kept else ""
        trained, outcome, file = study.learned.trained, study.outcome, study.learned.file
        facts = [f"The parser is {file.name}."] if file else []
        if trained.stopped:
            rounds = format_count(len(trained.rounds) - 1, "round")
            facts.append(f"Stopped after {rounds}.{'' if file else resume}")
        facts += [
            f"Learned from {format_count(trained.labelled, 'tree')} and "
            f"{format_count(trained.added, 'unlabelled sentence')}."
        ]
        if study.parsing_stopped:
            facts.append("Parsing was cancelled; press Parse to finish it.")
        elif outcome is None or study.is_parsing:
            facts.append("Parsing the corpus…")
        else:
            if outcome.score:
                given = f", with {format_count(outcome.handed_over, 'bracket')} given as chunks"
                facts.append(
                    f"{outcome.score} on the {format_count(outcome.scored, 'other sentence')}"
                    f"{given if outcome.handed_over else ''}."
                )
            facts += outcome.parsed.remarks() or ["Every sentence got a full parse."]
        return " ".join([*facts, *trained.remarks, *study.learned.cautions])

    def _progress(self) -> str:
        request = self.controls.request()
        if request.unlabelled is None:
            return ""
        rounds = format_count(request.options.rounds, "round")
        return (
            f"Training takes up to {rounds} and a last pass over the remaining text, which can be "
            "some minutes. Stop gives the parses of the last finished round."
        )

    def _train_or_stop(self) -> None:
        self._awaits_parses = self.study.is_training
        if self.study.is_training:
            self.study.stop()
        elif state := self._session.state:
            self.pages.setCurrentIndex(2)
            self.study.train(state, self.controls.request())
            self._awaits_parses = True

    def _choose_options(self) -> None:
        def chosen(options: CotrainingOptions, seed: int) -> None:
            self.controls.options, self.controls.seed = options, seed
            self._show_study()

        show_dialog(
            CotrainingOptionsDialog(self, self.controls.options, self.controls.seed, chosen)
        )

    def _edit(self, dialog: type[HeadRulesDialog] | type[ArgumentRulesDialog]) -> None:
        if state := self._session.state:
            show_dialog(dialog(self, state.corpus.text))

    def _save_parser(self) -> None:
        if learned := self.study.learned:
            save, say = partial(save_parser, learned.trained), partial(self._notices.post, "export")
            save_in_a_job(self, self._session.jobs, "parser", {".npz": "Saved parser"}, save, say)

    def _open_parser(self) -> None:
        def chosen(paths: list[Path]) -> None:
            if state := self._session.state:
                refused = partial(show_failure, self, "The parser could not be opened.")
                self.study.load(state, paths[0], refused)
                self._awaits_parses = True

        choose_open_paths(self, "Open a saved parser", chosen)

    def _use(self) -> None:
        if outcome := self.study.outcome:
            self._session.use_parses(outcome.parsed.trees)
            self.parses_used.emit()

    def _export(self) -> None:
        if outcome := self.study.outcome:
            export_parses(self, self._session.jobs, self._notices, outcome.parsed.trees)
