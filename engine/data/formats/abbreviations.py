"""Decide whether a full stop is part of an abbreviation or ordinal, for the tokeniser.

The lists of abbreviations are for English, German and Spanish.
"""

from engine.data.corpus.normal_form import compose
from engine.data.formats.scripts import IDEOGRAPHIC, compile_pattern

# A name or number follows these, so they never end a sentence.
_TITLES = frozenset(
    "Mr Mrs Ms Messrs Dr Prof Rev Gen Gov Sen Rep Col Lt Sgt Capt St Mt vs cf e.g i.e Hr Hrn Fr "
    "Dipl bzw ca vgl Vgl sog z.B d.h ggf evtl inkl bspw Sr Sra Srta Sres Dra Dña Lic Ing Av Avda "
    "Sto Sta p.ej ej".split()
)
_ABBREVIATIONS = _TITLES | frozenset(
    "etc Inc Corp Co Ltd Jr Bros Ave Blvd Dept Univ approx Jan Feb Aug Sep Sept Oct Okt Nov Dec "
    "Dez Calif Ph.D usw Str Mio Mrd Jh Hrsg Tel geb Ud Uds Vd Vds aprox Cía EE UU EE.UU".split()
)
# Abbreviations accepted in any language. Most of those above could be words in another one.
_IN_ANY_LANGUAGE = frozenset(
    "Mr Mrs Ms Dr Dra Prof St Sr Sra Jr Inc Ltd Ph.D etc vs cf MM Sig Dott Dhr Mevr Doç डॉ".split()
)
# These are also words, so they are abbreviations only before a number.
_BEFORE_NUMBER = frozenset(
    "no nos nr fig figs abb tab art abs bd vol kap cap pp pág págs núm".split()
)
_BEFORE_ORDINAL = frozenset("am im vom zum zur beim der die das dem den des ihr sein ihrem".split())
_AFTER_ORDINAL = frozenset(
    "Januar Februar März April Mai Juni Juli August September Oktober November Dezember "
    "Jahrhundert Jahrhunderts".split()
)
_STARTERS = frozenset(
    "The He She It They We This That These But In There However Der Die Das Er Sie Es Wir Ich "
    "Aber Dann El La Los Las Él Ella Pero En ¿ ¡".split()
)
_DOTTED = compile_pattern(r"\p{L}\p{M}*(\.\p{L}\p{M}*)+")
# A letter that may be an initial. Ideographs and syllabic signs are left out, since one of them is
# often a whole word.
_INITIAL = compile_pattern(
    rf"[\p{{L}}--[{IDEOGRAPHIC}\p{{Hangul}}\p{{Ethiopic}}\p{{Cans}}\p{{Cherokee}}\p{{Vai}}]]"
)
_SMALL_VOWEL = compile_pattern("[aeiouyà-æè-ïò-öø-ýāēīōūıəɛɔɨаеиоуыэюяієїαεηιουωάέήίόύώ]")


def keeps_stop(word: str, before: str, after: str, is_listed: bool, has_capitals: bool) -> bool:
    """Whether the full stop after ``word`` is part of it.

    Args:
        before: The previous word, with its punctuation.
        after: The next word, with its punctuation.
        is_listed: Whether the language is English, German or Spanish.
        has_capitals: Whether the text's sentences start with a capital letter.
    """
    word, after = compose(word), compose(after)
    if word in (_ABBREVIATIONS if is_listed else _IN_ANY_LANGUAGE) or _DOTTED.fullmatch(word):
        return True
    runs_on = has_capitals and after[:1].islower()
    if _INITIAL.fullmatch(word):
        if _SMALL_VOWEL.match(word) and not (is_listed and has_capitals):
            return runs_on
        return bool(after) and word != "I" and after not in _STARTERS
    if word.lower() in _BEFORE_NUMBER:
        return after[:1].isdigit()
    if word.isdigit() and len(word) < 4 and after and after not in _STARTERS:
        if before.lower() in _BEFORE_ORDINAL or after.strip(".,") in _AFTER_ORDINAL:
            return True
        return runs_on and not is_listed
    return False


def is_abbreviation(word: str) -> bool:
    return compose(word) in _ABBREVIATIONS or bool(_DOTTED.fullmatch(word))


def ends_in_abbreviation(last: str, following: str) -> bool:
    """Whether the full stop of an abbreviation ends the sentence too."""
    if not last.endswith(".") or compose(following) not in _STARTERS:
        return False
    last = compose(last)
    return len(last) > 2 and last[:-1] not in _TITLES
