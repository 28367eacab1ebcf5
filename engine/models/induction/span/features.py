"""The span parser's sparse features of words and tree nodes, and its vocabularies."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import ClassVar, Generic, TypeVar

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL
from engine.data.corpus.record import Chunk
from engine.models.induction.examples import Function, ParserInput, daughters
from engine.models.induction.span.word_vectors import normalise_word
from engine.support.arrays import Ints

Name = TypeVar("Name", bound=Hashable)
FEATURES_OF_A_FIELD = 4
_MORPHEME_BREAK = re.compile(r"[-=.|~\s]+")


class Vocabulary(Generic[Name]):
    """A vocabulary that numbers its names in the order in which they were added."""

    def __init__(self, names: Iterable[Name] = ()) -> None:
        self.names = list(dict.fromkeys(names))
        self.numbers = {name: number for number, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.names)

    def extended(self, names: Iterable[Name]) -> "Vocabulary[Name]":
        return Vocabulary([*self.names, *names])


@dataclass(frozen=True, eq=False)
class Vocabularies:
    """All the vocabularies of a model.

    ``fields`` are the word fields that the model reads. A label is a unary chain, from the top
    down. Index 0 stands for no feature, no context, the blank tag, the label X and no function.
    """

    INDEXES: ClassVar = "features", "contexts", "tags", "labels", "functions"

    fields: tuple[str, ...] = ()
    features: Vocabulary[str] = field(default_factory=lambda: Vocabulary([""]))
    contexts: Vocabulary[str] = field(default_factory=lambda: Vocabulary([""]))
    tags: Vocabulary[str] = field(default_factory=lambda: Vocabulary([""]))
    labels: Vocabulary[tuple[str, ...]] = field(
        default_factory=lambda: Vocabulary([(INDUCED_LABEL,)])
    )
    functions: Vocabulary[Function] = field(default_factory=lambda: Vocabulary([Function()]))

    def feature_rows(self, sentences: Iterable[ParserInput]) -> Ints:
        rows = [row for sentence in sentences for row in token_features(sentence, self.fields)]
        return _encode_rows(rows, self.features)

    def context_rows(self, contexts: Sequence[tuple[str, ...]]) -> Ints:
        return _encode_rows(contexts, self.contexts)


def _encode_rows(rows: Sequence[tuple[str, ...]], index: Vocabulary[str]) -> Ints:
    """Look up rows of names as a matrix of indices. Most rows repeat, so each is looked up once."""
    distinct: dict[tuple[str, ...], int] = {}
    places = [distinct.setdefault(row, len(distinct)) for row in rows]
    number = index.numbers.get
    found = np.array([number(name, 0) for row in distinct for name in row], np.int32)
    table: Ints = found.reshape(len(distinct), len(rows[0]) if rows else 1)[places]
    return table


def token_features(sentence: ParserInput, fields: Sequence[str]) -> list[tuple[str, ...]]:
    """List each word's features, equally many for every word. Those of the fields come first."""
    rows = [_word_features(word) for word in sentence.words]
    for name in reversed(fields):
        values = sentence.fields.get(name) or [""] * len(rows)
        rows = [_field_features(name, value) + row for value, row in zip(values, rows, strict=True)]
    return rows


def _field_features(name: str, value: str) -> tuple[str, ...]:
    if not value:
        return ("",) * FEATURES_OF_A_FIELD
    parts = _MORPHEME_BREAK.split(value)
    inner = parts[-2] if len(parts) > 2 else value[:1]
    return f"{name} {value}", f"{name}< {parts[0]}", f"{name}~ {inner}", f"{name}> {parts[-1]}"


@lru_cache(1 << 15)
def _word_features(word: str) -> tuple[str, ...]:
    form = normalise_word(word)
    shape = "".join(kind for kind, _ in groupby(map(_kind_of_character, word)))[:6]
    endings = (f"-{size} {form[-size:]}" for size in (1, 2, 3, 4))
    beginnings = (f"+{size} {form[:size]}" for size in (1, 2, 3))
    return (
        f"= {form}",
        f"shape {shape}",
        f"case {shape[:1]} {min(len(form), 8)}",
        *endings,
        *beginnings,
    )


@lru_cache(1 << 14)
def _kind_of_character(character: str) -> str:
    """A character's case, or its script if it has no case. Japanese mixes three such scripts."""
    kind = unicodedata.category(character)
    if kind == "Lo":
        return unicodedata.name(character, "o")[0]
    return {"Lu": "X", "Ll": "x", "Nd": "0"}.get(kind, "x" if kind[0] in "LM" else character)


def node_contexts(phrases: Sequence[Chunk], tags: Sequence[str]) -> list[tuple[str, ...]]:
    """List the features for predicting functions, for each phrase and then each word.

    They are the labels of the node, its parent and its adjacent siblings.
    """
    count = len(phrases)
    names = [phrase[2] for phrase in phrases] + [""] + ["/" + tag for tag in reversed(tags)]
    contexts: list[tuple[str, ...]] = [()] * (count + len(tags))
    for above, children in zip(names, daughters(len(tags), phrases), strict=False):
        before = ""
        for child, after in zip(children, [*children[1:], count], strict=True):
            own = names[child]
            contexts[child if child >= 0 else count + ~child] = _context(
                above, before, own, names[after]
            )
            before = own
    return contexts


@lru_cache(1 << 15)
def _context(above: str, before: str, own: str, after: str) -> tuple[str, ...]:
    sisters = f"{own} after {before}", f"{own} before {after}"
    return f"is {own}", f"in {above}", f"{own} in {above}", *sisters
