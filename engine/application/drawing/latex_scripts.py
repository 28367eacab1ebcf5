"""Typeset non-Latin scripts in LaTeX. Each script gets a macro that chooses an installed font."""

import unicodedata
from itertools import groupby

from engine.application.drawing.latex_text import escape_latex
from engine.application.drawing.layout import is_right_to_left

_WIDE = ("Noto Serif CJK SC", "Noto Sans CJK SC", "Songti SC", "SimSun", "FandolSong-Regular.otf")
_BROAD = ("DejaVu Sans", "Arial Unicode MS", "Arial", "FreeSerif.otf")
_SHAPED = "Arabic Bengali Devanagari Gujarati Hebrew Kannada Malayalam Syriac Tamil Telugu Thai"
_NAMED = [*_SHAPED.split(), "Armenian", "Ethiopic", "Georgian", "Khmer", "Myanmar", "Tibetan"]
_IN_EVERY_TEX = "–—‘’“”„‚…€•"


def script_of(letter: str) -> str:
    """Return the name of a letter's script, or "" if pdfLaTeX can print the letter."""
    if letter < "\u0100" or letter in _IN_EVERY_TEX:
        return ""
    if unicodedata.east_asian_width(letter) in "WF":
        return "Cjk"
    name = unicodedata.name(letter, "?").split()[0].capitalize()
    return name if name in _NAMED else "Other"


def scripts_in(text: str) -> set[str]:
    return set(map(script_of, text)) - {""}


def escape_with_fonts(text: str) -> str:
    r"""Escape text for LaTeX, and wrap each run of another script in its font macro.

    >>> print(escape_with_fonts("5% 猫"))
    5\% \giCjk{猫}
    """
    words = [_word(word) for word in text.split()]
    # In right-to-left text XeTeX reverses the letters of a word, but not the words of a line.
    return " ".join(reversed(words) if is_right_to_left(text.split()) else words)


def _word(word: str) -> str:
    if scripts_in(word) == {"Other"}:  # An accent must be in the same font as its letter.
        return rf"\giOther{{{escape_latex(word)}}}"
    runs = ((script, escape_latex("".join(run))) for script, run in groupby(word, script_of))
    parts = [rf"\gi{script}{{{run}}}" if script else run for script, run in runs]
    return "".join(reversed(parts) if is_right_to_left([word]) else parts)


def font_macro(script: str) -> str:
    """Return the definition of a script's macro, which goes in the preamble after fontspec."""
    own = () if script == "Other" else (f"Noto Serif {script}", f"Noto Sans {script}")
    *others, last = _WIDE if script == "Cjk" else (*own, *_BROAD)
    shaping = f"[Script={script}]" if script in _SHAPED.split() else ""
    choice = rf"\newfontfamily\gi{script}Font{{{last}}}{shaping}"
    for font in reversed(others):
        chosen = rf"\newfontfamily\gi{script}Font{{{font}}}{shaping}"
        choice = f"\\IfFontExistsTF{{{font}}}{{{chosen}}}{{%\n{choice}}}"
    return f"{choice}\n\\newcommand\\gi{script}[1]{{{{\\gi{script}Font #1}}}}"
