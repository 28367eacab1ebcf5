"""The interface of a model that learns from corrections, and the types of its predictions.

The review queue, the search for annotation errors and the learning curve query a model only through
this interface.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.data.corpus.record import Chunk
from engine.data.corpus.text import Text
from engine.models.induction.base import Evidence, Model
from engine.models.induction.examples import Constraints
from engine.support.arrays import Floats, Longs


class Marginals(NamedTuple):
    """The marginal probabilities of one sentence's spans and tags, given its constraints.

    Attributes:
        spans: (spans, 2) starts and ends, in word positions. Very unlikely spans are left out.
        labels: Each label is a unary chain, from the top down.
        chances: (spans, labels) probabilities.
        tags: The names of the tags.
        tag_chances: (words, tags) probabilities. It has no columns if the model does not tag.
    """

    spans: Longs
    labels: Sequence[tuple[str, ...]]
    chances: Floats
    tags: Sequence[str] = ()
    tag_chances: Floats = np.zeros((0, 0))


class PredictedPhrase(NamedTuple):
    """A phrase of a predicted tree.

    Attributes:
        chunk: Its span, and its label with any function tags.
        given: Its index in ``Constraints.phrases``, or -1 if the model proposed it.
        edge: The label of the edge above it.
    """

    chunk: Chunk
    confidence: float = np.nan
    given: int = -1
    edge: str = ""


class PredictedTree(NamedTuple):
    """A predicted tree, with its tags.

    ``phrases`` come outermost first. The other lists are empty, or have an item for each word. A
    tag that was given as a constraint has the confidence NaN.
    """

    phrases: list[PredictedPhrase]
    tags: Sequence[str] = ()
    tag_confidences: Sequence[float] = ()
    edges: Sequence[str] = ()


class Learner(ABC):
    """A model that parses under constraints and can be updated with new annotation.

    In each method, ``known`` has the constraints for each sentence of the text. ``notes`` are
    messages for the user about any fallback that is in use.
    """

    notes: tuple[str, ...] = ()

    @property
    @abstractmethod
    def model(self) -> Model:
        """This learner as a ``Model``, such as ``Method.learn`` returns."""

    @property
    @abstractmethod
    def taught_labels(self) -> frozenset[str]:
        """The labels of which it has seen an example."""

    @abstractmethod
    def predict(self, text: Text, known: Sequence[Constraints]) -> Iterator[PredictedTree]:
        """Yield a parse of each sentence, which includes its known phrases."""

    @abstractmethod
    def marginals(self, text: Text, known: Sequence[Constraints]) -> Iterator[Marginals | None]:
        """Yield each sentence's marginals, or None for a sentence that the model cannot score."""

    @abstractmethod
    def update(self, evidence: Evidence) -> "Learner":
        """Return a model trained on this evidence, which builds on this one where it can."""
