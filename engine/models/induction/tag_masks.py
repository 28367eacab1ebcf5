"""Boolean masks of the words and spans that have certain part-of-speech tags."""

import numpy as np

from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import matches
from engine.data.corpus.text import Text
from engine.models.induction.base import PLACEHOLDERS
from engine.support.arrays import Flags, offsets_from


def has_tag(text: Text, patterns: tuple[str, ...]) -> Flags:
    """Flag the words whose tag matches one of the patterns, written as in a tagset profile."""
    return np.array([matches(name, patterns) for name in text.tag_names], bool)[text.tags]


def contains_tag(text: Text, spans: Spans, patterns: tuple[str, ...]) -> Flags:
    """Flag the spans that contain a word whose tag matches one of the patterns."""
    before, first = offsets_from(has_tag(text, patterns)), text.offsets[spans.sentence]
    found: Flags = before[first + spans.end] > before[first + spans.start]
    return found


def is_placeholder(text: Text) -> Flags:
    """Flag the tokens that replace a whole chunk."""
    return np.array([name in PLACEHOLDERS.values() for name in text.tag_names], bool)[text.tags]
