"""Oracle trees for upper bounds on F1: the gold spans, and the best possible binary trees."""

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.layers import with_trees
from engine.data.corpus.spans import Spans, span_keys, unpack_span_keys
from engine.data.corpus.table import StringPool
from engine.evaluation.brackets import extract_brackets
from engine.evaluation.comparison import Comparison, compare
from engine.evaluation.pairing import pair_in_order
from engine.evaluation.protocols import PROTOCOLS, EvaluationProtocol
from engine.support.arrays import Array, Longs, segment_ids


def _distinct(sentence_count: int, keys: Longs) -> Spans:
    return Spans.of(sentence_count, *unpack_span_keys(np.unique(keys)))


def _whole_sentences(lengths: Array) -> Spans:
    sentences = np.arange(len(lengths))
    return Spans.of(len(lengths), sentences, 0 * sentences, lengths)


def gold_spans(corpus: Corpus) -> Spans:
    """The spans that the induction protocol scores, in content positions."""
    gold = extract_brackets(corpus, corpus.text, PROTOCOLS["induction"], StringPool())
    return _distinct(len(corpus), span_keys(gold.sentence, gold.start, gold.end)[gold.scored])


def add_root_spans(corpus: Corpus, inner: Spans) -> Spans:
    """Whole trees in word positions, from the spans inside them in content positions."""
    return _whole_sentences(corpus.text.lengths).merged(corpus.text.from_content(inner))


def compare_with_gold(corpus: Corpus, trees: Spans, protocol: EvaluationProtocol) -> Comparison:
    """Score trees, given as spans over the corpus's words, against its gold trees."""
    return compare(corpus, pair_in_order(corpus, with_trees(corpus, trees), protocol), protocol)


def best_binary_trees(corpus: Corpus) -> Spans:
    """Gold, with each flat phrase made right-branching. No binary trees score higher."""
    content = corpus.text.content
    sentence = segment_ids(content.offsets)
    place = np.arange(len(sentence)) - content.offsets[sentence]
    words = Spans.of(len(corpus), sentence, place, place + 1)
    nodes = _whole_sentences(content.lengths).merged(gold_spans(corpus)).merged(words)
    parents = nodes.parents()
    children = nodes.where(parents >= 0)
    end = nodes.end[(nodes.offsets[nodes.sentence] + parents)[parents >= 0]]
    width = end - children.start
    inside = (width > 1) & (width < content.lengths[children.sentence])
    keys = span_keys(children.sentence, children.start, end)[inside]
    return add_root_spans(corpus, _distinct(len(corpus), keys))
