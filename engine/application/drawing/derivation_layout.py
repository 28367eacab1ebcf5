"""Lay out an LTAG derivation: its elementary trees in a row, and its derivation tree."""

from collections.abc import Callable
from typing import NamedTuple

from engine.models.ltag.derivations import Derivation, DerivationStep, dependents_of
from engine.models.ltag.trees import OPERATIONS, sites_of
from engine.support.formatting import truncate

ROW = 34.0
_GAP, _TREE_GAP, _CLEARANCE = 8.0, 20.0, 9.0


class Caption(NamedTuple):
    """Text placed by its centre. It belongs to the tree of ``word``."""

    text: str
    x: float
    y: float
    word: int
    is_word: bool = False


class DiagramLine(NamedTuple):
    """A line of a diagram. ``operation`` is None for a branch within an elementary tree."""

    start: tuple[float, float]
    end: tuple[float, float]
    operation: int | None = None


class Diagram(NamedTuple):
    captions: list[Caption]
    lines: list[DiagramLine]
    width: float
    height: float


def describe_step(derivation: Derivation, at: int) -> str:
    """Describe in a sentence which tree the word at ``at`` anchors, and where it attaches."""
    step = derivation[at]
    said = f"“{step.word}” anchors the {step.tree.kind} tree {step.tree}"
    if step.parent < 0:
        is_alone = sum(other.parent < 0 for other in derivation) == 1
        return f"{said}, which starts {'the derivation' if is_alone else 'a fragment'}."
    host = derivation[step.parent]
    site = sites_of(host.tree)[step.site]
    return f"{said}: {OPERATIONS[site.operation]} at {site.label.strip()} of “{host.word}”."


def lay_out_elementary_trees(derivation: Derivation, measure: Callable[[str], float]) -> Diagram:
    """Lay out the elementary trees side by side, each with its spine upright over its word.

    Args:
        measure: Returns the width of a text.
    """
    bottom = ROW * (max(len(step.tree.rows()) for step in derivation) + 1.5)
    captions: list[Caption] = []
    lines: list[DiagramLine] = []
    edge = _TREE_GAP / 2
    for at, step in enumerate(derivation):
        nodes = _nodes(step, measure)
        spine = edge - min(x - measure(text) / 2 for text, x, _ in nodes)
        edge = spine + max(x + measure(text) / 2 for text, x, _ in nodes) + _TREE_GAP
        top = max(level for _, _, level in nodes)
        for text, x, level in nodes:
            y = bottom - ROW * level
            captions.append(Caption(text, spine + x, y, at, level == 0))
            if level < top:
                lines.append(
                    DiagramLine((spine, y - ROW + _CLEARANCE), (spine + x, y - _CLEARANCE))
                )
    return Diagram(captions, lines, edge, bottom + ROW / 2)


def _nodes(step: DerivationStep, measure: Callable[[str], float]) -> list[tuple[str, float, int]]:
    """Return each node's text, its distance from the spine and its level above the word."""
    nodes = [(truncate(step.word, 24), 0.0, 0), (step.tag, 0.0, 1)]
    below = step.tag
    for level, (label, before, after) in enumerate(step.tree.rows(), 1):
        for direction, leaves in ((-1, before[::-1]), (1, after)):
            reach = measure(below) / 2
            for leaf in leaves:
                nodes.append((leaf, direction * (reach + _GAP + measure(leaf) / 2), level))
                reach += _GAP + measure(leaf)
        nodes.append((label, 0.0, level + 1))
        below = label
    return nodes


def lay_out_derivation_tree(derivation: Derivation, measure: Callable[[str], float]) -> Diagram:
    """Lay out the derivation tree, with the words in order and each below its parent word.

    Args:
        measure: Returns the width of a text.
    """
    order, dependents = dependents_of(derivation)
    depths = [0] * len(derivation)
    for at in order:
        order += dependents[at]
        for dependent in dependents[at]:
            depths[dependent] = depths[at] + 1
    captions, edge = [], _TREE_GAP / 2
    for at, step in enumerate(derivation):
        word = truncate(step.word, 24)
        captions.append(Caption(word, edge + measure(word) / 2, ROW * (depths[at] + 0.5), at, True))
        edge += measure(word) + _TREE_GAP
    lines = [
        DiagramLine(
            (captions[step.parent].x, captions[step.parent].y + _CLEARANCE),
            (caption.x, caption.y - _CLEARANCE),
            step.tree.operation,
        )
        for step, caption in zip(derivation, captions, strict=True)
        if step.parent >= 0
    ]
    return Diagram(captions, lines, edge, ROW * (max(depths) + 1))
