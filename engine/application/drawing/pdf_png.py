"""Export a tree figure as PDF or PNG, through matplotlib."""

import io
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any

from engine.application.drawing.figure import POINTS_PER_UNIT, TreeFigure, paint_figure
from engine.application.drawing.plots import LIGHT, printable, styled
from engine.support.errors import InputError

_USUAL_FONT = "DejaVu Sans"
_DPI, _MOST_PIXELS, _LONGEST_SIDE = 300, 40e6, 30_000
# Readers refuse a PDF page of over 200 inches.
_LONGEST_PAGE = 14_000
# A bitmap is viewed whole. At the maximum width, scaled to a screen of 1,920 pixels, its words are
# 11 pixels high.
_WIDEST_BITMAP, _LINE_WIDTH = 2400, 1200
_LEAST_DPI = 100


def fit_to_bitmap(figure: TreeFigure) -> tuple[TreeFigure, list[str]]:
    """Stack a figure that is too wide to read as a PNG, and wrap it if that is not enough.

    Returns:
        The figure, and a warning if it was changed.
    """
    if paint_figure(figure).width <= _WIDEST_BITMAP:
        return figure, []
    fitted, change = replace(figure, stacked=True), "its trees are stacked"
    if paint_figure(fitted).width > _WIDEST_BITMAP:
        fitted, change = replace(fitted, line_width=_LINE_WIDTH), "it is wrapped into lines"
    return fitted, [f"the figure is too wide to read as a PNG, so {change}; SVG keeps its shape"]


def render_pdf_or_png(figure: TreeFigure, format: str) -> tuple[bytes, list[str]]:
    """Render a figure as "pdf" or "png". Return the file's content and any warnings."""
    import matplotlib
    from matplotlib.figure import Figure as Sheet
    from matplotlib.lines import Line2D
    from matplotlib.patches import Rectangle

    figure, losses = fit_to_bitmap(figure) if format == "png" else (figure, [])
    picture, content = paint_figure(figure), io.BytesIO()
    scale = min(POINTS_PER_UNIT, _LONGEST_PAGE / max(picture.width, picture.height))
    inches = picture.width * scale / 72, picture.height * scale / 72
    dpi = min(_DPI, (_MOST_PIXELS / inches[0] / inches[1]) ** 0.5, _LONGEST_SIDE / max(inches))
    is_legible = picture.width <= _WIDEST_BITMAP and dpi * scale >= _LEAST_DPI * POINTS_PER_UNIT
    if format == "png" and not is_legible:
        raise InputError("This figure is too large to read as a PNG. Use SVG, or collapse phrases.")
    with styled(LIGHT):
        fonts, lacking = _fonts_for(printable(text.box.text) for text in picture.texts)
        if any(not font.fname.lower().endswith(".ttf") for font in fonts):
            matplotlib.rcParams["pdf.fonttype"] = 3  # Type 42 holds only TrueType outlines.
        families = [_USUAL_FONT, *(font.name for font in fonts)]
        sheet = Sheet(inches)
        axes = sheet.add_axes((0, 0, 1, 1), xlim=(0, picture.width), ylim=(picture.height, 0))
        axes.set_axis_off()
        for points, style in picture.lines:
            xs, ys = zip(*points, strict=True)
            line = Line2D(xs, ys, color=style.colour, linewidth=style.width * scale, zorder=1)
            line.set(linestyle=(0, style.dashes) if style.dashes else "-", solid_capstyle="butt")
            axes.add_artist(line)
        for text in picture.texts:
            box, align = text.box, "left" if text.from_left else "center"
            if text.fill:
                corner = box.x - box.width / 2, box.y - box.height / 2
                axes.add_artist(Rectangle(corner, box.width, box.height, fc="white", zorder=2))
            look = {"size": text.size * scale, "color": text.colour, "family": families}
            axes.text(*text.origin, printable(box.text), look, ha=align)
        sheet.savefig(content, format=format, dpi=dpi)
    warning = f"no font on this computer has {' '.join(lacking[:10])}: install one, or use SVG"
    return content.getvalue(), losses + [warning] * bool(lacking)


def _fonts_for(texts: Iterable[str]) -> tuple[list[Any], list[str]]:
    """Return fallback fonts for letters that the default font lacks, and the letters in no font."""
    from matplotlib.font_manager import findfont, fontManager

    lacking = {ord(letter) for text in texts for letter in text if not letter.isspace()}
    lacking -= _letters_in(findfont(_USUAL_FONT))
    regular = (
        font
        for font in fontManager.ttflist
        if font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name
    )
    chosen = []
    for font in sorted(regular, key=lambda f: (not f.fname.endswith("ttf"), "Sans" not in f.name)):
        if lacking and lacking & _letters_in(font.fname):
            chosen.append(font)
            lacking -= _letters_in(font.fname)
    return chosen, sorted(map(chr, lacking))


@cache
def _letters_in(file: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(file).get_charmap())
    except (OSError, RuntimeError):  # matplotlib's list may name a font that has since gone.
        return frozenset()
