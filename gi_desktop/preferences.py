"""User preferences that persist between runs, in an INI file. A damaged value reads as unset."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSettings

from engine.support.paths import user_folder

VERSION = 1
_RECENT_LIMIT = 10


class Preferences:
    """Typed access to the preferences file, which all instances share."""

    def __init__(self) -> None:
        self._store = QSettings(str(user_folder("preferences.ini")), QSettings.Format.IniFormat)
        if not self._store.contains("version"):
            self._store.setValue("version", VERSION)

    def recent(self) -> list[list[Path]]:
        """Return the recently opened items, newest first. One item may be several files."""
        entries = (entry for entry in self._list("recent") if entry and _all_are(str, entry))
        return [list(map(Path, entry)) for entry in entries]

    def remember(self, paths: Sequence[Path]) -> None:
        """Put these files at the top of the recently opened items."""
        entry = [path.absolute() for path in paths]
        entries = [entry, *(other for other in self.recent() if other != entry)][:_RECENT_LIMIT]
        self.set("recent", [list(map(str, entry)) for entry in entries])

    def text(self, key: str) -> str:
        return str(self._store.value(key, ""))

    def flag(self, key: str) -> bool:
        return self.text(key).lower() == "true"

    def numbers(self, key: str, count: int, allowed: range) -> list[int] | None:
        """Return the stored list, or None unless it has ``count`` integers, all in ``allowed``."""
        values = self._list(key)
        fits = len(values) == count and _all_are(int, values) and all(n in allowed for n in values)
        return values if fits else None

    def state(self, key: str) -> QByteArray:
        """Return a stored Qt byte array, such as a window's geometry, or an empty one."""
        value = self._store.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def set(self, key: str, value: str | bool | list[Any] | QByteArray) -> None:
        self._store.setValue(key, json.dumps(value) if isinstance(value, list) else value)
        self._store.sync()

    def forget(self, group: str) -> None:
        """Remove every key that starts with the group's name and a slash."""
        self._store.remove(group)
        self._store.sync()

    def _list(self, key: str) -> list[Any]:
        try:
            value = json.loads(self.text(key))
        except (ValueError, RecursionError):
            return []
        return value if isinstance(value, list) else []


def _all_are(kind: type, values: object) -> bool:
    return isinstance(values, list) and all(type(value) is kind for value in values)
