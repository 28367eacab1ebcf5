"""Co-training on the WSJ sample, and on CRAFT at the paper's scale."""

import time
from functools import partial
from typing import NamedTuple

import numpy as np

from engine import read_corpus
from engine.evaluation.protocols import named_protocol
from engine.evaluation.scoring import compare_corpora
from engine.evaluation.significance import paired_test
from engine.models.ltag.corpus_parsing import parse_corpus
from engine.models.ltag.cotraining import Cotraining
from engine.models.ltag.datasets import Datasets
from engine.models.ltag.extraction import Extractor
from engine.models.ltag.options import CotrainingOptions
from tests.benchmarks.measuring import corpus, corpus_path, seconds, table
from tests.benchmarks.treebank_pcfg import TreebankPcfg

COLUMNS = ["Gold dictionary", "Lexicon", "Precision", "Recall", "F1", "Gain (95% interval)"]
COLUMNS += ["Fallbacks", "Seconds"]


class Run(NamedTuple):
    """With no ``training``, the labelled part alone is learned from."""

    training: str | None = None
    with_dictionary: bool = False
    lexicon: str = "open"


BASELINE, PAPER = Run(), Run("co-training", True)
WSJ_RUNS = [
    *(BASELINE, Run(None, True), Run("co-training"), PAPER, Run("self-training")),
    *(Run(lexicon="closed"), PAPER._replace(lexicon="closed")),
]
CRAFT_RUNS = [BASELINE, Run(None, True), PAPER]


class Experiment:
    def __init__(self, labelled, unlabelled, test):
        self.labelled, self.unlabelled, self.test = labelled, unlabelled, test
        self.parsers, self._baseline = {}, None

    def row(self, run):
        training, with_dictionary, lexicon = run
        start, text = time.perf_counter(), self.unlabelled.text if training else None
        parts = Datasets(self.labelled, text, self.unlabelled if with_dictionary else None)
        options = CotrainingOptions(training or "co-training", lexicon=lexicon)
        self.parsers[run] = Cotraining(parts, options).run().parser
        parsed = parse_corpus(self.parsers[run], self.test)
        taken = round(time.perf_counter() - start)
        names = training or "labelled only", "yes" if with_dictionary else "no", lexicon
        return *names, *self.scores(parsed.trees), parsed.fallbacks, taken

    def scores(self, trees):
        """The first trees that are scored are the baseline of all the later ones."""
        comparison = compare_corpora(self.test, trees, named_protocol("evalb"), 40)
        score, gain = comparison.score, ""
        if self._baseline is None:
            self._baseline = comparison
        else:
            found = paired_test(comparison, self._baseline)
            gain = f"{found.difference:+.2f} ({found.low:+.1f} to {found.high:+.1f})"
        return score.precision, score.recall, score.f1, gain


def round_trip(name):
    trees = corpus(name)
    extractor = Extractor(trees.tagset)
    restored = sum(extractor.restores(r, extractor.derivation(r)) for r in trees.records())
    return name, len(trees), restored, len(trees) - restored


def on_wsj(labelled, unlabelled, test):
    experiment, pcfg = Experiment(labelled, unlabelled, test), TreebankPcfg(labelled)
    rows = list(map(experiment.row, WSJ_RUNS))
    rows.append(["treebank PCFG", "no", "", *experiment.scores(pcfg.parse(test)), "", ""])
    table("Co-training on the WSJ sample", ["Training on WSJ", *COLUMNS], rows)
    short = test.take(np.flatnonzero(test.text.within(40)))
    ours = len(short) / seconds(partial(parse_corpus, experiment.parsers[PAPER], short))
    peer = len(short) / seconds(partial(pcfg.parse, short))
    headings = ["Co-trained parser, all cores", "Treebank PCFG, one core", "Ratio"]
    table("Sentences a second, up to 40 words", headings, [(ours, peer, ours / peer)])


def on_craft(labelled, unlabelled, test):
    rows = map(Experiment(labelled, unlabelled, test).row, CRAFT_RUNS)
    table("Co-training on CRAFT", ["Training on CRAFT", *COLUMNS], rows)


def run():
    files = sorted(corpus_path("wsj-sample").glob("*.mrg"))
    on_wsj(*map(read_corpus, (files[:49], files[49:159], files[159:])))
    headings = ["Corpus", "Trees", "Restored", "Not"]
    table("Extract and recombine", headings, [round_trip("wsj-sample")])
    # The paper's number of labelled trees, and as much unlabelled text as is left.
    craft = corpus("craft")
    on_craft(*map(craft.take, np.split(np.arange(len(craft)), [9695, len(craft) - 2000])))
