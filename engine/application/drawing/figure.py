"""Compose a tree figure for publication: one or two trees, with their titles and a legend."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.application.drawing.layout import Box, BranchStyle, TextRole, TreeLayout, estimate_width
from engine.application.drawing.outline import VisibleTree, lay_out_aligned
from engine.application.drawing.picture import PaintOptions, Picture, TextItem, paint_tree
from engine.application.drawing.styles import STYLES
from engine.application.drawing.wrapping import wrap_trees
from engine.evaluation.marks import Mark

_LOOK = PaintOptions()
POINTS_PER_UNIT = 0.72
_MARGIN, _BETWEEN, _HEADING, _SAMPLE = 6.0, 16.0, 22.0, 28.0
_LONG_SENTENCE = 15


@dataclass(frozen=True)
class TreeFigure:
    """The content and options of a tree figure.

    Attributes:
        panels: The title and tree of each panel.
        stacked: Put the panels one above the other, instead of side by side.
        compact: Use square branches. With None, only long sentences do.
        marked: Show how each phrase compares with the gold tree.
        keyed: Add a legend of the marks.
        example: In LaTeX, set the sentence as a numbered, glossed example with the trees below.
        line_width: If given, wrap each tree into lines of this width.
    """

    panels: Sequence[tuple[str, VisibleTree]]
    stacked: bool = False
    compact: bool | None = None
    marked: bool = True
    keyed: bool = True
    example: bool = False
    line_width: float | None = None

    @property
    def is_compact(self) -> bool:
        longest = max(len(outline.terminals) for _, outline in self.panels)
        return longest > _LONG_SENTENCE if self.compact is None else self.compact

    def layouts(self) -> list[TreeLayout]:
        if self.line_width:
            return [wrap_trees([o], self.line_width, estimate_width)[0] for _, o in self.panels]
        branches = BranchStyle.SQUARE if self.is_compact else BranchStyle.SLANTED
        return lay_out_aligned([outline for _, outline in self.panels], branches)

    def mark_of(self, outline: VisibleTree, phrase: int) -> Mark | None:
        return outline.tree.mark_of(outline.phrases[phrase]) if self._marks(outline) else None

    def key(self) -> list[Mark]:
        """Return the marks for the legend, which are those that occur in the figure."""
        if not self.keyed:
            return []
        used = {
            self.mark_of(outline, phrase)
            for (_, outline), layout in zip(self.panels, self.layouts(), strict=True)
            for phrase in layout.phrases
        }
        return sorted((mark for mark in Mark if mark in used), key=lambda m: m is Mark.UNSCORED)

    def _marks(self, outline: VisibleTree) -> bool:
        return self.marked and bool(outline.tree.marks)


def paint_figure(figure: TreeFigure) -> Picture:
    """Lay out and paint a whole figure."""
    picture, layouts = Picture(), figure.layouts()
    # Trees that stand side by side are aligned by their words, because only the last one has the
    # translation below it.
    above = [layout.words[0].y for layout in layouts]
    left = top = _MARGIN
    for (title, outline), layout in zip(figure.panels, layouts, strict=True):
        if title:
            _write(picture, title, left, top + _HEADING / 2 - 3, TextRole.WORD)
        lower = 0 if figure.stacked else max(above) - layout.words[0].y
        bottom = top + _HEADING * bool(title) + lower + layout.height
        tree = paint_tree(outline, layout, _LOOK._replace(marks=figure.marked))
        picture.add(tree, left, bottom - layout.height)
        picture.width = max(picture.width, left + layout.width + _MARGIN)
        picture.height = max(picture.height, bottom + _MARGIN)
        left, top = (left, bottom + _MARGIN) if figure.stacked else (picture.width + _BETWEEN, top)
    if key := figure.key():
        _add_legend(picture, key)
    return picture


def _write(picture: Picture, text: str, left: float, middle: float, role: TextRole) -> float:
    """Add left-aligned text to the picture, and return its right edge."""
    width = estimate_width(text, role)
    box = Box(text, left + width / 2, middle, width)
    picture.texts.append(TextItem(box, role, _LOOK.ink, from_left=True))
    picture.width = max(picture.width, left + width + _MARGIN)
    return left + width


def _add_legend(picture: Picture, key: list[Mark]) -> None:
    left, middle, room = _MARGIN, picture.height + 6, picture.width
    for style in (STYLES[mark] for mark in key):
        if left > _MARGIN and left + _SAMPLE + estimate_width(style.title, TextRole.TAG) > room:
            left, middle = _MARGIN, middle + 18
        picture.lines.append(([(left, middle), (left + _SAMPLE, middle)], _LOOK.stroke(style)))
        left = _write(picture, style.title, left + _SAMPLE + 5, middle, TextRole.TAG) + 10
    picture.height = middle + 8 + _MARGIN
