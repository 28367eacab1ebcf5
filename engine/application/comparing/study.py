"""Running all the experiments of a comparison in parallel, training each model only once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.application.analysis.scope import LearnerState, Scope
from engine.application.analysis.settings import Settings
from engine.application.comparing.grid import BASELINES, model_key, unsupervised_settings
from engine.application.comparing.runs import CEILINGS, Run, RunRole, RunTask, execute_run
from engine.application.comparing.unts_report import require_gold
from engine.evaluation.comparison import Comparison
from engine.evaluation.oracles import compare_with_gold
from engine.evaluation.protocols import named_protocol
from engine.evaluation.significance import F1Difference, paired_test
from engine.evaluation.unts.bound import SECONDS
from engine.models.induction.base import Model
from engine.models.supervision.corrections import NO_CORRECTIONS, Corrections
from engine.support.arrays import Longs
from engine.support.errors import InputError
from engine.support.parallel import ensure_pool, parallel_map, share_with_workers
from engine.support.progress import Monitor, Report, silent

REFERENCE_RUNS = len(BASELINES) + len(CEILINGS)


@dataclass(frozen=True, eq=False)
class PairedComparison:
    """A paired comparison of two runs on the sentences that both parsed, which are ``scope``."""

    scope: Scope
    one: Comparison
    other: Comparison
    difference: F1Difference | None

    def wins(self, side: int) -> Longs:
        """The sentences of the whole corpus where the first (0) or second (1) has the higher F1."""
        # F1 is undefined only where gold and the run agree that there is no bracket.
        one, other = (np.nan_to_num(run.sentence_f1, nan=100) for run in (self.one, self.other))
        return self.scope.indices[other > one if side else one > other]


@dataclass(frozen=True, eq=False)
class ComparisonStudy:
    """The results of a comparison.

    Attributes:
        scopes: The sentences for each length limit among the runs.
        corrected: Whether the user's corrections were applied.
    """

    runs: list[Run]
    scopes: Mapping[int | None, Scope]
    corrected: bool = False

    def run_of(self, settings: Settings) -> Run:
        return next(run for run in self.runs if run.settings == settings and not run.is_ceiling)

    def gain(self, run: Run) -> float | None:
        """A run's F1 minus that of the same method with no chunks."""
        if not run.settings.chunks or run.f1 is None:
            return None
        plain = self.run_of(unsupervised_settings(run.settings, run.settings.method))
        return None if plain.f1 is None else run.f1 - plain.f1

    def compare_pair(self, one: Run, other: Run) -> PairedComparison:
        """Compare two runs sentence by sentence, with a paired significance test."""
        scopes = [self.scopes[run.settings.max_length] for run in (one, other)]
        shared, comparisons = min(scopes, key=lambda scope: len(scope.indices)), []
        for run, scope in zip((one, other), scopes, strict=True):
            if run.trees is None:
                raise InputError(f"{run.title} has no trees. {run.note}")
            trees = run.trees.take(np.searchsorted(scope.indices, shared.indices))
            protocol = named_protocol(run.settings.protocol)
            comparisons.append(compare_with_gold(shared.corpus, trees, protocol))
        first, second = comparisons
        return PairedComparison(
            shared, first, second, paired_test(first, second, one.settings.seed)
        )


def run_study(
    scope: Scope,
    cells: Sequence[Settings],
    corrections: Corrections = NO_CORRECTIONS,
    references: bool = True,
    seconds: float = SECONDS,
    report: Report = silent,
) -> ComparisonStudy:
    """Run a comparison.

    Args:
        cells: The settings of each run.
        references: Whether to append the baselines and ceilings, which never see the corrections.
        seconds: The time limit of the search for the UNTS ceiling.
    """
    require_gold(scope if references else scope.within(None), "A comparison")
    scope = replace(scope, saved_model=None, learner=LearnerState())
    scopes = {length: scope.within(length) for length in {cell.max_length for cell in cells}}
    wanted = [(RunRole.METHOD, cell) for cell in cells]
    if references:
        base = replace(cells[0], options={})
        wanted += [(RunRole.BASELINE, unsupervised_settings(base, name)) for name in BASELINES]
        wanted += [(role, unsupervised_settings(base, base.method)) for role in CEILINGS]
    runs: dict[int, Run] = {}
    models: dict[object, Model | None] = {}
    keys = [(role, model_key(settings)) for role, settings in wanted]

    def tell(message: str) -> None:
        done = f"{len(runs)} of {len(wanted)} runs done"
        report(f"{done}; {message}" if message else "")

    def task(at: int) -> RunTask:
        role, settings = wanted[at]
        own = corrections if role is RunRole.METHOD else NO_CORRECTIONS
        place = scopes[settings.max_length]
        return RunTask(role, settings, place, own, models.get(keys[at]), seconds, Monitor(tell))

    def run_all(places: list[int]) -> None:
        waiting = iter(places)

        def receive(outcome: tuple[Run, Model | None]) -> None:
            at = next(waiting)
            runs[at] = outcome[0]
            if keys[at] in keys[at + 1 :]:
                models.setdefault(keys[at], outcome[1])
            report(f"{len(runs)} of {len(wanted)} runs done")

        with share_with_workers(*models.values()):
            parallel_map(execute_run, [task(at) for at in places], receive, report)

    with ensure_pool(), share_with_workers(*scopes.values(), corrections):
        # The runs that train a model go first, so that the others can reuse it.
        run_all([at for at, key in enumerate(keys) if keys.index(key) == at])
        run_all([at for at in range(len(wanted)) if at not in runs])
    return ComparisonStudy(
        [runs[at] for at in range(len(wanted))], scopes, bool(corrections.annotations)
    )
