"""What the build and check scripts share. Run by itself, it prints the pinned versions."""

import os
import platform
import subprocess
import sys
import venv
from pathlib import Path

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
DIST = ROOT / "dist"
# The bundles of several systems can lie side by side in dist/.
BUNDLES = f"gi-desktop-*-{platform.system().lower()}-*"


def program(folder: Path, name: str) -> Path:
    return folder / (f"{name}.exe" if sys.platform == "win32" else name)


def pins(system: str = sys.platform) -> str:
    """The pinned versions as pip's constraints. PINS names another file, or none if it is empty."""
    files = [PACKAGING / "constraints.txt"]
    if system == "win32":
        files.append(PACKAGING / "constraints-windows.txt")
    if "PINS" in os.environ:
        files = [ROOT / name for name in [os.environ["PINS"]] if name]
    lines = (line for file in files for line in file.read_text("utf-8").splitlines())
    by_package = {line.partition("==")[0]: line for line in lines if not line.startswith("#")}
    return "".join(f"{line}\n" for line in by_package.values())


def new_environment(folder: Path, *requirements: str) -> Path:
    """Install at the pinned versions in an empty environment, and give its folder of programs."""
    venv.create(folder, clear=True, symlinks=sys.platform != "win32")
    programs = folder / ("Scripts" if sys.platform == "win32" else "bin")
    constraints = folder / "constraints.txt"
    constraints.write_text(pins(), "utf-8")
    pip = [sys.executable, "-m", "pip", "--python", str(program(programs, "python"))]
    options = ["--quiet", "--disable-pip-version-check", "--no-compile"]
    run(*pip, "install", *options, "--constraint", constraints, *requirements)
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


if __name__ == "__main__":
    print(pins(), end="")
