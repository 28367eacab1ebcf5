"""Pause background jobs while the UI thread works, so that it need not wait for the GIL."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT_SECONDS, _POLL_SECONDS = 0.15, 0.002
_PAUSE_SECONDS, _SECONDS_BETWEEN_PAUSES = 0.00005, 0.004
# Long enough for the painting that follows a change to begin.
UNTIL_PAINTED = 0.01


class UiPriority:
    def __init__(self) -> None:
        self._holders, self._held_until, self._next_pause = 0, 0.0, 0.0

    @contextmanager
    def pause_jobs(self, lingering: float = 0) -> Iterator[None]:
        """Call this on the UI thread. Jobs pause for the block, and ``lingering`` seconds more."""
        self._holders += 1
        try:
            yield
        finally:
            self._held_until = max(self._held_until, time.monotonic() + lingering)
            self._holders -= 1

    def yield_to_ui(self) -> None:
        """Call this in a job. The wait is bounded, as the UI thread may be waiting for the job."""
        latest = time.monotonic() + _LONGEST_WAIT_SECONDS
        # A loop that releases the GIL for only an instant at a time never hands it over.
        if time.monotonic() > self._next_pause:
            time.sleep(_PAUSE_SECONDS)
            self._next_pause = time.monotonic() + _SECONDS_BETWEEN_PAUSES
        while (now := time.monotonic()) < latest and (self._holders or now < self._held_until):
            time.sleep(_POLL_SECONDS)
