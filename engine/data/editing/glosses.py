"""Keep morphemes and glosses with their words when words are split and joined."""

from collections.abc import Sequence

from engine.data.corpus.interlinear import BOUNDARIES, GLOSS, MORPHEMES, split_morphemes
from engine.data.corpus.normal_form import compose
from engine.data.corpus.record import Record
from engine.data.formats.conllu_fields import remove_from_misc

_NO_BOUNDARIES = str.maketrans("", "", BOUNDARIES)


def set_word_field(record: Record, word: int, name: str, value: str) -> Record:
    """Return a copy with one field of one word set. ``word`` does not count empty elements."""
    record, at = record.copy(), record.overt_terminals()[word]
    record.word_fields.setdefault(name, [""] * len(record.words))[at] = value
    if not value and (misc := record.word_fields.get("misc")):
        misc[at] = remove_from_misc(misc[at], name)
    record.word_fields = {
        name: values for name, values in record.word_fields.items() if any(values)
    }
    return record


def carry_glosses(
    old: Record, terminals: Sequence[int], words: Sequence[str]
) -> dict[str, list[str]]:
    """Return the morphemes and glosses for the ``words`` that replace ``terminals`` of ``old``.

    When a word is split, its morphemes are divided only if the parts show where. Otherwise the
    first part keeps them all, so that no gloss is assigned by guesswork.

    Returns:
        For each field name, a value for each new word. It is empty if nothing needs to change.
    """
    names = [name for name in (MORPHEMES, GLOSS) if name in old.word_fields]
    columns = {name: [old.word_fields[name][at] for at in terminals] for name in names}
    if not (words and any(map(any, columns.values()))) or len(terminals) == len(words) == 1:
        return {}
    given = columns.get(MORPHEMES) or [""] * len(terminals)
    morphemes = _join([each or old.words[at] for each, at in zip(given, terminals, strict=True)])
    glosses = columns.get(GLOSS, ())
    whole = {MORPHEMES: morphemes, GLOSS: _join([each or "?" for each in glosses if any(glosses)])}
    parts = {name: split_morphemes(text) for name, text in whole.items()}
    cuts = _find_cuts(parts[MORPHEMES], words)
    if cuts is None or (whole[GLOSS] and len(parts[GLOSS]) != len(parts[MORPHEMES])):
        return {name: [whole[name], *[""] * (len(words) - 1)] for name in names}
    spans = list(zip([0, *cuts], [*cuts, None], strict=True))
    return {name: ["".join(parts[name][start:end]) for start, end in spans] for name in names}


def _join(parts: Sequence[str]) -> str:
    joined = ""
    for part in parts:
        is_marked = not joined or joined[-1] in BOUNDARIES or part[0] in BOUNDARIES
        joined += "-" * (not is_marked) + part
    return joined


def _find_cuts(morphemes: Sequence[str], words: Sequence[str]) -> list[int] | None:
    """Return the morpheme at which each word but the first starts, or None if that is unclear."""

    def letters(*texts: str) -> str:
        return compose("".join(texts)).translate(_NO_BOUNDARIES).casefold()

    if len(words) == len(morphemes):
        return list(range(1, len(words)))
    cuts: list[int] = []
    for word in range(1, len(words)):
        before, after = letters(*words[:word]), letters(*words[word:])
        fitting = (
            cut
            for cut in range(cuts[-1] + 1 if cuts else 1, len(morphemes))
            if letters(*morphemes[:cut]) == before or letters(*morphemes[cut:]) == after
        )
        if (found := next(fitting, None)) is None:
            return None
        cuts.append(found)
    return cuts
