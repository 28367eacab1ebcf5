"""Export a tree figure as SVG, PDF, PNG or LaTeX."""

from collections.abc import Sequence
from pathlib import Path

from engine.application.drawing.figure import TreeFigure
from engine.application.drawing.latex_forest import as_forest
from engine.application.drawing.pdf_png import render_pdf_or_png
from engine.application.drawing.plots import PICTURE_FORMATS
from engine.application.drawing.svg import as_svg
from engine.data.formats.staging import StagedFile
from engine.support.errors import SettingError

FIGURE_FORMATS = {**PICTURE_FORMATS, ".tex": "LaTeX forest"}


def figure_format(path: Path) -> str:
    """Return the path's extension, or raise ``SettingError`` if it is not a figure format."""
    if path.suffix.lower() not in FIGURE_FORMATS:
        raise SettingError(f"a figure's file must end in {', '.join(FIGURE_FORMATS)}: {path}")
    return path.suffix.lower()


def render_figure(
    figure: TreeFigure, extension: str, fragment: bool = False
) -> tuple[bytes, Sequence[str]]:
    """Render a figure, and return the file's content and any warnings about what was lost.

    Args:
        extension: A key of ``FIGURE_FORMATS``, such as ".svg".
        fragment: For LaTeX, omit the preamble.
    """
    if extension == ".svg":
        return as_svg(figure).encode(), []
    if extension == ".tex":
        return as_forest(figure, not fragment).encode(), []
    return render_pdf_or_png(figure, extension[1:])


def save_figure(figure: TreeFigure, path: Path, fragment: bool = False) -> Sequence[str]:
    """Write a figure atomically, and return any warnings about what was lost.

    Args:
        path: Its extension selects the format.
        fragment: For LaTeX, omit the preamble.
    """
    content, losses = render_figure(figure, figure_format(path), fragment)
    with StagedFile(path) as staged:
        with staged.writing() as stream:
            stream.write(content)
        staged.commit()
    return losses
