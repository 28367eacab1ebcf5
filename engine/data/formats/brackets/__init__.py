"""Read and write Penn Treebank brackets and their dialects.

``comments`` are taken out first. Then ``tokens`` scans the bytes, ``tree_boundaries`` finds where
each tree starts and ends, ``columns`` builds the trees, and ``dialects`` decides what their leaves
mean.
"""

from engine.data.formats.base import Format
from engine.data.formats.brackets import fast_writer, reader, writer
from engine.data.formats.brackets.comments import is_in_comment

PENN = Format(
    "brackets",
    "Penn brackets",
    reader.recognise,
    reader.read,
    writer.write_penn,
    (".mrg", ".ptb", ".penn", ".tree", ".trees", ".brackets", ".prd", ".gld", ".tst", ".txt"),
    ("tree", "tags", "empty"),
    is_in_comment=is_in_comment,
    write_quickly=fast_writer.format_penn_fast,
)
# The reader tells these dialects apart by itself. Naming one overrides it.
PSD = Format(
    "psd",
    "CorpusSearch brackets",
    lambda _: 0,
    reader.read_psd,
    writer.write_psd,
    (".psd",),
    (*PENN.holds, "word:lemma", "sentence:id", "sentence:comments", "sentence:markup"),
    is_in_comment=is_in_comment,
)
WITH_LEMMAS = Format(
    "brackets-lemma",
    "brackets with (tag word lemma) leaves",
    lambda _: 0,
    reader.read_with_lemmas,
    writer.write_with_lemmas,
    (".tbf",),
    (*PENN.holds, "word:lemma"),
    is_in_comment=is_in_comment,
)
UNLABELLED = Format(
    "brackets-unlabelled",
    "brackets with no labels",
    lambda _: 0,
    reader.read_unlabelled,
    is_in_comment=is_in_comment,
)
