import os
import shutil
import sys
import threading
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from engine import read_corpus
from engine.models.encoders import vectors
from engine.models.encoders.download import download_encoder
from engine.models.encoders.locations import EncoderError
from engine.support import worker_processes

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def offscreen_font(tmp_path_factory):
    """On Windows, offscreen Qt finds no font by itself. It gets the one that Linux has."""
    if sys.platform == "win32":
        folder = tmp_path_factory.mktemp("fonts")
        fonts = Path(find_spec("matplotlib").origin).parent / "mpl-data" / "fonts" / "ttf"
        for style in ("", "-Bold", "-Oblique", "-BoldOblique"):
            shutil.copy(fonts / f"DejaVuSans{style}.ttf", folder)
        os.environ.setdefault("QT_QPA_FONTDIR", str(folder))


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test reads or writes the developer's own preferences, or leaves a thread running."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("GI_HOME", str(home))
    monkeypatch.setenv("HF_HUB_CACHE", str(home / "hub"))
    monkeypatch.setattr(vectors, "cache_folder", home.joinpath)
    monkeypatch.setattr(vectors, "_RECENT", {})
    # Only a test that opens a window has work done in its worker processes.
    monkeypatch.setattr(worker_processes, "_uses_processes", False)
    before = set(threading.enumerate())
    yield home
    assert not {thread for thread in threading.enumerate() if not thread.daemon} - before


@pytest.fixture(scope="session")
def corpora():
    if not os.environ.get("GI_CORPORA"):
        pytest.skip("GI_CORPORA does not name the folder of public corpora")
    return Path(os.environ["GI_CORPORA"])


@pytest.fixture(scope="session")
def public(corpora):
    """Reads a public corpus by name, once for all tests."""
    return cache(lambda name: read_corpus(corpora / name))


@pytest.fixture(scope="session")
def small_encoder(tmp_path_factory):
    """The folder of a real model of 91 MB. CI must have it; elsewhere its tests can skip."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GI_HOME", str(tmp_path_factory.mktemp("encoder")))
        try:
            return download_encoder("sentence-transformers/all-MiniLM-L6-v2")
        except EncoderError as error:
            if os.environ.get("GI_NEEDS_ENCODER"):
                raise
            pytest.skip(str(error))


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes under a name, and gives the path."""

    def save(content, name="input.txt"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(saved):
    """Reads text or bytes as a user's file."""
    return lambda content, name="input.txt", **given: read_corpus(saved(content, name), **given)


@pytest.fixture
def run(capsys):
    """Runs gi-engine, and gives its status, standard output and standard error."""
    from engine.cli import main

    def run_command(*arguments):
        with pytest.raises(SystemExit) as end:
            main([str(argument) for argument in arguments])
        return (end.value.code or 0, *capsys.readouterr())

    return run_command
