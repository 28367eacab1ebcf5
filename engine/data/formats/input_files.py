"""Expand the user's paths into files: walk folders, unpack archives, extract Office text."""

import errno
import gzip
import io
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from typing import IO

from engine.data.formats import cldf_datasets
from engine.data.formats.decoding import decode
from engine.data.formats.office.excel import extract_sheets
from engine.data.formats.office.package import OfficePackage
from engine.data.formats.office.word import extract_text
from engine.support import limits
from engine.support.errors import InputError, Problem

_ZIP_MARK, _GZIP_MARK = b"PK\x03\x04", b"\x1f\x8b"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_OFFICE_READERS = {"word": extract_text, "xl": extract_sheets}
_NESTING_LIMIT = 3
_BLOCK = 1 << 24
_DOCUMENT = re.compile(
    r"(.*[._-])?(read_?me|licen[cs]e|copying|copyright|changelog|citation|makefile)([._-].*)?"
    r"|thumbs\.db|desktop\.ini|.*\.(md|rst|pdf|html?|doc|png|jpe?g|xsd|dtd|prm|py|sh|bib)",
    re.IGNORECASE,
)
_NOT_DATA = "passed over, as it is not corpus data"
_UNREADABLE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError)


@dataclass(frozen=True)
class RawFile:
    """An undecoded input file. ``content`` is its bytes, or the path of a regular file.

    ``encoding`` is set for text that was extracted from a document, and overrides the user's
    choice.
    """

    name: str
    content: bytes | Path
    encoding: str | None = None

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
            raise InputError(Problem(self.name, None, _explain_error(error))) from error

    def check_fits_in_memory(self, which: str) -> None:
        if self.size > limits.UNPACKED_BYTES:
            raise _too_large(self.name, limits.UNPACKED_BYTES, which)

    def whole(self) -> bytes:
        self.check_fits_in_memory(" for anything but UTF-8 text")
        with self.opened() as stream:
            return stream.read()


FileOpener = Callable[[], Iterator[RawFile]]


class InputWalker:
    """Walks the input in name order. What cannot be opened is listed, and the walk goes on."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.notes: list[Problem] = []
        self._unpacked = 0

    def files(self, path: Path) -> Iterator[RawFile]:
        self._unpacked = 0
        yield from self._guarded(str(path), partial(self._given, path))

    def _guarded(self, name: str, step: FileOpener) -> Iterator[RawFile]:
        try:
            yield from step()
        except InputError as error:
            self.problems.extend(error.problems)
        except _UNREADABLE as error:
            self.problems.append(Problem(name, None, _explain_error(error)))

    def _given(self, path: Path) -> Iterator[RawFile]:
        if path.is_dir():
            yield from self._folder(path, {path.resolve()})
            return
        archive = next((parent for parent in path.parents if parent.is_file()), None)
        if archive and zipfile.is_zipfile(archive):
            with archive.open("rb") as stream:
                yield from self._zip(str(archive), stream, 0, path.relative_to(archive).parts)
        elif path.suffix.lower() in (".csv", ".tsv", ".json") and path.is_file():
            yield from self._part_of_dataset(path)
        else:
            yield from self._file(path)

    def _part_of_dataset(self, path: Path) -> Iterator[RawFile]:
        """Yield a file, or the examples if it is a CLDF dataset's metadata or example table."""
        beside = partial(self._beside, path.parent)
        if cldf_datasets.is_metadata_name(path.name):
            if table := self._described(str(path), partial(self._file, path)):
                yield from self._examples(str(path), table, beside)
                return
        else:
            for other in sorted(path.parent.glob("*metadata.json")):
                with suppress(InputError):
                    table = self._described(str(other), partial(self._file, other))
                    if table and table.url == path.name:
                        break
            else:
                table = None
            if table:
                yield from self._examples(str(path), table, beside)
                return
        yield from self._file(path)

    def _beside(self, folder: Path, name: str) -> FileOpener | None:
        path = folder / name
        is_inside = not (PurePath(name).anchor or ".." in PurePath(name).parts)
        return partial(self._file, path) if is_inside and path.is_file() else None

    def _described(self, name: str, step: FileOpener) -> cldf_datasets.ExampleTable | None:
        metadata = next(step(), None)
        return cldf_datasets.find_examples(metadata.whole(), name) if metadata else None

    def _examples(
        self,
        metadata: str,
        table: cldf_datasets.ExampleTable,
        find: Callable[[str], FileOpener | None],
    ) -> Iterator[RawFile]:
        # CLDF allows a table to be zipped by itself.
        if not (step := find(table.url) or find(f"{table.url}.zip")):
            cause = f"its table of examples, {table.url}, is not in the same folder"
            raise InputError(Problem(metadata, None, cause))
        for file in step():
            text, _, note = decode(file.whole(), file.name)
            self.notes += filter(None, [note])
            text = cldf_datasets.normalise_table(text, table, file.name)
            yield RawFile(file.name, text.encode(), "utf-8")

    def _choose(self, folder: str, files: Mapping[str, FileOpener]) -> dict[str, FileOpener]:
        """Choose which of a folder's files to read. Of a CLDF dataset, only the examples are."""
        if any(not n.lower().endswith((".docx", ".txt")) and _is_data(n) for n in files):
            # Beside annotated files, a Word file is their documentation.
            for name in (name for name in files if name.lower().endswith(".docx")):
                self.notes += [Problem(f"{folder}/{name}", None, _NOT_DATA)] * _is_data(name)
            files = {name: s for name, s in files.items() if not name.lower().endswith(".docx")}
        examples: dict[str, FileOpener] = {}
        is_dataset = False
        for name in filter(cldf_datasets.is_metadata_name, files):
            path = f"{folder}/{name}"
            try:
                if table := self._described(path, files[name]):
                    examples[name] = partial(self._examples, path, table, files.get)
            except InputError as error:
                self.problems.extend(error.problems)
                is_dataset = True
        if not (examples or is_dataset):
            if not (others := cldf_datasets.other_tables(files)):
                return dict(files)
            examples = {name: step for name, step in files.items() if name not in others}
        self.notes.append(Problem(folder, None, "of this CLDF dataset, only the examples are read"))
        return examples

    def _folder(self, folder: Path, seen: set[Path]) -> Iterator[RawFile]:
        # Windows would sort the paths themselves without regard to case, and so in another order.
        paths = sorted(folder.iterdir(), key=lambda path: path.name)
        files = (p for p in paths if not p.is_dir() and (p.is_file() or p.is_symlink()))
        steps = {path.name: partial(self._file, path) for path in files}
        chosen = self._choose(str(folder), steps)
        for path in paths:
            if path.is_dir():
                if not _is_hidden(path.name) and path.resolve() not in seen:
                    seen.add(path.resolve())
                    yield from self._guarded(str(path), partial(self._folder, path, seen))
            elif path.name in chosen and self._is_wanted(str(path), path.name):
                yield from self._guarded(str(path), chosen[path.name])

    def _is_wanted(self, name: str, last_part: str) -> bool:
        if _is_hidden(last_part):
            return False
        if _DOCUMENT.fullmatch(last_part):
            self.notes.append(Problem(name, None, _NOT_DATA))
            return False
        return True

    def _file(self, path: Path) -> Iterator[RawFile]:
        file = RawFile(str(path), path)
        if not path.is_file():
            # A pipe or device reports no size and can be read only once.
            with path.open("rb") as stream:
                file = RawFile(file.name, _read_at_most(stream, limits.UNPACKED_BYTES))
        limit = limits.FILE_BYTES if path.is_file() else limits.UNPACKED_BYTES
        if file.size > limit:
            raise _too_large(file.name, limit)
        yield from self._contents(file, 0)

    def _contents(self, file: RawFile, nesting: int) -> Iterator[RawFile]:
        with file.opened() as stream:
            start = stream.read(len(_ZIP_MARK))
        if start == _OLD_OFFICE_MARK:
            cause = (
                "this is an old Word or Excel file, or one with a password; save it as .docx or "
                ".xlsx, without a password"
            )
            raise InputError(Problem(file.name, None, cause))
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
                yield from self._office(name, archive)
                return
            members = sorted(
                ((PurePosixPath(member.filename).parts, member) for member in archive.infolist()),
                key=lambda entry: entry[0],
            )
            members = [(parts, m) for parts, m in members if parts[: len(inside)] == inside]
            if not members:
                raise FileNotFoundError
            self._check_unpacked(name, sum(member.file_size for _, member in members))
            members = [(p, m) for p, m in members if not (m.is_dir() or any(map(_is_hidden, p)))]
            folders: dict[tuple[str, ...], dict[str, FileOpener]] = {}
            for parts, member in members:
                step = partial(self._member, f"{name}/{member.filename}", archive, member, nesting)
                folders.setdefault(parts[:-1], {})[parts[-1]] = step
            chosen = {f: self._choose("/".join((name, *f)), steps) for f, steps in folders.items()}
            for parts, member in members:
                path, wanted = f"{name}/{member.filename}", chosen[parts[:-1]].get(parts[-1])
                if wanted and (parts == inside or self._is_wanted(path, parts[-1])):
                    yield from self._guarded(path, wanted)

    def _office(self, name: str, archive: zipfile.ZipFile) -> Iterator[RawFile]:
        members = {member.filename.lower(): member for member in archive.infolist()}

        def unpack(part: str) -> bytes | None:
            if (member := members.get(part.lower())) is None:
                return None
            self._check_unpacked(name, member.file_size)
            with archive.open(member) as stream:
                return self._unpack(name, stream)

        package = OfficePackage(name, unpack)
        part = package.main_part()
        extract = _OFFICE_READERS.get(part.partition("/")[0]) if part.endswith(".xml") else None
        if extract is None:
            cause = "this is an office document; save it as .docx, .xlsx or plain text first"
            raise InputError(Problem(name, None, cause))
        extracts = extract(package, part)
        self.notes += package.notes
        if not extracts:
            raise InputError(Problem(name, 1, "the file is empty"))
        for sheet, text in extracts:
            yield RawFile(f"{name}/{sheet}" if extracts[1:] else name, text.encode(), "utf-8")

    def _member(
        self, name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo, nesting: int
    ) -> Iterator[RawFile]:
        with archive.open(member) as stream:
            data = self._unpack(name, stream)
        yield from self._contents(RawFile(name, data), nesting + 1)

    def _unpack(self, name: str, stream: IO[bytes] | gzip.GzipFile) -> bytes:
        data = _read_at_most(stream, limits.UNPACKED_BYTES - self._unpacked)
        self._check_unpacked(name, len(data))
        self._unpacked += len(data)
        return data

    def _check_unpacked(self, name: str, size: int) -> None:
        if self._unpacked + size > limits.UNPACKED_BYTES:
            limit = f"{limits.UNPACKED_BYTES >> 20:,} MB"
            cause = f"the archive is over the limit on unpacked size, {limit}"
            raise InputError(Problem(name, None, cause))


def _read_at_most(stream: IO[bytes] | gzip.GzipFile, limit: int) -> bytes:
    """The stream's content, cut off just past the limit."""
    buffer = io.BytesIO()
    while buffer.tell() <= limit and (block := stream.read(_BLOCK)):
        buffer.write(block)
    return buffer.getvalue()


def _too_large(name: str, limit: int, which: str = "") -> InputError:
    cause = f"the file is over the limit on file size{which}, {limit >> 20:,} MB"
    return InputError(Problem(name, None, cause))


def _is_hidden(name: str) -> bool:
    """Whether a file is hidden, or is the ~$ lock file of an open Word or Excel document."""
    return (name.startswith((".", "~$")) and name not in (".", "..")) or name == "__MACOSX"


def _is_data(name: str) -> bool:
    return not (_is_hidden(name) or _DOCUMENT.fullmatch(name))


def _explain_error(error: Exception) -> str:
    # Windows calls a name invalid if it has a wildcard that matched nothing.
    is_invalid = sys.platform == "win32" and getattr(error, "errno", 0) == errno.EINVAL
    if is_invalid or isinstance(error, FileNotFoundError | NotADirectoryError):
        return "there is no such file or folder"
    if isinstance(error, PermissionError):
        locked = ", or another program has it open" * (sys.platform == "win32")
        return f"you do not have permission to read this{locked}"
    if isinstance(error, OSError) and error.strerror:
        return f"this cannot be read: {error.strerror}"
    if "encrypted" in str(error):
        return "the archive needs a password; unpack it first"
    return f"the archive is damaged or cut short ({error})"
