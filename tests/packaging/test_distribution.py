"""The parts of building and checking that are quick. The builds themselves are make targets."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from engine.cli import app

LINUX_FILES = Path(__file__).parents[2] / "packaging" / "bundle" / "linux"
WORDS = "The old gardener planted yellow tulips along the river .".split()


def test_a_wheel_must_hold_the_sources_and_nothing_else(script):
    faults = script("build_dist").faults_of_wheel
    sources = ["engine/py.typed", "resources/samples/english.mrg", "tests/conftest.py"]
    held = ["engine/py.typed", "gi_resources/samples/english.mrg", "x.dist-info/licenses/LICENSE"]
    assert faults(held, sources) == []
    assert faults([held[1], "engine/old.py"], sources) == [
        "The wheel lacks LICENSE",
        "The wheel lacks engine/py.typed",
        "The wheel should not hold engine/old.py",
    ]


@pytest.mark.parametrize("fault", [{"ink": 0}, {"phrases": 1}, {"words": WORDS[1:]}])
def test_a_window_without_its_trees_fails_the_check(script, fault):
    check, tree = script("check_install").check_trees, {"words": WORDS, "phrases": 6, "ink": 5000}
    seen = {"title": "English sample", "has_icon": True}
    check(seen | {"trees": [tree, tree]})
    with pytest.raises(SystemExit, match="not drawn"):
        check(seen | {"trees": [tree, tree | fault]})


def test_the_bundle_is_checked_on_every_command(script):
    commands = {command.callback.__name__ for command in app.registered_commands}
    assert commands <= {line.split()[0] for line in script("check_commands").EVERY_COMMAND}


def test_the_builders_corpora_and_paths_stay_out_of_the_bundle(script):
    kept = ["gi_resources/samples/english.mrg", "PySide6\\plugins\\platforms\\qwindows.dll"]
    left_out = [
        "nltk_data/corpora/treebank.zip",
        "gi_desktop-1.dist-info/direct_url.json",
        "PySide6/Qt/plugins/platforminputcontexts/libqtvirtualkeyboardplugin.so",
    ]
    assert list(filter(script("contents").is_wanted, kept + left_out)) == kept


def test_every_platform_gets_an_icon(script, tmp_path, qapp):
    script("icons").write_icons(tmp_path)
    for kind in ("png", "ico", "icns"):
        with Image.open(tmp_path / f"gi-desktop.{kind}") as icon:
            assert icon.format == kind.upper() and icon.width >= 256
            picture = icon.convert("RGBA").resize((64, 64))
            assert picture.getpixel((0, 0))[3] == 0
            assert picture.getpixel((30, 15)) == (255, 255, 255, 255)


@pytest.mark.skipif(sys.platform != "linux", reason="the menu entry is for Linux")
def test_the_menu_entry_is_added_and_removed(tmp_path):
    folder, data = tmp_path / 'my "$5" programs', tmp_path / "data"
    shutil.copytree(LINUX_FILES, folder)
    for icon in ("gi-desktop.svg", "gi-desktop.png"):
        (folder / "share" / icon).touch()

    def install(*arguments):
        environment = {"PATH": os.environ["PATH"], "XDG_DATA_HOME": str(data)}
        subprocess.run(["sh", folder / "install.sh", *arguments], env=environment, check=True)
        return sorted(path.suffix for path in data.rglob("gi-desktop.*"))

    assert install() == [".desktop", ".png", ".svg", ".xml"]
    entry = data / "applications" / "gi-desktop.desktop"
    escaped = r'my \\"\\$5\\" programs'
    assert f'Exec="{tmp_path}/{escaped}/gi-desktop" %F' in entry.read_text().splitlines()
    if shutil.which("desktop-file-validate"):
        assert subprocess.check_output(["desktop-file-validate", entry]) == b""
    assert install("--remove") == []
