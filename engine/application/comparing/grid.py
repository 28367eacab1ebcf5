"""The grid of experiments in a comparison: methods by chunk kinds, levels and strategies."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from engine.application.analysis.settings import Settings
from engine.data.corpus.chunk_candidates import EACH_KIND, Level
from engine.data.corpus.labels import PHRASE_KINDS
from engine.models.induction.registry import get_method

CHUNK_SETS: tuple[tuple[str, ...], ...] = (*((kind,) for kind in PHRASE_KINDS), PHRASE_KINDS)
BASELINES = ("right", "left", "random")
PAPER_LENGTHS, PAPER_LEVELS, PAPER_STRATEGIES = (10, 30), (1, 2), ("constrain", "correct")
# This strategy takes base chunks, which have no levels.
_LEVELLESS = "units"


@dataclass(frozen=True)
class ExperimentGrid:
    """The settings to combine. Every method is also run with no chunks."""

    methods: Sequence[str]
    chunk_sets: Sequence[tuple[str, ...]] = CHUNK_SETS
    levels: Sequence[Level] = (1,)
    strategies: Sequence[str] = ("correct",)

    def cells(self, base: Settings) -> list[Settings]:
        """List the settings of each run, without duplicates.

        Args:
            base: Gives the length limit, seed and protocol, and the options of its own method.
        """
        cells = []
        for method in self.methods:
            plain = unsupervised_settings(base, method)
            cells.append(plain)
            for kinds, level, strategy in product(self.chunk_sets, self.levels, self.strategies):
                level = 1 if strategy == _LEVELLESS else level
                cells.append(replace(plain, chunks=kinds, level=level, strategy=strategy))
        return [cell for at, cell in enumerate(cells) if cell not in cells[:at]]


def unsupervised_settings(base: Settings, method: str) -> Settings:
    """The settings for running a method with no chunks, under the conditions of ``base``."""
    return Settings(
        method=method,
        options=base.options if method == base.method else {},
        seed=base.seed,
        max_length=base.max_length,
        protocol=base.protocol,
    )


def paper_cells(base: Settings) -> list[Settings]:
    """List the runs behind tables 1 and 2 of Santamaría and Araujo, for the method of ``base``."""
    short, long = (replace(base, max_length=length) for length in PAPER_LENGTHS)
    first = ExperimentGrid([base.method], CHUNK_SETS, PAPER_LEVELS, PAPER_STRATEGIES)
    return first.cells(short) + ExperimentGrid([base.method]).cells(long)


def level_of(settings: Settings) -> str:
    if not settings.chunks or settings.strategy == _LEVELLESS:
        return ""
    return str(settings.level or "all")


def supervision_title(settings: Settings) -> str:
    if not settings.chunks:
        return "no chunks"
    level = level_of(settings)
    names = {"": "", "all": "all levels, ", EACH_KIND: "outermost of each kind, "}
    depth = names.get(level, f"level {level}, ")
    return f"{'+'.join(settings.chunks)}, {depth}{settings.strategy}"


def method_title(settings: Settings) -> str:
    title = get_method(settings.method).title
    options = ", ".join(f"{name}={value}" for name, value in settings.options.items())
    return f"{title} ({options})" if options else title


def model_key(settings: Settings) -> tuple[object, ...]:
    """A key that is equal for runs that can share a trained model."""
    key = (method_title(settings), settings.seed, settings.max_length)
    if settings.chunks and get_method(settings.method).learns_from_chunks:
        return (*key, settings.chunks, level_of(settings))
    return key
