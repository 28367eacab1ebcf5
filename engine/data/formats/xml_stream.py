"""Parse a whole XML document as a stream of events, with no entities and within the limits."""

import re
from typing import NoReturn
from xml.parsers import expat

from engine.data.formats.xml_sentences import USES_ENTITY, explain_xml_error
from engine.support import limits
from engine.support.errors import InputError, Problem

_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>\n]*\?>")


class XmlHandler:
    """Receives XML events. Names have no prefix, and ``text`` is the text since the last tag."""

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        pass

    def end(self, name: str, text: str) -> None:
        pass


def parse_xml(document: str | bytes, file: str, handler: XmlHandler) -> None:
    """Parse a document, calling the handler. Raises ``InputError`` at the first error."""
    parser, depth = expat.ParserCreate(), 0
    texts: list[str] = []

    def refuse(cause: str) -> NoReturn:
        raise InputError(Problem(file, parser.CurrentLineNumber, cause))

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > limits.TREE_DEPTH:
            refuse(limits.xml_too_deep())
        texts.clear()
        handler.start(name.rpartition(":")[2], attributes, parser.CurrentLineNumber)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        handler.end(name.rpartition(":")[2], "".join(texts))
        texts.clear()

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = texts.append
    parser.EntityDeclHandler = lambda *_: refuse(USES_ENTITY)
    parser.SkippedEntityHandler = lambda *_: refuse(USES_ENTITY)
    if isinstance(document, str):
        # An editor may have put a blank line above the declaration, which XML forbids.
        document = _DECLARATION.sub(r"\1", document)
    try:
        parser.Parse(document, True)
    except expat.ExpatError as error:
        raise InputError(Problem(file, error.lineno, explain_xml_error(error))) from None
