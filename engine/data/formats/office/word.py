"""Extract the text of a Word document: a line for each paragraph, and tabs between table cells."""

from collections import Counter

from engine.data.formats.office.package import ExtractedText, OfficePackage, attribute
from engine.data.formats.xml_stream import XmlHandler
from engine.support.formatting import format_count

# Properties, deleted text, the second copy of a drawing, and readings above the letters.
_SKIPPED = frozenset(("pPr", "del", "moveFrom", "Fallback", "rt"))
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_LEFT_OUT = {
    "footnoteReference": "footnote",
    "endnoteReference": "endnote",
    "commentReference": "comment",
}


class _Body(XmlHandler):
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.seen: Counter[str] = Counter()
        self._skipping = self._tables = 0
        # A text box has paragraphs of its own inside another.
        self._paragraphs: list[list[str]] = []
        self._cells: list[list[str]] = []

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        if name in _SKIPPED or self._skipping:
            self.seen[name] += not self._skipping
            self._skipping += 1
            return
        self.seen[name] += 1
        if name == "p":
            self._paragraphs.append([])
        elif name == "tbl":
            self._tables += 1
        elif name == "tc" and self._tables == 1:
            self._cells.append([])
        elif name == "sym":
            self._add(_symbol(attribute(attributes, "char")))
        elif name in _CHARACTERS:
            self._add(_CHARACTERS[name])

    def end(self, name: str, text: str) -> None:
        if self._skipping:
            self._skipping -= 1
        elif name == "t":
            self._add(text.replace("\n", " "))
        elif name == "p":
            (self._cells[-1] if self._cells else self.lines).append("".join(self._paragraphs.pop()))
        elif name == "tr" and self._tables == 1:
            self.lines += _row_lines(self._cells)
            self._cells = []
        elif name == "tbl":
            self._tables -= 1

    def _add(self, text: str) -> None:
        if self._paragraphs:
            self._paragraphs[-1].append(text)


def _row_lines(cells: list[list[str]]) -> list[str]:
    """The lines of a table row. A row of one cell is only a frame, so its paragraphs stay apart."""
    if len(cells) == 1:
        return cells[0]
    return ["\t".join(" ".join(" ".join(cell).split()) for cell in cells)]


def _symbol(code: str) -> str:
    try:
        return chr(int(code, 16)).encode().decode()
    except (ValueError, OverflowError):
        return "\ufffd"


def extract_text(package: OfficePackage, part: str) -> list[ExtractedText]:
    body = _Body()
    package.parse(part, body)
    seen = body.seen
    if left_out := [
        format_count(seen[name], noun) for name, noun in _LEFT_OUT.items() if seen[name]
    ]:
        package.note(f"passed over: {', '.join(left_out)}")
    if seen["ins"] or seen["del"] or seen["moveFrom"]:
        package.note("read as if all tracked changes were accepted")
    if seen["sym"]:
        package.note(f"{format_count(seen['sym'], 'symbol')} from a special font may show wrongly")
    return [ExtractedText("", "".join(f"{line}\n" for line in body.lines))]
