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

from engine.application.analysis.result import AnalysisResult, run_analysis
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.analysis.warm_up import warm_up
from engine.data.corpus.corpus import Corpus
from engine.data.samples import sample_corpus
from engine.models.induction.registry import METHODS
from engine.support.errors import InputError
from engine.support.jit import precompiled_marker
from engine.support.parallel import core_count
from engine.support.progress import Report, silent
from engine.support.worker_processes import Worker, WorkerDied

_MAX_PROCESSES = 4
_WINDOWS_IDLE_PRIORITY = 0x40


@cache
def _treebank() -> Corpus:
    """Each process reads a sample first, and this one needs the fewest kernels."""
    return sample_corpus("french")


def _induce(method: str = "separators", **options: str) -> AnalysisResult:
    return run_analysis(Scope(_treebank()), Settings(method=method, options=options))


def _read_and_write() -> None:
    from engine.data.formats.brackets import PENN
    from engine.data.formats.brackets.fast_writer import format_penn_fast

    warm_up()
    PENN.read("(S (NN one))\n(S (NN unbalanced)\n(S (NN two))", "")
    sample_corpus()
    format_penn_fast(_treebank())


def _parse_by_word_order() -> None:
    from engine.application.analysis.induction import induce_scope

    for direction in ("head-initial", "head-final"):
        settings = Settings(method="separators+", options={"direction": direction})
        induce_scope(Scope(_treebank()), settings).parse()


def _learn_from_corrections(method: str, task: str) -> None:
    from engine.application.project.project import Project
    from engine.application.project.sentence_display import prepare_display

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
        prepare_display(project, run_analysis(project.scope, settings, project.supervision), 5)


def _search() -> None:
    from engine.application.search.execution import find
    from engine.application.search.layers import GOLD
    from engine.application.search.query import read_query

    query = read_query("NP")
    find(query, AnalysisResult.pending(Scope(_treebank()), Settings()).layers.layer(GOLD, query))


def _explain_errors() -> None:
    from engine.evaluation.error_tables import ErrorAnalysis

    if comparison := _induce().comparison:
        ErrorAnalysis(comparison).by_kind()


def _learn_automata() -> None:
    from engine.models.automata.experiment import learn_automata

    learn_automata(_treebank(), alpha=0.1).parse(["DET", "NOUN", "VERB"])


def _tag() -> None:
    from engine.models.tagging.tagger import Tagger

    Tagger.train(_treebank().text).tag(_treebank())


def _normalise() -> None:
    from engine.models.spelling.normaliser import Normaliser

    Normaliser([("chat", "chas"), ("petit", "petis")]).normalise(["dort"])


def _cotrain() -> None:
    from engine.models.ltag.corpus_parsing import parse_corpus
    from engine.models.ltag.cotraining import Cotraining
    from engine.models.ltag.datasets import Datasets
    from engine.models.ltag.extraction import Extractor
    from engine.models.ltag.options import CotrainingOptions

    trees = sample_corpus()
    parts = Datasets(trees[:20], trees[20:26].text, None, None)
    loop = Cotraining(parts, CotrainingOptions(rounds=1), 0, Extractor(trees.tagset), silent)
    parse_corpus(loop.run().parser, trees[:3])


def _chunk_german() -> None:
    from engine.models.chunking.factory import ChunkerConfig, build_chunker
    from engine.models.chunking.pcfg.training import TrainingStrategy

    text = sample_corpus("german")[:4]
    for strategy in TrainingStrategy:
        order = ChunkerConfig("pcfg", text, strategy=strategy, iterations=2, viterbi=strategy == 1)
        build_chunker(order, text.text).chunk(text.text)


_OWN_TASKS = ("separators", "separators+", "span", "adaptive")
# Ordered by how soon a user is likely to need each.
PRECOMPILE_TASKS: dict[str, Callable[[], object]] = {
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
    marker = precompiled_marker()
    if os.environ.get("GI_PRECOMPILE") == "0" or marker is None or marker.exists():
        return None
    thread = threading.Thread(target=_run_tasks, args=[marker], daemon=True)
    thread.start()
    return thread


def _run_tasks(marker: Path) -> None:
    waiting, done = deque(PRECOMPILE_TASKS), []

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

    count = min(core_count(), _MAX_PROCESSES)
    threads = [threading.Thread(target=work, daemon=True) for _ in range(count)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    if len(done) == len(PRECOMPILE_TASKS):
        with suppress(OSError):
            marker.touch()


def _run_task(name: str, _: Report) -> None:
    _lower_priority()
    PRECOMPILE_TASKS[name]()


@cache
def _lower_priority() -> None:
    """Lower this process to idle priority."""
    if sys.platform == "win32":
        from ctypes import c_void_p, windll

        this_process = c_void_p(-1)
        windll.kernel32.SetPriorityClass(this_process, _WINDOWS_IDLE_PRIORITY)
    else:
        os.nice(19)
