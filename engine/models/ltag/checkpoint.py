"""The state of the co-training loop, which is saved as a checkpoint so that a run can resume."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from engine.data.formats.staging import stage_bytes
from engine.models.ltag.grammar import EncodedDerivations
from engine.support.arrays import Array, Longs
from engine.support.model_format import ModelFormat

VERSION = 1
_FORMAT = ModelFormat("co-training checkpoint", VERSION)


class Round(NamedTuple):
    """One round's result: the unlabelled sentences added so far, and the development F1."""

    added: int
    f1: float | None


@dataclass(frozen=True, eq=False)
class LoopState:
    """The state of the co-training loop between two rounds.

    Attributes:
        fingerprint: A hash of the data sets, rules, options and seed.
        waiting: The indices of the unlabelled sentences that have not entered the cache.
        cache: The indices of the unlabelled sentences that the next round chooses from.
        added: The derivations of the unlabelled sentences that were added to the training data.
    """

    fingerprint: str
    waiting: Longs
    cache: Longs
    added: EncodedDerivations
    rounds: tuple[Round, ...] = ()

    @property
    def is_finished(self) -> bool:
        return not len(self.waiting) + len(self.cache)

    def save(self, path: Path) -> None:
        header = {"fingerprint": self.fingerprint, "rounds": self.rounds}
        arrays = {"waiting": self.waiting, "cache": self.cache, **self.added._asdict()}
        stage_bytes(path, _FORMAT.pack(header, arrays)).commit()

    @staticmethod
    def load(path: Path) -> "LoopState":
        def restore(header: dict[str, Any], saved: dict[str, Array]) -> LoopState:
            added = EncodedDerivations(saved["offsets"], saved["steps"])
            rounds = tuple(Round(*row) for row in header["rounds"])
            return LoopState(header["fingerprint"], saved["waiting"], saved["cache"], added, rounds)

        return _FORMAT.read(path, restore)
