"""An installed copy, run as a user would run it who has neither the checkout nor Python."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from environments import ROOT

SAMPLES = ROOT / "resources" / "samples"
_PATIENCE_SECONDS = 1800
_NOBODY = 65534
_INHERITED = (
    *("DISPLAY", "XAUTHORITY", "SYSTEMROOT", "TEMP", "TMP", "TMPDIR"),
    # These change how sums are rounded, so the checkout and the installed copy must share them.
    *("OPENBLAS_NUM_THREADS", "OPENBLAS_CORETYPE"),
    # For the download of the encoder, and for Wine.
    *("HF_ENDPOINT", "HF_HUB_DOWNLOAD_TIMEOUT", "HTTPS_PROXY", "https_proxy", "SSL_CERT_FILE"),
    *("WINEDEBUG", "WINEDLLOVERRIDES"),
)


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
        self._scratch, self._engine, self.desktop = scratch, engine, desktop
        # Permission bits do not bind root.
        as_root = sys.platform != "win32" and os.geteuid() == 0
        self._user = _NOBODY if unprivileged and as_root else None
        self.home = self.new_folder()
        self.environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
        self.environment |= {"PATH": str(self.new_folder()), "LANG": "C.UTF-8"}
        # Except in its own check, so that the others can tell what compiled a kernel.
        self.environment["GI_PRECOMPILE"] = "0"
        for name in ("HOME", "USERPROFILE", "GI_HOME", "NLTK_DATA"):
            self.environment[name] = str(self.home)
        if sys.platform == "win32":  # Its cache folder does not follow the home folder.
            self.environment["WIN_PD_OVERRIDE_LOCAL_APPDATA"] = str(self.home)

    def new_folder(self) -> Path:
        folder = Path(tempfile.mkdtemp(prefix="Bäume, деревья и 木 ", dir=self._scratch))
        if self._user:
            shutil.chown(folder, self._user, self._user)
        return folder

    def _start(
        self, command: Sequence[str | Path], folder: Path, variables: Mapping[str, str]
    ) -> subprocess.Popen[str]:
        return subprocess.Popen(
            command,
            cwd=folder,
            env={**self.environment, **variables},
            user=self._user,
            group=self._user,
            extra_groups=[] if self._user else None,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )

    def run(self, command: Sequence[str | Path], folder: Path) -> str:
        with self._start(command, folder, {}) as process:
            return _output_of(process)

    def engine(self, arguments: Sequence[str], folder: Path) -> str:
        return self.run([*self._engine, *arguments], folder)

    @contextmanager
    def open_window(
        self, folder: Path, variables: Mapping[str, str], command: Sequence[str | Path] = ()
    ) -> Iterator[subprocess.Popen[str]]:
        """With window_probe.py inside, which writes to ``folder``. It must log no fault."""
        variables = {**variables, "GI_WINDOW_PROBE": str(folder)}
        if sys.platform == "linux":
            variables["QT_QPA_PLATFORM"] = "xcb"
            if authority := self.environment.get("XAUTHORITY"):
                variables["XAUTHORITY"] = str(shutil.copyfile(authority, folder / "authority"))
        with self._start(command or self.desktop, folder, variables) as process:
            try:
                yield process
            finally:
                process.kill()
                for log in (*self.home.glob("*.log"), *folder.glob("fault.txt")):
                    require(False, f"the window logged a fault:\n{log.read_text('utf-8')}")

    def window(
        self, screenshots: Path, variables: Mapping[str, str], command: Sequence[str | Path] = ()
    ) -> dict[str, Any]:
        """Open the window, and give what window_probe.py saw, with the time it was ``started``."""
        folder, started = self.new_folder(), time.time()
        try:
            with self.open_window(folder, variables, command) as process:
                _output_of(process)
        finally:
            screenshots.mkdir(parents=True, exist_ok=True)
            for picture in folder.glob("*.png"):
                shutil.copy(picture, screenshots)
        seen: dict[str, Any] = json.loads((folder / "seen.json").read_text("utf-8"))
        return seen | {"started": started}


def _output_of(process: subprocess.Popen[str]) -> str:
    try:
        output, errors = process.communicate(timeout=_PATIENCE_SECONDS)
    finally:
        process.kill()
    is_clean = process.returncode == 0 and "Traceback" not in errors
    require(is_clean, f"{process.args!r} ended with {process.returncode}:\n{errors}")
    return output


def files_in(folder: Path, pattern: str = "*") -> dict[Path, int]:
    """When each was last written. Python's own byte code is not counted."""
    files = (path for path in folder.rglob(pattern) if path.is_file() and path.suffix != ".pyc")
    return {path: path.stat().st_mtime_ns for path in files}
