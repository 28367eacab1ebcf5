"""The state of the work in one window. Views listen to it and never to each other."""

import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from engine.analysis.induction import Induction
from engine.analysis.models import settings_for
from engine.analysis.pair import TreePair
from engine.analysis.result import Result, induced_result, parser_result
from engine.analysis.scope import Scope
from engine.analysis.settings import Settings
from engine.analysis.warm_up import warm_up
from engine.arrays import Array
from engine.corpus.corpus import Corpus
from engine.corpus.tagset import Tagset
from engine.errors import InputError
from engine.induction.saved import SavedModel
from engine.parallel import core_count, on_cores
from engine.project.editor import Editor
from engine.project.project import Project
from engine.project.unnamed import put_away
from engine.supervision.corrections import Corrections
from gi_desktop.interpreter import free_gradually
from gi_desktop.jobs import Jobs, Report
from gi_desktop.rehearsal import rehearse
from gi_desktop.right_of_way import UNTIL_PAINTED

_ANALYSIS, _MATCHING = "analysis", "matching"
# The current tree is painted before the job competes for the interpreter.
_HEAD_START_SECONDS = 0.04
# With more sentences than this, the totals after an edit are left to the job.
_MOST_SUMMED_AT_ONCE = 100_000


@dataclass(frozen=True)
class Opened:
    """What the user opened, and what they said about it. A project has no ``paths`` to re-read."""

    paths: tuple[Path, ...]
    title: str
    format: str | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class State:
    """All that a result depends on. ``parses`` are a parser's trees, shown instead of ours."""

    scope: Scope
    settings: Settings
    corrections: Corrections
    parses: Corpus | None = None

    @property
    def corpus(self) -> Corpus:
        return self.scope.whole

    @property
    def chunk_source(self) -> Corpus | None:
        return self.scope.chunk_source


class Session(QObject):
    """``state`` is what the user has asked for. ``result`` follows when it has been worked out.

    ``preview`` is the current sentence, parsed at once with the model of the last result.
    """

    corpus_changed = Signal()
    state_changed = Signal()
    corrections_changed = Signal()
    result_changed = Signal()
    scores_changed = Signal()
    sentence_changed = Signal()
    filter_changed = Signal()
    saving_failed = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self)
        self.project: Project | None = None
        self.opened: Opened | None = None
        self.state: State | None = None
        self.result: Result | None = None
        self.current: int | None = None
        self.preview: Induction | None = None
        self.pair = TreePair()
        self.only: tuple[str, Array] | None = None
        self._shown: State | None = None

    @property
    def settings(self) -> Settings:
        return self.state.settings if self.state else Settings()

    @property
    def is_up_to_date(self) -> bool:
        return self.state is self._shown

    @property
    def editor(self) -> Editor | None:
        """For the current sentence. Call ``edited`` after each change."""
        if self.project is None or self.result is None or self.current is None:
            return None
        return self.project.edit(self.current)

    def open(self, project: Project, opened: Opened) -> bool:
        """Says whether the project that was open before leaves unnamed work to recover."""
        free_gradually(self.result)
        left_behind = self.close()
        self.jobs.drop(_MATCHING)
        self.project, self.opened = project, opened
        self.result = self._shown = self.only = None
        self.current = project.facts.get("current", project.history.last_edited())
        self.state = State(project.scope, project.settings, project.corrections)
        self.corpus_changed.emit()
        self.filter_changed.emit()
        self.result_changed.emit()
        self.scores_changed.emit()
        self._ask(self.state)
        return left_behind

    def close(self) -> bool:
        project, self.project = self.project, None
        if project is None:
            return False
        with suppress(InputError):  # Every edit is saved already; this is only the view.
            project.save_setup(project.scope, project.settings)
            project.remember(current=self.current, listed=None)
        return put_away(project)

    def change(self, **changes: Any) -> None:
        if self.state:
            settings = replace(self.settings, **changes)
            scope = self.state.scope.under(self.settings, settings)
            self._ask(replace(self.state, scope=scope, settings=settings))

    def use_method(self, method: str) -> None:
        if self.state:
            options = self.settings.options if method == self.settings.method else {}
            settings = replace(self.settings, method=method, options=options)
            scope = self.state.scope.under(self.settings, settings)
            self._ask(replace(self.state, scope=scope, settings=settings, parses=None))

    def use_model(self, saved: SavedModel | None) -> None:
        if self.state:
            settings = settings_for(saved, self.settings) if saved else self.settings
            scope = self.state.scope.with_model(saved)
            self._ask(replace(self.state, scope=scope, settings=settings, parses=None))

    def use_parses(self, parses: Corpus) -> None:
        if self.state:
            self._ask(replace(self.state, parses=parses))

    def use_chunk_source(
        self, source: Corpus | None, kinds: tuple[str, ...], **changes: Any
    ) -> None:
        def adopt(state: State, matched: Scope) -> None:
            scope = replace(state.scope, chunk_source=source, offered=matched.offered)
            settings = replace(state.settings, chunks=kinds, **changes)
            self._ask(replace(state, scope=scope, settings=settings))

        if self.state:
            self._match(self.state.scope.with_source(source), adopt)

    def use_tagset(self, tagset: Tagset) -> None:
        def adopt(state: State, matched: Scope) -> None:
            scope = matched.within(state.settings.max_length)
            self._ask(replace(state, scope=scope, parses=retagged(state.parses)))

        def retagged(corpus: Corpus | None) -> Corpus | None:
            return corpus and corpus.with_tagset(tagset)

        if state := self.state:
            whole = state.corpus.with_tagset(tagset)
            self._match(Scope(whole, chunk_source=retagged(state.chunk_source)), adopt)

    def _match(self, scope: Scope, adopt: Callable[[State, Scope], None]) -> None:
        """The chunk strip asks for a new scope's chunks at once, so they are found beforehand."""
        self.jobs.start(
            _MATCHING,
            "Finding the chunks",
            lambda _: scope.candidates,
            lambda _: adopt(self.state, scope) if self.state else None,
            cancelled=self.state_changed.emit,
        )

    def edited(self) -> None:
        """Follow a change that has been made to the project's annotations."""
        if not (self.state and self.project):
            return
        if self.state.corrections is not self.project.corrections:
            self.jobs.drop(_ANALYSIS)  # First, so that it does not compete with the redrawing.
            self.state = replace(self.state, corrections=self.project.corrections)
            self._redraw()
            if self.result and self.current is not None:
                if len(self.result.f1) <= _MOST_SUMMED_AT_ONCE:
                    self.result = self.result.rescored(self.current, self.preview)
                self.scores_changed.emit()
            self._analyse(self.state)
        self.corrections_changed.emit()

    def show_only(self, title: str, indices: Array | None) -> None:
        """Narrow the list to some sentences of the whole corpus. None shows all again."""
        self.only = None if indices is None else (title, indices)
        self.filter_changed.emit()

    def select(self, index: int | None) -> None:
        if index != self.current:
            self.current = index
            self._redraw()

    def _ask(self, state: State) -> None:
        self._adopt(state)
        self._analyse(state)

    def _adopt(self, state: State) -> None:
        self.state = state
        if self.project:
            self.project.scope, self.project.settings = state.scope, state.settings
        self.state_changed.emit()
        self._redraw()

    def _analyse(self, state: State) -> None:
        project, shown = self.project, self._shown
        saved = shown and shown.scope is state.scope and shown.settings == state.settings

        def work(report: Report) -> Result:
            time.sleep(_HEAD_START_SECONDS if shown else 0)
            warm_up()
            report("")
            if project and not saved:
                try:
                    project.save_setup(state.scope, state.settings)
                except InputError as error:
                    self.saving_failed.emit(error)
            if state.parses:
                return parser_result(state.scope, state.settings, state.parses)
            # After an edit the user is likely to make another, and so keeps a core.
            with on_cores(core_count() - 1) if saved else nullcontext():
                result = induced_result(state.scope, state.settings, state.corrections, report)
            rehearse(result, state.corrections)
            return result

        self.jobs.start(_ANALYSIS, "Parsing", work, self._arrived, cancelled=self._go_back)

    def _go_back(self) -> None:
        """After a cancel, the controls show the settings of the result that is still on screen."""
        if self._shown and self.state:
            self._adopt(replace(self._shown, corrections=self.state.corrections))

    def _arrived(self, result: Result) -> None:
        self.result, self._shown = result, self.state
        indices = result.scope.indices
        if self.current is None or result.scope.row_of(self.current) is None:
            self.current = int(indices[0]) if len(indices) else None
        self.result_changed.emit()
        self.scores_changed.emit()
        self._redraw()

    def _redraw(self) -> None:
        with self.jobs.right_of_way.taken(UNTIL_PAINTED):
            self._parse_current()
            self.sentence_changed.emit()

    def _parse_current(self) -> None:
        self.preview, self.pair = None, TreePair()
        if self.state and self.result and self.current is not None:
            # The result can only preview the chunks of its own source.
            known = self.result.scope.chunk_source is self.state.chunk_source
            settings = self.settings if known else self.result.settings
            self.preview = self.result.preview(self.current, settings, self.state.corrections)
            self.pair = self.result.pair(self.current, self.preview)
