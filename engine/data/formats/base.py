"""The ``Format`` class, which describes how a file format is recognised, read and written."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TextIO

from engine.data.corpus.corpus import Corpus
from engine.data.formats.batches import WriterInput
from engine.data.formats.losses import ExportLosses
from engine.data.formats.options import ReadingOptions

# The corpus has columns of these names, so no field may have one.
FIXED_COLUMNS = ("word", "tag", "label", "file")

Reader = Callable[[str, str], Corpus]
Writer = Callable[[WriterInput, TextIO, ExportLosses], None]


@dataclass(frozen=True)
class Format:
    r"""A file format.

    Attributes:
        recognise: Rates the start of a file from 0 (not this format) to 1 (certainly this one).
        read: Takes the decoded text, with \n line ends, and the file's name for messages.
        holds: What ``write`` keeps; the user is told about the rest. The names are "tree",
            "chunks", "tags", "empty" and "links", and fields as "word:lemma", "phrase:edge" or
            "sentence:id", with "word:*" for all.
        version_for: Picks the version of the format in which to write a corpus.
        is_in_comment: Tells whether a text ends inside a comment of several lines.
        write_quickly: A fast path that returns the text that ``write`` would write, or None.
        reader_for: Returns the reader to use in place of ``read``, for a format with options.
        is_read_whole: Whether parts of a file refer to each other, so that it cannot be read in
            pieces.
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
