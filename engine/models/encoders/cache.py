"""An SQLite cache of encoded sentences, which evicts the least recently used."""

import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

MAX_CACHE_BYTES = 2 << 30
_KEYS_AT_ONCE, _BUSY_TIMEOUT_SECONDS = 500, 5
_TABLES = """
PRAGMA page_size = 16384;
PRAGMA journal_mode = WAL;
CREATE TABLE IF NOT EXISTS vectors (key BLOB PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS uses (key BLOB PRIMARY KEY, time REAL NOT NULL, size INTEGER NOT NULL);
CREATE INDEX IF NOT EXISTS uses_by_time ON uses (time, size);
"""


class VectorCache:
    """Maps a sentence's key to its vectors as bytes. Several processes may share it.

    A cache that cannot be used, as on a full disk, acts as an empty one. A damaged one is deleted.
    """

    def __init__(self, path: Path, most_bytes: int = MAX_CACHE_BYTES) -> None:
        self._path, self._most_bytes = path, most_bytes

    @contextmanager
    def _connect(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self._path, _BUSY_TIMEOUT_SECONDS)) as connection:
                connection.execute("PRAGMA synchronous = NORMAL")
                yield connection
        except sqlite3.Error as error:
            if error.sqlite_errorcode in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                for ending in ("", "-wal", "-shm"):
                    Path(f"{self._path}{ending}").unlink(missing_ok=True)
            raise

    def get(self, keys: Sequence[bytes]) -> dict[bytes, bytes]:
        """Return the entries that exist for these keys. This never waits for a writer."""
        found: dict[bytes, bytes] = {}
        with suppress(sqlite3.Error, OSError), self._connect() as connection:
            for first in range(0, len(keys), _KEYS_AT_ONCE):
                some = keys[first : first + _KEYS_AT_ONCE]
                query = f"SELECT key, data FROM vectors WHERE key IN ({','.join('?' * len(some))})"
                found.update(connection.execute(query, some))
        return found

    def put(self, new: Mapping[bytes, bytes], used: Sequence[bytes] = ()) -> None:
        """Store ``new`` entries, mark the keys ``used`` as recent, and evict any excess."""
        with suppress(sqlite3.Error, OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._connect() as connection, connection:
                connection.executescript(_TABLES)
                now = time.time()
                connection.executemany("REPLACE INTO vectors VALUES (?, ?)", new.items())
                sizes = ((key, now, len(data)) for key, data in new.items())
                connection.executemany("REPLACE INTO uses VALUES (?, ?, ?)", sizes)
                query = "UPDATE uses SET time = ? WHERE key = ?"
                connection.executemany(query, ((now, key) for key in used))
                self._evict(connection)

    def _evict(self, connection: sqlite3.Connection) -> None:
        excess = connection.execute("SELECT total(size) FROM uses").fetchone()[0] - self._most_bytes
        while excess > 0:
            key, size = connection.execute("SELECT key, size FROM uses ORDER BY time").fetchone()
            for table in ("vectors", "uses"):
                connection.execute(f"DELETE FROM {table} WHERE key = ?", [key])
            excess -= size
