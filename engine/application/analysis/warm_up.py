"""Load the kernels of every supervision strategy early, so the first switch of chunks is quick."""

from functools import cache

from engine.application.analysis.result import run_analysis
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.data.formats import brackets
from engine.models.supervision.corrections import NO_CORRECTIONS
from engine.models.supervision.strategies import STRATEGIES

_TREE = "(S (NP (DT A) (NN cat)) (VP (VBD saw) (NP (DT a) (NN bird))) (. .))"


@cache
def warm_up() -> None:
    scope = Scope(brackets.PENN.read(_TREE, ""))
    for strategy in STRATEGIES:
        settings = Settings(chunks=("NP",), strategy=strategy)
        result = run_analysis(scope, settings)
        result.pair(0, result.preview(0, settings, NO_CORRECTIONS))
