"""Tagged and plain text, and telling all the formats apart."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, read_corpus
from engine.data.formats.registry import FORMATS, recognise_format
from engine.data.formats.tokeniser import Tokeniser


def lines(corpus):
    return [str(sentence) for sentence in corpus]


@pytest.mark.parametrize(
    "text",
    [
        "[NP a/DT 1/2/CD ] naps/VBZ [/(",
        "[NP a/DT 1/2/CD] naps/VBZ [/(",
        "[a/DT 1/2/CD] naps/VBZ [/(",
        "My corpus\n# see a/b\n[ a/DT 1/2/CD ]\nnaps/VBZ [/(",
    ],
)
def test_bracketed_chunks(read, text):
    corpus = read(text)
    assert (lines(corpus), corpus[0].chunks) == (["a 1/2 naps ["], ((0, 2, "NP"),))


def test_an_escaped_slash_stays_as_it_does_in_brackets(read):
    assert read("1\\/2/CD cup/NN")[0].words == read("(NP (CD 1\\/2) (NN cup))")[0].words


def test_a_blank_line_between_adjacent_chunks_ends_no_sentence(read):
    text = (
        "=====\n\n[ dogs/NNS ]\n\n[ that/WDT ]\nbark/VBP ./.\n\n[ We/PRP ]\nran/VBD\n=====\nGo/VB"
    )
    assert lines(read(text)) == ["dogs that bark .", "We ran", "Go"]


def test_brown_layout(read):
    corpus = read("\n\n\tThe/at jury/nn-tl said/vbd ./.\n\n\n\tIt/pps did/dod\nSo/rb ./.\n")
    assert lines(corpus) == ["The jury said .", "It did", "So ."]
    assert (corpus[0].tags[1], corpus[0].chunks) == ("nn-tl", None)


@pytest.mark.parametrize("broken", ["a/DT cat naps/VBZ", "[NP a/DT cat/NN", "a/DT ] b/NN"])
def test_a_broken_tagged_sentence_costs_only_itself(read, broken):
    corpus = read(f"[NP we/PRP ] ran/VBD\n{broken}\n#/# 5/CD\n")
    assert (lines(corpus), corpus.problems[0].line) == (["we ran", "# 5"], 2)


def test_penn_pos_files_agree_with_the_trees_and_with_nltk(public, corpora):
    from nltk.chunk import tagstr2tree

    corpus, trees = public("formats/tagged/wsj_0003.pos"), public("wsj-sample/wsj_0003.mrg")
    # The tree of the last sentence lacks its closing quote.
    assert [line.removesuffix(" ''") for line in lines(corpus)] == [
        line.removesuffix(" ''") for line in lines(trees)
    ]
    theirs = tagstr2tree((corpora / "formats/tagged/wsj_0003.pos").read_text("utf-8"))
    assert [[word for word, _ in chunk] for chunk in theirs if not isinstance(chunk, tuple)] == [
        list(s.words[start:end]) for s in corpus for start, end, _ in s.chunks
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Mr. J. Lee's dog isn't in the U.S. now. \"Why?\" he asked. See www.a.org/b, e.g. p.",
            "Mr. J. Lee 's dog is n't in the U.S. now .|\" Why ? \" he asked .|"
            "See www.a.org/b , e.g. p .",
        ),
        (
            "Am 3. Oktober kamen z.B. 1.000,50 € (netto). Er rief: „Halt!“ Es war 1990. Gut.",
            "Am 3. Oktober kamen z.B. 1.000,50 € ( netto ) .|Er rief : „ Halt ! “|Es war 1990 .|"
            "Gut .",
        ),
        (
            "¿Vino la Sra. Díaz? ¡No! Compró pan, etc. El niño —dijo— duerme...",
            "¿ Vino la Sra. Díaz ?|¡ No !|Compró pan , etc.|El niño — dijo — duerme ...",
        ),
    ],
)
def test_sentences_and_words(text, expected):
    assert "|".join(map(" ".join, Tokeniser(text).sentences(text))) == expected


@given(st.text("aZ3 \n.,!?'\"()-¿。@", max_size=40))
def test_tokenising_keeps_every_character(text):
    assert "".join(map("".join, Tokeniser(text).sentences(text))) == "".join(text.split())


@pytest.mark.parametrize(
    ("text", "expected", "starts"),
    [
        ("the cat naps\nwe ran, fast\n", ["the cat naps", "we ran , fast"], [1, 2]),
        ("We\xa0ran\xa0far.\n", ["We ran far ."], [1]),
        ("We ran 10\xa0km.\n", ["We ran 10\xa0km ."], [1]),
        ("It 's 5 p.m. .\nWe ran .\n", ["It 's 5 p.m. .", "We ran ."], [1, 2]),
        ("We ran. It fell.\nGo!\n", ["We ran .", "It fell .", "Go !"], [1, 1, 2]),
        ("We\nran\n.\n\nGo\n", ["We ran .", "Go"], [1, 5]),
        (
            "A title\n\nThe old cat, who was tired, slept on\nthe mat. We left.\n",
            ["A title", "The old cat , who was tired , slept on the mat .", "We left ."],
            [1, 3, 4],
        ),
    ],
)
def test_plain_text_layouts(read, text, expected, starts):
    corpus = read(text)
    assert (lines(corpus), [sentence.line for sentence in corpus]) == (expected, starts)
    assert (corpus.sources[0].format, set(corpus[0].tags)) == ("text", {""})


@pytest.mark.parametrize(
    "text",
    [
        "Dogs bark\nCats nap\nBirds sing\n",
        "(He said so.) She (the cook) left.\nTea and/or coffee, he/she asked.\n",
        "I am 5\nWe are many more than that\nSo it goes on\n",
        "Yes, he said, fine\nNo, she said, never\n",
        "So am I\n",
        "We ran 10 km.\nShe has 3\n",
        "小猫 睡觉 了。\n",
    ],
)
def test_prose_is_not_taken_for_annotation(text):
    assert recognise_format(text).name == "text"


@pytest.mark.parametrize(
    "text",
    [
        "<html><body>Some words here</body></html>",
        "S (NP (DT the) (NN cat\nVP (VBZ naps) (RB now\n",
        "the DT B-NP\ncat\nnaps VBZ\nnow RB B-ADVP x y\n",
        "the/DT cat/NN naps on the old mat\n",
        '{\n "sentences": ["the cat naps"]\n}',
        "the\tcat\tnaps\there\tnow\tand\tthen\n",
        "The_DT cat_NN naps_VBZ here\n",
    ],
)
def test_a_damaged_or_foreign_file_does_not_become_plain_text(read, text):
    with suppress(InputError):
        assert read(text).problems


def test_notes_among_annotated_files_are_passed_over(saved, tmp_path):
    saved("We tagged these by hand.", "c/notes.txt")
    saved("we/PRP ran/VBD", "c/a.txt")
    corpus = read_corpus(tmp_path / "c")
    assert lines(corpus) == ["we ran"]
    assert "plain text among annotated files" in corpus.notes[0].message


PIECES = [
    *("\n", "\n", "\n\n", " ", "\t", "\xa0", ",", '"', "a", "NN", "B-NP", "0", "1", "2", "_", "#"),
    *("#BOS 1\n", "#EOS 1\n", "#500", "%%", "a N -- -- 0\n", "a N -- -- 500\n", "1-2", "1.1"),
    *("1 a _ X _ _ 0 r _ _\n", "(S ", ")", "0=a", "[", "]", "a/N", "<NC>", "</NC>", "<s>", "</s>"),
    *('<t id="a" word="a"/>', "<alpino_ds>", "</alpino_ds>", "<node>", "</node>", "."),
    *('<node word="a" begin="0"/>', '<node index="1"/>', '{"version":1,"words":["a"]}'),
]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_no_text_makes_a_reader_or_detection_raise(text):
    recognise_format(text)
    for format in FORMATS.values():
        try:
            corpus = format.read(text, "file")
        except InputError:
            assert format.is_read_whole, "a file that is read in pieces loses only the bad ones"
        else:
            assert all(all(sentence.words) for sentence in corpus)
