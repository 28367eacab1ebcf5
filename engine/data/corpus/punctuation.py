"""Classify the punctuation between words as breaks: comma, stop, bracket or hyphen."""

import unicodedata

import numpy as np
import regex  # type: ignore[import-untyped]

from engine.data.corpus.text import Text
from engine.support.arrays import Bytes, offsets_from, repeat_per_row

COMMA, STOP, OPENING, CLOSING, HYPHEN, SENTENCE = 1, 2, 4, 8, 16, 32
PAUSE = COMMA | STOP | SENTENCE
# A text whose punctuation has been cut out can keep its breaks in a field of this name.
BREAKS = "breaks"
_SPELLED = {"-LRB-": "(", "-LSB-": "[", "-LCB-": "{", "-RRB-": ")", "-RSB-": "]", "-RCB-": "}"}
_STOP = regex.compile(r"[\p{Terminal_Punctuation}…–—―]+|--+")


def kind_of_mark(mark: str) -> int:
    """The break bit of a mark. Quotation marks give 0, as they often stand inside a phrase.

    >>> [kind_of_mark(mark) for mark in ("،", "।", "-LRB-", "„")] == [COMMA, STOP, OPENING, 0]
    True
    """
    mark = _SPELLED.get(mark, mark) or " "
    name, category = unicodedata.name(mark[0], ""), unicodedata.category(mark[0])
    if "QUOTATION" in name:
        return 0
    if category in ("Ps", "Pe"):
        return OPENING if category == "Ps" else CLOSING
    if "COMMA" in name.split():
        return COMMA
    if _STOP.fullmatch(mark):
        return STOP
    return HYPHEN if mark in ("-", "‐", "/", "・") else 0


def find_breaks(text: Text) -> Bytes:
    """The marks before each content word, as bits. A sentence's first word has ``SENTENCE``."""
    content = text.content
    if BREAKS in text.fields:
        breaks = text.fields[BREAKS].astype(np.uint8)
    else:
        places = np.flatnonzero(text.punctuation)
        marks, which = np.unique(text.words[places], return_inverse=True)
        kinds = np.array([kind_of_mark(text.vocabulary[mark]) for mark in marks.tolist()], np.uint8)
        following = offsets_from(~text.punctuation)[places]
        is_inside = following < repeat_per_row(content.offsets[1:], text.offsets)[places]
        breaks = np.zeros(len(content.words), np.uint8)
        np.bitwise_or.at(breaks, following[is_inside], kinds[which][is_inside])
    firsts = content.offsets[:-1][content.lengths > 0]
    breaks[firsts] = breaks[firsts] & OPENING | SENTENCE
    return breaks
