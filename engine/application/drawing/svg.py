"""Export a tree figure as SVG."""

import math
from collections.abc import Sequence
from html import escape

from engine.application.drawing.figure import TreeFigure, paint_figure
from engine.application.drawing.marked_tree import MarkedTree
from engine.application.drawing.outline import DisplayOptions, build_visible_tree
from engine.application.drawing.picture import PaintOptions, Stroke, TextItem
from engine.application.drawing.plots import printable
from engine.application.drawing.styles import MarkStyle
from engine.data.corpus.interlinear import TRANSLATION
from engine.data.corpus.record import Record
from engine.evaluation.marks import Mark


def tree_as_svg(record: Record, marks: Sequence[Mark] = ()) -> str:
    """Draw a whole tree, with no legend. ``marks`` has one mark for each phrase, or is empty."""
    outline = build_visible_tree(
        MarkedTree(record, list(marks), translation=record.fields.get(TRANSLATION, "")),
        DisplayOptions(traces=True),
    )
    return as_svg(TreeFigure([("", outline)], compact=False, keyed=False))


def as_svg(figure: TreeFigure) -> str:
    picture = paint_figure(figure)
    width, height = math.ceil(picture.width), math.ceil(picture.height)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" text-anchor="middle">'
        f'<rect width="{width}" height="{height}" fill="white"/>'
    ]
    for points, style in picture.lines:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        parts.append(
            f'<polyline points="{path}" fill="none" stroke-linejoin="round" {_stroke(style)}/>'
        )
    parts.extend(
        f'<rect x="{box.x - box.width / 2:.1f}" y="{box.y - box.height / 2:.1f}" '
        f'width="{box.width:.1f}" height="{box.height:.0f}" fill="white"/>'
        for box in (text.box for text in picture.texts if text.fill)
    )
    return "\n".join([*parts, *map(_text, picture.texts), "</svg>"])


def line_sample(style: MarkStyle) -> str:
    """Return an SVG of a short line in a style, for a legend."""
    stroke = _stroke(PaintOptions().stroke(style))
    return f'<svg width="30" height="8"><line y1="4" x2="30" y2="4" {stroke}/></svg>'


def _stroke(style: Stroke) -> str:
    dashes = " ".join(f"{dash * style.width:g}" for dash in style.dashes) or "none"
    return f'stroke="{style.colour}" stroke-width="{style.width}" stroke-dasharray="{dashes}"'


def _text(text: TextItem) -> str:
    x, y = text.origin
    place = f'x="{x:.1f}" y="{y:.1f}"' + ' text-anchor="start"' * text.from_left
    content = escape(printable(text.box.text))
    return f'<text {place} font-size="{text.size}" fill="{text.colour}">{content}</text>'
