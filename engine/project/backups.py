"""Dated backups of named projects.

They are kept in the user's data folder, so that damage to the project's folder spares them.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from engine.errors import InputError
from engine.places import user_folder
from engine.project.database import Database
from engine.project.failures import Damaged
from engine.project.schema import EXTENSION

_NEWEST_KEPT, _DAYS_KEPT = 3, 5
_STAMP = "%Y-%m-%d %H.%M.%S UTC"


class Backup(NamedTuple):
    path: Path
    time: datetime


def _folder(project: Path) -> Path:
    place = hashlib.sha256(bytes(project.resolve().parent)).hexdigest()[:12]
    return user_folder("backups", project.name, place)


def _listed(folder: Path) -> list[Backup]:
    found = []
    for path in folder.glob(f"*{EXTENSION}"):
        with suppress(ValueError):
            found.append(Backup(path, datetime.strptime(path.stem, _STAMP).replace(tzinfo=UTC)))
    return sorted(found, key=lambda backup: backup.time, reverse=True)


def find_backups(project: Path) -> list[Backup]:
    """List a project's backups, newest first.

    A project that has none, as after a move, gets those of any project with the same file name.
    """
    folder = _folder(project)
    elsewhere = [backup for each in folder.parent.glob("*") for backup in _listed(each)]
    return _listed(folder) or sorted(elsewhere, key=lambda backup: backup.time, reverse=True)


@contextmanager
def naming_the_newest(project: Path) -> Iterator[None]:
    """Add the path of the newest backup to the message of a ``Damaged`` error in the block."""
    try:
        yield
    except Damaged as error:
        if found := find_backups(project):
            cause = f"{error.problems[0].message}. The newest backup is {found[0].path}"
            raise Damaged(project, cause) from error
        raise


def lacks_backup(database: Database) -> bool:
    """Whether the project was edited after its newest backup, as when the program was killed."""
    with database.reading() as connection:
        last = connection.execute("SELECT time FROM steps ORDER BY id DESC LIMIT 1").fetchone()
    newest = _listed(_folder(database.path))[:1] if database.path else []
    return bool(last) and not (newest and newest[0].time.isoformat() >= last[0])


def back_up(database: Database, now: datetime | None = None) -> None:
    """Write a backup and prune old ones, keeping the newest few and one for each of a few days.

    Failures are ignored: the work is saved in the project itself, and must be able to go on.
    """
    if database.path is None:
        return
    folder = _folder(database.path)
    with suppress(InputError, OSError):
        folder.mkdir(parents=True, exist_ok=True)
        name = (now or datetime.now(UTC)).strftime(_STAMP) + EXTENSION
        database.stage_copy(folder / name).commit()
        older = _listed(folder)[_NEWEST_KEPT:]
        last_of_day = {backup.time.date(): backup for backup in reversed(older)}
        for backup in set(older).difference(list(last_of_day.values())[-_DAYS_KEPT:]):
            backup.path.unlink()
