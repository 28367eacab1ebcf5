"""Build the sdist, and from it the wheel, in dist/."""

import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from environments import DIST, ROOT, built, new_environment, program, run

INSTALLED_AS = {
    "docs": "gi_manual",
    "engine": "engine",
    "gi_desktop": "gi_desktop",
    "resources": "gi_resources",
}


def tracked_files(root: Path) -> list[str]:
    """What git tracks, so that no stray or stale file ships. An unpacked sdist has its own list."""
    if (root / ".git").exists():
        names = subprocess.check_output(["git", "ls-files", "-z"], cwd=root).decode().split("\0")
    elif (listing := root / "gi_desktop.egg-info" / "SOURCES.txt").exists():
        names = listing.read_text("utf-8").splitlines()
    else:
        sys.exit("Build from a git checkout or an unpacked sdist.")
    return [name for name in names if (root / name).is_file()]


def faults_of_wheel(held: list[str], sources: list[str]) -> list[str]:
    """Compare the names in a wheel with those of the source files."""
    parts = (name.partition("/") for name in sources)
    wanted = {f"{INSTALLED_AS[top]}/{rest}" for top, _, rest in parts if top in INSTALLED_AS}
    packaged = {name for name in held if ".dist-info/" not in name}
    if not any(name.endswith(".dist-info/licenses/LICENSE") for name in held):
        wanted.add("LICENSE")
    missing = [f"The wheel lacks {name}" for name in sorted(wanted - packaged)]
    return missing + [f"The wheel should not hold {name}" for name in sorted(packaged - wanted)]


def main() -> None:
    sources = tracked_files(ROOT)
    for old in DIST.glob("gi_desktop-*"):
        old.unlink()
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "source")
        for name in sources:
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
        python = program(new_environment(Path(scratch, "tools"), "build>=1.4", "pip"), "python")
        run(python, "-P", "-m", "build", "--quiet", "--quiet", "--outdir", DIST, copy)
    with zipfile.ZipFile(built("*.whl")) as wheel:
        if faults := faults_of_wheel(wheel.namelist(), sources):
            sys.exit("\n".join(faults))
    print("Built", *sorted(DIST.glob("gi_desktop-*")), sep="\n    ")


if __name__ == "__main__":
    main()
