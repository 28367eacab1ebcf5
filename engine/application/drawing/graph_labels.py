"""The label text and line width of the arrows in an automaton's diagram."""

import math
from collections.abc import Sequence

from engine.application.drawing.plots import printable
from engine.models.automata.automaton import PathStep
from engine.support.formatting import truncate

FONT, LINE = 12.0, 14.0
_NAMED = 4


def format_probability(probability: float) -> str:
    """Format a probability compactly.

    >>> tuple(map(format_probability, (1, 0.456, 0.0004, 0.999)))
    ('1', '.46', '<.01', '>.99')
    """
    if probability > 0.995:
        return "1" if probability > 1 - 1e-9 else ">.99"
    return "<.01" if probability < 0.005 else f"{probability:.2f}"[1:]


def label_lines(steps: Sequence[PathStep]) -> list[str]:
    """Return an arrow's label: its likeliest symbols and probabilities, and a count of others."""
    floor = max(steps[0].probability / 12, min(steps[0].probability, 0.005))
    named = [step for step in steps[:_NAMED] if step.probability >= floor]
    named = list(steps) if len(steps) == len(named) + 1 <= _NAMED else named
    lines = [
        f"{printable(truncate(step.symbol, 14))} {format_probability(step.probability)}"
        for step in named
    ]
    rest = len(steps) - len(named)
    return [*lines, f"+{rest} more"] if rest else lines


def label_size(lines: Sequence[str]) -> tuple[float, float]:
    """Estimate a label's width and height generously, without a font."""

    def ems(letter: str) -> float:
        return 0.33 if letter in " .I" else 1.0 if letter in "MW" or ord(letter) > 0x2E7F else 0.68

    return FONT * max(sum(map(ems, line)) for line in lines) + 6, LINE * len(lines) + 3


def line_width(probability: float) -> float:
    return 0.8 + 3.2 * math.pow(probability, 0.75)
