"""Guess the role (text, gloss, translation, ...) of each tier from its name or its content."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from statistics import mean

from engine.data.corpus.interlinear import BOUNDARIES
from engine.data.formats.glossed.similarity import spelling_similarity

# The names of the tiers that have each role. An empty list means that the user chose "none".
Roles = dict[str, list[str]]
SentenceLines = Mapping[str, str]

_ENGLISH = "(-en|-eng|-english)"
# Patterns for the usual names of each role, the likeliest first. They match a name in lower case
# with hyphens between its words.
_NAMES = {
    "id": (
        r"ref|reference|phrase-segnum.*",
        r"id|segnum|no|nr|num|number|(example|sentence)-(id|no|number)",
    ),
    "start": (r"elanbegin|(begin|start)(-time)?(-.*)?|t0",),
    "end": (r"elanend|end(-time)?(-.*)?|t1",),
    "speaker": (r"elanparticipant|speakers?(-id|-name)?|participant|spk|spkr|sp|locuteur",),
    "morphemes": (
        r"analy[sz]ed(-words?|-text)?|mb|m|morph-txt.*",
        r"mr|mph|mrph|morph(eme|ème)?s?(-breaks?)?|morphemic|segment(ed|ation)(-text)?|morfemas?",
        r"morph-cf.*",
    ),
    "words": (r"word-txt.*", r"words?|mots?|wd|wrd|tokens?|palabras?|wort|wörter"),
    "text": (
        r"primary(-text)?|tx|(phrase|transcription)-txt.*",
        r"t|txt|te?xt[eo]?",
        r"transcri\w+(-.*)?|trs|orth\w*|utterances?|sentences?|phrases?|vernacular|original",
        r"(tx|text)-(?!id$).*|examples?|source-text",
    ),
    "translation": (
        rf"translated(-text)?|ft|(phrase-gls|(free-)?translation){_ENGLISH}(-.*)?",
        r"(free-|english-)?translations?|fte|fe|f|l|te|tf|free|english|eng|en",
        r"phrase-gls.*|(.*-)?(transl\w*|tradu\w+|übersetzung)(-.*)?|ft-?[a-z]{1,3}|f[nr]|trans",
        r"phrase-lit.*|lt|lit",
    ),
    "gloss": (
        rf"ge|(morph-gls|gloss){_ENGLISH}(-.*)?",
        r"g|gl|gls|gloss(es|ing)?|glos[ae]s?|glossen?",
        r"morph-gls.*|(.*-)?gloss(es)?(-.*)?|g[a-z]|gl[a-z]{1,2}",
        rf"word-gls{_ENGLISH}",
        r"word-gls.*",
    ),
    "class": (
        r"word-pos.*|ps|p|pos|rx|parts?-of-speech|word-class(es)?",
        r"morph-msa.*|pos-.*|cat|category",
    ),
}
_PATTERNS = {role: [re.compile(each) for each in patterns] for role, patterns in _NAMES.items()}
_ID = re.compile(r"(?=.*\d)\S+|\S+ [\d.:]+[a-z]?")
_REMARK = re.compile(r"nt|nq|com|cmt|(.*-)?(notes?|comments?|source|date|title|genre)(-.*)?")


def _normalise_name(name: str) -> str:
    return re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z][a-z])", "-", name).lower().strip("-")


def is_remark(name: str) -> bool:
    return bool(_REMARK.fullmatch(_normalise_name(name)))


def names_for_role(role: str, names: Iterable[str]) -> list[str]:
    """The names that are usual for a role, the likeliest first."""
    plain = {name: _normalise_name(name) for name in names}
    found = (n for pattern in _PATTERNS[role] for n, p in plain.items() if pattern.fullmatch(p))
    return list(dict.fromkeys(found))


def unassigned_names(names: Iterable[str], roles: Roles) -> list[str]:
    taken = {name for each in roles.values() for name in each}
    return [name for name in names if name not in taken]


def guess_by_name(names: Collection[str], wanted: Collection[str], chosen: Roles) -> Roles:
    roles = dict(chosen)
    for role in _NAMES:
        is_open = role in wanted and role not in roles
        if is_open and (found := names_for_role(role, unassigned_names(names, roles))):
            roles[role] = found[:1]
    return roles


def _cells(text: str) -> list[str]:
    return text.replace("\\t", " ").split()


def _count_marks(text: str) -> int:
    return sum(map(text.count, BOUNDARIES))


def looks_like_ids(values: Sequence[str]) -> bool:
    short = sum(bool(_ID.fullmatch(value[:200])) for value in values)
    return 5 * short >= 4 * len(values) > 0


def guess_by_content(samples: Sequence[SentenceLines], names: Sequence[str], given: Roles) -> Roles:
    """Guess the remaining roles from the tiers' content. A sample is one sentence's lines."""
    roles = dict(given)

    def values(name: str) -> list[str]:
        return [each[name] for each in samples if each.get(name)]

    def share(name: str, role: str, test: Callable[[str, str], float]) -> float:
        other = next(iter(roles.get(role, ())), "")
        both = [test(s[name], s[other]) for s in samples if s.get(name) and s.get(other)]
        return mean(both) if both else 0

    def take(role: str, fits: Callable[[str], bool]) -> None:
        usual = (
            n for n in unassigned_names(names, roles) if 2 * len(values(n)) >= max(len(samples), 1)
        )
        fitting = (name for name in usual if not is_remark(name) and fits(name))
        if role not in roles and (found := next(fitting, "")):
            roles[role] = [found]

    def is_wordy(name: str) -> bool:
        return not looks_like_ids(values(name)) and mean(len(_cells(v)) for v in values(name)) > 1.5

    def is_cell_for_cell(name: str) -> bool:
        upper = "morphemes" if roles.get("morphemes") else "text"
        even = share(name, upper, lambda a, b: len(_cells(a)) == len(_cells(b)))
        return even >= 0.8 and is_wordy(name) and share(name, upper, spelling_similarity) < 0.5

    def is_translation(name: str) -> bool:
        is_free = not is_cell_for_cell(name) or _are_prose(values(name))
        return is_wordy(name) and is_free and share(name, "text", spelling_similarity) < 0.5

    is_unknown = not (roles.get("text") or roles.get("morphemes"))
    if is_unknown:
        take("id", lambda name: looks_like_ids(values(name)))
        take("text", is_wordy)
    elif roles.get("morphemes"):
        take("text", lambda name: share(name, "morphemes", spelling_similarity) >= 0.5)
    if is_unknown or roles.get("gloss"):
        take(
            "morphemes",
            lambda name: (
                share(name, "text", spelling_similarity) >= 0.5
                and share(name, "text", lambda a, b: _count_marks(a) > _count_marks(b)) >= 0.3
            ),
        )
    if is_unknown or roles.get("morphemes"):
        take("gloss", lambda n: is_cell_for_cell(n) and not _are_prose(values(n)))
    if is_unknown:
        take("class", lambda name: is_cell_for_cell(name) and _are_classes(values(name)))
        take("translation", is_translation)
    return roles


def _are_classes(values: Sequence[str]) -> bool:
    """Word classes are few and short, unlike the glosses in a second language."""
    cells = [cell for value in values for cell in _cells(value)]
    is_closed = 2 * len(set(cells)) <= len(cells)
    return is_closed and mean(map(len, cells)) < 4.5 and not _are_prose(values)


def _are_prose(values: Sequence[str]) -> bool:
    count = sum(v[0] in "'\"‘“" or (v[0].isupper() and v[-1] in ".?!") for v in values)
    return 5 * count >= 4 * len(values)
