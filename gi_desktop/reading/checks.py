"""Decides when to show the reading dialog: for new text, for warnings, or on request."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QWidget

from engine.application.project.project import Project
from engine.data.corpus.corpus import Corpus
from engine.data.formats.excerpts import FileExcerpt, excerpt_of, retake_excerpts, take_excerpts
from engine.data.formats.options import ReadingOptions
from engine.support.errors import InputError, Problem
from gi_desktop.jobs import Report
from gi_desktop.messages import show_dialog, show_failure
from gi_desktop.reading.dialog import PANELS, OptionsCallback, ReadingDialog
from gi_desktop.session import Session
from gi_desktop.state import OpenedFiles

_TITLE = "Check how this is read: {}"
_FOR_NEW_TEXT = (
    "The choices are for the text that you add. The project's sentences keep their words."
)
_READ_AGAIN = (
    "Read again starts a new project from the file, without your edits. Keep for new text leaves "
    "this project's sentences as they are."
)
_MOST_SENTENCES = 200


class ReadingChecks:
    def __init__(self, window: QWidget, session: Session) -> None:
        self._window, self._session = window, session
        # The files whose warnings the user has accepted in the last dialog.
        self._accepted: set[str] = set()

    def check_files(
        self, opened: OpenedFiles, verb: str, read: Callable[[OpenedFiles], object]
    ) -> None:
        """Show the reading dialog for files whose format has options.

        Args:
            verb: The text of the button that accepts.
            read: Called with the files and the accepted options. If the format has no options, no
                dialog is shown first.
        """

        def done(excerpts: list[FileExcerpt]) -> None:
            if excerpts:
                answers = {verb: lambda options: read(replace(opened, options=options))}
                self._show_files(opened, excerpts, opened.options, answers)
            else:
                read(opened)

        self._accepted = set()
        self._look_at(opened.paths, opened.options, done)

    def check_warnings(
        self,
        opened: OpenedFiles,
        corpus: Corpus,
        verb: str,
        use: Callable[[], object],
        read: Callable[[OpenedFiles], object],
    ) -> None:
        """Show the reading dialog if a corpus has a warning that the user has not yet accepted.

        Args:
            verb: The text of the button that accepts.
            use: Called if there is no such warning, or the user accepts with the same options.
            read: Called with the files and the new options if the user changes one.
        """
        unseen = [each for each in corpus.warnings if each.file not in self._accepted]
        if not unseen:
            use()
            return

        def work(_: Report) -> tuple[list[FileExcerpt], Corpus]:
            excerpts = retake_excerpts(opened.paths, {unseen[0].file}, opened.options)
            return excerpts, replace(_sentences_from(corpus, unseen[0]), warnings=tuple(unseen))

        def done(found: tuple[list[FileExcerpt], Corpus]) -> None:
            def answer(options: ReadingOptions) -> None:
                use() if dialog.is_unchanged else read(replace(opened, options=options))

            excerpts, doubted = found
            dialog = self._show_files(opened, excerpts, opened.options, {verb: answer}, "", doubted)

        self._session.jobs.start("open", "Opening", work, done, self._fail)

    def check_text(
        self, text: str, name: str, options: ReadingOptions, verb: str, read: OptionsCallback
    ) -> None:
        """Show the reading dialog for pasted text, and call ``read`` with the accepted options."""
        self._show(_TITLE.format(name), [excerpt_of(text, name)], options, {verb: read})

    def change_choices(self, read: Callable[[OpenedFiles], object]) -> None:
        """Edit the open project's reading options, with a preview if its source text is known."""
        project, opened = self._session.project, self._session.opened
        if not (project and opened):
            return
        options = project.reading_options(
            replace(opened.options, letters="", tokenise=None, leaves=None, tiers=())
        )
        keep: OptionsCallback = partial(self.keep_choices, project)

        def done(excerpts: list[FileExcerpt]) -> None:
            if not excerpts:
                blank = [excerpt_of("", "")]
                self._show("Letters and word breaks", blank, options, {"Save": keep}, _FOR_NEW_TEXT)
                return
            answers: list[tuple[str, OptionsCallback]] = [
                ("&Read again", lambda chosen: read(replace(opened, options=chosen))),
                ("&Keep for new text", keep),
            ]
            # If there is work to lose, Enter must keep this project rather than start a new one.
            if project.history.steps_made or not project.is_unnamed:
                answers.reverse()
            self._show_files(opened, excerpts, options, dict(answers), _READ_AGAIN)

        self._look_at(opened.paths, options, done)

    def keep_choices(self, project: Project, options: ReadingOptions) -> None:
        try:
            project.remember_reading(options)
        except InputError as error:
            self._session.saving_failed.emit(error)

    def _look_at(
        self,
        paths: Sequence[Path],
        options: ReadingOptions,
        done: Callable[[list[FileExcerpt]], None],
    ) -> None:
        self._session.jobs.start(
            "open", "Opening", lambda _: take_excerpts(paths, options, PANELS), done, self._fail
        )

    def _fail(self, error: Exception) -> None:
        show_failure(self._window, "The files cannot be read.", error)

    def _show_files(
        self,
        opened: OpenedFiles,
        excerpts: Sequence[FileExcerpt],
        options: ReadingOptions,
        answers: dict[str, OptionsCallback],
        about: str = "",
        doubted: Corpus | None = None,
    ) -> ReadingDialog:
        def remember() -> None:
            self._accepted |= {each.file for each in dialog.shown_warnings}

        retake = partial(retake_excerpts, opened.paths, {each.file for each in excerpts})
        title = _TITLE.format(opened.title)
        dialog = ReadingDialog(
            self._window, title, excerpts, options, answers, about, retake, doubted
        )
        dialog.accepted.connect(remember)
        show_dialog(dialog)
        return dialog

    def _show(
        self,
        title: str,
        excerpts: Sequence[FileExcerpt],
        options: ReadingOptions,
        answers: dict[str, OptionsCallback],
        about: str = "",
    ) -> None:
        show_dialog(ReadingDialog(self._window, title, excerpts, options, answers, about))


def _sentences_from(corpus: Corpus, warning: Problem) -> Corpus:
    """Return an excerpt of the warning's file, from the sentence that holds the warning's line."""
    table = corpus.sentences
    own = np.flatnonzero(table.texts["file"] == corpus.string_numbers.get(warning.file, -1))
    above = np.flatnonzero(table.numbers["line"][own] <= (warning.line or 1))
    first = int(above[-1]) if len(above) else 0
    sources = tuple(each for each in corpus.sources if each.file == warning.file)
    part = corpus.take(own[first : first + _MOST_SENTENCES].tolist())
    return replace(part, sources=sources, problems=(), notes=())
