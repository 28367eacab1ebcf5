"""Build trees from nodes that name their parents in any order (NEGRA export, TIGER XML)."""

from dataclasses import replace

import numpy as np

from engine.data.corpus.forest import ColumnForest
from engine.data.corpus.labels import ADDED_ROOT, ROOT_LABELS
from engine.data.corpus.table import Table
from engine.data.corpus.transforms import explain_unreached
from engine.data.formats.column_builder import ColumnBuilder
from engine.support import limits
from engine.support.arrays import (
    Array,
    Flags,
    Longs,
    offsets_from,
    run_starts,
    segment_any,
    segment_ids,
)


def build_trees(draft: ColumnBuilder, lines: Array, remark: str = "") -> None:
    """Give each sentence one root, put its phrases in preorder, and sort its secondary edges.

    Where a sentence has secondary edges, a fault is reported at its place in ``lines``, with
    ``remark`` after the cause.
    """
    _add_roots(draft)
    terminals, phrases = draft.terminals, draft.phrases
    forest = ColumnForest(terminals, phrases)
    yields, sentence = forest.measure_yields(), segment_ids(phrases.offsets)
    reached = (forest.depths == 1) | ((forest.depths > 1) & (yields.size > 0))
    faults = _find_errors(draft, forest.depths, reached)
    for at, cause in faults.items():
        if draft.links.offsets[at] < draft.links.offsets[at + 1]:
            draft.reject(at, lines[at], cause + remark)
    draft.check_lengths()
    for at, cause in faults.items():
        draft.reject(at, draft.lines[at], cause)
    rows, starts = np.arange(len(phrases)), phrases.offsets[sentence]
    places = np.where(draft.kept[sentence], forest.number_in_preorder(yields.first), rows - starts)
    rows[starts + places] = rows.copy()
    # The last item is for parent -1.
    moved = np.append(places, -1).astype(np.int32)
    draft.terminals = _with_parents(terminals, moved[forest.word_parents])
    draft.phrases = _with_parents(phrases, moved[forest.parents]).with_rows(phrases.offsets, rows)
    _renumber_links(draft, moved)


def _with_parents(table: Table, parents: Array) -> Table:
    return replace(table, numbers={**table.numbers, "parent": parents.astype(np.int32)})


def _add_roots(draft: ColumnBuilder) -> None:
    """What has no parent, such as punctuation, goes under the file's virtual root or a new one."""
    terminals, phrases = draft.terminals, draft.phrases
    sentence, counts = segment_ids(phrases.offsets), np.diff(phrases.offsets)
    tops = np.flatnonzero(phrases.numbers["parent"] < 0)
    has_strays = segment_any(terminals.numbers["parent"] < 0, terminals.offsets)
    is_whole = (np.bincount(sentence[tops], minlength=len(counts)) == 1) & ~has_strays
    is_virtual = draft.strings.flag(phrases.texts["label"][tops], ROOT_LABELS.__contains__)
    tops = tops[is_virtual | is_whole[sentence[tops]]]
    tops = tops[run_starts(sentence[tops])]
    roots = counts.copy()
    roots[sentence[tops]] = tops - phrases.offsets[sentence[tops]]
    ends = phrases.offsets[1:][roots == counts]
    root_label = draft.strings.number(ADDED_ROOT)
    phrases = Table(
        offsets_from(counts + (roots == counts)),
        {"parent": np.insert(phrases.numbers["parent"], ends, -1)},
        {
            name: np.insert(column, ends, root_label if name == "label" else 0)
            for name, column in phrases.texts.items()
        },
    )

    def attach(table: Table) -> Table:
        parents = table.numbers["parent"]
        return _with_parents(
            table, np.where(parents < 0, roots[segment_ids(table.offsets)], parents)
        )

    draft.terminals, draft.phrases = attach(terminals), attach(phrases)
    draft.phrases.numbers["parent"][phrases.offsets[:-1] + roots] = -1


def _find_errors(draft: ColumnBuilder, depths: Longs, reached: Flags) -> dict[int, str]:
    phrases, faults = draft.phrases, {}
    faulty = segment_any(~reached | (depths > limits.TREE_DEPTH), phrases.offsets)
    for at in np.flatnonzero(faulty).tolist():
        rows = phrases.rows(at)
        if (depth := depths[rows][reached[rows]].max()) > limits.TREE_DEPTH:
            faults[at] = limits.too_deep(depth)
        else:
            label = phrases.texts["label"][rows][~reached[rows]][-1]
            faults[at] = explain_unreached(draft.strings[label])
    return faults


def _renumber_links(draft: ColumnBuilder, moved: Array) -> None:
    links = draft.links
    sentence = segment_ids(links.offsets)
    starts = draft.phrases.offsets[sentence]
    ends = {
        name: np.where(node < 0, node, moved[starts + np.maximum(node, 0)]).astype(np.int32)
        for name, node in links.numbers.items()
    }
    numbers = (column.tolist() for column in (sentence, *ends.values()))
    keys = list(zip(*numbers, draft.strings.lookup(links.texts["label"]), strict=True))
    order = np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
    draft.links = replace(links, numbers=ends).with_rows(links.offsets, order)
