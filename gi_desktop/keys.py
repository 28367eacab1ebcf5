"""Keys are declared as on Windows and Linux. This gives their counterparts on macOS."""

import re
import sys
from collections.abc import Iterable

from PySide6.QtGui import QKeySequence

IS_MACOS = sys.platform == "darwin"
# There Qt calls the Command key Ctrl, and the Control key Meta. The system takes modified arrows
# and Command+M, and a laptop has no Insert or forward Delete.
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
    return [QKeySequence(_ON_MACOS.get(key, key) if IS_MACOS else key) for key in keys]


def name_keys(text: str) -> str:
    """One of our hints, with its keys as this computer's keyboard names them."""

    def rename(found: re.Match[str]) -> str:
        parts = _ON_MACOS.get(found[0], found[0]).split("+")
        return "+".join(_NAMES_ON_MACOS.get(part, part) for part in parts)

    return _KEY.sub(rename, text) if IS_MACOS else text
