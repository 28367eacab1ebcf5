"""The parts of building and checking that are quick. The builds themselves are make targets."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from PIL import Image

from engine.cli import app

ROOT = Path(__file__).parents[2]
LINUX_FILES = ROOT / "packaging" / "bundle" / "linux"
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


def test_windows_has_its_own_pins_in_place_of_the_common_ones(script, monkeypatch):
    monkeypatch.delenv("PINS", raising=False)
    linux, windows = (script("environments").pins(name).split() for name in ("linux", "win32"))
    assert {pin.split("==")[0] for pin in set(linux) - set(windows)} == {
        "PySide6_Essentials",
        "shiboken6",
    }
    assert len(windows) == len({pin.split("==")[0] for pin in windows}) >= len(linux)


def test_every_dependency_has_a_lower_bound_that_can_be_tested(script):
    oldest = script("oldest_versions").oldest
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert all("==" in each for each in oldest(project["dependencies"]))
    with pytest.raises(SystemExit, match="regex"):
        oldest(["numpy>=2", "regex"])


def test_a_dll_that_only_wine_or_the_builder_has_stops_the_build(script):
    faults = script("windows_libraries").faults
    imports = {"a.pyd": ["KERNEL32.dll", "api-ms-win-crt-math-l1-1-0.dll", "MSVCP140.dll"]}
    assert faults(imports | {"msvcp140.dll": []}) == []
    assert ["a.pyd needs MSVCP140.dll" in fault for fault in faults(imports)] == [True]


def test_what_has_no_licence_text_stops_the_build(script, tmp_path):
    notices = script("notices")
    assert notices.notice_of("libpangocairo-1-e0e0fbcf.0.so.0") == "pango.txt"
    assert notices.notice_of("gvc-b7fdaeb5.dll") == "graphviz.txt"
    with pytest.raises(SystemExit, match="libunheard"):
        list(notices._libraries(tmp_path, [("pygraphviz.libs/libunheard.so", "", "BINARY")]))
    crate = {"name": "x", "version": "1", "purl": "pkg:cargo/x@1"}

    def crates(licence):
        return list(
            notices.crates({"components": [crate | {"licenses": [{"expression": licence}]}]})
        )

    assert crates("Unlicense OR MIT") == ["    x 1: Unlicense OR MIT"]
    with pytest.raises(SystemExit, match="EUPL"):
        crates("MIT AND EUPL-1.2")
