"""Install outside the checkout, and prove that it works: `check_install.py wheel|git|bundle`."""

import os
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from check_commands import EVERY_COMMAND, INDUCE, check_commands, tagged_words
from check_jobs import check_encoder, check_kill, check_precompiling, check_tutorial
from environments import BUNDLES, PACKAGING, ROOT, built, new_environment, program
from installation import SAMPLES, Installation, files_in, require

# A tree of a few words has thousands.
_LEAST_INK = 1000
_TABS = ("Trees", "Errors", "Grammar", "Automata", "Compare", "Learning", "Co-training", "Matches")


def by_pip(requirement: str, folder: Path) -> Installation:
    programs = new_environment(folder, requirement)
    python, probe = program(programs, "python"), PACKAGING / "window_probe.py"
    desktop: list[str | Path] = [python, "-P", probe, program(programs, "gi-desktop")]
    return Installation(folder.parent, [program(programs, "gi-engine")], desktop)


def unpacked(archive: Path, folder: Path) -> Installation:
    shutil.unpack_archive(archive, folder)
    (top,) = folder.iterdir()
    for path in (top, *top.rglob("*")):
        path.chmod(path.stat().st_mode & 0o555)
    programs = top / "Contents" / "MacOS" if sys.platform == "darwin" else top
    engine, desktop = ([program(programs, name)] for name in ("gi-engine", "gi-desktop"))
    installation = Installation(folder.parent, engine, desktop, unprivileged=True)
    if sys.platform != "win32":
        can_write = ["/bin/sh", "-c", "if test -w .; then echo yes; fi"]
        require(not installation.run(can_write, top), "the folder could not be made read-only")
    return installation


def check_trees(seen: dict[str, Any]) -> None:
    words = [word for _, word in tagged_words(SAMPLES / "english.mrg")[0]]
    require("English sample" in seen["title"], f"the window is called {seen['title']}")
    require(seen["has_icon"], "the window has no icon")
    require(len(seen["trees"]) == 2, "the window lacks a tree")
    for tree in seen["trees"]:
        is_drawn = tree["words"] == words and tree["phrases"] > 1 and tree["ink"] > _LEAST_INK
        require(is_drawn, f"the first sentence's tree is not drawn: {tree}")


def check_starts(installation: Installation, screenshots: Path) -> None:
    """The second start is from another working directory, and must compile nothing."""
    kernels = []
    for start in ("first", "second"):
        seen = installation.window(screenshots, {"GI_PRECOMPILE": "0"})
        check_trees(seen)
        kernels.append(files_in(installation.home, "*.nbc"))
        seconds = seen["trees_at"] - seen["started"]
        print(f"ok  gi-desktop, {start} start: both trees after {seconds:.1f} s", flush=True)
    require(kernels[0], "no kernel was kept in the user's folder")
    require(kernels[0] == kernels[1], "the second start compiled again")


def check_tour(installation: Installation, screenshots: Path) -> None:
    treebank = installation.home / "corpora" / "treebank" / "combined"
    treebank.mkdir(parents=True)
    shutil.copy(SAMPLES / "english.mrg", treebank)
    seen = installation.window(screenshots, {"GI_WINDOW_TOUR": "1"})
    require(seen["found_corpus"], "Get a corpus did not find the corpus in NLTK's folder")
    require(set(_TABS) <= set(seen["pages"]), f"not every tab is among {seen['pages']}")
    print(f"ok  gi-desktop: {len(seen['pages'])} tabs, pages and dialogs", flush=True)


def check_window(installation: Installation, screenshots: Path) -> None:
    check_precompiling(installation, screenshots)
    prepared = files_in(installation.home, "*.nbc")
    check_tour(installation, screenshots)
    check_tutorial(installation, screenshots)
    check_kill(installation, screenshots, Path(installation.desktop[0]).parent)
    late = sorted(path.name for path in files_in(installation.home, "*.nbc").keys() - prepared)
    require(not late, f"these kernels were not compiled ahead of their use: {late}")


def report_speed(installation: Installation) -> None:
    folder = installation.new_folder()
    shutil.copy(SAMPLES / "english.mrg", folder)
    for command in ("--help", INDUCE):
        started = time.perf_counter()
        installation.engine(command.split(), folder)
        print(f"    gi-engine {command}: {time.perf_counter() - started:.2f} s")


def check(source: str, scratch: Path) -> None:
    folder, screenshots = (
        scratch / "My Programs, программы 程序",
        ROOT / "out" / f"check-{source}-{sys.platform}",
    )
    shutil.rmtree(screenshots, ignore_errors=True)
    if source == "bundle":
        installation = unpacked(built(BUNDLES), folder)
    else:
        requirement = str(built("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
        installation = by_pip(requirement, scratch / "environment")
        folder = scratch / "environment"
    installed = files_in(folder)
    check_starts(installation, screenshots)
    if source == "bundle":
        check_window(installation, screenshots)
    kernels = files_in(installation.home, "*.nbc")
    check_commands(installation, EVERY_COMMAND if source == "bundle" else [INDUCE])
    are_kept = kernels.items() <= files_in(installation.home, "*.nbc").items()
    require(are_kept, "gi-engine compiled again what gi-desktop had compiled")
    if source == "bundle":
        check_encoder(installation, screenshots)
        report_speed(installation)
    require(files_in(folder) == installed, "the program wrote into its own folder")
    print(f"The {source} install works. The screenshots are in {screenshots}")


def main() -> None:
    if sys.argv[1:] not in (["wheel"], ["git"], ["bundle"]):
        sys.exit(__doc__)
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        require(shutil.which("xvfb-run"), "there is no display, and no xvfb-run to make one")
        screen = "--server-args=-screen 0 1280x720x24"
        os.execvp("xvfb-run", ["xvfb-run", "-a", screen, sys.executable, *sys.argv])
    os.umask(0o022)
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch).chmod(0o755)
        check(sys.argv[1], Path(scratch))


if __name__ == "__main__":
    main()
