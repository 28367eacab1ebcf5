"""German morphological analysis: map a word and its STTS tag to the PCFG's own tags.

Those tags carry case, gender and number. A *reading* is one such tag, with a weight.
"""

import re
from functools import lru_cache
from itertools import product

from engine.models.chunking.german.lexicon import Weights, classes_of, parse_weights, with_prefix
from engine.models.chunking.german.nouns import CASES, GENDERS, noun_readings
from engine.models.chunking.german.tag_guessing import guess_tags
from engine.models.chunking.german.verbs import verb_readings

_ENDINGS = {
    "er": "Nom.Masc Dat.Fem Gen.Fem Gen.Pl",
    "es": "Nom.Neut Acc.Neut Gen.Masc Gen.Neut",
    "em": "Dat.Masc Dat.Neut",
    "en": "Acc.Masc Dat.Pl",
    "e": "Nom.Fem Acc.Fem Nom.Pl Acc.Pl",
}
_ARTICLES = {"die": _ENDINGS["e"], "das": "Nom.Neut Acc.Neut", "des": "Gen.Masc Gen.Neut"}
_ENDINGLESS = frozenset("ein kein mein dein sein ihr unser euer irgendein 'n".split())
_UNINFLECTED = frozenset("dessen deren wessen weniger lauter bisschen bißchen".split())
_PRONOUNS = ("PPER", "PDS", "PIS", "PPOSS", "PRELS", "PWS")
_DETERMINERS = ("ART", "PDAT", "PIAT", "PIDAT", "PPOSAT")
_ADVERBS = ("ADV", "PROAV", "PAV", "PROP", "PTKNEG", "PTKA")
_UNCHANGED = "ADJD APZR KOKOM KON KOUI KOUS PRELAT PTKVZ PTKZU PWAV TRUNC".split()
_MARKS = {"OPEN": "( [ { -lrb- *lrb*", "CLOSE": ") ] } -rrb- *rrb*", "DASH": "- -- – — / ... …"}
_NUMBERS, _OBJECTS = ("Sg", "Pl"), ("No", "Acc", "Dat", "Pred")

TAGS = frozenset(
    ".".join(parts)
    for family in (
        [("DET", "PWAT", "NN"), CASES, GENDERS],
        [("APPRART",), ("Acc", "Dat"), GENDERS[:3]],
        [_PRONOUNS, CASES, _NUMBERS],
        [("PRF",), ("Acc", "Dat")],
        [("APPR", "APPO"), CASES[1:]],
        [("ADJA",), tuple(_ENDINGS)],
        [("VFIN",), (*_OBJECTS, "Act", "Pass"), _NUMBERS],
        [("VINF", "VPP", "VIZU"), _OBJECTS],
        [("AUX",), ("Act", "Pass")],
        ["EIN QUANT PREDET NE NE.Gen CARD YEAR TO ADV DEGREE ABOUT FOCUS".split()],
        [[*_UNCHANGED, *_MARKS, "STOP", "COMMA", "QUOTE", "OTHER"]],
    )
    for parts in product(*family)
)


@lru_cache(maxsize=1 << 16)
def readings(word: str, tag: str, opens: bool = False) -> Weights:
    """Return a weight for each of the grammar's tags that a word may have.

    Args:
        tag: The word's STTS tag. If it is empty, every likely STTS tag contributes.
        opens: Whether the word starts a sentence.

    >>> sorted(readings("dem", "ART"))
    ['DET.Dat.Masc', 'DET.Dat.Neut']
    """
    found: dict[str, float] = {}
    for candidate, share in ({tag: 1.0} if tag else guess_tags(word, opens)).items():
        for name, weight in _readings_for_tag(word, candidate).items():
            if name in TAGS:
                found[name] = max(found.get(name, 0), share * weight)
    return found or {"OTHER": 1}


def _readings_for_tag(written: str, tag: str) -> Weights:
    word = written.lower()
    if tag == "NN":
        return with_prefix("NN", noun_readings(written))
    if tag in ("NE", "NNE", "FM"):
        return _name(written) if tag != "FM" else {"NE": 1, "OTHER": 0.1}
    if tag in _DETERMINERS:
        return _determiner(word, tag)
    if tag == "PWAT":
        return with_prefix(tag, _declension_readings(word)) or {"PRELAT": 1}
    if tag == "ADJA":
        return _adjective(written)
    if tag in _PRONOUNS:
        return _pronoun(word, tag)
    if tag == "PRF":
        cases = {name[:3]: 1.0 for name in classes_of("pronouns", word)}
        return with_prefix(tag, cases or {"Acc": 1, "Dat": 0.3})
    if tag in ("APPR", "APPO", "APPRART"):
        return _preposition(word, tag)
    if tag == "CARD":
        return {"YEAR": 1} if re.fullmatch(r"(1\d|20)\d\d([/–-]\d+)?", word) else {"CARD": 1}
    if tag.startswith("V"):
        return verb_readings(word, tag)
    if tag in _ADVERBS or tag == "ADJD":
        return {"ADJD" if tag == "ADJD" else "ADV": 0.05, **classes_of("adverbs", word)}
    if tag.startswith("$"):
        return _punctuation(word, tag)
    if tag == "KON" and word == "bis":
        return {"KON": 1, "TO": 1}
    return {tag: 1}


def _ending(word: str) -> str:
    return next((ending for ending in _ENDINGS if word.endswith(ending)), "")


def _declension_readings(word: str) -> dict[str, float]:
    """Case and gender of a word that declines like "der" or "dieser"."""
    word = re.sub("(selb|jenig)en?$", "", word)
    found = parse_weights(_ARTICLES.get(word) or _ENDINGS.get(_ending(word), ""))
    if word.startswith(("eine", "jede", "irgendeine")):
        return {name: 1 for name in found if not name.endswith("Pl")}
    return found


def _determiner(word: str, tag: str) -> Weights:
    if word in _ENDINGLESS:
        return {"EIN": 1, "PREDET": 0.001}
    declined = {} if word in _UNINFLECTED else _declension_readings(word)
    if word.endswith("es") and word[:-2] in _ENDINGLESS:
        declined = parse_weights(_ARTICLES["des"])
    if not declined:
        # "ein paar", "ein wenig" and "all die" have a second determiner.
        return {"QUANT": 1, "PREDET": 1, **with_prefix("ADJA", dict.fromkeys(_ENDINGS, 0.003))}
    found = with_prefix("DET", declined)
    if tag == "ART" and word.startswith("ein"):  # Taggers often miss the pronoun in "eine der".
        found |= {f"PIS.{name[:3]}.Sg": 0.01 for name in declined}
    if word.startswith("diese") and word.endswith("en"):
        found |= {"DET.Gen.Neut": 0.05, "DET.Gen.Masc": 0.05}
    if tag in ("PIAT", "PIDAT") and not word.startswith("kein"):
        found |= {f"ADJA.{_ending(word)}": 1}
    return found | ({"PREDET": 1} if word.startswith("alle") else {})


def _adjective(written: str) -> Weights:
    ending = _ending(written.lower())
    # "Berliner", "rosa" and "3." are the same in every case.
    fixed = not ending or (ending == "er" and written[0].isupper())
    return with_prefix("ADJA", dict.fromkeys(_ENDINGS, 0.3 if fixed else 0) | {ending: 1})


def _pronoun(word: str, tag: str) -> Weights:
    found = classes_of("pronouns", word) if word not in ("einer", "ihrer") else {}
    if not found:
        for name in _declension_readings("eines" if word in ("eins", "meins", "keins") else word):
            case, gender = name.split(".")
            found[f"{case}.{'Pl' if gender == 'Pl' else 'Sg'}"] = 1
    if tag == "PIS" and word.endswith("en"):  # As in "die anderen".
        found |= {"Nom.Pl": 0.1, "Acc.Pl": 0.1}
    tagged = with_prefix(tag, found or {f"{case}.Sg": 1 for case in CASES[:3]})
    if tag == "PIS":
        endings = [_ending(word)] if _ending(word) else list(_ENDINGS)
        tagged |= with_prefix("ADJA", dict.fromkeys(endings, 0.01))
    return tagged


def _preposition(word: str, tag: str) -> Weights:
    if tag == "APPRART":
        by_ending = {"r": "Dat.Fem", "s": "Acc.Neut", "n": "Acc.Masc"}
        return with_prefix(tag, parse_weights(by_ending.get(word[-1:], _ENDINGS["em"])))
    if word in ("als", "wie"):
        return {"KOKOM": 1}
    cases = classes_of("prepositions", word) or {"Gen": 1, "Dat": 0.1, "Acc": 0.1}
    found = with_prefix(tag, dict.fromkeys(CASES[1:], 0.0005) | cases)
    return found | ({"TO": 1} if word == "bis" else {"ABOUT": 0.3} if word == "über" else {})


def _name(word: str) -> Weights:
    if not word.endswith(("s", "'", "’")):
        return {"NE": 1, "NE.Gen": 0.003}
    return (
        {"NE": 1, "NE.Gen": 0.3}
        if word.endswith(("us", "ss", "is", "es"))
        else {"NE": 0.1, "NE.Gen": 1}
    )


def _punctuation(word: str, tag: str) -> Weights:
    if tag in ("$.", "$,"):
        return {"STOP" if tag == "$." else "COMMA": 1}
    name = next((name for name, marks in _MARKS.items() if word in marks.split()), "QUOTE")
    return {name: 1, "KON": 0.1} if word == "/" else {name: 1}
