"""Span inside-outside by torch-struct, on the flat weights that our kernel reads."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import torch
from torch_struct import CKY_CRF

from engine.support.arrays import gather, segment_ids


class Setup(NamedTuple):
    """A batch has at most ``size`` sentences, whose lengths lie in one band of ``band`` words.

    With ``side_by_side`` each core takes whole batches; otherwise torch shares out each operation.
    """

    dtype: str
    size: int
    band: int
    side_by_side: bool

    def __str__(self):
        cores = "a batch a core" if self.side_by_side else "torch's threads"
        return f"{self.dtype}, batch {self.size}, band {self.band}, {cores}"


class TorchStruct:
    """The padded tensors are made beforehand, so that ``run`` times only the algorithm."""

    def __init__(self, cells, weights, setup, cores):
        self.setup, self.cores, self.size = setup, cores, len(weights)
        self.batches, self.places = [], []
        lengths = np.diff(cells.offsets)
        order = np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths)]
        bands = np.split(order, np.flatnonzero(np.diff(lengths[order] // setup.band)) + 1)
        word, width, logs = cells.word, cells.width, np.log(weights)
        for band in bands:
            for batch in np.array_split(band, -(-len(band) // setup.size)):
                offsets, own = gather(cells.first[cells.offsets], batch)
                row, longest = segment_ids(offsets), lengths[batch].max()
                start = word[own] - cells.offsets[batch][row]
                place = row, start, start + width[own] - 1, 0
                padded = np.zeros((len(batch), longest, longest, 1), setup.dtype)
                padded[place] = logs[own]
                self.batches.append((torch.from_numpy(padded), torch.from_numpy(lengths[batch])))
                self.places.append((own, place))

    def run(self):
        torch.set_num_threads(1 if self.setup.side_by_side else self.cores)
        if not self.setup.side_by_side:
            return list(map(self._one, self.batches))
        with ThreadPoolExecutor(self.cores) as pool:
            return list(pool.map(self._one, self.batches))

    def _one(self, batch):
        # One pass each way. Its own `sum` and `marginals` would run the inside pass twice.
        logs, [scores] = CKY_CRF().logpartition(*batch)
        [gradient] = torch.autograd.grad(logs.sum(), scores)
        return logs.detach(), gradient[0]

    def flattened(self, results):
        """What ``run`` gave, in the form of ``span_posteriors``."""
        marginals = np.zeros(self.size)
        for (own, place), (_, padded) in zip(self.places, results, strict=True):
            marginals[own] = padded.numpy()[place]
        return sum(float(logs.double().sum()) for logs, _ in results), marginals
