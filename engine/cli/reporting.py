"""What commands print, and the status that they end with."""

import io
import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from engine.support.errors import InputError, SettingError
from engine.support.formatting import format_cell

_MAX_LISTED = 20


def run_guarded(command: Callable[[], object], debug: bool) -> None:
    """Run a command, and turn any exception into a message and an exit status, unless ``debug``."""
    # Windows gives a pipe or file the local code page, which lacks most alphabets.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        command()
    except Exception as error:
        if debug:
            raise
        if isinstance(error, InputError):
            print_messages("error", error.problems, every=True)
        elif isinstance(error, SettingError):
            print_messages("error", [error])
        elif isinstance(error, MemoryError):
            print_messages("error", ["there is not enough memory for this input"])
        else:
            cause = f"{type(error).__name__}: {error}"
            print_messages("error", [f"unexpected failure ({cause}); add --debug for the details"])
        sys.exit(2 if isinstance(error, SettingError) else 1)


def print_messages(kind: str, messages: Sequence[object], every: bool = False) -> None:
    """Print messages to standard error, each after its ``kind``, such as "warning".

    Long lists are cut short unless ``every`` is set.
    """
    progress(" ")
    shown = messages if every else messages[:_MAX_LISTED]
    for message in shown:
        print(f"{kind}: {message}", file=sys.stderr)
    if len(shown) < len(messages):
        print(
            f"{kind}: and {len(messages) - len(shown):,} more (--json lists all)", file=sys.stderr
        )


def progress(message: str) -> None:
    """Show a progress message on one line that is overwritten, on a terminal only."""
    if message and sys.stderr.isatty():
        print(f"{message[:78]:<78}", end="\r", file=sys.stderr, flush=True)


def print_json(values: Mapping[str, Any]) -> None:
    print(json.dumps(values, indent=2, allow_nan=False))


def print_facts(facts: Iterable[tuple[str, object]]) -> None:
    rows = list(facts)
    width = max(len(name) for name, _ in rows)
    for name, value in rows:
        print(f"{name:<{width}}  {value}")


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a table whose first column has names, and whose others have counts or scores."""
    lines = [[format_cell(cell) for cell in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print(f"\n{title}")
    for first, *others in lines:
        print(first.ljust(widths[0]), *map(str.rjust, others, widths[1:]), sep="  ")
