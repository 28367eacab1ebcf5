"""Whatever a treebank holds can be built from bare words, one ordinary edit at a time."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Project, read_corpus, write_corpus
from engine.application.project.provenance import PROVENANCE_FIELD
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.labels import LabelParts, split_index
from engine.data.corpus.record import Record


def bare_words(record):
    words = [record.words[at] for at in record.overt_terminals()]
    return Record(words, fields={"id": record.fields["id"]} if "id" in record.fields else {})


def build_phrases(editor, gold):
    """From the bottom up, so what is built so far hangs from the root."""
    children, yields = gold.children(), gold.yields()

    def built(node):
        tree = editor.working_tree()
        top = ~(yields[node][0] if node >= 0 else ~node)
        while (parent := tree.phrase_parents[top] if top >= 0 else tree.parents[~top]) > 0:
            top = parent
        return top

    for phrase in range(len(gold.labels) - 1, 0, -1):
        label, held = LabelParts.parse(gold.labels[phrase]).category, yields[phrase]
        if held[-1] - held[0] < len(held):
            editor.wrap([built(child) for child in children[phrase]], label)
        else:
            editor.wrap([built(children[phrase][0])], label)
            for child in children[phrase][1:]:
                editor.move([built(child)], built(phrase))
    editor.relabel(0, LabelParts.parse(gold.labels[0]).category)


def rebuild(editor, gold):
    editor.start_from("words")
    for at, (word, tag) in enumerate(zip(gold.words, gold.tags, strict=True)):
        if gold.empty[at]:
            editor.insert_empty(at, split_index(word)[0], tag=tag)
    for word, at in enumerate(gold.overt_terminals()):
        editor.set_tag(word, gold.tags[at])
    build_phrases(editor, gold)
    antecedents = {}
    for phrase, text in enumerate(gold.labels):
        label, (stem, index) = LabelParts.parse(text), split_index(text)
        if "=" in text:
            editor.relabel(phrase, stem)
        elif label.functions:
            editor.set_functions(phrase, label.functions)
        if index is not None:
            editor.set_index(phrase, index)
            antecedents[index] = phrase
    for at, word in enumerate(gold.words):
        if gold.empty[at] and (index := split_index(word)[1]) in antecedents:
            editor.coindex(~at, antecedents[index])
        elif gold.empty[at] and index is not None:
            editor.set_index(~at, index)
    for at, edge in enumerate(gold.word_fields.get("edge", ())):
        editor.set_edge(~at, edge)
    for at, edge in enumerate(gold.phrase_fields.get("edge", ())):
        editor.set_edge(at, edge)
    for link in gold.links:
        editor.link(*link)
    editor.set_status("done")


def analysis(record):
    """All but the ids that a file gives its nodes, and morphology, which is no part of a tree."""
    fields = [
        {name: values for name, values in each.items() if name == "edge"}
        for each in (record.word_fields, record.phrase_fields)
    ]
    return replace(record, word_fields=fields[0], phrase_fields=fields[1], fields={}, line=0)


@pytest.mark.parametrize(
    ("name", "extension", "hard"),
    [
        ("wsj-sample", "mrg", lambda record: any(record.empty)),
        ("squoia-de", "xml", lambda record: bool(record.links) and not record.is_continuous()),
        ("keyaki", "psd", lambda record: any(record.empty)),
    ],
)
def test_200_trees_are_rebuilt_exactly(public, tmp_path, name, extension, hard):
    corpus = public(name)
    source = corpus.take(np.random.default_rng(16).permutation(len(corpus))[:200])
    gold = list(source.records())
    assert sum(map(hard, gold)) >= 3
    with Project.create(None, build_corpus(map(bare_words, gold)), task="trees") as project:
        for at, record in enumerate(gold):
            with project.one_step("Rebuild"):
                rebuild(project.edit(at), record)
        project.export(tmp_path / f"ours.{extension}", layer="trees")
    write_corpus(source, tmp_path / f"theirs.{extension}")
    ours, theirs = (read_corpus(tmp_path / f"{who}.{extension}") for who in ("ours", "theirs"))
    assert list(map(analysis, ours.records())) == list(map(analysis, theirs.records()))
    assert list(map(analysis, ours.records())) == list(map(analysis, gold))
    if extension != "xml":
        lines = (tmp_path / f"ours.{extension}").read_text("utf-8").splitlines(keepends=True)
        trees = "".join(line for line in lines if PROVENANCE_FIELD not in line)
        assert trees == (tmp_path / f"theirs.{extension}").read_text("utf-8")
