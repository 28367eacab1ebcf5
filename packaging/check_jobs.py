"""Whole jobs in the bundle's window, by the clicks and keys of tests/packaging/bundle_user.py."""

import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from check_commands import ENCODER
from environments import ROOT
from installation import Installation, files_in, require

_SCRIPT = "tests/packaging/bundle_user.py"
_NEEDED = (
    _SCRIPT,
    "tests/gi_desktop/driver.py",
    "tests/gi_desktop/tutorial.py",
    "docs/**/tutorial.md",
)
_EDITS_BEFORE_THE_KILL, _PATIENCE_SECONDS = 12, 600


def _job(installation: Installation, name: str) -> dict[str, str]:
    """The variables that start it. Its files are copied, to keep the checkout out of reach."""
    # The window would open at the tab that an earlier check left it on.
    (installation.home / "preferences.ini").unlink(missing_ok=True)
    folder = installation.new_folder()
    for file in (path.relative_to(ROOT) for name in _NEEDED for path in ROOT.glob(name)):
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / file, folder / file)
    return {"GI_WINDOW_SCRIPT": str(folder / _SCRIPT), "GI_WINDOW_JOB": name}


def check_precompiling(installation: Installation, screenshots: Path) -> None:
    before = files_in(installation.home, "*.nbc")
    variables = _job(installation, "wait_for_kernels") | {"GI_PRECOMPILE": "1"}
    seconds = installation.window(screenshots, variables)["seconds"]
    count = len(files_in(installation.home, "*.nbc").keys() - before.keys())
    require(count, "no kernel was compiled in the background")
    print(f"ok  gi-desktop compiled {count} more kernels by itself, in {seconds:.0f} s", flush=True)


def check_tutorial(installation: Installation, screenshots: Path) -> None:
    seen = installation.window(screenshots, _job(installation, "tutorial"))
    require(seen["steps"][-1] == "exported", f"the tutorial ended after {seen['steps']}")
    steps = f"{len(seen['steps'])} steps and its figures"
    print(f"ok  gi-desktop: the tutorial's {steps}, on Qt's {seen['platform']} plugin", flush=True)


def check_encoder(installation: Installation, screenshots: Path) -> None:
    seen = installation.window(screenshots, _job(installation, "encode") | {"GI_ENCODER": ENCODER})
    require(seen["shape"] == [3, 768] and seen["in_worker"], f"the encoder gave {seen}")
    print("ok  gi-desktop: the encoder runs in a worker process", flush=True)


def check_kill(installation: Installation, screenshots: Path, programs: Path) -> None:
    """Kill the window while it edits. On Windows the project is then opened as by double click."""
    folder = installation.new_folder()
    project, log = folder / "моя работа 木.giproject", folder / "confirmed.txt"
    variables = _job(installation, "edit_until_killed") | {"GI_PROJECT": str(project)}
    with installation.open_window(folder, variables) as process:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not log.exists() or len(log.read_bytes().split()) < _EDITS_BEFORE_THE_KILL:
            require(process.poll() is None and time.monotonic() < deadline, "no edits were made")
            time.sleep(0.13)
        process.kill()
    confirmed = list(map(int, log.read_bytes().split()))
    with _opening(installation, programs, project) as command:
        seen = installation.window(screenshots, _job(installation, "list_edits"), command)
    require(project.samefile(seen["project"]), f"{seen['project']} was opened, not {project}")
    # The edit that was under way may be there or not.
    kept = seen["done"] in (confirmed, [*confirmed, len(confirmed)])
    require(kept, f"sentences {confirmed} were done before the kill, and now {seen['done']} are")
    print(f"ok  gi-desktop, killed while editing, kept all {len(confirmed)} edits", flush=True)


@contextmanager
def _opening(installation: Installation, programs: Path, file: Path) -> Iterator[list[str | Path]]:
    """The command that opens a project. On Windows, the bundle is installed for the time."""
    if sys.platform != "win32":
        yield [*installation.desktop, file]
        return
    import winreg

    def traces() -> list[bool]:
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, r"Software\Classes") as classes:
            keys = [winreg.EnumKey(classes, at) for at in range(winreg.QueryInfoKey(classes)[0])]
        menus = (Path(os.environ["APPDATA"]), installation.home)
        links = (menu.glob("**/Start Menu/Programs/GI Desktop.lnk") for menu in menus)
        return [".giproject" in keys, "GIDesktop.Project" in keys, any(map(any, links))]

    shell = [os.environ["COMSPEC"], "/c"]
    require(not any(traces()), "GI Desktop is installed for this user. Run its uninstall first")
    try:
        installation.run([*shell, r".\install.cmd", "--quiet"], programs)
        require(all(traces()), f"install.cmd did only a part of its work: {traces()}")
        yield [*shell, "start", "/wait", "", file]
    finally:
        installation.run([*shell, r".\uninstall.cmd", "--quiet"], programs)
    require(not any(traces()), f"uninstall.cmd left something behind: {traces()}")
    print("ok  install.cmd, a project opened through its file type, uninstall.cmd", flush=True)
