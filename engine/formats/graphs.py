"""Build trees from nodes that name their parents in any order (NEGRA export, TIGER XML)."""

from dataclasses import replace

import numpy as np

from engine import limits
from engine.arrays import Array, Flags, Longs, any_of_each, first_of_each, offsets_from, owners
from engine.corpus.forest import Forest
from engine.corpus.labels import ADDED_ROOT, WRAPPERS
from engine.corpus.reshaping import explain_unreached
from engine.corpus.table import Table
from engine.formats.draft import Draft


def build_trees(draft: Draft, lines: Array, remark: str = "") -> None:
    """Give each sentence one root, put its phrases in preorder, and sort its secondary edges.

    Where a sentence has secondary edges, a fault is reported at its place in ``lines``, with
    ``remark`` after the cause.
    """
    _add_roots(draft)
    terminals, phrases = draft.terminals, draft.phrases
    forest = Forest(terminals, phrases)
    yields, sentence = forest.measure_yields(), owners(phrases.offsets)
    reached = (forest.depths == 1) | ((forest.depths > 1) & (yields.size > 0))
    faults = _find_faults(draft, forest.depths, reached)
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


def _add_roots(draft: Draft) -> None:
    """What has no parent, such as punctuation, goes under the file's virtual root or a new one."""
    terminals, phrases = draft.terminals, draft.phrases
    sentence, counts = owners(phrases.offsets), np.diff(phrases.offsets)
    tops = np.flatnonzero(phrases.numbers["parent"] < 0)
    has_strays = any_of_each(terminals.numbers["parent"] < 0, terminals.offsets)
    is_whole = (np.bincount(sentence[tops], minlength=len(counts)) == 1) & ~has_strays
    is_virtual = draft.strings.flag(phrases.texts["label"][tops], WRAPPERS.__contains__)
    tops = tops[is_virtual | is_whole[sentence[tops]]]
    tops = tops[first_of_each(sentence[tops])]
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
        return _with_parents(table, np.where(parents < 0, roots[owners(table.offsets)], parents))

    draft.terminals, draft.phrases = attach(terminals), attach(phrases)
    draft.phrases.numbers["parent"][phrases.offsets[:-1] + roots] = -1


def _find_faults(draft: Draft, depths: Longs, reached: Flags) -> dict[int, str]:
    phrases, faults = draft.phrases, {}
    faulty = any_of_each(~reached | (depths > limits.TREE_DEPTH), phrases.offsets)
    for at in np.flatnonzero(faulty).tolist():
        rows = phrases.rows(at)
        if (depth := depths[rows][reached[rows]].max()) > limits.TREE_DEPTH:
            faults[at] = limits.too_deep(depth)
        else:
            label = phrases.texts["label"][rows][~reached[rows]][-1]
            faults[at] = explain_unreached(draft.strings[label])
    return faults


def _renumber_links(draft: Draft, moved: Array) -> None:
    links = draft.links
    sentence = owners(links.offsets)
    starts = draft.phrases.offsets[sentence]
    ends = {
        name: np.where(node < 0, node, moved[starts + np.maximum(node, 0)]).astype(np.int32)
        for name, node in links.numbers.items()
    }
    numbers = (column.tolist() for column in (sentence, *ends.values()))
    keys = list(zip(*numbers, draft.strings.spell(links.texts["label"]), strict=True))
    order = np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
    draft.links = replace(links, numbers=ends).with_rows(links.offsets, order)
