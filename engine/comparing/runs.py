"""Executing one run of a comparison: train, parse and score, or compute an upper bound.

Each function here is pure, so that it can be sent to another machine.
"""

from dataclasses import dataclass, replace
from enum import StrEnum

from engine.analysis.induction import Induction, remarks_on
from engine.analysis.learning import evidence_in, learned, retagged
from engine.analysis.scope import Scope
from engine.analysis.settings import Settings
from engine.comparing.grid import method_title, supervision_title
from engine.corpus.spans import Spans
from engine.errors import InputError, SettingError
from engine.evaluation.ceilings import against_gold, best_binary_trees
from engine.evaluation.comparison import Comparison
from engine.evaluation.protocols import named_protocol
from engine.evaluation.score import Score
from engine.evaluation.significance import confidence_interval
from engine.evaluation.unts.bound import unts_bound
from engine.induction.base import Model
from engine.parallel import WorkersError
from engine.progress import Report, silent
from engine.supervision.corrections import NO_CORRECTIONS, Corrections
from engine.wording import figure


class Role(StrEnum):
    """What a run is in its comparison. A ceiling is an upper bound on F1."""

    METHOD = "method"
    BASELINE = "baseline"
    BINARY = "binary ceiling"
    UNTS = "UNTS ceiling"


CEILINGS = {Role.BINARY: "Best binary trees", Role.UNTS: "Best UNTS grammar"}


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

    role: Role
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
        if self.role is Role.METHOD:
            return supervision_title(self.settings)
        return "ceiling" if self.is_ceiling else "baseline"

    @property
    def title(self) -> str:
        return f"{self.method}, {self.supervision}" if self.role is Role.METHOD else self.method


@dataclass(frozen=True, eq=False)
class Task:
    """A run's input. With no ``model``, one is trained. ``seconds`` limits the UNTS search."""

    role: Role
    settings: Settings
    scope: Scope
    corrections: Corrections = NO_CORRECTIONS
    model: Model | None = None
    seconds: float = 0
    report: Report = silent


def perform(task: Task) -> tuple[Run, Model | None]:
    """Execute a run. Returns its result, and the model if that had to be trained."""
    task.report("")
    try:
        return (_ceiling(task), None) if task.role in CEILINGS else _induced(task)
    except WorkersError:
        raise
    except (InputError, SettingError) as error:
        cause = str(error)
    except MemoryError:
        cause = "there is not enough memory"
    except Exception as error:
        cause = f"a fault in GI Desktop ({error!r})"
    return Run(task.role, task.settings, note=f"Not run: {cause}"), None


def _scored(task: Task, comparison: Comparison | None, trees: Spans, note: str) -> Run:
    if comparison is None:
        raise InputError("none of these sentences has a gold tree")
    interval = confidence_interval(comparison, task.settings.seed)
    return Run(task.role, task.settings, comparison.score, interval, trees=trees, note=note)


def _induced(task: Task) -> tuple[Run, Model | None]:
    scope, settings = task.scope, task.settings
    corrections = task.corrections.take(scope.indices)
    evidence = evidence_in(scope, settings, corrections, task.report)
    model = learned(scope, settings, evidence) if task.model is None else task.model
    corpora, given = (scope.corpus, retagged(scope, corrections)), evidence.chunks
    induction = Induction(*corpora, settings, model, given, evidence.rejected, lambda: model)
    caveat = scope.corpus.tagset.caveat()
    note = " ".join(remark for remark in remarks_on(scope, induction) if remark != caveat)
    run = _scored(task, induction.comparison, induction.spans, note)
    if induction.is_supervised:
        run = replace(run, handed_over=induction.handed_over, rest=induction.score_on_rest)
    return run, model if task.model is None else None


def _ceiling(task: Task) -> Run:
    corpus, protocol = task.scope.corpus, named_protocol(task.settings.protocol)
    if protocol.parameters:
        raise SettingError(f"a ceiling is for unlabelled spans, and {protocol.name} has labels")
    if task.role is Role.BINARY:
        trees = best_binary_trees(corpus)
        note = "No method whose trees are all binary can score more. One with flat phrases can."
        run = _scored(task, against_gold(corpus, trees, protocol), trees, note)
        return replace(run, limit=run.f1)
    bound = unts_bound(corpus, protocol, seconds=task.seconds, report=task.report)
    note = "No grammar in which a string of tags is always or never a phrase can score more."
    if not bound.optimal:
        note = f"Not optimal, as time ran out: the best F1 is at most {figure(bound.f1_at_most)}."
    trees = bound.problem.trees(bound.best)
    note += f" The paper's bound is {figure(bound.bound)}."
    run = _scored(task, against_gold(corpus, trees, protocol), trees, note)
    return replace(run, limit=bound.f1_at_most)
