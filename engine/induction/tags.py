"""Which words, and which spans, have certain tags."""

import numpy as np

from engine.arrays import Flags, offsets_from
from engine.corpus.spans import Spans
from engine.corpus.tagset import matches
from engine.corpus.text import Text
from engine.induction.base import PLACEHOLDERS


def tagged(text: Text, patterns: tuple[str, ...]) -> Flags:
    """Which words have one of these tags, as a tagset profile writes them."""
    return np.array([matches(name, patterns) for name in text.tag_names], bool)[text.tags]


def holds(text: Text, spans: Spans, patterns: tuple[str, ...]) -> Flags:
    """Which spans have such a word inside."""
    before, first = offsets_from(tagged(text, patterns)), text.offsets[spans.sentence]
    found: Flags = before[first + spans.end] > before[first + spans.start]
    return found


def is_placeholder(text: Text) -> Flags:
    """Which words stand in for a whole chunk."""
    return np.array([name in PLACEHOLDERS.values() for name in text.tag_names], bool)[text.tags]
