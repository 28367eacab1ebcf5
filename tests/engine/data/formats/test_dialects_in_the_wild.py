import pytest

from engine import InputError, Project, read_corpus, write_corpus
from engine.data.formats.registry import FORMATS, WRITABLE


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("(S (NN a) (PRN (-LRB- () (NN b) (-RRB- ))) (VBD c))", "a ( b ) c"),
        ('(S ($( ") (NN a) ($( () (NN b) ($( )))', '" a ( b )'),
        ("[S [NP [DT the] [NN dog(s)]] [VP [VBD ran]]]", "the dog(s) ran"),
        ("\\Tree [.S [.NP [.D the ] [.N dog ] ] [.V ran ] ]", "the dog ran"),
        ("The_DT New_York_NNP dog_NN and/or_CC ._.", "The New_York dog and/or ."),
        ("(X He left -LRB- twice -RRB- .)\n(X It cost $3.50 and/or more .)", "He left ( twice ) ."),
    ],
)
def test_every_word_is_found(read, text, words):
    corpus = read(text)
    assert (str(corpus[0]), corpus.problems) == (words, ())


def test_icelandic_is_not_taken_for_cyrillic(read):
    assert str(read("(S (N Það) (V er) (N þú))".encode("latin-1"))[0]) == "Það er þú"


@pytest.mark.parametrize("format", WRITABLE)
@pytest.mark.parametrize("name", ["formats/psd", "formats/cess", "squoia-es/AHK_SQUOIA_ES.xml"])
def test_what_we_write_opens_again_with_no_help(public, tmp_path, name, format):
    corpus = public(name).take(range(min(40, len(public(name)))))
    write_corpus(corpus, tmp_path / "out", format=format)
    assert [len(s.words) for s in read_corpus(tmp_path / "out")] == [len(s.words) for s in corpus]


def test_a_file_that_would_be_taken_for_another_format_says_so(read, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "engine.data.formats.verification.recognise_format", lambda _: FORMATS["text"]
    )
    assert "--format brackets" in write_corpus(read("(S (NN a))"), tmp_path / "a.mrg")[0]


def test_a_project_and_a_treebank_are_told_apart(read, tmp_path):
    Project.create(tmp_path / "p", read("(S (NN a))", "a.mrg")).close()
    with pytest.raises(InputError, match="a project or other database"):
        read_corpus(tmp_path / "p")
    with pytest.raises(InputError, match="not a GI Desktop project"):
        Project.open(tmp_path / "a.mrg")


def test_a_tagset_that_does_not_fit_is_noted(read):
    assert "fits only 0%" in read("the/DT ./.", tagset="stts").notes[0].message
