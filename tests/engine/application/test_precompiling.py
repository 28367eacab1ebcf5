import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numba

import engine
from engine.application import precompiling

ROOT = Path(engine.__file__).parent.parent


def list_kernels_called_from_python():
    for path in sorted((ROOT / "engine").rglob("*.py")):
        if path.name == "__main__.py" or "cluster" in path.parts:
            continue
        names = vars(import_module(".".join(path.relative_to(ROOT).with_suffix("").parts)))
        for function in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(function, ast.FunctionDef) and not is_kernel(names.get(function.name)):
                for node in ast.walk(function):
                    owner = names.get(getattr(getattr(node, "value", None), "id", ""))
                    found = getattr(owner, getattr(node, "attr", ""), None)
                    if is_kernel(found := names.get(getattr(node, "id", ""), found)):
                        yield found


def is_kernel(value):
    return isinstance(value, numba.core.dispatcher.Dispatcher)


def print_kernels_that_no_task_reaches():
    for task in precompiling.PRECOMPILE_TASKS.values():
        assert not getattr(task(), "error_message", "")
    kernels = set(list_kernels_called_from_python())
    assert len(kernels) > 40
    print(*sorted(f"{each.__module__}.{each.__name__}" for each in kernels if not each.signatures))


def test_the_tasks_reach_every_kernel():
    """In a process of its own, where no other test has loaded any."""
    script = f"from {__name__} import *; print_kernels_that_no_task_reaches()"
    ended = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (ended.returncode, ended.stdout.split()) == (0, []), ended.stderr


def test_the_work_is_done_once_in_other_processes_even_if_a_task_fails(monkeypatch, tmp_path):
    marker = tmp_path / "compiled"
    monkeypatch.setattr(precompiling, "precompiled_marker", lambda: marker)
    monkeypatch.setattr(precompiling, "PRECOMPILE_TASKS", dict.fromkeys(["no such task"]))
    monkeypatch.setenv("GI_PRECOMPILE", "0")
    assert precompiling.start_precompiling() is None
    monkeypatch.delenv("GI_PRECOMPILE")
    precompiling.start_precompiling().join()
    assert marker.exists() and precompiling.start_precompiling() is None
