"""Commands that open a corpus, project, sample or backup, and recover unnamed projects."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from engine.application.analysis.settings import Settings
from engine.application.analysis.warm_up import warm_up
from engine.application.project.backups import find_backups
from engine.application.project.errors import ProjectDamaged, ProjectNotWritable
from engine.application.project.project import Project
from engine.application.project.schema import is_project_file
from engine.application.project.unnamed import (
    UnsavedProject,
    close_project,
    find_unsaved_projects,
    store_unnamed,
)
from engine.data.corpus.corpus import Corpus
from engine.data.dependencies.to_phrases import choose_rules, derive_phrases, has_derived_trees
from engine.data.dependencies.treebank import has_heads
from engine.data.formats.reading import read_files
from engine.data.samples import sample_path
from engine.models.induction import separators_plus, span
from engine.support.caching import precompute
from engine.support.errors import InputError, Problem
from engine.support.formatting import format_count
from engine.support.paths import resource, user_folder
from gi_desktop.dialogs.backups import BackupsDialog
from gi_desktop.dialogs.corpus_details import CorpusDetailsDialog
from gi_desktop.dialogs.recovery import RecoveryDialog
from gi_desktop.dialogs.rules import PhraseRulesDialog
from gi_desktop.file_dialogs import choose_open_paths
from gi_desktop.jobs import Report
from gi_desktop.messages import ask, inform, show_dialog, show_failure
from gi_desktop.preferences import Preferences
from gi_desktop.reading.checks import ReadingChecks
from gi_desktop.reading.dialog import PANELS, format_problem
from gi_desktop.session import Session
from gi_desktop.state import OpenedFiles
from gi_desktop.views.notices import NoticeBar


def title_of(paths: Sequence[Path]) -> str:
    """Return a display title for some files, such as "a.mrg and 2 other files"."""
    first = paths[0].absolute()
    if len(paths) == 1:
        return first.name
    return f"{first.name} and {format_count(len(paths) - 1, 'other file')}"


class OpenCommands:
    def __init__(self, window: QWidget, session: Session, notices: NoticeBar) -> None:
        self._window, self._session = window, session
        self._preferences, self._notices = Preferences(), notices
        self.checking = ReadingChecks(window, session)
        notices.dismissed.connect(self._keep_dismissed)

    def _keep_dismissed(self, wordings: list[str]) -> None:
        if project := self._session.project:
            with suppress(InputError):  # If this fails, the notice merely comes back.
                project.remember(dismissed=wordings)

    def start(self, paths: Sequence[Path]) -> None:
        """Open the command line's paths, if any, and offer to recover unnamed work."""
        if paths:
            self.open(paths)
        self.offer_recovery(quietly=True)

    def offer_recovery(self, quietly: bool = False) -> None:
        """List the unnamed projects that have edits. ``quietly`` says nothing if there are none."""

        def done(found: list[UnsavedProject]) -> None:
            if found:
                show_dialog(RecoveryDialog(self._window, found, self._open_project))
            elif not quietly:
                inform(self._window, "There is no unnamed work to recover.")

        self._session.jobs.start(
            "recovery", "Looking for unnamed work", lambda _: find_unsaved_projects(), done
        )

    def choose_files(self, title: str = "Open a corpus") -> None:
        mode = QFileDialog.FileMode.ExistingFiles
        choose_open_paths(self._window, title, self.open, mode)

    def choose_folder(self) -> None:
        mode = QFileDialog.FileMode.Directory
        choose_open_paths(self._window, "Open a folder", self.open, mode)

    def get_corpus(self) -> None:
        from gi_desktop.dialogs.get_corpus import GetCorpusDialog  # It is slow to import.

        dialog = GetCorpusDialog(self._window)
        dialog.chosen.connect(self.open)
        show_dialog(dialog)

    def open(self, paths: Sequence[Path]) -> None:
        if len(paths) == 1 and is_project_file(paths[0]):
            self._open_project(paths[0])
        else:
            self._check(OpenedFiles(tuple(paths), title_of(paths)))

    def _check(self, opened: OpenedFiles) -> None:
        self.checking.check_files(opened, "&Open", self.read)

    def change_choices(self) -> None:
        """Let the user change the reading options, such as letters and word breaks."""
        self.checking.change_choices(self.read)

    def open_sample(self, language: str) -> None:
        title = f"{language.capitalize()} sample (model-labelled)"
        self.read(OpenedFiles((sample_path(language),), title))

    def show_details(self) -> None:
        state, opened = self._session.state, self._session.opened
        if state and opened:
            corpus = state.corpus
            show_dialog(
                CorpusDetailsDialog(self._window, opened, corpus, corpus.problems, self._check)
            )

    def edit_phrase_rules(self) -> None:
        if not ((state := self._session.state) and (opened := self._session.opened)):
            return
        reads_again = bool(opened.paths) and has_derived_trees(state.corpus)
        dialog = PhraseRulesDialog(self._window, choose_rules(state.corpus), reads_again)
        if reads_again:
            dialog.accepted.connect(partial(self.read, opened))
        show_dialog(dialog)

    def read(self, opened: OpenedFiles) -> None:
        """Read corpus files in a job, show any new warnings, and start a project on them."""

        def corpus(report: Report) -> Corpus:
            options = replace(opened.options, tags=opened.options.tags or "auto")
            read = read_files(opened.paths, options, report=lambda name: report(Path(name).name))
            lacks_trees = has_heads(read) and not read.has_tree.any()
            return derive_phrases(read, report) if lacks_trees else read

        def done(read: Corpus) -> None:
            use = partial(self.adopt, opened, lambda _: read)
            self.checking.check_warnings(opened, read, "&Open anyway", use, self.read)

        self._session.jobs.start("open", "Opening", corpus, done, partial(self._failed, opened))

    def adopt(
        self,
        opened: OpenedFiles,
        make: Callable[[Report], Corpus],
        then: Callable[[], object] = lambda: None,
    ) -> None:
        """Start an unnamed project.

        Args:
            make: Builds the corpus. It runs in a job.
            then: Called once the project is open.
        """

        def work(report: Report) -> Project:
            corpus = make(report)
            # Someone whose text has no annotation is most likely here to make a treebank.
            task = "chunks" if corpus.has_tree.any() or corpus.has_chunks.any() else "trees"
            settings = Settings(method=span.METHOD.name) if task == "trees" else None
            if corpus.has_tree.any():
                settings = Settings(method=separators_plus.METHOD.name)
            project = Project.create(None, corpus, settings, title=opened.title, task=task)
            return _precompute_for_views(_store_unnamed(project))

        def done(project: Project) -> None:
            self._arrived(opened, project)
            then()

        failed = partial(self._failed, opened)
        self._session.jobs.start("open", "Opening", work, done, failed, unwanted=close_project)

    def _open_project(self, path: Path, as_copy: bool = False) -> None:
        current = self._session.project
        if current and current.path and current.path.resolve() == path.resolve():
            return

        def work(_: Report) -> Project:
            project = Project.open(path, read_only=as_copy)
            return _precompute_for_views(_store_unnamed(project.detach()) if as_copy else project)

        def done(project: Project) -> None:
            if not project.is_unnamed:
                self._preferences.remember([path])
            self._arrived(OpenedFiles((), project.facts.get("title") or path.name), project)

        def failed(error: Exception) -> None:
            heading = (
                f"{path.name} cannot be "
                f"opened{' for editing' * isinstance(error, ProjectNotWritable)}."
            )
            if isinstance(error, ProjectNotWritable) and not as_copy:
                ask(
                    self._window,
                    heading,
                    str(error),
                    {"Open a copy": partial(self._open_project, path, True)},
                )
            elif not (
                isinstance(error, ProjectDamaged)
                and self._offer_backups(path, f"{path.name} is damaged.")
            ):
                show_failure(self._window, heading, error)

        self._session.jobs.start("open", "Opening", work, done, failed, unwanted=close_project)

    def offer_backups(self) -> None:
        path = self._session.project.path if self._session.project else None
        if not (path and self._offer_backups(path, f"Earlier states of {path.name}")):
            when = (
                "A project that has a name is backed up every quarter of an hour, and on closing."
            )
            inform(self._window, "This project has no backup yet.", when)

    def _offer_backups(self, path: Path, heading: str) -> bool:
        if found := find_backups(path):
            show_dialog(
                BackupsDialog(
                    self._window, heading, found, partial(self._open_project, as_copy=True)
                )
            )
        return bool(found)

    def _arrived(self, opened: OpenedFiles, project: Project) -> None:
        if opened.paths and opened.paths[0].parent != resource("samples"):
            self._preferences.remember(opened.paths)
        self._notices.clear(project.facts.get("dismissed") or ())
        before = self._session.opened
        if self._session.open(project, opened) and before:
            text = f"Your edits to {before.title} are kept, under File > Recover unnamed work."
            self._notices.post("unnamed", text)
        if project.path is None:
            text = f"Edits cannot be kept in {user_folder()}. Save the project first."
            self._notices.post("saving", text)
        corpus = project.corpus
        guesses = {s.encoding for s in corpus.sources if not s.encoding.startswith("utf")}
        text = summarise_problems(corpus.problems)
        if guesses and not (text or opened.options.encoding):
            text = f"Read as {', '.join(sorted(guesses))}. Check that accented letters look right."
        self._notices.post("reading", text if opened.paths else "", {"Details…": self.show_details})
        if opened.paths and has_derived_trees(corpus):
            text = "This treebank has dependencies. Its phrases are derived from them by rules."
            actions = {"Rules…": self.edit_phrase_rules, "Details…": self.show_details}
            self._notices.post("derived", text, actions)
        if opened.paths:
            self.post_warnings(corpus, can_read_again=True)

    def post_warnings(self, corpus: Corpus, can_read_again: bool = False) -> None:
        """Post a notice of the reader's warnings on the corpus that was last opened or added."""
        warnings, actions = corpus.warnings, {"Details…": self.show_details}
        if can_read_again and all(source.format in PANELS for source in corpus.sources):
            actions = {"Check the reading…": self.change_choices, **actions}
        text = f"This may be misread. {format_problem(warnings[0])}" if warnings else ""
        more = f" ({format_count(len(warnings) - 1, 'more warning')})" if len(warnings) > 1 else ""
        self._notices.post("misreading", text + more, actions)

    def _failed(self, opened: OpenedFiles, error: Exception) -> None:
        if isinstance(error, InputError):
            show_dialog(
                CorpusDetailsDialog(self._window, opened, None, error.problems, self._check)
            )
        else:
            show_failure(self._window, f"{opened.title} could not be opened.", error)


def _store_unnamed(project: Project) -> Project:
    """Store an unnamed project on disk if possible. If not, the window shows a warning later."""
    with suppress(InputError):
        store_unnamed(project)
    return project


def _precompute_for_views(project: Project) -> Project:
    """Precompute what the views need at once, which would take too long on the UI thread."""
    for corpus in filter(None, (project.corpus, project.scope.chunk_source)):
        precompute(corpus.text, "content_lengths", "tagged_share")
        precompute(corpus, "has_tree")
    warm_up()
    precompute(project, "scheme")
    precompute(project.scope, "indices", *["candidates"] * bool(project.scope.chunk_source))
    precompute(project.corpus, "string_numbers")
    project.tag_memory.update(project.document)
    return project


def summarise_problems(problems: Sequence[Problem]) -> str:
    """Summarise a reader's problems as the first one and a count, or "" if there are none."""
    if not problems:
        return ""
    first = Problem(Path(problems[0].file).name, problems[0].line, problems[0].message)
    more = f" ({format_count(len(problems) - 1, 'more problem')})" if len(problems) > 1 else ""
    return f"Not everything could be read. {first}{more}."
