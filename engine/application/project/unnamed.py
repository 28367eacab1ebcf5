"""Projects that the user has not yet saved under a name, and their recovery.

They are kept in the user's data folder, so that their edits survive a crash.
"""

import sqlite3
import uuid
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from engine.application.project.database import Database
from engine.application.project.errors import ProjectNotWritable
from engine.application.project.history import read_order
from engine.application.project.project import UNNAMED_FOLDER, Project
from engine.application.project.schema import EXTENSION
from engine.application.project.searches import SEARCHES
from engine.application.project.storage import read_facts
from engine.data.formats.staging import write_failure
from engine.models.supervision.annotation import Status
from engine.support.errors import InputError
from engine.support.paths import user_folder


@dataclass(frozen=True)
class UnsavedProject:
    """An unnamed project that can be recovered.

    ``finished`` and ``edited`` count sentences, and are None if it cannot be read.
    """

    path: Path
    title: str
    finished: int | None
    edited: int | None
    changed: datetime


def _folder() -> Path:
    return user_folder(UNNAMED_FOLDER)


def store_unnamed(project: Project) -> None:
    """Move a project into the folder of unnamed projects, under a random file name."""
    try:
        _folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_failure(_folder(), error) from error
    project.save_as(_folder() / f"{uuid.uuid4().hex}{EXTENSION}")


def name_project(project: Project, path: Path) -> None:
    """Save a project at ``path``, and delete its unnamed file if it had one."""
    old = project.path if project.is_unnamed else None
    project.save_as(path)
    if old and project.path != old:
        discard(old)


def close_project(project: Project) -> bool:
    """Close a project, and return whether that leaves unnamed work to recover.

    An unnamed project with no edits and no saved searches is deleted.
    """
    try:
        edited = any(project.history.next_titles()) or bool(project.facts.get(SEARCHES))
    except InputError:
        edited = True
    project.close()
    if project.path is None or not project.is_unnamed:
        return False
    if not edited:
        discard(project.path)
    return edited


def discard(path: Path) -> None:
    """Delete an unnamed project, with any copies that were made before a format upgrade."""
    with suppress(OSError):
        path.unlink()
        for before_upgrade in path.parent.glob(f"{path.name}.version-*"):
            before_upgrade.unlink()


def find_unsaved_projects() -> list[UnsavedProject]:
    """List the recoverable projects that no window has open, newest first.

    Those with no edits and no saved searches are deleted.
    """
    found = []
    for path in _folder().glob(f"*{EXTENSION}"):
        counts: tuple[int | None, int | None] = None, None
        try:
            with closing(Database.open(path)) as database, database.reading() as connection:
                steps = connection.execute("SELECT count(*) FROM steps").fetchone()[0]
                counts = _count_sentences(connection)
                facts = read_facts(database)
                title = facts.get("title") or "Untitled"
                steps += len(facts.get(SEARCHES, ()))
        except ProjectNotWritable:
            continue
        except InputError:
            steps, title = None, "A project that cannot be read"
        if steps == 0:
            discard(path)
        elif path.exists():
            found.append(
                UnsavedProject(path, title, *counts, datetime.fromtimestamp(path.stat().st_mtime))
            )
    return sorted(found, key=lambda work: work.changed, reverse=True)


def _count_sentences(connection: sqlite3.Connection) -> tuple[int, int]:
    """How many the user has finished, and how many others they have changed."""
    query = "SELECT sentence, json_extract(json, '$.status') FROM annotations WHERE annotator = ''"
    rows, order = connection.execute(query).fetchall(), read_order(connection)
    if order is not None:
        is_present = np.isin([key for key, _ in rows], order).tolist()
        rows = [row for row, present in zip(rows, is_present, strict=True) if present]
    finished = sum(status == Status.DONE for _, status in rows)
    return finished, len(rows) - finished
