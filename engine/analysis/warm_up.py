"""Load the kernels of every supervision strategy early, so the first switch of chunks is quick."""

from functools import cache

from engine.analysis.result import induced_result
from engine.analysis.scope import Scope
from engine.analysis.settings import Settings
from engine.formats import brackets
from engine.supervision.corrections import NO_CORRECTIONS
from engine.supervision.trees import STRATEGIES

_TREE = "(S (NP (DT A) (NN cat)) (VP (VBD saw) (NP (DT a) (NN bird))) (. .))"


@cache
def warm_up() -> None:
    scope = Scope(brackets.PENN.read(_TREE, ""))
    for strategy in STRATEGIES:
        settings = Settings(chunks=("NP",), strategy=strategy)
        result = induced_result(scope, settings)
        result.pair(0, result.preview(0, settings, NO_CORRECTIONS))
