"""Gather the licence of everything that went into the bundle."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path

from contents import Entry

_LICENCE_FILE = re.compile(r"(?i)\.dist-info/(licenses/|sboms/|licen[cs]e|copying|notice)")


def write_notices(folder: Path, entries: list[Entry]) -> Path:
    shutil.copytree(Path(__file__).with_name("licences"), folder, dirs_exist_ok=True)
    sources = {Path(source) for _, source, _ in entries if source}
    lines = [_python(folder), *_packages(folder, sources), *_system_libraries(folder, entries)]
    with (folder / "README.txt").open("a", encoding="utf-8") as readme:
        readme.writelines(f"  {line}\n" for line in lines)
    return folder


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def _python(folder: Path) -> str:
    home = sys.base_prefix if sys.platform == "win32" else sysconfig.get_path("stdlib")
    _copy(Path(home, "LICENSE.txt"), folder / "Python" / "LICENSE.txt")
    return f"Python {platform.python_version()}: PSF-2.0"


def _packages(folder: Path, sources: set[Path]) -> Iterator[str]:
    for package in sorted(distributions(), key=lambda package: package.name.lower()):
        files = {file: Path(str(file.locate())) for file in package.files or ()}
        if sources.isdisjoint(files.values()):
            continue
        for file, path in files.items():
            if _LICENCE_FILE.search(file.as_posix()):
                _copy(path, folder.joinpath(package.name, *file.parts[1:]))
        yield f"{package.name} {package.version}: {_licence_name(package)}"


def _licence_name(package: Distribution) -> str:
    facts = package.metadata
    classified = [c for c in facts.get_all("Classifier", []) if c.startswith("License ::")]
    names = [
        *facts.get_all("License-Expression", []),
        *(classifier.rpartition(":: ")[2] for classifier in classified),
        *facts.get_all("License", []),
    ]
    return names[0].splitlines()[0] if names else "see its folder"


def _system_libraries(folder: Path, entries: list[Entry]) -> Iterator[str]:
    """Only Debian's family says in a fixed place what each library's licence is."""
    for name in sorted(place for place, _, kind in entries if kind == "BINARY"):
        if sys.platform != "linux" or "/" in name or name.startswith("libpython"):
            continue
        owner = ""
        if shutil.which("dpkg-query"):
            query = ["dpkg-query", "--search", f"*/{name}"]
            owner = subprocess.run(query, capture_output=True, text=True).stdout.partition(":")[0]
        if owner and (terms := Path("/usr/share/doc", owner, "copyright")).is_file():
            _copy(terms, folder / owner / "copyright")
            yield f"{name}: see {owner}"
        else:
            print(f"Add the licence of {name} before passing the bundle on.", file=sys.stderr)
            yield f"{name}: from the system that built this bundle"
