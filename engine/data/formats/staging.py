"""Write files atomically: to a temporary file beside the target, which is then moved into place."""

import errno
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from engine.support.errors import InputError, Problem

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your disk quota is used up",
    errno.EACCES: "you do not have permission to write there",
    errno.EPERM: "you do not have permission to write there",
    errno.EROFS: "the folder is read-only",
    errno.ENOENT: "the folder does not exist",
    errno.EISDIR: "that is a folder",
}
_IS_WINDOWS = sys.platform == "win32"
# With a colon, Windows would write to a hidden stream of another file.
_NOT_IN_WINDOWS_NAMES = re.compile(r'[<>:"|?*]')
_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5)


def write_failure(path: Path, error: OSError) -> InputError:
    cause = _CAUSES.get(error.errno or 0) or error.strerror or str(error)
    return InputError(Problem(str(path), None, f"nothing was written, because {cause}"))


def _sync(descriptor: int) -> None:
    if sys.platform == "darwin":
        import fcntl

        # On macOS a plain fsync leaves the data in the drive's cache. Some volumes refuse
        # F_FULLFSYNC.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def _sync_folder(folder: Path) -> None:
    """Make a rename survive a power cut. Windows and some volumes cannot sync a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)


def replace_file(new: Path, target: Path) -> None:
    """Move a file over another. Retry on Windows, where virus scanners briefly lock new files."""
    for pause in _PAUSES if _IS_WINDOWS else ():
        with suppress(PermissionError):
            new.replace(target)
            return
        time.sleep(pause)
    try:
        new.replace(target)
    except PermissionError as error:
        if not _IS_WINDOWS:
            raise
        raise OSError(0, "that file is read-only, or is open in another program") from error


class StagedFile:
    """A temporary file that replaces its target on ``commit``.

    ``losses`` say what the file will lack. Leaving a ``with`` block discards an uncommitted file.
    """

    def __init__(self, target: Path) -> None:
        self.target = target
        self._real_target = target.resolve()
        name = f".{target.name[:100]}.{secrets.token_hex(4)}.part"
        self.temporary = self._real_target.with_name(name)
        self.losses: list[str] = []

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Discard the file on any failure, and explain a failure of the disk."""
        try:
            yield
        except BaseException as error:
            self.discard()
            if isinstance(error, OSError):
                raise write_failure(self.target, error) from error
            raise

    @contextmanager
    def writing(self) -> Iterator[BinaryIO]:
        with self.guarded():
            if _IS_WINDOWS and (mark := _NOT_IN_WINDOWS_NAMES.search(self.target.name)):
                raise OSError(0, f"Windows allows no {mark[0]} in a file's name")
            if self._real_target.is_dir():
                raise OSError(errno.EISDIR, "")
            if self._real_target.exists() and not self._real_target.is_file():
                raise OSError(0, "that is a device, not a file")
            with self.temporary.open("xb") as stream:
                yield stream
            with self.temporary.open("r+b") as stream:
                _sync(stream.fileno())

    def commit(self) -> None:
        with self.guarded():
            # Windows' only mode is read-only, with which the file could not be discarded.
            if self._real_target.exists() and not _IS_WINDOWS:
                shutil.copymode(self._real_target, self.temporary)
            replace_file(self.temporary, self._real_target)
        _sync_folder(self._real_target.parent)

    def discard(self) -> None:
        with suppress(OSError):
            self.temporary.unlink()

    def __enter__(self) -> "StagedFile":
        return self

    def __exit__(self, *_: object) -> None:
        self.discard()


def stage_text(path: Path, text: str, encoding: str = "utf-8") -> StagedFile:
    return stage_bytes(path, text.encode(encoding))


def stage_bytes(path: Path, data: bytes) -> StagedFile:
    """Write and verify a temporary file, which the caller commits to replace ``path``."""
    staged = StagedFile(path)
    with staged.writing() as stream:
        stream.write(data)
    with staged.guarded():
        if staged.temporary.read_bytes() != data:
            raise OSError(0, "the file did not read back as it was written")
    return staged
