"""The split of wsj-dependencies on which automata are learned and tested."""

from functools import cache

from engine import read_corpus
from engine.automata.samples import material_of
from tests.benchmarks.measuring import corpus_path


@cache
def dependency_split():
    files = sorted(corpus_path("wsj-dependencies").glob("*.dp"))
    return material_of(read_corpus(files[:159])), material_of(read_corpus(files[159:]))
