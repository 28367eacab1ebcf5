"""The geometry of an automaton's diagram: the positions of its states, arrows and labels.

Points are complex numbers, x + iy. Units are pixels, and y increases downwards.
"""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from operator import mul

from engine.application.drawing.graph_labels import label_lines, label_size
from engine.models.automata.excerpt import Arrow, AutomatonExcerpt, Ends

RADIUS, START_ARROW, TIP = 19.0, 22.0, 9.0
_ALONG = [
    [math.comb(3, k) * (t / 8) ** k * (1 - t / 8) ** (3 - k) for k in range(4)] for t in range(9)
]


@dataclass(frozen=True)
class ArrowRoute:
    """The path of an arrow, and the centre of its label.

    ``points`` are the control points of consecutive cubic Bézier curves, which end at the base of
    the arrowhead.
    """

    arrow: Arrow
    points: tuple[complex, ...]
    label: complex

    def trace(self) -> list[complex]:
        """Points along the curves."""
        curves = [self.points[at : at + 4] for at in range(0, len(self.points) - 3, 3)]
        return [sum(map(mul, weights, curve)) for curve in curves for weights in _ALONG]

    def head(self, centre: complex, width: float) -> list[complex]:
        """The corners of the arrowhead, which points at its state's ``centre``."""
        base = self.points[-1]
        forward = _direction(centre - base)
        wing = forward * 1j * (3 + width * 0.7)
        return [centre - forward * RADIUS, base + wing, base - wing]


@dataclass(frozen=True, eq=False)
class GraphLayout:
    """A laid-out automaton. ``entrance`` is the direction from which the start arrow comes."""

    excerpt: AutomatonExcerpt
    places: Mapping[int, complex]
    routes: Mapping[Ends, ArrowRoute]
    downwards: bool = False
    entrance: complex = -1

    def start_arrow(self) -> tuple[complex, complex, complex]:
        """Return the start arrow's tail and tip, and the centre of the word "start"."""
        tip = self.places[0] + self.entrance * RADIUS
        tail = tip + self.entrance * START_ARROW
        return tail, tip, tail + self.entrance * (8 + 10 * abs(self.entrance.real))

    def bounds(self) -> tuple[complex, complex]:
        corner = complex(RADIUS, RADIUS)
        points = [place + sign * corner for place in self.places.values() for sign in (1, -1)]
        points += (
            [self.start_arrow()[2] + c for c in (16 + 6j, -16 - 6j)] if 0 in self.places else []
        )
        for route in self.routes.values():
            half = complex(*label_size(label_lines(route.arrow.steps))) / 2
            points += [*route.trace(), route.label - half, route.label + half]
        xs, ys = [point.real for point in points], [point.imag for point in points]
        return complex(min(xs) - 6, min(ys) - 6), complex(max(xs) + 6, max(ys) + 6)

    def zoom_to_fit(self, width: float, height: float) -> float:
        low, high = self.bounds()
        return min(width / (high - low).real, height / (high - low).imag)

    def loops_are_clear(self) -> bool:
        """Whether no self-loop's label covers another arrow, as happens at a crowded state."""
        loops = [route for (source, target), route in self.routes.items() if source == target]
        for loop in loops:
            width, height = label_size(label_lines(loop.arrow.steps))
            for route in self.routes.values():
                offsets = (point - loop.label for point in route.trace() if route is not loop)
                if any(
                    abs(at.real) < width / 2 - 4 and abs(at.imag) < height / 2 - 4 for at in offsets
                ):
                    return False
        return True

    def with_state_at(self, state: int, place: complex) -> "GraphLayout":
        """Return a copy with one state moved and its arrows rerouted."""
        places, routes = {**self.places, state: place}, dict(self.routes)
        shift = place - self.places[state]
        for ends, route in self.routes.items():
            if ends == (state, state):
                points = tuple(point + shift for point in route.points)
                routes[ends] = ArrowRoute(route.arrow, points, route.label + shift)
            elif state in ends:
                routes[ends] = direct_route(route.arrow, places)
        return replace(self, places=places, routes=routes)


def _direction(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def loop_route(arrow: Arrow, centre: complex, outwards: complex = -1j) -> ArrowRoute:
    out, back = outwards * cmath.rect(1, -0.5), outwards * cmath.rect(1, 0.5)
    points = (out * RADIUS, out * 52, back * 52, back * (RADIUS + TIP))
    half = complex(*label_size(label_lines(arrow.steps))) / 2
    to_rim = 1 / max(abs(outwards.real) / half.real, abs(outwards.imag) / half.imag)
    return ArrowRoute(arrow, tuple(centre + p for p in points), centre + outwards * (39 + to_rim))


def direct_route(arrow: Arrow, places: Mapping[int, complex]) -> ArrowRoute:
    """Route an arrow with a slight curve, so that it does not overlap the opposite arrow."""
    start, end = places[arrow.source], places[arrow.target]
    if arrow.source == arrow.target:
        return loop_route(arrow, start)
    bend = (start + end) / 2 - (end - start) * 0.2j
    first = start + _direction(bend - start) * RADIUS
    last = end + _direction(bend - end) * (RADIUS + TIP)
    points = (first, (first + 2 * bend) / 3, (last + 2 * bend) / 3, last)
    return ArrowRoute(arrow, points, (first + 2 * bend + last) / 4)
