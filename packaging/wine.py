"""Run Windows' Python under Wine, with the project installed: `wine.py ARGUMENT...`.

All that it needs is made in build/wine on first use. Nothing from here goes into a bundle but
that Python and its libraries.
"""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from environments import PACKAGING, ROOT, pins, run

HOME = ROOT / "build" / "wine"
_PREFIX, _BASE, _VENV = HOME / "prefix", HOME / "python", HOME / "venv"
_PYTHON = _VENV / "Scripts" / "python.exe"
_STAND_INS = PACKAGING / "wine_stand_ins.c"
_CLASS = (
    r"HKLM\Software\Microsoft\WindowsRuntime\ActivatableClassId"
    r"\Windows.UI.ViewManagement.UISettings"
)
_REPLACED = r"HKCU\Software\Wine\Fonts\Replacements"
# Qt and Graphviz count on these, which come with Windows.
_FONTS = ("Arial", "Segoe UI", "Tahoma", "Times", "Times New Roman")
# No offer to download .NET or a browser, and no entry in the Linux desktop's menus.
_SWITCHED_OFF = "mscoree,mshtml,winemenubuilder.exe="


def windows_path(path: str | Path) -> str:
    return "Z:" + str(Path(path).resolve()).replace("/", "\\")


def _wine(*command: str | Path, **variables: str) -> None:
    """Its streams are pipes, whatever ours are: Wine makes a console of its own for a terminal."""
    with subprocess.Popen(
        ["wine", *command],
        env=os.environ | variables,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        assert process.stdin and process.stdout
        process.stdin.close()
        while block := os.read(process.stdout.fileno(), 1 << 16):
            sys.stdout.buffer.write(block)
            sys.stdout.flush()
    if process.returncode:
        sys.exit(f"This failed under Wine, for the reason above: {' '.join(map(str, command))}")


def _fetch_python() -> None:
    if not shutil.which("micromamba"):
        sys.exit("Install micromamba, which fetches Windows' Python from conda-forge.")
    shutil.rmtree(_BASE, ignore_errors=True)
    source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
    places = ["--root-prefix", str(HOME / "packages"), "--prefix", str(_BASE)]
    run("micromamba", "create", "--quiet", "--yes", *source, *places, "python=3.11")
    # micromamba lays out pip as on Linux, in a folder that Windows would take for Lib.
    shutil.rmtree(_BASE / "lib", ignore_errors=True)


def _make_prefix() -> None:
    shutil.rmtree(_PREFIX, ignore_errors=True)
    system = _PREFIX / "drive_c" / "windows" / "system32"
    plain = {"WINEDLLOVERRIDES": _SWITCHED_OFF}
    _wine("wineboot", "--init", **plain)
    _wine("winecfg", "-v", "win10", **plain)
    run("x86_64-w64-mingw32-gcc", "-shared", "-O1", "-o", system / "stand_ins.dll", _STAND_INS)
    if not (system / "bcryptprimitives.dll").exists():
        shutil.copy(system / "stand_ins.dll", system / "bcryptprimitives.dll")
    if not (system / "windows.ui.dll").exists():
        library = r"C:\windows\system32\stand_ins.dll"
        _wine("reg", "add", _CLASS, "/v", "DllPath", "/d", library, "/f", **plain)
    for font in _FONTS:
        _wine("reg", "add", _REPLACED, "/v", font, "/d", "DejaVu Sans", "/f", **plain)
    run("wineserver", "--wait")
    _link_file_types()
    # Wine's own C library lacks functions that NumPy calls. Windows 10 comes with this one.
    shutil.copy(_BASE / "ucrtbase.dll", system)


def _link_file_types() -> None:
    """Windows looks among the user's file types and the machine's. Wine reads only the latter."""
    target = r"\Registry\Machine\Software\Classes".encode("utf-16-le").hex(",")
    with (_PREFIX / "user.reg").open("a", encoding="utf-8") as registry:
        registry.write(f'\n[Software\\\\Classes]\n#link\n"SymbolicLinkValue"=hex(6):{target}\n')


def _install_project() -> None:
    constraints = HOME / "constraints.txt"
    constraints.write_text(pins("win32"), "utf-8")
    _wine(_BASE / "python.exe", "-m", "venv", windows_path(_VENV))
    options = ["--quiet", "--disable-pip-version-check", "--no-compile"]
    wanted = ["--constraint", windows_path(constraints), "--editable", f"{windows_path(ROOT)}[dev]"]
    _wine(_PYTHON, "-m", "pip", "install", *options, *wanted)


def _make(folder: Path, make: Callable[[], None], *inputs: str) -> None:
    """Unless it was made from these very inputs, and at this place."""
    stamp = folder / "made-from"
    wanted = hashlib.sha256(repr((folder, inputs)).encode()).hexdigest()
    if not (stamp.exists() and stamp.read_text("utf-8") == wanted):
        print(f"Making {folder}.", flush=True)
        make()
        stamp.write_text(wanted, "utf-8")


@contextmanager
def _session() -> Iterator[None]:
    """Every process of the prefix ends with the block, so a second run waits for the first."""
    HOME.mkdir(parents=True, exist_ok=True)
    os.environ |= {"WINEPREFIX": str(_PREFIX), "LC_ALL": "C.UTF-8"}
    os.environ["WINEDLLOVERRIDES"] = f"{_SWITCHED_OFF};ucrtbase=n,b"
    os.environ.setdefault("WINEDEBUG", "-all")
    # OpenBLAS's threads spin while they wait for each other, which stalls a busy machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Python starts hundreds of times in a build, and compiles slowly here.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if corpora := os.environ.get("GI_CORPORA"):
        os.environ["GI_CORPORA"] = windows_path(corpora)
    with (HOME / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            yield
        finally:
            subprocess.run(["wineserver", "--kill"], stderr=subprocess.DEVNULL)


def main() -> None:
    if not sys.argv[1:]:
        sys.exit(__doc__)
    recipe = (_STAND_INS, Path(__file__))
    with _session():
        _make(_BASE, _fetch_python)
        _make(_PREFIX, _make_prefix, *(each.read_text("utf-8") for each in recipe))
        _make(_VENV, _install_project, (ROOT / "pyproject.toml").read_text("utf-8"), pins("win32"))
        _wine(_PYTHON, *sys.argv[1:])


if __name__ == "__main__":
    main()
