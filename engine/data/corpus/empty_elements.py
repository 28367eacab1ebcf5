"""Mark traces and other empty elements by the patterns of a tagset profile."""

import re
from dataclasses import replace

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import MARKUP_TAGS
from engine.data.corpus.tagset import USUAL_EMPTY_ELEMENTS, Tagset, compile_word_patterns
from engine.support.arrays import Flags, repeat_per_row


def apply_empty_elements(corpus: Corpus, profiles: Tagset | list[Tagset]) -> Corpus:
    """Correct the empty elements where a profile differs from the patterns that readers use.

    Sentences with chunks or heads stay as they are, since those refer to word positions.

    Args:
        profiles: The chosen profile, or all those that may be detected.
    """
    candidates = profiles if isinstance(profiles, list) else [profiles]
    if not len(corpus) or all(each.empty_elements == USUAL_EMPTY_ELEMENTS for each in candidates):
        return corpus
    listed = (corpus.tagset if isinstance(profiles, list) else profiles).empty_elements
    terminals, strings = corpus.terminals, corpus.strings

    def matching(column: str, pattern: re.Pattern[str]) -> Flags:
        flags, values = np.zeros(len(strings), np.bool_), terminals.texts[column]
        used = corpus.distinct(values)
        flags[used] = [bool(pattern.fullmatch(strings[at])) for at in used]
        return flags[values]

    def words(patterns: set[str]) -> Flags:
        return matching("word", compile_word_patterns(tuple(patterns)))

    was_empty = terminals.numbers["empty"]
    marked = matching("tag", compile_word_patterns(MARKUP_TAGS))
    dropped = words(set(USUAL_EMPTY_ELEMENTS)) & ~words(set(listed)) & ~marked
    empty = (was_empty & ~dropped) | words(set(listed).difference(USUAL_EMPTY_ELEMENTS))
    starts = terminals.offsets[:-1]
    fixed = corpus.has_chunks | np.logical_and.reduceat(empty, starts)
    if "head" in terminals.texts:
        fixed |= np.logical_or.reduceat(terminals.texts["head"] != 0, starts)
    empty = np.where(repeat_per_row(fixed, terminals.offsets), was_empty, empty)
    return replace(
        corpus, terminals=replace(terminals, numbers={**terminals.numbers, "empty": empty})
    )
