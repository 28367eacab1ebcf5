"""Parse an XML file one sentence at a time, so that an error loses only its own sentence.

Each piece is parsed without the document type. No entity is therefore ever declared to the
parser, and none can be expanded or fetched.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from engine.data.corpus.builder import CorpusBuilder
from engine.data.corpus.record import Record
from engine.data.corpus.transforms import BrokenSentence
from engine.data.formats.base import FIXED_COLUMNS

ParsedT = TypeVar("ParsedT")

USES_ENTITY = "this uses an XML entity, and entities are not expanded; write the text itself"
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_UNDEFINED_ENTITY = expat.errors.codes[expat.errors.XML_ERROR_UNDEFINED_ENTITY]


def field_name(attribute: str) -> str:
    return attribute + "_" if attribute in FIXED_COLUMNS else attribute


def as_columns(nodes: list[dict[str, str]]) -> dict[str, list[str]]:
    """The attributes of several nodes, as one list for each name."""
    names = dict.fromkeys(name for node in nodes for name in node)
    return {field_name(name): [node.get(name, "") for node in nodes] for name in names}


def is_in_comment(text: str) -> bool:
    opened = text.rfind("<!--") if "!" in text else -1
    return opened >= 0 and text.find("-->", opened) < 0


def strip_xml_comments(text: str) -> str:
    if "<!--" not in text or (end := text.rfind("-->") + 3) < 3:
        return text
    return _COMMENT.sub(lambda match: "\n" * match.group().count("\n"), text[:end]) + text[end:]


def _parse_element(piece: str) -> Element:
    tree, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = tree.start, tree.end
    parser.CharacterDataHandler = tree.data
    parser.Parse(piece, True)
    return tree.close()


def explain_xml_error(error: expat.ExpatError) -> str:
    if error.code == _UNDEFINED_ENTITY:
        return USES_ENTITY
    return f"the XML is malformed ({expat.ErrorString(error.code)})"


def parse_sentence_elements(
    text: str, name: str, word_element: str, builder: CorpusBuilder
) -> Iterator[tuple[int, Element]]:
    """Each well-formed ``name`` element with its line. Words outside any are reported."""
    return parse_sentences(text, name, word_element, builder, _parse_element)


def parse_sentences(
    text: str, name: str, word_element: str, builder: CorpusBuilder, parse: Callable[[str], ParsedT]
) -> Iterator[tuple[int, ParsedT]]:
    """As ``parse_sentence_elements``, with any parser, which may raise ``ExpatError``."""
    text = strip_xml_comments(text)
    if (declared := text.find("<!ENTITY")) >= 0:
        builder.note(text.count("\n", 0, declared) + 1, "XML entities are not expanded")
    starts = [match.start() for match in re.finditer(rf"<{name}(?=[\s>/]|\Z)", text)]
    closing, word = re.compile(rf"</{name}\s*>"), re.compile(rf"<{word_element}[\s>]")
    line, counted_to = 1, 0
    for start, limit in zip([-1, *starts], [*starts, len(text)], strict=True):
        end = 0
        if start >= 0:
            line, counted_to = line + text.count("\n", counted_to, start), start
            closed = closing.search(text, start, limit)
            end = closed.end() if closed else limit
            try:
                yield line, parse(text[start:end])
            except expat.ExpatError as error:
                if closed:
                    cause = f"{explain_xml_error(error)}; the sentence is left out"
                    builder.report_problem(line + error.lineno - 1, cause)
                else:
                    why = "the file is cut short" if limit == len(text) else f"</{name}> is missing"
                    builder.report_problem(line, f"this sentence is never closed: {why}")
        if stray := word.search(text, end, limit):
            place = line + text.count("\n", counted_to, stray.start())
            builder.report_problem(
                place, f"these words are in no <{name}> element, and are left out"
            )


def add_elements(
    elements: Iterable[tuple[int, Element]],
    sentence: Callable[[Element, int, CorpusBuilder], Record],
    builder: CorpusBuilder,
) -> None:
    for line, element in elements:
        try:
            builder.add(sentence(element, line, builder))
        except BrokenSentence as error:
            builder.report_problem(line, f"{error}; the sentence is left out")
