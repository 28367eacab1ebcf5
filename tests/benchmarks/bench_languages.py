"""Separators and separators+ across languages, and the phrases derived from dependencies."""

import shutil
import subprocess
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from engine import Project, Settings, induce, read_corpus, score, write_corpus
from engine.data.corpus.tagset import Tagset, matches
from tests.benchmarks.measuring import corpus, corpus_path, table
from tests.yields import count_against_yields, f1_against_yields

UD = {
    "Hindi": "ud/hi_pud-ud-test.conllu",
    "Turkish": "ud/tr_pud-ud-test.conllu",
    "Wolof": "ud/wo_wtb-ud-test.conllu",
}
DEVELOPED_ON = {
    "English, wsj-sample": "wsj-sample",
    "English, craft": "craft",
    "German, squoia-de": "squoia-de",
    "Spanish, squoia-es": "squoia-es",
    "Indonesian, icon": "icon",
    "Japanese, keyaki": "keyaki",
    **UD,
}
UNSEEN = {
    "German, ud-german-gsd": "ud-german-gsd",
    "Icelandic, formats/psd": "formats/psd",
    "Spanish, formats/cess": "formats/cess",
}


@cache
def short(name):
    whole = read_corpus(corpus_path(name), tags="auto")
    return whole.take(np.flatnonzero(whole.text.within(30)))


def f1(gold, result, rows=None):
    if not gold.has_tree.any():
        return f1_against_yields(gold, result.trees, rows)
    return result.score.f1 if rows is None else result.comparison.score_of(list(rows)).f1


def with_numbered_tags(gold):
    """Tags whose names say nothing, with a profile that lists only nouns, verbs and punctuation."""
    text, tagset = gold.text, gold.tagset
    names = [f"t{number}" for number in range(len(text.tag_names))]
    tags = gold.terminals.texts["tag"].copy()
    tags[~gold.terminals.numbers["empty"]] = len(gold.strings) + text.tags
    kinds = {
        kind: tuple(
            new for new, old in zip(names, text.tag_names, strict=True) if matches(old, listed)
        )
        for kind in ("nouns", "verbs", "punctuation")
        for listed in [getattr(tagset, kind)]
    }
    terminals = replace(gold.terminals, texts={**gold.terminals.texts, "tag": tags})
    numbered = replace(gold, strings=gold.strings + names, terminals=terminals)
    return numbered.with_tagset(Tagset("numbered", "Numbered", **kinds))


def accuracy(title, name):
    gold, plus = short(name), Settings(method="separators+")
    branching = [f1(gold, induce(gold, Settings(method=side))) for side in ("left", "right")]
    result = induce(gold, plus)
    figures = [
        max(branching),
        f1(gold, induce(gold)),
        f1(gold, result),
        f1(gold, result, range(1, len(gold), 2)),
        f1(gold, induce(with_numbered_tags(gold), plus)),
        f1(gold, induce(gold, replace(plus, word_classes=True))),
    ]
    return [title, f"{len(gold):,}", *(f"{each:.1f}" for each in figures)]


def with_chunks(title, name):
    gold = read_corpus(corpus_path(name), phrases="dependencies" if name in UD.values() else None)
    plus = Settings(method="separators+", max_length=30)
    runs = [plus] + [
        replace(plus, chunks=("NP", "PP"), strategy=strategy)
        for strategy in ("correct", "constrain", "units")
    ]
    return [title, *(f"{induce(gold, settings).score.f1:.1f}" for settings in runs)]


def validates(path):
    if not (validator := shutil.which("udvalidate")):
        return "udtools is not installed"
    done = subprocess.run([validator, "--lang", "ud", "--level", "2", path], capture_output=True)
    return "fails" if done.returncode else "passes"


def derivation(title, name, folder):
    derived = read_corpus(corpus_path(name), phrases="dependencies")
    kept, yields, _ = count_against_yields(derived, derived)
    written = [folder / f"{number}.conllu" for number in range(3)]
    write_corpus(derived, written[0])
    with Project.create(None, derived, Settings(method="separators+"), task="trees") as project:
        project.export(written[1])
        # The worst corrections that could be made: a tenth of the trees become induced ones.
        induced = project.induce().trees
        for at in range(0, len(derived), 10):
            project.edit(at).set_tree(induced[at].tree)
            project.edit(at).set_status("done")
        project.export(written[2], layer="corrected")
    return [title, f"{100 * kept / yields:.1f}%", *map(validates, written)]


def run():
    headings = ["Better branching", "separators", "separators+", "Held-out half"]
    table(
        "F1 under induction, up to 30 words, gold tags",
        ["Corpus", "Sentences", *headings, "Numbered tags", "No tags"],
        (accuracy(*each) for each in (DEVELOPED_ON | UNSEEN).items()),
    )
    short_wsj = (Settings(method=name, max_length=10) for name in ("separators", "separators+"))
    table(
        "F1 under induction on WSJ10",
        ["separators", "separators+"],
        [[f"{induce(corpus('wsj-sample'), each).score.f1:.1f}" for each in short_wsj]],
    )
    both_ways = {"English": "wsj-sample", "Japanese": "keyaki", "Hindi, derived": UD["Hindi"]}
    table(
        "separators+ with gold NP and PP chunks",
        ["Corpus", "No chunks", "correct", "constrain", "units"],
        (with_chunks(*each) for each in both_ways.items()),
    )
    with tempfile.TemporaryDirectory() as folder:
        table(
            "Derived phrases, and CoNLL-U at level 2 of the validator",
            ["Treebank", "Yields kept", "Converted", "Induced", "Corrected"],
            (derivation(*each, Path(folder)) for each in UD.items()),
        )
    derived = read_corpus(corpus_path("wsj-dependencies"), phrases="dependencies")
    scores = [
        score(corpus("wsj-sample"), derived, protocol=p).score for p in ("induction", "evalb")
    ]
    table(
        "Trees derived from wsj-dependencies, against wsj-sample",
        ["Derived against gold", "Precision", "Recall", "F1"],
        ([each.protocol, each.precision, each.recall, each.f1] for each in scores),
    )
