"""Let Ctrl+C stop a piece of work without ending the command."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def stop_on_interrupt(can_stop: Callable[[], bool]) -> Iterator[threading.Event]:
    """Yield an event that the first Ctrl+C sets, if ``can_stop`` allows. Any other one exits."""
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        if stop.is_set() or not can_stop():
            raise KeyboardInterrupt
        stop.set()

    # Python gives signals to the main thread alone.
    is_main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, interrupt) if is_main else None
    try:
        yield stop
    finally:
        if is_main:
            signal.signal(signal.SIGINT, before or signal.SIG_DFL)
