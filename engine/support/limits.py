"""Size limits on input files, set far above real corpora so that only a wrong file meets them."""

FILE_BYTES = 1 << 32
# What must be in memory at once: an archive's content, a pipe's, or text that is not UTF-8.
UNPACKED_BYTES = 1 << 30
# Spans are packed into 16 bits a boundary, so this must stay under 65,536.
SENTENCE_WORDS = 20_000
# An induced tree can be as deep as its sentence is long, and must be read back.
TREE_DEPTH = 20_000


def too_long(words: int) -> str:
    return f"this sentence has {words:,} words; the limit on sentence length is {SENTENCE_WORDS:,}"


def too_deep(depth: int) -> str:
    return f"this tree is {depth:,} levels deep; the limit on depth is {TREE_DEPTH:,}"


def xml_too_deep() -> str:
    return f"the XML is nested deeper than the limit on depth, {TREE_DEPTH:,}"
