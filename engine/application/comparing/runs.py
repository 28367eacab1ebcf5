"""Executing one run of a comparison: train, parse and score, or compute an upper bound.

Each function here is pure, so that it can be sent to another machine.
"""

from dataclasses import dataclass, replace
from enum import StrEnum

from engine.application.analysis.induction import Induction, collect_caveats
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.analysis.training import apply_tag_corrections, gather_evidence, train_model
from engine.application.comparing.grid import method_title, supervision_title
from engine.data.corpus.spans import Spans
from engine.evaluation.comparison import Comparison
from engine.evaluation.oracles import best_binary_trees, compare_with_gold
from engine.evaluation.protocols import named_protocol
from engine.evaluation.score import Score
from engine.evaluation.significance import confidence_interval
from engine.evaluation.unts.bound import compute_unts_bound
from engine.models.induction.base import Model
from engine.models.supervision.corrections import NO_CORRECTIONS, Corrections
from engine.support.errors import InputError, SettingError
from engine.support.formatting import format_score
from engine.support.parallel import WorkersError
from engine.support.progress import Report, silent


class RunRole(StrEnum):
    """What a run is in its comparison. A ceiling is an upper bound on F1."""

    METHOD = "method"
    BASELINE = "baseline"
    BINARY = "binary ceiling"
    UNTS = "UNTS ceiling"


CEILINGS = {RunRole.BINARY: "Best binary trees", RunRole.UNTS: "Best UNTS grammar"}


@dataclass(frozen=True, eq=False)
class Run:
    """The result of one run. If it failed it has no ``score``, and its ``note`` says why.

    Attributes:
        interval: The 95% confidence interval of F1.
        handed_over: The percentage of gold brackets that were given as chunks.
        rest: The score without those brackets.
        trees: The parses, in word positions.
        limit: A ceiling's F1, which holds even if the trees that reach it were not found in time.
    """

    role: RunRole
    settings: Settings
    score: Score | None = None
    interval: tuple[float, float] | None = None
    handed_over: float | None = None
    rest: Score | None = None
    trees: Spans | None = None
    limit: float | None = None
    note: str = ""

    @property
    def f1(self) -> float | None:
        return self.score.f1 if self.score else None

    @property
    def is_ceiling(self) -> bool:
        return self.role in CEILINGS

    @property
    def method(self) -> str:
        return CEILINGS.get(self.role) or method_title(self.settings)

    @property
    def supervision(self) -> str:
        if self.role is RunRole.METHOD:
            return supervision_title(self.settings)
        return "ceiling" if self.is_ceiling else "baseline"

    @property
    def title(self) -> str:
        return f"{self.method}, {self.supervision}" if self.role is RunRole.METHOD else self.method


@dataclass(frozen=True, eq=False)
class RunTask:
    """A run's input. With no ``model``, one is trained. ``seconds`` limits the UNTS search."""

    role: RunRole
    settings: Settings
    scope: Scope
    corrections: Corrections = NO_CORRECTIONS
    model: Model | None = None
    seconds: float = 0
    report: Report = silent


def execute_run(task: RunTask) -> tuple[Run, Model | None]:
    """Execute a run. Returns its result, and the model if that had to be trained."""
    task.report("")
    try:
        return (_run_ceiling(task), None) if task.role in CEILINGS else _run_method(task)
    except WorkersError:
        raise
    except (InputError, SettingError) as error:
        cause = str(error)
    except MemoryError:
        cause = "there is not enough memory"
    except Exception as error:
        cause = f"a fault in GI Desktop ({error!r})"
    return Run(task.role, task.settings, note=f"Not run: {cause}"), None


def _score_run(task: RunTask, comparison: Comparison | None, trees: Spans, note: str) -> Run:
    if comparison is None:
        raise InputError("none of these sentences has a gold tree")
    interval = confidence_interval(comparison, task.settings.seed)
    return Run(task.role, task.settings, comparison.score, interval, trees=trees, note=note)


def _run_method(task: RunTask) -> tuple[Run, Model | None]:
    scope, settings = task.scope, task.settings
    corrections = task.corrections.take(scope.indices)
    evidence = gather_evidence(scope, settings, corrections, task.report)
    model = train_model(scope, settings, evidence) if task.model is None else task.model
    corpora, given = (scope.corpus, apply_tag_corrections(scope, corrections)), evidence.chunks
    induction = Induction(*corpora, settings, model, given, evidence.rejected, lambda: model)
    caveat = scope.corpus.tagset.caveat()
    note = " ".join(remark for remark in collect_caveats(scope, induction) if remark != caveat)
    run = _score_run(task, induction.comparison, induction.spans, note)
    if induction.is_supervised:
        run = replace(run, handed_over=induction.handed_over, rest=induction.score_on_rest)
    return run, model if task.model is None else None


def _run_ceiling(task: RunTask) -> Run:
    corpus, protocol = task.scope.corpus, named_protocol(task.settings.protocol)
    if protocol.parameters:
        raise SettingError(f"a ceiling is for unlabelled spans, and {protocol.name} has labels")
    if task.role is RunRole.BINARY:
        trees = best_binary_trees(corpus)
        note = "No method whose trees are all binary can score more. One with flat phrases can."
        run = _score_run(task, compare_with_gold(corpus, trees, protocol), trees, note)
        return replace(run, limit=run.f1)
    bound = compute_unts_bound(corpus, protocol, seconds=task.seconds, report=task.report)
    note = "No grammar in which a string of tags is always or never a phrase can score more."
    if not bound.optimal:
        note = (
            "Not optimal, as time ran out: the best F1 is at most "
            f"{format_score(bound.f1_at_most)}."
        )
    trees = bound.problem.trees(bound.best)
    note += f" The paper's bound is {format_score(bound.bound)}."
    run = _score_run(task, compare_with_gold(corpus, trees, protocol), trees, note)
    return replace(run, limit=bound.f1_at_most)
