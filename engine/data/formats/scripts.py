"""The word separators and sentence-final marks of the world's scripts, for the tokeniser.

The character classes are Unicode's properties, with the few changes that the comments explain.
"""

import unicodedata

import regex  # type: ignore[import-untyped, unused-ignore]


def compile_pattern(pattern: str) -> regex.Pattern[str]:
    """Compile a regular expression that may use set operations, such as ``[a-z--aeiou]``."""
    return regex.compile(pattern, regex.VERSION1)


LETTER = r"[\p{L}\p{M}]"
APOSTROPHE = "['’]"
# Scripts that put no space between words.
IDEOGRAPHIC = r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Yi}ー]"
UNSPACED = rf"[{IDEOGRAPHIC}\p{{Line_Break=Complex_Context}}\p{{Tibetan}}\p{{Javanese}}\p{{Bali}}]"
ETHIOPIC_WORDSPACE = "፡"

# Unicode files these under punctuation, but they are written as parts of words: Armenian's marks
# of intonation, Hebrew's geresh, signs of abbreviation, Tibetan's tsheg, Burmese particles and
# Mongolian's joiners.
_PARTS_OF_WORDS = frozenset("՚՛՜՞՟׳״॰৽੶૰་༌၌၍၎၏᠇᠊")
# The Burmese, Javanese and Armenian commas are left out. Tibetan's shads, Hebrew's sof pasuq,
# Thai's section marks and the Greek question mark are added.
_FINAL = compile_pattern(r"[\p{Sentence_Terminal}--[၊꧈․]]|[…།-༒༔׃๚๛\u037e]|\.\.\.|፡፡")
_DANDA_SCRIPTS = r"[\p{Devanagari}\p{Bengali}\p{Gurmukhi}\p{Oriya}]"
# ASCII substitutes for a script's final mark. They end a sentence only after that script's letters.
_STAND_INS = {
    ";": compile_pattern(r"\p{Greek}"),
    ":": compile_pattern(r"\p{Armenian}"),
    "::": compile_pattern(r"\p{Ethiopic}"),
    **dict.fromkeys(("|", "||"), compile_pattern(_DANDA_SCRIPTS)),
}
_PAIRED = r"""[\p{Ps}\p{Pe}\p{Pi}\p{Pf}"]"""
# Marks that separate two words even with no space beside them.
INNER_MARKS = "|".join(
    (
        r"፡፡|፡-|(?<=\p{Ethiopic})::",
        r"(?<!\d)[．،፡]|[．،፡](?!\d)",
        r"[\p{Terminal_Punctuation}՝༔--[\x00-\x7f．،፡\u037e\u0387]]",
        r"[[\p{Ps}\p{Pe}]&&[\u0f00-\u0fff\u3000-\uffff]]",
        rf"(?<={UNSPACED}){_PAIRED}|{_PAIRED}(?={UNSPACED})|(?<={IDEOGRAPHIC})\.(?!\.)",
        rf"(?<={_DANDA_SCRIPTS})\|\|?",
    )
)

# The zero-width space, and the dividers of Runic, Aegean, Ugaritic, Old Persian and Phoenician.
WORD_DIVIDERS = "\u200b᛫⸱\U00010100\U00010101\U0001039f\U000103d0\U0001091f"
NO_BREAK_SPACES = "\xa0\u2007\u202f"


def is_mark(character: str) -> bool:
    """Whether a character is split off the edge of a word. Dashes and most symbols are not."""
    category = unicodedata.category(character)
    return category in ("Ps", "Pe", "Pi", "Pf", "Po", "Sc") and character not in _PARTS_OF_WORDS


def is_final_mark(token: str, word_before: str = "") -> bool:
    """
    >>> is_final_mark("።"), is_final_mark(";", "είναι"), is_final_mark(";", "is")
    (True, True, False)
    """
    script = _STAND_INS.get(token)
    return bool(script.search(word_before) if script else _FINAL.fullmatch(token))
