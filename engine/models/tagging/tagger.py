"""A part-of-speech tagger, trained from any tagged text.

>>> from engine import sample_corpus
>>> Tagger.train(sample_corpus().text).tag(corpus_from_text("The dog slept."))[0].tags
('DT', 'NN', 'VBD', '.')
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.table import StringPool
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.data.formats import plain
from engine.data.formats.decoding import normalise_newlines
from engine.data.formats.options import ReadingOptions
from engine.evaluation.score import percent
from engine.models.tagging import storage
from engine.models.tagging.crf import Crf, CrfHyperparameters, train_crf
from engine.support.arrays import count_flags_before
from engine.support.errors import InputError
from engine.support.progress import Report, silent

_KIND = "tagger"
_SCHEDULE = CrfHyperparameters(rounds=8, rate=0.3, dropout=0.3)
_TEMPLATES = (
    *("", "written:0", "shape:0", "shape:-1 shape:0", "shape:0 shape:1"),
    *(f"word:{offset}" for offset in range(-2, 3)),
    *("word:-1 word:0", "word:0 word:1", "word:-1 word:1", "end3:-1", "end3:1", "end2:0 shape:0"),
    *(f"end{length}:0" for length in range(1, 6)),
    *(f"start{length}:0" for length in range(1, 5)),
)


def corpus_from_text(
    text: str, name: str = "pasted text", options: ReadingOptions | None = None
) -> Corpus:
    """Split running text into sentences and words. ``name`` stands for a file name in messages."""
    corpus = plain.read(normalise_newlines(text), name, options)
    if not len(corpus):
        raise InputError(*corpus.problems or ["There is no word in this text."])
    return plain.with_tokenising_options(corpus, options) if options else corpus


@dataclass(frozen=True, eq=False)
class Tagger:
    """A CRF tagger. Its tags are the reduced ones, without functions or positional morphology."""

    crf: Crf
    tagset: Tagset

    @staticmethod
    def train(text: Text, report: Report = silent, seed: int = 0) -> "Tagger":
        """Train a tagger on the sentences in which every word has a tag."""
        untagged = np.array([not name for name in text.tag_names], bool)[text.tags]
        text = text.take(np.flatnonzero(np.diff(count_flags_before(untagged, text.offsets)) == 0))
        if not len(text):
            raise InputError("A tagger needs tagged sentences to learn from, and there are none.")
        text = _drop_some_final_punctuation(text)
        used, truth = np.unique(text.tags, return_inverse=True)
        labels, schedule = [text.tag_names[tag] for tag in used], replace(_SCHEDULE, seed=seed)
        crf = train_crf(text, truth.astype(np.int32), labels, _TEMPLATES, schedule, None, report)
        return Tagger(crf, text.tagset)

    @staticmethod
    def load(path: str | Path) -> "Tagger":
        return Tagger(*storage.load(Path(path), _KIND)[:2])

    def save(self, path: str | Path) -> None:
        storage.save(Path(path), _KIND, storage.StoredCrf(self.crf, self.tagset, self.crf.labels))

    def tag(self, corpus: Corpus, report: Report = silent) -> Corpus:
        """Return the same corpus, trees and chunks included, with every word's tag replaced."""
        strings, terminals = StringPool(corpus.strings), corpus.terminals
        tags = terminals.texts["tag"].copy()
        labels = self.crf.label(corpus.text, report).labels
        tags[~terminals.numbers["empty"]] = strings.column(self.crf.labels)[labels]
        terminals = replace(terminals, texts={**terminals.texts, "tag": tags})
        tagset = replace(self.tagset, letters=corpus.tagset.letters)
        return replace(corpus, strings=strings.listed(), terminals=terminals, chosen_tagset=tagset)


def _drop_some_final_punctuation(text: Text) -> Text:
    """Remove the final punctuation of every fourth sentence.

    Otherwise the tagger would take the last word of a heading for punctuation.
    """
    last = (text.offsets[1:] - 1)[text.lengths > 1][3::4]
    keep = np.ones(len(text.words), bool)
    keep[last[text.punctuation[last]]] = False
    columns = {name: getattr(text, name)[keep] for name in ("words", "tags", "punctuation")}
    return replace(text, offsets=count_flags_before(keep, text.offsets), fields={}, **columns)


def accuracy(gold: Text, test: Text) -> float | None:
    """The percentage of gold-tagged words that ``test`` tags alike. Both have the same words."""
    theirs, ours = (np.array(text.tag_names, object)[text.tags] for text in (gold, test))
    return percent(int(((ours == theirs) & (theirs != "")).sum()), int((theirs != "").sum()))
