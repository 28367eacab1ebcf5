"""Keyboard shortcuts on macOS. They are declared as on Windows and Linux, and translated here."""

import re
import sys
from collections.abc import Iterable

from PySide6.QtGui import QKeySequence

IS_MACOS = sys.platform == "darwin"
# On macOS, Qt calls the Command key Ctrl and the Control key Meta. The system reserves arrows with
# modifiers and Command+M, and a laptop has no Insert or forward Delete key.
_ON_MACOS = {
    "Ctrl+Left": "Meta+H",
    "Ctrl+Right": "Meta+J",
    "Alt+Left": "Meta+K",
    "Alt+Right": "Meta+L",
    "Alt+Up": "Meta+U",
    "Ctrl+Down": "Meta+N",
    "Ctrl+Up": "Meta+P",
    "Ctrl+M": "Meta+M",
    "Ins": "Meta+I",
    "Ctrl+Del": "Ctrl+Backspace",
    "Shift+Del": "Shift+Backspace",
    "Ctrl+Shift+Del": "Ctrl+Shift+Backspace",
}
_NAMES_ON_MACOS = {"Ctrl": "Cmd", "Meta": "Control", "Alt": "Option", "Backspace": "Delete"}
_KEY = re.compile(r"\b(?:(?:Ctrl|Alt|Shift)\+)+\w*")


def key_sequences(keys: Iterable[str]) -> list[QKeySequence]:
    """Convert shortcuts such as "Ctrl+Left" to this platform's key sequences."""
    return [QKeySequence(_ON_MACOS.get(key, key) if IS_MACOS else key) for key in keys]


def localise_shortcuts(text: str) -> str:
    """Rewrite the shortcuts in a help text with the names that this platform's keys have."""

    def rename(found: re.Match[str]) -> str:
        parts = _ON_MACOS.get(found[0], found[0]).split("+")
        return "+".join(_NAMES_ON_MACOS.get(part, part) for part in parts)

    return _KEY.sub(rename, text) if IS_MACOS else text
