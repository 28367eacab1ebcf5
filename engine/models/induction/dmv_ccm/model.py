"""A trained CCM, DMV or DMV+CCM, and its saved form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.models.automata.model import Automata
from engine.models.charts.valence import DmvParameters
from engine.models.induction.ccm import EMPTY, Ccm, CcmCounts
from engine.models.induction.dmv import Dmv
from engine.models.induction.dmv_ccm.alphabet import LONGEST_STAND_IN, TagAlphabet
from engine.models.induction.dmv_ccm.options import LONGEST_CHART, MAX_SMOOTHING, MIN_SMOOTHING
from engine.models.induction.dmv_ccm.parsing import parse
from engine.support.arrays import Floats
from engine.support.formatting import format_count


class TrainingSummary(NamedTuple):
    """A summary of a training run.

    Attributes:
        curve: The log-likelihood per word in each iteration.
        used: The number of sentences that were trained on.
        offered: The number of sentences in the text.
        length: All sentences of at most this many words were used.
        longer: The number of longer sentences that were used because they have corrections.
        chunks: The number of chunks that constrained the training.
    """

    curve: Sequence[float]
    used: int
    offered: int
    length: int
    longer: int
    chunks: int

    def __str__(self) -> str:
        if not self.used:
            return "No sentence was short enough to learn from, so these trees mean nothing."
        if self.used == self.offered:
            return f"The model learned from {format_count(self.used, 'sentence')}."
        extra = f", and {self.longer:,} longer that you corrected" if self.longer else ""
        return (
            f"The model learned from {self.used:,} of {format_count(self.offered, 'sentence')}: "
            f"those of 1 to {self.length} words{extra} (option train_length)."
        )


@dataclass(frozen=True, eq=False)
class EmModel:
    """The base class of the three models. Sentences over ``parse_length`` are parsed in pieces."""

    has_ccm: ClassVar[bool] = False
    has_dmv: ClassVar[bool] = False
    batch_size: ClassVar[int] = 1000

    alphabet: TagAlphabet
    ccm: Ccm | None
    dmv: Dmv | None
    parse_length: int
    history: TrainingSummary

    def parse(self, text: Text) -> Spans:
        return parse(text, self.alphabet, self.ccm, self.dmv, self.parse_length)

    def remarks(self, text: Text) -> list[str]:
        lengths, remarks = text.content_lengths, []
        if self.history.used < self.history.offered and (lengths > self.history.length).any():
            remarks.append(str(self.history))
        if too_long := int((lengths > self.parse_length).sum()):
            remarks.append(
                f"{format_count(too_long, 'sentence')} of more than {self.parse_length} words "
                f"{'was' if too_long == 1 else 'were'} parsed in pieces (option parse_length)."
            )
        return remarks

    def as_data(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "names": list(self.alphabet.names),
            "stand_ins": dict(self.alphabet.stand_ins),
            "parse_length": self.parse_length,
            "history": self.history._asdict(),
        }
        if ccm := self.ccm:
            data |= {"keys": ccm.keys, "ccm_added": np.array(ccm.yields.added, float)}
            for name, tally in (("yields", ccm.yields), ("contexts", ccm.contexts)):
                data[name] = np.stack([tally.seen, tally.bracketed])
        if dmv := self.dmv:
            data |= {**dmv.counts._asdict(), "dmv_added": np.array([dmv.added], float)}
        return data

    @classmethod
    def from_data(cls, data: Mapping[str, Any], tagset: Tagset) -> Self:
        """Restore a model. Raises ``ValueError`` for bad data, as the kernels check no index."""
        stand_ins = {
            str(key): list(map(str, tags)) for key, tags in dict(data["stand_ins"]).items()
        }
        alphabet = TagAlphabet(list(map(str, data["names"])), stand_ins)
        size, limit = len(alphabet), int(data["parse_length"])
        _require(size > 0 and 1 < limit <= LONGEST_CHART)
        _require(all(0 < len(tags) <= LONGEST_STAND_IN for tags in stand_ins.values()))
        ccm = dmv = None
        if cls.has_ccm:
            keys = np.asarray(data["keys"], np.int64)
            _require(keys.ndim == 1 and bool((np.diff(keys, prepend=-1) > 0).all()))
            _require(bool((keys // size <= np.arange(len(keys))).all()))
            constituent, distituent = _validate_array(
                data["ccm_added"], (2,), MIN_SMOOTHING, MAX_SMOOTHING
            )
            yields = _validate_array(data["yields"], (2, len(keys) - EMPTY))
            contexts = _validate_array(data["contexts"], (2, (size + 1) ** 2))
            tallies = [CcmCounts(t[0], t[1], (constituent, distituent)) for t in (yields, contexts)]
            ccm = Ccm(size, keys, *tallies)
        if cls.has_dmv:
            blank = DmvParameters.zeros(size)._asdict()
            counts = DmvParameters(
                *(_validate_array(data[name], blank[name].shape) for name in blank)
            )
            dmv = Dmv(
                counts, _validate_array(data["dmv_added"], (1,), MIN_SMOOTHING, MAX_SMOOTHING)[0]
            )
        facts = (int(data["history"][name]) for name in TrainingSummary._fields[1:])
        history = TrainingSummary(list(map(float, data["history"]["curve"])), *facts)
        return cls(alphabet, ccm, dmv, limit, history)


class CcmModel(EmModel):
    has_ccm = True


class DmvModel(EmModel):
    title = "DMV"
    has_dmv = True

    def automata(self) -> Automata:
        """Two automata of two states for each tag. Their ``parse`` gives the likeliest heads."""
        assert self.dmv
        return self.dmv.automata(self.alphabet.names)


class DmvCcmModel(DmvModel):
    title = "DMV+CCM"
    has_ccm = True


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("the parts of the model do not fit together")


def _validate_array(
    value: Any, shape: tuple[int, ...], low: float = 0, high: float = 1e15
) -> Floats:
    numbers = np.ascontiguousarray(value, float)
    _require(numbers.shape == shape and bool(((numbers >= low) & (numbers <= high)).all()))
    return numbers
