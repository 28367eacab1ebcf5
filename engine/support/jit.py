"""The decorators that compile kernels with numba, and the location of their disk cache."""

import hashlib
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any, Self, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

from engine.support.paths import cache_folder, is_checkout

Function = TypeVar("Function", bound=Callable[..., Any])

# A working copy keeps to numba's own rules, or any edit would recompile every kernel.
_IS_INSTALLED = not is_checkout()
# _QuickCache overrides a private method, so it serves only the version that it is tested with.
_LOADS_QUICKLY = numba.version_info.short == (0, 68)
_SETTING_LOCATOR = threading.RLock()


def kernel(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and run without the GIL."""
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """A kernel whose sums may be reordered and whose divisions are unchecked, to allow SIMD."""
    return _compile(function, fastmath=True, error_model="numpy")


def typed_int(value: int) -> int:
    """Wrap a constant that kernels pass on, as numba compiles a callee anew for each plain int."""
    return cast(int, np.int64(value))


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Loads a kernel without first importing numba's compiler, which takes 0.4 s."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        from numba.core.runtime import rtsys

        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def _compile(function: Function, **flags: Any) -> Function:
    try:
        with _release_locator() if _IS_INSTALLED else nullcontext():
            dispatcher = numba.njit(cache=not _LOADS_QUICKLY, nogil=True, **flags)(function)
            if _LOADS_QUICKLY:
                dispatcher._cache = _QuickCache(function)
            return cast(Function, dispatcher)
    except (OSError, RuntimeError):  # No folder is writable: compile afresh in each process.
        return cast(Function, numba.njit(nogil=True, **flags)(function))


@contextmanager
def _release_locator() -> Iterator[None]:
    """Use ``ReleaseLocator`` only within the block.

    The setting is global to the process, which may also compile the user's own kernels.
    """
    with _SETTING_LOCATOR:
        before = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{ReleaseLocator.__name__}"
        try:
            yield
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = before


@cache
def _release_folder() -> Path:
    """The cache folder, named by a hash of the engine's sources and numba and NumPy versions."""
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return Path(numba.config.CACHE_DIR or cache_folder("kernels"), digest.hexdigest()[:16])


def _make_writable_folder(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()


@cache
def _check_release_folder() -> None:
    """Check once that the folder is writable, as a check for each kernel would slow the start."""
    _make_writable_folder(_release_folder())


def precompiled_marker() -> Path | None:
    """The file whose existence says that all kernels are compiled, or None with no disk cache."""
    folder = _release_folder()
    if not (_IS_INSTALLED or numba.config.CACHE_DIR):
        folder = Path(__file__).parent / "__pycache__" / folder.name
    try:
        _make_writable_folder(folder)
    except OSError:
        return None
    return folder / "compiled"


class ReleaseLocator:
    """Tells numba where an installed copy keeps a kernel. The methods are numba's interface.

    numba's own locators look only at the kernel's file, so after an upgrade they would load a
    kernel with an old callee from another file built in. In a bundle they also depend on the
    working directory, and on which of the two programs is running.
    """

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file  # numba reads this to word a warning.
        self._line = function.__code__.co_firstlineno
        self._folder = _release_folder() / function.__module__

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self:
        _check_release_folder()
        return cls(function, file)

    def ensure_cache_path(self) -> None:
        _make_writable_folder(self._folder)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.parent.name

    def get_disambiguator(self) -> str:
        return str(self._line)
