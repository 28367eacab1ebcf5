"""The SQLite schema of a project file, its format version, and migrations from older versions."""

import sqlite3
from collections.abc import Callable
from pathlib import Path

from engine.application.project.errors import ProjectError, damage_error

APPLICATION_ID = int.from_bytes(b"GIpj")
VERSION = 2
EXTENSION = ".giproject"

_VERSION_1 = """
CREATE TABLE facts (name TEXT PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE corpora (role TEXT, part TEXT, data BLOB NOT NULL, PRIMARY KEY (role, part));
CREATE TABLE annotations (
    annotator TEXT, sentence INTEGER, json TEXT NOT NULL, PRIMARY KEY (annotator, sentence)
);
CREATE TABLE steps (
    id INTEGER PRIMARY KEY, title TEXT NOT NULL, time TEXT NOT NULL, undone INTEGER NOT NULL
);
CREATE INDEX steps_by_state ON steps (undone, id);
CREATE TABLE changes (
    step INTEGER, annotator TEXT, sentence INTEGER, before TEXT NOT NULL, after TEXT NOT NULL,
    PRIMARY KEY (step, annotator, sentence)
);
"""
# Version 1 names a sentence by its row, which is also the key that version 2 gives it.
_ADDED_IN_2 = """
CREATE TABLE texts (sentence INTEGER PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE text_changes (
    step INTEGER, sentence INTEGER, before TEXT NOT NULL, after TEXT NOT NULL,
    PRIMARY KEY (step, sentence)
);
CREATE TABLE order_changes (
    step INTEGER PRIMARY KEY, head INTEGER NOT NULL, tail INTEGER NOT NULL,
    before TEXT NOT NULL, after TEXT NOT NULL
);
CREATE TABLE fact_changes (
    step INTEGER, name TEXT, before TEXT NOT NULL, after TEXT NOT NULL, PRIMARY KEY (step, name)
);
"""
TABLES = _VERSION_1 + _ADDED_IN_2


def _add_text_edits(database: sqlite3.Connection) -> None:
    # One by one, because executescript would commit.
    for statement in _ADDED_IN_2.split(";"):
        database.execute(statement)


# To change the format: raise VERSION, change TABLES, add the step from the old version here, and
# keep the old version's fixture in the tests. All steps run in one transaction.
MIGRATIONS: dict[int, Callable[[sqlite3.Connection], None]] = {1: _add_text_edits}


def create_tables(database: sqlite3.Connection) -> None:
    marks = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION};"
    database.executescript(f"BEGIN; {marks} {TABLES} COMMIT;")


def read_version(database: sqlite3.Connection, path: Path) -> int:
    """Return a project's format version, or raise if this program cannot open it."""
    if database.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise ProjectError(path, "this is not a GI Desktop project")
    version: int = database.execute("PRAGMA user_version").fetchone()[0]
    if version > VERSION:
        raise ProjectError(
            path,
            f"this project was saved by a newer version of GI Desktop (format {version}; this one "
            f"reads up to {VERSION}). Update the program to open it; the file has not been changed",
        )
    if not all(old in MIGRATIONS for old in range(version, VERSION)):
        raise damage_error(path, f"there is no format {version}")
    return version


def migrate(database: sqlite3.Connection, version: int) -> None:
    with database:
        database.execute("BEGIN IMMEDIATE")
        for old in range(version, VERSION):
            MIGRATIONS[old](database)
        database.execute(f"PRAGMA user_version = {VERSION}")


def is_project_file(path: Path) -> bool:
    """Whether a file is SQLite or is named like a project, so that a damaged one counts too."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return stream.read(16) == b"SQLite format 3\0" or path.suffix == EXTENSION
    except OSError:
        return path.suffix == EXTENSION
