"""Commands that open a second file for the same text: a chunk file, or a parser's output."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from engine.data.corpus.chunk_candidates import extract_aligned_candidates
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.formats.reading import read_companion
from engine.models.supervision.units import choose_strategy
from engine.support.errors import InputError
from gi_desktop.commands.opening import summarise_problems
from gi_desktop.file_dialogs import choose_open_paths
from gi_desktop.jobs import Report
from gi_desktop.messages import show_failure
from gi_desktop.session import Session
from gi_desktop.views.notices import NoticeBar

_Found = TypeVar("_Found")


class CompanionFileCommands:
    def __init__(self, window: QWidget, session: Session, notices: NoticeBar) -> None:
        self._window, self._session = window, session
        self._notices = notices

    def choose_chunk_file(self) -> None:
        def check(source: Corpus, corpus: Corpus) -> str:
            if not extract_aligned_candidates(source, corpus).covered.any():
                raise InputError("No annotated sentence in it has the same words as one of ours.")
            return choose_strategy(source, self._session.settings.strategy)

        def use(source: Corpus, strategy: str) -> None:
            kinds = self._session.settings.chunks or PHRASE_KINDS
            self._session.use_chunk_source(source, kinds, strategy=strategy)

        self._choose_companion("Take chunks from a file", check, use)

    def choose_parses(self) -> None:
        def check(parses: Corpus, corpus: Corpus) -> None:
            if not parses.has_tree.any():
                raise InputError("It has no phrase-structure trees.")

        def use(parses: Corpus, _: None) -> None:
            self._session.use_parses(parses)

        self._choose_companion("Compare a parser's trees", check, use)

    def _choose_companion(
        self,
        title: str,
        check: Callable[[Corpus, Corpus], _Found],
        use: Callable[[Corpus, _Found], None],
    ) -> None:
        """Ask for a file, read and ``check`` it in a job, and pass both results to ``use``."""
        if self._session.state is None or self._session.project is None:
            return
        corpus, options = self._session.state.corpus, self._session.project.reading_options()

        def work(path: Path, report: Report) -> tuple[Corpus, _Found]:
            companion = read_companion(path, corpus.tagset, options)
            return companion, check(companion, corpus)

        def done(checked: tuple[Corpus, _Found]) -> None:
            companion, found = checked
            self._notices.post("companion", summarise_problems(companion.problems))
            use(companion, found)

        def start(paths: list[Path]) -> None:
            failed = partial(show_failure, self._window, f"{paths[0].name} cannot be used.")
            self._session.jobs.start("open", "Opening", partial(work, paths[0]), done, failed)

        choose_open_paths(self._window, title, start)
