"""Keeps Python itself from stalling the window: its imports, lock and garbage collector."""

import builtins
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# The window asks for the lock hundreds of times to paint once, and may wait this long each time.
_SWITCH_SECONDS = 0.0002
_OLDEST_GENERATION = 2


@contextmanager
def starting_up() -> Iterator[None]:
    """Import and build the window inside this block. The settings that it leaves are for good.

    A full collection stops every thread while it visits every object, so none is visited twice.
    What has been set aside is still freed with its last reference, unless it is part of a cycle.
    """
    # PySide reads the source of every module that is imported, for a feature that is not used here.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.callbacks.append(_set_survivors_aside)
        gc.enable()


def collect_everything() -> None:
    """Free the cycles that were set aside too. It is slow, and for when nobody is waiting."""
    if _set_survivors_aside in gc.callbacks:
        gc.unfreeze()
        gc.collect()


def _set_survivors_aside(phase: str, details: dict[str, Any]) -> None:
    if phase == "stop" and details["generation"] == _OLDEST_GENERATION:
        gc.freeze()
