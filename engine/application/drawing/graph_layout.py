"""Lay out an excerpt of an automaton with Graphviz, at a size that can be read."""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.application.drawing.graph_geometry import (
    RADIUS,
    TIP,
    ArrowRoute,
    GraphLayout,
    direct_route,
    loop_route,
)
from engine.application.drawing.graph_labels import label_lines, label_size
from engine.application.drawing.graphviz import run_graphviz
from engine.models.automata.excerpt import AutomatonExcerpt

# Below this zoom, labels are under ten pixels high.
READABLE = 0.84
_FIRST_COUNTS = (36, 30, 26, 23, 20, 18, 16, 14, 12, 10, 8, 6, 4, 3, 2, 1)
_DOT_ARROWS = 200
_INCH = 72
# The distance between a state and the next label, in inches: the tightest, and wider ones to try.
_TIGHT, _GAPS = 0.24, (0.9, 0.7, 0.55, 0.42, 0.32)
# The directions to try for a self-loop. Upwards is first, as that is where readers expect it.
_AROUND = [-1j * cmath.rect(1, turn * math.pi / 8) for turn in sorted(range(-7, 9), key=abs)]
Check = Callable[[], object]


def _forwards(excerpt: AutomatonExcerpt) -> list[bool]:
    """Return whether each arrow points forwards. The rarest arrow of each cycle points back."""
    beyond: dict[int, set[int]] = {state: {state} for state in excerpt.states}
    forwards = []
    for arrow in excerpt.arrows:
        forwards.append(arrow.source not in beyond[arrow.target])
        near, far = arrow.ends if forwards[-1] else arrow.ends[::-1]
        for reached in beyond.values():
            if near in reached:
                reached |= beyond[far]
    return forwards


def _dot_source(excerpt: AutomatonExcerpt, downwards: bool, gap: float) -> str:
    """Write the DOT source. Each label is a box that its arrow runs through, to show its owner.

    Graphviz gets only numbers and sizes, and never the user's text.
    """
    entry, exit = "ns" if downwards else "we"
    lines = [
        f"digraph {{ rankdir={'TB' if downwards else 'LR'}; nodesep=0.11; ranksep={gap};",
        f'node [shape=circle, fixedsize=true, width={2 * RADIUS / _INCH}, label=""];',
        f"edge [arrowsize={TIP / 10}];",
        *(f"{state};" for state in excerpt.states),
    ]
    for at, (arrow, forwards) in enumerate(zip(excerpt.arrows, _forwards(excerpt), strict=True)):
        width, height = label_size(label_lines(arrow.steps))
        source, target = arrow.ends
        if source == target:
            size = f'fixedsize="true" width="{width + 14:.0f}" height="{height + 14:.0f}"'
            room = f'<<table border="0" cellspacing="0"><tr><td {size}></td></tr></table>>'
            lines.append(f"{source} -> {target} [label={room}];")
            continue
        lines.append(f"a{at} [shape=box, width={width / _INCH}, height={height / _INCH}];")
        if forwards:
            lines.append(f"{source} -> a{at}:{entry} [dir=none]; a{at}:{exit} -> {target};")
        else:
            lines.append(
                f"{target} -> a{at}:{entry} [dir=back]; a{at}:{exit} -> {source} [dir=none];"
            )
    return "\n".join([*lines, "}"])


def _parse_plain_layout(
    plain: str,
) -> tuple[dict[str, complex], dict[tuple[str, str], list[complex]]]:
    def point(x: str, y: str) -> complex:
        return complex(float(x), -float(y)) * _INCH

    nodes, curves = {}, {}
    for kind, *cells in map(str.split, plain.replace("\\\n", "").splitlines()):
        if kind == "node":
            nodes[cells[0]] = point(cells[1], cells[2])
        elif kind == "edge":
            tail, head = (name.partition(":")[0] for name in cells[:2])
            numbers = cells[3 : 3 + 2 * int(cells[2])]
            curves[tail, head] = list(map(point, numbers[::2], numbers[1::2]))
    return nodes, curves


def _lay_out_with_dot(
    excerpt: AutomatonExcerpt, downwards: bool, gap: float, check: Check
) -> GraphLayout | None:
    plain = run_graphviz(_dot_source(excerpt, downwards, gap), "dot", check)
    if not plain:
        return None
    nodes, curves = _parse_plain_layout(plain)
    curves |= {ends[::-1]: points[::-1] for ends, points in curves.items()}
    places, routes = {state: nodes[str(state)] for state in excerpt.states}, {}
    for at, arrow in enumerate(excerpt.arrows):
        first, last = (
            curves.get((str(arrow.source), f"a{at}")),
            curves.get((f"a{at}", str(arrow.target))),
        )
        if first and last:
            routes[arrow.ends] = ArrowRoute(
                arrow, (*first, first[-1], last[0], *last), nodes[f"a{at}"]
            )
        else:
            routes[arrow.ends] = direct_route(arrow, places)
    return _orient_loops(GraphLayout(excerpt, places, routes, downwards))


def _orient_loops(layout: GraphLayout) -> GraphLayout:
    """Turn each self-loop, and the start arrow, to the side where it overlaps least."""

    def filled(centre: complex, width: float, height: float) -> list[complex]:
        across, down = (
            np.linspace(-size / 2, size / 2, int(size / 9) + 2) for size in (width, height)
        )
        return list((centre + across[:, None] + 1j * down).ravel())

    def covered(route: ArrowRoute) -> list[complex]:
        return route.trace() + filled(route.label, *label_size(label_lines(route.arrow.steps)))

    def crowding(points: list[complex]) -> float:
        distances = abs(np.array(points)[:, None] - np.array(taken))
        return float(np.maximum(11 - distances, 0).sum())

    routes = dict(layout.routes)
    loops = [route.arrow for (source, target), route in routes.items() if source == target]
    taken = [point for place in layout.places.values() for point in filled(place, 22, 22)]
    for (source, target), route in routes.items():
        taken += covered(route) if source != target else []
    for arrow in loops:
        turned = (loop_route(arrow, layout.places[arrow.source], side) for side in _AROUND)
        routes[arrow.ends] = min(turned, key=lambda route: round(crowding(covered(route)) / 8))
        taken += covered(routes[arrow.ends])
    sides = (-1j, -1, 1, 1j) if layout.downwards else (-1, -1j, 1j, 1)
    entered = [replace(layout, routes=routes, entrance=side) for side in sides]
    if 0 not in layout.places:
        return entered[0]
    return min(
        entered,
        key=lambda each: crowding([each.start_arrow()[0], *filled(each.start_arrow()[2], 24, 4)]),
    )


def _lay_out_with_sfdp(excerpt: AutomatonExcerpt, check: Check) -> dict[int, complex]:
    lines = ['digraph { overlap=prism; node [shape=circle, width=1.7, label=""];']
    lines += [f"{state};" for state in excerpt.states]
    lines += [f"{arrow.source} -> {arrow.target};" for arrow in excerpt.arrows]
    plain = run_graphviz("\n".join([*lines, "}"]), "sfdp", check)
    return {int(name): place for name, place in _parse_plain_layout(plain or "")[0].items()}


def _lay_out_in_columns(excerpt: AutomatonExcerpt) -> dict[int, complex]:
    """Place the states in columns by their distance from the centre, which is always fast."""
    depths = {excerpt.centre: 0}
    for arrow in excerpt.arrows:
        depths.setdefault(arrow.target, depths.setdefault(arrow.source, -1) + 1)
    columns: dict[int, list[int]] = defaultdict(list)
    for state, depth in depths.items():
        columns[depth].append(state)
    gap = 120 + 30 * math.sqrt(len(depths))
    return {
        state: complex(depth * gap, (row - len(states) / 2) * 110)
        for depth, states in columns.items()
        for row, state in enumerate(states)
    }


def lay_out_graph(
    excerpt: AutomatonExcerpt,
    downwards: bool = False,
    check: Check = lambda: None,
    gap: float = 0.42,
) -> GraphLayout:
    """Lay out an excerpt with dot, falling back to sfdp and then to columns if that is too slow.

    Args:
        downwards: Run from top to bottom, instead of from left to right.
        check: Called while waiting for Graphviz. It may raise to cancel.
        gap: The distance between a state and the next label, in inches.
    """
    check()
    if len(excerpt.arrows) <= _DOT_ARROWS and (
        layout := _lay_out_with_dot(excerpt, downwards, gap, check)
    ):
        return layout
    places = _lay_out_with_sfdp(excerpt, check) or _lay_out_in_columns(excerpt)
    routes = {arrow.ends: direct_route(arrow, places) for arrow in excerpt.arrows}
    return GraphLayout(excerpt, places, routes, downwards)


def lay_out_to_fit(
    excerpt: AutomatonExcerpt, width: float, height: float, check: Check = lambda: None
) -> GraphLayout:
    """Lay out as many of the busiest arrows as are legible in this area, spread out to fill it.

    Args:
        check: Called while waiting for Graphviz. It may raise to cancel.
    """

    def zoom(layout: GraphLayout) -> float:
        return layout.zoom_to_fit(width, height) * layout.loops_are_clear()

    for count in dict.fromkeys(min(count, len(excerpt.ranked)) for count in _FIRST_COUNTS):
        part = replace(excerpt, count=count)
        across, down = (lay_out_graph(part, way, check, _TIGHT) for way in (False, True))
        best = across if zoom(across) >= min(zoom(down), 1) else down
        if zoom(best) >= READABLE:
            enough = max(min(zoom(best), 1.2) * 0.97, READABLE)
            looser = (lay_out_graph(part, best.downwards, check, gap) for gap in _GAPS)
            return next((layout for layout in looser if zoom(layout) >= enough), best)
    return best
