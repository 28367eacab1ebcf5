"""The fields of interlinear text, written as in the Leipzig Glossing Rules: house-PL-LOC."""

import re
from itertools import compress

from engine.data.corpus.record import Record

MORPHEMES, GLOSS, TRANSLATION = "morphemes", "gloss", "translation"
# A word's normal spelling. The second field says "model" where it is only proposed.
NORM, NORM_BY, BY_MODEL = "norm", "norm_by", "model"
# What field linguists' files say about a whole sentence.
SENTENCE_FIELDS = (TRANSLATION, "speaker", "start", "end")
BOUNDARIES = "-=~"
_BEFORE_BOUNDARY = re.compile(rf"(?<=[^{BOUNDARIES}])(?=[{BOUNDARIES}]+[^{BOUNDARIES}])")


def split_morphemes(text: str) -> list[str]:
    """Split a word at its boundary marks. Each part but the first starts with its mark.

    >>> split_morphemes("ev-ler=de"), split_morphemes("-PL")
    (['ev', '-ler', '=de'], ['-PL'])
    """
    return _BEFORE_BOUNDARY.split(text)


def interlinear_rows(record: Record) -> tuple[str, ...]:
    """The fields to show under the words. Morphemes that only repeat the words are left out."""
    fields = record.word_fields
    pairs = zip(fields.get(MORPHEMES, ()), record.words, strict=False)
    is_segmented = any(morphemes not in ("", word) for morphemes, word in pairs)
    shown = any(fields.get(NORM, ())), is_segmented, any(fields.get(GLOSS, ()))
    return tuple(compress((NORM, MORPHEMES, GLOSS), shown))


def proposed_norms(record: Record) -> frozenset[int]:
    """The terminals whose normal forms nobody has confirmed."""
    return frozenset(at for at, mark in enumerate(record.word_fields.get(NORM_BY, ())) if mark)


def quote_translation(text: str) -> str:
    """
    >>> quote_translation("in the houses"), quote_translation("'Go!'")
    ('‘in the houses’', "'Go!'")
    """
    text = " ".join(text.split())
    is_quoted = text[:1] in "'‘\"“«„" and text[-1:] in "'’\"”»“"
    return text if is_quoted else f"‘{text}’"
