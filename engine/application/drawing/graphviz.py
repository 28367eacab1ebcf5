"""Run Graphviz in a subprocess, because it holds the GIL for as long as it loads and runs."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from subprocess import DEVNULL

_SECONDS = 4.0
# A bundle's executable is not an interpreter: given this first argument, it calls `serve`.
WORKER_FLAG = "--graphviz-worker"


def run_graphviz(dot: str, program: str, check: Callable[[], object]) -> str | None:
    """Return a graph's layout in Graphviz's plain format, or None on failure or timeout.

    Args:
        dot: The graph's DOT source.
        program: The layout program, such as "dot" or "sfdp".
        check: Called while waiting. It may raise to cancel.
    """
    try:
        return _run_in_subprocess(dot, program, check)
    except (OSError, ValueError):
        return None


def _lay_out(dot: str, program: str) -> bytes:
    # Never import this in the window's process: the wheel's copy of libxcb can crash Qt on X11.
    import pygraphviz

    return bytes(pygraphviz.AGraph(string=dot).draw(format="plain", prog=program))


def _run_in_subprocess(dot: str, program: str, check: Callable[[], object]) -> str | None:
    # -P keeps this file's neighbours from being imported in place of a library.
    worker = [WORKER_FLAG] if getattr(sys, "frozen", False) else ["-P", __file__]
    deadline = time.monotonic() + _SECONDS
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder, "graph")
        graph.write_bytes(dot.encode())
        command = [sys.executable, *worker, program, str(graph)]
        process = subprocess.Popen(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL)
        try:
            while process.poll() is None and time.monotonic() < deadline:
                check()
                time.sleep(0.005)
        finally:
            process.kill()
            process.wait()
        return graph.read_text("utf-8") if process.returncode == 0 else None


def serve(program: str, file: str) -> None:
    """Run in the subprocess: replace the DOT source in ``file`` with its layout.

    A file is used because a windowed program may have no standard streams.
    """
    graph = Path(file)
    graph.write_bytes(_lay_out(graph.read_text("utf-8"), program))


if __name__ == "__main__":
    serve(*sys.argv[1:])
