"""What the bundle leaves out of all that PyInstaller finds."""

import re
import subprocess
import sys
import sysconfig
from fnmatch import fnmatch
from pathlib import Path

import windows_libraries

# PyInstaller's entries: the place in the bundle, the source (or a link's target), and the kind.
Entry = tuple[str, str, str]

UNUSED_MODULES = [
    *("PySide6.QtNetwork", "PySide6.QtDBus", "PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets"),
    *("PIL._avif", "PIL._webp", "PIL._imagingcms", "PIL._imagingft", "PIL._imagingtk"),
    *("tkinter", "curses", "setuptools", "pkg_resources", "_distutils_hack", "pydoc_data"),
    # tokenizers can download through these. engine/models/encoders/download.py does that for us.
    *("huggingface_hub", "hf_xet"),
    # No kernel uses numba's threads, and these need libraries of their own.
    *("numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool"),
    # Python reaches GNU Readline and GDBM, which are under the GPL, through these.
    *("readline", "_gdbm", "_dbm"),
]
_HOOKS = (
    "pyi_rth_mplconfig",  # Has every font listed anew at each start.
    "pyi_rth_nltk",  # Puts a folder of the bundle first on NLTK's data path.
    "pyi_rth_pygraphviz",  # Loads Graphviz before Qt, which then crashes on X11.
)
UNWANTED_HOOKS = {"gi-desktop": _HOOKS, "gi-engine": (*_HOOKS, "pyi_rth_pyside6")}

_UNUSED_FILES = (
    "nltk_data/*",  # The builder's own corpora, which may not be passed on.
    "nltk/test/*",
    "*/direct_url.json",
    "pygraphviz/bin/*",
    "matplotlib/mpl-data/images/*",
    "matplotlib/mpl-data/sample_data/*",
    "PySide6/*translations/*",
    "PySide6/opengl32sw.dll",
    "PySide6/Qt6Network.dll",
)
_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|wayland|offscreen|windows|cocoa)|styles/|iconengines/"
    r"|imageformats/(lib)?qsvg|platformthemes/libqxdg|platforminputcontexts/lib(compose|ibus)"
    r"|wayland-decoration-client/|wayland-shell-integration/libxdg"
)
# What a Linux desktop may lack, or have in another version. The rest must be the user's own:
# an older fontconfig, GLib or C++ library clashes with the system's settings and drivers.
_SYSTEM_LIBRARIES = re.compile(
    r"lib(python|ssl|crypto|sqlite3|ffi|bz2|lzma|xkbcommon"
    r"|xcb-(cursor|icccm|image|keysyms|render-util|shape|util|xkb))"
)


def is_wanted(place: str) -> bool:
    place = place.replace("\\", "/")
    if place.startswith("PySide6/") and "/plugins/" in place:
        return bool(_QT_PLUGINS.match(place.partition("/plugins/")[2]))
    return not any(fnmatch(place, pattern) for pattern in _UNUSED_FILES)


def trimmed(binaries: list[Entry], data: list[Entry], work: Path) -> list[Entry]:
    entries = [entry for entry in (*binaries, *data) if is_wanted(entry[0])]
    if sys.platform == "linux":
        entries = [entry for entry in entries if not _is_the_desktops(entry)]
        entries = [_lightened(entry, work) for entry in _still_linked(entries)]
    elif sys.platform == "win32":
        entries = windows_libraries.trimmed(entries)
    places = {Path(place) for place, _, _ in entries}
    return [
        (place, source, kind)
        for place, source, kind in entries
        if kind != "SYMLINK" or Path(place).parent != Path() or Path(source) in places
    ]


def is_from_a_package(source: str) -> bool:
    return Path(source).is_relative_to(sysconfig.get_path("platlib"))


def _is_the_desktops(entry: Entry) -> bool:
    place, source, kind = entry
    return kind == "BINARY" and not is_from_a_package(source) and not _SYSTEM_LIBRARIES.match(place)


def _still_linked(entries: list[Entry]) -> list[Entry]:
    """Drop the libraries that only the plugins which were left out needed."""
    libraries = {
        Path(place).name: source
        for place, source, kind in entries
        if kind == "BINARY" and re.match(r"PySide6/(Qt/lib/)?lib|lib(?!python)", place)
    }
    users = [source for _, source, kind in entries if kind in ("BINARY", "EXTENSION")]
    waiting = [source for source in users if source not in libraries.values()]
    while waiting:
        headers = subprocess.check_output(["objdump", "-p", waiting.pop()], text=True)
        needed = re.findall(r"NEEDED +(\S+)", headers)
        waiting += [libraries.pop(name) for name in needed if name in libraries]
    return [entry for entry in entries if Path(entry[0]).name not in libraries]


def _lightened(entry: Entry, work: Path) -> Entry:
    place, source, kind = entry
    new = work / Path(place).name
    if new.name.startswith("libjbig") and kind == "BINARY":
        _write_empty_library(source, new)
    elif kind in ("BINARY", "EXTENSION") and not is_from_a_package(source):
        # Not those of packages: strip damages some libraries that auditwheel has patched.
        subprocess.run(["strip", "-o", new, source], check=True)
    else:
        return entry
    return place, str(new), kind


def _write_empty_library(original: str, new: Path) -> None:
    """JBIG-KIT is under the GPL. Graphviz links to it for TIFF pictures, which we never use."""
    listing = subprocess.check_output(["nm", "-D", "--defined-only", original], text=True)
    names = re.findall(r" T (jbg\w+)", listing)
    labels = "".join(f".globl {name}\n{name}:\n" for name in names)
    code, assembled = f'{labels}.long 0\n.section .note.GNU-stack,""\n', new.with_suffix(".o")
    subprocess.run(["as", "-o", assembled], input=code, text=True, check=True)
    subprocess.run(["ld", "-shared", "-soname", new.name, "-o", new, assembled], check=True)
