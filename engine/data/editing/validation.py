"""Validate the arguments of an edit. Each check raises ``EditError`` with a message to show."""

from collections.abc import Iterable, Sequence

from engine.data.corpus.labels import EMPTY_TAG, ROOT_LABELS
from engine.data.corpus.record import Chunk, Record

# A word under one of these tags would be read back as markup.
_RESERVED_TAGS = (EMPTY_TAG, "CODE")


class EditError(ValueError):
    """An edit that cannot be made.

    Args:
        message: The reason, in words for the user.
        crossing: The existing chunks that the edit would cross, if that is the reason.
    """

    def __init__(self, message: str, crossing: Sequence[Chunk] = ()) -> None:
        super().__init__(message)
        self.crossing = tuple(crossing)


def _has_bad_character(text: str) -> bool:
    # Joiners and other format characters are not "printable", but many scripts need them.
    return any(c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" for c in text)


def is_name(text: str) -> bool:
    """Whether a text can be a label, tag or function: one token, with no control character."""
    return text.split() == [text] and not _has_bad_character(text)


def check_label(label: str, is_root: bool = False) -> None:
    if not is_root if label in ROOT_LABELS else not is_name(label):
        raise EditError(
            f"“{label}” cannot be a label here. A label has no spaces, and only the top of a "
            "tree can be ROOT, TOP or blank."
        )


def check_tag(tag: str, is_empty: bool = False) -> None:
    if not is_name(tag) or (tag in _RESERVED_TAGS and not is_empty):
        raise EditError(f"“{tag}” cannot be a tag. A tag has no spaces, and is not -NONE- or CODE.")


def check_function(name: str) -> None:
    if name and not is_name(name):
        raise EditError(f"“{name}” cannot be a function. A function has no spaces.")


def check_word(word: str) -> None:
    if not isinstance(word, str) or not word.strip():
        raise EditError("A word needs at least one character. To take a word out, delete it.")
    if word != word.strip() or _has_bad_character(word) or len(word.splitlines()) > 1:
        raise EditError("A word cannot hold a tab or a line break, or start or end with a space.")


def check_field(name: str, known: Iterable[str], text: str) -> None:
    if name not in known:
        raise EditError(f"There is no field {name!r} to edit; choose from {', '.join(known)}.")
    if not isinstance(text, str) or _has_bad_character(text) or len(text.splitlines()) > 1:
        raise EditError(f"The field {name} takes one line of text, with no tab.")


def check_nodes(record: Record, nodes: Iterable[int]) -> list[int]:
    """Check that there is at least one node and that all exist, and return them as a list."""
    listed = [int(node) for node in nodes]
    if not listed:
        raise EditError("Select a word or a phrase first.")
    for node in listed:
        if not -len(record.words) <= node < len(record.labels):
            raise EditError(f"This tree has no node {node}.")
    return listed


def check_phrase(record: Record, node: int) -> None:
    if check_nodes(record, [node])[0] < 0:
        raise EditError(f"“{record.words[~node]}” is a word. Select a phrase for this.")
