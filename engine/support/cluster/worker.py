"""The entry point of each task on a Dask worker."""

import pickle
from functools import cache
from importlib import metadata

from distributed import get_worker

from engine.support.cluster.serialization import PickledValue, unpickle_with
from engine.support.parallel import WorkersError, run_task

DISTRIBUTION = "gi-desktop"


@cache
def own_version() -> str:
    return metadata.version(DISTRIBUTION)


def run_remote_task(version: str, task: bytes, keys: list[int], *parcels: PickledValue) -> bytes:
    """Run a task, and return its pickled result.

    Args:
        version: The client's version of GI Desktop.
        task: A pickled function and item, without their shared objects.
        keys: The key by which the task refers to each of the ``parcels``, those shared objects.
    """
    # A worker that has only just joined may get a task before it has been examined.
    if version != own_version():
        raise WorkersError(f"A worker has GI Desktop {own_version()}, and not {version}.")
    worker = get_worker()
    state = worker.state.tasks.get(worker.get_current_task())
    function, item = unpickle_with(task, dict(zip(keys, parcels, strict=True)))
    return pickle.dumps(run_task(function, item, lambda: not state or state.state == "cancelled"))
