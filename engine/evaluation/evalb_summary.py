"""The other measures of EVALB and conlleval: complete match, crossing and tagging accuracy."""

from dataclasses import dataclass

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.table import StringPool
from engine.data.corpus.text import Text
from engine.data.formats.conll import WRITTEN_TAG
from engine.evaluation.comparison import Comparison
from engine.evaluation.matching import CROSSING, GOLD, MATCHED, TEST
from engine.evaluation.protocols import EvalbParameters
from engine.evaluation.score import Score, percent
from engine.support.arrays import Array, Flags, Ints, count_flags_before, select


@dataclass(frozen=True)
class EvalbSummary:
    """Shares are in percent. ``average_crossing`` is crossing brackets for each sentence."""

    sentences: int
    score: Score
    complete_match: float | None
    crossing: int
    average_crossing: float | None
    no_crossing: float | None
    two_or_fewer_crossing: float | None
    tagging_accuracy: float | None


def evalb_summary(comparison: Comparison, within_cutoff: bool = False) -> EvalbSummary:
    """Compute EVALB's summary, with ``within_cutoff`` only for sentences up to CUTOFF_LEN."""
    rules = comparison.protocol.parameters or EvalbParameters()
    chosen = comparison.scored
    if within_cutoff:
        gold = comparison.gold
        ignored, tags = np.zeros(len(gold.strings), np.bool_), gold.overt_tags
        for tag in gold.distinct(tags) if rules.not_in_length else ():
            ignored[tag] = gold.strings[tag] in rules.not_in_length
        counts_as_word = ~ignored[tags]
        lengths = np.diff(count_flags_before(counts_as_word, gold.text.offsets))
        chosen = chosen & (lengths <= rules.cutoff_length)
    counts = comparison.counts[chosen]
    complete = (counts[:, MATCHED] == counts[:, GOLD]) & (counts[:, MATCHED] == counts[:, TEST])
    crossing, total = counts[:, CROSSING], len(counts)
    names = StringPool()

    def tags_of(corpus: Corpus) -> Ints:
        numbers, used = np.zeros(len(corpus.strings), np.int32), corpus.distinct(corpus.overt_tags)
        spelled = (corpus.strings[tag] for tag in used)
        numbers[used] = names.column(rules.equal_labels.get(tag, tag) for tag in spelled)
        return numbers[corpus.overt_tags]

    return EvalbSummary(
        sentences=total,
        score=comparison.score_of(chosen),
        complete_match=percent(int(complete.sum()), total),
        crossing=int(crossing.sum()),
        average_crossing=float(crossing.mean()) if total else None,
        no_crossing=percent(int((crossing == 0).sum()), total),
        two_or_fewer_crossing=percent(int((crossing <= 2).sum()), total),
        tagging_accuracy=_accuracy(
            comparison, chosen, tags_of(comparison.gold), tags_of(comparison.pairing.test)
        ),
    )


def chunk_tag_accuracy(comparison: Comparison) -> float | None:
    """The share of words with the right chunk tag, for chunks that were made shallow trees.

    As in conlleval, tags are compared as their files spell them. Other chunks are spelled in IOB2.
    """
    names = StringPool()

    def tags(corpus: Corpus) -> Ints:
        sentence = np.repeat(np.arange(len(corpus)), corpus.text.lengths)
        parents = corpus.terminals.numbers["parent"]
        # A sentence with no tree has parent -1, and is not scored.
        row = np.maximum(corpus.phrases.offsets[sentence] + parents, 0)
        label = names.column(corpus.strings)[corpus.phrases.texts["label"][row]]
        position = np.arange(len(sentence)) - corpus.text.offsets[sentence]
        letter = np.where(corpus.extents.start[row] == position, ord("B"), ord("I"))
        letter[parents <= 0] = ord("O")
        if (written := corpus.terminals.texts.get(WRITTEN_TAG)) is not None:
            for tag in filter(None, corpus.distinct(written)):
                letter[written == tag] = ord(corpus.strings[tag][0])
        tags: Ints = 128 * label + letter.astype(np.int32)
        return tags

    if not comparison.scored.any():
        return None
    pairing = comparison.pairing
    return _accuracy(comparison, comparison.scored, tags(comparison.gold), tags(pairing.test))


def _accuracy(comparison: Comparison, chosen: Flags, gold: Ints, test: Ints) -> float | None:
    def counted(values: Ints, text: Text, sentences: Array) -> Ints:
        rows = select(text.offsets, sentences)[1]
        return values[rows][~text.punctuation[rows]]

    pairing = comparison.pairing
    ours = counted(gold, pairing.gold_text, np.flatnonzero(chosen))
    theirs = counted(test, pairing.test_text, pairing.partner[chosen])
    return percent(int((ours == theirs).sum()), len(ours))
