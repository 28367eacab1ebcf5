"""Split running text in any script into words and sentences.

Words are cut as the treebanks cut them: punctuation apart, ``do n't`` and ``l' homme``, but
abbreviations, numbers, hyphenated words and addresses whole. No character of a word is changed.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from engine.data.corpus.normal_form import compose
from engine.data.formats import abbreviations, languages, scripts
from engine.data.formats.scripts import LETTER, compile_pattern, is_final_mark, is_mark

# A text's conventions are detected from this many characters at its start.
SAMPLE_SIZE = 100_000

_INSIDE = compile_pattern(
    rf"(\.{{3,}}|…|-{{2,}}|—|``|''|(?<=[\w--\d])[,;!?](?=[\w--\d])|{scripts.INNER_MARKS})"
)
_ADDRESS = compile_pattern(r"://|^\W*www\.|\w@\w")
_UNSPACED = compile_pattern(scripts.UNSPACED)
_WHOLE = compile_pattern(r"(?i)['’](s|re|ve|ll|d|m|em|\d\ds?)|n['’]t|-[LR][RSC]B-")
_AFTER_STOP = compile_pattern(rf"(?<![\w.])([\w.]*{LETTER}{{2}})[.!?]\s+\W?(\w)")
_FIRST_LETTER = compile_pattern(r"\p{L}")
_SMALL = compile_pattern(r"\p{Sentence_Break=Lower}")
_CASELESS = compile_pattern(r"\p{Sentence_Break=OLetter}")
_PAUSE = compile_pattern(r"[\p{Terminal_Punctuation}--\p{Sentence_Terminal}]")
_QUOTATIVES = ("と", "って")
_ELLIPSES = ("...", "…")
_CLOSING_QUOTES = frozenset(("”", "’", "''"))
_QUOTES = frozenset("\"'«»“‘„‹›")
_LONGEST_WORD, _LONGEST_ELIDED = 2000, 100
_MOST_REMEMBERED = 200_000
# While a word is being cut, this letter without case stands in for each of the extra letters.
_ANY_LETTER = "ʔ"


class Tokeniser:
    """A tokeniser and sentence splitter whose rules are chosen to suit a text.

    Args:
        sample: The start of the text, from which its language and conventions are detected.
        letters: Characters that are parts of words, and are never split off.

    >>> text = "Dr. Lee didn't pay $3.50 (again)."
    >>> Tokeniser(text).words(text)
    ['Dr.', 'Lee', 'did', "n't", 'pay', '$', '3.50', '(', 'again', ')', '.']
    >>> text = "!Xóõ ka:. ni ka!"
    >>> list(Tokeniser(text, letters=":!").sentences(text))
    [['!Xóõ', 'ka:', '.'], ['ni', 'ka!']]
    """

    def __init__(self, sample: str, letters: str = "") -> None:
        self.letters = letters
        self._masks = {ord(letter): _ANY_LETTER for letter in letters if not letter.isalpha()}
        sample = sample[:SAMPLE_SIZE]
        self.language, self.is_language_sure = languages.detect_language(sample)
        self._is_listed = languages.has_listed_abbreviations(self.language, sample)
        self.has_capitals = _has_capitals(self.mask(sample), self.language)
        self.dividers = "".join(each for each in _dividers(sample) if each not in letters)
        # Elsewhere, as in Czech, a no-break space stands after every short word.
        rare = (each for each in scripts.NO_BREAK_SPACES if sample.count(each) <= sample.count(" "))
        self._spacing = SpaceSplitter(self.dividers, "".join(rare) if self._is_listed else "")
        self._known: dict[str, list[str]] = {}

    def mask(self, text: str) -> str:
        """Replace each extra letter with an ordinary one, so that patterns treat it as a letter."""
        return text.translate(self._masks) if self._masks else text

    def runs(self, text: str) -> list[str]:
        """Split a text at spaces and word dividers. The parts are called *runs*."""
        return self._spacing.split(text)

    def split_run(self, run: str, before: str = "", after: str = "") -> list[str]:
        """The tokens of one run. Its neighbours decide whether a full stop is an abbreviation's."""
        if run.isalnum():
            return [run]
        if tokens := self._known.get(run):
            return tokens
        masked = self.mask(run)
        is_address = _ADDRESS.search(masked) and not _UNSPACED.search(masked)
        tokens = []
        for at, part in enumerate([masked] if is_address else _INSIDE.split(masked)):
            if part:
                tokens += [part] if at % 2 or part.isalnum() else self._pieces(part, before, after)
        if masked != run:
            ends = accumulate(map(len, tokens), initial=0)
            tokens = [run[start:end] for start, end in pairwise(ends)]
        if "." not in run and len(self._known) < _MOST_REMEMBERED:
            self._known[run] = tokens
        return tokens

    def _pieces(self, text: str, before: str, after: str) -> list[str]:
        language = self.language
        if _WHOLE.fullmatch(text) or language.whole.fullmatch(text) or len(text) > _LONGEST_WORD:
            return [text]
        start, end = 0, len(text)
        while start < end - 1 and is_mark(text[start]):
            following = text[start + 1]
            if (text[start] in "#@." and following.isalnum()) or unicodedata.combining(following):
                break
            start += 1
        while end > start + 1 and is_mark(last := text[end - 1]):
            if last == "." and abbreviations.keeps_stop(
                text[start : end - 1],
                before,
                "" if text[end:] else after,
                self._is_listed,
                self.has_capitals,
            ):
                break
            if last == ")" and text.count("(", start, end) >= text.count(")", start, end):
                break
            is_quoted = start and text[start - 1] in "'‘"
            if last in "'’" and not is_quoted and language.whole.fullmatch(text[start:end]):
                break
            end -= 1
        word = text[start:end]
        if "'" not in word and "’" not in word:
            return [*text[:start], word, *text[end:]]
        cut = word.replace("’", "'").index("'") + 1
        if cut < len(word) < _LONGEST_ELIDED and language.proclitic.match(compose(word)):
            return [*text[:start], word[:cut], *self._pieces(text[start + cut :], before, after)]
        cut = clitic.start() if (clitic := language.enclitic.search(word)) else len(word)
        return [*text[:start], *filter(None, (word[:cut], word[cut:])), *text[end:]]

    def _cut_runs(self, runs: Sequence[str]) -> Iterator[list[str]]:
        return map(self.split_run, runs, ["", *runs], [*runs[1:], ""])

    def words(self, text: str) -> list[str]:
        return [token for tokens in self._cut_runs(self.runs(text)) for token in tokens]

    def ends_sentence(self, runs: Sequence[str]) -> bool:
        """Whether a final mark comes last, but for any closing quotes and brackets."""
        tail = self.mask("".join(runs[-3:]))
        while tail and (tail[-1] in _QUOTES or _closes(tail[-1])):
            tail = tail[:-1]
        return any(is_final_mark(tail[-size:], tail[-size - 3 : -size]) for size in (1, 2))

    def sentences(self, paragraph: str) -> Iterator[list[str]]:
        """
        >>> text = "Am 3. Mai kam er. ¿Y tú?"
        >>> list(Tokeniser(text).sentences(text))
        [['Am', '3.', 'Mai', 'kam', 'er', '.'], ['¿', 'Y', 'tú', '?']]
        """
        return (words for _, words in self.sentences_in(self.runs(paragraph)))

    def sentences_in(self, runs: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
        """Yield each sentence as the index of the run in which it starts, and its words."""
        words: list[str] = []
        first, final, stops_end = 0, "", "." not in self.letters
        for run, tokens in enumerate(self._cut_runs(runs)):
            for at, token in enumerate(tokens):
                last = words[-1] if words else ""
                is_final = (
                    not token[0].isalnum()
                    and is_final_mark(self.mask(token), _last_word(words))
                    and bool(words)
                )
                if final and (is_final or self._trails(words, final, tokens, at)):
                    words.append(token)
                    continue
                if final:
                    is_new = not self._runs_on(final, last, token, at > 0)
                else:
                    is_new = stops_end and abbreviations.ends_in_abbreviation(last, token)
                if is_new:
                    yield first, words
                    first, words = run, []
                final = token if is_final else ""
                words.append(token)
        if words:
            yield first, words

    def _trails(self, words: list[str], final: str, tokens: list[str], at: int) -> bool:
        """Whether a run's token is a quote or bracket that closes the sentence before it."""
        token, touches, rest = tokens[at], at > 0, tokens[at + 1 : at + 2]
        if _closes(token):
            # Swedish and Finnish open a quotation with the same mark.
            return touches or not (rest and token in "”’")
        if token not in _QUOTES:
            return False
        if not touches:
            # French sets its closing quote off by a space. In German it is the opening one.
            return token in "»›" and not (self._is_listed or (rest and rest[0][0].isalnum()))
        if rest and unicodedata.east_asian_width(final[0]) in "WF":
            # With no spaces, the next sentence's opening quote touches this one too.
            return token in "»›" or (token in "\"'" and words.count(token) % 2 == 1)
        return True

    def _runs_on(self, final: str, last: str, token: str, touches: bool) -> bool:
        """Whether the sentence goes on with ``token``, in spite of its final mark."""
        if _PAUSE.fullmatch(self.mask(token)):
            return True
        is_quoted = last in _QUOTES or _closes(last)
        if is_quoted and touches and token.startswith(_QUOTATIVES):
            return True
        if final in _ELLIPSES:
            return bool(_SMALL.match(token) or _CASELESS.match(token))
        # A script's own final mark is never that of an abbreviation.
        if not (final.isascii() and _SMALL.match(token)):
            return False
        return self.has_capitals or (is_quoted and final != ".")


class SpaceSplitter:
    """Splits at white space and word dividers, except at ``binding`` spaces between two words.

    A no-break space inside a number, or before a Mongolian suffix, never splits.
    """

    def __init__(self, dividers: str = "\u200b", binding: str = "") -> None:
        wordspace = scripts.ETHIOPIC_WORDSPACE
        gaps = rf"\s\x1c-\x1f{dividers.replace(wordspace, '')}"
        parts = [rf"[^{gaps}\p{{Bidi_Control}}{wordspace * (wordspace in dividers)}]+"]
        parts.append(rf"(?<=\w)[\p{{Bidi_Control}}{binding}]+(?=\w)")
        parts.append(
            rf"(?<=\d)[{scripts.NO_BREAK_SPACES}](?=\d)|(?<=\p{{Mong}})\u202f(?=\p{{Mong}})"
        )
        if wordspace in dividers:
            parts.append(r"፡[፡-]|(?<=\d)፡(?=\d)")
        self._run = compile_pattern(f"(?:{'|'.join(parts)})+")

    def split(self, text: str) -> list[str]:
        return text.split() if text.isascii() else self._run.findall(text)


def _dividers(sample: str) -> str:
    """The word dividers of a text. In one with spaces, the Ethiopic wordspace is punctuation."""
    wordspaces = sample.replace("፡፡", "").count(scripts.ETHIOPIC_WORDSPACE)
    return scripts.WORD_DIVIDERS + scripts.ETHIOPIC_WORDSPACE * (2 * wordspaces > sample.count(" "))


def _has_capitals(sample: str, language: languages.Language) -> bool:
    """Whether sentences start with a capital, so that lower case shows that one continues."""
    stops = _AFTER_STOP.findall(sample)
    starts = [letter for word, letter in stops if not abbreviations.is_abbreviation(word)]
    starts += _FIRST_LETTER.findall(sample[:200])[:1]
    small, capitals = sum(bool(_SMALL.match(s)) for s in starts), sum(map(str.isupper, starts))
    return small <= capitals * (4 if language in languages.WITH_ABBREVIATIONS else 1)


def _last_word(words: Sequence[str]) -> str:
    return next((word for word in words[:-4:-1] if not is_mark(word[0])), "")


def _closes(token: str) -> bool:
    return token in _CLOSING_QUOTES or (len(token) == 1 and unicodedata.category(token) == "Pe")
