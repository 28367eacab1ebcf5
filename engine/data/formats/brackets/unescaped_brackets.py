"""Escape round brackets that a file uses as words or tags, as in ``(-LRB- ()``."""

import re

import numpy as np

from engine.data.corpus.labels import ROOT_LABELS
from engine.data.corpus.notation import escape_brackets

_STTS_TAG = re.compile(r"\(\$\((?=[ \t]+\S+?\))")
_OPENING_WORD = re.compile(r"\(([^\s()]+)([ \t]+)\(\)")
# "(NP ))" could also be an empty phrase, so only the usual tags of brackets are accepted.
_CLOSING_WORD = re.compile(r"\((-RRB-|\$-LRB-|\$\[|\$LRB|Fpt|PU|PUNCT|punct?)([ \t]+)\)(?=\))")
_BRACKETED_WORD = re.compile(r"(\([^\s()]+[ \t]+)\(([()])\)(?=\))")
# NLTK prints a chunk tree's brackets as (/( and )/).
_SLASHED_WORD = re.compile(r"(?<=\s)([()])/(?:\1|-[LR]RB-)(?=[\s)])")
_SLASHED_TAG = re.compile(r"/[A-Za-z]+[\s)]")
_WORD_IN_BRACKETS = re.compile(r"\([^\s()]+\)\)")
_SAMPLE_CHARACTERS = 2000
_AFTER_BACKSLASH = re.compile(r"\\(\(|\)(?=[ \t]*\)|[^\s(]))")


def replace_backslash_escapes(text: str) -> str:
    r"""
    >>> replace_backslash_escapes(r"(S (SYM :\)) (SYM \) (P \())")
    '(S (SYM :-RRB-) (SYM \\) (P -LRB-))'
    """
    return _AFTER_BACKSLASH.sub(lambda found: escape_brackets(found[1]), text)


def escape_bare_brackets(text: str) -> str:
    """Escape the brackets that are words or tags. Line numbers do not change.

    >>> escape_bare_brackets('(P (-LRB- () ($( ") (-RRB- )))')
    '(P (-LRB- -LRB-) ($-LRB- ") (-RRB- -RRB-))'
    """
    # Each search of a whole treebank takes time, so the start decides which are needed.
    start = text[:_SAMPLE_CHARACTERS]
    if _WORD_IN_BRACKETS.search(start) and "(())" in text:
        text = _escape_bracketed_words(text)
    if _SLASHED_TAG.search(start) and ("(/" in text or ")/" in text):
        text = _SLASHED_WORD.sub(
            lambda leaf: f"{escape_brackets(leaf[1])}/{escape_brackets(leaf[1])}", text
        )
    if "$" in text and "($(" in text:
        text = _STTS_TAG.sub("($-LRB-", text)
    has_opening, has_closing = _find_bare_brackets(text)
    if has_opening:
        # A parser writes (TOP ()) when it fails.
        text = _OPENING_WORD.sub(
            lambda leaf: leaf[0] if leaf[1] in ROOT_LABELS else f"({leaf[1]}{leaf[2]}-LRB-)", text
        )
    return _CLOSING_WORD.sub(r"(\1\2-RRB-", text) if has_closing else text


def _find_bare_brackets(text: str) -> tuple[bool, bool]:
    """Whether a space or tab stands before any "()", and before any "))".

    ``in`` is several times as slow, since spaces and brackets are so common.
    """
    data = np.frombuffer(text.encode(), np.uint8)
    is_space = (data[:-2] == ord(" ")) | (data[:-2] == ord("\t"))
    between = data[1:-1][is_space & (data[2:] == ord(")"))]
    return ord("(") in between, ord(")") in between


def _escape_bracketed_words(text: str) -> str:
    """Escape ``(Z (())`` and ``(Z ()))``, in files where every word has brackets of its own."""
    return _BRACKETED_WORD.sub(
        lambda leaf: (
            leaf[0]
            if leaf[1][1:].strip() in ROOT_LABELS
            else f"{leaf[1]}({escape_brackets(leaf[2])})"
        ),
        text,
    )
