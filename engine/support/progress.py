"""Progress reports and cancellation for long work.

Long work takes a ``Report``: a function of a message, which may raise to stop the work. An empty
message only checks for cancellation. To make work cancellable, pass it a ``Monitor``, wherever it
runs.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Report = Callable[[str], None]


class Cancelled(BaseException):
    """Raised inside cancelled work at its next report. ``except Exception`` lets it pass."""


def silent(message: str) -> None:
    """A ``Report`` that does nothing."""


class Progress(str):
    """A message that also carries named curves so far, such as a likelihood, or the share done."""

    curves: Mapping[str, Sequence[float]]
    share: float | None

    def __new__(
        cls, message: str, curves: Mapping[str, Sequence[float]] = {}, share: float | None = None
    ) -> "Progress":
        progress = super().__new__(cls, message)
        progress.curves = {name: tuple(values) for name, values in curves.items()}
        progress.share = share
        return progress


class Monitor:
    """A ``Report`` that raises ``Cancelled`` once it, or the task that calls it, is cancelled.

    A copy that is sent to another process has no listener, and is cancelled only with its task.
    """

    def __init__(self, listener: Report = silent, is_cancelled: Callable[[], bool] = bool) -> None:
        self._listener, self._is_cancelled = listener, is_cancelled

    def __call__(self, message: str) -> None:
        if self._is_cancelled() or _ACTIVE.get()._is_cancelled():
            raise Cancelled
        self._listener(message)

    def __reduce__(self) -> tuple[Any, ...]:
        return Monitor, ()

    @contextmanager
    def active(self) -> Iterator[None]:
        """Within this block and this thread, ``check_cancelled`` reports here."""
        outer = _ACTIVE.get()
        both = Monitor(self._listener, lambda: self._is_cancelled() or outer._is_cancelled())
        token = _ACTIVE.set(both)
        try:
            yield
        finally:
            _ACTIVE.reset(token)


_UNWATCHED = Monitor()
_ACTIVE: ContextVar[Monitor] = ContextVar("monitor", default=_UNWATCHED)


def active_monitor() -> Monitor:
    """This thread's active monitor, for code that must pass on a ``Report`` but was given none."""
    return _ACTIVE.get()


def check_cancelled() -> None:
    """Call this in long loops that have no ``Report``. It may pause, or raise ``Cancelled``."""
    _ACTIVE.get()("")
