"""Gather the licence of everything that went into the bundle. What has none stops the build."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path, PureWindowsPath
from typing import Any

from contents import Entry, is_from_a_package

TEXTS = Path(__file__).with_name("licences")
_LICENCE_FILE = re.compile(
    r"(?i)\.dist-info/(licenses/|sboms/|licen[cs]e|copying|notice)"
    r"|^onnxruntime/(license|thirdpartynotices)"
)
# Their wheels say in their own licence files what their shared libraries hold.
_WITH_OWN_NOTICES = re.compile(r"(numpy|pillow|PIL|llvmlite|onnxruntime)\b")
# The files in licences/libraries, for the libraries whose names begin with something else.
_OTHER_NAMES = {
    "bzip2": "bz2",
    "getopt-win32": "getopt",
    "gettext": "intl",
    "glib": "gio|gmodule|gobject",
    "graphviz": "cdt|cgraph|gvc|gvplugin|gvpr|pathplan|xdot",
    "jpeg-turbo": "jpeg",
    "openssl": "crypto|ssl",
    "qt": "pyside|shiboken",
    "visual-cpp": "msvcp|vcruntime|concrt|vcomp",
    "webp": "sharpyuv",
    "zlib": r"z\.",
}
# Its metadata names no licence. Its bill of materials does.
_UNSTATED = {"tokenizers": "Apache-2.0"}
# What is compiled into a package's extensions, where its wheel has no text for it.
_COMPILED_IN = {
    "onnx": ("abseil", "protobuf", "nanobind"),
    **dict.fromkeys(("contourpy", "highspy", "matplotlib", "ml_dtypes"), ("pybind11",)),
}


def write_notices(folder: Path, entries: list[Entry]) -> Path:
    shutil.copytree(TEXTS, folder, dirs_exist_ok=True)
    sources = {Path(source) for _, source, _ in entries if source}
    lines = [_python(folder), *_packages(folder, sources), *_libraries(folder, entries)]
    with (folder / "README.txt").open("a", encoding="utf-8") as readme:
        readme.writelines(f"  {line}\n" for line in lines)
    return folder


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def _python(folder: Path) -> str:
    homes = (sys.base_prefix, sysconfig.get_path("stdlib"))
    files = (Path(home, name) for home in homes for name in ("LICENSE.txt", "LICENSE_PYTHON.txt"))
    _copy(next(filter(Path.is_file, files)), folder / "Python" / "LICENSE.txt")
    return f"Python {platform.python_version()}: PSF-2.0, and see libraries/python.txt"


def _packages(folder: Path, sources: set[Path]) -> Iterator[str]:
    for package in sorted(distributions(), key=lambda package: package.name.lower()):
        files = {file: Path(str(file.locate())) for file in package.files or ()}
        if sources.isdisjoint(files.values()):
            continue
        own = {file: path for file, path in files.items() if _LICENCE_FILE.search(file.as_posix())}
        for file, path in own.items():
            _copy(path, folder.joinpath(package.name, *file.parts[1:]))
        licence = _licence_name(package)
        if all("sboms" in file.parts for file in own):
            _require_text(package.name, licence)
        also = "".join(f"; libraries/{name}.txt" for name in _COMPILED_IN.get(package.name, ()))
        yield f"{package.name} {package.version}: {licence}{also}"
        for file, path in own.items():
            if "sboms" in file.parts and file.suffix == ".json":
                yield from crates(json.loads(path.read_bytes()))


def _licence_name(package: Distribution) -> str:
    facts = package.metadata
    classified = [c for c in facts.get_all("Classifier", []) if c.startswith("License ::")]
    names = [
        *facts.get_all("License-Expression", []),
        *(classifier.rpartition(":: ")[2] for classifier in classified),
        *facts.get_all("License", []),
    ]
    return names[0].splitlines()[0] if names else _UNSTATED.get(package.name, "see its folder")


def crates(bill_of_materials: dict[str, Any]) -> Iterator[str]:
    """The Rust libraries in an extension. Their wheels name them, but hold no licence of theirs."""
    for part in bill_of_materials.get("components", ()):
        if part.get("purl", "").startswith("pkg:cargo/"):
            licence = " AND ".join(each["expression"] for each in part["licenses"])
            _require_text(part["name"], licence)
            authors = f", by {part['author']}" if part.get("author") else ""
            yield f"    {part['name']} {part['version']}{authors}: {licence}"


def _require_text(name: str, licence: str) -> None:
    """Of each choice in an SPDX expression, one licence must be among the texts."""
    for choice in re.sub(r"Apache (Software License|2\.0)", "Apache-2.0", licence).split(" AND "):
        named = re.findall(r"[\w.-]+", choice.replace("-only", ""))
        if not any((TEXTS / f"{word}.txt").is_file() for word in named):
            sys.exit(f"{name} comes with no text of its licence. Add {choice} to {TEXTS}.")


def notice_of(library: str) -> str | None:
    """The file in licences/libraries for a shared library."""
    for file in sorted((TEXTS / "libraries").glob("*.txt")):
        beginnings = "|".join(filter(None, (file.stem, _OTHER_NAMES.get(file.stem))))
        if re.match(f"(?i)(lib)?({beginnings})", library):
            return file.name
    return None


def _libraries(folder: Path, entries: list[Entry]) -> Iterator[str]:
    for place, source, kind in sorted(entries):
        path = PureWindowsPath(place)
        if kind != "BINARY" or _WITH_OWN_NOTICES.match(place):
            continue
        if not is_from_a_package(source) and (owner := _copy_debians(path.name, folder)):
            yield f"{path.name}: see {owner}"
        elif notice := notice_of("Qt" if "plugins" in path.parts else path.name):
            yield f"{path.name}: see libraries/{notice}"
        else:
            sys.exit(f"Add the licence of {place} to {TEXTS / 'libraries'}.")


def _copy_debians(library: str, folder: Path) -> str | None:
    """Debian's family says in a fixed place what each library's licence is. Gives the package."""
    if sys.platform != "linux" or "python" in library or not shutil.which("dpkg-query"):
        return None
    query = ["dpkg-query", "--search", f"*/{library}"]
    owner = subprocess.run(query, capture_output=True, text=True).stdout.partition(":")[0]
    if not (owner and (terms := Path("/usr/share/doc", owner, "copyright")).is_file()):
        return None
    _copy(terms, folder / owner / "copyright")
    return owner
