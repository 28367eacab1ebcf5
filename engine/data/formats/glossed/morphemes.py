"""Join morphemes into a word and split them again, by the Leipzig boundary marks."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from engine.data.corpus.interlinear import BOUNDARIES

# What FLEx and Toolbox show where a part of the analysis is missing.
MISSING = "***"
_INNER_BOUNDARY = re.compile(rf"(?<=[^{BOUNDARIES}])([{BOUNDARIES}])(?=[^{BOUNDARIES}])")
_LEXICAL = re.compile(r"[^\W\d_]{2}")


class Morpheme(NamedTuple):
    """A morpheme as written, with any boundary marks. It may be several that share one cell."""

    form: str
    gloss: str = ""
    word_class: str = ""


def is_boundary(text: str) -> bool:
    return len(text) == 1 and text in BOUNDARIES


def _strip_marks(text: str) -> str:
    return text.strip(BOUNDARIES + " ") or text


def _edge_marks(form: str) -> tuple[str, str]:
    if not form.strip(BOUNDARIES):
        return "", ""
    return form[0] * (form[0] in BOUNDARIES), form[-1] * (form[-1] in BOUNDARIES)


def _attach_marks(morphemes: Sequence[Morpheme]) -> list[Morpheme]:
    """Attach each lone boundary mark to the next morpheme. Toolbox writes one between two roots."""
    attached, mark = [], ""
    for each in morphemes:
        if is_boundary(each.form) and not each.gloss.strip(BOUNDARIES):
            mark = each.form
        else:
            is_marked = not mark or _edge_marks(each.form)[0]
            attached.append(each if is_marked else each._replace(form=mark + each.form))
            mark = ""
    return attached or list(morphemes)


def join_morphemes(morphemes: Sequence[Morpheme]) -> tuple[str, str]:
    """Join the forms into one string and the glosses into another, with the same boundary marks.

    >>> join_morphemes([Morpheme("ev", "house"), Morpheme("-ler", "PL"), Morpheme("=de", "=too")])
    ('ev-ler=de', 'house-PL=too')
    """
    morphemes = _attach_marks(morphemes)
    if len(morphemes) < 2:
        return morphemes[0][:2] if morphemes else ("", "")
    forms, glosses, pending = [], [], ""
    for at, (form, gloss, _) in enumerate(morphemes):
        before, after = _edge_marks(form or gloss)
        mark = "=" if "=" in (before, pending) else before or pending or "-" * (at > 0)
        form, gloss, pending = _strip_marks(form), _strip_marks(gloss), after
        if form and not _INNER_BOUNDARY.search(form):
            # A hyphen in one morpheme's gloss would move the next glosses along.
            gloss = _INNER_BOUNDARY.sub(".", gloss)
        forms.append(mark + (form or MISSING))
        glosses.append(mark + (gloss or MISSING))
    return (
        "".join(forms) + pending if any(each.form for each in morphemes) else "",
        "".join(glosses) + pending if any(each.gloss for each in morphemes) else "",
    )


def stem_class(morphemes: Sequence[Morpheme]) -> str:
    """The class of the first morpheme that is no affix or clitic."""
    stems = [
        each for each in morphemes if not (any(_edge_marks(each.form)) or is_boundary(each.form))
    ]
    found = next((each for each in stems or morphemes if each.word_class), None)
    if found is None:
        return ""
    form, gloss, word_class = found
    classes, glosses = (
        _INNER_BOUNDARY.split(_strip_marks(text))[::2] for text in (word_class, gloss)
    )
    if len(classes) == len(glosses) == len(_INNER_BOUNDARY.findall(form)) + 1:
        return classes[_stem_index(glosses)]
    return _strip_marks(word_class)


def _stem_index(glosses: Sequence[str]) -> int:
    """The index of the stem: the first gloss not in capitals, which mark grammatical glosses."""
    lexical = (
        at
        for at, gloss in enumerate(glosses)
        if gloss != gloss.upper() and not gloss[0].isdigit() and _LEXICAL.search(gloss)
    )
    return next(lexical, 0)


def separate_morphemes(morphemes: Sequence[Morpheme]) -> tuple[list[Morpheme], list[Morpheme]]:
    """Split cells into single morphemes. Also return the cells whose gloss cannot be split alike.

    >>> [each.form for each in separate_morphemes([Morpheme("r-oq-ru", "IV-happen-PST")])[0]]
    ['r-', 'oq', '-ru']
    """
    parts, uneven = [], []
    for each in _attach_marks(morphemes):
        pieces = _INNER_BOUNDARY.split(each.form)
        forms, marks = pieces[::2], pieces[1::2]
        glosses, classes = (_INNER_BOUNDARY.split(_strip_marks(text))[::2] for text in each[1:])
        if len(forms) == 1 or (each.gloss and len(glosses) != len(forms)):
            parts.append(
                Morpheme(each.form, _strip_marks(each.gloss), _strip_marks(each.word_class))
            )
            uneven += [each] * (len(forms) > 1)
            continue
        stem = _stem_index(glosses)
        if not each.gloss:
            glosses = [""] * len(forms)
        if len(classes) != len(forms):
            classes = [each.word_class * (at == stem) for at in range(len(forms))]
        for at, mark in enumerate(marks):
            if at < stem:
                forms[at] += mark
            else:
                forms[at + 1] = mark + forms[at + 1]
        parts += map(Morpheme, forms, glosses, classes)
    return parts, uneven
