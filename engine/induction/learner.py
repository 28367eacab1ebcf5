"""The interface of a model that learns from corrections.

The editor's proposals, the review queue, doubts and the learning curve need nothing else of it.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Longs
from engine.corpus.record import Chunk
from engine.corpus.text import Text
from engine.induction.base import Evidence, Model
from engine.induction.examples import Constraints


class Marginals(NamedTuple):
    """The probabilities in one sentence, given what is known of it.

    ``chances`` [spans, labels] is for the ``spans`` [spans, 2], which count words, and leave out
    those with next to no chance. A label is a unary chain, from the top down. ``tag_chances`` is
    [words, tags], and has no columns if the model does not tag.
    """

    spans: Longs
    labels: Sequence[tuple[str, ...]]
    chances: Floats
    tags: Sequence[str] = ()
    tag_chances: Floats = np.zeros((0, 0))


class Phrase(NamedTuple):
    """``chunk`` has the whole label. ``given`` is its place among the known phrases, or -1."""

    chunk: Chunk
    confidence: float = np.nan
    given: int = -1
    edge: str = ""


class Parse(NamedTuple):
    """``phrases`` come outermost first. The other lists are empty, or have an item for each word.

    A tag that was given has no confidence.
    """

    phrases: list[Phrase]
    tags: Sequence[str] = ()
    tag_confidences: Sequence[float] = ()
    edges: Sequence[str] = ()


class Learner(ABC):
    """``known`` has an item for each sentence of the text. ``notes`` name any fallback in use."""

    notes: tuple[str, ...] = ()

    @property
    @abstractmethod
    def model(self) -> Model:
        """The same as a method's model."""

    @property
    @abstractmethod
    def taught_labels(self) -> frozenset[str]:
        """The labels of which it has seen an example."""

    @abstractmethod
    def predict(self, text: Text, known: Sequence[Constraints]) -> Iterator[Parse]:
        """Each sentence's phrases, the known ones among them."""

    @abstractmethod
    def marginals(self, text: Text, known: Sequence[Constraints]) -> Iterator[Marginals | None]:
        """None for a sentence of which it has no opinion."""

    @abstractmethod
    def update(self, evidence: Evidence) -> "Learner":
        """A model of this evidence, which builds on this one where it can."""
