"""Split treebank labels such as NP-SBJ=2 into category, function tags and indices."""

import re
from typing import NamedTuple

EMPTY_TAG = "-NONE-"
MARKUP_TAGS = (EMPTY_TAG, "CODE")
INDUCED_LABEL = "X"
ADDED_ROOT = "VROOT"
ROOT_LABELS = frozenset({"", "ROOT", "TOP", "VROOT", "S1"})
PHRASE_KINDS = ("NP", "VP", "PP")

_CATEGORY = re.compile(r"-[^-]+-|.[^-=]*", re.DOTALL)
_INDICES = re.compile(r"(?:[-=][0-9]+)*$")
_INDEX = re.compile(r"(.+)-([0-9]{1,9})")


def category(label: str) -> str:
    """A label or tag without its function tags and indices.

    >>> category("NP-SBJ=2"), category("-LRB-"), category("--")
    ('NP', '-LRB-', '--')
    """
    match = _CATEGORY.match(label)
    return match.group() if match and any(map(str.isalnum, label)) else label


class LabelParts(NamedTuple):
    """The parts of a label, which ``str`` puts together again.

    >>> LabelParts.parse("NP-SBJ-TMP=2")
    LabelParts(category='NP', functions=('SBJ', 'TMP'), indices='=2')
    """

    category: str
    functions: tuple[str, ...] = ()
    indices: str = ""

    @staticmethod
    def parse(label: str) -> "LabelParts":
        base = category(label)
        rest = label[len(base) :]
        functions = _INDICES.sub("", rest)
        if functions[:1] not in "-":
            return LabelParts(base, (), rest)
        return LabelParts(base, tuple(functions.split("-")[1:]), rest[len(functions) :])

    def __str__(self) -> str:
        return "-".join([self.category, *self.functions]) + self.indices


def split_index(text: str) -> tuple[str, int | None]:
    """A label or an empty element without its index, and that index.

    >>> split_index("*T*-1"), split_index("NP-SBJ")
    (('*T*', 1), ('NP-SBJ', None))
    """
    match = _INDEX.fullmatch(text)
    return (match[1], int(match[2])) if match else (text, None)
