"""Freeze the wheel in dist/ with PyInstaller, and pack the result beside it."""

import os
import platform
import shutil
import sys
import tarfile
from pathlib import Path

from environments import BUNDLES, DIST, PACKAGING, ROOT, built, new_environment, program, run

WORK = ROOT / "build" / f"bundle-{sys.platform}"


def _anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    """Whoever built it, and with whatever umask, everybody may read it."""
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    member.mode = 0o755 if member.mode & 0o100 else 0o644
    return member


def pack(folder: Path, name: str) -> Path:
    if sys.platform == "win32":
        return Path(shutil.make_archive(str(DIST / name), "zip", folder.parent, folder.name))
    archive = DIST / f"{name}.tar.gz"
    with tarfile.open(archive, "w:gz", compresslevel=6) as packed:
        packed.add(folder, folder.name, filter=_anonymous)
    return archive


def main() -> None:
    wheel = built("*.whl")
    for old in DIST.glob(BUNDLES):
        old.unlink()
    shutil.rmtree(WORK, ignore_errors=True)
    # An environment of its own, so that no development tool is frozen by accident.
    python = program(new_environment(WORK / "environment", f"{wheel}[bundle]"), "python")
    os.environ["PYINSTALLER_CONFIG_DIR"] = str(WORK / "cache")
    # conda's Python for Windows keeps OpenSSL, SQLite and the like here.
    if (libraries := Path(sys.base_prefix, "Library", "bin")).is_dir():
        os.environ["PATH"] = f"{libraries}{os.pathsep}{os.environ['PATH']}"
    places = ["--workpath", str(WORK / "work"), "--distpath", str(WORK / "frozen")]
    spec = PACKAGING / "bundle" / "gi-desktop.spec"
    run(python, "-P", "-m", "PyInstaller", "--log-level", "WARN", *places, spec)
    folder = WORK / "frozen" / ("GI Desktop.app" if sys.platform == "darwin" else "gi-desktop")
    version = wheel.name.split("-")[1]
    archive = pack(folder, f"gi-desktop-{version}-{platform.system()}-{platform.machine()}".lower())
    print(f"Built {archive} ({archive.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
