"""Shared support for matplotlib plots: colour themes, literal text and atomic saving.

A plot is a function ``draw(figure, theme)``, which serves the window, the shell and a paper alike.
"""

import io
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from engine.data.formats.staging import StagedFile
from engine.support.errors import SettingError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_FORMATS = {".svg": "SVG", ".pdf": "PDF", ".png": "PNG"}
DASHES = ("-", "--", ":", "-.")
MARKERS = ("o", "s", "^", "D", "v", "P")
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# matplotlib's settings and fonts are global.
_ONE_AT_A_TIME = threading.RLock()


class Theme(NamedTuple):
    """A plot's colours. ``series`` are Okabe and Ito's colour-blind-safe hues, set for contrast."""

    background: str
    text: str
    faint: str
    series: tuple[str, ...]


LIGHT = Theme(
    "#ffffff", "#1a1a1a", "#d5d8dd", ("#0072b2", "#c4350a", "#007a59", "#a24f88", "#a86a00")
)
DARK = Theme(
    "#1e1e1e", "#e8e8e8", "#45484d", ("#56b4e9", "#ff7a50", "#3cc9a0", "#dd9cc3", "#e69f00")
)
Draw = Callable[["Figure", Theme], object]


def printable(text: str) -> str:
    """Replace the control characters that XML cannot hold."""
    return _UNPRINTABLE.sub("\ufffd", text)


@contextmanager
def styled(theme: Theme) -> Iterator[None]:
    """Apply a theme, and turn off math text so that $ is literal.

    Both build and render a figure inside this context.
    """
    import matplotlib
    from matplotlib.rcsetup import cycler

    inked = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
    filled = ("figure.facecolor", "axes.facecolor", "savefig.facecolor")
    settings: Any = {
        **dict.fromkeys(inked, theme.text),
        **dict.fromkeys(filled, theme.background),
        "axes.prop_cycle": cycler(color=theme.series),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": theme.faint,
        "legend.frameon": False,
        "font.size": 9,
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
    }
    with _ONE_AT_A_TIME, matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|constrained_layout not applied")
        yield


def use_log_scale(axes: Any, axis: str = "x") -> None:
    """Use a log scale with plain labels. The default ones are math, which ``styled`` turns off."""
    getattr(axes, f"set_{axis}scale")("log")
    ticks = getattr(axes, f"{axis}axis")
    ticks.get_major_locator().set_params(numticks=5)
    ticks.set_major_formatter("{x:g}")
    ticks.set_minor_formatter("")


def picture_format(path: Path) -> str:
    if path.suffix.lower() not in PICTURE_FORMATS:
        raise SettingError(f"a picture's file must end in {', '.join(PICTURE_FORMATS)}: {path}")
    return path.suffix.lower()[1:]


def save_plot(draw: Draw, path: Path, inches: tuple[float, float] = (8, 4)) -> None:
    """Draw a plot on white, and save it atomically as SVG, PDF or PNG according to the path."""
    from matplotlib.figure import Figure

    format, picture = picture_format(path), io.BytesIO()
    with styled(LIGHT):
        figure = Figure(inches, layout="constrained")
        draw(figure, LIGHT)
        figure.savefig(picture, format=format, dpi=min(200, 8000 / max(inches)))
    with StagedFile(path) as staged:
        with staged.writing() as stream:
            stream.write(picture.getvalue())
        staged.commit()
