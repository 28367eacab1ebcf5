import random

import pytest

from engine import InputError, sample_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Record
from engine.models.chunking import rules
from engine.models.chunking.rules import RuleChunker, shipped_rules, starter_rules
from engine.models.chunking.scoring import score_chunks

GRAMMARS = [
    "NP: {<DT>?<JJ>*<NN.*>+}",
    "NP:\n {<.*>+}  # all\n }<VB|IN>+{",
    "NP:\n {<DT|JJ|NN.*>}\n <DT|JJ>{}<NN.*>\n <NN>{}<NNS>",
    "NP:\n {<.*>+}\n <NN.*>}{<DT|VB>",
    "NP: <DT>{<JJ>*<NN>}<VB|IN>\nQ: {^<.*>}\nR: {<NN.?>{2,}$}",
    "NP: {<DT>?<NN.*>}\nPP: {<IN><NP>}\nNP: {<NP><PP>+}\nVP: {<VB> (<NP>|<PP>)*}\nS: {<VP>}",
]


def nltk_chunks(tree, start=0):
    for child in tree:
        width = 1 if isinstance(child, tuple) else len(child.leaves())
        if not isinstance(child, tuple):
            yield start, start + width, child.label()
            yield from nltk_chunks(child, start)
        start += width


@pytest.mark.parametrize("grammar", GRAMMARS)
def test_the_chunks_are_those_of_nltk(grammar, monkeypatch):
    from nltk import RegexpParser

    monkeypatch.setattr(rules, "_SENTENCES_AT_ONCE", 70)
    chance, peer = random.Random(0), RegexpParser(grammar)
    tags = [chance.choices("DT JJ NN NNS VB IN".split(), k=1 + n % 9) for n in range(200)]
    text = build_corpus(Record(["w"] * len(row), row) for row in tags).text
    found = RuleChunker.from_grammar(grammar).chunk(text)
    assert len(found.start)
    for at, row in enumerate(tags):
        assert found.chunks(at) == list(nltk_chunks(peer.parse([("w", tag) for tag in row])))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{<DT><NN>", "braces"),
        ("{<DT<NN>}", "angle brackets"),
        ("{DT <NN>}", "outside"),
        ("{(<DT><NN>}", "cannot be read"),
        ("{<NN[>}", "not a tag pattern"),
        ("<DT><NN>", "not a rule"),
        ("{<NN>{99999}}", "count"),
        ("my label: {<NN>}", "one word"),
    ],
)
def test_a_mistake_is_named_with_its_line(line, cause):
    with pytest.raises(InputError, match=f"^g.rules, line 3: .*{cause}"):
        RuleChunker.from_grammar(f"# Note\r\nNP: {{<NN>}}\r\n{line}", "g.rules")


def test_a_rule_that_would_run_for_ever_is_stopped(read, monkeypatch):
    monkeypatch.setattr(rules, "_TIMEOUT_SECONDS", 0.05)
    text = read("a/NN " * 90 + "b/JJ c/DT").text
    with pytest.raises(InputError, match="line 2: this rule takes too long"):
        RuleChunker.from_grammar("NP:\n{(<NN>|<NN><NN>|<N.*>){2,150}<DT>}").chunk(text)


def test_tags_with_signs_need_no_backslash_and_slips_are_pointed_out(read):
    text = read("his/PRP$ dog/NN :/: ran/VBD").text
    chunker = RuleChunker.from_grammar("NP: {<PRP$><NN>}\nX: {<:>}\nY: {<NNN>}")
    assert chunker.chunk(text).chunks(0) == [(0, 2, "NP"), (2, 3, "X")]
    assert [problem.line for problem in chunker.find_unmatched_patterns(text)] == [3]


@pytest.mark.parametrize("language", ["english", "german", "spanish"])
def test_shipped_grammars_run_in_nltk_too_and_find_the_samples_noun_chunks(language):
    from nltk import RegexpParser

    corpus = sample_corpus(language)
    chunker = RuleChunker.from_grammar(shipped_rules(corpus.text))
    found, peer = chunker.chunk(corpus.text), RegexpParser(chunker.source)
    for sentence in corpus:
        tree = peer.parse([("w", corpus.tagset.reduced(tag)) for tag in sentence.tags])
        assert found.chunks(sentence.index) == list(nltk_chunks(tree))
    assert not chunker.find_unmatched_patterns(corpus.text)
    assert score_chunks(corpus, found).by_label["NP"].f1 > 80


def test_universal_and_unknown_tags(read):
    text = read("The/DET old/ADJ dog/NOUN has/AUX slept/VERB in/ADP casas/NOUN rojas/ADJ").text
    found = RuleChunker.from_grammar(shipped_rules(text)).chunk(text).chunks(0)
    assert found == [(0, 3, "NP"), (3, 5, "VP"), (5, 6, "PP"), (6, 8, "NP")]
    text = read("de/LID hond/N slaapt/WW").text
    assert shipped_rules(text) is None
    found = RuleChunker.from_grammar(starter_rules(text)).chunk(text).chunks(0)
    assert found == [(1, 2, "NP"), (2, 3, "VP")]


def test_a_grammar_for_other_tags_is_refused():
    english, german = sample_corpus(), sample_corpus("german").text
    with pytest.raises(InputError, match=r"written for Penn Treebank tags.*STTS.*ART"):
        RuleChunker.from_grammar(shipped_rules(english.text)).chunk(german)
    with pytest.raises(InputError, match="no rule fits"):
        RuleChunker.from_grammar("NP: {<DET><NOUN>}").chunk(german)


def test_the_english_rules_reach_83_on_noun_chunks(public):
    test = public("conll2000/test.txt")
    found = RuleChunker.from_grammar(shipped_rules(test.text)).chunk(test.text)
    assert score_chunks(test, found).by_label["NP"].f1 >= 83
