"""Extract the brackets of a corpus's trees, and flag those that an evaluation protocol scores."""

from dataclasses import dataclass

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.extents import measure_extents
from engine.data.corpus.labels import ROOT_LABELS, category
from engine.data.corpus.table import StringPool
from engine.data.corpus.text import Text
from engine.evaluation.protocols import EvalbParameters, EvaluationProtocol
from engine.support.arrays import Flags, Ints, Longs, count_flags_before, offsets_from


@dataclass(frozen=True, eq=False)
class Brackets:
    """One row for each phrase of a corpus, in content positions.

    Two ``scored`` brackets match when start, end and ``identity`` agree. ``whole`` flags the
    phrases over a whole sentence of two words or more. ``label`` indexes ``names``.
    """

    offsets: Longs
    sentence: Ints
    start: Ints
    end: Ints
    identity: Ints
    scored: Flags
    whole: Flags
    continuous: Flags
    label: Ints
    names: list[str]


def extract_brackets(
    corpus: Corpus, text: Text, protocol: EvaluationProtocol, identities: StringPool
) -> Brackets:
    """Extract the brackets of a corpus under a protocol.

    Args:
        text: The corpus's words, with those that the protocol leaves out flagged as punctuation.
        identities: Numbers the labels. Gold and test must share it.
    """
    extents = measure_extents(corpus.terminals, corpus.phrases, text.punctuation)
    sentence = extents.sentence
    before, first = offsets_from(~text.punctuation).astype(np.int32), text.offsets[sentence]
    base = before[first]
    start, end = before[first + extents.start] - base, before[first + extents.end] - base
    width, continuous = end - start, extents.continuous
    label, names = normalise_labels(protocol, corpus)
    whole = (width == text.content_lengths[sentence]) & (width > 1) & continuous
    identity = np.zeros(len(label), np.int32)
    if parameters := protocol.parameters:
        scored = (width > 0) & _counts_in_evalb(corpus, label, names, parameters)
        if parameters.labelled:
            identity = identities.column(names)[label]
        _add_yields_to_identity(corpus, text, scored & ~continuous, identity, identities)
    else:
        scored = (width > 1) & continuous & ~whole
    columns = (sentence, start, end, identity, scored, whole, continuous, label, names)
    return Brackets(corpus.phrases.offsets, *columns)


def normalise_labels(protocol: EvaluationProtocol, corpus: Corpus) -> tuple[Ints, list[str]]:
    """Each phrase's label as a number, and the names as the protocol reads them."""
    label, names = corpus.labels_of(corpus.phrases)
    parameters = protocol.parameters
    if not (parameters and parameters.whole_labels):
        names = [category(name) for name in names]
    equal = parameters.equal_labels if parameters else {}
    return label, [equal.get(name, name) for name in names]


def _counts_in_evalb(
    corpus: Corpus, label: Ints, names: list[str], rules: EvalbParameters
) -> Flags:
    deleted = np.array([name in rules.deleted for name in names], bool).take(label)
    wrapper = np.array([name in ROOT_LABELS for name in names], bool).take(label)
    on_top = corpus.phrases.numbers["parent"] < 0
    # CorpusSearch's own wrapper may stand around a root such as VROOT.
    blank = np.array([not name for name in names], bool).take(label)
    on_top[1:] |= (on_top & blank)[:-1] & ~blank[1:]
    counts: Flags = ~deleted & ~(wrapper & on_top)
    return counts


def _add_yields_to_identity(
    corpus: Corpus, text: Text, gappy: Flags, identity: Ints, identities: StringPool
) -> None:
    """Add a discontinuous phrase's words to its identity, so that only an equal yield matches."""
    offsets = corpus.phrases.offsets
    for sentence in np.flatnonzero(np.diff(count_flags_before(gappy, offsets))).tolist():
        record = corpus.record(sentence)
        left_out = text.punctuation[text.offsets[sentence] : text.offsets[sentence + 1]]
        kept = [
            terminal
            for terminal, out in zip(record.overt_terminals(), left_out, strict=True)
            if not out
        ]
        yields: list[list[int]] = [[] for _ in record.labels]
        for position, terminal in enumerate(kept):
            phrase = record.parents[terminal]
            while phrase >= 0:
                yields[phrase].append(position)
                phrase = record.phrase_parents[phrase]
        for row, words in enumerate(yields, offsets[sentence]):
            if gappy[row]:
                identity[row] = identities.number(f"{identity[row]}\n{words}")
