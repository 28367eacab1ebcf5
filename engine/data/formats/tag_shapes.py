"""Heuristics that tell tags from words, for detecting formats."""

from collections.abc import Sequence

_ENOUGH = 30


def split_tag(token: str) -> tuple[str, str] | None:
    r"""The halves of ``word/TAG``.

    >>> split_tag("and/or/CC"), split_tag(r"1\/2")
    (('and/or', 'CC'), None)
    """
    word, _, tag = token.rpartition("/")
    escaped = len(word) > 1 and word.endswith("\\")
    return (word, tag) if word and tag and not escaped else None


def look_like_tags(pairs: Sequence[tuple[str, str]], parted: bool) -> bool:
    """Whether the second of each pair is the first one's tag.

    Tags are in capitals, or else few. ``parted`` says that a tab or slash separated the two, which
    is rare in prose, so that less evidence is needed.
    """
    lettered = [(word, tag) for word, tag in pairs if any(map(str.isalpha, tag))]
    if not lettered:
        return bool(pairs) and (parted or all(tag == "_" for _, tag in pairs))
    words, tags = zip(*lettered, strict=True)
    if 2 * sum(" " in tag or tag.endswith(">") for tag in tags) > len(tags):
        return False
    capitals = 2 * sum(tag[:2].isupper() and tag != "I" for tag in tags) > len(tags)
    few = 3 * len(set(tags)) < 2 * len(set(words))
    if parted:
        return capitals or few or len(tags) < _ENOUGH
    return capitals or (few and len(tags) >= _ENOUGH)
