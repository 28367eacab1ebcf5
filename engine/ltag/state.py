"""How far the loop has come, which is all that is needed to resume it."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from engine.arrays import Longs
from engine.errors import InputError, Problem
from engine.formats.staging import stage_bytes
from engine.ltag.grammar import Analyses
from engine.packing import DAMAGE, packed, unpacked

VERSION = 1


class Round(NamedTuple):
    """The models after ``added`` unlabelled sentences, and their development F1."""

    added: int
    f1: float | None


@dataclass(frozen=True, eq=False)
class LoopState:
    """``waiting`` and ``cache`` index the unlabelled text; ``added`` are the parses taken from it.

    ``fingerprint`` stands for the parts, rules, options and seed.
    """

    fingerprint: str
    waiting: Longs
    cache: Longs
    added: Analyses
    rounds: tuple[Round, ...] = ()

    def save(self, path: Path) -> None:
        header = {"version": VERSION, "fingerprint": self.fingerprint, "rounds": self.rounds}
        arrays = {"waiting": self.waiting, "cache": self.cache, **self.added._asdict()}
        stage_bytes(path, packed(header, arrays)).commit()

    @staticmethod
    def load(path: Path) -> "LoopState":
        try:
            header, saved = unpacked(path.read_bytes())
            if header["version"] != VERSION:
                cause = "this checkpoint was saved by another version of GI Desktop"
                raise InputError(Problem(str(path), None, cause))
            added = Analyses(saved["offsets"], saved["steps"])
            rounds = tuple(Round(*row) for row in header["rounds"])
            return LoopState(header["fingerprint"], saved["waiting"], saved["cache"], added, rounds)
        except OSError as error:
            raise InputError(Problem(str(path), None, str(error.strerror))) from error
        except DAMAGE as error:
            cause = "this is not a co-training checkpoint, or it is damaged"
            raise InputError(Problem(str(path), None, cause)) from error
