"""The Makefile, run in a copy of the project with stand-ins for Python and our commands."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(
    sys.platform == "win32" or not shutil.which("make"), reason="needs make and a POSIX shell"
)

STAND_IN = """#!/bin/sh
case "$*" in
    --version) echo "Python 3.9.2"; exit ;;
    *"version_info <"*) exit "${TOO_OLD:-0}" ;;
    *ensurepip*) exit "${NO_VENV:-0}" ;;
    -c*-venv*) echo python3.11-venv; exit ;;
    -c*) exit ;;
esac
echo "$(basename "$0") $*" >> calls
case "$*" in
    *apt_install*) exit 1 ;;
    "-m pip"*) exit "${PIP_FAILS:-0}" ;;
    "-m venv"*)
        mkdir -p .venv/bin
        for name in python gi-engine gi-desktop; do cp "$0" ".venv/bin/$name"; done ;;
esac
"""


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "my checkout"
    shutil.copytree(ROOT / "packaging", folder / "packaging")
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    (folder / "stand-in").write_text(STAND_IN)
    (folder / "stand-in").chmod(0o755)
    return folder


def make(checkout, *arguments, **variables):
    """Return the finished process and the commands that it ran."""
    (checkout / "calls").write_text("")
    environment = {"PATH": os.environ["PATH"], "PYTHON": "./stand-in", **variables}
    run = subprocess.run(
        ["make", *arguments], cwd=checkout, env=environment, capture_output=True, text=True
    )
    return run, (checkout / "calls").read_text().splitlines()


@pytest.mark.parametrize("changed", ["pyproject.toml", "packaging/constraints.txt"])
def test_set_up_is_repeated_only_when_the_requirements_change(checkout, changed):
    _, (create, install) = make(checkout, "setup")
    assert "-m venv" in create
    assert install.endswith("--constraint packaging/constraints.txt")
    (checkout / changed).touch()
    assert make(checkout, "setup")[1] == []
    with (checkout / changed).open("a") as file:
        file.write("# changed\n")
    assert make(checkout, "setup")[1] == [install]


def test_a_moved_checkout_gets_a_new_environment(checkout):
    _, first = make(checkout, "setup")
    assert make(checkout.rename(checkout.with_name("moved")), "setup")[1] == first


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_kernels_are_dropped_when_a_commit_changes_the_engine(checkout):
    def commit(name):
        (checkout / name).touch()
        identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
        for command in (["init"], ["add", name], [*identity, "commit", "-m", name]):
            subprocess.run(["git", *command], cwd=checkout, check=True, capture_output=True)
        assert make(checkout, "setup")[0].returncode == 0

    kernel = checkout / "engine" / "__pycache__" / "caller.nbi"
    kernel.parent.mkdir(parents=True)
    commit("engine/caller.py")
    kernel.touch()
    commit("README.md")
    assert kernel.exists()
    commit("engine/callee.py")
    assert not kernel.exists()


def test_a_linked_environment_is_never_emptied(checkout):
    make(checkout, "setup")
    other = checkout.with_name("other")
    shutil.copytree(checkout, other, ignore=shutil.ignore_patterns(".venv"))
    (other / ".venv").symlink_to(checkout / ".venv")
    run, calls = make(other, "setup")
    assert "is a link" in run.stderr
    assert calls == []


def test_a_failed_install_is_tried_again(checkout):
    run, (_, install) = make(checkout, "setup", PIP_FAILS="1")
    assert run.returncode != 0
    assert "could not be installed" in run.stderr
    assert make(checkout, "setup")[1] == [install]


@pytest.mark.parametrize(
    ("fault", "advice"),
    [
        ("TOO_OLD", "needs Python 3.11 or newer (found: Python 3.9.2)"),
        ("NO_VENV", "sudo apt-get install python3.11-venv"),
    ],
)
def test_an_unfit_python_is_explained(checkout, fault, advice):
    run, _ = make(checkout, "run", **{fault: "1"})
    assert run.returncode != 0
    assert advice in run.stderr
    assert not (checkout / ".venv").exists()


@pytest.mark.parametrize("variable", ["DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"])
def test_run_with_a_display_opens_the_window(checkout, variable):
    run, calls = make(checkout, "run", "ARGS=trees.mrg", **{variable: "set"})
    assert run.returncode == 0
    assert calls[2:] == ["python packaging/system_libraries.py run", "gi-desktop trees.mrg"]


@pytest.mark.skipif(sys.platform != "linux", reason="macOS always has a display")
def test_run_with_no_display_does_the_job_without_qt(checkout):
    run, calls = make(checkout, "run")
    induce = "gi-engine induce resources/samples/english.mrg"
    assert run.returncode == 0
    assert calls[2:] == [
        f"{induce} -o out/induced.mrg",
        f"{induce} --chunks NP,VP,PP -o out/induced-with-chunks.mrg",
    ]
    assert "no display" in run.stdout
    assert "out/induced-with-chunks.mrg" in run.stdout


def test_every_requirement_is_pinned_by_name_and_version_alone():
    def package_name(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    pins = (ROOT / "packaging/constraints.txt").read_text().splitlines()
    assert [pin for pin in pins if not re.fullmatch(r"[\w.-]+==[\w.]+", pin)] == []
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    required = project["dependencies"] + project["optional-dependencies"]["dev"]
    assert set(map(package_name, required)) <= set(map(package_name, pins))
