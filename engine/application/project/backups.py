"""Dated backups of named projects.

They are kept in the user's data folder, so that damage to the project's folder spares them.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from engine.application.project.database import Database
from engine.application.project.errors import ProjectDamaged
from engine.application.project.schema import EXTENSION
from engine.support.errors import InputError
from engine.support.paths import user_folder

_NEWEST_KEPT, _DAYS_KEPT = 3, 5
_STAMP = "%Y-%m-%d %H.%M.%S UTC"


class Backup(NamedTuple):
    path: Path
    time: datetime


def _folder(project: Path) -> Path:
    place = hashlib.sha256(bytes(project.resolve().parent)).hexdigest()[:12]
    return user_folder("backups", project.name, place)


def _list_backups(folder: Path) -> list[Backup]:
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
    elsewhere = [backup for each in folder.parent.glob("*") for backup in _list_backups(each)]
    return _list_backups(folder) or sorted(elsewhere, key=lambda backup: backup.time, reverse=True)


@contextmanager
def suggest_backup_on_damage(project: Path) -> Iterator[None]:
    """Add the newest backup's path to the message of a ``ProjectDamaged`` error in the block."""
    try:
        yield
    except ProjectDamaged as error:
        if found := find_backups(project):
            cause = f"{error.problems[0].message}. The newest backup is {found[0].path}"
            raise ProjectDamaged(project, cause) from error
        raise


def lacks_backup(database: Database) -> bool:
    """Whether the project was edited after its newest backup, as when the program was killed."""
    with database.reading() as connection:
        last = connection.execute("SELECT time FROM steps ORDER BY id DESC LIMIT 1").fetchone()
    newest = _list_backups(_folder(database.path))[:1] if database.path else []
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
        older = _list_backups(folder)[_NEWEST_KEPT:]
        last_of_day = {backup.time.date(): backup for backup in reversed(older)}
        for backup in set(older).difference(list(last_of_day.values())[-_DAYS_KEPT:]):
            backup.path.unlink()
