"""The line styles that show how a phrase compares with the gold tree.

They differ in dash pattern as well as in colour.
"""

from typing import NamedTuple

from engine.evaluation.marks import Mark


class MarkStyle(NamedTuple):
    """A line style with its legend text, and colours for light and dark backgrounds.

    The lengths in ``dashes`` are multiples of the line width.
    """

    title: str
    help: str
    light: str
    dark: str
    dashes: tuple[float, ...]
    width: float


# Hues from Okabe and Ito's colour-blind-safe palette, darkened or lightened for contrast.
STYLES = {
    Mark.UNSCORED: MarkStyle(
        "not scored", "This protocol does not count it.", "#6b7280", "#9ca3af", (), 1
    ),
    Mark.MATCHED: MarkStyle("matched", "It is in both trees.", "#0072b2", "#56b4e9", (), 1.8),
    Mark.MISSING: MarkStyle(
        "missing", "It is only in the gold tree.", "#a86a00", "#e69f00", (4, 2.5), 1.8
    ),
    Mark.EXTRA: MarkStyle(
        "extra",
        "It is not in the gold tree, but crosses nothing there.",
        "#a24f88",
        "#dd9cc3",
        (1, 2),
        1.8,
    ),
    Mark.CROSSING: MarkStyle(
        "crossing", "It crosses a gold phrase.", "#c4350a", "#ff7a50", (5, 1.5, 1, 1.5), 2.2
    ),
}
SECONDARY = MarkStyle("secondary edge", "A node's extra parent.", "#00785a", "#3fd0a4", (3, 2), 1.3)
