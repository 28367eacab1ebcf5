"""The ``Score`` class: precision, recall and F1, with the counts behind them."""

from dataclasses import dataclass
from typing import Any

from engine.support.formatting import format_score


def percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None


@dataclass(frozen=True)
class Score:
    """Scores in percent, each None where it is undefined, and the counts behind them."""

    protocol: str
    precision: float | None
    recall: float | None
    f1: float | None
    matched: int
    gold: int
    test: int

    @staticmethod
    def of(protocol: str, matched: int, gold: int, test: int) -> "Score":
        matched, gold, test = int(matched), int(gold), int(test)
        rates = percent(matched, test), percent(matched, gold), percent(2 * matched, gold + test)
        return Score(protocol, *rates, matched, gold, test)

    def as_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def __str__(self) -> str:
        rates = (
            f"P {format_score(self.precision)}  R {format_score(self.recall)}  F1 "
            f"{format_score(self.f1)}"
        )
        return f"{rates} ({self.protocol})"
