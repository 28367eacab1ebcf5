"""The split of wsj-dependencies on which automata are learned and tested."""

from functools import cache

from engine import read_corpus
from engine.models.automata.rule_bodies import extract_dataset
from tests.benchmarks.measuring import corpus_path


@cache
def dependency_split():
    files = sorted(corpus_path("wsj-dependencies").glob("*.dp"))
    return extract_dataset(read_corpus(files[:159])), extract_dataset(read_corpus(files[159:]))
