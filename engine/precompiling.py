"""Compile every kernel ahead of its first use, in background processes.

Each task does a tiny piece of real work, which leaves its kernels in numba's cache on disk. The
window and its workers then load them from there.
"""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from engine.analysis.result import Result, induced_result
from engine.analysis.scope import Scope
from engine.analysis.settings import Settings
from engine.analysis.warm_up import warm_up
from engine.compiled import marker_of_compiling
from engine.corpus.corpus import Corpus
from engine.errors import InputError
from engine.induction.registry import METHODS
from engine.parallel import core_count
from engine.progress import Report, silent
from engine.samples import sample_corpus
from engine.workers import Worker, WorkerDied

_MOST_PROCESSES = 4
_WINDOWS_IDLE_PRIORITY = 0x40


@cache
def _treebank() -> Corpus:
    """Reading this sample needs no kernel, so no process waits for one that another compiles."""
    return sample_corpus("french")


def _induce(method: str = "separators", **options: str) -> Result:
    return induced_result(Scope(_treebank()), Settings(method=method, options=options))


def _read_and_write() -> None:
    from engine.formats.brackets.quick_writer import quick_penn

    warm_up()
    sample_corpus()
    quick_penn(_treebank())


def _parse_by_word_order() -> None:
    from engine.analysis.induction import induce_in

    for direction in ("head-initial", "head-final"):
        settings = Settings(method="separators+", options={"direction": direction})
        induce_in(Scope(_treebank()), settings).parse()


def _learn_from_corrections(method: str, task: str) -> None:
    from engine.project.project import Project
    from engine.project.showing import show_sentence

    options = {"steps": "2"} if method == "span" else {}
    settings = Settings(method=method, options=options)
    with Project.create(None, _treebank()[:12], settings, task=task) as project:
        for index in range(4):
            editor = project.edit(index)
            if task == "trees":
                editor.start_from("gold")
            else:
                editor.add_chunk(0, 2, "NP")
            editor.set_status("done")
        show_sentence(project, induced_result(project.scope, settings, project.supervision), 5)


def _search() -> None:
    from engine.search.finding import find
    from engine.search.layers import GOLD
    from engine.search.query import read_query

    query = read_query("NP")
    find(query, Result.pending(Scope(_treebank()), Settings()).layers.layer(GOLD, query))


def _explain_errors() -> None:
    from engine.evaluation.error_tables import Errors

    if comparison := _induce().comparison:
        Errors(comparison).by_kind()


def _learn_automata() -> None:
    from engine.automata.experiment import learn_automata

    learn_automata(_treebank(), alpha=0.1).parse(["DET", "NOUN", "VERB"])


def _tag() -> None:
    from engine.tagging.tagger import Tagger

    Tagger.trained(_treebank().text).tagged(_treebank())


def _normalise() -> None:
    from engine.spelling.normaliser import Normaliser

    Normaliser([("chat", "chas"), ("petit", "petis")]).normalise(["dort"])


def _cotrain() -> None:
    from engine.ltag.cotraining import Cotraining
    from engine.ltag.extraction import Extractor
    from engine.ltag.options import CotrainingOptions
    from engine.ltag.parsing import parse_corpus
    from engine.ltag.parts import Parts

    trees = sample_corpus()
    parts = Parts(trees[:20], trees[20:26].text, None, None)
    loop = Cotraining(parts, CotrainingOptions(rounds=1), 0, Extractor(trees.tagset), silent)
    parse_corpus(loop.run().parser, trees[:3])


def _chunk_german() -> None:
    from engine.chunking.making import Order, made_chunker
    from engine.chunking.pcfg.training import Strategy

    text = sample_corpus("german")[:4]
    for strategy in Strategy:
        order = Order("pcfg", text, strategy=strategy, iterations=2, viterbi=strategy == 1)
        made_chunker(order, text.text).chunk(text.text)


_OWN_TASKS = ("separators", "separators+", "span", "adaptive")
# Ordered by how soon a user is likely to need each.
TASKS: dict[str, Callable[[], object]] = {
    "reading": _read_and_write,
    "separators+": _parse_by_word_order,
    "span": partial(_learn_from_corrections, "span", "trees"),
    "search": _search,
    "errors": _explain_errors,
    "adaptive": partial(_learn_from_corrections, "adaptive", "chunks"),
    "tagging": _tag,
    "automata": _learn_automata,
    **{name: partial(_induce, name) for name in METHODS if name not in _OWN_TASKS},
    "spelling": _normalise,
    "co-training": _cotrain,
    "pcfg": _chunk_german,
}


def start_precompiling() -> threading.Thread | None:
    """Start compiling in the background, once for each release. GI_PRECOMPILE=0 turns it off.

    Returns:
        The thread that waits for the processes, or None if there is nothing to do.
    """
    marker = marker_of_compiling()
    if os.environ.get("GI_PRECOMPILE") == "0" or marker is None or marker.exists():
        return None
    thread = threading.Thread(target=_run_tasks, args=[marker], daemon=True)
    thread.start()
    return thread


def _run_tasks(marker: Path) -> None:
    waiting, done = deque(TASKS), []

    def work() -> None:
        worker = Worker()
        with suppress(IndexError):  # No task is left.
            while name := waiting.popleft():
                try:
                    worker.run(_run_task, name, silent)
                except WorkerDied:  # The program is ending, or memory is short.
                    break
                except (InputError, RuntimeError):
                    pass  # The fault shows, with its message, when the user does that work.
                done.append(name)
        worker.stop()

    count = min(core_count(), _MOST_PROCESSES)
    threads = [threading.Thread(target=work, daemon=True) for _ in range(count)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    if len(done) == len(TASKS):
        with suppress(OSError):
            marker.touch()


def _run_task(name: str, _: Report) -> None:
    _give_way()
    TASKS[name]()


@cache
def _give_way() -> None:
    """Lower this process to idle priority."""
    if sys.platform == "win32":
        from ctypes import c_void_p, windll

        this_process = c_void_p(-1)
        windll.kernel32.SetPriorityClass(this_process, _WINDOWS_IDLE_PRIORITY)
    else:
        os.nice(19)
