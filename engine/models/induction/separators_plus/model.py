"""The trained Separators+ model, which parses by parts of speech and word order."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.data.corpus.parts_of_speech import PartOfSpeech, part_of_speech
from engine.data.corpus.punctuation import CLOSING, OPENING, SENTENCE, find_breaks
from engine.data.corpus.spans import Spans
from engine.data.corpus.tagset import Tagset
from engine.data.corpus.text import Text
from engine.data.corpus.word_order import OrderEstimate, RelativePosition, WordOrder
from engine.models.induction.base import PLACEHOLDERS
from engine.models.induction.separators_plus import roles
from engine.models.induction.separators_plus.clauses import ClauseOrder, find_phrases
from engine.models.induction.separators_plus.groups import GroupOrder, find_groups
from engine.support.arrays import Bytes, Ints, Longs, run_starts, segment_ids_of

_PLACEHOLDER_ROLES = {
    PLACEHOLDERS["NP"]: roles.WHOLE_NP,
    PLACEHOLDERS["VP"]: roles.WHOLE_VP,
    PLACEHOLDERS["PP"]: roles.WHOLE_PP,
    PLACEHOLDERS[None]: roles.OTHER,
}


class PartOfSpeechEntry(NamedTuple):
    """A tag with its part of speech. ``source`` says how that was decided."""

    tag: str
    frequency: int
    part: PartOfSpeech
    source: str
    examples: str


@dataclass(frozen=True)
class SeparatorsPlusModel:
    """A trained Separators+ model.

    ``found`` is the estimated word order, and ``order`` is the same with the user's overrides.
    ``linkers`` and ``subordinators`` are words tagged as adpositions, and ``relatives`` are words
    tagged as pronouns, all in lower case.
    """

    tags: tuple[PartOfSpeechEntry, ...]
    found: WordOrder
    order: WordOrder
    subjects_first: bool
    linkers: tuple[str, ...]
    subordinators: tuple[str, ...]
    relatives: tuple[str, ...]
    tagset: Tagset

    def parse(self, text: Text) -> Spans:
        content, breaks, order = text.content, find_breaks(text), self.order
        total, backwards = len(breaks), order.verbs.side is RelativePosition.AFTER
        group_order = GroupOrder(
            order.modifiers.side is RelativePosition.AFTER,
            order.determiners.side is not RelativePosition.AFTER,
            order.determiners.side is not RelativePosition.BEFORE,
            backwards,
        )
        starts, group_roles, inside = find_groups(self._roles(content), breaks, group_order)
        bounds = np.append(starts, total)
        clause_order = ClauseOrder(
            self.subjects_first,
            (order.adpositions.side is RelativePosition.AFTER) == backwards,
            order.verbs.side is RelativePosition.BOTH,
        )
        if backwards:
            reading = total - bounds[::-1], group_roles[::-1].copy(), _mirror(breaks[starts])
            phrases = total - find_phrases(*reading, clause_order)[:, ::-1]
        else:
            phrases = find_phrases(bounds, group_roles, breaks[starts], clause_order)
        is_phrase = ~np.isin(group_roles, (roles.VERB, roles.ADPOSITION, roles.LINKER))
        groups = np.column_stack([bounds[:-1], bounds[1:]])[is_phrase]
        return _as_spans(content, np.concatenate([phrases, groups, inside]))

    def _roles(self, content: Text) -> Bytes:
        known = {entry.tag: entry.part for entry in self.tags}

        def role_of(tag: str) -> int:
            part = known.get(tag) or part_of_speech(tag, self.tagset) or PartOfSpeech.PARTICLE
            return _PLACEHOLDER_ROLES.get(tag, roles.ROLE_OF_PART[part])

        found = np.array([role_of(tag) for tag in content.tag_names], np.uint8)[content.tags]
        special = dict.fromkeys(self.linkers, roles.LINKER)
        special |= dict.fromkeys(self.subordinators, roles.SUBORDINATOR)

        def refine(role: int, column: Ints, choose: Callable[[str], int | None]) -> None:
            places = np.flatnonzero(found == role)
            values, which = np.unique(column[places], return_inverse=True)
            chosen = [choose(content.vocabulary[value]) or role for value in values.tolist()]
            found[places] = np.array(chosen, np.uint8)[which]

        refine(roles.ADPOSITION, content.words, lambda word: special.get(word.lower()))
        features = content.fields.get("morph")
        if self.order.verbs.side is RelativePosition.AFTER and features is not None:
            refine(roles.NOUN, features, _case_role)
        elif features is not None:
            refine(roles.PRONOUN, features, lambda each: roles.RELATIVE * ("PronType=Rel" in each))
        refine(
            roles.PRONOUN, content.words, lambda w: roles.RELATIVE * (w.lower() in self.relatives)
        )
        return found

    def remarks(self, text: Text) -> list[str]:
        if (
            self.order.verbs.side is not RelativePosition.AFTER
            or self.order.verbs != self.found.verbs
        ):
            return []
        return ["Verbs come after their objects here, so this is parsed as a verb-final language."]

    def as_data(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "tagset"}

    @staticmethod
    def from_data(data: Mapping[str, Any], tagset: Tagset) -> "SeparatorsPlusModel":
        found, order = (
            WordOrder(
                *(
                    OrderEstimate(RelativePosition(side), *map(int, counts))
                    for side, *counts in data[name]
                )
            )
            for name in ("found", "order")
        )
        tags = tuple(
            PartOfSpeechEntry(*row)._replace(part=PartOfSpeech(row[2])) for row in data["tags"]
        )
        linkers, subordinators, relatives = (
            tuple(map(str, data[name])) for name in ("linkers", "subordinators", "relatives")
        )
        words = linkers, subordinators, relatives
        return SeparatorsPlusModel(tags, found, order, bool(data["subjects_first"]), *words, tagset)


def _case_role(features: str) -> int | None:
    """A noun's role from its Universal Dependencies features. The nominative counts as unmarked."""
    if "Case=Gen" in features:
        return roles.GENITIVE
    return roles.CASE_MARKED if "Case=" in features and "Case=Nom" not in features else None


def _mirror(breaks: Bytes) -> Bytes:
    """The punctuation bits before each group when the text is read from its end."""
    after = np.roll(breaks, -1)[::-1]
    opening = np.where(after & CLOSING, OPENING, 0)
    closing = np.where(after & OPENING, CLOSING, 0)
    mirrored = after & ~np.uint8(OPENING | CLOSING) | opening | closing
    return np.where(after & SENTENCE, SENTENCE, mirrored).astype(np.uint8)


def _as_spans(content: Text, bounds: Longs) -> Spans:
    """Convert (spans, 2) positions in the whole text to distinct spans within sentences."""
    start, end = bounds[bounds[:, 1] - bounds[:, 0] > 1].T
    sentence = segment_ids_of(content.offsets, start)
    first = content.offsets[sentence]
    spans = Spans.of(len(content), sentence, start - first, end - first)
    return spans.where(run_starts(spans.keys()))
