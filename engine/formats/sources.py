"""From the paths that a user gives to the bytes of each file, through folders and archives."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from engine import limits
from engine.errors import InputError, Problem

_ZIP_MARK, _GZIP_MARK = b"PK\x03\x04", b"\x1f\x8b"
_NESTING_LIMIT = 3
_BLOCK = 1 << 24
_DOCUMENT = re.compile(
    r"(.*[._-])?(read_?me|licen[cs]e|copying|copyright|changelog|citation|makefile)([._-].*)?"
    r"|thumbs\.db|desktop\.ini|.*\.(md|rst|pdf|html?|docx?|png|jpe?g|xsd|dtd|prm|py|sh|bib)",
    re.IGNORECASE,
)
_UNREADABLE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError)


@dataclass(frozen=True)
class RawFile:
    """``content`` is the bytes, or the place of a regular file that has not been read yet."""

    name: str
    content: bytes | Path

    @property
    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else self.content.stat().st_size

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        content = self.content
        try:
            with (
                io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as stream
            ):
                yield stream
        except OSError as error:
            raise InputError(Problem(self.name, None, _cause(error))) from error

    def whole(self) -> bytes:
        if self.size > limits.UNPACKED_BYTES:
            raise _too_large(self.name, limits.UNPACKED_BYTES, " for anything but UTF-8 text")
        with self.opened() as stream:
            return stream.read()


class Sources:
    """Walks the input in name order. What cannot be opened is listed, and the walk goes on."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.notes: list[Problem] = []
        self._unpacked = 0

    def files(self, path: Path) -> Iterator[RawFile]:
        self._unpacked = 0
        yield from self._guarded(str(path), partial(self._given, path))

    def _guarded(self, name: str, step: Callable[[], Iterator[RawFile]]) -> Iterator[RawFile]:
        try:
            yield from step()
        except InputError as error:
            self.problems.extend(error.problems)
        except _UNREADABLE as error:
            self.problems.append(Problem(name, None, _cause(error)))

    def _given(self, path: Path) -> Iterator[RawFile]:
        if path.is_dir():
            yield from self._folder(path, {path.resolve()})
            return
        archive = next((parent for parent in path.parents if parent.is_file()), None)
        if archive and zipfile.is_zipfile(archive):
            with archive.open("rb") as stream:
                yield from self._zip(str(archive), stream, 0, path.relative_to(archive).parts)
        else:
            yield from self._file(path)

    def _folder(self, folder: Path, seen: set[Path]) -> Iterator[RawFile]:
        for path in sorted(folder.iterdir()):
            if path.is_dir():
                if not _is_hidden(path.name) and path.resolve() not in seen:
                    seen.add(path.resolve())
                    yield from self._guarded(str(path), partial(self._folder, path, seen))
            elif self._is_wanted(str(path), path.name) and (path.is_file() or path.is_symlink()):
                yield from self._guarded(str(path), partial(self._file, path))

    def _is_wanted(self, name: str, last_part: str) -> bool:
        if _is_hidden(last_part):
            return False
        if _DOCUMENT.fullmatch(last_part):
            self.notes.append(Problem(name, None, "passed over, as it is not corpus data"))
            return False
        return True

    def _file(self, path: Path) -> Iterator[RawFile]:
        file = RawFile(str(path), path)
        if not path.is_file():
            # A pipe or device reports no size and can be read only once.
            with path.open("rb") as stream:
                file = RawFile(file.name, _at_most(stream, limits.UNPACKED_BYTES))
        limit = limits.FILE_BYTES if path.is_file() else limits.UNPACKED_BYTES
        if file.size > limit:
            raise _too_large(file.name, limit)
        yield from self._contents(file, 0)

    def _contents(self, file: RawFile, nesting: int) -> Iterator[RawFile]:
        with file.opened() as stream:
            start = stream.read(len(_ZIP_MARK))
        if not start.startswith((_GZIP_MARK, _ZIP_MARK)):
            yield file
        elif nesting >= _NESTING_LIMIT:
            cause = f"archives are nested deeper than the limit of {_NESTING_LIMIT}"
            raise InputError(Problem(file.name, None, cause))
        elif start == _ZIP_MARK:
            with file.opened() as stream:
                yield from self._zip(file.name, stream, nesting, ())
        else:
            with file.opened() as stream:
                data = self._unpack(file.name, gzip.GzipFile(fileobj=stream))
            yield from self._contents(RawFile(file.name, data), nesting + 1)

    def _zip(
        self, name: str, stream: IO[bytes], nesting: int, inside: tuple[str, ...]
    ) -> Iterator[RawFile]:
        with zipfile.ZipFile(stream) as archive:
            if "[Content_Types].xml" in archive.namelist() or "mimetype" in archive.namelist():
                cause = "this is an office document; save it as plain text first"
                raise InputError(Problem(name, None, cause))
            members = sorted(
                ((PurePosixPath(member.filename).parts, member) for member in archive.infolist()),
                key=lambda entry: entry[0],
            )
            members = [(parts, m) for parts, m in members if parts[: len(inside)] == inside]
            if not members:
                raise FileNotFoundError
            self._check_unpacked(name, sum(member.file_size for _, member in members))
            for parts, member in members:
                path = f"{name}/{member.filename}"
                if member.is_dir() or any(map(_is_hidden, parts)):
                    continue
                if parts == inside or self._is_wanted(path, parts[-1]):
                    step = partial(self._member, path, archive, member, nesting)
                    yield from self._guarded(path, step)

    def _member(
        self, name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo, nesting: int
    ) -> Iterator[RawFile]:
        with archive.open(member) as stream:
            data = self._unpack(name, stream)
        yield from self._contents(RawFile(name, data), nesting + 1)

    def _unpack(self, name: str, stream: IO[bytes] | gzip.GzipFile) -> bytes:
        data = _at_most(stream, limits.UNPACKED_BYTES - self._unpacked)
        self._check_unpacked(name, len(data))
        self._unpacked += len(data)
        return data

    def _check_unpacked(self, name: str, size: int) -> None:
        if self._unpacked + size > limits.UNPACKED_BYTES:
            limit = f"{limits.UNPACKED_BYTES >> 20:,} MB"
            cause = f"the archive is over the limit on unpacked size, {limit}"
            raise InputError(Problem(name, None, cause))


def _at_most(stream: IO[bytes] | gzip.GzipFile, limit: int) -> bytes:
    """The stream's content, cut off just past the limit."""
    buffer = io.BytesIO()
    while buffer.tell() <= limit and (block := stream.read(_BLOCK)):
        buffer.write(block)
    return buffer.getvalue()


def _too_large(name: str, limit: int, which: str = "") -> InputError:
    cause = f"the file is over the limit on file size{which}, {limit >> 20:,} MB"
    return InputError(Problem(name, None, cause))


def _is_hidden(name: str) -> bool:
    return (name.startswith(".") and name not in (".", "..")) or name == "__MACOSX"


def _cause(error: Exception) -> str:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "there is no such file or folder"
    if isinstance(error, PermissionError):
        return "you do not have permission to read this"
    if isinstance(error, OSError) and error.strerror:
        return f"this cannot be read: {error.strerror}"
    if "encrypted" in str(error):
        return "the archive needs a password; unpack it first"
    return f"the archive is damaged or cut short ({error})"
