"""Keeps Python itself from stalling the window: its lock, and its garbage collector."""

import gc
import sys
from typing import Any

# The window asks for the lock hundreds of times to paint once, and may wait this long each time.
_SWITCH_SECONDS = 0.0002
_OLDEST_GENERATION = 2


def favour_the_window() -> None:
    """A full collection stops every thread while it visits every object, so none is visited twice.

    What has been set aside is still freed with its last reference, unless it is part of a cycle.
    """
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.freeze()
    gc.callbacks.append(_set_survivors_aside)


def collect_everything() -> None:
    """Free the cycles that were set aside too. It is slow, and for when nobody is waiting."""
    if _set_survivors_aside in gc.callbacks:
        gc.unfreeze()
        gc.collect()


def _set_survivors_aside(phase: str, details: dict[str, Any]) -> None:
    if phase == "stop" and details["generation"] == _OLDEST_GENERATION:
        gc.freeze()
