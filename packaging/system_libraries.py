"""See that Linux has what Qt needs: `system_libraries.py run|test|benchmark|bundle|wine`.

What is missing is installed if that needs no password, and otherwise named in one install line.
"""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass

import apt_install


@dataclass(frozen=True)
class Need:
    """A shared library, a program or "font", and its package in each family of distributions."""

    name: str
    apt: str
    pacman: str
    dnf: str | None = None

    def package(self, manager: str) -> str:
        if manager == "dnf":
            # dnf finds a package by a library that it provides.
            return self.dnf or f"{self.name}()(64bit)"
        return self.pacman if manager == "pacman" else self.apt


OFFSCREEN = (
    Need("libEGL.so.1", "libegl1", "libglvnd"),
    Need("libGL.so.1", "libgl1", "libglvnd"),
    Need("libX11.so.6", "libx11-6", "libx11"),
    Need("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    Need("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Need("libfreetype.so.6", "libfreetype6", "freetype2"),
    Need("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Need("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    # For the Graphviz in the pygraphviz wheel.
    Need("libXext.so.6", "libxext6", "libxext"),
    Need("libXrender.so.1", "libxrender1", "libxrender"),
    Need("font", "fonts-dejavu-core", "ttf-dejavu", "dejavu-sans-fonts"),
)
X11 = (
    Need("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
    Need("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    Need("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    Need("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    Need("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    Need("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    Need("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    Need("libxcb-render.so.0", "libxcb-render0", "libxcb"),
    Need("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    Need("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    Need("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
    Need("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
    Need("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
    Need("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
    Need("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
)
VIRTUAL_DISPLAY = (
    Need("xvfb-run", "xvfb", "xorg-server-xvfb", "xorg-x11-server-Xvfb"),
    Need("xauth", "xauth", "xorg-xauth", "xorg-x11-xauth"),
)
BINARY_TOOLS = (Need("objdump", "binutils", "binutils", "binutils"),)
WINE = (
    Need("wine", "wine", "wine", "wine"),
    Need("wineserver", "wine64", "wine", "wine"),
    Need("x86_64-w64-mingw32-gcc", "gcc-mingw-w64-x86-64-win32", "mingw-w64-gcc", "mingw64-gcc"),
)
INSTALL_COMMANDS = {
    "apt-get": "sudo apt-get update && sudo apt-get install",
    "dnf": "sudo dnf install",
    "pacman": "sudo pacman -S --needed",
}


def needs_of(target: str) -> tuple[tuple[Need, ...], tuple[Need, ...]]:
    """Return what a make target cannot do without, and what it would only like."""
    if target == "test":
        return OFFSCREEN, X11 + VIRTUAL_DISPLAY
    if target == "bundle":
        return OFFSCREEN + X11 + BINARY_TOOLS, ()
    if target == "wine":
        return OFFSCREEN + VIRTUAL_DISPLAY + WINE, ()
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if target == "benchmark" or (platform and "xcb" not in platform):
        return OFFSCREEN, ()
    if not platform and os.environ.get("WAYLAND_DISPLAY"):
        # Qt falls back to X11 only if Wayland fails.
        return OFFSCREEN, X11
    return OFFSCREEN + X11, ()


def is_present(need: Need) -> bool:
    if need.name == "font":
        return _has_font()
    if ".so." not in need.name:
        return shutil.which(need.name) is not None
    try:
        ctypes.CDLL(need.name)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    if shutil.which("fc-list"):
        return bool(subprocess.run(["fc-list"], capture_output=True).stdout)
    names = (name for _, _, names in os.walk("/usr/share/fonts") for name in names)
    return any(name.endswith((".ttf", ".otf", ".ttc")) for name in names)


def install_advice(missing: list[Need]) -> str:
    for manager, command in INSTALL_COMMANDS.items():
        if shutil.which(manager):
            packages = dict.fromkeys(need.package(manager) for need in missing)
            return f"To install what is missing, run:\n    {command} {shlex.join(packages)}"
    names = " ".join(need.name for need in missing)
    return f"Install the packages that provide:\n    {names}"


def provide(target: str) -> bool:
    """Install what can be installed, name the rest, and say whether the target can go on."""
    if sys.platform != "linux":
        return True
    required, optional = needs_of(target)
    missing = [need for need in required + optional if not is_present(need)]
    if missing and apt_install.install([need.apt for need in missing]):
        missing = [need for need in missing if not is_present(need)]
    if not missing:
        return True
    blocked = any(need in required for need in missing)
    if target == "wine":
        problem = "Wine cannot be used: some system packages are missing."
    elif blocked:
        problem = "Qt cannot start: some system libraries are missing."
    else:
        problem = "Going on without some system packages that only an X11 window needs."
    print(problem, install_advice(missing), file=sys.stderr)
    return not blocked


if __name__ == "__main__":
    sys.exit(0 if provide(sys.argv[1]) else 1)
