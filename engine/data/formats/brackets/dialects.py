"""Detect the dialect of a bracketed file: labels, lemmas, word/TAG leaves, ids and traces."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from engine.data.corpus.labels import EMPTY_TAG, MARKUP_TAGS, category
from engine.data.corpus.notation import unescape_brackets
from engine.data.corpus.tagset import (
    USUAL_EMPTY_ELEMENTS,
    compile_word_patterns,
    has_no_letter_or_digit,
)
from engine.data.formats.brackets.columns import (
    LABEL,
    LEMMA,
    PARENT,
    PHRASE_PARENT,
    TAG,
    WORD,
    TreeColumns,
)
from engine.data.formats.tag_shapes import look_like_tags, split_tag
from engine.support.arrays import (
    Array,
    Flags,
    Ints,
    count_flags_before,
    repeat_per_row,
    segment_ids,
)

NO_LEMMA = "_"
_USUAL_PHRASES = frozenset(
    "S SBAR SQ SINV NP VP PP AP ADJP ADVP QP PRT WHNP WHADVP WHPP INTJ FRAG".split()
)
_TRACE = compile_word_patterns(USUAL_EMPTY_ELEMENTS)
_SAMPLE_LEAVES = 500
_LEAF = re.compile(r"[^\s()]\s+([^\s()]+)\s?\)")


def flag_atoms(atoms: Sequence[str], column: Ints, test: Callable[[str], object]) -> Flags:
    """Apply a test to a column of atoms, once for each distinct atom."""
    passed = np.zeros(len(atoms), np.bool_)
    rows = column.astype(np.intp)
    passed[rows] = True
    distinct = np.flatnonzero(passed)
    passed[distinct] = np.fromiter(map(test, map(atoms.__getitem__, distinct.tolist())), np.bool_)
    return passed.take(rows)


def has_quoted_leaves(sample: str) -> bool:
    leaves = _LEAF.findall(sample) if ' "' in sample or '\t"' in sample else []
    return 2 * sum(len(leaf) > 1 and leaf.endswith('"') for leaf in leaves) > len(leaves)


def _parent_rows(columns: TreeColumns) -> Array:
    rows: Array = columns.phrase_offsets[segment_ids(columns.terminal_offsets)]
    rows += columns.terminals[PARENT]
    return rows


def _untagged(columns: TreeColumns) -> Flags:
    untagged: Flags = (columns.terminals[TAG] == 0) & (columns.terminals[WORD] != 0)
    return untagged


def looks_unlabelled(atoms: Sequence[str], columns: TreeColumns) -> bool:
    """Whether the "labels" are really words, as in ``((the dog) barked)``."""
    labels, untagged = columns.phrases[LABEL], _untagged(columns)
    inner_blank = ((labels == 0) & (columns.phrases[PHRASE_PARENT] >= 0)).any()
    word_under_blank = untagged.any() and (labels[_parent_rows(columns)[untagged]] == 0).any()
    chains = (np.diff(columns.terminal_offsets) == 1).all() and (columns.depths > 2).any()
    # In ((the dog) (ran off)) the "tags" are as varied as the words.
    words, tags = columns.terminals[[WORD, TAG], :_SAMPLE_LEAVES].tolist()
    varied = 5 * len(set(tags)) > 4 * max(len(set(words)), 6)
    only_pairs = varied and 4 * np.count_nonzero(labels) <= len(labels)
    if not (inner_blank or word_under_blank or chains or only_pairs):
        return False
    named = np.concatenate([labels, columns.terminals[TAG]])
    named = named[(named != 0) & flag_atoms(atoms, named, lambda name: any(map(str.isalpha, name)))]
    return bool(2 * flag_atoms(atoms, named, str.isupper).sum() <= len(named))


def has_lemma_leaves(atoms: Sequence[str], columns: TreeColumns) -> bool:
    """Whether the leaves are ``(tag word lemma)``. A few damaged ones make no difference."""
    untagged = _untagged(columns)
    if not untagged.any():
        return False
    others = columns.terminals[:, ~untagged]
    empty = flag_atoms(atoms, others[WORD], lambda word: not word or _TRACE.fullmatch(word))
    plain = np.count_nonzero(~(empty | flag_atoms(atoms, others[TAG], MARKUP_TAGS.__contains__)))
    if 10 * plain > untagged.sum():
        return False
    parents = _parent_rows(columns)[untagged]
    holders, counts = np.unique(parents, return_counts=True)
    # In preorder, a phrase that holds another is directly followed by it.
    first = columns.phrase_offsets[segment_ids(columns.phrase_offsets)]
    following = np.append((first + columns.phrases[PHRASE_PARENT])[1:], -1)
    following[columns.phrase_offsets[1:] - 1] = -1
    tags = columns.phrases[LABEL][holders]
    phrasal = flag_atoms(atoms, tags, lambda tag: not tag or category(tag) in _USUAL_PHRASES)
    odd = plain + np.count_nonzero((counts != 2) | (following[holders] == holders))
    return bool(5 * odd <= len(holders) and phrasal.mean() < 0.5)


def has_slashed_leaves(atoms: Sequence[str], columns: TreeColumns) -> bool:
    """Whether the leaves are ``word/TAG``, as in NLTK's chunk trees."""
    words, tags = columns.terminals[[WORD, TAG], :_SAMPLE_LEAVES].tolist()
    pairs = [pair for word in words if "/" in atoms[word] and (pair := split_tag(atoms[word]))]
    if 5 * len(pairs) <= 4 * len(words):
        return False
    under_phrases = (not tag or category(atoms[tag]) in _USUAL_PHRASES for tag in tags)
    return 2 * sum(under_phrases) > len(tags) and look_like_tags(pairs, parted=True)


def restore_punctuation(atoms: Sequence[str], columns: TreeColumns) -> None:
    """Expand ``(,)`` to ``(, ,)``, and turn ``(*T*)`` into a trace with no tag, in place."""
    words, tags = columns.terminals[WORD], columns.terminals[TAG]
    if len(rows := np.flatnonzero(words == 0)):
        traces = rows[flag_atoms(atoms, tags[rows], _TRACE.fullmatch)]
        marks = rows[
            flag_atoms(
                atoms, tags[rows], lambda tag: has_no_letter_or_digit(unescape_brackets(tag))
            )
        ]
        words[marks], words[traces] = tags[marks], tags[traces]
        tags[traces] = 0


def _phrase_categories(atoms: Sequence[str], columns: TreeColumns) -> frozenset[str]:
    labels = np.flatnonzero(np.bincount(columns.phrases[LABEL])).tolist()
    return _USUAL_PHRASES.union(category(atoms[label]) for label in labels if label)


def find_one_word_phrases(atoms: Sequence[str], columns: TreeColumns) -> Flags:
    """Flag the atoms that label one-word phrases, as in ``(VP slept)`` in a file with few tags."""
    is_phrase = np.zeros(len(atoms), np.bool_)
    untagged, tags = np.count_nonzero(_untagged(columns)), columns.terminals[TAG]
    if 10 * untagged > len(tags):
        # Among tagged words, (NN hot dog) does not make every NN a phrase.
        few_tags = 4 * untagged > len(tags)
        categories = _phrase_categories(atoms, columns) if few_tags else _USUAL_PHRASES
        is_phrase[tags[flag_atoms(atoms, tags, lambda tag: category(tag) in categories)]] = True
    return is_phrase


def find_id_leaves(atoms: Sequence[str], columns: TreeColumns) -> Flags:
    """The ``(ID ...)`` leaves that CorpusSearch puts beside a tree, in its wrapper."""
    found: Flags = columns.terminals[PARENT] == 0
    found[found] = flag_atoms(atoms, columns.terminals[TAG][found], "ID".__eq__)
    if found.any():
        found &= columns.phrases[LABEL][_parent_rows(columns)] == 0
    return found


def find_empty_leaves(atoms: Sequence[str], columns: TreeColumns, untagged_traces: bool) -> Flags:
    """Flag empty elements and markup. ``untagged_traces`` sit right under their phrase's label."""
    words, tags = columns.terminals[WORD], columns.terminals[TAG]
    marked = flag_atoms(atoms, tags, MARKUP_TAGS.__contains__)
    empty: Flags = marked | (words == 0)
    if flag_atoms(atoms, tags[marked], EMPTY_TAG.__eq__).any():
        return empty
    candidates = flag_atoms(atoms, words, _TRACE.fullmatch)
    categories = _phrase_categories(atoms, columns) if candidates.any() else _USUAL_PHRASES
    is_tagged = 2 * np.count_nonzero(tags) > len(tags)
    for row in np.flatnonzero(candidates & ~empty).tolist():
        word, tag = atoms[words[row]], category(atoms[tags[row]])
        if is_tagged and not tag:
            empty[row] = True
        elif untagged_traces:
            empty[row] = not columns.terminals[LEMMA, row] and is_untagged_trace(word, tag)
        elif word == "0":
            empty[row] = tag.startswith("WH") and tag in categories
        else:
            empty[row] = tag in categories or (not tag and word != "*")
    # A tree that is only a row of stars is a break between sections.
    if (empty & ~marked).any():
        spoken = ~empty & ~find_id_leaves(atoms, columns)
        wordless = np.diff(count_flags_before(spoken, columns.terminal_offsets)) == 0
        rows = np.flatnonzero(repeat_per_row(wordless, columns.terminal_offsets) & ~marked)
        empty[rows[flag_atoms(atoms, words[rows], lambda word: word.startswith("***"))]] = False
    return empty


def is_untagged_trace(word: str, tag: str) -> bool:
    if word == "0":
        return not tag.upper().startswith(("NUM", "CD", "CARD", "Z"))
    return bool(_TRACE.fullmatch(word)) and tag != "SYM" and any(map(str.isalpha, tag))


def split_lemma(leaf: str) -> tuple[str, str]:
    """
    >>> split_lemma("menn-maður"), split_lemma("e-mails-e-mail"), split_lemma("---")
    (('menn', 'maður'), ('e-mails', 'e-mail'), ('-', '-'))
    """
    leaf = unescape_brackets(leaf)
    hyphens = [at for at in range(1, len(leaf) - 1) if leaf[at] == "-"]
    if not hyphens:
        return leaf, ""
    at = hyphens[-1] if leaf.endswith("-" + NO_LEMMA) else hyphens[len(hyphens) // 2]
    return leaf[:at], "" if leaf[at + 1 :] == NO_LEMMA else leaf[at + 1 :]


def has_joined_lemmas(atoms: Sequence[str], words: Ints, has_ids: bool) -> bool:
    """Whether leaves are ``word-lemma``. A file with no IDs must have six distinct words."""
    sample = [atoms[word] for word in words.tolist()]
    if len(set(sample)) < (1 if has_ids else 6):
        return False
    return (
        sum("-" in unescape_brackets(word)[1:-1] for word in sample if "-" in word) / len(sample)
        > 0.9
    )
