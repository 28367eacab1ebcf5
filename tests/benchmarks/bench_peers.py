"""Span inside-outside beside torch-struct, and ALERGIA beside AALpy. Both peers are optional."""

import math
from collections import Counter
from functools import cache
from importlib.util import find_spec
from itertools import product

import numpy as np

from engine.models.automata.merging import PrefixTree
from engine.models.automata.metrics import total_fit
from engine.models.automata.model import Automata
from engine.models.charts.binary_trees import span_posteriors
from engine.models.charts.cells import Cells, batch_by_work
from engine.models.induction.base import Evidence
from engine.models.induction.dmv_ccm import CCM
from engine.support.arrays import gather
from engine.support.parallel import core_count, ensure_pool, parallel_map
from tests.benchmarks.measuring import corpus, median_seconds, seconds, table
from tests.benchmarks.wsj_split import dependency_split

SETS = {
    "WSJ10": ("wsj-sample", 10),
    "WSJ30": ("wsj-sample", 30),
    "German30": ("squoia-de", 30),
}
TOLERANCES = {"float64": 1e-9, "float32": 1e-3}
BATCH_SIZES, BANDS = (64, 256, 1024), (1, 4, 16)
ALPHA = 0.05


@cache
def trained_ccm(name):
    return CCM.learn(Evidence.of_text(corpus(name).text), CCM.options())


def span_weights(name, length):
    text, model = corpus(name).text, trained_ccm(name)
    content = text.take(np.flatnonzero(text.within(length))).content
    cells = Cells(content.offsets)
    return cells, model.ccm.span_weights(cells, model.alphabet.encode(content)[1])


def our_marginals(cells, weights):
    """Batched as in EM's expectation step. Gives the result and the seconds."""
    work, results = [], []
    for sentences in batch_by_work(np.diff(cells.offsets)):
        own = Cells(gather(cells.offsets, sentences)[0])
        rows = gather(cells.first[cells.offsets], sentences)[1]
        work.append((own.offsets, own.first, weights[rows]))

    def run():
        results.clear()
        parallel_map(lambda batch: span_posteriors(*batch), work, results.append)

    with ensure_pool():
        taken = median_seconds(run, 9)
    log_totals, marginals = zip(*results, strict=True)
    return sum(log_totals), np.concatenate(marginals), taken


def fastest_torch_struct(cells, weights, dtype):
    """Every batching is run once. The two quickest are then timed on both uses of the cores."""
    from tests.benchmarks.torch_struct_peer import Setup, TorchStruct

    def peer(setup):
        return TorchStruct(cells, weights, setup, core_count())

    setups = [Setup(dtype, size, band, True) for size, band in product(BATCH_SIZES, BANDS)]
    peer(setups[-1]).run()
    setups.sort(key=lambda setup: seconds(peer(setup).run))
    finalists = [*setups[:2], *(setup._replace(side_by_side=False) for setup in setups[:2])]
    taken, setup = min((median_seconds(peer(setup).run, 3), setup) for setup in finalists)
    best = peer(setup)
    return *best.flattened(best.run()), taken, setup


def inside_outside():
    for title, (name, length) in SETS.items():
        cells, weights = span_weights(name, length)
        log_total, marginals, ours = our_marginals(cells, weights)
        for dtype, tolerance in TOLERANCES.items():
            their_total, their_marginals, theirs, setup = fastest_torch_struct(
                cells, weights, dtype
            )
            gaps = abs(their_total / log_total - 1), np.abs(their_marginals - marginals).max()
            assert max(gaps) < tolerance, f"torch-struct disagrees on {title} by {gaps}"
            times = f"{1000 * ours:.1f}", f"{1000 * theirs:.1f}", f"{theirs / ours:.1f}"
            yield [title, *times, str(setup), *(f"{gap:.0e}" for gap in gaps)]


def same_automaton(one, other):
    def figures(automaton):
        steps = (step for state in range(automaton.states) for step in automaton.steps(state))
        return {step[:3]: step.probability for step in steps}

    ours, theirs = figures(one), figures(other)
    return ours.keys() == theirs.keys() and all(math.isclose(ours[s], theirs[s]) for s in ours)


def alergia(pooled):
    from tests.benchmarks import aalpy_peer

    train, test = (part.samples(pooled) for part in dependency_split())
    sequences = {key: list(Counter(sample).elements()) for key, sample in train.items()}
    traces = {key: aalpy_peer.traces(each) for key, each in sequences.items()}

    def ours():
        return {k: PrefixTree(Counter(s)).alergia(ALPHA).automaton for k, s in sequences.items()}

    def theirs(learn=aalpy_peer.learn):
        return {key: learn(data, ALPHA) for key, data in traces.items()}

    def row(learner, automata, *speed):
        model = Automata(automata)
        fit = total_fit(model, test)
        same = sum(same_automaton(model[key], reference[key]) for key in model)
        quality = model.states, fit.perplexity, fit.missed, f"{same} of {len(model)}"
        return ["pooled" if pooled else "per tag", learner, *speed, *quality]

    def converted(machines):
        return {key: aalpy_peer.as_automaton(machine) for key, machine in machines.items()}

    reference, quick, slow = ours(), median_seconds(ours, 9), median_seconds(theirs)
    yield row("ours", reference, f"{1000 * quick:.1f}", "1.0")
    yield row("AALpy", converted(theirs()), f"{1000 * slow:.1f}", f"{slow / quick:.1f}")
    yield row("AALpy with our two choices", converted(theirs(aalpy_peer.learn_our_way)), "", "")


def is_installed(peer, *modules):
    if all(map(find_spec, modules)):
        return True
    packages = " ".join(module.replace("_", "-") for module in modules)
    print(f"\n{peer} is not installed, so it is left out. To add it: pip install {packages}")
    return False


def run():
    if is_installed("torch-struct", "torch", "torch_struct"):
        headings = ["Sentences", "Ours, ms", "torch-struct, ms", "Times as fast", "Its best setup"]
        table("Span inside-outside", [*headings, "Gap in log Z", "Largest gap"], inside_outside())
    if is_installed("AALpy", "aalpy"):
        headings = ["Automata", "ALERGIA", "ms", "Times ours", "States", "Perplexity", "Missed"]
        rows = [*alergia(pooled=False), *alergia(pooled=True)]
        table(f"ALERGIA at alpha {ALPHA}", [*headings, "Same as ours"], rows)
