"""Agreement with other people's implementations, where they are installed."""

import random
from collections import Counter

import numpy as np
import pytest

from engine.models.automata.merging import PrefixTree
from engine.models.charts.binary_trees import span_posteriors
from engine.models.charts.cells import Cells


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_span_marginals_agree_with_torch_struct():
    pytest.importorskip("torch_struct", reason="pip install torch torch-struct")
    from tests.benchmarks.torch_struct_peer import Setup, TorchStruct

    cells = Cells(np.cumsum([0, 1, 2, 0, 7, 5, 40, 6]))
    # Large enough for the longest sentence to need rescaling.
    weights = np.random.default_rng(0).lognormal(3, 2, len(cells))
    peer = TorchStruct(cells, weights, Setup("float64", 2, 4, False), cores=1)
    their_total, theirs = peer.flattened(peer.run())
    log_total, ours = span_posteriors(cells.offsets, cells.first, weights)
    assert log_total == pytest.approx(their_total, rel=1e-12)
    assert ours == pytest.approx(theirs, abs=1e-10)


def sequences(seed):
    """From three states: any number of a, then perhaps b and any number of cd."""
    chance = random.Random(seed)

    def repeated(part, share):
        return part + repeated(part, share) if chance.random() < share else ""

    return [
        tuple(repeated("a", 0.4) + ("b" + repeated("cd", 0.5)) * (chance.random() < 0.6))
        for _ in range(3000)
    ]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("way", ["learn", "learn_our_way"])
def test_alergia_agrees_with_aalpy(way, seed):
    pytest.importorskip("aalpy", reason="pip install aalpy")
    from tests.benchmarks import aalpy_peer

    sample = sequences(seed)
    ours = PrefixTree(Counter(sample)).alergia(0.01).automaton
    theirs = aalpy_peer.as_automaton(getattr(aalpy_peer, way)(aalpy_peer.traces(sample), 0.01))
    assert ours.states == theirs.states == 3
    for symbols in set(sample):
        assert ours.probability(symbols) == pytest.approx(theirs.probability(symbols))
