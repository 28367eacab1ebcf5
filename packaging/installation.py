"""An installed copy, run as a user would run it who has neither the checkout nor Python."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from environments import ROOT

SAMPLES = ROOT / "resources" / "samples"
_PATIENCE_SECONDS = 900
_NOBODY = 65534
_INHERITED = ("DISPLAY", "XAUTHORITY", "SYSTEMROOT", "TEMP", "TMP", "TMPDIR")


def require(holds: object, fault: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {fault}")


class Installation:
    """``engine`` and ``desktop`` are the commands. Each run gets a new working directory."""

    def __init__(
        self,
        scratch: Path,
        engine: Sequence[str | Path],
        desktop: Sequence[str | Path],
        unprivileged: bool = False,
    ) -> None:
        self._scratch, self._engine, self._desktop = scratch, engine, desktop
        # Permission bits do not bind root.
        as_root = sys.platform != "win32" and os.geteuid() == 0
        self._user = _NOBODY if unprivileged and as_root else None
        self.home = self.new_folder()
        self.environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
        self.environment |= {"PATH": str(self.new_folder()), "LANG": "C.UTF-8"}
        for name in ("HOME", "USERPROFILE", "GI_HOME", "NLTK_DATA"):
            self.environment[name] = str(self.home)
        if sys.platform == "win32":  # Its cache folder does not follow the home folder.
            self.environment["NUMBA_CACHE_DIR"] = str(self.home)

    def new_folder(self) -> Path:
        folder = Path(tempfile.mkdtemp(prefix="Bäume und ", dir=self._scratch))
        if self._user:
            shutil.chown(folder, self._user, self._user)
        return folder

    def run(self, command: Sequence[str | Path], folder: Path, **variables: str) -> str:
        ended = subprocess.run(
            command,
            cwd=folder,
            env=self.environment | variables,
            user=self._user,
            group=self._user,
            extra_groups=[] if self._user else None,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE_SECONDS,
        )
        is_clean = ended.returncode == 0 and "Traceback" not in ended.stderr
        require(is_clean, f"{command} ended with {ended.returncode}:\n{ended.stderr}")
        return ended.stdout

    def engine(self, arguments: Sequence[str], folder: Path) -> str:
        return self.run([*self._engine, *arguments], folder)

    def window(self, screenshots: Path, tour: bool = False) -> dict[str, Any]:
        """Open the window, and give what window_probe.py saw, with the ``seconds`` until trees."""
        folder = self.new_folder()
        variables = {"GI_WINDOW_PROBE": str(folder), "GI_WINDOW_TOUR": "1" * tour}
        if sys.platform == "linux":
            variables["QT_QPA_PLATFORM"] = "xcb"
            if authority := self.environment.get("XAUTHORITY"):
                variables["XAUTHORITY"] = str(shutil.copyfile(authority, folder / "authority"))
        started = time.time()
        try:
            self.run(self._desktop, folder, **variables)
        finally:
            screenshots.mkdir(parents=True, exist_ok=True)
            for picture in folder.glob("*.png"):
                shutil.copy(picture, screenshots)
            for log in self.home.glob("*.log"):
                require(False, f"the window logged a fault:\n{log.read_text('utf-8')}")
        seen: dict[str, Any] = json.loads((folder / "seen.json").read_text("utf-8"))
        return seen | {"seconds": seen["trees_at"] - started}


def files_in(folder: Path, pattern: str = "*") -> dict[Path, int]:
    """When each was last written. Python's own byte code is not counted."""
    files = (path for path in folder.rglob(pattern) if path.is_file() and path.suffix != ".pyc")
    return {path: path.stat().st_mtime_ns for path in files}
