"""Untimed runs that hold the GIL, shared out among processes."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from engine.support.parallel import core_count


def in_processes(function, cases):
    """Maps each tuple of arguments to its result."""
    cases = list(cases)
    with ProcessPoolExecutor(core_count(), get_context("spawn")) as pool:
        return dict(zip(cases, pool.map(function, *zip(*cases, strict=True)), strict=True))
