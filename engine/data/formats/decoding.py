"""Detect the encoding of a file, and decode its bytes to text with uniform line ends."""

import codecs
import re
from typing import NamedTuple

from engine.data.formats.code_pages import guess_code_page
from engine.support.errors import InputError, Problem, SettingError
from engine.support.formatting import format_count

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_NON_ASCII_WORD = re.compile(r"[^\s()<>\"/]*[^\x00-\x7f][^\s()<>\"/]*")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE_BYTES = 8192


class DecodedText(NamedTuple):
    """A decoded text. ``note`` is set when the encoding had to be guessed."""

    text: str
    encoding: str
    note: Problem | None = None


def validate_encoding(name: str) -> str:
    """Return the canonical name of an encoding, or raise ``SettingError`` if it is unknown."""
    try:
        b"".decode(name)
        "".encode(name)
    except LookupError:
        hint = "try utf-8, utf-16, latin-1 or cp1252"
        raise SettingError(f"there is no encoding {name!r}; {hint}") from None
    return codecs.lookup(name).name


def decode(data: bytes, file: str, encoding: str | None = None) -> DecodedText:
    r"""Decode bytes, detecting the encoding unless one is given.

    The text has \n line ends and no byte-order marks. ``file`` is the name for messages.
    """
    if data.startswith(b"SQLite format 3\0"):
        cause = "this is a project or other database, not a corpus; see gi-engine project --help"
        raise InputError(Problem(file, None, cause))
    encoding = validate_encoding(encoding) if encoding else _detect_wide_encoding(data)
    if not (encoding or "").startswith(("utf-16", "utf-32")):
        data = data.rstrip(b"\x00\x1a")
        _refuse_binary(data, file)
    decoded = (
        DecodedText(_decode_strictly(data, file, encoding), encoding)
        if encoding
        else _sniff(data, file)
    )
    return decoded._replace(text=normalise_newlines(decoded.text))


def is_plain_utf8(data: bytes) -> bool:
    """Whether ``decode`` would have nothing to guess, strip or refuse."""
    if b"\0" in data or b"\x1a" in data or _CONTROL.search(data, 0, _SAMPLE_BYTES):
        return False
    return data.isascii() or _is_utf8(data)


def normalise_newlines(text: str) -> str:
    if "\ufeff" in text:
        text = text.replace("\ufeff", "")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _line_at(data: bytes, position: int) -> int:
    return 1 + (data.count(b"\n", 0, position) or data.count(b"\r", 0, position))


def _detect_wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero half of each space, bracket and Latin letter.
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > 1 + len(sample) / 16 and min(even, odd) < max(even, odd) / 4:
        encoding = "utf-16-le" if odd > even else "utf-16-be"
        if not _CONTROL.search(sample.decode(encoding, "ignore").encode()):
            return encoding
    return None


def _refuse_binary(data: bytes, file: str) -> None:
    sample = data[:_SAMPLE_BYTES]
    if b"\0" in data or len(_CONTROL.findall(sample)) > 2 + len(sample) / 100:
        first = _CONTROL.search(data)
        line = _line_at(data, first.start() if first else 0)
        raise InputError(Problem(file, line, "this is a binary file, not text"))


def _decode_strictly(data: bytes, file: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        cause = f"this is not valid {encoding} text; choose another encoding (--encoding)"
        raise InputError(Problem(file, _line_at(data, error.start), cause)) from None


def _sniff(data: bytes, file: str) -> DecodedText:
    # Text in a code page is almost never valid UTF-8, so this outranks even a declaration,
    # which editors leave as it is when they save a file anew.
    try:
        return DecodedText(data.decode("utf-8"), "utf-8")
    except UnicodeDecodeError as error:
        line = _line_at(data, error.start)
    if declared := _DECLARED.match(data):
        try:
            encoding = validate_encoding(declared[1].decode())
            if not encoding.startswith("utf"):
                return DecodedText(data.decode(encoding), encoding)
        except (SettingError, UnicodeDecodeError):
            pass  # The declaration is wrong, so the bytes must speak for themselves.
    data = data.replace(codecs.BOM_UTF8, b"")
    return _decode_with_stray_bytes(data, file, line) or _decode_code_page(data, file, line)


def _decode_with_stray_bytes(data: bytes, file: str, line: int) -> DecodedText | None:
    """Decode UTF-8 that has a few cp1252 characters pasted in, or return None if it is not that."""
    text = data.decode("utf-8", "surrogateescape")
    stray = len(_STRAY_BYTE.findall(text))
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    # If whole lines are in another encoding, their code page is guessed instead.
    shared = (row for row in text.splitlines() if _STRAY_BYTE.search(row))
    if sound < 3 * stray or all(_STRAY_BYTE.sub("", row).isascii() for row in shared):
        return None
    text = _STRAY_BYTE.sub(
        lambda match: bytes([ord(match.group()) & 0xFF]).decode("cp1252", "replace"), text
    )
    message = f"this file is UTF-8 but for {format_count(stray, 'byte')}, read as cp1252"
    return DecodedText(text, "utf-8", Problem(file, line, message))


def _decode_code_page(data: bytes, file: str, line: int) -> DecodedText:
    lines = [row for row in data.splitlines() if not row.isascii()]
    foreign = [row for row in lines if not _is_utf8(row)]
    encoding = guess_code_page(b"\n".join(foreign))
    if encoding is None:
        cause = "the encoding of this file is unknown; name it (--encoding)"
        raise InputError(Problem(file, line, cause))
    # Files joined from several sources mix encodings. In one with two bytes a letter, a few
    # lines are valid UTF-8 by chance.
    two_byte = len(b"\xb0\xe0".decode(encoding, "replace")) == 1
    mixed = len(foreign) < len(lines) / (2 if two_byte else 1)
    if mixed:
        rows = data.splitlines(keepends=True)
        text = "".join(row.decode("utf-8" if _is_utf8(row) else encoding) for row in rows)
    else:
        text = _decode_strictly(data, file, encoding)
    example = _NON_ASCII_WORD.search(foreign[0].decode(encoding))
    message = (
        f"{'some lines are' if mixed else 'this file is'} not UTF-8; read as {encoding}, which "
        f"gives “{example.group()[:40] if example else ''}”. If that is wrong, choose another "
        "encoding (--encoding)"
    )
    return DecodedText(text, encoding, Problem(file, line, message))


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True
