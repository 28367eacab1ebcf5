"""Convert the sheets of an Excel workbook (.xlsx) to CSV, with a line for each row."""

import csv
import io
import re
from datetime import datetime, timedelta

from engine.data.formats.office.package import ExtractedText, OfficePackage, attribute
from engine.data.formats.xml_stream import XmlHandler
from engine.support import limits
from engine.support.errors import InputError, Problem

_CELL = re.compile(r"([A-Z]{1,3})\d+")
_ESCAPE = re.compile(r"_x([0-9A-CE-F][0-9A-F]{3}|D[0-7][0-9A-F]{2})_")
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^\]hms]*\]|\[[^\]]{3,}\]')
# The number formats that every workbook has, as far as they are dates and times.
_BUILT_IN = {
    **dict.fromkeys(map(str, (*range(14, 18), 22)), "d"),
    **dict.fromkeys(map(str, (*range(18, 22), 45, 46, 47)), "h"),
}


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


class _Workbook(XmlHandler):
    def __init__(self) -> None:
        self.sheets: list[dict[str, str]] = []
        self.epoch = datetime(1899, 12, 30)

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        if name == "sheet":
            self.sheets.append(attributes)
        elif name == "workbookPr" and attributes.get("date1904") in ("1", "true"):
            self.epoch = datetime(1904, 1, 1)


class _Styles(XmlHandler):
    """``formats`` has the number format of each style."""

    def __init__(self) -> None:
        self.formats: dict[str, str] = {}
        self._codes, self._in_cell_styles = dict(_BUILT_IN), False

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        if name == "numFmt":
            code = _LITERAL.sub("", attributes.get("formatCode", "")[:255].lower())
            self._codes[attributes.get("numFmtId", "")] = code
        elif name == "cellXfs":
            self._in_cell_styles = True
        elif name == "xf" and self._in_cell_styles:
            self.formats[str(len(self.formats))] = self._codes.get(
                attributes.get("numFmtId", ""), ""
            )

    def end(self, name: str, text: str) -> None:
        self._in_cell_styles &= name != "cellXfs"


class _Strings(XmlHandler):
    """Collects strings, joining their runs of text and leaving out phonetic readings."""

    def __init__(self) -> None:
        self.strings: list[str] = []
        self._runs: list[str] = []
        self._is_phonetic = False

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        self._is_phonetic |= name == "rPh"

    def end(self, name: str, text: str) -> None:
        if name == "t" and not self._is_phonetic:
            self._runs.append(text)
        elif name == "rPh":
            self._is_phonetic = False
        elif name == "si":
            self.strings.append(self._take())

    def _take(self) -> str:
        text, self._runs = _unescape("".join(self._runs)), []
        return " ".join(text.splitlines())


class _Sheet(_Strings):
    def __init__(self, file: str, shared: list[str], styles: _Styles, epoch: datetime) -> None:
        super().__init__()
        self._file, self._shared, self._styles, self._epoch = file, shared, styles, epoch
        self.rows: dict[int, dict[int, str]] = {}
        self.spoiled: list[tuple[int, str]] = []
        self._row = self._column = 0
        self._cell: dict[str, str] = {}

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        super().start(name, attributes, line)
        if name == "row":
            number = attributes.get("r", "")[:12]
            self._row, self._column = int(number) if number.isdecimal() else self._row + 1, 0
        elif name == "c":
            self._cell, self._column = attributes, self._column + 1
            if match := _CELL.fullmatch(attributes.get("r", "")):
                places = enumerate(reversed(match[1]))
                self._column = sum(26**at * (ord(letter) - ord("@")) for at, letter in places)

    def end(self, name: str, text: str) -> None:
        super().end(name, text)
        if name in ("v", "is") and (value := self._take() if name == "is" else self._value(text)):
            self.rows.setdefault(max(self._row, 1), {})[self._column] = value

    def _value(self, text: str) -> str:
        kind = self._cell.get("t", "n")
        if kind == "s":
            if not (text.isdecimal() and len(text) < 12 and int(text) < len(self._shared)):
                cause = "the file is damaged: the text of a cell is missing"
                raise InputError(Problem(self._file, self._row, cause))
            return self._shared[int(text)]
        if kind == "b":
            return "TRUE" if text == "1" else "FALSE"
        if kind == "e":
            self.spoiled.append((self._row, text))
        try:
            return (
                self._number(float(text)) if kind == "n" else " ".join(_unescape(text).splitlines())
            )
        except (ValueError, OverflowError):
            return text

    def _number(self, number: float) -> str:
        code = self._styles.formats.get(self._cell.get("s", "0"), "")
        if "d" in code or "y" in code:
            moment = self._epoch + timedelta(seconds=round(number * 86400))
            return str(moment).removesuffix(" 00:00:00")
        if "h" in code or "s" in code:
            minutes, milliseconds = divmod(round(number * 86_400_000), 60_000)
            seconds = f"{milliseconds / 1000:06.3f}".removesuffix(".000")
            return f"{minutes // 60}:{minutes % 60:02}:{seconds}"
        return f"{number:.15g}"


def _as_csv(rows: dict[int, dict[int, str]], file: str, room: int) -> str:
    """Write rows as CSV of about ``room`` characters at most. A single column is not quoted.

    The commas and quotation marks of a single column belong to its text.
    """
    used = {column for cells in rows.values() for column in cells}
    columns, height = range(min(used), max(used) + 1), max(rows)
    # A small file can expand hugely, by naming a distant cell or repeating a long string.
    if height * len(columns) + sum(len(v) for c in rows.values() for v in c.values()) > room:
        cause = f"the sheet is over the limit on unpacked size, {limits.UNPACKED_BYTES >> 20:,} MB"
        raise InputError(Problem(file, None, cause))
    out, last = io.StringIO(), 0
    writer = csv.writer(out, lineterminator="\n")
    for number, cells in sorted(rows.items()):
        out.write(("," * (len(columns) - 1) + "\n") * (number - last - 1))
        if len(columns) == 1:
            out.write(f"{cells[columns[0]]}\n")
        else:
            writer.writerow([cells.get(column, "") for column in columns])
        last = number
    return out.getvalue()


def extract_sheets(package: OfficePackage, part: str) -> list[ExtractedText]:
    """Convert each visible, non-empty sheet to CSV. ``part`` is the path of the workbook part."""
    workbook, strings, styles = _Workbook(), _Strings(), _Styles()
    package.parse(part, workbook)
    related = package.relationships(part)
    parts = {each.kind: each.part for each in related.values()}
    for kind, handler in (("sharedStrings", strings), ("styles", styles)):
        if kind in parts:
            package.parse(parts[kind], handler)
    extracts, room = [], limits.UNPACKED_BYTES
    for attributes in workbook.sheets:
        name, found = attributes.get("name", ""), related.get(attribute(attributes, "id"))
        if attributes.get("state", "visible") != "visible":
            package.note(f"the hidden sheet “{name}” is passed over")
        elif found and found.kind == "worksheet":
            sheet = _Sheet(package.file, strings.strings, styles, workbook.epoch)
            package.parse(found.part, sheet)
            if sheet.rows:
                extracts.append(ExtractedText(name, _as_csv(sheet.rows, package.file, room)))
                room -= len(extracts[-1].text)
            for row, value in sheet.spoiled[:1]:
                package.note(
                    f"row {row:,} of “{name}” has the error {value}. Excel takes text that starts "
                    "with - or = for a formula; type an apostrophe before it"
                )
    return extracts
