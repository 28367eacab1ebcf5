"""Make each platform's icon from the one drawing."""

import sys
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from engine.support.paths import resource

SOURCE = resource("icons", "gi-desktop.svg")


def write_icons(folder: Path) -> Path:
    """Write gi-desktop.png, .ico and .icns, and give the one that this platform uses."""
    reader, png = QImageReader(str(SOURCE)), folder / "gi-desktop.png"
    reader.setScaledSize(QSize(1024, 1024))
    if not reader.read().save(str(png)):
        raise OSError(f"{SOURCE} could not be drawn: {reader.errorString()}")
    with Image.open(png) as large:
        large.save(png.with_suffix(".ico"))
        large.save(png.with_suffix(".icns"))
        small = large.resize((256, 256), Image.Resampling.LANCZOS)
    small.save(png)
    return png.with_suffix({"win32": ".ico", "darwin": ".icns"}.get(sys.platform, ".png"))
