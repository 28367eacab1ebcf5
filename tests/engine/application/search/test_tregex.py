"""Patterns give Tregex's answer, or are refused."""

import io
import sys

import numpy as np
import pytest

from engine.application.search.execution import find
from engine.application.search.java_regex import compile_expression
from engine.application.search.layers import SearchLayers
from engine.application.search.pattern import PatternError
from engine.application.search.query import read_query
from engine.cli import main

TREE = """(TOP (S (NP (DT The) (NN dog)) (VP (VBD said)
  (S (NP (PRP it)) (VP (VBD cost) (NP ($ $) (CD 5))))) (. .)))"""
OTHER = "( (S^TOP (NP_SBJ (N Été)) (-LRB- -LRB-) (V кот)))"


def count(corpus, text):
    query = read_query(text)
    return find(query, SearchLayers(corpus, np.arange(len(corpus))).layer("gold", query)).count


@pytest.mark.parametrize(
    ("tree", "pattern", "expected"),
    [
        (TREE, "@S !> _ROOT_", 1),
        (TREE, "_ROOT_", 1),
        (TREE, "S > !_ROOT_", 1),
        (TREE, "NN < /^[a-b[c-e]]/", 1),
        (TREE, r"__ < /^\p{Punct}$/", 4),
        (TREE, "NP <<` NN", 1),
        (TREE, "NN >>` NP", 1),
        (TREE, "CD , /^$$/", 1),
        (TREE, r"NN < /^\w+$/", 1),
        (OTHER, "@S > _ROOT_ < @NP", 1),
        (OTHER, "-LRB- < -LRB-", 1),
        (OTHER, r"__ < /(?U)^\w{3}$/", 2),
        (OTHER, "N < /(?iu)^été/", 1),
    ],
)
def test_tregex_counts_as_many(read, tree, pattern, expected):
    assert count(read(tree), pattern) == expected


@pytest.mark.parametrize(
    ("tree", "pattern", "says"),
    [
        (TREE, "NP$ VP", "NP $ VP"),
        (TREE, "DT. NN", "DT . NN"),
        (TREE, "NN, DT", "NN , DT"),
        (TREE, "NP < DT | VP", "two labels or two patterns"),
        (TREE, "NN < /[[:alpha:]]/", "Java has no class [:alpha:]"),
        (OTHER, r"V < /^\w+$/", "(?U)"),
        (OTHER, "N < /(?i)^été/", "(?U)"),
    ],
)
def test_what_tregex_would_read_otherwise_is_refused(read, tree, pattern, says):
    with pytest.raises(PatternError) as caught:
        count(read(tree), pattern)
    assert says in caught.value.summary


@pytest.mark.parametrize(
    ("source", "found", "missed"),
    [
        ("[a-z&&[^aeiou]]", "b", "a"),
        (r"^\Qa.b\E$", "a.b", "axb"),
        (r"\p{Upper}", "E", "É"),
        (r"(?U)\p{Upper}", "É", "é"),
        (r"[^\p{Alpha}\d]", "é", "a1"),
        ("[a||b~~]", "|", "c"),
        ("[+--]", ",", "."),
        (r"\x{e9}\h\0101", "é\xa0A", "é\nA"),
        (r"(?<x>.)\k<x>", "aa", "ab"),
        ("(?iu)^ß$", "ß", "ss"),
    ],
)
def test_expressions_are_javas(source, found, missed):
    search = compile_expression(source).compiled.search
    assert search(found) and not search(missed)


def test_matches_are_printed_as_utf8_whatever_the_code_page(saved, monkeypatch):
    out = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", out)
    with pytest.raises(SystemExit):
        main(["search", "NP", str(saved("(S (NP (N בית)) (V ברא))"))])
    assert "בית".encode() in out.buffer.getvalue()
