"""Read square-bracket trees and word_TAG text, by converting them to the usual notations."""

import re
from dataclasses import replace

from engine.data.corpus.corpus import Corpus
from engine.data.formats import brackets, tagged
from engine.data.formats.base import Format

_SQUARE = {ord("("): "-LRB-", ord(")"): "-RRB-", ord("["): "(", ord("]"): ")"}
# qtree writes [.NP ...], where the dot belongs to no label.
_QTREE = re.compile(r"\\Tree\s*|(?<=\[)\.(?=\w)")
_UNDERSCORE = re.compile(r"(?<=\S)_([^\s_/]+)(?!\S)")


def _to_round_brackets(text: str) -> str:
    return _QTREE.sub("", text).translate(_SQUARE)


def _recognise_square(sample: str) -> float:
    # Tagged text with nested chunks has square brackets too.
    return (
        0 if tagged.recognise(sample) else 0.8 * brackets.PENN.recognise(_to_round_brackets(sample))
    )


def _read_square(text: str, file: str) -> Corpus:
    return replace(brackets.PENN.read(_to_round_brackets(text), file), sources=())


def _to_slashes(text: str) -> str:
    return _UNDERSCORE.sub(r"/\1", text)


SQUARE_BRACKETS = Format(
    "square-brackets", "trees in square brackets", _recognise_square, _read_square
)
UNDERSCORES = Format(
    "underscores",
    "word_TAG text",
    lambda sample: 0.95 * tagged.recognise(_to_slashes(sample)),
    lambda text, file: tagged.read(_to_slashes(text), file),
)
