"""Guess the legacy encoding of text that is not UTF-8."""

import re
from itertools import pairwise

_WORD = re.compile(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*")
# The second byte of a Chinese or Japanese character may be any ASCII sign from @ on.
_WHOLE_WORD = re.compile(rb"[@-\xff]*[\x80-\xff][@-\xff]*")
_ASCII_LETTER = re.compile(rb"[A-Za-z]")
_SAMPLE_BYTES = 200_000

# The commonest first, since the first of those that fit equally well is taken.
_LATIN_PAGES = ("cp1252", "cp1250", "iso8859-2", "cp1254", "cp1257", "mac-roman", "cp850")
_OTHER_PAGES = [
    *("cp1251", "koi8_r", "cp866", "iso8859_5", "cp1253", "iso8859_7", "cp1255", "cp1256"),
    *("cp874", "gb18030", "big5", "cp932", "euc_jp", "cp949"),
]
# The letters beyond ASCII that one language uses. A wrong code page mixes several languages'.
_ALPHABETS = (
    "äöüßé",
    "áéíóúüñªº",
    "àâçéèêëîïôùûüœ",
    "áàâãçéêíóôõúªº",
    "àèéìíòóùúçïü",
    "åäöæøé",
    "áðéíóúýþæö",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýžäľôĺŕ",
    "áéíóöőúüű",
    "čćđšž",
    "ăâîşţ",
    "çğıöşüâî̇",
    "ąčęėįšųūž",
    "āčēģīķļņšūž",
    "äöõüšž",
)
_MARKS = "«»‹›„“”‚‘’–—…€£¥§°¡¿·©®±×µ½¼¾²³´•\xa0"


def guess_code_page(data: bytes) -> str | None:
    """Guess an encoding from the non-ASCII words only, as markup and tags dominate a treebank."""
    words = _WORD.findall(data[:_SAMPLE_BYTES])
    pages = [page for page in _LATIN_PAGES if _fits(data, page)]
    latin = min(pages, key=lambda page: _count_oddities(words, page), default=None)
    if latin and not _count_oddities(words, latin) and any(map(_ASCII_LETTER.search, words)):
        return latin
    letters = b"".join(words)
    foreign = sum(byte > 127 for byte in letters)
    # In the Latin script, most letters of a word are ASCII and the rest belong to one alphabet.
    doubtful = (
        latin is None or foreign > 0.7 * len(letters) or 3 * _count_oddities(words, latin) > foreign
    )
    if doubtful and 2 * foreign > len(letters) and max(map(len, words)) > 1:
        from charset_normalizer import from_bytes

        best = from_bytes(
            b" ".join(_WHOLE_WORD.findall(data[:_SAMPLE_BYTES])), cp_isolation=_OTHER_PAGES
        ).best()
        if best is not None and _fits(data, best.encoding):
            return best.encoding
    return latin


def _fits(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _count_oddities(words: list[bytes], encoding: str) -> int:
    """How many characters are out of place if the text is read in this encoding."""
    decoded = [word.decode(encoding) for word in words]
    cores = [word.strip(_MARKS) for word in decoded]
    letters = "".join(c for core in cores for c in core.lower() if c > "\x7f" and c not in "’\xa0·")
    strangers = min(sum(c not in alphabet for c in letters) for alphabet in _ALPHABETS)
    non_letters = sum(not c.isalpha() for c in letters)
    capitals = sum(
        second > "\x7f" and second.isupper() and first.islower()
        for core in cores
        for first, second in pairwise(core)
    )
    return strangers + non_letters + capitals
