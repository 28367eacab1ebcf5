"""Read Alpino XML, the format of the Dutch Alpino and Lassy treebanks."""

import re
from xml.etree.ElementTree import Element

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.corpus import Corpus
from engine.data.corpus.record import Link, Record
from engine.data.corpus.transforms import BrokenSentence, with_terminals
from engine.data.formats.base import Format
from engine.data.formats.conversions import attach_to_root
from engine.data.formats.malt_tab import is_number
from engine.data.formats.xml_sentences import (
    add_elements,
    as_columns,
    field_name,
    is_in_comment,
    parse_sentence_elements,
)

_STRUCTURAL = ("begin", "end", "index", "word", "cat")
_RENAMED = {"rel": "edge", "postag": "morph", "pos": "alpino_pos"}


def recognise(sample: str) -> float:
    return float(bool(re.search(r"<alpino_ds[\s>]", sample)))


def _fields(node: Element) -> dict[str, str]:
    pairs = node.attrib.items()
    return {_RENAMED.get(k, k): v for k, v in pairs if k not in _STRUCTURAL and v != "--"}


def _position(node: Element) -> int:
    if not is_number(node.get("begin", "")):
        raise BrokenSentence(f"the word “{node.get('word')}” has no “begin” to give its position")
    return int(node.attrib["begin"])


def _read_tree(element: Element) -> Record:
    """Build the tree. A node with only an index becomes a secondary edge to the co-indexed node."""
    nodes = list(element.iter("node"))
    above = {child: node for node in nodes for child in node}
    words = sorted((node for node in nodes if node.get("word")), key=_position)
    number = {node: ~at for at, node in enumerate(words)}
    phrases = [node for node in nodes if node.find("node") is not None and node not in number]
    number |= {node: at for at, node in enumerate(phrases)}
    if any(node.find("node") is not None for node in words):
        raise BrokenSentence("a word has nodes inside it")
    word_fields = [_fields(node) for node in words]
    record = Record(
        [node.attrib["word"] for node in words],
        [fields.pop("pt", "") or fields.pop("alpino_pos", "") for fields in word_fields],
        [number[above[node]] if node in above else -1 for node in words],
        labels=[re.sub("^top$", "TOP", node.get("cat", "")) for node in phrases],
        phrase_parents=[number[above[node]] if node in above else -1 for node in phrases],
        word_fields=as_columns(word_fields),
        phrase_fields=as_columns([_fields(node) for node in phrases]),
    )
    indexed = {node.attrib["index"]: at for node, at in number.items() if "index" in node.attrib}
    for node in nodes:
        if node not in number and node in above:
            if node.get("index") not in indexed:
                raise BrokenSentence(f"node {node.get('id', '')} has no word and no known index")
            child = indexed[node.attrib["index"]]
            record.links.append(Link(child, number[above[node]], node.get("rel", "")))
    return record


def _read_sentence(element: Element, line: int, builder: CorpusBuilder) -> Record:
    record = _read_tree(element)
    record.line = line
    text = element.find("sentence")
    said = "".join((text.text or "").split()) if text is not None else ""
    if said and said != "".join("".join(record.words).split()):
        if len((element.findtext("sentence") or "").split()) > len(" ".join(record.words).split()):
            raise BrokenSentence("the tree lacks some of the words in <sentence>")
        builder.note(line, "the words of the tree differ from <sentence>, and are preferred")
    for meta in element.iter("meta"):
        record.fields[field_name(meta.get("name", "meta"))] = meta.get("value", "")
    record.fields["id"] = element.get("id") or (text.get("sentid", "") if text is not None else "")
    comments = (" ".join((comment.text or "").split()) for comment in element.iter("comment"))
    record.fields["comments"] = "\n".join(comments)
    if record.words and not all(record.children()):
        builder.note(line, "a phrase of co-indexed nodes alone is passed over, with its edges")
        record = with_terminals(record, range(len(record.words)))
    return attach_to_root(record)


def read(text: str, file: str) -> Corpus:
    builder = CorpusBuilder(file)
    add_elements(
        parse_sentence_elements(text, "alpino_ds", "node", builder), _read_sentence, builder
    )
    return builder.build()


FORMAT = Format("alpino", "Alpino XML", recognise, read, is_in_comment=is_in_comment)
