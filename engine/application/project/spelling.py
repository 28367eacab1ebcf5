"""Spelling normalisation in a project: store the user's pairs and word list, and train on them."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from engine.application.project import storage
from engine.application.project.database import Database
from engine.application.project.storage import SPELLING_PAIRS, WORD_LIST
from engine.data.corpus.corpus import Corpus
from engine.models.spelling.norm_field import pairs_to_learn
from engine.models.spelling.normaliser import Normaliser, Pair
from engine.models.spelling.reading import read_pairs, read_word_list
from engine.support.errors import InputError, Problem
from engine.support.progress import Report, silent


class SpellingFiles(NamedTuple):
    """A project's copies of the file of pairs and the word list. A name is "" if it has none."""

    pairs_name: str
    pairs: Counter[Pair]
    words_name: str
    words: list[str]


def store_pairs(database: Database, path: Path) -> list[Problem]:
    pairs, warnings = read_pairs(path)
    rows = [[*pair, count] for pair, count in pairs.items()]
    storage.write(database, {}, {SPELLING_PAIRS: {"file": path.name, "rows": rows}})
    return warnings


def store_word_list(database: Database, path: Path) -> list[Problem]:
    words, warnings = read_word_list(path)
    storage.write(database, {}, {WORD_LIST: {"file": path.name, "rows": words}})
    return warnings


def forget_files(database: Database) -> None:
    storage.write(database, {}, {SPELLING_PAIRS: None, WORD_LIST: None})


def read_files(database: Database) -> SpellingFiles:
    pairs, words = (
        storage.read_role(database, role) or {"file": "", "rows": []}
        for role in (SPELLING_PAIRS, WORD_LIST)
    )
    with storage.report_corruption(database):
        counts = Counter({(old, normal): count for old, normal, count in pairs["rows"]})
        return SpellingFiles(pairs["file"], counts, words["file"], words["rows"])


def learn_spelling(corpus: Corpus, files: SpellingFiles, report: Report = silent) -> Normaliser:
    """Train a normaliser on the corpus's given normal forms and the stored files."""
    if not (pairs := pairs_to_learn(corpus, files.pairs)):
        raise InputError(
            "There is nothing to learn spelling from. Give some words their normal forms, or "
            "load a file of pairs."
        )
    return Normaliser(pairs, files.words, progress=report)
