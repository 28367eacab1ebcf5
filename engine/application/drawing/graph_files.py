"""Export an automaton: its laid-out part as a picture, or all of it as DOT or GraphML."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from engine.application.drawing.graph_geometry import RADIUS, GraphLayout
from engine.application.drawing.graph_labels import (
    FONT,
    format_probability,
    label_lines,
    line_width,
)
from engine.application.drawing.plots import PICTURE_FORMATS, Theme, printable, save_plot
from engine.data.formats.staging import stage_text
from engine.models.automata.automaton import Automaton
from engine.models.automata.excerpt import rank_arrows
from engine.support.errors import SettingError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GRAPH_FORMATS = {**PICTURE_FORMATS, ".dot": "DOT", ".graphml": "GraphML"}


def graph_format(path: Path) -> str:
    if path.suffix.lower() not in GRAPH_FORMATS:
        raise SettingError(f"a graph's file must end in {', '.join(GRAPH_FORMATS)}: {path}")
    return path.suffix.lower()


def save_graph(layout: GraphLayout, path: Path) -> None:
    """Save in the path's format. A picture shows the excerpt; DOT and GraphML hold everything."""
    format = graph_format(path)
    if format in PICTURE_FORMATS:
        low, high = layout.bounds()
        save_plot(partial(_draw, layout), path, ((high - low).real / 72, (high - low).imag / 72))
    else:
        writer = as_dot if format == ".dot" else as_graphml
        stage_text(path, writer(layout.excerpt.automaton)).commit()


def as_dot(automaton: Automaton) -> str:
    def literal(text: str) -> str:
        return printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")

    lines = ["digraph automaton {", "rankdir=LR;", "start [shape=point];", "start -> 0;"]
    for state in range(automaton.states):
        stop = automaton.stop(state)
        shape, label = ("doublecircle", f"{state}\\n{stop:.3g}") if stop else ("circle", state)
        lines.append(f'{state} [shape={shape}, label="{label}", stop="{stop!r}"];')
    for arrow in rank_arrows(automaton):
        label = "\\n".join(f"{literal(step.symbol)} {step.probability:.3g}" for step in arrow.steps)
        width = line_width(arrow.probability)
        lines.append(f'{arrow.source} -> {arrow.target} [label="{label}", penwidth={width:.2f}];')
    return "\n".join([*lines, "}\n"])


def as_graphml(automaton: Automaton) -> str:
    import networkx

    whole = automaton.to_networkx()
    graph = networkx.create_empty_copy(whole)
    # A key becomes the edge's id, which must be unique in the file.
    for number, (source, target, data) in enumerate(whole.edges(data=True)):
        graph.add_edge(source, target, f"e{number}", **data | {"symbol": printable(data["symbol"])})
    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *networkx.generate_graphml(graph)])


def _draw(layout: GraphLayout, figure: "Figure", theme: Theme) -> None:
    from matplotlib.patches import Circle, PathPatch, Polygon
    from matplotlib.path import Path as Curve

    def xy(point: complex) -> tuple[float, float]:
        return point.real, point.imag

    figure.set_layout_engine("none")
    axes, (low, high) = figure.add_axes((0, 0, 1, 1)), layout.bounds()
    axes.set(xlim=(low.real, high.real), ylim=(high.imag, low.imag))
    axes.set_axis_off()
    ink, write = theme.series[0], partial(axes.text, ha="center", va="center", size=FONT)
    chip = {"boxstyle": "round,pad=0.2", "fc": theme.background, "ec": theme.faint}
    for (_, target), route in layout.routes.items():
        width = line_width(route.arrow.probability)
        codes = [Curve.MOVETO] + [Curve.CURVE4] * (len(route.points) - 1)
        curve = Curve(list(map(xy, route.points)), codes)
        axes.add_artist(PathPatch(curve, fill=False, color=ink, linewidth=width))
        head = route.head(layout.places[target], width)
        axes.add_artist(Polygon(list(map(xy, head)), color=ink, linewidth=0))
        text = "\n".join(label_lines(route.arrow.steps))
        write(*xy(route.label), text, linespacing=1.1, bbox=chip)
    for state, place in layout.places.items():
        stop = layout.excerpt.automaton.stop(state)
        for radius in (RADIUS, RADIUS - 3) if stop else (RADIUS,):
            axes.add_artist(Circle(xy(place), radius, fc=theme.background, ec=theme.text, zorder=2))
        write(*xy(place - 5j * bool(stop)), str(state), weight="bold")
        if stop:
            write(*xy(place + 8j), format_probability(stop), size=FONT - 3)
        if state == 0:
            tail, tip, word = layout.start_arrow()
            axes.annotate("", xy(tip), xy(tail), arrowprops={"arrowstyle": "-|>", "fc": theme.text})
            write(*xy(word), "start", size=FONT - 2)
