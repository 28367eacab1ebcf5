"""Work on whole columns must agree with plain splitting, an XML parser, and records."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import read_corpus, sample_corpus, write_corpus
from engine.data.corpus.builder import build_corpus
from engine.data.corpus.record import Record
from engine.data.formats import batches, tiger
from engine.data.formats.columns import split_at_spaces
from engine.data.formats.grid import split_lines
from engine.data.formats.registry import FORMATS
from engine.data.formats.xml_columns import check_document, read_elements
from tests.engine.data.formats.samples import sample

# Cells are compared eight bytes at a time, up to 64.
CELLS = [f"{'é' * size}{end}" for size in (0, 3, 4, 31, 32) for end in ("", "a", "b", "ab")]


@settings(max_examples=100)
@given(st.lists(st.sampled_from([*CELLS, *" \t\n\n\xa0"]), max_size=40).map("".join))
def test_a_grid_has_the_cells_of_each_line(text):
    lines = enumerate(map(split_at_spaces, text.split("\n")), 1)
    found = [(row.line, row.cells) for row in split_lines(text, split_at_spaces, is_plain=True)]
    assert found == [(number, cells) for number, cells in lines if cells]


@pytest.mark.parametrize(
    "inside",
    [
        '<a/><b ></b ><c  d = "1\t2\n&#10;&#x41;&#065;&amp;lt;>/>" e=""><f/></c>',
        "<t id='q' word='a\"b' pos=\"'\"/>",
        'it\'s /> <t word="é"/>',
        'say "hi" or a="b" <t word="x"/>',
        'one " <t word="x"/>',
        '<![CDATA[<t word="x"/>]]>',
        '<?note a="b"?>',
    ],
)
def test_elements_are_those_that_a_parser_finds(inside):
    documents = ["<s/>", f'<s id="1">{inside}</s>', '<s><t word="z"/></s>']
    nodes = [node for each in documents for node in ElementTree.fromstring(each).iter()]
    above = {child: at for at, node in enumerate(nodes) for child in node}
    elements = read_elements(list(map(check_document, documents)))
    spell = elements.strings.lookup
    assert spell(elements.names) == [node.tag for node in nodes]
    assert elements.parents.tolist() == [above.get(node, -1) for node in nodes]
    found = zip(elements.holders, spell(elements.keys), spell(elements.values), strict=True)
    assert list(found) == [(at, *item) for at, node in enumerate(nodes) for item in node.items()]


@pytest.mark.parametrize("name", ["conllu", "conll", "heads", "corenlp", "export4", "tiger"])
def test_strings_are_numbered_as_they_are_from_records(name):
    corpus = FORMATS[name].read(sample(name), "file")
    assert corpus.strings == build_corpus(corpus.records(), "file").strings


@pytest.mark.parametrize("name", ["conllu", "conll", "heads", "export", "tiger"])
def test_the_size_of_a_batch_changes_nothing(name, tmp_path, monkeypatch):
    records = list(sample_corpus()[:12].records())
    records[4] = replace(records[4], tags=["A B", *records[4].tags[1:]])
    records[5] = Record(["a\tb", "#500"], fields={"id": "7"})
    corpus, paths = build_corpus(records), [tmp_path / "whole", tmp_path / "parted"]
    losses = write_corpus(corpus, paths[0], format=name)
    expected = list(read_corpus(paths[0], format=name).records())
    monkeypatch.setattr(batches, "PROGRESS_STEP", 5)
    monkeypatch.setattr(tiger, "_SENTENCES_AT_ONCE", 5)
    assert write_corpus(corpus, paths[1], format=name) == losses
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert list(read_corpus(paths[1], format=name).records()) == expected
    assert name == "tiger" or "“A B” in sentence 5, “a\tb” in sentence 6" in "".join(losses)


@pytest.mark.parametrize(
    "old, new",
    [
        ("", ""),
        (' idref="s2_1"', " idref = 's2_1'"),
        (' id="s2_1"', ' id="&#115;2_1"'),
        (' id="s2_1"', '\tid="s2_1"'),
        ('word="a"', "word='a'"),
    ],
)
def test_tiger_ids_match_however_they_are_spelled(old, new):
    sentence = (
        '<s id="s#"><t id="s#_1" word="a"/><t id="s#_2" word="s#_1"/><nt id="s#_9" cat="S">'
        '<edge idref="s#_1"/><edge idref="s#_2"/></nt></s>\n'
    )
    text = "".join(sentence.replace("#", number) for number in "123").replace(old, new)
    corpus = tiger.read(text.replace('idref="s3_2"', 'idref="s3_7"'), "file")
    assert corpus[1].word_fields["id"] == ("s2_1", "s2_2") and corpus[1].words == ("a", "s2_1")
    assert corpus.record(1).parents == [0, 0]
    assert ["“s3_7”" in problem.message for problem in corpus.problems] == [True]
