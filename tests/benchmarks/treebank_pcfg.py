"""A plain treebank PCFG over tags, parsed exactly: the peer of the lexicalised parser."""

from collections import Counter

import numpy as np

from engine.data.corpus.builder import build_corpus
from engine.data.corpus.labels import category
from engine.data.corpus.record import Chunk
from engine.data.corpus.table import StringPool
from engine.data.corpus.transforms import with_tree_from
from engine.models.ltag.extraction import unwrap_tree
from engine.support.jit import kernel


class TreebankPcfg:
    """A tuple stands for the first children of a rule, which binarises it without loss."""

    def __init__(self, corpus):
        counts, self.symbols = Counter(), StringPool()
        for record in map(unwrap_tree, corpus.records()):
            labels = list(map(category, record.labels))
            counts["", (labels[0],)] += 1
            for label, nodes in zip(labels, record.children(), strict=True):
                counts[
                    label, tuple(labels[n] if n >= 0 else f" {record.tags[~n]}" for n in nodes)
                ] += 1
        totals, number = Counter(), self.symbols.number
        for (label, _), count in counts.items():
            totals[label] += count
        binary, unary = {}, {}
        for (label, children), count in counts.items():
            score, left = np.log(count / totals[label]), children[0]
            if len(children) == 1:
                unary[number(left), number(label)] = score
            for end in range(2, len(children) + 1):
                parent, weight = (label, score) if end == len(children) else (children[:end], 0.0)
                binary[number(left), number(children[end - 1]), number(parent)] = weight
                left = parent
        self.names, rules = self.symbols.listed(), sorted(binary)
        starts = np.searchsorted([rule[0] for rule in rules], np.arange(len(self.names) + 1))
        self.rules = starts, np.array(rules), np.array([binary[rule] for rule in rules])
        self.rules += np.array(list(unary)), np.array(list(unary.values()))

    def parse(self, corpus):
        return build_corpus(with_tree_from(r, self._phrases(r)) for r in corpus.records())

    def _phrases(self, record):
        tags = [self.symbols.number(f" {record.tags[at]}") for at in record.overt_terminals()]
        shape = len(tags), len(tags) + 1, len(self.names)
        best, back = np.full(shape, -np.inf), np.zeros((*shape, 3), np.int16)
        for at, tag in enumerate(tags):
            if tag < len(self.names):
                best[at, at + 1, tag] = 0
        _cky(*self.rules, best, back)
        if best[0, -1, 0] == -np.inf:
            return [Chunk(0, len(tags), "S")]
        phrases, pending = [], [(0, len(tags), 0)]
        while pending:
            start, end, symbol = pending.pop()
            middle, left, right = back[start, end, symbol].tolist()
            if left and symbol and isinstance(self.names[symbol], str):
                phrases.append(Chunk(start, end, self.names[symbol]))
            if left:
                pending += [(start, middle, left), *[(middle, end, right)] * bool(right)]
        return phrases


@kernel
def _cky(starts, binary, weights, unary, unary_weights, best, back):
    for width in range(1, len(best) + 1):
        for i in range(len(best) - width + 1):
            j = i + width
            for k in range(i + 1, j):
                for left in range(len(starts) - 1):
                    if best[i, k, left] > -np.inf:
                        for at in range(starts[left], starts[left + 1]):
                            right, parent = binary[at, 1], binary[at, 2]
                            score = best[i, k, left] + best[k, j, right] + weights[at]
                            if score > best[i, j, parent]:
                                best[i, j, parent] = score
                                back[i, j, parent] = k, left, right
            changed = True
            while changed:
                changed = False
                for at in range(len(unary)):
                    child, parent = unary[at, 0], unary[at, 1]
                    if best[i, j, child] + unary_weights[at] > best[i, j, parent]:
                        best[i, j, parent], changed = best[i, j, child] + unary_weights[at], True
                        back[i, j, parent] = j, child, 0
