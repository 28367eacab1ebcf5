"""The Co-training tab's state, and the jobs that train, resume, load and parse."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from engine.models.ltag.checkpoint import Round
from engine.models.ltag.cotraining import rounds_from
from engine.support.errors import InputError, SettingError
from gi_desktop.cotraining import tasks
from gi_desktop.session import Session
from gi_desktop.state import SessionState

_TRAINING, _CORPUS, _SENTENCE = "co-training", "co-training corpus", "co-training sentence"
_PREPARING = "co-training parser"


class CotrainingController(QObject):
    """Holds the trained parser and its results, and starts the jobs that produce them.

    ``outcome`` (for the corpus) and ``shown`` (for the current sentence) are updated only when
    ``follow`` is called.
    """

    changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._jobs = session, session.jobs
        self._jobs.curves_changed.connect(self._show_curves)
        self.forget()

    def forget(self) -> None:
        for kind in (_TRAINING, _PREPARING, _CORPUS, _SENTENCE):
            self._jobs.drop(kind)
        self.learned: tasks.CotrainingResult | None = None
        self.outcome: tasks.ScoredParses | None = None
        self.shown: tasks.SentenceParse | None = None
        self.rounds: Sequence[Round] = ()
        self.obstacle = ""
        self.parsing_stopped = False
        self._kept: dict[tasks.CotrainingRequest, tasks.RoundCheckpoint] = {}
        self._asked: dict[str, object] = {}

    @property
    def is_training(self) -> bool:
        return self._jobs.is_running(_TRAINING)

    @property
    def is_preparing(self) -> bool:
        """Whether a parser is being read, or made from the rounds before a stop."""
        return self._jobs.is_running(_PREPARING)

    @property
    def is_parsing(self) -> bool:
        return self._jobs.is_running(_CORPUS)

    def rounds_kept(self, request: tasks.CotrainingRequest) -> int:
        return len(self._kept[request].state.rounds) if request in self._kept else 0

    def train(self, state: SessionState, request: tasks.CotrainingRequest) -> None:
        self._jobs.drop(_PREPARING)
        last = self._kept.get(request)
        resumed = last.state if last else None
        # Each job gets its own dict of checkpoints, so a stopped job cannot overwrite a newer
        # one's.
        kept = self._kept = {request: last} if last else {}
        self.rounds, self.obstacle = resumed.rounds if resumed else (), ""
        learn = partial(tasks.learn, state, request, resumed, partial(kept.__setitem__, request))
        self._jobs.start(
            _TRAINING, "Co-training", learn, self._trained, self._failed, self.changed.emit
        )
        self.changed.emit()

    def stop(self) -> None:
        """Stop training, and build the parser from the last finished round, if there is one."""
        self._jobs.drop(_TRAINING)
        # A copy, since the stopped job may still store another round.
        self._kept = dict(self._kept)
        for last in self._kept.values():
            self._jobs.start(
                _PREPARING, "Finishing", last.finish, self._trained, self._failed, self.changed.emit
            )
        self.changed.emit()

    def load(self, state: SessionState, path: Path, refused: Callable[[Exception], None]) -> None:
        """Load a saved parser. On failure, call ``refused`` and keep the present parser."""

        def failed(error: Exception) -> None:
            self.changed.emit()
            refused(error)

        read, stopped = partial(tasks.load, state, path), self.changed.emit
        self._jobs.start(_PREPARING, "Opening the parser", read, self._trained, failed, stopped)
        self.changed.emit()

    def follow(self) -> None:
        """Start parsing the current sentence and the corpus, if their inputs have changed."""
        state, index, learned = self._session.state, self._session.current, self.learned
        if state is None or learned is None:
            return
        basis = state.scope, state.settings, state.corrections
        if index is not None and self._is_new(_SENTENCE, (*basis, index)):
            self._jobs.start(
                _SENTENCE,
                "Parsing",
                lambda _: tasks.parse_sentence(state, learned, index),
                self._sentence_arrived,
                self._failed,
                self._sentence_stopped,
            )
        if self._is_new(_CORPUS, basis):
            parse = partial(tasks.parse_scope, state, learned, self.outcome and self.outcome.parsed)
            self.parsing_stopped, self.obstacle = False, ""
            self._jobs.start(_CORPUS, "Parsing", parse, self._parsed, self._failed, self._stopped)

    def pause(self) -> None:
        """Stop parsing while the tab is hidden. Training, which the user asked for, continues."""
        for kind in (_CORPUS, _SENTENCE):
            if self._jobs.is_running(kind):
                self._jobs.drop(kind)
                del self._asked[kind]

    def parse_again(self) -> None:
        self._asked.clear()
        self.changed.emit()

    def _is_new(self, kind: str, basis: object) -> bool:
        before, self._asked[kind] = self._asked.get(kind), basis
        return before != basis

    def _show_curves(self, kind: str, curves: Mapping[str, Sequence[float]]) -> None:
        if kind == _TRAINING and curves:
            self.rounds = rounds_from(curves)
            self.changed.emit()

    def _trained(self, learned: tasks.CotrainingResult) -> None:
        # After a stop, or after loading a saved parser, keep the checkpoint that Resume needs.
        kept = self._kept if learned.trained.stopped or learned.file else {}
        self.forget()
        self._kept = kept
        self.learned, self.rounds = learned, learned.trained.rounds
        self.changed.emit()

    def _parsed(self, outcome: tasks.ScoredParses) -> None:
        self.outcome = outcome
        self.changed.emit()

    def _sentence_arrived(self, shown: tasks.SentenceParse) -> None:
        self.shown = shown
        self.changed.emit()

    def _sentence_stopped(self) -> None:
        self.shown = None
        self._stopped()

    def _stopped(self) -> None:
        self.parsing_stopped = True
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError | SettingError):
            self.obstacle = str(error)
        else:
            self.obstacle = "That did not work."
            self._jobs.failed.emit(error)
        self.changed.emit()
