"""Test with the oldest dependencies that pyproject.toml allows: `oldest_versions.py PYTEST-ARG...`.

What those need in turn is as new as they let it be, as it would be for a user.
"""

import os
import re
import sys
import tomllib

from environments import ROOT, new_environment, pins, program, run

FOLDER = ROOT / "build" / "oldest"


def oldest(requirements: list[str]) -> list[str]:
    if unbounded := [each for each in requirements if not re.fullmatch(r"[\w-]+>=[\d.]+", each)]:
        sys.exit(f"Write each of these as NAME>=VERSION in pyproject.toml: {unbounded}")
    return [each.replace(">=", "==") for each in requirements]


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    exact = oldest([*project["dependencies"], *extras["cluster"]])
    tools = [pin for pin in pins().split() if re.match(r"hypothesis|pytest|python-crfsuite", pin)]
    os.environ |= {"PINS": "", "QT_QPA_PLATFORM": "offscreen"}
    python = program(new_environment(FOLDER, *exact, *tools, "--editable", str(ROOT)), "python")
    # Two versions of numba would keep replacing each other's kernels in __pycache__.
    os.environ["NUMBA_CACHE_DIR"] = str(FOLDER / "kernels")
    print("Testing with", *exact, flush=True)
    run(python, "-m", "pytest", *sys.argv[1:])


if __name__ == "__main__":
    main()
