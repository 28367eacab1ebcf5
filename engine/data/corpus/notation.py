"""Format a tree as labelled brackets, with the Penn Treebank's escapes."""

import re
from collections.abc import Sequence

from engine.data.corpus.labels import EMPTY_TAG
from engine.data.corpus.record import Record

_NEEDS_ESCAPE = re.compile(r"[() \t\r\n\f\v]|^\xa0|\xa0$")
_ESCAPES = {"(": "-LRB-", ")": "-RRB-"}
# Penn Treebank tokens that running text spells otherwise.
PLAIN_SPELLINGS = {"-LCB-": "{", "-RCB-": "}", "-LSB-": "[", "-RSB-": "]", "``": '"', "''": '"'}


def escape_brackets(text: str) -> str:
    """
    >>> escape_brackets("dog(s)"), escape_brackets("New York")
    ('dog-LRB-s-RRB-', 'New_York')
    """
    return _NEEDS_ESCAPE.sub(lambda match: _ESCAPES.get(match.group(), "_"), text)


def unescape_brackets(word: str) -> str:
    return word.replace("-LRB-", "(").replace("-RRB-", ")")


def unescape_label(label: str) -> str:
    """As for a word, except that the Penn tags -LRB- and -RRB- are names in their own right."""
    return label if label.startswith(("-LRB-", "-RRB-")) else unescape_brackets(label)


def format_leaf(tag: str, content: str) -> str:
    """Format a terminal whose content is already escaped."""
    if not content:
        return f"({escape_brackets(tag)})"
    return f"({escape_brackets(tag)} {content})" if tag else content


def penn_leaves(record: Record) -> list[str]:
    """The terminals as the Penn Treebank writes them, each empty element under -NONE-."""
    leaves = []
    for word, tag, empty in zip(record.words, record.tags, record.empty, strict=True):
        content = escape_brackets(word)
        if empty and word and tag not in (EMPTY_TAG, "CODE"):
            content = format_leaf(EMPTY_TAG, content)
        leaves.append(format_leaf(tag, content))
    return leaves


def format_tree(record: Record, leaves: Sequence[str]) -> str:
    """Format the tree on one line. ``leaves`` has the text of each terminal."""
    pieces = []
    for node in record.walk():
        if node is None:
            pieces.append(")")
        elif node < 0:
            pieces.append(" " + leaves[~node])
        else:
            pieces.append(" (" + escape_brackets(record.labels[node]))
    return "".join(pieces)[1:]
