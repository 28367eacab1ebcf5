"""Make copies of a corpus with the same words but other tags, trees or chunks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.spans import Spans
from engine.data.corpus.table import StringPool, Table
from engine.data.corpus.text import Text
from engine.support.arrays import Flags, Ints, Longs
from engine.support.jit import kernel

# These describe the old analysis, and would be false beside a new one.
_STRUCTURAL_FIELDS = "edge head relation deps markup empty_nodes derived chunk_tag".split()


def strip_structure(corpus: Corpus) -> Corpus:
    """Words, tags, lemmas, morphology and ids, with no structure of any kind."""
    nothing = np.zeros(len(corpus) + 1, np.int64)

    def emptied(table: Table) -> Table:
        numbers = {name: column[:0] for name, column in table.numbers.items()}
        return Table(nothing, numbers, {"label": table.texts["label"][:0]})

    sentences = corpus.sentences
    fields = {name: c for name, c in sentences.texts.items() if name not in _STRUCTURAL_FIELDS}
    unchunked = {**sentences.numbers, "chunked": np.zeros(len(corpus), bool)}
    text, count = corpus.text, len(corpus.text.words)
    shared = {"word": corpus.overt_words, "tag": corpus.overt_tags}
    texts = {
        name: shared[name] if name in shared else corpus.overt_column(name)
        for name in corpus.terminals.texts
        if name not in _STRUCTURAL_FIELDS
    }
    numbers = {"parent": np.full(count, -1, np.int32), "empty": np.zeros(count, np.bool_)}
    return Corpus(
        corpus.strings,
        Table(sentences.offsets, unchunked, fields),
        Table(text.offsets, numbers, texts),
        emptied(corpus.phrases),
        emptied(corpus.chunks),
        emptied(corpus.links),
        chosen_tagset=corpus.tagset,
    )


def with_tags(corpus: Corpus, corrections: Sequence[tuple[int, int, str]]) -> Corpus:
    """The same corpus with some tags replaced, each given as (sentence, word, tag)."""
    if not corrections:
        return corpus
    sentences, words, names = zip(*corrections, strict=True)
    strings, tags = StringPool(corpus.strings), corpus.terminals.texts["tag"].copy()
    spoken = np.flatnonzero(~corpus.terminals.numbers["empty"])
    tags[spoken[corpus.text.offsets[list(sentences)] + words]] = strings.column(names)
    return _retagged(corpus, strings, tags)


def with_every_word_tagged(corpus: Corpus, stand_ins: Text) -> Corpus:
    """A word with no tag takes the one that it has in ``stand_ins``, or else PUNCT or X."""
    strings, tags = StringPool(corpus.strings), corpus.terminals.texts["tag"].copy()
    found = strings.column(stand_ins.tag_names)[stand_ins.tags]
    last_resort = np.where(stand_ins.punctuation, strings.number("PUNCT"), strings.number("X"))
    own = corpus.overt_column("tag")
    tags[~corpus.terminals.numbers["empty"]] = np.where(
        own, own, np.where(found, found, last_resort)
    )
    return _retagged(corpus, strings, tags)


def _retagged(corpus: Corpus, strings: StringPool, tags: Ints) -> Corpus:
    terminals = replace(corpus.terminals, texts={**corpus.terminals.texts, "tag": tags})
    return replace(
        corpus, strings=strings.listed(), terminals=terminals, chosen_tagset=corpus.tagset
    )


def with_trees(corpus: Corpus, spans: Spans) -> Corpus:
    """The corpus with trees made from nested spans. Each sentence's first span must cover it."""
    bare = strip_structure(corpus)
    strings = StringPool(corpus.strings)
    labels = _labels(spans, strings)
    parents = _innermost(bare.terminals.offsets, spans.offsets, spans.start, spans.end)
    trees = replace(
        bare,
        strings=strings.listed(),
        terminals=replace(bare.terminals, numbers={**bare.terminals.numbers, "parent": parents}),
        phrases=Table(spans.offsets, {"parent": spans.parents()}, {"label": labels}),
    )
    # The words are the same, so this need not be worked out and held twice.
    vars(trees).update(text=corpus.text)
    return trees


def with_chunks(corpus: Corpus, spans: Spans, annotated: Flags | None = None) -> Corpus:
    """Each sentence with these chunks and no tree. By default all count as annotated."""
    bare = strip_structure(corpus)
    strings = StringPool(corpus.strings)
    labels = _labels(spans, strings)
    chunked = np.ones(len(corpus), bool) if annotated is None else annotated
    numbers = {**bare.sentences.numbers, "chunked": chunked}
    return replace(
        bare,
        strings=strings.listed(),
        sentences=replace(bare.sentences, numbers=numbers),
        chunks=Table(spans.offsets, {"start": spans.start, "end": spans.end}, {"label": labels}),
    )


def _labels(spans: Spans, strings: StringPool) -> Ints:
    """Intern only the labels in use, since one sentence uses few of a corpus's thousands."""
    used, numbers = np.zeros(len(spans.names), np.bool_), np.zeros(len(spans.names), np.int32)
    used[spans.label] = True
    numbers[used] = strings.numbers(spans.names[at] for at in np.flatnonzero(used).tolist())
    return numbers[spans.label]


@kernel
def _innermost(word_offsets: Longs, span_offsets: Longs, start: Ints, end: Ints) -> Ints:
    """Find the innermost span over each word, (words,), counted within its sentence, or -1.

    word_offsets, span_offsets: (sentences + 1,). start, end: (spans,).
    """
    parents = np.full(word_offsets[-1], -1, np.int32)
    for sentence in range(len(word_offsets) - 1):
        for row in range(span_offsets[sentence], span_offsets[sentence + 1]):
            for word in range(start[row], end[row]):
                parents[word_offsets[sentence] + word] = row - span_offsets[sentence]
    return parents
