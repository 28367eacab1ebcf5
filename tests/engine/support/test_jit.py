"""Where an installed copy keeps its kernels, tried on an engine that has only two."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import engine

KERNELS = {
    "callee.py": "@kernel\ndef answer():\n    return 1\n",
    "caller.py": "from engine.callee import answer\n@kernel\ndef ask():\n    return answer()\n",
}
ASK = """
import numba
from engine.caller import ask
print(ask(), "loaded" if ask.stats.cache_hits else "compiled", numba.config.CACHE_LOCATOR_CLASSES)
"""

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="moves the cache as Linux does")


@pytest.fixture
def site(tmp_path):
    folder = tmp_path / "site"
    for package in ("engine", "engine/support", "gi_resources"):
        (folder / package).mkdir(parents=True)
        (folder / package / "__init__.py").touch()
    for name in ("jit.py", "paths.py"):
        shutil.copy(Path(engine.__file__).with_name("support") / name, folder / "engine/support")
    for name, source in KERNELS.items():
        (folder / "engine" / name).write_text(f"from engine.support.jit import kernel\n{source}")
    return folder


def ask(site, cache):
    environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    environment["XDG_CACHE_HOME"] = str(cache)
    command = [sys.executable, "-B", "-c", ASK]
    return subprocess.check_output(command, cwd=site, env=environment, text=True).strip()


def test_kernels_outlive_a_move_but_not_an_upgrade_of_what_they_call(site, tmp_path):
    cache, installed = tmp_path / "cache", set(site.rglob("*"))
    assert ask(site, cache) == "1 compiled"
    assert set(site.rglob("*")) == installed
    site = site.rename(tmp_path / "moved")
    assert ask(site, cache) == "1 loaded"
    callee = site / "engine" / "callee.py"
    callee.write_text(callee.read_text("utf-8").replace("1", "2"))
    assert ask(site, cache) == "2 compiled"


def test_kernels_run_with_nowhere_to_keep_them(site, saved):
    assert ask(site, saved("a file where the folder should be")) == "1 compiled"
    assert not list(site.rglob("*.nbi"))
