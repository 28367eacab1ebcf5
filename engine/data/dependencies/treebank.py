"""A corpus as dependency trees over its words, without punctuation."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Record
from engine.data.corpus.tagset import matches
from engine.data.dependencies.head_rules import HeadRules, head_rules_for_text
from engine.data.dependencies.heads import HeadFinder
from engine.data.dependencies.tree_algorithms import has_cycle, is_projective, restrict_tree
from engine.support.progress import Report, silent

_PROGRESS_STEP = 1000


class DependencyFlaw(StrEnum):
    """Why a sentence is not learned from or scored. Each value completes "3 sentences with"."""

    NO_WORDS = "only punctuation"
    NO_TAGS = "untagged words"
    NO_TREE = "no tree"
    BAD_HEAD = "a missing or impossible head"
    CYCLE = "a cycle"
    SEVERAL_ROOTS = "several roots"
    CROSSING = "crossing arcs (non-projective)"
    TOO_DEEP = "too deep a tree"
    COORDINATION = "a conjunction"


@dataclass(frozen=True, slots=True)
class DependencyTree:
    """The dependency tree of one sentence, without punctuation.

    Attributes:
        index: The sentence's index in its corpus.
        positions: The positions of the words that are not punctuation. ``words``, ``lemmas``,
            ``tags`` and ``heads`` cover only those.
        heads: Each word's head, with -1 for a root, or None if no tree could be obtained.
    """

    index: int
    positions: tuple[int, ...]
    words: tuple[str, ...]
    lemmas: tuple[str, ...]
    tags: tuple[str, ...]
    heads: tuple[int, ...] | None = None
    flaw: DependencyFlaw | None = None


def has_heads(corpus: Corpus) -> bool:
    """Whether the corpus came from dependency files."""
    heads = corpus.terminals.texts.get("head")
    return heads is not None and bool(heads.any())


def has_structure(corpus: Corpus) -> bool:
    """Whether the corpus has dependencies or phrase-structure trees."""
    return has_heads(corpus) or bool(corpus.has_tree.any())


def dependency_trees(
    corpus: Corpus,
    rules: HeadRules | None = None,
    coordination: bool = True,
    progress: Report = silent,
) -> list[DependencyTree]:
    """Return a dependency tree for each sentence.

    Heads from a file are used as they are. Phrase-structure trees are converted by head rules.

    Args:
        rules: The default is the head rules for the corpus's tagset and word order.
        coordination: If false, a sentence with a coordinating conjunction counts as flawed.
    """
    finder = HeadFinder(corpus.tagset, rules or head_rules_for_text(corpus.text))
    reduced = cache(corpus.tagset.reduced)
    coordinates = cache(lambda tag: not coordination and matches(tag, finder.rules.coordinators))
    trees = []
    for index, record in enumerate(corpus.records()):
        if index % _PROGRESS_STEP == 0:
            progress(f"finding heads in sentence {index + 1:,} of {len(corpus):,}")
        spoken = record.overt_terminals()
        is_word = list(map(finder.is_word, record.words, record.tags))
        positions = tuple([position for position, at in enumerate(spoken) if is_word[at]])
        kept = [spoken[position] for position in positions]
        words = tuple([record.words[at] for at in kept])
        lemmas = record.word_fields.get("lemma")
        tags = tuple([reduced(record.tags[at]) for at in kept])
        heads, flaw = _heads(record, kept, finder)
        if not kept or not all(tags):
            flaw = DependencyFlaw.NO_TAGS if kept else DependencyFlaw.NO_WORDS
        elif not flaw and any(map(coordinates, tags)):
            flaw = DependencyFlaw.COORDINATION
        known = tuple(lemmas[at] for at in kept) if lemmas else ()
        trees.append(DependencyTree(index, positions, words, known, tags, heads, flaw))
    return trees


def given_heads(record: Record) -> tuple[list[int] | None, DependencyFlaw | None]:
    """Return each terminal's head from the file (-1 for a root), or None and the flaw."""
    given = record.word_fields.get("head") or [""] * len(record.words)
    spoken, governors = record.overt_terminals(), [-1] * len(record.words)
    terminal = {str(number): at for number, at in enumerate([-1, *spoken])}
    for at in spoken:
        if given[at] not in terminal:
            return None, DependencyFlaw.BAD_HEAD
        governors[at] = terminal[given[at]]
    return (None, DependencyFlaw.CYCLE) if has_cycle(governors) else (governors, None)


def _heads(
    record: Record, kept: list[int], finder: HeadFinder
) -> tuple[tuple[int, ...] | None, DependencyFlaw | None]:
    if "head" in record.word_fields:
        governors, flaw = given_heads(record)
        if governors is None:
            return None, flaw
    elif record.labels:
        governors = finder.governors(record)
    else:
        return None, DependencyFlaw.NO_TREE
    heads = tuple(restrict_tree(governors, kept))
    if heads.count(-1) > 1:
        return heads, DependencyFlaw.SEVERAL_ROOTS
    return heads, None if is_projective(heads) else DependencyFlaw.CROSSING


def count_flaws(trees: Iterable[DependencyTree]) -> dict[str, int]:
    """How many sentences have each flaw."""
    return dict(Counter(tree.flaw.value for tree in trees if tree.flaw).most_common())
