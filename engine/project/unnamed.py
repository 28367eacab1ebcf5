"""Projects that have no name yet. They live in the user's folder until they are saved."""

import sqlite3
import uuid
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from engine.errors import InputError
from engine.formats.staging import write_failure
from engine.places import user_folder
from engine.project.contents import read_facts
from engine.project.database import Database
from engine.project.failures import NotWritable
from engine.project.history import read_order
from engine.project.project import UNNAMED_FOLDER, Project
from engine.project.schema import EXTENSION
from engine.supervision.annotation import Status


@dataclass(frozen=True)
class Unsaved:
    """Work that can be recovered. The counts are of sentences, or None if it cannot be read."""

    path: Path
    title: str
    finished: int | None
    edited: int | None
    changed: datetime


def _folder() -> Path:
    return user_folder(UNNAMED_FOLDER)


def keep_unnamed(project: Project) -> None:
    try:
        _folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_failure(_folder(), error) from error
    project.save_as(_folder() / f"{uuid.uuid4().hex}{EXTENSION}")


def name_project(project: Project, path: Path) -> None:
    old = project.path if project.is_unnamed else None
    project.save_as(path)
    if old and project.path != old:
        discard(old)


def put_away(project: Project) -> bool:
    """Close a project, and say whether that leaves unnamed work to recover."""
    try:
        edited = any(project.history.next_titles())
    except InputError:
        edited = True
    project.close()
    if project.path is None or not project.is_unnamed:
        return False
    if not edited:
        discard(project.path)
    return edited


def discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
        for before_upgrade in path.parent.glob(f"{path.name}.version-*"):
            before_upgrade.unlink()


def unsaved_work() -> list[Unsaved]:
    """The newest first, without those open in a window. Leftovers with no edit are removed."""
    found = []
    for path in _folder().glob(f"*{EXTENSION}"):
        counts: tuple[int | None, int | None] = None, None
        try:
            with closing(Database.open(path)) as database, database.reading() as connection:
                steps = connection.execute("SELECT count(*) FROM steps").fetchone()[0]
                counts = _count_sentences(connection)
                title = read_facts(database).get("title") or "Untitled"
        except NotWritable:
            continue
        except InputError:
            steps, title = None, "A project that cannot be read"
        if steps == 0:
            discard(path)
        elif path.exists():
            found.append(
                Unsaved(path, title, *counts, datetime.fromtimestamp(path.stat().st_mtime))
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
