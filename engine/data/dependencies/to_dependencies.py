"""Turn phrase-structure trees into dependency heads and relations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.labels import INDUCED_LABEL, LabelParts
from engine.data.corpus.record import Record
from engine.data.corpus.table import StringPool
from engine.data.corpus.transforms import without_empty_elements
from engine.data.dependencies.column_heads import find_heads
from engine.data.dependencies.head_rules import head_rules_for_text
from engine.data.dependencies.heads import HeadFinder
from engine.data.dependencies.phrase_rules import load_phrase_rules
from engine.data.dependencies.projection import Projector
from engine.data.dependencies.to_phrases import choose_rules
from engine.data.dependencies.tree_algorithms import depths, has_cycle
from engine.data.dependencies.treebank import given_heads, has_heads
from engine.support.arrays import (
    BATCH_SENTENCES,
    Ints,
    Longs,
    offsets_from,
    repeat_per_row,
    segment_any,
    select,
)
from engine.support.progress import Report, silent

# Each word's head, counted from 0 with -1 for the root, and its relation.
Arcs = list[tuple[int, str]]
_ARC_FIELDS = ("head", "relation", "deps")


def add_heads(corpus: Corpus, report: Report = silent) -> tuple[Corpus, int]:
    """Add dependencies, by the head rules, to each sentence that has a tree but no heads.

    Returns:
        The corpus, and the number of sentences that were converted.
    """
    terminals, headless = corpus.terminals, corpus.has_tree
    if "head" in terminals.texts:
        headless = headless & ~segment_any(terminals.texts["head"] > 0, terminals.offsets)
    if not headless.any():
        return corpus, 0
    rules, strings = head_rules_for_text(corpus.text), StringPool(corpus.strings)
    is_induced = corpus.phrases.texts["label"] == corpus.string_numbers.get(INDUCED_LABEL, -1)
    is_induced = segment_any(is_induced, corpus.phrases.offsets)
    names = [name for name in _ARC_FIELDS if name != "deps" or name in terminals.texts]
    columns = {name: terminals.column(name).copy() for name in names}
    for chosen, table in ((~is_induced, rules), (is_induced, rules.for_induced_trees())):
        wanted, finder = np.flatnonzero(headless & chosen), HeadFinder(corpus.tagset, table)
        for first in range(0, len(wanted), BATCH_SENTENCES):
            report("")
            sentences = wanted[first : first + BATCH_SENTENCES]
            rows = select(terminals.offsets, sentences)[1]
            arcs = _find_arc_columns(corpus, sentences, finder, strings)
            for name, column in columns.items():
                column[rows] = arcs[name]
    terminals = replace(terminals, texts=terminals.texts | columns)
    return replace(corpus, strings=strings.listed(), terminals=terminals), int(headless.sum())


def _find_arc_columns(
    corpus: Corpus, sentences: Longs, finder: HeadFinder, strings: StringPool
) -> dict[str, Ints]:
    """The arc fields of these sentences' terminals. An empty element has none, and no number."""
    terminals, phrases = corpus.terminals.take(sentences), corpus.phrases.take(sentences)
    heads = find_heads(terminals, phrases, corpus.strings, finder)
    is_overt = ~terminals.numbers["empty"]
    before = offsets_from(is_overt)
    numbers = before[1:] - repeat_per_row(before[terminals.offsets[:-1]], terminals.offsets)
    dependents = np.flatnonzero((heads.parent >= 0) & (heads.word != heads.word[heads.parent]))
    governors = np.zeros(len(terminals), np.int64)
    governors[heads.word[dependents]] = numbers[heads.word[heads.parent[dependents]]]
    kinds = np.where(governors, 1 + heads.is_word, 0)
    relations = ("root", "punct", "dep")
    spelled = [str(number) for number in range(governors.max() + 1)]
    columns = {
        "head": strings.column(spelled)[governors],
        "relation": strings.column(relations)[kinds],
    }
    if "deps" in terminals.texts:
        arcs = strings.column(f"{head}:{relation}" for head in spelled for relation in relations)
        columns["deps"] = arcs[governors * len(relations) + kinds]
    return {name: column * is_overt for name, column in columns.items()}


def update_heads(trees: Mapping[int, Record], source: Corpus) -> dict[int, Record]:
    """Give corrected trees the dependencies of their source, updated to match the corrections.

    Deriving phrases from dependencies loses information, such as crossing arcs. So an arc is
    changed only if the corrected tree and the derived tree disagree about it.

    Args:
        trees: The corrected trees, by their sentence's index in ``source``.
        source: The dependency treebank from which the uncorrected trees were derived.
    """
    if not has_heads(source):
        return dict(trees)
    projector = Projector(source.tagset, load_phrase_rules(choose_rules(source)))
    finder = HeadFinder(source.tagset)
    return {at: _update(tree, source.record(at), projector, finder) for at, tree in trees.items()}


def _update(tree: Record, source: Record, projector: Projector, finder: HeadFinder) -> Record:
    source = without_empty_elements(source)
    fields = {name: values for name, values in tree.word_fields.items() if name not in _ARC_FIELDS}
    tree = replace(tree, word_fields=fields)
    if (given := _usable_heads(source)) is None:
        return tree
    relations = source.word_fields.get("relation") or [""] * len(given)

    def arcs_of(each: Record) -> Arcs:
        functions = ["-".join(LabelParts.parse(label).functions) for label in each.labels]
        head_words = _choose_head_words(each, given, functions, finder)
        return _build_arcs(each, head_words, finder, functions, relations)

    before = arcs_of(projector.project(source, given))
    after = arcs_of(without_empty_elements(tree))
    original = list(zip(given, relations, strict=True))
    mixed = [
        arc if old == new and (arc[1] or not any(relations)) else new
        for arc, old, new in zip(original, before, after, strict=True)
    ]
    heads = [head for head, _ in mixed]
    arcs = mixed if heads.count(-1) == 1 and not has_cycle(heads) else after
    deps = source.word_fields.get("deps")
    return _with_arcs(tree, arcs, bool(deps), deps if arcs == original else None)


def _usable_heads(source: Record) -> list[int] | None:
    """Return the source's heads. A word that an edit added is attached to the word before it."""
    if not any(heads := source.word_fields.get("head", ())):
        return None
    filled = [head or str(at) for at, head in enumerate(heads)]
    return given_heads(replace(source, word_fields={"head": filled}))[0]


def _choose_head_words(
    tree: Record, given: Sequence[int], functions: Sequence[str], finder: HeadFinder
) -> list[int]:
    """Choose each phrase's head word, guided by the original dependencies.

    Words are preferred to punctuation, then children without a function tag, and then the word that
    is highest in the ``given`` dependency tree.
    """
    is_word, depth = list(map(finder.is_word, tree.words, tree.tags)), depths(given)
    children, head_words = tree.children(), [0] * len(tree.labels)
    for phrase in reversed(range(len(children))):
        candidates = (
            (~node if node < 0 else head_words[node], node >= 0 and bool(functions[node]))
            for node in children[phrase]
        )
        best = min(candidates, key=lambda each: (not is_word[each[0]], each[1], depth[each[0]]))
        head_words[phrase] = best[0]
    return head_words


def _build_arcs(
    tree: Record,
    head_words: Sequence[int],
    finder: HeadFinder,
    functions: Sequence[str],
    relations: Sequence[str],
) -> Arcs:
    """Build the arcs. A relation is the phrase's function, the old relation, or dep or punct."""
    arcs = [(-1, "root")] * len(tree.words)
    for nodes, head in zip(tree.children(), head_words, strict=True):
        for node in nodes:
            if (word := ~node if node < 0 else head_words[node]) == head:
                continue
            relation = (node >= 0 and functions[node].lower()) or relations[word]
            if not relation or relation == "root":
                relation = "dep" if finder.is_word(tree.words[word], tree.tags[word]) else "punct"
            arcs[word] = head, relation
    return arcs


def _with_arcs(tree: Record, arcs: Arcs, is_enhanced: bool, deps: Sequence[str] | None) -> Record:
    """Return the tree with its head and relation fields set.

    CoNLL-U needs enhanced dependencies for all sentences or none. So with ``is_enhanced`` and no
    ``deps``, the basic arcs are also written as the enhanced ones.
    """
    columns = {"head": [str(head + 1) for head, _ in arcs], "relation": [r for _, r in arcs]}
    if is_enhanced:
        columns["deps"] = list(deps or (f"{head + 1}:{relation}" for head, relation in arcs))
    fields = dict(tree.word_fields)
    for name, values in columns.items():
        overt = iter(values)
        fields[name] = ["" if empty else next(overt) for empty in tree.empty]
    return replace(tree, word_fields=fields)
