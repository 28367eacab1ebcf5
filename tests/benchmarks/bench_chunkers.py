"""The rule and CRF chunkers, the tagger, and what automatic chunks do for induction."""

import random
import tempfile
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from time import process_time

import numpy as np

from engine import Chunk, Settings, induce, sample_corpus
from engine.data.corpus.spans import Origin, Spans
from engine.data.formats.conll import decode_sentence_chunks
from engine.models.chunking import crf
from engine.models.chunking.base_chunks import annotated_chunks
from engine.models.chunking.rules import RuleChunker, shipped_rules
from engine.models.chunking.scoring import score_chunks
from engine.models.chunking.sources import ChunkProvenance, run_chunker, train_crf_chunker
from engine.models.tagging.tagger import Tagger, accuracy
from tests.benchmarks.measuring import corpus, table

TRAIN, TEST = "conll2000/train.txt", "conll2000/test.txt"


def timed(work):
    start = process_time()
    return work(), process_time() - start


@cache
def trained():
    train_crf_chunker(sample_corpus()).chunk(sample_corpus().text)
    examples = corpus(TRAIN)
    return timed(lambda: train_crf_chunker(examples))


def rules_for(text):
    return RuleChunker.from_grammar(shipped_rules(text))


def tag_lists(text):
    return np.split(np.array(text.tag_names, object)[text.tags], text.offsets[1:-1])


def as_spans(count, found):
    rows = [(at, Chunk(*chunk)) for at, chunks in enumerate(found) for chunk in chunks]
    return Spans.from_chunks(count, rows, Origin.SUPPLIED)


def crfsuite_chunks(train, test):
    """The same features, labels and number of rounds, under CRFsuite's SGD."""
    import pycrfsuite

    ours = trained()[0]

    def sentences(text):
        for rows in np.split(ours.crf.features(text), text.offsets[1:-1]):
            yield [[str(feature) for feature in row if feature >= 0] for row in rows.tolist()]

    trainer = pycrfsuite.Trainer("l2sgd", {"max_iterations": crf.SCHEDULE.rounds}, verbose=False)
    for features, sentence in zip(sentences(train.text), train, strict=True):
        labels = ["O"] * len(features)
        for start, end, name in sentence.chunks:
            places = "S" if end - start == 1 else f"B{'I' * (end - start - 2)}E"
            labels[start:end] = [f"{place}-{name}" for place in places]
        trainer.append(features, labels)
    with tempfile.TemporaryDirectory() as folder:
        _, seconds = timed(lambda: trainer.train(str(Path(folder) / "model")))
        tagger = pycrfsuite.Tagger()
        tagger.open(str(Path(folder) / "model"))
        found = (decode_sentence_chunks(tagger.tag(features)) for features in sentences(test.text))
        return as_spans(len(test), found), seconds


def crf_accuracy():
    (chunker, seconds), test = trained(), corpus(TEST)
    found, confidence = chunker.chunk_with_confidence(test.text)
    rows = []
    for name, (chunks, took) in {
        "ours": (found, seconds),
        "CRFsuite": crfsuite_chunks(corpus(TRAIN), test),
    }.items():
        scores = score_chunks(test, chunks)
        rows.append((name, scores.overall.f1, scores.by_label["NP"].f1, took, took / seconds))
    table("CRF on conll2000", ["CRF", "F1", "NP F1", "Training, CPU s", "Ratio"], rows)
    gold = test.chunk_spans
    right = np.array([c in gold.chunks(at) for at in range(len(test)) for c in found.chunks(at)])
    bands, rows = np.digitize(confidence, [0.5, 0.9, 0.99]), []
    for band, name in enumerate(["below 50%", "50 to 90%", "90 to 99%", "99% and up"]):
        own = bands == band
        rows.append((name, int(own.sum()), 100 * confidence[own].mean(), 100 * right[own].mean()))
    table("Confidence", ["Confidence", "Chunks", "Mean, %", "Right, %"], rows)


def commonest_chunks(train, test):
    """The baseline of CoNLL-2000: each tag gets the chunk label that it has most often."""
    annotated, gold = annotated_chunks(train)
    counts = defaultdict(Counter)
    for at, tags in enumerate(tag_lists(annotated.text)):
        labels = ["O"] * len(tags)
        for start, end, name in gold.chunks(at):
            labels[start:end] = [f"B-{name}", *[f"I-{name}"] * (end - start - 1)]
        for tag, label in zip(tags, labels, strict=True):
            counts[tag][label] += 1
    usual = {tag: max(seen, key=seen.get) for tag, seen in counts.items()}
    found = (
        decode_sentence_chunks([usual.get(tag, "O") for tag in tags])
        for tags in tag_lists(test.text)
    )
    return as_spans(len(test), found)


def rule_accuracy():
    from nltk import RegexpParser

    rows = []
    for name in (TEST, "squoia-de", "squoia-es"):
        gold = corpus(name)
        chunker, text = rules_for(gold.text), gold.text
        found, ours = timed(lambda: chunker.chunk(text))  # noqa: B023
        peer = RegexpParser(chunker.source)
        sentences = [[("w", tag or "none") for tag in row] for row in tag_lists(text)]
        _, theirs = timed(lambda: [peer.parse(sentence) for sentence in sentences])  # noqa: B023
        baseline = commonest_chunks(corpus(TRAIN) if name == TEST else gold, gold)
        scores = (score_chunks(gold, chunks) for chunks in (found, baseline))
        f1s = (f1 for each in scores for f1 in (each.by_label["NP"].f1, each.overall.f1))
        rows.append((name, *f1s, theirs / ours))
    headings = ["Corpus", "NP F1", "F1", "Baseline NP F1", "Baseline F1", "Times as fast as NLTK"]
    table("Rule chunker", headings, rows)


def induction():
    wsj = corpus("wsj-sample")

    def scores(source=None, **settings):
        return [
            induce(wsj, Settings(max_length=length, **settings), chunks_from=source).score.f1
            for length in (10, 30)
        ]

    rows = [("none", "", *scores())]
    for name, chunker in (("crf", trained()[0]), ("rules", rules_for(wsj.text))):
        source = run_chunker(wsj, chunker, ChunkProvenance(name, ""))
        for strategy in ("units", "correct", "constrain"):
            rows.append((name, strategy, *scores(source, chunks="NP,VP,PP", strategy=strategy)))
    table("Separators with automatic chunks", ["Chunks", "Strategy", "WSJ10", "WSJ30"], rows)


def perceptron(known, unseen):
    """The accuracy and training time of NLTK's tagger, with its default five rounds."""
    from nltk.tag import PerceptronTagger

    def pairs(text):
        words = np.split(np.array(text.vocabulary, object)[text.words], text.offsets[1:-1])
        return [list(zip(*each, strict=True)) for each in zip(words, tag_lists(text), strict=True)]

    random.seed(0)
    tagger, examples = PerceptronTagger(load=False), pairs(known)
    _, seconds = timed(lambda: tagger.train(examples))
    return 100 * tagger.accuracy(pairs(unseen)), seconds


def tagging():
    rows = []
    for name in ("wsj-sample", "squoia-de", "squoia-es"):
        whole = corpus(name)
        cut = len(whole) * 9 // 10
        known, unseen = whole.take(range(cut)).text, whole.take(range(cut, len(whole)))
        tagger, seconds = timed(lambda: Tagger.train(known))  # noqa: B023
        right = accuracy(unseen.text, tagger.tag(unseen).text)
        rows.append(
            (name, f"{len(known.words):,}", right, seconds, *perceptron(known, unseen.text))
        )
    headings = ["Corpus", "Training words", "Accuracy", "Training, CPU s"]
    table("Tagger on the last tenth", [*headings, "NLTK's accuracy", "Its training, CPU s"], rows)


def run():
    induction()
    rule_accuracy()
    tagging()
    crf_accuracy()
