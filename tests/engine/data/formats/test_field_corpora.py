"""Field linguists' real files, against readings that share no code with ours."""

import csv
import re
from collections import Counter
from xml.etree import ElementTree

import pytest
from nltk.toolbox import StandardFormat

from engine import read_corpus


def bare(text):
    """Letters and digits only, since boundary marks and punctuation are placed by convention."""
    return re.sub(r"[\W_]", "", text or "")


def ours(corpus):
    pairs = (zip(s.words, s.word_fields.get("gloss", ()), strict=False) for s in corpus)
    return [kept(each) for each in pairs]


def kept(pairs):
    return [(bare(word), bare(gloss)) for word, gloss in pairs if bare(word) and bare(gloss)]


@pytest.fixture
def opened(corpora):
    def open_file(name, count):
        corpus = read_corpus(path := corpora / "formats" / name)
        assert (len(corpus), corpus.problems, corpus.warnings) == (count, (), ())
        return path, corpus

    return open_file


def fields_of(path):
    reader = StandardFormat()
    reader.open_string(path.read_text(encoding="utf-8"))
    return list(reader.fields())


@pytest.mark.parametrize(
    ("name", "count"), [("apalai.flextext", 61), ("tuwariInterlinear.xml", 15)]
)
def test_flex(opened, name, count):
    path, corpus = opened(f"flex/{name}", count)

    def gloss(word):
        parts = (each.text or "" for each in word.findall("morphemes/morph/item[@type='gls']"))
        return "".join(parts) or word.findtext("item[@type='gls']")

    phrases = ElementTree.parse(path).findall(".//phrases/*")
    words = (phrase.findall("words/word") for phrase in phrases)
    theirs = [kept((w.findtext("item[@type='txt']"), gloss(w)) for w in each) for each in words]
    assert ours(corpus) == theirs


@pytest.mark.parametrize(("name", "count"), [("lez", 88), ("ddo", 445)])
def test_glossing(opened, name, count):
    path, corpus = opened(f"glossing/{name}-dev-track2-uncovered", count)
    fields = fields_of(path)
    texts, glosses = ([v.split() for m, v in fields if m == marker] for marker in "tg")
    assert ours(corpus) == [
        kept(zip(*each, strict=True)) for each in zip(texts, glosses, strict=True)
    ]
    assert [s.fields["translation"].split() for s in corpus] == [
        v.split() for m, v in fields if m == "l"
    ]


@pytest.mark.parametrize(
    ("name", "count", "top", "least", "differing"),
    [
        ("tuwariToolbox.txt", 7, "tx", 33, set()),
        ("kakabe.txt", 545, "mot", 5000, {"fɛɛnda", "sinta", "min", "ko"}),
    ],
)
def test_toolbox(opened, name, count, top, least, differing):
    """Wherever the byte columns are intact, cutting at them gives each word's gloss.

    Elsewhere the hyphens do, if they join the glosses into as many as there are words. That count
    agrees by chance beside a gloss of two words or a dash, which explains the differing words.
    """
    path, corpus = opened(f"toolbox/{name}", count)
    bundles = []
    for marker, value in fields_of(path):
        bundles += [{}] * (marker == "tx")
        if bundles:
            bundles[-1].setdefault(marker, value)
    theirs = Counter()
    for lines in bundles:
        words, gloss = lines["tx"].split(), lines.get("ge", "").encode()
        starts = [match.start() for match in re.finditer(rb"\S+", lines.get(top, "").encode())]
        if len(words) == len(starts) > 0 and {*starts} <= {
            m.start() for m in re.finditer(rb"\S+", gloss)
        }:
            cells = (gloss[a:b].decode() for a, b in zip(starts, [*starts[1:], None], strict=True))
            theirs.update(kept(zip(words, cells, strict=True)))
        elif len(joined := re.sub(r" *- *", "-", gloss.decode()).split()) == len(words):
            theirs.update(kept(zip(words, joined, strict=True)))
    missing = theirs - Counter(pair for each in ours(corpus) for pair in each)
    unaligned = bare("".join(s.fields.get("unaligned_gloss", "") for s in corpus))
    assert theirs.total() >= least
    assert {word for word, gloss in missing if gloss not in unaligned} == differing


def test_elan(opened):
    path, corpus = opened("elan/BEJ_MV_CONV_01_RICH.EAF", 615)
    children = {}
    for tier in ElementTree.parse(path).iter("TIER"):
        for each in tier.findall("ANNOTATION/*"):
            key = tier.get("TIER_ID").partition("@")[0], each.get("ANNOTATION_REF")
            children.setdefault(key, []).append((each.get("ANNOTATION_ID"), each[0].text or ""))

    def below(parent, kind, *further):
        found = children.get((kind, parent), [])
        return [last for id, _ in found for last in below(id, *further)] if further else found

    theirs = {
        name: kept(
            (word, "".join(gloss for _, gloss in below(id, "mb", "ge")))
            for id, word in below(reference, "tx", "mot")
        )
        for reference, name in children["ref", None]
        if below(reference, "tx")
    }
    assert dict(zip((s.id for s in corpus), ours(corpus), strict=True)) == theirs
    assert Counter(s.fields["speaker"] for s in corpus) == {"SP1": 260, "SP2": 353, "SP3": 2}


def test_cldf(opened):
    path, corpus = opened("cldf/examples.csv", 5)
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    cells = ((row["Analyzed_Word"].split("\\t"), row["Gloss"].split("\\t")) for row in rows)
    assert ours(corpus) == [kept(zip(*each, strict=True)) for each in cells]
