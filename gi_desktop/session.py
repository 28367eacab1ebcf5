"""The model behind the window: the open project, the current sentence and the latest result.

Views listen to the session's signals, and never to each other.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from engine.application.analysis.induction import Induction
from engine.application.analysis.models import settings_for_model
from engine.application.analysis.result import AnalysisResult
from engine.application.analysis.settings import Settings
from engine.application.analysis.tree_pair import TreePair
from engine.application.project.editor import Editor
from engine.application.project.project import Project
from engine.application.project.sentence_display import SentenceDisplay, prepare_display
from engine.application.project.unnamed import close_project
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.tagset import Tagset
from engine.models.induction.base import Model
from engine.models.induction.registry import get_method
from engine.models.induction.span import SpanModel
from engine.models.induction.storage import SavedModel
from engine.support.arrays import Array
from engine.support.errors import InputError
from gi_desktop.analysis_job import AnalysisJob
from gi_desktop.jobs import Jobs
from gi_desktop.runtime_tuning import free_gradually
from gi_desktop.state import FilterTitle, Mode, OpenedFiles, SessionState
from gi_desktop.training_job import TrainingJob
from gi_desktop.ui_priority import UNTIL_PAINTED

_MATCHING = "matching"
# Above this many sentences, the total score after an edit is left to the background job, and an
# outdated result is freed gradually.
_MANY_SENTENCES = 100_000
_STOPPED = "Parsing was stopped. Choose a method to start again."


class Session(QObject):
    """Follows the open project, runs parsing and training in jobs, and signals the views.

    After opening a project, and after an edit to its text, there is no ``result`` for a while. The
    sentence list and the current sentence never wait for one, since they show ``visible``. A newly
    trained span parser is announced by ``model_changed``, ahead of its result.

    Attributes:
        state: A snapshot of the project, renewed at every change.
        visible: The latest result, or a pending one that has only the stored trees and the last
            model to parse with.
        current: The index of the current sentence in the whole corpus.
        shown: The trees of the current sentence, as they are drawn.
        list_filter: The title and sentence indices of the sentence list's filter, if any.
        suggests: Whether suggested chunks are shown.
        work: The mode, Annotate or Analyse.
    """

    corpus_changed = Signal()
    text_changed = Signal()
    state_changed = Signal()
    corrections_changed = Signal()
    result_changed = Signal()
    model_changed = Signal()
    scores_changed = Signal()
    sentence_changed = Signal()
    sentence_edited = Signal()
    filter_changed = Signal()
    mode_changed = Signal()
    saving_failed = Signal(object)
    _announced = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self)
        self._analysis = AnalysisJob(self.jobs, self)
        self._analysis.finished.connect(self._arrived)
        self._analysis.cancelled.connect(self._revert_settings)
        self._analysis.saving_failed.connect(self.saving_failed)
        self.training = TrainingJob(self.jobs, self)
        self.training.ended.connect(self._take_model)
        self.training.cancelled.connect(self._revert_settings)
        self.training.failed.connect(self._stop_waiting)
        self.training.encoded.connect(self._redraw_if_waiting)
        self._held: SpanModel | None = None
        self.project: Project | None = None
        self.opened: OpenedFiles | None = None
        self.state: SessionState | None = None
        self.visible: AnalysisResult | None = None
        self.current: int | None = None
        self.shown = SentenceDisplay()
        self.list_filter: tuple[str, Array] | None = None
        self.suggests, self.work = True, Mode.ANNOTATE
        self._parses: Corpus | None = None
        self._analysed: SessionState | None = None
        self._is_going_back = False
        # The signal brings a change that is made in a job over to the UI thread.
        self._announced.connect(self._follow)

    @property
    def settings(self) -> Settings:
        return self.state.settings if self.state else Settings()

    @property
    def result(self) -> AnalysisResult | None:
        """The latest complete result, or None while there is only a pending one."""
        return self.visible if self.visible and not self.visible.is_pending else None

    @property
    def model(self) -> Model | None:
        """The model that proposes the current sentence's tree."""
        return self._held or (self.visible.model if self.visible else None)

    def hold_proposal(self) -> None:
        """Keep the present span parser for this sentence, because the user has begun on it."""
        model = self.model
        if isinstance(model, SpanModel) and self.shown.has_proposal:
            self._held = model

    @property
    def preview(self) -> Induction | None:
        return self.shown.preview

    @property
    def pair(self) -> TreePair:
        return self.shown.pair

    @property
    def is_up_to_date(self) -> bool:
        return self.state is self._analysed

    @property
    def editor(self) -> Editor | None:
        """An editor for the current sentence as it is shown, or None if it cannot be edited."""
        if self.work is Mode.ANALYSE:
            return None
        if self.project is None or self.state is None or self.current is None:
            return None
        if self.project.document is not self.state.document:
            return None  # A job has changed the project, and the views have not been updated yet.
        return Editor(self.project, self.state.document.key(self.current), self.shown.tree)

    def open(self, project: Project, opened: OpenedFiles) -> bool:
        """Close the open project and switch to another.

        Returns:
            Whether the closed project leaves unnamed work that can be recovered.
        """
        free_gradually(self.visible)
        left_behind = self.close()
        self.jobs.drop(_MATCHING)
        self._analysis.stop()
        self.training.stop()
        self.project, self.opened, self.state = project, opened, SessionState.of(project)
        self._analysed = self._parses = self._held = self.list_filter = None
        self.visible, self.shown = (
            AnalysisResult.pending(project.scope, project.settings),
            SentenceDisplay(),
        )
        self.current = project.facts.get("current", project.history.last_edited())
        self._keep_current_in_scope()
        project.listeners.append(self._announced.emit)
        self.work = _initial_mode(project)
        self.mode_changed.emit()
        self.corpus_changed.emit()
        self.filter_changed.emit()
        self.result_changed.emit()
        self.scores_changed.emit()
        self.state_changed.emit()
        self._redraw()
        self._analyse(self.state)
        return left_behind

    def close(self) -> bool:
        """Close the open project, and return whether it leaves unnamed work to recover."""
        project, self.project = self.project, None
        if project is None:
            return False
        project.listeners.clear()
        with suppress(InputError):  # Edits are saved already; only settings and view can be lost.
            project.save_setup()
            project.remember(current=self.current, listed=None, work=self.work.value)
        return close_project(project)

    def switch_mode(self, work: Mode) -> None:
        if work is not self.work:
            self.work = work
            self._redraw()
            self.mode_changed.emit()

    def change(self, **changes: Any) -> None:
        """Change the named fields of the project's ``Settings``."""
        self._use(replace(self.settings, **changes))

    def use_method(self, method: str) -> None:
        options = self.settings.options if method == self.settings.method else {}
        self._parses = None
        self._use(replace(self.settings, method=method, options=options))

    def _use(self, settings: Settings) -> None:
        if project := self.project:
            project.use(project.scope.for_settings(project.settings, settings), settings)

    def use_model(self, saved: SavedModel | None) -> None:
        """Parse with a saved model. With None, learn from the corpus again."""
        if project := self.project:
            self._parses = None
            settings = settings_for_model(saved, project.settings) if saved else project.settings
            project.use(project.scope.with_model(saved), settings)

    def use_parses(self, parses: Corpus) -> None:
        """Show an external parser's trees in place of the induced ones."""
        self._parses = parses
        self._follow()

    def use_chunk_source(
        self, source: Corpus | None, kinds: tuple[str, ...], **changes: Any
    ) -> None:
        """Take the chunks from another corpus.

        They are matched to the sentences in a job first, because the strip asks for them as soon as
        the source changes.

        Args:
            source: A chunk file, treebank or chunker output. None is the corpus's own annotation.
            kinds: The kinds of chunk to switch on.
            **changes: Other fields of ``Settings`` to change at the same time.
        """
        if (project := self.project) is None:
            return
        matched = project.scope.with_source(source)

        def adopt(_: object) -> None:
            scope = project.scope.with_source(source)
            if scope.whole is matched.whole:
                scope = replace(scope, offered=matched.offered)
            project.use(scope, replace(project.settings, chunks=kinds, **changes))

        self.jobs.start(
            _MATCHING,
            "Finding the chunks",
            lambda _: matched.candidates,
            adopt,
            cancelled=self.state_changed.emit,
        )

    def use_tagset(self, tagset: Tagset) -> None:
        if self.project:
            self.project.use_tagset(tagset)

    def show_only(self, title: str, indices: Array | None) -> None:
        """Filter the sentence list.

        Args:
            title: The filter's caption. A ``FilterTitle`` also carries matches to highlight.
            indices: Sentences of the whole corpus, or None to remove the filter.
        """
        self.list_filter = None if indices is None else (title, indices)
        self.filter_changed.emit()

    def select(self, index: int | None) -> None:
        """Make a sentence the current one, by its index in the whole corpus."""
        if index != self.current:
            self.current, self._held = index, None
            self._redraw()

    def hide_suggestions(self, hidden: bool) -> None:
        self.suggests = not hidden
        self._redraw()

    def _follow(self) -> None:
        """Update the views after a change to the project, and start any job that it needs."""
        old = self.state
        if self.project is None or old is None:
            return
        new = SessionState.of(self.project, self._parses)
        is_set_up = (new.scope, new.settings, new.parses) != (old.scope, old.settings, old.parses)
        is_stale = is_set_up or new.corrections is not old.corrections
        # After a cancelled job, choosing the same method again must restart the work.
        is_working = self._analysis.is_running or self.training.is_running
        is_stale |= not (self.is_up_to_date or is_working)
        self._hold_if_edited(old, new)
        if is_stale:
            self._analysis.stop()  # Stop it first, so that it does not compete with the redrawing.
        self._analysed = new if self.is_up_to_date and not is_stale else self._analysed
        self.state = new
        is_new_text, outdated = new.corpus is not old.corpus, self.visible
        is_edited = new.document is not old.document or new.corrections is not old.corrections
        is_edited |= is_new_text
        if is_new_text:
            self._follow_text(old, new)
        self._redraw()
        if is_edited:
            self.sentence_edited.emit()
        if is_new_text:
            self.text_changed.emit()
            self.result_changed.emit()
            if len(new.corpus) > _MANY_SENTENCES:
                free_gradually(outdated)
        if is_set_up or new.task is not old.task:
            self.state_changed.emit()
        if is_edited:
            self._rescore_current()
            self.scores_changed.emit()
            self.corrections_changed.emit()
        if is_stale and not self._is_going_back:
            self._analyse(new, is_edited)

    def _hold_if_edited(self, old: SessionState, new: SessionState) -> None:
        seeds = [(each.scope.seed_trees, each.scope.seed_model) for each in (old, new)]
        is_other_source = new.scope.saved_model or new.parses
        if new.settings != old.settings or seeds[0] != seeds[1] or is_other_source:
            self._held = None
        elif (
            self.current is not None
            and new.annotations[self.current] != old.annotations[self.current]
        ):
            self.hold_proposal()

    def _follow_text(self, old: SessionState, new: SessionState) -> None:
        before, after = old.document, new.document
        if self.current is not None:
            place = after.position(before.key(self.current))
            self.current = place if place >= 0 else min(self.current, len(after.order) - 1)
        if self.list_filter and after.order is not before.order:
            places = after.positions(before.order[self.list_filter[1]])
            self.list_filter = self.list_filter[0], places[places >= 0]
        if self.list_filter and isinstance(self.list_filter[0], FilterTitle):
            # The hits refer to word and sentence positions that have changed.
            self.list_filter[0].hits = ()
        model = self.visible.model if self.visible else None
        self.visible = AnalysisResult.pending(new.scope, new.settings, model)
        self._keep_current_in_scope()

    def _rescore_current(self) -> None:
        """Update the corpus score with the current sentence's new score, if that is cheap."""
        result = self.result
        is_cheap = result and result.comparison and len(result.f1) <= _MANY_SENTENCES
        if (
            result
            and is_cheap
            and self.current is not None
            and (comparison := self.shown.comparison)
        ):
            self.visible = result.rescore(self.current, self.settings, comparison)

    def _keep_current_in_scope(self) -> None:
        if self.visible and len(indices := self.visible.scope.indices):
            place = int(indices.searchsorted(self.current or 0))
            self.current = int(indices[min(place, len(indices) - 1)])
        else:
            self.current = None

    def _analyse(self, state: SessionState, is_edit: bool = False) -> None:
        is_learner = get_method(state.settings.method).learns_trees
        if is_learner and not (state.parses or state.scope.saved_model):
            self.training.learn(state.scope, state.settings, state.corrections, self.current)
        else:
            self.training.stop()
            self._parse_corpus(state, is_edit)

    def _take_model(self, model: Model | None, is_outdated: bool) -> None:
        if not (self.state and self.visible):
            return
        if model and model is not self.visible.model:
            self.visible = replace(self.visible, model=model, error_message="")
            self.model_changed.emit()
            if not self._held:
                self._redraw()
        if is_outdated:
            self._analyse(self.state)
        else:
            self._parse_corpus(self.state, True)

    def _parse_corpus(self, state: SessionState, is_edit: bool) -> None:
        self._analysis.start(self.project, state, is_edit)

    def _stop_waiting(self, cause: str) -> None:
        """Record why no proposal will come, so that the sentence can be finished without one."""
        if self.visible and self.visible.is_pending:
            self.visible = replace(self.visible, error_message=cause)
            self._redraw()

    def _revert_settings(self) -> None:
        """After a cancel, restore the settings of the result that is still on screen."""
        self._stop_waiting(_STOPPED)
        if self._analysed and self.project:
            self._parses, self._is_going_back = self._analysed.parses, True
            self.project.use(self._analysed.scope, self._analysed.settings)
            self._is_going_back = False

    def _arrived(self, result: AnalysisResult) -> None:
        self.visible, self._analysed = result, self.state
        self._keep_current_in_scope()
        self.result_changed.emit()
        self.scores_changed.emit()
        self._redraw()

    def _redraw_if_waiting(self) -> None:
        if self.shown.is_waiting or not self.shown.confidences:
            self._redraw()

    def _redraw(self) -> None:
        project, state, visible = self.project, self.state, self.visible
        if project and state and project.document is not state.document:
            return  # A job is changing the project, and its announcement will redraw.
        with self.jobs.ui_priority.pause_jobs(UNTIL_PAINTED):
            self.shown = SentenceDisplay()
            if project and visible and self.current is not None:
                held = replace(visible, model=self._held) if self._held else visible
                self.shown = prepare_display(project, held, self.current, self.suggests)
                if self.work is Mode.ANALYSE:
                    self.shown = replace(self.shown, in_editor=None)
                self.training.encode_ahead(visible.scope, self.model, self.current)
            self.sentence_changed.emit()


def _initial_mode(project: Project) -> Mode:
    """Return the mode to open a project in.

    This is the stored mode if there is one. Otherwise it is Analyse for a treebank that nobody has
    edited, and Annotate for anything else.
    """
    if (stored := project.facts.get("work")) in list(Mode):
        return Mode(stored)
    is_treebank = project.corpus.has_tree.any() and not project.history.steps_made
    return Mode.ANALYSE if is_treebank else Mode.ANNOTATE
