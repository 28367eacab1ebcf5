"""The background job that parses and scores the corpus after each change."""

import time
from contextlib import nullcontext, suppress

from PySide6.QtCore import QObject, Signal

from engine.application.analysis.result import AnalysisResult, evaluate_parses, run_analysis
from engine.application.analysis.warm_up import warm_up
from engine.application.project.project import Project
from engine.support.errors import InputError
from engine.support.parallel import core_count, limit_cores
from gi_desktop.jobs import Jobs, Report
from gi_desktop.state import SessionState

_KIND = "analysis"
# The span parser is stored this often, in case of a crash, and on closing.
_SAVING_SECONDS = 120


class AnalysisJob(QObject):
    """Each start replaces the one before. ``finished`` gives the newest ``AnalysisResult``."""

    finished = Signal(object)
    cancelled = Signal()
    saving_failed = Signal(object)

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs, self._learner_saved = jobs, 0.0

    @property
    def is_running(self) -> bool:
        return self._jobs.is_running(_KIND)

    def stop(self) -> None:
        self._jobs.drop(_KIND)

    def start(self, project: Project | None, state: SessionState, is_edit: bool) -> None:
        """Analyse a state, and save the project's settings on the way.

        Args:
            project: The open project, if it is still open.
            state: What to parse, and how.
            is_edit: Whether an edit caused this, so that the user is likely to make another.
        """

        def work(report: Report) -> AnalysisResult:
            warm_up()
            report("")
            if project:
                self._save(project)
            if state.parses:
                return evaluate_parses(state.scope, state.settings, state.parses)
            # One core is left free for the next edit.
            with limit_cores(core_count() - 1) if is_edit else nullcontext():
                return run_analysis(state.scope, state.settings, state.corrections, report)

        self._jobs.start(_KIND, "Parsing", work, self.finished.emit, cancelled=self.cancelled.emit)

    def _save(self, project: Project) -> None:
        try:
            project.save_setup()
        except InputError as error:
            self.saving_failed.emit(error)
        if time.monotonic() - self._learner_saved > _SAVING_SECONDS:
            with suppress(InputError):  # It can be learned again.
                self._learner_saved = time.monotonic() if project.save_learner() else 0.0
