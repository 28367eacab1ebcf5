"""The span parser's speed and memory, and the encoder beside transformers."""

import json
import os
import random
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from engine import Project, Settings, induce, write_corpus
from engine.application.analysis.induction import apply_model
from engine.data.corpus.notation import PLAIN_SPELLINGS
from engine.models.encoders import vectors
from engine.models.encoders.download import download_encoder
from engine.models.induction.span import inputs
from engine.support.paths import user_folder
from engine.support.progress import silent
from tests.benchmarks.bench_span import ENCODERS, SCORED, bare, evaluate, learn, shuffled
from tests.benchmarks.bench_window import launched
from tests.benchmarks.measuring import corpus, seconds, table

WSJ, XLMR, TIMED_TREES = "wsj-sample", ENCODERS["XLM-R"], 12


def use_new_cache(name):
    vectors.cache_folder, vectors._RECENT = user_folder(name).joinpath, {}


def learning_and_parsing():
    gold, rows = shuffled(WSJ, 0), []
    induce(bare(gold[:20]), Settings(method="span", options={"steps": 9}), trees_from=gold[20:40])
    for title in ("None", "XLM-R"):
        if title != "None":
            vectors.encode_sentences(
                str(download_encoder(XLMR)), [s.words for s in gold[:1000]], silent
            )
        began = time.perf_counter()
        model, scope = learn(WSJ, 0, 200, ENCODERS[title])
        learning, rest = time.perf_counter() - began, np.arange(1000)
        parsing = seconds(lambda m=model, s=scope, r=rest: apply_model(s, Settings(), m, r).trees)
        rows.append([f"span, encoder: {title}", learning, round(1000 / parsing)])
    settings = Settings(method="adaptive", chunks=("NP", "VP", "PP"), level=None)
    began = time.perf_counter()
    model = induce(gold[SCORED : SCORED + 200], settings).model
    learning = time.perf_counter() - began
    parsing = seconds(lambda: apply_model(scope, Settings(), model, rest).trees)
    rows.append(["Peer: adaptive, on the same trees' chunks", learning, round(1000 / parsing)])
    table(
        "Learning and parsing",
        ["Method", "Learning 200 trees, s", "Sentences parsed a second"],
        rows,
    )


def beside_transformers():
    """GI_PEER_PYTHON names a Python that has transformers, if this one has not."""
    gold, folder = shuffled(WSJ, 0)[: SCORED + 200], download_encoder(XLMR)
    words = [sentence.words for sentence in gold]
    listed, saved = user_folder("words.json"), user_folder("vectors.npy")
    listed.write_text(
        json.dumps([[PLAIN_SPELLINGS.get(word, word) for word in each] for each in words])
    )
    peer = (
        os.environ.get("GI_PEER_PYTHON", sys.executable),
        Path(__file__).with_name("transformers_peer.py"),
    )
    ended = subprocess.run([*peer, folder, listed, saved], capture_output=True, text=True)
    if ended.returncode:
        print(f"\ntransformers did not run: {ended.stderr.splitlines()[-1]}")
        return
    vectors.encode_sentences(XLMR, [["warm"]], silent)
    use_new_cache("empty")
    taken = seconds(lambda: vectors.encode_sentences(XLMR, words, silent))
    theirs = dict(zip(words, np.split(np.load(saved), gold.text.offsets[1:-1]), strict=True))

    def f1():
        model, scope = learn(WSJ, 0, 200, XLMR)
        return evaluate(model, scope.whole[:SCORED].text, gold[:SCORED]).f1

    rows = [["Ours, in 8 bits", round(len(gold.text.words) / taken), f1()]]
    inputs.encode_sentences = lambda _, some, __: np.concatenate([theirs[each] for each in some])
    rows.append(
        ["Peer: transformers, in float32", round(len(gold.text.words) / float(ended.stdout)), f1()]
    )
    inputs.encode_sentences = vectors.encode_sentences
    table("Encoding", ["Nine layers of XLM-R", "Words a second", "Labelled F1"], rows)


def finish_trees(encoder):
    """In a process that is set up as ``gi-desktop`` sets up its own."""
    from tests.benchmarks.window_user import User

    gold, path, times, edits = shuffled(WSJ, 0), user_folder("p.giproject"), [], []
    settings = Settings(method="span", options={"encoder": encoder})
    with (
        Project.create(path, bare(gold), settings, task="trees") as project,
        project.one_step("Teach"),
    ):
        for at in range(200):
            project.edit(at).set_tree(gold[at].tree)
            project.edit(at).finish()
    user = User()
    session, arrivals, pauses = user.session, [], random.Random(0)
    user.window.opening.open([path])
    session.model_changed.connect(lambda: arrivals.append(None))
    session.sentence_changed.connect(lambda: arrivals and arrivals.append(time.perf_counter()))
    while not arrivals:
        user.wait(0.05)
    session.select(200)
    for _ in range(TIMED_TREES):
        user.wait(pauses.uniform(1, 2))
        user.window.editing.edits.select_words(0, 2)
        began = time.perf_counter()
        user.window.editing.trees.edits.wrap("NP")
        user.application.processEvents()
        edits.append(time.perf_counter() - began)
        session.editor.set_tree(gold[session.current].tree)
        user.wait(pauses.uniform(0.5, 1))
        arrivals.clear()
        began = time.perf_counter()
        user.window.editing.edits.finish()
        while len(arrivals) < 2:
            user.wait(0.01)
        times.append(arrivals[1] - began)
    user.window.close()
    print(json.dumps([times, edits]))


def in_the_window():
    rows = []
    for title, encoder in (("None", ""), ("XLM-R", download_encoder(XLMR))):
        times, edits = json.loads(launched(sys.executable, "-m", __name__, "finish", encoder)[1])
        cells = f"{statistics.median(times):.2f} ({max(times):.2f})"
        rows.append(
            [title, cells, f"{1000 * statistics.median(edits):.0f} ({1000 * max(edits):.0f})"]
        )
    headings = [
        "Encoder",
        "Finished tree to new proposal, s",
        "Correction to parsed and redrawn, ms",
    ]
    table("In the window", headings, rows)


def run_and_weigh(*arguments):
    from engine.cli import main

    try:
        main(list(arguments))
    finally:
        # getrusage would give the peak of the process that started this one.
        print(int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) >> 10)


def memory():
    """The text is wsj-sample over and over, so only its first copy has to be encoded."""
    gold, text, trees, rows = corpus(WSJ), user_folder("large.txt"), user_folder("trees.mrg"), []
    lines = [f"{sentence}\n" for sentence in gold]
    text.write_text("".join((lines * 13)[:50_000]))
    write_corpus(shuffled(WSJ, 0)[:200], trees)
    for title, encoder in (("None", ""), ("XLM-R", download_encoder(XLMR))):
        command = (
            "induce",
            text,
            "-o",
            user_folder("out.mrg"),
            "--method",
            "span",
            "--trees-from",
            trees,
        )
        _, said = launched(
            sys.executable, "-m", __name__, "weigh", *command, "--set", f"encoder={encoder}"
        )
        rows.append([title, said.split()[-1]])
    table("50,000 sentences", ["Encoder", "Peak memory of induce on 50,000 sentences, MB"], rows)


def run():
    learning_and_parsing()
    beside_transformers()
    in_the_window()
    memory()


if __name__ == "__main__":
    {"finish": finish_trees, "weigh": run_and_weigh}[sys.argv[1]](*sys.argv[2:])
