"""Return freed heap memory to the operating system, with glibc's ``malloc_trim``."""

import ctypes
import sys
from collections.abc import Callable
from functools import cache

_MANY_SENTENCES = 100_000


@cache
def _trim() -> Callable[[int], int] | None:
    return getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


def release_freed_memory(sentences: int) -> None:
    """Trim the heap after work on a corpus of this many sentences, if it is large.

    glibc keeps the memory that batches have freed: 200 MB at half a million sentences.
    """
    if sentences > _MANY_SENTENCES and (trim := _trim()):
        trim(0)
