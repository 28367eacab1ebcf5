"""A Dask cluster of separate processes, with every port on 127.0.0.1."""

import asyncio
import logging
import multiprocessing
import os
import signal
import sys
import tempfile
import time
from importlib import metadata
from types import SimpleNamespace

from engine.support import parallel, progress

HOST = "127.0.0.1"
PATIENCE = 120
if sys.platform == "win32":
    PROCESSES, KILL = multiprocessing.get_context("spawn"), signal.SIGTERM
else:
    # Forked from one process that has imported everything, so that another worker costs little.
    PROCESSES, KILL = multiprocessing.get_context("forkserver"), signal.SIGKILL
    PROCESSES.set_forkserver_preload(
        ["distributed", "engine.api", "engine.application.comparing.study"]
    )


def _resync(clock):
    clock.delta = clock.base_timer() - time.perf_counter()


# Dask waits for Windows' clock to give the same time five times over, which Wine's never does.
if sys.platform == "win32" and "WINELOADER" in os.environ:
    from distributed import metrics

    metrics._WindowsTime.resync = _resync


def keep_to_loopback():
    """Dask looks for a route to the Internet wherever it is given no host. This forbids it."""

    def guard(event, arguments):
        is_use = event in ("socket.bind", "socket.connect") and isinstance(arguments[1], tuple)
        if is_use and arguments[1][0] != HOST:
            raise RuntimeError(f"{event} to {arguments[1]} would leave the loopback interface")

    sys.addaudithook(guard)


# These are for ``Client.run``, and act on the worker that runs them.
_BEGUN, _MISHAPS = [], {}


def batches_begun():
    return len(_BEGUN)


def die_in_batch(number):
    """So many batches from now, with that batch unpacked and its result not delivered."""
    _MISHAPS[len(_BEGUN) + number] = lambda: os.kill(os.getpid(), KILL)


def stall_in_next_batch():
    def stall():
        while True:
            progress.check_cancelled()
            time.sleep(0.01)

    _MISHAPS[len(_BEGUN) + 1] = stall


def pretend_installed(version):
    def found(name):
        if version is None:
            raise metadata.PackageNotFoundError(name)
        return SimpleNamespace(version=version)

    metadata.distribution = found


def _watched_task(function, item, is_abandoned):
    def watched(item):
        _BEGUN.append(None)
        _MISHAPS.get(len(_BEGUN), lambda: None)()
        return function(item)

    return parallel.run_task(watched, item, is_abandoned)


def _serve(scheduler, folder, pipe):
    import dask
    import distributed

    from engine.support.cluster import worker

    async def serve():
        ports = {"host": HOST, "port": 0, "dashboard": False, "dashboard_address": f"{HOST}:0"}
        if scheduler:
            server = distributed.Worker(scheduler, nthreads=1, memory_limit=0, **ports)
        else:
            server = distributed.Scheduler(**ports)
        async with server:
            pipe.send(server.address)
            await server.finished()

    worker.run_task = _watched_task
    keep_to_loopback()
    logging.disable(logging.CRITICAL)
    os.chdir(folder)
    dask.config.set({"temporary-directory": folder, "distributed.worker.profile.enabled": False})
    asyncio.run(serve())


class Cluster:
    """``workers`` has the process of each by its address."""

    def __init__(self, size):
        self._folder, self._started, self.workers = tempfile.TemporaryDirectory(), [], {}
        self.address, self.scheduler = self._start(None)
        self.fill(size)

    def _start(self, scheduler):
        ours, theirs = PROCESSES.Pipe()
        process = PROCESSES.Process(
            target=_serve, args=(scheduler, self._folder.name, theirs), daemon=True
        )
        process.start()
        theirs.close()
        self._started.append(process)
        assert ours.poll(PATIENCE)
        return ours.recv(), process

    def fill(self, size):
        """Start workers until so many are alive."""
        self.workers = {at: each for at, each in self.workers.items() if each.is_alive()}
        self.workers.update(self._start(self.address) for _ in range(size - len(self.workers)))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._started:
            process.kill()
            process.join()
        self._folder.cleanup()
