"""Direct parallel work to an executor, a Dask client or the address of a Dask scheduler."""

import logging
import re
import socket
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib.util import find_spec
from typing import Any

from engine.support.errors import SettingError
from engine.support.parallel import WorkersError, use_executor
from engine.support.progress import Report, silent

_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:([\w.-]+)|\[([\da-fA-F:.]+)\]):([0-9]{1,5})")
_CONNECT_SECONDS, GREETING_SECONDS = 3, 10


@contextmanager
def run_on(executor: Executor | str | Any | None, report: Report = silent) -> Iterator[None]:
    """Send this thread's parallel work to ``executor`` within the block.

    Args:
        executor: An ``Executor``, a Dask ``Client`` or a Dask scheduler's address. It is left
            running afterwards. None changes nothing.
    """
    with ExitStack() as stack:
        if isinstance(executor, str):
            executor = stack.enter_context(_connect(executor))
        if isinstance(executor, Executor):
            stack.enter_context(use_executor(executor))
        elif executor is not None:
            if not hasattr(executor, "scheduler_info"):
                raise SettingError(
                    "the executor must be a concurrent.futures.Executor, a Dask Client or a "
                    f"scheduler's address, not {type(executor).__name__}"
                )
            from engine.support.cluster.pool import ClusterPool

            pool = stack.enter_context(closing(ClusterPool(executor, report)))
            stack.enter_context(use_executor(pool))
        yield


def _host_and_port(address: str) -> tuple[str, int]:
    """Parse an address strictly. Dask would fill in a missing host, or even start a cluster."""
    found = _ADDRESS.fullmatch(address)
    if not found or not 0 < int(found[3]) < 1 << 16:
        raise SettingError(
            f"a scheduler's address has a host and a port, as in tcp://127.0.0.1:8786; "
            f"not {address!r}"
        )
    return found[1] or found[2], int(found[3])


def _probe_scheduler(address: str, place: tuple[str, int]) -> None:
    """Check that a Dask scheduler is listening.

    Dask itself would keep trying a closed port, and wait for ever on another program's.
    """
    try:
        connection = socket.create_connection(place, _CONNECT_SECONDS)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise WorkersError(f"No scheduler answers at {address}: {cause}.") from error
    with connection, suppress(OSError):
        connection.settimeout(GREETING_SECONDS)
        # A scheduler speaks first, and begins with the length of its short greeting.
        if address.startswith("tls:") or 0 < int.from_bytes(connection.recv(8), "little") < 1 << 16:
            return
    raise WorkersError(
        f"What listens at {address} does not answer like a Dask scheduler. Its port is usually "
        "8786; 8787 is the dashboard."
    )


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    place = _host_and_port(address)
    if not find_spec("distributed"):
        raise WorkersError(
            "A scheduler needs Dask, which is not installed. It is GI Desktop's extra “cluster”: "
            "pip install distributed. The bundle cannot have it."
        )
    _probe_scheduler(address, place)
    from distributed import Client

    with (
        _silence_logger("distributed"),
        _silence_logger("distributed.client"),
        _silence_logger("tornado.application"),
    ):
        try:
            client = Client(address, timeout=GREETING_SECONDS, set_as_default=False)
        except Exception as error:
            raise WorkersError(
                f"What answers at {address} cannot be used as a Dask scheduler: {error}"
            ) from error
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close(_CONNECT_SECONDS)


@contextmanager
def _silence_logger(name: str) -> Iterator[None]:
    """Silence a logger. Dask logs tracebacks for failures that ``WorkersError`` explains."""
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)
