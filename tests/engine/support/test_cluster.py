import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest

from engine import InputError, SettingError, Settings, induce, sample_corpus, write_corpus
from engine.application.analysis.scope import Scope
from engine.application.comparing.grid import ExperimentGrid
from engine.application.comparing.study import run_study
from engine.application.comparing.tables import study_as_dict
from engine.models.charts.cells import batch_by_work
from engine.models.induction.base import Evidence
from engine.models.induction.dmv_ccm import DMV_CCM
from engine.support.cluster import run_on
from engine.support.parallel import limit_cores, parallel_map, share_with_workers
from engine.support.paths import resource
from tests import loopback
from tests.loopback import HOST, PATIENCE, PROCESSES, Cluster

distributed = pytest.importorskip("distributed")
SAMPLE = resource("samples", "english.mrg")


@cache
def repeated(count):
    return sample_corpus().take(np.arange(count) % len(sample_corpus()))


def columns(spans):
    return [spans.keys().tobytes(), spans.label.tobytes(), spans.origin.tobytes(), spans.names]


def grid():
    cells = ExperimentGrid(
        ["separators", "unsuparse"], [("NP",), ("PP",)], [1], ["correct", "constrain"]
    )
    study = run_study(Scope(repeated(200)), cells.cells(Settings()), references=False)
    assert all(run.score for run in study.runs)
    return study_as_dict(study), [columns(run.trees) for run in study.runs]


def parsing():
    return columns(induce(repeated(30_000), Settings(chunks=("NP",))).spans)


def em():
    model = DMV_CCM.learn(
        Evidence.of_text(repeated(1500).text), DMV_CCM.options(3, train_length=50)
    )
    return {k: v.tobytes() if isinstance(v, np.ndarray) else v for k, v in model.as_data().items()}


@cache
def on_one_core(job):
    with limit_cores(1):
        return job()


each_job = pytest.mark.parametrize("job", [grid, parsing, em])


@pytest.fixture(scope="module")
def shared_cluster():
    with Cluster(2) as cluster, distributed.Client(cluster.address, set_as_default=False) as client:
        cluster.client = client
        yield cluster


@pytest.fixture
def cluster(shared_cluster):
    shared_cluster.fill(2)
    eventually(lambda: shared_cluster.client.nthreads().keys() == shared_cluster.workers.keys())
    return shared_cluster


def eventually(holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def batches_begun(cluster):
    return cluster.client.run(loopback.batches_begun)


@each_job
def test_a_cluster_gives_the_same_bits_also_when_a_worker_is_killed(cluster, job):
    expected, before = on_one_core(job), batches_begun(cluster)
    with run_on(cluster.address):
        assert job() == expected
    after = batches_begun(cluster)
    assert len(after) == 2 and all(after[worker] > before[worker] for worker in after)

    survivor, victim = sorted(after, key=lambda worker: after[worker] - before[worker])
    cluster.client.run(loopback.die_in_batch, 2, workers=[victim])
    with run_on(cluster.client):
        assert job() == expected
    cluster.workers[victim].join(PATIENCE)
    assert cluster.workers[victim].exitcode in (-loopback.KILL, loopback.KILL)
    assert batches_begun(cluster)[survivor] > after[survivor]


def test_threads_and_processes_give_the_same_bits():
    expected = [on_one_core(job) for job in (grid, parsing, em)]
    with limit_cores(3):
        assert [grid(), parsing(), em()] == expected
    with ProcessPoolExecutor(2, PROCESSES) as processes, run_on(processes):
        assert [grid(), parsing(), em()] == expected
        with pytest.raises(InputError, match="lost a worker"):
            parallel_map(os._exit, [1, 1], print)


def test_what_is_shared_is_sent_once_and_then_let_go(cluster, monkeypatch):
    sent, submit, large, found = [], cluster.client.submit, np.arange(200_000), []

    def counting(*call, **options):
        sent.extend(part for part in call if isinstance(part, bytes))
        return submit(*call, **options)

    monkeypatch.setattr(cluster.client, "submit", counting)
    with run_on(cluster.client):
        with share_with_workers(large):
            for _ in range(2):
                parallel_map(partial(np.take, large), range(6), found.append)
        assert found == [*range(6)] * 2 and large.nbytes < sum(map(len, sent)) < 1.1 * large.nbytes
        sent.clear()
        em()
    with_sentences = sum(b"Batch" in content for content in sent)
    assert with_sentences == len(batch_by_work(repeated(1500).text.content.lengths)) < len(sent) / 4
    eventually(lambda: not any(cluster.client.has_what().values()))


def test_the_commands_write_what_they_write_locally(cluster, run, tmp_path):
    big, few = tmp_path / "big.mrg", tmp_path / "few.mrg"
    write_corpus(repeated(4100), big)
    write_corpus(repeated(60), few)
    for command in (
        ("induce", big, "-o", tmp_path / "out.mrg"),
        ("compare", few, "--chunks", "NP", "-o", tmp_path / "out.csv"),
        ("cotrain", "--labeled", few, "--test", SAMPLE, "-o", tmp_path / "parses.mrg"),
        ("simulate", few, "--sentences", 5, "--json"),
    ):
        here = run(*command), [path.read_bytes() for path in sorted(tmp_path.iterdir())]
        before = sum(batches_begun(cluster).values())
        there = run(*command, "--scheduler", cluster.address)
        assert (there, [path.read_bytes() for path in sorted(tmp_path.iterdir())]) == here
        assert there[0] == 0 and sum(batches_begun(cluster).values()) > before


def test_a_saved_span_parser_is_applied_on_the_cluster(cluster, run, tmp_path):
    raw, model = tmp_path / "raw.txt", Path(__file__).parents[2] / "released/version-2/span.npz"
    raw.write_text("".join(f"{sentence} {at}\n" for at in range(3) for sentence in sample_corpus()))
    for name, where in (("here", ()), ("there", ("--scheduler", cluster.address))):
        assert run("induce", raw, "-o", tmp_path / f"{name}.mrg", "--model", model, *where)[0] == 0
    assert "(NP-SBJ" in (found := (tmp_path / "there.mrg").read_text("utf-8"))
    assert found == (tmp_path / "here.mrg").read_text("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl+C to one process")
def test_ctrl_c_ends_the_command_and_frees_the_workers(cluster):
    def executing():
        return sum(
            cluster.client.run(lambda dask_worker: len(dask_worker.state.executing)).values()
        )

    script = "from tests.loopback import *; keep_to_loopback(); import engine.cli as c; c.main()"
    command = [sys.executable, "-c", script, "compare", SAMPLE, "--scheduler", cluster.address]
    before = batches_begun(cluster)
    cluster.client.run(loopback.stall_in_next_batch)
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        cwd=Path(loopback.__file__).parent.parent,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        eventually(lambda: all(batches_begun(cluster)[at] > count for at, count in before.items()))
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 130
    eventually(lambda: not executing())


def test_a_fault_in_a_task_arrives_as_itself(cluster):
    with run_on(cluster.client), pytest.raises(ValueError, match="invalid literal"):
        parallel_map(int, ["1", "x"], print)


@pytest.mark.parametrize(("version", "has"), [(None, "no GI Desktop"), ("0.0.1", "Desktop 0.0.1")])
def test_an_unfit_worker_is_named(cluster, run, version, has):
    worker = next(iter(cluster.workers))
    cluster.client.run(loopback.pretend_installed, version, workers=[worker])
    status, _, err = run("compare", SAMPLE, "--scheduler", cluster.address)
    cluster.workers[worker].kill()
    cluster.workers[worker].join()
    assert status == 1 and worker in err and has in err


def test_no_workers_lost_workers_and_a_lost_scheduler(run, monkeypatch):
    monkeypatch.setattr("engine.support.cluster.pool.WORKERLESS_SECONDS", 0)
    with Cluster(0) as cluster:
        status, _, err = run("compare", SAMPLE, "--scheduler", cluster.address)
        assert status == 1 and "has no workers" in err
        cluster.fill(1)
        with run_on(cluster.address), pytest.raises(InputError, match="lost all its workers"):
            parallel_map(os._exit, [1, 1], print)
        next(iter(cluster.workers.values())).join()
        cluster.fill(1)
        with run_on(cluster.address), pytest.raises(InputError, match="was lost"):
            parallel_map(time.sleep, [PATIENCE] * 2, print, lambda _: cluster.scheduler.kill())


@pytest.mark.parametrize(
    "address", ["", "8786", ":8786", "tcp://", HOST, f"{HOST}:0", f"{HOST}:70000", "inproc://a:1"]
)
def test_a_malformed_address_is_a_wrong_call(run, address):
    status, _, err = run("compare", SAMPLE, "--scheduler", address)
    assert status == 2 and "a host and a port" in err


def test_nobody_listening_a_stranger_listening_and_no_dask(run, monkeypatch):
    with socket.socket() as port:
        port.bind((HOST, 0))
        command = "compare", SAMPLE, "--scheduler", f"{HOST}:{port.getsockname()[1]}"
        status, _, err = run(*command)
        assert status == 1 and "No scheduler answers" in err
        port.listen()
        monkeypatch.setattr("engine.support.cluster.executors.GREETING_SECONDS", 0.01)
        status, _, err = run(*command)
        assert status == 1 and "not answer like a Dask scheduler" in err
        monkeypatch.setitem(sys.modules, "distributed", None)
        status, _, err = run(*command)
        assert status == 1 and "pip install distributed" in err


def test_what_is_no_executor_is_refused():
    with pytest.raises(SettingError, match="not int"), run_on(2):
        pass
