import shutil
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system libraries")


@pytest.fixture
def libraries(script, monkeypatch):
    monkeypatch.delenv("QT_QPA_PLATFORM", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    return script("system_libraries")


@pytest.fixture
def machine(libraries, tmp_path, monkeypatch):
    """Set up a machine whose only programs are stand-ins, and return the log of their calls."""
    log = tmp_path / "calls"
    log.touch()
    for program in ("env", "true"):
        (tmp_path / program).symlink_to(shutil.which(program))

    def set_up(*, lacks, manager="apt-get", user=1000, sudo="exit 1"):
        for name, body in {manager: f'echo "$*" >> "{log}"', "sudo": sudo}.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
            (tmp_path / name).chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setattr("os.geteuid", lambda: user)
        monkeypatch.setattr(
            libraries,
            "is_present",
            lambda need: need.name not in lacks or need.apt in log.read_text().split(),
        )
        return log

    return set_up


def test_libraries_and_programs_are_detected(libraries):
    names = ["libc.so.6", "libabsent.so.1", "sh", "absent-program"]
    present = [libraries.is_present(libraries.Need(name, "", "")) for name in names]
    assert present == [True, False, True, False]


def test_a_complete_machine_is_left_alone(libraries, machine, capsys):
    log = machine(lacks=[], user=0)
    assert libraries.provide("test")
    assert (log.read_text(), *capsys.readouterr()) == ("", "", "")


@pytest.mark.parametrize("rights", [{"user": 0}, {"sudo": 'shift; exec "$@"'}])
def test_only_what_is_missing_is_installed(libraries, machine, rights):
    log = machine(lacks=["libEGL.so.1", "xvfb-run"], **rights)
    assert libraries.provide("test")
    update, install = log.read_text().splitlines()
    assert update.endswith("update")
    assert install.endswith("--no-remove libegl1 xvfb")


@pytest.mark.parametrize(
    ("manager", "line"),
    [
        ("apt-get", "sudo apt-get update && sudo apt-get install libegl1 libgl1"),
        ("dnf", "sudo dnf install 'libEGL.so.1()(64bit)' 'libGL.so.1()(64bit)'"),
        ("pacman", "sudo pacman -S --needed libglvnd"),
        ("another", "libEGL.so.1 libGL.so.1"),
    ],
)
def test_without_rights_one_install_line_is_named(libraries, machine, capsys, manager, line):
    log = machine(lacks=["libEGL.so.1", "libGL.so.1"], manager=manager)
    assert not libraries.provide("run")
    assert capsys.readouterr().err.splitlines()[-1].strip() == line
    assert log.read_text() == ""


def test_x11_libraries_stop_only_an_x11_window(libraries, machine, monkeypatch):
    machine(lacks=["libxcb-cursor.so.0"])
    assert not libraries.provide("run")
    assert libraries.provide("test")
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    assert libraries.provide("run")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    assert not libraries.provide("run")
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert libraries.provide("run")


def test_macos_needs_nothing(libraries, machine, monkeypatch):
    log = machine(lacks=["libEGL.so.1"], user=0)
    monkeypatch.setattr(sys, "platform", "darwin")
    assert libraries.provide("run")
    assert log.read_text() == ""
