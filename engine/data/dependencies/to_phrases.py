"""Derive phrase-structure trees for a whole dependency treebank, and report flawed sentences."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.data.corpus.splicing import replace_trees
from engine.data.corpus.table import StringPool
from engine.data.corpus.transforms import BrokenSentence, sort_in_preorder
from engine.data.dependencies.phrase_rules import FALLBACK, UNIVERSAL, load_phrase_rules
from engine.data.dependencies.projection import Projector
from engine.data.dependencies.tree_algorithms import is_projective, restrict_tree
from engine.data.dependencies.treebank import DependencyFlaw, given_heads, has_heads
from engine.support.errors import Problem
from engine.support.formatting import format_count
from engine.support.progress import Report, silent

# The sentence field that names the rules by which its tree was derived.
DERIVED = "derived"
_SHARE_OF_RELATIONS = 0.9
_SENTENCES_AT_ONCE = 20_000
_NO_TREE = "the words and heads are kept, but no tree is derived"
_OUTCOMES = {
    DependencyFlaw.BAD_HEAD: _NO_TREE,
    DependencyFlaw.CYCLE: _NO_TREE,
    DependencyFlaw.TOO_DEEP: _NO_TREE,
    DependencyFlaw.SEVERAL_ROOTS: "the phrases are put under one VROOT",
    DependencyFlaw.CROSSING: "a dependent is attached higher up, so that no branches cross",
}


def has_derived_trees(corpus: Corpus) -> bool:
    return DERIVED in corpus.sentences.texts and bool(corpus.sentences.texts[DERIVED].any())


def choose_rules(corpus: Corpus) -> str:
    """The name of the phrase rules that fit the corpus's relations."""
    known, column = load_phrase_rules(UNIVERSAL).relations, corpus.terminals.texts.get("relation")
    if column is None:
        return FALLBACK
    counts = np.bincount(column[column > 0])
    fitting = sum(
        counts[at] for at in np.flatnonzero(counts) if corpus.strings[at].partition(":")[0] in known
    )
    return UNIVERSAL if fitting and fitting >= _SHARE_OF_RELATIONS * counts.sum() else FALLBACK


def derive_phrases(corpus: Corpus, report: Report = silent) -> Corpus:
    """Derive a tree for each sentence that has none.

    The result's notes say how many sentences had each kind of flaw.
    """
    if not has_heads(corpus):
        note = Problem("", None, "there are no dependency heads to derive phrases from")
        return replace(corpus, notes=(*corpus.notes, note))
    name = choose_rules(corpus)
    projector = Projector(corpus.tagset, load_phrase_rules(name))
    flawed: dict[DependencyFlaw, list[int]] = defaultdict(list)
    result, wanted = corpus, np.flatnonzero(~corpus.has_tree).tolist()
    for first in range(0, len(wanted), _SENTENCES_AT_ONCE):
        trees = {}
        for at in wanted[first : first + _SENTENCES_AT_ONCE]:
            report("" if at % 1000 else f"deriving phrases, sentence {at + 1:,}")
            tree, flaw = _derive(corpus.record(at), projector)
            if tree:
                trees[at] = tree
            if flaw:
                flawed[flaw].append(at)
        result = replace_trees(result, trees)
    is_derived = result.has_tree & ~corpus.has_tree
    title = projector.rules.title
    summary = (
        f"{format_count(int(is_derived.sum()), 'tree')} derived from the dependencies ({title})"
    )
    notes = [Problem("", None, summary), *(_flaw_note(corpus, *each) for each in flawed.items())]
    strings, sentences = StringPool(result.strings), result.sentences
    marks = (is_derived * strings.number(name)).astype(np.int32)
    return replace(
        result,
        strings=strings.listed(),
        sentences=replace(sentences, texts={**sentences.texts, DERIVED: marks}),
        notes=(*corpus.notes, *notes),
        chosen_tagset=corpus.chosen_tagset,
    )


def _derive(record: Record, projector: Projector) -> tuple[Record | None, DependencyFlaw | None]:
    governors, flaw = given_heads(record)
    if governors is None:
        return None, flaw
    try:
        tree = sort_in_preorder(projector.project(record, governors))
    except BrokenSentence:
        return None, DependencyFlaw.TOO_DEEP
    heads = restrict_tree(governors, projector.content_words(record))
    if heads.count(-1) > 1:
        return tree, DependencyFlaw.SEVERAL_ROOTS
    return tree, None if is_projective(heads) else DependencyFlaw.CROSSING


def _flaw_note(corpus: Corpus, flaw: DependencyFlaw, sentences: list[int]) -> Problem:
    first, count = corpus[sentences[0]], format_count(len(sentences), "sentence")
    where = "the first of " * (len(sentences) > 1)
    return Problem(first.file, first.line, f"{where}{count} with {flaw}: {_OUTCOMES[flaw]}")
