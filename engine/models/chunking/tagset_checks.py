"""Check that a text is tagged, and with the tagset that a chunker expects."""

from collections.abc import Collection

import numpy as np

from engine.data.corpus.tagset import Tagset, matches
from engine.data.corpus.tagset_detection import REQUIRED_SHARE
from engine.data.corpus.text import Text
from engine.models.tagging.features import normalise_bracket_tag
from engine.support.errors import InputError, Problem


def require_tags(text: Text) -> None:
    """Raise ``InputError`` if a text has sentences but no part-of-speech tags."""
    if len(text) and not text.tagged_share:
        raise InputError(
            "This chunker needs part-of-speech tags, and the text has none. "
            "Tag it first, with Tools > Tag this text or gi-engine tag."
        )


def tags_title(tagset: Tagset) -> str:
    return "tags of no known tagset" if tagset.guessed else f"{tagset.title} tags"


def require_tagset(text: Text, tagset: Tagset, seen: Collection[str], made: str, file: str) -> None:
    """Raise ``InputError`` if the text is untagged, or too many of its tags are unknown.

    Args:
        tagset: The tagset that the chunker expects. All of its tags count as known.
        seen: Further known tags, such as those of the training text.
        made: The start of the error message, such as "This chunker was trained on".
        file: The file that the error names.
    """
    require_tags(text)
    known = {"", *map(normalise_bracket_tag, seen)}
    counts = np.bincount(text.tags, minlength=len(text.tag_names)).tolist()
    foreign = {
        name: count
        for name, count in zip(text.tag_names, counts, strict=True)
        if count and normalise_bracket_tag(name) not in known and not matches(name, tagset.tags)
    }
    share = sum(foreign.values()) / max(sum(counts), 1)
    if share > 1 - REQUIRED_SHARE:
        examples = ", ".join(sorted(foreign, key=lambda name: -foreign[name])[:5])
        cause = (
            f"{made} {tags_title(tagset)}, but the text has {tags_title(text.tagset)}: "
            f"{share:.0%} of its words have a tag that it does not know, such as {examples}."
        )
        raise InputError(Problem(file, None, cause))
