"""Background jobs for the span parser: training on finished trees, and encoding ahead."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from engine.application.analysis.induction import apply_model, induce_scope
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.models.induction.base import Model
from engine.models.induction.examples import stable_hash
from engine.models.induction.span import SpanModel
from engine.models.supervision.corrections import Corrections
from engine.support.errors import InputError, SettingError
from engine.support.worker_processes import WorkerDied, use_processes
from gi_desktop.jobs import Jobs, Report

_LEARNING, _ENCODING = "training", "encoding"
_AHEAD = 6


class TrainingJob(QObject):
    """Trains the span parser in a job that edits do not interrupt.

    If they did, a quick annotator would never get a new model. ``ended`` carries the model (None if
    the settings allow none) and whether later edits have already outdated it. ``failed`` carries a
    message.
    """

    ended = Signal(object, bool)
    failed = Signal(str)
    cancelled = Signal()
    encoded = Signal()

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        use_processes()
        self._jobs = jobs
        self._setup: object = None
        self._is_outdated = False
        self._in_view: object = None

    @property
    def is_running(self) -> bool:
        return self._jobs.is_running(_LEARNING)

    def stop(self) -> None:
        self._jobs.drop(_LEARNING)

    def learn(
        self, scope: Scope, settings: Settings, said: Corrections, current: int | None
    ) -> None:
        """Start training, or mark a running job with the same setup as outdated.

        Args:
            said: The user's annotations that the learner may see.
            current: The index of the sentence that the user is working on.
        """
        setup = settings, scope.seed_trees, scope.seed_model, scope.chunk_source, scope.corrected
        self._is_outdated = self.is_running and setup == self._setup
        if self._is_outdated:
            return
        self._setup = setup
        scope.learner.working_on = (
            None if current is None else stable_hash(scope.whole[current].words)
        )

        def work(report: Report) -> Model:
            model = induce_scope(scope, settings, said, report).model
            # Parse once here, so that the UI thread, which parses next, need not load the kernels.
            apply_model(scope, settings, model, np.array([current or 0])).parse()
            return model

        self._jobs.start(_LEARNING, "Learning", work, self._end, self._fail, self.cancelled.emit)

    def _end(self, model: Model | None) -> None:
        self.ended.emit(model, self._is_outdated)

    def _fail(self, error: Exception) -> None:
        if isinstance(error, WorkerDied):
            self.failed.emit(str(error))
        elif isinstance(error, InputError | SettingError):
            self._end(None)
        else:
            self._jobs.failed.emit(error)

    def encode_ahead(self, scope: Scope, model: Model | None, current: int) -> None:
        """Run the pretrained encoder, if any, on the current sentence and then the next few."""
        inputs = model.parser.inputs if isinstance(model, SpanModel) and model.parser else None
        view = inputs and inputs.encoder and (inputs.encoder.fingerprint, scope.whole, current)
        if not (view and isinstance(model, SpanModel)) or view == self._in_view:
            return
        self._in_view = view

        def encode(rows: range, report: Report) -> None:
            model.encode(scope.whole.text.take(np.array(rows)), report)

        def start(rows: range, then: range | None) -> None:
            def done(_: object) -> None:
                if then is not None:
                    self.encoded.emit()
                if then:
                    start(then, None)

            self._jobs.start(
                _ENCODING, "Encoding", partial(encode, rows), done, self._fail_to_encode
            )

        start(range(current, current + 1), range(current + 1, len(scope.whole))[:_AHEAD])

    def _fail_to_encode(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.failed.emit(str(error))
        else:
            self._jobs.failed.emit(error)
