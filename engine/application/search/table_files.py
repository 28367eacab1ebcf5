"""Write a table of matches as CSV or as an SQLite database."""

import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

from engine.data.formats.spreadsheet import as_csv
from engine.data.formats.staging import stage_bytes
from engine.support.errors import SettingError

VERSION = 1
KINDS = {".csv": "CSV", ".sqlite": "SQLite"}
_DATABASES = (".sqlite", ".sqlite3", ".db")


def check_table_path(path: Path) -> None:
    if path.suffix.lower() not in (".csv", *_DATABASES):
        raise SettingError(f"{path.name} is not a name for a table; end it in .csv or .sqlite")


def write_table(path: Path, columns: Mapping[str, Sequence[str]], about: Mapping[str, str]) -> None:
    """Write a table in the format of the path's extension.

    Args:
        columns: Each column's values, by heading.
        about: Metadata about the search, which only a database keeps.
    """
    check_table_path(path)
    if path.suffix.lower() in _DATABASES:
        data = _as_database({"matches": columns, "search": {n: [v] for n, v in about.items()}})
    else:
        data = as_csv(list(columns), zip(*columns.values(), strict=True)).encode("utf-8-sig")
    with stage_bytes(path, data) as staged:
        staged.commit()


def _as_database(tables: Mapping[str, Mapping[str, Sequence[str]]]) -> bytes:
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute(f"PRAGMA user_version = {VERSION}")
        for name, columns in tables.items():
            quoted = (heading.replace('"', '""').replace("\0", "") for heading in columns)
            headings = ", ".join(f'"{heading}" TEXT' for heading in quoted)
            places, rows = ", ".join("?" * len(columns)), zip(*columns.values(), strict=True)
            database.execute(f"CREATE TABLE {name} ({headings})")
            database.executemany(f"INSERT INTO {name} VALUES ({places})", rows)
        database.commit()
        return database.serialize()
