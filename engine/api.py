"""The public API: classes gathered from every layer, and the functions that combine layers."""

import warnings
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import Executor
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from engine.application.analysis.induction import Induction, induce_scope
from engine.application.analysis.models import (
    add_seeds,
    fetch_encoder,
    read_model,
    settings_for_model,
    write_model,
)
from engine.application.analysis.scope import Scope
from engine.application.analysis.settings import Settings
from engine.application.project.editor import EditError, Editor
from engine.application.project.project import Project
from engine.application.project.searches import tabulate_layer
from engine.application.search.layers import GOLD, SearchLayers
from engine.application.search.query import read_query
from engine.application.search.replacing import Replacement
from engine.application.search.table import Coding, MatchTable
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.corpus import Corpus, Sentence
from engine.data.corpus.record import Chunk
from engine.data.corpus.tree import Tree
from engine.data.formats.reading import read_corpus
from engine.data.formats.tag_columns import choose_tags
from engine.data.formats.writing import write_corpus
from engine.data.samples import sample_corpus
from engine.evaluation.comparison import Comparison
from engine.evaluation.score import Score
from engine.evaluation.scoring import choose_protocol, compare_corpora
from engine.models.automata.automaton import Automaton
from engine.models.automata.experiment import learn_automata
from engine.models.automata.model import Automata
from engine.models.spelling.norm_field import count_words, pairs_to_learn, with_proposals
from engine.models.spelling.normaliser import Normaliser
from engine.models.spelling.reading import read_pairs, read_word_list
from engine.support.cluster import run_on
from engine.support.errors import InputError, Problem, SettingError

__all__ = [
    "Automata",
    "Automaton",
    "Chunk",
    "Coding",
    "Comparison",
    "Corpus",
    "EditError",
    "Editor",
    "Induction",
    "InputError",
    "MatchTable",
    "Normaliser",
    "Problem",
    "Project",
    "Replacement",
    "Score",
    "Sentence",
    "SettingError",
    "Settings",
    "Tree",
    "corpus_from_trees",
    "find_matches",
    "induce",
    "learn_automata",
    "normalise",
    "read_corpus",
    "sample_corpus",
    "save_model",
    "score",
    "write_corpus",
]


def corpus_from_trees(trees: Iterable[Tree | Any]) -> Corpus:
    """Build a corpus from ``trees``, which are ``Tree`` or ``nltk.Tree`` objects."""
    ours = (tree if isinstance(tree, Tree) else Tree.from_nltk(tree) for tree in trees)
    corpus = build_corpus(tree._record for tree in ours)
    if corpus.problems:
        raise InputError(*corpus.problems)
    return corpus


def induce(
    corpus: Corpus,
    settings: Settings | None = None,
    *,
    chunks_from: Corpus | None = None,
    trees_from: Corpus | None = None,
    start_from: str | PathLike[str] | None = None,
    model: str | PathLike[str] | None = None,
    executor: Executor | str | Any | None = None,
) -> Induction:
    """Induce trees for a corpus, and score them if it has gold trees.

    The method "span" downloads any encoder that its options name, if that is not yet installed.

    Args:
        corpus: The sentences to learn from and to parse.
        settings: The method, chunks and protocol, by default ``Settings()``.
        chunks_from: The source of chunks, by default the corpus's own trees.
        trees_from: A treebank that the method "span" also learns from.
        start_from: The file of a saved span parser to build on.
        model: A file from ``save_model``. It is applied, and nothing is learned.
        executor: Where the heavy work runs: a ``concurrent.futures.Executor``, a Dask ``Client`` or
            a Dask scheduler's address.

    >>> result = induce(sample_corpus(), Settings(chunks=("NP",)))
    >>> print(result.trees[0].tree.to_nltk()[0])
    (NP (DT The) (JJ old) (NN gardener))
    """
    settings = settings or Settings()
    saved = read_model(Path(model)) if model else None
    if not saved or saved.tagset.name == "universal":
        corpus = choose_tags(corpus, "auto")
    scope = Scope(corpus, settings.max_length, chunks_from, saved)
    scope, settings = add_seeds(
        scope, settings, trees_from, Path(start_from) if start_from else None
    )
    fetch_encoder(settings)
    with run_on(executor):
        induction = induce_scope(scope, settings_for_model(saved, settings) if saved else settings)
        induction.parse()
    return induction


def save_model(induction: Induction, path: str | PathLike[str]) -> None:
    """Save the model of an ``induction`` at ``path``, for ``induce(other_corpus, model=path)``."""
    write_model(induction, Path(path))


def find_matches(corpus: Corpus, pattern: str, codings: Iterable[Coding] = ()) -> MatchTable:
    """Search a corpus's trees, and give a table with a row for each match.

    Args:
        pattern: A Tregex pattern, or words and tags in a row. Each named node gives columns.
        codings: More columns, each of which says which of several patterns fits.

    >>> find_matches(sample_corpus(), "@PP < IN=preposition").count("preposition")[0][0]
    'of'
    """
    layers = SearchLayers(corpus, np.arange(len(corpus)))
    return tabulate_layer(layers, GOLD, read_query(pattern), corpus, codings=tuple(codings))[1]


def normalise(
    corpus: Corpus,
    pairs: str | PathLike[str] | Iterable[tuple[str, str]] = (),
    word_list: str | PathLike[str] | Iterable[str] = (),
) -> Corpus:
    """Return the corpus with a normal form for each word, in the field "norm".

    Forms that the corpus has are kept, and are learned from too.

    Args:
        pairs: (old, normal) spellings to learn from, or a file of them.
        word_list: Words in normal spelling, or a file of them.

    >>> normalise(sample_corpus(), [("old", "aged")])[0].word_fields["norm"][:3]
    ('The', 'aged', 'gardener')
    """
    problems: list[Problem] = []
    if isinstance(pairs, str | PathLike):
        pairs, problems = read_pairs(Path(pairs))
    if isinstance(word_list, str | PathLike):
        word_list, more = read_word_list(Path(word_list))
        problems += more
    for problem in problems:
        warnings.warn(str(problem), stacklevel=2)
    normaliser = Normaliser(pairs_to_learn(corpus, Counter(pairs)), word_list)
    return with_proposals(corpus, normaliser.normalise_types(count_words(corpus)), len(corpus))


def score(
    gold: Corpus,
    test: Corpus,
    *,
    protocol: str | None = None,
    prm: str | PathLike[str] | None = None,
    max_length: int | None = None,
) -> Comparison:
    """Pair the sentences of two corpora by their words, and score ``test`` against ``gold``.

    Args:
        protocol: The scoring protocol, by default "induction", or "conlleval" for chunks.
        prm: An EVALB parameter file to score by.
        max_length: Score only the sentences with at most this many words.

    Returns:
        A comparison with the ``score`` and the ``exclusions``.
    """
    rules = choose_protocol(protocol, Path(prm) if prm else None)
    return compare_corpora(gold, test, rules, max_length)
