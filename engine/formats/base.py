"""What a format provides."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TextIO

from engine.corpus.corpus import Corpus
from engine.formats.batches import Sentences
from engine.formats.losses import Losses
from engine.formats.options import ReadingOptions

# The corpus has columns of these names, so no field may have one.
FIXED_COLUMNS = ("word", "tag", "label", "file")

Reader = Callable[[str, str], Corpus]
Writer = Callable[[Sentences, TextIO, Losses], None]


@dataclass(frozen=True)
class Format:
    """A file format.

    ``recognise`` rates the start of a file from 0 (not this format) to 1 (certainly this one).
    ``read`` takes the decoded text, with \\n line ends, and the file's name for messages.

    ``holds`` names what ``write`` keeps; the user is told about the rest. The names are "tree",
    "chunks", "tags", "empty" and "links", and fields as "word:lemma", "phrase:edge" or
    "sentence:id", with "word:*" for all. ``version_for`` picks the version to write a corpus in.

    ``is_in_comment`` tells whether some text stops within a comment of several lines.
    ``write_quickly`` gives the text that ``write`` would for some sentences, or else None.
    ``reader_for`` gives the reader to use in place of ``read``, for a format that has options.
    ``is_read_whole`` is for one whose parts refer to each other, so that it has no pieces.
    """

    name: str
    title: str
    recognise: Callable[[str], float]
    read: Reader
    write: Writer | None = None
    extensions: tuple[str, ...] = ()
    holds: tuple[str, ...] = ()
    version_for: "Callable[[Corpus], Format] | None" = None
    is_in_comment: Callable[[str], bool] = lambda text: False
    write_quickly: Callable[[Corpus], str | None] | None = None
    reader_for: Callable[[ReadingOptions], Reader] | None = None
    is_read_whole: bool = False

    @property
    def holds_only_dependencies(self) -> bool:
        return "word:head" in self.holds and "tree" not in self.holds
