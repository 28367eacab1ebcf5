"""What we write, against the rules of the programs that will read it."""

import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

from engine import read_corpus, score, write_corpus
from engine.data.corpus.builder import build_corpus

CASES = Path(__file__).with_name("cases")


def converted(corpus, path):
    write_corpus(corpus, path)
    return path.read_text("utf-8"), read_corpus(path)


def with_ids(*names):
    record = read_corpus(CASES / "smiley.conllu").record(0)
    return build_corpus(replace(record, fields={**record.fields, "id": name}) for name in names)


def test_corpus_search_gets_one_tree_in_each_wrapper(read, tmp_path):
    corpus = read_corpus(CASES / "vroot.mrg")
    text, reread = converted(corpus, tmp_path / "x.psd")
    assert text.startswith("( (VROOT (S ")
    assert score(corpus, reread, protocol="evalb").score.f1 == 100
    text, _ = converted(read("( (UH Oh) (. !))\n(ROOT (S (N we) (V ran)))"), tmp_path / "x.psd")
    assert text == "( (VROOT (UH Oh) (. !)))\n\n( (S (N we) (V ran)))\n\n"


def test_corpus_search_gets_only_its_own_comments(tmp_path):
    text, _ = converted(read_corpus(CASES / "smiley.conllu"), tmp_path / "x.psd")
    assert text.startswith("// text = Gut ;-)\n( (X ")
    text, _ = converted(read_corpus(CASES / "block-comment.psd"), tmp_path / "x.psd")
    assert text == (CASES / "block-comment.psd").read_text("utf-8")


def test_export_numbers_each_sentence_once_and_keeps_its_id(tmp_path):
    names = ["a", "1", "7", "b 2", "7"]
    text, reread = converted(with_ids(*names), tmp_path / "x.export")
    assert re.findall(r"#BOS (\S+)", text) == re.findall(r"#EOS (\S+)", text) == list("12789")
    assert [sentence.id for sentence in reread] == names


def test_tiger_xml_follows_its_schema_and_keeps_the_fields(tmp_path):
    names = ["a", "1", "s1_1x", "7:ü,?>"]
    corpus = with_ids(*names)
    text, reread = converted(corpus, tmp_path / "x.xml")
    root = ElementTree.fromstring(text)
    assert {(*s.attrib, *(child.tag for child in s)) for s in root.iter("s")} == {("id", "graph")}
    ids = [node.get("id") for node in root.iter() if "id" in node.attrib]
    assert len(set(ids)) == len(ids) and all(re.fullmatch(r"[a-z][\w.-]*", at, re.A) for at in ids)
    assert [sentence.fields for sentence in reread] == [sentence.fields for sentence in corpus]
