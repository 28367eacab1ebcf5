"""Tune the GIL and the garbage collector, so that background jobs do not stall the window."""

import builtins
import gc
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# The window asks for the GIL hundreds of times to paint once, and may wait this long each time.
_SWITCH_SECONDS = 0.0002
_OLDEST_GENERATION = 2
# Full collections come often, so that each has few objects to visit.
_THRESHOLDS = 700, 10, 1
_LARGE_BYTES, _LONG_LIST, _GRACE_SECONDS, _PAUSE_SECONDS = 1 << 20, 10_000, 0.5, 0.005


@contextmanager
def tune_runtime() -> Iterator[None]:
    """Import and build the window inside this block. Its settings stay for the whole run.

    A full collection stops every thread while it visits every object, so none is visited twice.
    A frozen object is still freed with its last reference, unless it is part of a cycle.
    """
    # PySide's import hook reads the source of every module, for a feature that is not used here.
    # That takes a sixth of the time that importing does.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(*_THRESHOLDS)
        gc.callbacks.append(_freeze_survivors)
        gc.enable()


def collect_all_garbage() -> None:
    """Collect frozen cycles too. It is slow, so call it only while the user is away."""
    if _freeze_survivors in gc.callbacks:
        gc.unfreeze()
        gc.collect()


def free_gradually(*owners: object) -> None:
    """Call this before letting go of a corpus. Freeing a gigabyte at once would hold the GIL."""
    large: list[Any] = []
    seen, waiting = set(), list(owners)
    while waiting:
        if id(item := waiting.pop()) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, dict | tuple) and len(item) > _LONG_LIST:
            large.append(item)  # Even looking through it would take too long.
        elif isinstance(item, dict | tuple):
            waiting += item.values() if isinstance(item, dict) else item
        elif getattr(item, "nbytes", 0) > _LARGE_BYTES or _is_long_list(item):
            large.append(item)
        elif type(item).__module__.startswith("engine."):
            waiting.append(getattr(item, "__dict__", None))

    def free() -> None:
        time.sleep(_GRACE_SECONDS)
        while large:
            if _is_long_list(item := large.pop()):
                # Slices, since a job may still be reading the list itself.
                for at in range(0, len(item), _LONG_LIST):
                    large.append(item[at : at + _LONG_LIST])
            del item
            time.sleep(_PAUSE_SECONDS)

    if large:
        threading.Thread(target=free, daemon=True).start()


def _is_long_list(item: object) -> bool:
    return isinstance(item, list) and len(item) > _LONG_LIST


def _freeze_survivors(phase: str, details: dict[str, Any]) -> None:
    if phase == "stop" and details["generation"] == _OLDEST_GENERATION:
        gc.freeze()
