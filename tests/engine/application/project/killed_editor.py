"""Kills an editing process at random moments, and checks the project after each.

Every fourth round starts again from a version 1 file, and is killed around its migration. The
survivor makes the same seeded edits in memory, so it knows what the file must hold.
"""

import json
import os
import random
import shutil
import signal
import sqlite3
import sys
import time
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path

from engine import EditError, Project
from tests.engine.application.project.random_edits import choose_edit, state_of

VERSION_1 = Path(__file__).with_name("version-1.giproject")


def make_step(project, choices):
    made = project.history.steps_made
    while project.history.steps_made == made:
        name, act, _ = choose_edit(project, choices)
        with suppress(EditError):
            project.undo() if choices.random() < 0.05 else act()
    return name


def edit_forever(path, seed, pipe):
    os.write(pipe, b"s")
    project, choices = Project.open(path), random.Random(seed)
    while True:
        os.write(pipe, b".")
        make_step(project, choices)


def kill_once(path, seed, is_migrating):
    """Gives the number of steps whose calls had returned, or -1 if the opening had not."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            edit_forever(path, seed, writing)
        finally:
            os._exit(1)
    os.close(writing)
    with os.fdopen(reading, "rb", 0) as reports:
        said = reports.read(1) + (b"" if is_migrating else reports.read(1))
        time.sleep(random.Random(seed).uniform(0, 0.02 if is_migrating else 0.06))
        os.kill(child, signal.SIGKILL)
        assert os.waitpid(child, 0)[1] == signal.SIGKILL
        return (said + reports.readall()).count(b".") - 1


def main(folder, kills):
    path, outcome = Path(folder, "work.giproject"), Counter()
    # The kernels are loaded once, and not in every child.
    with Project.open(VERSION_1, read_only=True).detach() as project:
        for seed in range(100):
            make_step(project, random.Random(seed))
    for seed in range(kills):
        if is_migrating := seed % 4 == 0:
            shutil.copy(VERSION_1, path)
        twin, choices = Project.open(path, read_only=True).detach(), random.Random(seed)
        confirmed = kill_once(path, seed, is_migrating)
        with closing(sqlite3.connect(path)) as database:
            is_old = database.execute("PRAGMA user_version").fetchone() == (1,)
        names = [make_step(twin, choices) for _ in range(confirmed)]
        with Project.open(path) as project:
            # The edit that was under way may be there or not, but never half of it.
            if state_of(project) != state_of(twin):
                make_step(twin, choices)
            assert state_of(project) == state_of(twin), seed
            if seed % 4 == 3:
                assert list(iter(project.undo, None)) == list(iter(twin.undo, None))
                assert state_of(project) == state_of(twin)
        outcome["kills"] += 1
        outcome["kills before the migration ended"] += is_old
        outcome["confirmed steps"] += len(names)
        outcome["confirmed text edits"] += sum("word" in n or "sentence" in n for n in names)
    print(json.dumps(outcome))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
