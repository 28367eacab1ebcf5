"""Export a tree figure as SVG."""

import math
from collections.abc import Sequence
from html import escape

from engine.corpus.interlinear import TRANSLATION
from engine.corpus.record import Record
from engine.drawing.figure import Figure, picture_of
from engine.drawing.marked import MarkedTree
from engine.drawing.outline import Detail, outline_of
from engine.drawing.picture import Lettering, Look, Stroke
from engine.drawing.plots import printable
from engine.drawing.styles import Style
from engine.evaluation.marks import Mark


def tree_as_svg(record: Record, marks: Sequence[Mark] = ()) -> str:
    """Draw a whole tree, with no legend. ``marks`` has one mark for each phrase, or is empty."""
    outline = outline_of(
        MarkedTree(record, list(marks), translation=record.fields.get(TRANSLATION, "")),
        Detail(traces=True),
    )
    return as_svg(Figure([("", outline)], compact=False, keyed=False))


def as_svg(figure: Figure) -> str:
    picture = picture_of(figure)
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


def line_sample(style: Style) -> str:
    """Return an SVG of a short line in a style, for a legend."""
    stroke = _stroke(Look().stroke(style))
    return f'<svg width="30" height="8"><line y1="4" x2="30" y2="4" {stroke}/></svg>'


def _stroke(style: Stroke) -> str:
    dashes = " ".join(f"{dash * style.width:g}" for dash in style.dashes) or "none"
    return f'stroke="{style.colour}" stroke-width="{style.width}" stroke-dasharray="{dashes}"'


def _text(text: Lettering) -> str:
    x, y = text.origin
    place = f'x="{x:.1f}" y="{y:.1f}"' + ' text-anchor="start"' * text.from_left
    content = escape(printable(text.box.text))
    return f'<text {place} font-size="{text.size}" fill="{text.colour}">{content}</text>'
