"""Detect a text's language, and give the tokeniser that language's rules for apostrophes.

Text in any other language is tokenised by the rules for its script alone.
"""

from collections import Counter
from functools import cached_property
from typing import NamedTuple

import regex  # type: ignore[import-untyped, unused-ignore]

from engine.data.corpus.normal_form import compose
from engine.data.formats.scripts import APOSTROPHE, LETTER

_NOTHING = "(?!)"
_LEAST_SHARE, _SURE_SHARE = 0.15, 0.3
_FEW_WORDS, _ENOUGH_COMMON_WORDS, _FEW_CHARACTERS = 8, 5, 400


def _pattern(text: str) -> regex.Pattern[str]:
    return regex.compile(text.replace("'", APOSTROPHE), regex.IGNORECASE)


class Language:
    """A language's apostrophe rules, as patterns for one word in which ' also matches ’.

    ``proclitic`` is cut off its start and ``enclitic`` off its end. A ``whole`` word keeps the
    apostrophe at its edge. ``usual`` finds any other apostrophe that the language accounts for.
    Each is compiled on first use, as compiling all would delay every start of the program.
    """

    def __init__(
        self,
        name: str,
        common_words: str,
        proclitic: str = _NOTHING,
        enclitic: str = _NOTHING,
        whole: str = _NOTHING,
        usual: str = _NOTHING,
    ) -> None:
        self.name, self.common_words = name, frozenset(common_words.split())
        self._proclitic, self._enclitic = proclitic, enclitic
        self._whole, self._usual = whole, usual

    @cached_property
    def proclitic(self) -> regex.Pattern[str]:
        return _pattern(self._proclitic)

    @cached_property
    def enclitic(self) -> regex.Pattern[str]:
        return _pattern(self._enclitic)

    @cached_property
    def whole(self) -> regex.Pattern[str]:
        return _pattern(self._whole)

    @cached_property
    def usual(self) -> regex.Pattern[str]:
        return _pattern(self._usual)

    def explains(self, word: str) -> bool:
        """Whether a word with an apostrophe inside looks like one of this language."""
        return bool(self.proclitic.match(word) or self.usual.search(word))


_VOWEL = "[aeiouyhàâäéèêëíìîïóòôöúùûüœæ]"
_FRENCH = "(?:[cçdjlmnst]|(?:jus|lors|puis|quoi)?qu)'"
_ITALIAN = (
    "(?:[dl]|gl|(?:a|be|co|da|de|ne|su|que)ll|(?:alc|ciasc|ness|qualc)?un|quest|quant|tutt|anch|"
    "neanch|ch|com|cos|dov|dev|quand|senz|sant|mezz|nient|buon|grand|(?:ve|tre|[a-z]+a)nt)'"
)
ENGLISH = Language(
    "English",
    "the of and to in is it that was for on are as with his they at be this from have or by had "
    "not but what all were we when your can said there each which she do how their if will up "
    "other about out many then them these some her would him into has two more could my than "
    "been who its now did get you our us does very just here where why because after over only "
    "should those any every don' doesn' didn' isn' aren' wasn' weren' can' won' couldn' wouldn' "
    "shouldn' hasn' haven' hadn' ain' it' that' there' what' who' let' she' they' you' we' here'",
    enclitic=r"(?<=\w)(?:n't|'(?:s|re|ve|ll|d|m))$",
    usual=r"n't$|'(?:s|re|ve|ll|d)$|^i'm$|^[odl]'(?-i:\p{Lu})|^(?:o'clock|ma'am|y'all)$|'n'",
)
GERMAN = Language(
    "German",
    "der die das und ist nicht ein eine einen einem einer den dem des zu mit von auf für sich im "
    "in auch es er sie wir ich du ihr aber wie war hat sind wird werden nach bei aus um am als "
    "dass noch nur oder wenn vom zum zur über geht' gibt'",
    enclitic=r"(?<=\w)'s$",
    usual="'s$",
)
SPANISH = Language(
    "Spanish",
    "el la los las de del que y en un una por con para es se no su sus al lo como más pero fue "
    "son está este esta muy sin sobre también hay yo él ella",
    enclitic=r"(?<=\w)'s$",
    usual="'s$",
)
_OTHERS = (
    Language(
        "French",
        "le la les de des du un une et est en que qui dans pour pas sur au aux ce cette il elle "
        "ils nous vous je tu ne se sont avec par plus mais ou où à été était son sa ses on "
        "l' d' j' qu' jusqu' aujourd' c'est n'est s'est s'il n'a n'y",
        proclitic=_FRENCH,
        whole=_FRENCH,
        usual="^(?:aujourd|quelqu|presqu)'",
    ),
    Language(
        "Italian",
        "il lo la gli le di del della dei delle che è e un una per non con sono in nel nella al "
        "alla da si più ma come anche questo ha ho era l' d' un' dell' all' nell' dall' sull' "
        "quest' quell' dov' cos' com' anch' c'è c'era",
        proclitic=rf"(?:[cmnstv]'(?={_VOWEL})|{_ITALIAN})",
        whole=f"{_ITALIAN}|(?:po|mo|da|di|fa|sta|va)'",
    ),
    Language(
        "Catalan",
        "el la els les de del dels que i en un una per amb és no al als es més però com aquest "
        "aquesta va són hi ho ha molt seu seva l' d'",
        proclitic=rf"[dlmnst]'(?={_VOWEL}|\W|\d)",
        enclitic="(?<=[aei])'(?:ls?|ns?|[mst])$",
        whole="[dlmnst]'|'(?:ls|ns?|[lt])",
        usual="[aei]'(?:ls?|ns?|[mst])$|-[lmnst]'",
    ),
    Language(
        "Dutch or Afrikaans",
        "de het een en van ik je dat die is in niet nie op te zijn met voor vir maar ook aan er "
        "naar hij hy ze zij we wij was heeft om als bij",
        whole="'[nktr]",
        usual="'(?:s|n|r|tje)$",
    ),
    Language(
        "Greek",
        "και το η ο τα οι του της των την τον να με σε για από δεν θα που είναι στο στην αυτό "
        "σ' απ' γι' μ' καὶ δὲ τὸ τὴν τὸν τῶν τοῦ ἐν ὁ δ' ἀλλ'",
        proclitic=r"\p{Greek}[\p{Greek}\p{M}]*'(?=\p{Greek})",
        whole=r"\p{Greek}[\p{Greek}\p{M}]{0,5}'",
    ),
)
# The tokeniser's lists of abbreviations are for these.
WITH_ABBREVIATIONS = (ENGLISH, GERMAN, SPANISH)
UNKNOWN = Language("", "")

_WORD = regex.compile(rf"{LETTER}+(?:'{LETTER}+)*")
_NAME = regex.compile(r"[DL]'\p{Lu}")
_NOT_WEST_EUROPEAN = regex.compile(r"(?![\x00-\xff])\p{L}")


class LanguageDetection(NamedTuple):
    language: Language
    is_sure: bool = False


def detect_language(text: str) -> LanguageDetection:
    """Detect the language by its commonest words and by where its apostrophes stand.

    >>> [detect_language(text).language.name for text in ("L'homme dort.", "Xutz'et ri ja'.")]
    ['French', '']
    """
    words = Counter(_WORD.findall(compose(text).replace("’", "'")))
    parts: Counter[str] = Counter()
    for word, count in words.items():
        head, apostrophe, rest = word.lower().partition("'")
        # D'Arcy may be named in any language.
        if not _NAME.match(word):
            parts.update(dict.fromkeys((head + apostrophe, rest, word.lower()), count))
    total = words.total()
    with_apostrophe = [word for word in words if "'" in word]

    def share(language: Language) -> float:
        found = parts.keys() & language.common_words
        # Any language may have a few of these short words, with other meanings.
        if len(found) + ("'" in "".join(found)) < min(max(total // 12, 2), 8):
            return 0
        fit = sum(parts[word] for word in found) / total
        is_usual = 2 * sum(map(language.explains, with_apostrophe)) >= len(with_apostrophe)
        return fit if is_usual or (fit >= _SURE_SHARE and len(found) > 2) else 0

    shares = {language: share(language) for language in (*WITH_ABBREVIATIONS, *_OTHERS)}
    best = max(shares, key=shares.__getitem__)
    if shares[best] >= _LEAST_SHARE:
        return LanguageDetection(
            best, len(parts.keys() & best.common_words) >= _ENOUGH_COMMON_WORDS
        )
    return LanguageDetection(ENGLISH if _may_be_english(words) else UNKNOWN)


def has_listed_abbreviations(language: Language, text: str) -> bool:
    """Whether the abbreviation lists apply. A short text in West European letters qualifies."""
    if language is UNKNOWN:
        return len(text) < _FEW_CHARACTERS and not _NOT_WEST_EUROPEAN.search(compose(text))
    return language in WITH_ABBREVIATIONS


def _may_be_english(words: Counter[str]) -> bool:
    """Whether a text with too few common words to detect, as "Kim's dog barks", may be English."""
    with_apostrophe = [word for word in words if "'" in word]
    if _NOT_WEST_EUROPEAN.search("".join(words)) or not all(map(ENGLISH.explains, with_apostrophe)):
        return False
    common = [word for word in words.elements() if word.lower() in ENGLISH.common_words]
    has_names = bool(with_apostrophe) and all(word[0].isupper() for word in with_apostrophe)
    if words.total() <= _FEW_WORDS or has_names:
        return True
    # Other languages share the shortest words. A long text would have shown more of them.
    weight = sum(1 if len(word) < 3 else 3 for word in common)
    return weight >= words.total() / (12 if words.total() < 100 else 4)
