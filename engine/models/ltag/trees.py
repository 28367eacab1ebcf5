"""LTAG elementary trees, and the sites at which other trees attach to them."""

from functools import lru_cache
from typing import NamedTuple

SUBSTITUTION, SISTER, ADJUNCTION = range(3)
OPERATIONS = ("substitution", "sister adjunction", "adjunction")
LEFT, RIGHT, EITHER = range(3)
ANCHOR = "◇"
# The label of a slot for one word with no phrase of its own.
WORD = "\nword"


class SpineNode(NamedTuple):
    """A phrase on the path up from the anchor, with its substitution slots, innermost first."""

    label: str
    left: tuple[str, ...] = ()
    right: tuple[str, ...] = ()


class Site(NamedTuple):
    """An attachment site in the spine node at ``level``.

    A substitution site has its slot's label, and takes exactly one tree. Any other site has the
    node's label, and takes trees until "no adjunction" is chosen.
    """

    operation: int
    label: str
    side: int
    level: int

    @property
    def takes(self) -> tuple[int, str, int]:
        return self.operation, self.label, self.side if self.operation == SISTER else EITHER


class ElementaryTree(NamedTuple):
    """An elementary tree without its anchor's word and tag. ``spine`` goes up from the anchor.

    An initial tree is used by substitution. An auxiliary tree is used by adjunction: its top node
    has a foot as its outermost child, and it stands on ``side`` of the foot. A modifier tree
    becomes a child of a node labelled ``host``, on ``side`` of the head.

    >>> print(ElementaryTree((SpineNode("VP", right=("NP",)), SpineNode("S", left=("NP",)))))
    (S NP↓ (VP ◇ NP↓))
    >>> spine = SpineNode("PP", right=("NP",)), SpineNode("NP")
    >>> print(ElementaryTree(spine, ADJUNCTION, "NP", RIGHT))
    (NP NP* (PP ◇ NP↓))
    """

    spine: tuple[SpineNode, ...] = ()
    operation: int = SUBSTITUTION
    host: str = ""
    side: int = EITHER

    @property
    def root(self) -> str:
        return self.spine[-1].label if self.spine else WORD

    @property
    def needs(self) -> tuple[int, str, int]:
        """The attachment class: the tree fits exactly those sites whose ``takes`` equals it."""
        if self.operation == SUBSTITUTION:
            return SUBSTITUTION, self.root, EITHER
        return self.operation, self.host, self.side if self.operation == SISTER else EITHER

    @property
    def kind(self) -> str:
        return ("initial", "modifier", "auxiliary")[self.operation]

    def has_foot_at(self, level: int) -> bool:
        return self.operation == ADJUNCTION and level == len(self.spine) - 1

    def rows(self) -> list[tuple[str, list[str], list[str]]]:
        """Each node from the bottom up: its label, and its leaves before and after the spine."""
        rows = [
            (node.label, [*map(slot_name, node.left[::-1])], [*map(slot_name, node.right)])
            for node in self.spine
        ]
        if self.operation == SISTER:
            rows.append((self.host, [], []))
        if self.operation != SUBSTITUTION:
            rest = "…" if self.operation == SISTER else f"{self.host}*"
            _, before, after = rows[-1]
            if self.side == LEFT:
                after.append(rest)
            else:
                before.insert(0, rest)
        return rows

    def __str__(self) -> str:
        text = ANCHOR
        for label, before, after in self.rows():
            text = f"({' '.join([label, *before, text, *after])})"
        return text


def slot_name(label: str) -> str:
    return f"{label.strip()}↓"


@lru_cache(maxsize=1 << 15)
def sites_of(tree: ElementaryTree) -> tuple[Site, ...]:
    """List a tree's sites in the order in which they are filled.

    Each node has its right sites, then its left sites, and then its adjunction site. Nothing
    adjoins at an auxiliary tree's root: further trees adjoin at the same host instead.
    """
    sites = []
    for level, node in enumerate(tree.spine):
        for side, slots in ((RIGHT, node.right), (LEFT, node.left)):
            gap = Site(SISTER, node.label, side, level)
            sites.append(gap)
            for slot in slots:
                sites += [Site(SUBSTITUTION, slot, side, level), gap]
        if not tree.has_foot_at(level):
            sites.append(Site(ADJUNCTION, node.label, EITHER, level))
    return tuple(sites)
