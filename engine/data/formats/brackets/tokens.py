"""Tokenise bracketed text into brackets and atoms (labels and words), and intern the atoms."""

from dataclasses import dataclass

import numpy as np

from engine.data.formats.byte_spans import number_spans
from engine.support.arrays import Array, Bytes, Ints, Longs
from engine.support.jit import kernel

OPEN, CLOSE, END = -1, -2, -3
NOT_FIRST = -1
AFTER_BLANK_LINE = 1 << 14
_LOOKAHEAD = 4


@dataclass(frozen=True, eq=False)
class BracketTokens:
    """The tokens of a bracketed text.

    ``kind`` is OPEN, CLOSE or an atom's number, and is padded with END for looking ahead.
    ``indent`` is NOT_FIRST, or for a line's first token its column, plus AFTER_BLANK_LINE if a
    blank line precedes it. Atom 0 is the empty string. ``line_tokens`` and ``line_bytes`` give the
    first token and the first byte of each line.
    """

    data: bytes
    kind: Ints
    indent: Array
    atoms: list[str]
    line_tokens: Longs
    line_bytes: Longs

    def line_of(self, token: "int | Array") -> Array:
        return np.asarray(np.searchsorted(self.line_tokens, token, side="right"))

    def source(self, start: int, end: int) -> str:
        """Tokens as text: as in the file if they fill whole lines, or else spaced evenly."""
        if self.indent[start] != NOT_FIRST and self.indent[end] != NOT_FIRST:
            first, last = self.line_of(start) - 1, self.line_of(end - 1)
            return self.data[self.line_bytes[first] : self.line_bytes[last]].decode().strip()
        brackets = {OPEN: "(", CLOSE: ")"}
        pieces = (brackets.get(kind) or self.atoms[kind] for kind in self.kind[start:end].tolist())
        return " ".join(pieces).replace("( ", "(").replace(" )", ")")


def scan(text: str, quoted: bool) -> BracketTokens:
    """Tokenise a text. With ``quoted``, a leaf in double quotes is one atom, whatever it holds."""
    data = text.encode()
    padded = np.zeros(len(data) + _LOOKAHEAD, np.uint8)
    padded[: len(data)] = np.frombuffer(data, np.uint8)
    # Pages that are never written take no memory, so room for the worst case is free.
    kind, indent = np.empty(len(padded), np.int32), np.empty(len(padded), np.int16)
    lines = np.empty((2, np.count_nonzero(padded == ord("\n")) + 2), np.int64)
    bounds = np.empty((len(data) + 1, 2), np.int32)
    count, atom_count = _scan(padded, quoted, kind, indent, lines, bounds)
    atoms = ["", *number_spans(padded, bounds[:atom_count], kind[:count])]
    kind[count : count + _LOOKAHEAD], indent[count : count + _LOOKAHEAD] = END, 0
    lines[:, -1] = count, len(data)
    size = count + _LOOKAHEAD
    return BracketTokens(data, kind[:size], indent[:size], atoms, lines[0], lines[1])


@kernel
def _space_width(byte: int, second: int, third: int) -> int:
    """The length of the space that starts with these bytes, or 0. Wide spaces count.

    It takes no array, since numba would count a reference to that at every call.
    """
    if byte == 32 or 9 <= byte <= 13:
        return 1
    if byte == 0xC2 and second == 0xA0:
        return 2
    return 3 if byte == 0xE3 and second == 0x80 and third == 0x80 else 0


@kernel
def _closing_quote(data: Bytes, start: int) -> int:
    """Find the quotation mark that ends a leaf on this line, or -1. data: (bytes,)."""
    at = start + 2
    while data[at] != 0 and data[at] != 10:
        if data[at] == 34 and (data[at + 1] == 41 or (data[at + 1] == 32 and data[at + 2] == 41)):
            return at
        at += 1
    return -1


@kernel
def _scan(
    data: Bytes, quoted: bool, kind: Ints, indent: Array, lines: Longs, bounds: Ints
) -> tuple[int, int]:
    """Fill the token arrays, with 0 for each atom, and return the numbers of tokens and atoms.

    data, kind, indent: (bytes + lookahead,). lines: (2, lines + 1), the first token and byte of
    each line. bounds: (capacity, 2), the range of bytes of each atom in the order of the text.
    """
    at = count = line = column = atoms = 0
    lines[0, 0] = lines[1, 0] = 0
    while at < len(data) - _LOOKAHEAD:
        if data[at] == 10:
            column = 0 if column == NOT_FIRST else AFTER_BLANK_LINE
            at += 1
            line += 1
            lines[0, line], lines[1, line] = count, at
            continue
        width = _space_width(data[at], data[at + 1], data[at + 2])
        if width:
            if column != NOT_FIRST and column % AFTER_BLANK_LINE < 1000:
                column += 8 if data[at] == 9 else 1
            at += width
            continue
        indent[count], column = column, NOT_FIRST
        if data[at] == 40 or data[at] == 41:
            kind[count] = OPEN if data[at] == 40 else CLOSE
            at += 1
        else:
            is_label = count > 0 and kind[count - 1] == OPEN
            end = _closing_quote(data, at) if quoted and data[at] == 34 and not is_label else -1
            if end >= 0:
                start, at = at + 1, end + 1
            else:
                start = end = at
                while data[at] != 0 and data[at] != 40 and data[at] != 41:
                    width = _space_width(data[at], data[at + 1], data[at + 2])
                    # A wide space ends a label, but is part of a word if more of the word follows.
                    if width == 1 or (width and is_label):
                        break
                    at += width if width else 1
                    end = end if width else at
                at = end = max(end, start + 1)
            kind[count], bounds[atoms, 0], bounds[atoms, 1] = 0, start, end
            atoms += 1
        count += 1
    return count, atoms
