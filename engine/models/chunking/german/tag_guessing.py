"""Guess the possible STTS tags of an untagged German word. The parser chooses among them."""

import re

from engine.data.corpus.tagset import has_no_letter_or_digit
from engine.models.chunking.german.lexicon import classes_of, parse_weights, word_lists
from engine.models.chunking.german.nouns import listed_readings

_ADJECTIVE = r".+(ig|lich|isch|bar|sam|haft|los|voll|iv|al|ell|är|ös|end)"
_PARTICLE = "(ab|an|auf|aus|bei|durch|ein|fest|her|hin|mit|nach|um|vor|zurück)"
# The first pattern that matches a word of an open class decides.
_OPEN_CLASSES = (
    (_ADJECTIVE + "(er|st)?e[mnrs]?", "ADJA VVFIN:0.01 VVINF:0.01 ADJD:0.02"),
    (_ADJECTIVE, "ADJD"),
    (r".+(weise|mals|falls|wärts|dings|seits|ens)", "ADV"),
    (_PARTICLE + "zu.{3,}n", "VVIZU ADJA:0.05"),
    (r".*ge.{3,}(t|en)e[mnrs]?", "ADJA VVFIN:0.1"),
    (r".*ge.{2,}en", "VVPP ADJA:0.2 VVINF:0.2 VVFIN:0.1"),
    (r".*ge.{2,}t", "VVPP VVFIN:0.1 ADJD:0.1"),
    (r"(be|ver|er|ent|zer|über|unter).+t|.+iert", "VVPP VVFIN ADJD:0.1"),
    (r"(be|ver|er|ent|zer|über|unter).+en", "VVINF VVFIN:0.5 VVPP:0.3 ADJA:0.3"),
    (r".+en", "VVINF VVFIN:0.5 ADJA"),
    (r".+(ern|eln)", "VVINF VVFIN:0.5 ADJD:0.1"),
    (r".+te", "VVFIN ADJA:0.5"),
    (r".+e", "ADJA VVFIN:0.2 ADV:0.3"),
    (r".+e[ms]", "ADJA"),
    (r".+er", "ADJA ADJD"),
    (r".+t", "VVFIN ADJD"),
    (r".*", "ADJD VVFIN:0.15"),
)


def guess_tags(word: str, opens: bool) -> dict[str, float]:
    """Return a weight for each STTS tag that a word may have.

    Args:
        opens: Whether the word starts a sentence or quotation, which could explain a capital.

    >>> guess_tags("Würden", opens=True).keys() >= {"VAFIN", "NN"}
    True
    """
    if has_no_letter_or_digit(word):
        marks = {",": "$,", "%": "NN", "€": "NN", "$": "NN", "§": "NN", "&": "KON"}
        return {marks.get(word, "$." if word in ".!?:;" else "$("): 1}
    if re.fullmatch(r"\d+\.|\d+er", word):
        return {"ADJA": 1}
    if re.fullmatch(r"[\d.,:/'’ –-]+", word):
        return {"CARD": 1}
    if word.endswith("-"):
        return {"TRUNC": 1}
    lower = word.lower()
    closed = _closed_classes(lower)
    if word == lower:
        return closed or _open_classes(lower)
    nominal = {"NN": 1, "NE": 0.05} if listed_readings(word) else {"NN": 0.3, "NE": 1}
    if closed and (opens or word.isupper() or lower.startswith(("sie", "ihr", "ihn"))):
        return {"NN": 0.001} | closed
    if opens and not listed_readings(word):
        return nominal | {tag: 0.5 * weight for tag, weight in _open_classes(lower).items()}
    adjective = opens or re.search("(er|ische[mnrs]?|liche[mnrs]?)$", word)
    return nominal | ({"ADJA": 0.1} if adjective and re.search("e[mnrs]?$", word) else {})


def _open_classes(word: str) -> dict[str, float]:
    return parse_weights(
        next(tags for form, tags in _OPEN_CLASSES if re.fullmatch(form, word, re.S))
    )


def _closed_classes(word: str) -> dict[str, float]:
    found = classes_of("untagged", word)
    if classes_of("prepositions", word):
        found["APPR"] = 1
        found |= {"ADJD": 0.5} if len(word) > 5 else {}
    kinds = classes_of("verbs", word).keys() & {"copulas", "modals", "have"}
    if word in ("worden", "gewesen", "geworden", "gehabt"):
        found["VAPP"] = 1
    elif kinds:
        found |= {"VAINF": 1} if word == "sein" else {"VAFIN": 1}
        found |= {"VAINF": 1} if word.endswith("en") else {}
    stem = re.sub("e[mnrs]?$", "", word)
    for tags, stems in word_lists("declined").items():
        if stem in stems and stem != word:
            found = parse_weights(tags) | found
    if word in ("mein", "dein", "sein", "ihr", "unser", "euer", "kein"):
        found["PPOSAT"] = 1
    return found
