"""Detect tokenisation errors in raw text: letters taken for punctuation, and unsegmented words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from engine.data.corpus.normal_form import compose
from engine.data.formats.languages import ENGLISH
from engine.data.formats.scripts import IDEOGRAPHIC, LETTER, UNSPACED, compile_pattern
from engine.data.formats.tokeniser import SAMPLE_SIZE, Tokeniser
from engine.support.formatting import truncate

# The marks that practical orthographies use for glottal stops, length, clicks and vowels. "!" comes
# last, so that a shell does not expand it in the suggested option.
_NAMES = {
    "'": "apostrophe",
    "’": "curly apostrophe",
    "‘": "turned apostrophe",
    ":": "colon",
    "·": "raised dot",
    "?": "question mark",
    "@": "at sign",
    "&": "ampersand",
    "%": "per cent sign",
    "/": "slash",
    "*": "asterisk",
    "!": "exclamation mark",
}
_CANDIDATES = "".join(_NAMES)
_WITH_DIGIT = compile_pattern(r"\p{Ll}\p{M}*[0-9]")
_APOSTROPHES = "'’‘"
_WORD = compile_pattern(rf"[\w{_CANDIDATES}=\-]+")
_ADDRESS = compile_pattern(r"(?<!\S)\S*(://|www\.|@\w+\.\w)\S*")
_IS_LETTER = compile_pattern(rf"[{LETTER}--{UNSPACED}]")
_QUOTE = compile_pattern(
    rf"(?<![\w.,!?…--{UNSPACED}])(?P<opens>['‘’‚])(?!\s|s\b)|(?<=\S)['’‘](?![\w--{UNSPACED}])"
)
_EXAMPLES = 3
# A mark is a likely letter only if it is used as one at least once in this many words.
_RAREST = 100

_UNSPACED = compile_pattern(rf"[{LETTER}&&{UNSPACED}]")
_IDEOGRAPH = compile_pattern(rf"[{IDEOGRAPHIC}--[\p{{Katakana}}ー]]")
# Few words have more ideographs and hiragana, or more letters of Thai and its like.
_LONGEST_IDEOGRAPHIC, _LONGEST_ALPHABETIC = 4, 14

NumberedSentences = Sequence[tuple[int, Sequence[str]]]


@dataclass
class LetterSuggestion:
    """A mark, or some digits, that may be letters. ``line`` is that of the first example."""

    letters: str
    line: int
    examples: list[str]
    is_likely: bool = False

    @property
    def name(self) -> str:
        return _NAMES.get(self.letters, "digits" if len(self.letters) > 1 else "digit")


def suggest_letters(text: str, tokeniser: Tokeniser) -> list[LetterSuggestion]:
    """Find marks that occur in words as punctuation seldom does, the likeliest letters first.

    >>> text = "Ha:lu ka:ka: ni. Su ma!"
    >>> suggest_letters(text, Tokeniser(text))
    [LetterSuggestion(letters=':', line=1, examples=['ka:ka:'], is_likely=True)]
    """
    text = _ADDRESS.sub("", text[:SAMPLE_SIZE]).replace("''", '"')
    words = [
        (line, word, at == 0)
        for line, row in enumerate(text.split("\n"), 1)
        for at, word in enumerate(_WORD.findall(row))
    ]
    found = []
    for mark in _CANDIDATES:
        if mark in tokeniser.letters or mark not in text:
            continue
        holding = [each for each in words if mark in each[1] and _IS_LETTER.search(each[1])]
        cut = [(line, word) for line, word, _ in holding if _is_cut_at(mark, word, tokeniser)]
        if mark in _APOSTROPHES:
            signs = _count_apostrophe_signs(mark, text, [word for _, word, _ in holding], tokeniser)
        else:
            signs = _count_signs(mark, holding, len(words))
        has_inner = any(mark in word[1:-1].strip(_CANDIDATES) for _, word, _ in holding)
        if cut and (signs or (has_inner and mark in _APOSTROPHES)):
            # One sign may be a slip of the keyboard, unless the text is very short.
            is_likely = signs >= max(len(words) / _RAREST, 1 if len(words) < 25 else 2)
            cut.sort(key=lambda each: not _looks_like_letter(mark, each[1]))
            is_likely &= not tokeniser.is_language_sure
            found.append(LetterSuggestion(mark, cut[0][0], _examples(cut), is_likely))
    toned = [(line, word) for line, word, _ in words if _WITH_DIGIT.search(word)]
    if 20 * len(toned) > len(words) and not tokeniser.is_language_sure:
        digits = sorted({*"0123456789"}.intersection("".join(word for _, word in toned)))
        found.append(LetterSuggestion("".join(digits), toned[0][0], _examples(toned)))
    return sorted(found, key=lambda suggestion: not suggestion.is_likely)


def _examples(words: Sequence[tuple[int, str]]) -> list[str]:
    return list(dict.fromkeys(truncate(word, 24) for _, word in words))[:_EXAMPLES]


def _is_cut_at(mark: str, word: str, tokeniser: Tokeniser) -> bool:
    pairs = pairwise(tokeniser.split_run(word))
    return any(left.endswith(mark) or mark in right[:2] for left, right in pairs)


def _looks_like_letter(mark: str, word: str) -> bool:
    """Whether a letter follows the mark, other than as the start of a sentence or of a suffix."""
    for before, each, after in zip(f" {word}", word, word[1:], strict=False):
        if each != mark or not _IS_LETTER.match(after):
            continue
        if before == " ":
            # Stars, slashes and at signs open words for other reasons.
            if mark in "!?" or mark in _APOSTROPHES:
                return True
        # As in Finnish "EU:n", or where a space was forgotten.
        elif _IS_LETTER.match(before) and not (word[:2].isupper() or after.isupper()):
            return True
    return False


def _count_signs(mark: str, holding: Sequence[tuple[int, str, bool]], total: int) -> int:
    signs = sum(_looks_like_letter(mark, compose(word)) for _, word, _ in holding)
    if mark in ":·":
        # Length may be marked only at the end of words. A line's first word may name a speaker.
        last = sum(word.endswith(mark) and not is_first for _, word, is_first in holding)
        return signs + (last if last >= max(3, total / 6) else 0)
    # Unlike punctuation, a letter is not nearly always at the end.
    return signs if 5 * signs >= len(holding) else 0


def _count_apostrophe_signs(mark: str, text: str, words: list[str], tokeniser: Tokeniser) -> int:
    """Count the evidence that an apostrophe is a letter: unpaired ones at the edges of words."""
    alone = edges = 0
    for paragraph in text.split("\n\n"):
        opened = ""
        for quote in _QUOTE.finditer(paragraph):
            edges += quote[0] == mark
            if quote["opens"]:
                alone, opened = alone + (opened == mark), quote[0]
            elif opened:
                opened = ""
            elif quote[0] == mark and _IS_LETTER.match(before := paragraph[quote.start() - 1]):
                alone += not (before == "s" and tokeniser.language is ENGLISH)
        alone += opened == mark
    # Turkish separates a suffix from a name with an apostrophe, so only lower-case words count.
    inner = sum(word[0].islower() and mark in word.strip(_CANDIDATES) for word in words)
    signs = alone + min(inner, 4 * alone)
    return signs if 4 * alone >= edges and signs > 1 else 0


def find_warnings(
    text: str, sentences: NumberedSentences, tokeniser: Tokeniser | None
) -> Iterator[tuple[int, str]]:
    """Yield warnings with their lines. ``tokeniser`` is None for text split only at spaces."""
    suggestions = suggest_letters(text, tokeniser) if tokeniser else []
    if tokeniser and (likely := [each for each in suggestions if each.is_likely]):
        yield min(each.line for each in likely), _offer_letters(likely, tokeniser.letters)
    if clause := _find_unsegmented(sentences):
        yield (
            clause[0],
            f"this script puts no spaces between words, so “{truncate(clause[1], 24)}” is read "
            "as one word. Put spaces between the words first, by hand or with a word segmenter",
        )


def _offer_letters(likely: Sequence[LetterSuggestion], declared: str) -> str:
    marks = " and ".join(f"the {each.name}" for each in likely)
    examples = ", ".join(
        dict.fromkeys(f"“{word}”" for each in likely for word in each.examples[:2])
    )
    letters = declared + "".join(each.letters for each in likely)
    verb, meant = ("is", "it is a letter") if len(likely) == 1 else ("are", "they are letters")
    return (
        f"{marks} {verb} cut off words such as {examples}. If {meant} in this language, say so "
        f'under Extra letters (--letters "{letters}")'
    )


def _find_unsegmented(sentences: NumberedSentences) -> tuple[int, str] | None:
    """Find the first clause that was read as one word, if most of the text is unsegmented."""
    total = unspaced = in_long = neighbours = 0
    first_long = longest = None
    for line, words in sentences:
        total += sum(map(len, words))
        sizes = [0 if word.isascii() else len(_UNSPACED.findall(word)) for word in words]
        neighbours += sum(map(all, pairwise(sizes)))
        for word, size in zip(words, sizes, strict=True):
            if not size:
                continue
            unspaced += size
            ideographs = len(_IDEOGRAPH.findall(word))
            length = ideographs / _LONGEST_IDEOGRAPHIC if ideographs else size / _LONGEST_ALPHABETIC
            if length > 1:
                in_long, first_long = in_long + size, first_long or (line, word)
            elif length > 0.5:
                longest = longest or (line, word)
    if 6 * unspaced < total:
        return None
    if 3 * in_long > unspaced:
        return first_long
    return None if neighbours else first_long or longest
