"""What the build and check scripts share: the folders, and throwaway Python environments."""

import os
import subprocess
import sys
import venv
from pathlib import Path

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
DIST = ROOT / "dist"


def program(folder: Path, name: str) -> Path:
    return folder / (f"{name}.exe" if sys.platform == "win32" else name)


def new_environment(folder: Path, *requirements: str) -> Path:
    """Install at the pinned versions in an empty environment, and give its folder of programs."""
    venv.create(folder, clear=True, symlinks=sys.platform != "win32")
    programs = folder / ("Scripts" if sys.platform == "win32" else "bin")
    pins = ROOT / os.environ.get("PINS", "packaging/constraints.txt")
    pip = [sys.executable, "-m", "pip", "--python", str(program(programs, "python"))]
    options = ["--quiet", "--disable-pip-version-check", "--no-compile", "--constraint", str(pins)]
    run(*pip, "install", *options, *requirements)
    return programs


def run(*command: str | Path) -> None:
    if subprocess.run(command, stdin=subprocess.DEVNULL).returncode:
        sys.exit(f"This failed, for the reason above: {' '.join(map(str, command))}")


def built(pattern: str) -> Path:
    """The one file in dist/ that matches."""
    found = list(DIST.glob(pattern))
    if len(found) != 1:
        sys.exit(f"Expected one {pattern} in {DIST}, and found {len(found)}. Build it first.")
    return found[0]
