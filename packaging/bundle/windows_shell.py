"""Put the bundle in one user's Start menu and give it .giproject files, or undo that."""

# ruff: noqa: E402
import ctypes
import sys
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

assert sys.platform == "win32"  # mypy checks the rest only for Windows.

import winreg

from PySide6.QtCore import QFile, QStandardPaths

from engine.application.project.schema import EXTENSION

_CLASSES, _FILE_TYPE = r"Software\Classes", "GIDesktop.Project"
_ASSOCIATIONS_CHANGED = 0x08000000
_INFORMATION, _WARNING = 0x40, 0x30


def _shortcut() -> Path:
    menu = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.ApplicationsLocation)
    return Path(menu, "GI Desktop.lnk")


def install(program: Path) -> str:
    if "%" in str(program):
        raise OSError(f"Windows cannot open files with a program that has % in its path: {program}")
    defaults = {
        _FILE_TYPE: "GI Desktop project",
        rf"{_FILE_TYPE}\DefaultIcon": f'"{program}",0',
        rf"{_FILE_TYPE}\shell\open\command": f'"{program}" "%1"',
        EXTENSION: _FILE_TYPE,
    }
    for key, value in defaults.items():
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, rf"{_CLASSES}\{key}") as opened:
            winreg.SetValueEx(opened, "", 0, winreg.REG_SZ, value)
    _shortcut().parent.mkdir(parents=True, exist_ok=True)
    _shortcut().unlink(missing_ok=True)
    if not QFile.link(str(program), str(_shortcut())):
        raise OSError(f"{_shortcut()} could not be written")
    return (
        f"GI Desktop is in your Start menu, and opens {EXTENSION} files.\n\n"
        "If you move its folder, double-click install again."
    )


def uninstall() -> str:
    _delete(rf"{_CLASSES}\{_FILE_TYPE}")
    with suppress(FileNotFoundError):
        # Another program may have taken the extension over since.
        if winreg.QueryValue(winreg.HKEY_CURRENT_USER, rf"{_CLASSES}\{EXTENSION}") == _FILE_TYPE:
            _delete(rf"{_CLASSES}\{EXTENSION}")
    _shortcut().unlink(missing_ok=True)
    return (
        "GI Desktop is out of your Start menu. You can delete its folder. Your projects are kept."
    )


def _delete(key: str) -> None:
    """With any keys that Windows has added below it."""
    with suppress(FileNotFoundError):
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            below = [winreg.EnumKey(opened, at) for at in range(winreg.QueryInfoKey(opened)[0])]
        for name in below:
            _delete(rf"{key}\{name}")
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)


def main(arguments: list[str]) -> NoReturn:
    """--install or --uninstall. With --quiet, only the exit status says how it went."""
    try:
        message = install(Path(sys.executable)) if arguments[0] == "--install" else uninstall()
        icon = _INFORMATION
    except OSError as error:
        message, icon = f"That did not work.\n\n{error}", _WARNING
    ctypes.windll.shell32.SHChangeNotify(_ASSOCIATIONS_CHANGED, 0, None, None)
    if "--quiet" not in arguments:
        ctypes.windll.user32.MessageBoxW(None, message, "GI Desktop", icon)
    sys.exit(int(icon == _WARNING))
