"""Read the parts of an Office Open XML package, and the relationships that locate them."""

import posixpath
from collections.abc import Callable
from typing import NamedTuple

from engine.data.formats.xml_stream import XmlHandler, parse_xml
from engine.support.errors import InputError, Problem


class Relationship(NamedTuple):
    kind: str
    part: str


class ExtractedText(NamedTuple):
    """The text of a document or sheet, a paragraph or row a line. ``name`` is the sheet's name."""

    name: str
    text: str


class _Relationships(XmlHandler):
    def __init__(self, folder: str) -> None:
        self._folder = folder
        self.found: dict[str, Relationship] = {}

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        if name == "Relationship" and attributes.get("TargetMode") != "External":
            part = posixpath.normpath(
                posixpath.join("/", self._folder, attributes.get("Target", ""))
            )
            kind = attributes.get("Type", "").rpartition("/")[2]
            self.found[attributes.get("Id", "")] = Relationship(kind, part.lstrip("/"))


class OfficePackage:
    """An Office Open XML package.

    Args:
        file: The file's name, for messages.
        unpack: Returns a part's bytes, within the size limit, or None if the part is missing.
    """

    def __init__(self, file: str, unpack: Callable[[str], bytes | None]) -> None:
        self.file, self._unpack = file, unpack
        self.notes: list[Problem] = []

    def note(self, message: str) -> None:
        self.notes.append(Problem(self.file, None, message))

    def parse(self, part: str, handler: XmlHandler) -> None:
        if (data := self._unpack(part)) is None:
            raise InputError(Problem(self.file, None, f"the file is damaged: {part} is missing"))
        parse_xml(data, f"{self.file}/{part}", handler)

    def relationships(self, part: str = "") -> dict[str, Relationship]:
        """Read a part's relationships, keyed by id. With no part, read those of the package."""
        folder, name = posixpath.split(part)
        handler, path = _Relationships(folder), posixpath.join(folder, "_rels", f"{name}.rels")
        if data := self._unpack(path):
            parse_xml(data, f"{self.file}/{path}", handler)
        return handler.found

    def main_part(self) -> str:
        parts = (r.part for r in self.relationships().values() if r.kind == "officeDocument")
        return next(parts, "")


def attribute(attributes: dict[str, str], name: str) -> str:
    """The value of an XML attribute, whatever its namespace prefix."""
    return next((v for key, v in attributes.items() if key.rpartition(":")[2] == name), "")
