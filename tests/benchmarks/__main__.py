"""Measure every figure in the manual. Each benchmark runs in a process of its own."""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.manual import tables_in, write_into_manual

KNOWN = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)


def output_of(name):
    """What a benchmark printed, or None if it failed."""
    script = f"from tests.benchmarks.bench_{name} import run; run()"
    with tempfile.TemporaryDirectory() as home:
        environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "GI_HOME": home}
        command, lines = [sys.executable, "-u", "-c", script], []
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as child:
            for line in child.stdout:
                print(line, end="", flush=True)
                lines.append(line)
    return None if child.returncode else "".join(lines)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(KNOWN)}")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/")
    given = parser.parse_args()
    if unknown := set(given.names).difference(KNOWN):
        parser.error(f"there is no benchmark {', '.join(unknown)}; choose from {', '.join(KNOWN)}")
    if not os.environ.get("GI_CORPORA"):
        parser.error("set GI_CORPORA to the folder of public corpora; see docs/methods/results.md")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    failed = []
    for name in given.names or KNOWN:
        print(f"\n## {name}", flush=True)
        began, output = time.perf_counter(), output_of(name)
        print(f"\n({name} took {time.perf_counter() - began:.0f} s)", flush=True)
        if output is None:
            failed.append(name)
        elif given.write:
            for heading in write_into_manual(tables_in(output)):
                print(f"Not once in the manual: {heading}", flush=True)
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
