"""Run a query over a layer, a batch of sentences at a time."""

from collections.abc import Sequence

import numpy as np

from engine.application.search.fields import match_field, read_condition, suggest_field
from engine.application.search.hits import NO_NODE, Hits, hit_table
from engine.application.search.label_matching import LabelMatcher, basic_category
from engine.application.search.layers import SearchLayer
from engine.application.search.matcher import Matcher
from engine.application.search.node_table import NodeTable
from engine.application.search.pattern import NodeDescription, PatternError
from engine.application.search.query import Query
from engine.data.corpus.normal_form import compose
from engine.support.arrays import Array, count_flags_before, gather, offsets_from, segment_ids
from engine.support.progress import Report, silent


def find(query: Query, layer: SearchLayer, report: Report = silent) -> Hits:
    """Search a layer. A node counts as one match, in however many ways it matches.

    Raises:
        PatternError: If a word sequence finds nothing and was evidently meant as a tree pattern.
    """
    corpus = layer.corpus
    labels = LabelMatcher(query.text, corpus.strings, report)
    spoken = offsets_from(~corpus.terminals.numbers["empty"])
    items = [read_condition(item) or _parse_item(item) for item in query.items]
    tables = [np.zeros((0, 5), np.int32)]
    for batch in layer.batches():
        report(f"{batch.start:,} of {len(layer.rows):,} sentences")
        if query.patterns:
            forest = NodeTable(corpus, layer.rows[batch], layer.marks)
            table = _hit_rows(forest, match_nodes(query, forest, labels, report), spoken)
        elif query.of_sentence:
            rows = layer.rows[batch]
            found = np.flatnonzero(match_field(corpus, *query.of_sentence, rows))
            table = hit_table(found, NO_NODE, 0 * found, np.diff(corpus.word_offsets)[rows[found]])
        else:
            table = _find_sequences(items, layer, batch, labels)
        table[:, 0] = layer.indices[batch][table[:, 0]]
        tables.append(table)
    hits = Hits(layer.name, np.concatenate(tables), query.names)
    if query.as_pattern and not hits.count:
        _refuse_if_pattern(query, query.as_pattern, layer)
    return hits


def _refuse_if_pattern(query: Query, error: PatternError, layer: SearchLayer) -> None:
    """Raise the pattern's error if items that found nothing look like phrase labels here."""
    corpus, terminals = layer.corpus, _terminal_strings(layer)
    phrases = {corpus.strings[at] for at in corpus.distinct(corpus.phrases.texts["label"])}
    is_relation = query.also_labels and not terminals.issuperset(query.items)
    if (phrases - terminals).intersection(query.items) or (
        is_relation and query.also_labels <= terminals | phrases
    ):
        raise error


def warn_of_function_tags(query: Query, layer: SearchLayer) -> str:
    """Say if the query names a bare label that also occurs with function tags. Otherwise ""."""
    corpus = layer.corpus
    bare = (node.description for node in query.nodes if not node.description.basic)
    wanted = frozenset().union(*(each.literals for each in bare))
    for number in corpus.distinct(corpus.phrases.texts["label"]) if wanted else ():
        label = corpus.strings[number]
        if label not in wanted and (category := basic_category(label)) in wanted:
            return f"To find {label} and the like as well, write @{category}."
    return ""


def explain_no_match(query: Query, layer: SearchLayer) -> str:
    """Explain an empty result, if the query names something that the layer lacks. Otherwise ""."""
    corpus = layer.corpus
    known = _terminal_strings(layer)
    known.update(corpus.strings[at] for at in corpus.distinct(corpus.phrases.texts["label"]))
    known = set(map(compose, known))
    basic = set(map(basic_category, known))
    fields = [each for each in (*map(read_condition, query.items), query.of_sentence) if each]
    for name, _ in (*fields, *(node.field for node in query.nodes if node.field)):
        if name not in corpus.terminals.texts and name not in corpus.sentences.texts:
            return f"The {layer.name} layer has no field “{name}”."
    wanted = [each for each in query.items if each != "__" and "/" not in each]
    wanted = [each for each in wanted if not read_condition(each)]
    wanted += [name for node in query.nodes for name in sorted(node.description.literals)]
    for name in wanted:
        if name in known:
            continue
        if name in basic:
            return f"“{name}” only occurs with a function tag or index: write @{name}."
        if advice := suggest_field(corpus, name):
            return advice
        alike = sorted(other for other in known if other.casefold() == name.casefold())
        advice = f" Did you mean “{alike[0]}”?" if alike else ""
        return f"The {layer.name} layer has no word, tag or label “{name}”.{advice}"
    return ""


def _terminal_strings(layer: SearchLayer) -> set[str]:
    corpus, texts = layer.corpus, layer.corpus.terminals.texts
    return {corpus.strings[at] for name in ("word", "tag") for at in corpus.distinct(texts[name])}


def match_nodes(
    query: Query, forest: NodeTable, labels: LabelMatcher, report: Report = silent
) -> dict[str, Array]:
    """Match the query's patterns against a forest.

    Returns:
        Under "", the matching nodes in order. Under each name in the query, that named node for
        each match, or -1.
    """
    found = {name: np.full(len(forest), -1, np.int32) for name in query.names}
    for pattern in query.patterns:
        matched, named = Matcher(pattern, forest, labels, report).matches()
        new = found[""][matched] < 0
        for name, nodes in {"": matched, **named}.items():
            found[name][matched[new]] = nodes[new]
    matched = np.flatnonzero(found[""] >= 0)
    return {name: nodes[matched] for name, nodes in found.items()}


def _hit_rows(forest: NodeTable, found: dict[str, Array], spoken: Array) -> Array:
    """Convert matches to ``Hits`` rows. ``spoken`` counts the words before each terminal."""
    nodes = np.stack(list(found.values()), axis=1)
    names, nodes = np.nonzero(nodes >= 0)[1], nodes[nodes >= 0]
    sentence = forest.sentence[nodes]
    first = spoken[forest.left[forest.offsets[sentence]]]
    start, end = spoken[forest.left[nodes]] - first, spoken[forest.right[nodes]] - first
    return hit_table(sentence, forest.references(nodes), start, end, names)


def _parse_item(text: str) -> list[NodeDescription]:
    """Describe an item as a whole and, if it could be word/TAG, by its two halves as well."""
    word, _, tag = text.rpartition("/")
    parts = (text, word, tag) if word and tag else (text,)
    return [NodeDescription(frozenset({part}), anything=part == "__") for part in parts]


def _find_sequences(
    items: Sequence[tuple[str, str] | list[NodeDescription]],
    layer: SearchLayer,
    batch: slice,
    labels: LabelMatcher,
) -> Array:
    """Find sequences of words that match the items. Empty elements are skipped."""
    terminals = layer.corpus.terminals
    offsets, rows = gather(terminals.offsets, layer.rows[batch])
    spoken = ~terminals.numbers["empty"][rows]
    offsets = count_flags_before(spoken, offsets)
    words, tags = (terminals.texts[name][rows[spoken]] for name in ("word", "tag"))
    present, sentence = np.flatnonzero(np.bincount(np.append(words, tags))), segment_ids(offsets)
    starts = np.flatnonzero(np.arange(len(words)) + len(items) <= offsets[sentence + 1])
    for step, descriptions in enumerate(items):
        if isinstance(descriptions, tuple):
            starts = starts[match_field(layer.corpus, *descriptions, rows[spoken][starts + step])]
            continue
        whole, *halves = (labels.match(each, present) for each in descriptions)
        word, tag = words[starts + step], tags[starts + step]
        both = halves[0][word] & halves[1][tag] if halves else False
        starts = starts[whole[word] | whole[tag] | both]
    first = starts - offsets[sentence[starts]]
    return hit_table(sentence[starts], NO_NODE, first, first + len(items))
