"""The possible cases and genders of a German noun, from its compound head or its ending."""

import re
from collections.abc import Iterator
from functools import cache

from engine.models.chunking.german.lexicon import Weights, parse_weights, word_lists

CASES = ("Nom", "Acc", "Dat", "Gen")
GENDERS = ("Masc", "Fem", "Neut", "Pl")
# Every reading keeps this much, so that a wrong guess does not tear a chunk apart.
_FLOOR = 0.002
_UMLAUTS = {"a": "ä", "o": "ö", "u": "ü", "au": "äu", "aa": "ä"}
# For nouns that are not listed: how likely each gender is, and each genitive in -s.
_GUESSES = {
    "en": "Pl:1 Neut:0.15 Masc:0.1",
    "ern": "DatPl:1 Pl:0.1 Neut:0.05 Masc:0.05",
    "eln": "Pl:1 Neut:0.1",
    "er": "Masc:1 Pl:0.7 Neut:0.1 Fem:0.05",
    "el": "Masc:1 Neut:0.5 Fem:0.4 Pl:0.3",
    "em": "Masc:0.5 Neut:1",
    "e": "Fem:1 Pl:0.6 Masc:0.05 Neut:0.05",
    "ss": "Masc:1 Neut:0.3",
    "us": "Masc:1 Neut:0.2 Gen:0.3",
    "is": "Fem:1 Masc:0.5 Neut:0.3 Pl:0.3 Gen:0.3",
    "s": "Gen:1 Pl:0.4 Masc:0.1 Neut:0.1",
    "a": "Fem:1 Neut:0.4 Masc:0.2 Pl:0.1",
    "t": "Masc:1 Fem:0.6 Neut:0.7",
    "": "Masc:1 Neut:0.7 Fem:0.15 Pl:0.03",
}
_ADJECTIVE_ENDINGS = {
    "": "Nom.Masc Nom.Fem Nom.Neut Acc.Fem Acc.Neut Nom.Pl Acc.Pl",
    "n": "Acc.Masc Nom.Pl Acc.Pl " + " ".join(f"{c}.{g}" for c in CASES[2:] for g in GENDERS),
    "r": "Nom.Masc Dat.Fem Gen.Fem Gen.Pl",
    "s": "Nom.Neut Acc.Neut",
    "m": "Dat.Masc Dat.Neut",
}


def noun_readings(word: str) -> dict[str, float]:
    """Return a weight for each ``Case.Gender`` reading of a noun.

    >>> [name for name, weight in noun_readings("Rathäusern").items() if weight > 0.1]
    ['Dat.Pl']
    """
    found = listed_readings(word) or _guess_readings(word)
    return {f"{c}.{g}": max(found.get(f"{c}.{g}", 0), _FLOOR) for c in CASES for g in GENDERS}


def listed_readings(word: str) -> Weights | None:
    """Look up a noun, or the longest listed noun or suffix that ends it. None if there is none."""
    word, forms = word.lower().rpartition("-")[2], _forms()
    if word in forms:
        return forms[word]
    for cut in range(max(2, len(word) - 20), len(word) - 1):
        # "Sport" is not a kind of "Ort": a short head needs a long word before it.
        head = word[cut:]
        found = forms.get(head) if cut >= (3 if len(head) > 3 else 4) else None
        if found := found or forms.get(f"-{head}"):
            return found
    return None


def _guess_readings(word: str) -> dict[str, float]:
    if word.isupper() or not word[-1:].isalpha():  # An abbreviation shows nothing.
        return {f"{case}.{gender}": 1 for case in CASES for gender in GENDERS}
    guess = parse_weights(next(guess for end, guess in _GUESSES.items() if word.endswith(end)))
    found = {f"{c}.{g}": guess.get(g, 0) for g in GENDERS for c in _plain_cases(word, g)}
    if "DatPl" in guess:
        found["Dat.Pl"] = guess["DatPl"]
    found["Gen.Masc"] = found["Gen.Neut"] = guess.get("Gen", 0.05 * word.endswith("en"))
    return found


def _plain_cases(form: str, gender: str) -> tuple[str, ...]:
    """The cases that add no ending."""
    if gender == "Pl":
        return CASES if form.endswith(("n", "s")) else ("Nom", "Acc", "Gen")
    return CASES if gender == "Fem" else CASES[:3]


@cache
def _forms() -> dict[str, dict[str, float]]:
    forms: dict[str, dict[str, float]] = {}
    for declension, nouns in word_lists("nouns").items():
        gender, _, plural = declension.partition(" ")
        for noun, weight in nouns.items():
            for form, reading, share in _decline(noun, gender, plural):
                readings = forms.setdefault(form, {})
                readings[reading] = max(readings.get(reading, 0), weight * share)
    return forms


def _decline(noun: str, gender: str, plural: str) -> Iterator[tuple[str, str, float]]:
    if gender == "adjective":
        for ending, readings in _ADJECTIVE_ENDINGS.items():
            yield from ((noun + ending, reading, 1) for reading in readings.split())
        return
    if plural == "weak":
        many = noun + ("n" if noun.endswith(("e", "er", "bar")) else "en")
        yield noun, "Nom.Masc", 1
        for form in (many, "herrn") if noun == "herr" else (many,):
            yield from ((form, f"{case}.Masc", 0.5) for case in CASES[1:])
        yield many + "s", "Gen.Masc", 1
    else:
        stem = _with_umlaut(noun) if plural.startswith("¨") else noun
        many = stem + plural.removeprefix("¨")
        yield from ((noun, f"{case}.{gender}", 1) for case in _plain_cases(noun, gender))
    if gender in ("Masc", "Neut") and plural != "weak":
        yield from ((noun + ending, f"Gen.{gender}", 1) for ending in ("s", "es", "ses"))
        if plural.endswith(("e", "er")):
            yield noun + "e", f"Dat.{gender}", 0.2
        if noun.endswith("s"):
            yield noun, f"Gen.{gender}", 0.2
    share = 0.4 if many == noun else 1
    yield from ((many, f"{case}.Pl", share) for case in _plain_cases(many, "Pl"))
    if not many.endswith(("n", "s")):
        yield many + "n", "Dat.Pl", 1


def _with_umlaut(noun: str) -> str:
    return re.sub("(au|aa|[aou])(?=[^aou]*$)", lambda found: _UMLAUTS[found[1]], noun, count=1)
