"""The interface of an induction method: its training input, its model and its registry entry."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from engine.data.corpus.labels import PHRASE_KINDS
from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.induction.examples import Example
from engine.support.arrays import Ints
from engine.support.progress import Report, silent

Options = TypeVar("Options")

# Under the constraining strategy a whole chunk is replaced by one token with one of these tags. A
# tag read from a file never holds a line break, so these cannot clash with one.
PLACEHOLDERS = {"NP": "\nNP", "VP": "\nVP", "PP": "\nPP", None: "\nother"}
# A level in ``Evidence.complete`` which means that the chunks are complete at every depth.
EVERY_LEVEL = 1 << 30


@dataclass(frozen=True)
class Evidence:
    """The training input of a method: the text, and whatever supervision has been declared.

    Only a method that ``learns_trees`` gets ``examples``, ``previous`` and ``start``.

    Attributes:
        chunks: Spans that are known to be constituents, in word positions.
        rejected: Spans that are known not to be constituents, in word positions.
        complete: (sentences, 3), with a column for each of NP, VP and PP. The level down to which
            all chunks of that kind are given, or 0 where that is unknown.
        report: Takes a progress message, and may raise to cancel.
        examples: The annotated sentences with any whole trees. Some may be from outside the text.
        previous: The method's last model of this text.
        start: A saved model that the user has chosen to build on.
    """

    text: Text
    chunks: Spans
    rejected: Spans
    complete: Ints
    seed: int = 0
    report: Report = silent
    examples: Sequence[Example] = ()
    previous: "Model | None" = None
    start: "Model | None" = None

    @staticmethod
    def of_text(text: Text, seed: int = 0, report: Report = silent) -> "Evidence":
        """Evidence with no supervision."""
        nothing, unknown = Spans.none(len(text)), np.zeros((len(text), len(PHRASE_KINDS)), np.int32)
        return Evidence(text, nothing, nothing, unknown, seed, report)


class Model(Protocol):
    """A trained induction model, which parses text and can be saved.

    A model may also have these optional members, which callers find with ``getattr``:

    - ``remarks(text)``: messages that the user should see about parsing this text.
    - ``confidences(text, spans)``: a probability or NaN for each span, in word positions.
    - ``parse_within(text, chunks)``: constrained parsing, if the model can do that itself.
    - ``outgrows_units``: if true, ``parse_within`` is used under the units strategy as well.
    - ``batch_size``: the sentences per parallel batch. A slow model sets it to a few hundred.
    """

    def parse(self, text: Text) -> Spans:
        """Parse the text into spans that do not cross, in content positions.

        A sentence's spans depend on nothing but that sentence and the model. The text may have tags
        that the model has not seen, ``PLACEHOLDERS`` among them.
        """

    def as_data(self) -> dict[str, Any]:
        """The data that ``Method.restore`` needs. Each value is an array or JSON-serialisable."""


class MethodGroup(Enum):
    """The category of a method. An interactive one learns from the user's corrections."""

    INTERACTIVE = auto()
    UNSUPERVISED = auto()
    BASELINE = auto()


@dataclass(frozen=True)
class Method(Generic[Options]):
    """An induction method, as it is listed in the registry.

    Attributes:
        options: A frozen dataclass whose fields come from ``options.option``.
        learn: Trains a model.
        restore: Rebuilds a model from the result of its ``as_data``.
        learns_from_chunks: If false, the method is given the text alone, and its model is kept
            while chunks are toggled and corrected.
        needs_tags: If true and the text has no tags, the method is given induced word classes.
        learns_trees: If true, the model is a ``Learner``, whose labelled trees and tags are used as
            they are.
    """

    name: str
    title: str
    options: type[Options]
    learn: Callable[[Evidence, Options], Model]
    restore: Callable[[Mapping[str, Any], Tagset], Model]
    learns_from_chunks: bool = False
    needs_tags: bool = True
    help: str = ""
    learns_trees: bool = False
    group: MethodGroup = MethodGroup.UNSUPERVISED
