"""Translate Java regular expressions, which Tregex patterns use, for the ``regex`` package."""

import re
from typing import Any, NamedTuple

import regex  # type: ignore[import-untyped, unused-ignore]

# Java keeps these to ASCII unless the expression has (?U).
_POSIX = {
    **{"Lower": "a-z", "Upper": "A-Z", "Alpha": "a-zA-Z", "Digit": "0-9", "Alnum": "a-zA-Z0-9"},
    **{"Punct": r"!-/:-@\[-`{-\~", "Graph": r"!-\~", "Print": r" -\~", "Blank": r" \t"},
    **{"Cntrl": r"\x00-\x1f\x7f", "XDigit": "0-9a-fA-F", "Space": r" \t-\r", "ASCII": r"\x00-\x7f"},
}
_SHORTHANDS = {"w": "a-zA-Z0-9_", "d": "0-9", "s": r" \t-\r"}
_SPACES = {
    "h": r" \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000",
    "v": r"\n-\r\x85\u2028\u2029",
}
_JAVA_PROPERTIES = {
    **{"javaLowerCase": "Lowercase", "javaUpperCase": "Uppercase", "javaLetter": "L"},
    **{"javaDigit": "Nd", "javaAlphabetic": "Alphabetic", "javaIdeographic": "Ideographic"},
}
# Java folds case letter by letter, so ß is not ss.
_SIMPLE_CASE = "(?-f)"
_PIECE = re.compile(
    r"\\Q(?P<quoted>.*?)(?:\\E|\Z)|\\(?P<sign>[pP])\{(?P<property>[^}]*)\}"
    r"|\\x\{(?P<code>[0-9a-fA-F]{1,6})\}|\\0(?P<octal>[0-3]?[0-7]{1,2})|\\k<(?P<group>\w+)>"
    r"|\\u(?P<unit>[0-9a-fA-F]{4})"
    r"|\\(?P<escape>.)|\(\?(?P<flags>[a-zA-Z-]+)(?P<end>[:)])|\[:\^?[a-z]+:\]|\[\^?\]?|.",
    re.DOTALL,
)


class UnsupportedExpression(ValueError):
    def __init__(self, position: int, problem: str, hint: str) -> None:
        super().__init__(problem)
        self.position, self.problem, self.hint = position, problem, hint


class Expression(NamedTuple):
    r"""A compiled expression.

    In Java, \w, \d, \s and (?i) cover only ASCII. ``compiled`` covers all of Unicode, and
    ``in_ascii`` has Java's behaviour, or is None if the two are the same.
    """

    compiled: Any
    in_ascii: Any = None


def compile_expression(source: str) -> Expression:
    r"""Compile a regular expression that is written in Java's syntax.

    >>> bool(compile_expression(r"^[a-b[c-e]]\p{Punct}").compiled.search("d$"))
    True
    """
    # Tregex takes /^$$/ or /^?$/ for that one symbol.
    if len(source) == 3 and source[::2] == "^$" and source[1] != ".":
        source = f"^{re.escape(source[1])}$"
    wide, narrow = (_Translation(source, is_ascii).text for is_ascii in (False, True))
    flags = regex.VERSION1
    compiled = regex.compile(_SIMPLE_CASE + wide, flags)
    in_ascii = None if narrow == wide else regex.compile(_SIMPLE_CASE + narrow, flags)
    return Expression(compiled, in_ascii)


def error_position(error: Exception) -> int:
    """Return the approximate position in the source of an error from the ``regex`` package."""
    return max((getattr(error, "pos", 0) or 0) - len(_SIMPLE_CASE), 0)


class _Translation:
    """The same expression for the ``regex`` package, whose version 1 has Java's nested sets."""

    def __init__(self, source: str, is_ascii: bool) -> None:
        self._is_ascii = is_ascii
        self._flags: set[str] = set()
        self._sets: list[int] = []
        self._pieces: list[str] = []
        for found in _PIECE.finditer(source):
            # Closing a set may replace earlier pieces.
            piece = self._translate(found)
            self._pieces.append(piece)
        self.text = "".join(self._pieces)

    def _translate(self, found: re.Match[str]) -> str:
        if found["quoted"] is not None:
            return "".join(map(self._literal, found["quoted"]))
        if found["property"] is not None:
            return self._property(found["property"], found["sign"])
        if number := found["code"] or found["unit"] or found["octal"]:
            return self._literal(chr(int(number, 8 if found["octal"] else 16)))
        if found["group"]:
            return f"(?P={found['group']})"
        if found["escape"]:
            return self._escape(found["escape"])
        if found["flags"] and not self._sets:
            return self._flag_group(found["flags"], found["end"])
        return self._symbol(found[0], found.start())

    def _literal(self, letter: str) -> str:
        if letter.isascii():
            return letter if letter.isalnum() else f"\\x{ord(letter):02x}"
        return letter if self._sets else self._cased(letter)

    def _cased(self, piece: str) -> str:
        folds = self._is_ascii and "i" in self._flags and self._flags.isdisjoint("uU")
        return f"(?-i:{piece})" if folds and not piece.isascii() else piece

    def _property(self, name: str, sign: str) -> str:
        if name in _POSIX and "U" not in self._flags:
            return f"[{'^' * (sign == 'P')}{_POSIX[name]}]"
        return f"\\{sign}{{{_JAVA_PROPERTIES.get(name, name)}}}"

    def _escape(self, letter: str) -> str:
        members = _SPACES.get(letter.lower())
        if self._is_ascii and "U" not in self._flags:
            members = _SHORTHANDS.get(letter.lower(), members)
        if members:
            return f"[{'^' * letter.isupper()}{members}]"
        return f"\\{letter}" if letter.isascii() and letter.isalnum() else self._literal(letter)

    def _flag_group(self, flags: str, end: str) -> str:
        on, _, off = flags.partition("-")
        self._flags.update(on)
        on, off = (re.sub("[uUd]", "", each) for each in (on, off))
        if not on and not off:
            return "(?:" if end == ":" else ""
        return f"(?{on}{off and '-'}{off}{end}"

    def _symbol(self, piece: str, position: int) -> str:
        if piece.startswith("[:"):
            if not self._sets:
                return piece
            hint = r"Write \p{L} for a letter, \p{Lu} for a capital or \p{Punct} for a mark."
            raise UnsupportedExpression(position, f"Java has no class {piece}", hint)
        if piece.startswith("[^") and self._sets and "i" in self._flags:
            problem = "a [^...] inside another set is not supported with (?i)"
            raise UnsupportedExpression(position, problem, "List both cases, and leave (?i) out.")
        if piece[0] == "[":
            self._sets.append(len(self._pieces))
            return piece.replace("]", r"\]")
        if not self._sets:
            return self._cased(piece)
        if piece == "]":
            start = self._sets.pop()
            whole = "".join(self._pieces[start:]) + piece
            del self._pieces[start:]
            return whole if self._sets else self._cased(whole)
        # Doubled, these are set operations that Java lacks.
        doubled = piece == "-" and self._pieces[-1] == "-"
        if piece == "-" and self._pieces[-1] in ("[", "[^"):
            return r"\x2d"
        return self._literal(piece) if piece in "|~" or doubled else piece
