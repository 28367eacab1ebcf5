"""Grammar induction, with chunk supervision and scoring.

The names in ``__all__`` are the public API: see docs/reference/python.md. Every submodule, and
every attribute that the page does not list, is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.api import (
        Automata,
        Automaton,
        Chunk,
        Coding,
        Comparison,
        Corpus,
        EditError,
        Editor,
        Induction,
        InputError,
        MatchTable,
        Normaliser,
        Problem,
        Project,
        Replacement,
        Score,
        Sentence,
        SettingError,
        Settings,
        Tree,
        corpus_from_trees,
        find_matches,
        induce,
        learn_automata,
        normalise,
        read_corpus,
        sample_corpus,
        save_model,
        score,
        write_corpus,
    )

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


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that importing a submodule does not start NumPy and numba.
    if name in __all__:
        return getattr(import_module("engine.api"), name)
    raise AttributeError(f"module 'engine' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
