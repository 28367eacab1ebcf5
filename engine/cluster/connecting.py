"""From an address, a Dask client or an executor to the place where batches go."""

import logging
import re
import socket
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib.util import find_spec
from typing import Any

from engine.errors import SettingError
from engine.parallel import WorkersError, using
from engine.progress import Report, silent

_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:([\w.-]+)|\[([\da-fA-F:.]+)\]):([0-9]{1,5})")
_KNOCK_SECONDS, GREETING_SECONDS = 3, 10


@contextmanager
def running_on(executor: Executor | str | Any | None, report: Report = silent) -> Iterator[None]:
    """Within this block and this thread, batches go to an ``Executor``, to a Dask ``Client``, or
    to the Dask scheduler at an address. None changes nothing. What was given is left running."""
    with ExitStack() as stack:
        if isinstance(executor, str):
            executor = stack.enter_context(_client_of(executor))
        if isinstance(executor, Executor):
            stack.enter_context(using(executor))
        elif executor is not None:
            if not hasattr(executor, "scheduler_info"):
                raise SettingError(
                    "the executor must be a concurrent.futures.Executor, a Dask Client or a "
                    f"scheduler's address, not {type(executor).__name__}"
                )
            from engine.cluster.pool import ClusterPool

            pool = stack.enter_context(closing(ClusterPool(executor, report)))
            stack.enter_context(using(pool))
        yield


def _host_and_port(address: str) -> tuple[str, int]:
    """Dask would fill in a missing host by itself, or even start a cluster of its own."""
    found = _ADDRESS.fullmatch(address)
    if not found or not 0 < int(found[3]) < 1 << 16:
        raise SettingError(
            f"a scheduler's address has a host and a port, as in tcp://127.0.0.1:8786; "
            f"not {address!r}"
        )
    return found[1] or found[2], int(found[3])


def _knock(address: str, place: tuple[str, int]) -> None:
    """Dask would keep trying a closed port, and wait for ever on one that is not its own."""
    try:
        connection = socket.create_connection(place, _KNOCK_SECONDS)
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
def _client_of(address: str) -> Iterator[Any]:
    place = _host_and_port(address)
    if not find_spec("distributed"):
        raise WorkersError(
            "A scheduler needs Dask, which is not installed. It is GI Desktop's extra “cluster”: "
            "pip install distributed. The bundle cannot have it."
        )
    _knock(address, place)
    from distributed import Client

    with _quiet("distributed"), _quiet("distributed.client"), _quiet("tornado.application"):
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
                client.close(_KNOCK_SECONDS)


@contextmanager
def _quiet(name: str) -> Iterator[None]:
    """Dask logs tracebacks for the failures that ``WorkersError`` puts into words."""
    logger = logging.getLogger(name)
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)
