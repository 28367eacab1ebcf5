"""A fast path that writes Penn brackets straight from the columns, when nothing would be lost."""

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import EMPTY_TAG
from engine.data.corpus.notation import escape_brackets, unescape_brackets
from engine.support.arrays import Bytes, Flags, Ints, Longs, offsets_from
from engine.support.jit import kernel

_OPEN, _CLOSE, _SPACE, _NEWLINE = b"() \n"


def format_penn_fast(corpus: Corpus) -> str | None:
    """Return what ``write_penn`` would write, or None if any sentence needs the general writer."""
    terminals, phrases, strings = corpus.terminals, corpus.phrases, corpus.strings
    words, tags, labels = terminals.texts["word"], terminals.texts["tag"], phrases.texts["label"]
    trace_tags = {strings[tag] for tag in corpus.distinct(tags[terminals.numbers["empty"]])}
    if not (corpus.has_tree.all() and words.all() and tags.all() and trace_tags <= {EMPTY_TAG}):
        return None
    used = corpus.distinct(np.concatenate([words, tags, labels]))
    spelled = [escape_brackets(strings[number]) for number in used]
    changed = ((strings[at], new) for at, new in zip(used, spelled, strict=True))
    if any(old != new and old != unescape_brackets(new) for old, new in changed):
        return None
    encoded, sizes = [string.encode() for string in spelled], np.zeros(len(strings), np.int64)
    sizes[used] = list(map(len, encoded))
    room = sum(int(sizes[column].sum()) + 3 * len(column) for column in (words, tags, labels))
    out = np.empty(room + len(corpus), np.uint8)
    size = _write(
        *(terminals.offsets, terminals.numbers["parent"], words, tags),
        *(phrases.offsets, phrases.numbers["parent"], labels),
        *(np.frombuffer(b"".join(encoded), np.uint8), offsets_from(sizes), out),
    )
    return out[:size].tobytes().decode() if size >= 0 else None


@kernel
def _put(out: Bytes, at: int, mark: int, spellings: Bytes, starts: Longs, string: int) -> int:
    """Write the byte ``mark`` and then a string at ``out[at]``, and return the next position.

    out: (capacity,). spellings: (bytes,), all strings in UTF-8. starts: (strings + 1,).
    """
    out[at] = mark
    for byte in range(starts[string], starts[string + 1]):
        at += 1
        out[at] = spellings[byte]
    return at + 1


@kernel
def _write(
    terminal_offsets: Longs,
    parents: Ints,
    words: Ints,
    tags: Ints,
    phrase_offsets: Longs,
    phrase_parents: Ints,
    labels: Ints,
    spellings: Bytes,
    starts: Longs,
    out: Bytes,
) -> int:
    """Write the trees to ``out``. Return the number of bytes, or -1 if branches cross.

    terminal_offsets, phrase_offsets: (sentences + 1,). parents, words, tags: (terminals,).
    phrase_parents, labels: (phrases,). spellings: (bytes,). starts: (strings + 1,). out:
    (capacity,).
    """
    opened: Flags = np.zeros(len(labels), np.bool_)
    path = np.empty(len(labels), np.int64)
    at = 0
    for sentence in range(len(terminal_offsets) - 1):
        base, current = phrase_offsets[sentence], -1
        for terminal in range(terminal_offsets[sentence], terminal_offsets[sentence + 1]):
            above, steps = parents[terminal], 0
            while above >= 0 and not opened[base + above]:
                path[steps], above, steps = above, phrase_parents[base + above], steps + 1
            while current != above:
                if current <= 0:
                    return -1
                out[at], at, current = _CLOSE, at + 1, phrase_parents[base + current]
            for step in range(steps - 1, -2, -1):
                if current >= 0:
                    out[at], at = _SPACE, at + 1
                if step >= 0:
                    current = path[step]
                    opened[base + current] = True
                name = labels[base + current] if step >= 0 else tags[terminal]
                at = _put(out, at, _OPEN, spellings, starts, name)
            at = _put(out, at, _SPACE, spellings, starts, words[terminal])
            out[at], at = _CLOSE, at + 1
        while current >= 0:
            out[at], at, current = _CLOSE, at + 1, phrase_parents[base + current]
        out[at], at = _NEWLINE, at + 1
    return at
