"""The SQLite file of a project: opening it safely, transactions, and copies."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath

from engine.application.project import schema
from engine.application.project.errors import (
    ProjectError,
    damage_error,
    read_only_error,
    translate_sqlite_errors,
)
from engine.data.formats.staging import StagedFile

_BUSY_TIMEOUT_SECONDS = 3


def sqlite_uri(path: PurePath) -> str:
    """The SQLite URI of a path. SQLite refuses a host, so a Windows share's goes into the path."""
    address = path.as_uri()
    return address if address.startswith("file:///") else address.replace("//", "////", 1)


def _connect(
    path: Path | None, mode: str = "rw", timeout: float = _BUSY_TIMEOUT_SECONDS
) -> sqlite3.Connection:
    address = f"{sqlite_uri(path.resolve())}?mode={mode}" if path else ":memory:"
    return sqlite3.connect(
        address, timeout, isolation_level=None, check_same_thread=False, uri=True
    )


def _make_durable(connection: sqlite3.Connection) -> sqlite3.Connection:
    """Make each commit survive a power cut.

    Deleting the journal is the commit, and only EXTRA syncs the folder after that. On macOS a plain
    sync leaves the data in the drive's cache.
    """
    connection.execute("PRAGMA synchronous = EXTRA")
    connection.execute("PRAGMA fullfsync = ON")
    return connection


class _WriterLock:
    """Allows one writer at a time. The system frees it however the holding process ends.

    The lock is on a separate file, so that other programs can still read and export the project.
    """

    def __init__(self, project: Path) -> None:
        project = project.resolve()
        self._path = project.with_name(f".{project.name}.lock")
        self._holder = _connect(self._path, "rwc", timeout=0)
        try:
            self._holder.execute("PRAGMA journal_mode = OFF")
            self._holder.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error:
            self._holder.close()
            raise

    def release(self) -> None:
        self._holder.close()
        with suppress(OSError):
            self._path.unlink()


class Database:
    """A thread-safe connection to a project file, or to one in memory if ``path`` is None.

    It uses a rollback journal, which keeps a project to one file.
    """

    def __init__(
        self,
        path: Path | None,
        connection: sqlite3.Connection,
        lock: _WriterLock | None = None,
        writable: bool = True,
    ) -> None:
        self.path, self.writable = path, writable
        self._connection, self._lock = connection, lock
        self._turn = threading.RLock()

    @staticmethod
    def in_memory() -> "Database":
        connection = _connect(None)
        schema.create_tables(connection)
        return Database(None, connection)

    @staticmethod
    def open(path: Path, writable: bool = True) -> "Database":
        if not path.is_file():
            raise ProjectError(path, "there is no such project")
        if not schema.is_project_file(path):
            raise ProjectError(path, "this is not a GI Desktop project")
        with translate_sqlite_errors(path):
            # Even a reader opens for writing where it may, to roll back a write that was cut off.
            database = Database(path, _connect(path), writable=writable)
        try:
            with translate_sqlite_errors(path):
                database._prepare(path)
        except BaseException:
            database.close()
            raise
        return database

    def _prepare(self, path: Path) -> None:
        """Check the file, take the writer's lock, and migrate an old format.

        A writer first saves a copy of the old version. A reader migrates a copy in memory.
        """
        version = schema.read_version(self._connection, path)
        verdict = self._connection.execute("PRAGMA quick_check(1)").fetchone()[0]
        if verdict != "ok":
            raise damage_error(path, " ".join(verdict.split("\n")[-1].split()))
        if self.writable:
            if not os.access(path, os.W_OK, effective_ids=os.access in os.supports_effective_ids):
                raise read_only_error(path)
            self._lock = _WriterLock(path)
            _make_durable(self._connection)
        if version == schema.VERSION:
            return
        if self.writable:
            self.stage_copy(path.with_name(f"{path.name}.version-{version}")).commit()
        else:
            on_disk, self._connection = self._connection, _connect(None)
            with closing(on_disk):
                on_disk.backup(self._connection)
        schema.migrate(self._connection, version)

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """Lend the connection to this thread, and turn SQLite's errors into ``ProjectError``."""
        with self._turn, translate_sqlite_errors(self.path):
            yield self._connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """A transaction. When the block ends, all of it is on the disk or none of it."""
        if not self.writable:
            raise ProjectError(self.path, "this project was opened for reading only")
        with self.reading() as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    def copy_in_memory(self) -> "Database":
        copy = _connect(None)
        with self.reading() as connection:
            connection.backup(copy)
        return Database(None, copy)

    def stage_copy(self, target: Path) -> StagedFile:
        """Write and verify a copy in a temporary file, which ``commit`` moves to ``target``."""
        staged = StagedFile(target)
        with (
            staged.writing(),
            translate_sqlite_errors(target),
            closing(_connect(staged.temporary)) as copy,
        ):
            copy.execute("PRAGMA journal_mode = OFF")  # A copy that fails is thrown away.
            with self._turn:
                self._connection.backup(copy)
        with (
            staged.guarded(),
            translate_sqlite_errors(target),
            closing(_connect(staged.temporary)) as copy,
        ):
            if copy.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                raise OSError(0, "the copy did not read back whole")
        return staged

    def copy_to(self, target: Path) -> "Database":
        """Copy the database to ``target`` and open it for writing. Fails if that file is in use."""
        with self.stage_copy(target) as staged, translate_sqlite_errors(target):
            lock = _WriterLock(target)
            try:
                # A journal left by the replaced file would be rolled back into the new one.
                with staged.guarded():
                    Path(f"{target.resolve()}-journal").unlink(missing_ok=True)
                staged.commit()
                return Database(target, _make_durable(_connect(target)), lock)
            except BaseException:
                lock.release()
                raise

    def close(self) -> None:
        with self._turn:
            self._connection.close()
            if self._lock:
                self._lock.release()
                self._lock = None
