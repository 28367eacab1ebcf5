"""A user of the bundle. This runs inside its window: see packaging/check_jobs.py.

GI_WINDOW_JOB names one of the jobs below. What it finds goes into seen.json.
"""

import json
import os
import sys
import time
from itertools import count
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.models.encoders.vectors import encode_sentences
from engine.support.jit import precompiled_marker
from engine.support.progress import silent
from engine.support.worker_processes import WORKERS
from gi_desktop.dialogs.recovery import RecoveryDialog

FOLDER = Path(os.environ.get("GI_WINDOW_PROBE", ""))


class Waiter:
    """What the driver needs of pytest-qt."""

    def waitUntil(self, holds, timeout=30_000):
        deadline = time.monotonic() + timeout / 1000
        while not holds():
            assert time.monotonic() < deadline, "The window took too long."
            QTest.qWait(1)
            time.sleep(0.01)  # qWait keeps the GIL from the jobs.


def wait_for_kernels(user):
    started = time.monotonic()
    user.qtbot.waitUntil(precompiled_marker().exists, timeout=1_500_000)
    return {"seconds": time.monotonic() - started}


def tutorial(user):
    from tests.gi_desktop.tutorial import check_page, on_show, steps

    export, shown = FOLDER / "вывод 輸出", {}
    export.mkdir()
    for step in steps(user, export):
        shown[step] = on_show(user.window)
        user.window.grab().save(str(FOLDER / f"tutorial, {step}.png"))
    check_page(shown, export)
    return {"steps": list(shown)}


def edit_until_killed(user):
    """Each sentence in turn is marked as done, and then its number is added to confirmed.txt."""
    user.open_sample()
    user.annotate()
    user.keys("Ctrl+S")
    user.name_file(Path(os.environ["GI_PROJECT"]))
    user.window.go_to_strip()
    with (FOLDER / "confirmed.txt").open("ab", 0) as confirmed:
        for sentence in count():
            user.session.select(sentence)
            user.keys("Return")
            confirmed.write(b"%d\n" % sentence)


def list_edits(user):
    project = user.session.project
    user.window.grab().save(str(FOLDER / "reopened.png"))
    done = [at for at in range(len(project.corpus)) if project.edit(at).status == "done"]
    return {"project": str(project.path), "done": done}


def encode(user):
    vectors = encode_sentences(os.environ["GI_ENCODER"], [["Ещё", "one", "sentence"]], silent)
    return {"shape": vectors.shape, "in_worker": WORKERS["encoding"].process.is_alive()}


def main():
    sys.path.append(str(Path(__file__).parents[2]))
    from tests.gi_desktop.driver import Driver

    # The system's own dialogs cannot be worked from inside.
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    window = next(each for each in QApplication.topLevelWidgets() if each.inherits("QMainWindow"))
    window.resize(1280, 720)
    user = Driver(Waiter(), window)
    user.settle()
    if isinstance(offer := QApplication.activeModalWidget(), RecoveryDialog):
        offer.reject()  # An earlier job left its edits.
    seen = globals()[os.environ["GI_WINDOW_JOB"]](user)
    seen["platform"] = QApplication.platformName()
    (FOLDER / "seen.json").write_text(json.dumps(seen), "utf-8")
    window.close()


if __name__ == "__main__":
    main()
