"""Flatten a tree or nested chunks to one level of chunks, for formats such as CoNLL-2000."""

from collections.abc import Sequence
from itertools import accumulate

from engine.data.corpus.labels import INDUCED_LABEL, PHRASE_KINDS, ROOT_LABELS, category
from engine.data.corpus.record import Chunk, Record
from engine.data.corpus.tagset import has_no_letter_or_digit
from engine.data.formats.losses import ExportLosses
from engine.support.formatting import truncate

_CLAUSES = frozenset("S SBAR SBARQ SQ SINV CS IP CP SIMPX SMAIN SSUB SV1".split())


def flatten_to_chunks(record: Record, losses: ExportLosses) -> list[Chunk]:
    """The innermost chunks of a sentence with no empty elements."""
    if record.chunks is not None:
        found, kept = record.chunks, _add_innermost(record.chunks, [])
        what = "Nested chunks are flattened to the innermost; those around them are left out"
    else:
        found = _phrases(record, losses)
        # NP, VP and PP go first, so that a base noun phrase wins over an ADJP or QP inside it.
        kept = _add_innermost([chunk for chunk in found if chunk.label.upper() in PHRASE_KINDS], [])
        kept = _add_innermost(found, kept)
        what = "Trees are flattened to their lowest phrases, NP, VP and PP first; left out are"
    remaining = set(kept)
    for chunk in found:
        if chunk in remaining:
            remaining.remove(chunk)
        else:
            words = " ".join(record.words[chunk.start : min(chunk.end, chunk.start + 20)])
            losses.add(what, f"{chunk.label} “{truncate(words, 40)}”")
    return sorted(kept)


def _add_innermost(chunks: Sequence[Chunk], kept: list[Chunk]) -> list[Chunk]:
    """Add the chunks that overlap no smaller one. Of equal spans, the later is the inner."""
    kept = list(kept)
    taken = {word for start, end, _ in kept for word in range(start, end)}
    widest_first = sorted(chunks, key=lambda chunk: chunk.start - chunk.end)
    for chunk in reversed(widest_first):
        if taken.isdisjoint(range(chunk.start, chunk.end)):
            taken.update(range(chunk.start, chunk.end))
            kept.append(chunk)
    return kept


def _phrases(record: Record, losses: ExportLosses) -> list[Chunk]:
    count = len(record.labels)
    starts, ends, sizes = [len(record.words)] * count, [0] * count, [0] * count
    # Punctuation that hangs from the root, as in TIGER, makes no gap in a phrase.
    counts = [not has_no_letter_or_digit(word) for word in record.words]
    before = [0, *accumulate(counts)]
    for word, parent in enumerate(record.parents):
        starts[parent], ends[parent] = min(starts[parent], word), word + 1
        sizes[parent] += counts[word]
    for phrase in range(count - 1, 0, -1):
        parent = record.phrase_parents[phrase]
        starts[parent] = min(starts[parent], starts[phrase])
        ends[parent] = max(ends[parent], ends[phrase])
        sizes[parent] += sizes[phrase]
    top = int(record.labels[0] in ROOT_LABELS and record.phrase_parents.count(0) == 1)
    phrases = []
    for phrase, label in enumerate(map(category, record.labels)):
        is_sentence = phrase <= top and label.upper() not in PHRASE_KINDS
        if is_sentence or label in (INDUCED_LABEL, *ROOT_LABELS) or label.upper() in _CLAUSES:
            continue
        if before[ends[phrase]] - before[starts[phrase]] == sizes[phrase]:
            phrases.append(Chunk(starts[phrase], ends[phrase], label))
        else:
            losses.add("Discontinuous phrases cannot be chunks, and are left out", label)
    return phrases
