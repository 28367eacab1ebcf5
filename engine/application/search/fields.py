"""Search conditions on word fields, such as gloss:PL, and on sentence fields, such as speaker."""

import re

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.interlinear import GLOSS, MORPHEMES, TRANSLATION
from engine.data.corpus.normal_form import compose
from engine.data.corpus.text import LEARNED_FIELDS
from engine.support.arrays import Array, Flags, Ints

WORD_FIELDS = (*LEARNED_FIELDS, "relation")
SENTENCE_FIELDS = (TRANSLATION, "speaker")
_SPELLINGS = {"morpheme": MORPHEMES}
_CONDITION = re.compile(
    rf"({'|'.join([*WORD_FIELDS, *SENTENCE_FIELDS, *_SPELLINGS])}):(\S.*)", re.S
)
_BETWEEN_PARTS = r"-=~.:;|\\<>\s"


def read_condition(text: str) -> tuple[str, str] | None:
    """Parse "field:value" into its two parts, or return None if the text is no such condition.

    >>> read_condition("gloss:PL"), read_condition("10:30")
    (('gloss', 'PL'), None)
    """
    found = _CONDITION.fullmatch(text.strip())
    return found and (_SPELLINGS.get(found[1], found[1]), found[2])


def write_condition(name: str, value: str) -> str:
    """Format a condition for a pattern, as in {gloss:PL}, or "" if braces cannot hold the value."""
    is_writable = value and value == " ".join(value.split()) and not {"{", "}"} & set(value)
    return f"{{{name}:{compose(value)}}}" if is_writable else ""


def match_field(corpus: Corpus, name: str, wanted: str, rows: Array) -> Flags:
    """Flag the terminals, or for a sentence field the sentences, that have a value in a field.

    In a gloss, morphemes or features, the value may match any whole parts, so PL is found in
    house-PL and in 3PL. In a translation it may match any whole words, ignoring case.

    Args:
        name: The field's name.
        wanted: The value, or ``__`` for any.
        rows: The indices of the terminals or sentences to test.
    """
    table = corpus.sentences if name in SENTENCE_FIELDS else corpus.terminals
    if name not in table.texts:
        return np.zeros(len(rows), np.bool_)
    values: Ints = table.texts[name][rows]
    distinct, places = np.unique(values, return_inverse=True)
    search = _expression(name, wanted).search
    found = [bool(at and search(compose(corpus.strings[at]))) for at in distinct.tolist()]
    return np.array(found, np.bool_)[places]


def _expression(name: str, wanted: str) -> re.Pattern[str]:
    text = ".*" if wanted == "__" else re.escape(wanted)
    if name == TRANSLATION:
        # Require word boundaries only beside ASCII, because some scripts have no spaces.
        before, after = (
            rf"(?{side}\w)" * wanted[at].isascii() for side, at in (("<!", 0), ("!", -1))
        )
        return re.compile(before + text + after, re.IGNORECASE)
    if name not in (GLOSS, MORPHEMES, "morph"):
        return re.compile(rf"\A{text}\Z")
    person = r"\d" * (name == GLOSS and not wanted[0].isdigit())
    before = "" if re.match(f"[{_BETWEEN_PARTS}]", wanted) else f"(?<![^{_BETWEEN_PARTS}{person}])"
    after = "" if re.match(f"[{_BETWEEN_PARTS}]", wanted[-1]) else f"(?![^{_BETWEEN_PARTS}])"
    return re.compile(before + text + after)


def suggest_field(corpus: Corpus, text: str) -> str:
    """Return a hint if the text occurs in a field such as the gloss, and otherwise ""."""
    for name in (GLOSS, MORPHEMES, "lemma", "norm", "relation", "morph", *SENTENCE_FIELDS):
        table = corpus.sentences if name in SENTENCE_FIELDS else corpus.terminals
        if name in table.texts and match_field(corpus, name, text, np.arange(len(table))).any():
            return f"“{text}” is no word here, but is in the field {name}: write {name}:{text}."
    return ""
