"""Spelling normalisation: the command that proposes normal forms, and the Spelling dialog."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from engine.application.project import spelling
from engine.application.project.database import Database
from engine.application.project.project import Project
from engine.data.formats.staging import stage_text
from engine.models.spelling.correspondences import HEADINGS, Correspondence, correspondences_as_csv
from engine.models.spelling.norm_field import count_proposals, count_words, given_pairs
from engine.support.errors import Problem
from engine.support.formatting import format_count
from gi_desktop.editing.bulk_change import change_in_bulk
from gi_desktop.file_dialogs import choose_open_paths, save_in_a_job
from gi_desktop.jobs import Report
from gi_desktop.messages import inform, show_dialog, show_failure
from gi_desktop.session import Session
from gi_desktop.views.notices import NoticeBar
from gi_desktop.views.text_table import TextTable
from gi_desktop.widgets import button, column, label, row

_PROPOSING, _LEARNING, _LOADING = "normal forms", "correspondences", "spelling file"
# The notice topic for confirmations, which the next notice replaces.
_CONFIRMATION_TOPIC = "export"
_HOW_TO_START = (
    "In Annotate, select a word and press F7 to type its normal form. Or load a file of pairs "
    "under Text > Spelling: each line has an old spelling, a tab and the normal form."
)
_KEY = (
    "_ is the place of the change, # the edge of a word and ∅ no letter. The change is made in "
    "Count of the places under Of. Each distinct pair counts once."
)


class SpellingCommands:
    def __init__(self, window: QWidget, session: Session, notices: NoticeBar) -> None:
        self._window, self._session, self._notices = window, session, notices
        session.corpus_changed.connect(lambda: session.jobs.drop(_PROPOSING))

    def show_details(self) -> None:
        if project := self._session.project:
            show_dialog(SpellingDialog(self._window, self._session, project, self.propose))

    def propose(self) -> None:
        if (project := self._session.project) is None:
            return
        corpus = project.corpus

        def work(report: Report) -> dict[str, str] | None:
            files = spelling.read_files(project.history.database)
            if not (files.pairs or given_pairs(corpus)):
                return None
            normaliser = spelling.learn_spelling(corpus, files, report)
            return normaliser.normalise_types(count_words(corpus), report)

        self._session.jobs.start(_PROPOSING, "Spelling", work, partial(self._store, project))

    def _store(self, project: Project, forms: dict[str, str] | None) -> None:
        if forms is None:
            inform(self._window, "There is nothing to learn spelling from yet.", _HOW_TO_START)
            return

        def change() -> tuple[int, int]:
            project.propose_norms(forms)
            return count_proposals(project.corpus)

        change_in_bulk(self._window, self._session, change, self._say)

    def _say(self, counts: tuple[int, int]) -> None:
        proposed, changed = counts
        self._notices.post(
            _CONFIRMATION_TOPIC,
            f"Proposed normal forms for {format_count(proposed, 'word')}, with a new spelling for "
            f"{changed:,}. They are grey until you confirm or correct them with F7.",
        )


class SpellingDialog(QDialog):
    def __init__(
        self, parent: QWidget, session: Session, project: Project, propose: Callable[[], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Spelling")
        self._jobs, self._project = session.jobs, project
        self._found: list[Correspondence] = []
        self.summary, self.warnings = label(wrap=True), label(wrap=True)
        self.table = TextTable("Correspondences", HEADINGS)
        self.pairs = button(
            "Load &pairs…",
            partial(self._choose, "Load pairs of spellings", spelling.store_pairs),
            "Each line has an old spelling, a tab and the normal form.",
        )
        self.words = button(
            "Load a &word list…",
            partial(self._choose, "Load a word list", spelling.store_word_list),
            "Words in normal spelling, one a line. Proposals that are in it are preferred.",
        )
        self.forget = button("&Forget the files", partial(self._load, spelling.forget_files))
        self.export = button("&Export…", self._export, "Save the correspondences as CSV.")
        self.propose = button("Propose &normal forms", self.accept)
        top = row(self.pairs, self.words, self.forget, None, self.export)
        bottom = row((label(_KEY, wrap=True), 1), self.propose, button("Close", self.reject))
        self.setLayout(column(self.summary, self.warnings, top, (self.table, 1), bottom, margin=12))
        self.resize(760, 520)
        self.accepted.connect(propose)
        self.finished.connect(self._stop)
        self._learn()

    def _stop(self) -> None:
        for kind in (_LEARNING, _LOADING):
            self._jobs.drop(kind)

    def _choose(self, title: str, store: Callable[[Database, Path], list[Problem]]) -> None:
        choose_open_paths(self, title, lambda paths: self._load(lambda into: store(into, paths[0])))

    def _load(self, change: Callable[[Database], list[Problem] | None]) -> None:
        def failed(error: Exception) -> None:
            show_failure(self, "That file cannot be used.", error)
            self._learn()

        self._jobs.drop(_LEARNING)
        self.propose.setEnabled(False)
        database = self._project.history.database
        self._jobs.start(_LOADING, "Reading", lambda _: change(database), self._learn, failed)

    def _learn(self, warnings: list[Problem] | None = None) -> None:
        corpus, database = self._project.corpus, self._project.history.database

        def work(report: Report) -> tuple[int, spelling.SpellingFiles, list[Correspondence]]:
            own, files = given_pairs(corpus).total(), spelling.read_files(database)
            if not (own or files.pairs):
                return own, files, []
            normaliser = spelling.learn_spelling(corpus, files._replace(words=[]), report)
            return own, files, normaliser.correspondences(progress=report)

        more = f" There are {len(warnings):,} such lines." if warnings and warnings[1:] else ""
        self.warnings.setText(f"{warnings[0]}.{more}" if warnings else "")
        self.warnings.setVisible(bool(warnings))
        self.summary.setText("Learning…")
        self._jobs.start(_LEARNING, "Spelling", work, lambda found: self._show(*found))

    def _show(self, own: int, files: spelling.SpellingFiles, found: list[Correspondence]) -> None:
        text = f"Learned from {format_count(own, 'word')} of this text"
        if files.pairs:
            text += f" and {format_count(files.pairs.total(), 'pair')} of {files.pairs_name}"
        text = f"{text}." if own or files.pairs else f"There are no pairs yet. {_HOW_TO_START}"
        if files.words:
            text += (
                f" The word list {files.words_name} has {format_count(len(files.words), 'word')}."
            )
        self.summary.setText(text)
        self._found = found
        self.table.show_rows(found)
        self.propose.setEnabled(bool(own or files.pairs))
        self.forget.setEnabled(bool(files.pairs or files.words))
        self.export.setEnabled(bool(found))

    def _export(self) -> None:
        text = correspondences_as_csv(self._found)
        save_in_a_job(
            self,
            self._jobs,
            "correspondences",
            {".csv": "CSV"},
            lambda path: stage_text(path, text, "utf-8-sig").commit(),
        )
