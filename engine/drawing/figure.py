"""A figure for a paper: one tree or two, as plain lines and text that every format can draw."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.drawing.layout import FONT_SIZES, Box, Branches, Layout, Point, Role, estimated_width
from engine.drawing.outline import Outline, lined_up
from engine.drawing.styles import STYLES, Style
from engine.evaluation.marks import Mark

INK, FAINT = "#000000", "#555555"
PLAIN = Style("", "", INK, INK, (), 1)
POINTS_A_UNIT = 0.72
_MARGIN, _BETWEEN, _HEADING, _SAMPLE = 6.0, 16.0, 22.0, 28.0
_LONG_SENTENCE = 15


@dataclass(frozen=True)
class Figure:
    """Each panel is a title and a tree. With ``compact`` None, long sentences are compact."""

    panels: Sequence[tuple[str, Outline]]
    stacked: bool = False
    compact: bool | None = None
    marked: bool = True
    keyed: bool = True

    @property
    def is_compact(self) -> bool:
        longest = max(len(outline.terminals) for _, outline in self.panels)
        return longest > _LONG_SENTENCE if self.compact is None else self.compact

    def layouts(self) -> list[Layout]:
        branches = Branches.SQUARE if self.is_compact else Branches.SLANTED
        return lined_up([outline for _, outline in self.panels], branches)

    def mark_of(self, outline: Outline, phrase: int) -> Mark | None:
        return outline.tree.mark_of(outline.phrases[phrase]) if self._marks(outline) else None

    def key(self) -> list[Mark]:
        """The marks that are drawn."""
        if not self.keyed:
            return []
        used = {
            self.mark_of(outline, phrase)
            for (_, outline), layout in zip(self.panels, self.layouts(), strict=True)
            for phrase in layout.phrases
        }
        return sorted((mark for mark in Mark if mark in used), key=lambda m: m is Mark.UNSCORED)

    def _marks(self, outline: Outline) -> bool:
        return self.marked and bool(outline.tree.marks)


class Lettering(NamedTuple):
    """Text centred on a box. If it is ``backed``, it hides the lines behind it."""

    box: Box
    size: int
    colour: str
    backed: bool = False
    from_left: bool = False

    @property
    def origin(self) -> Point:
        """The point on the baseline that the text is anchored to."""
        return self.box.x - self.from_left * self.box.width / 2, self.box.y + self.size * 0.35


@dataclass
class Picture:
    width: float = 0
    height: float = 0
    lines: list[tuple[Sequence[Point], Style]] = field(default_factory=list)
    texts: list[Lettering] = field(default_factory=list)

    def write(self, text: str, left: float, middle: float, role: Role) -> float:
        """Gives the right edge."""
        width = estimated_width(text, role)
        box = Box(text, left + width / 2, middle, width)
        self.texts.append(Lettering(box, FONT_SIZES[role], INK, from_left=True))
        self.width = max(self.width, left + width + _MARGIN)
        return left + width


def picture_of(figure: Figure) -> Picture:
    picture, layouts = Picture(), figure.layouts()
    tallest = max(layout.height for layout in layouts)
    left = top = _MARGIN
    for (title, outline), layout in zip(figure.panels, layouts, strict=True):
        if title:
            picture.write(title, left, top + _HEADING / 2 - 3, Role.WORD)
        bottom = top + _HEADING * bool(title) + (layout.height if figure.stacked else tallest)
        _add_tree(picture, figure, outline, layout, (left, bottom - layout.height))
        picture.width = max(picture.width, left + layout.width + _MARGIN)
        picture.height = bottom + _MARGIN
        left, top = (left, bottom + _MARGIN) if figure.stacked else (picture.width + _BETWEEN, top)
    if key := figure.key():
        _add_key(picture, key)
    return picture


def _add_tree(
    picture: Picture, figure: Figure, outline: Outline, layout: Layout, corner: Point
) -> None:
    def style(phrase: int) -> Style:
        mark = figure.mark_of(outline, phrase)
        return PLAIN if mark is None else STYLES[mark]

    def write(box: Box, role: Role, colour: str) -> None:
        if box.text:
            moved = Box(box.text, box.x + corner[0], box.y + corner[1], box.width, box.height)
            picture.texts.append(Lettering(moved, FONT_SIZES[role], colour, role is Role.LABEL))

    for branch in layout.branches:
        points = [(x + corner[0], y + corner[1]) for x, y in branch.points]
        picture.lines.append((points, style(branch.parent)))
    for phrase, box in layout.phrases.items():
        write(box, Role.LABEL, style(phrase).light)
    for box in layout.tags:
        write(box, Role.TAG, FAINT)
    for box in layout.words:
        write(box, Role.WORD, INK)


def _add_key(picture: Picture, key: list[Mark]) -> None:
    left, middle, room = _MARGIN, picture.height + 6, picture.width
    for style in (STYLES[mark] for mark in key):
        if left > _MARGIN and left + _SAMPLE + estimated_width(style.title, Role.TAG) > room:
            left, middle = _MARGIN, middle + 18
        picture.lines.append(([(left, middle), (left + _SAMPLE, middle)], style))
        left = picture.write(style.title, left + _SAMPLE + 5, middle, Role.TAG) + 10
    picture.height = middle + 8 + _MARGIN
