"""A sentence's known chunks, encoded as bit masks of labels that constrain the adaptive chart."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from engine.data.corpus.labels import INDUCED_LABEL, PHRASE_KINDS
from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import Tagset
from engine.models.induction.adaptive.encoding import FORM, TAG, Span
from engine.support.arrays import Ints, Longs

# For each span, a bit for each label that it may have.
SpanConstraints = dict[Span, int]
_OTHER_LABELS = 4


def choose_labels(chunks: Spans, tagset: Tagset) -> tuple[str, ...]:
    """Choose the labels: NP, VP, PP and the commonest others. Any further ones are learned as X."""
    uses: Counter[str] = Counter()
    for name, count in zip(chunks.names, np.bincount(chunks.label).tolist(), strict=False):
        if count and not tagset.kind_of(name):
            uses[name] += count
    others = [name for name, _ in uses.most_common(_OTHER_LABELS)]
    if len(uses) > len(others) and INDUCED_LABEL not in others:
        others[-1] = INDUCED_LABEL
    return (*PHRASE_KINDS, *others)


def label_bits(names: Sequence[str], labels: Sequence[str], tagset: Tagset) -> Ints:
    """For each name, a mask of the labels it may stand for. An X or an unknown name may be any."""
    found = (tagset.kind_of(name) or name for name in names)
    every = (1 << len(labels)) - 1
    bits = [1 << labels.index(n) if n in labels and n != INDUCED_LABEL else every for n in found]
    return np.array(bits, np.int32)


def build_span_constraints(chunks: Spans, bits: Ints, sentence: int) -> SpanConstraints:
    """One sentence's chunks as masks, outermost first. Of two that cross, the later is left out.

    Args:
        bits: The mask for each of ``chunks.names``, from ``label_bits``.
    """
    rows = chunks.rows(sentence)
    if rows.start == rows.stop:
        return {}
    facts: SpanConstraints = {}
    open_ends: list[int] = []
    columns = chunks.start[rows], chunks.end[rows], bits[chunks.label[rows]]
    for start, end, bit in zip(*(column.tolist() for column in columns), strict=True):
        while open_ends and open_ends[-1] <= start:
            open_ends.pop()
        if not open_ends or end <= open_ends[-1]:
            open_ends.append(end)
            facts[start, end] = facts.get((start, end), 0) | bit
    return facts


def as_labels(facts: SpanConstraints) -> dict[Span, int]:
    return {span: bits.bit_length() - 1 for span, bits in facts.items()}


def as_table(facts: Mapping[Span, int]) -> Ints:
    return np.array([(*span, bits) for span, bits in facts.items()], np.int32).reshape(-1, 3)


def fingerprint(words: Longs, facts: SpanConstraints) -> int:
    """A hash of a sentence's word forms and the spans of its chunks."""
    return _digest(words[:, FORM].tobytes() + repr(list(facts)).encode())


def tag_pattern(words: Longs, span: Span) -> int:
    """A hash of a span's tag sequence."""
    return _digest(words[span[0] : span[1], TAG].tobytes())


def _digest(content: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(content, digest_size=7).digest(), "little")
