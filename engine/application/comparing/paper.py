"""Laying out a comparison like tables 1 and 2 of Santamaría and Araujo's paper.

The paper is "Semi-supervised Constituent Grammar Induction Based on Text Chunking Information".
"""

from dataclasses import replace

from engine.application.analysis.summary import Cell, ScoreTable
from engine.application.comparing.grid import (
    CHUNK_SETS,
    PAPER_LENGTHS,
    PAPER_LEVELS,
    PAPER_STRATEGIES,
)
from engine.application.comparing.runs import Run
from engine.application.comparing.study import ComparisonStudy
from engine.application.comparing.tables import describe_conditions, rates
from engine.evaluation.score import percent

_BY_STRATEGY = ("Level", "Given %", "No chunks", "Constrain", "Gain %", "Correct", "Gain %")
_BY_SYSTEM = ("Chunks", "Recall", "Precision", "F1", "Gain %")
PAPER_HEADINGS = (("Kind", *_BY_STRATEGY), _BY_STRATEGY, _BY_SYSTEM, _BY_SYSTEM)
PAPER_KEY = (
    "Gain %: the rise in F1 as a share of the F1 with no chunks, as in the paper. Given %: the "
    "share of gold brackets handed over, which the paper calls the degree of supervision."
)


def paper_tables(study: ComparisonStudy) -> list[ScoreTable]:
    """Build tables 1(a), 1(b), 2(a) and 2(b) from a study of ``paper_cells``."""
    plain, (short, _) = study.runs[0], PAPER_LENGTHS

    def run(**changes: object) -> Run:
        return study.run_of(replace(plain.settings, **changes))  # type: ignore[arg-type]

    def relative_gain(run: Run) -> float | None:
        gain = study.gain(run)
        return None if gain is None or run.f1 is None else percent(gain, run.f1 - gain)

    def by_strategy(kinds: tuple[str, ...], level: int) -> tuple[Cell, ...]:
        runs = [run(chunks=kinds, level=level, strategy=name) for name in PAPER_STRATEGIES]
        scores = (cell for each in runs for cell in (each.f1, relative_gain(each)))
        return level, runs[-1].handed_over, plain.f1, *scores

    def by_system(kinds: tuple[str, ...], length: int) -> tuple[Cell, ...]:
        own = run(chunks=kinds, max_length=length)
        precision, recall, f1 = rates(own)
        name = "all three" if kinds[1:] else kinds[0] if kinds else "none"
        return name, recall, precision, f1, relative_gain(own)

    def titled(title: str, length: int) -> str:
        return f"{title}. {plain.method}; {describe_conditions(study, length)}"

    *single, together = CHUNK_SETS
    return [
        ScoreTable(
            titled("1(a) F1 with each kind of phrase", short),
            PAPER_HEADINGS[0],
            [(kind[0], *by_strategy(kind, level)) for kind in single for level in PAPER_LEVELS],
        ),
        ScoreTable(
            titled("1(b) F1 with NP, VP and PP together", short),
            _BY_STRATEGY,
            [by_strategy(together, level) for level in PAPER_LEVELS],
        ),
        *(
            ScoreTable(
                titled(f"2({part}) Correcting with level 1", length),
                _BY_SYSTEM,
                [by_system(kinds, length) for kinds in ((), *CHUNK_SETS)],
            )
            for part, length in zip("ab", PAPER_LENGTHS, strict=True)
        ),
    ]
