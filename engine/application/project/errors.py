"""Errors in opening or writing a project, with messages that say what is safe and what to do."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from engine.support.errors import InputError, Problem


class ProjectError(InputError):
    """A project cannot be opened or written. The file is unchanged."""

    def __init__(self, path: Path | None, message: str) -> None:
        super().__init__(Problem(str(path or ""), None, message))


class ProjectNotWritable(ProjectError):
    """The project cannot be written, but can still be read and copied to another place."""


class ProjectDamaged(ProjectError):
    """The project cannot be read, and a backup may help."""


def in_use_error(path: Path | None) -> ProjectNotWritable:
    return ProjectNotWritable(path, "this project is already open in another window or program")


def read_only_error(path: Path | None) -> ProjectNotWritable:
    return ProjectNotWritable(
        path, "this project or its folder is read-only, so nothing can be saved there"
    )


def damage_error(path: Path | None, detail: object) -> ProjectDamaged:
    return ProjectDamaged(
        path,
        f"this project is damaged ({detail}). The file has not been changed; "
        "keep it, and open a backup or the snapshot of an evaluated export",
    )


@contextmanager
def translate_sqlite_errors(path: Path | None) -> Iterator[None]:
    """Turn SQLite errors in the block into a ``ProjectError`` that a user can act on."""
    try:
        yield
    except sqlite3.ProgrammingError as error:
        raise ProjectError(path, "this project has been closed") from error
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise in_use_error(path) from error
        if getattr(error, "sqlite_errorname", "") == "SQLITE_READONLY_DBMOVED":
            cause = "the project's file was moved or deleted while it was open"
            raise ProjectNotWritable(path, cause) from error
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
            raise read_only_error(path) from error
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            state = "is full" if code == sqlite3.SQLITE_FULL else "is full or cannot be reached"
            raise ProjectNotWritable(
                path, f"the disk {state}. All that was saved before is safe"
            ) from error
        raise damage_error(path, error) from error
