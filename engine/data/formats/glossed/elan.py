"""Read ELAN files as glossed text, guessing the role of each speaker's tiers.

The sentences of all speakers are merged in order of time.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import ClassVar

from engine.data.corpus.builder import CorpusBuilder
from engine.data.formats.glossed.document import GlossedDocument, glossed_format
from engine.data.formats.glossed.eaf import Tier, read_tiers
from engine.data.formats.glossed.elan_sentences import (
    SpeakerTiers,
    TierSet,
    depends_on,
    group_under,
    text_of,
)
from engine.data.formats.glossed.roles import Roles, is_remark, looks_like_ids, names_for_role
from engine.data.formats.glossed.sentence import GlossedSentence

_START = re.compile(r"\A\s*<(?s:.*?)(?<=<)ANNOTATION_DOCUMENT[\s>]")
# ELAN puts a letter for the speaker before the tiers that it imports from FLEx.
_SPEAKER_LETTER = re.compile(r"^[A-Z]_(?=\w+-(txt|gls|segnum|pos|msa|cf|lit|note|hn|type|punct))")
_SAMPLE = 200


def recognise(sample: str) -> float:
    return 0.99 if _START.match(sample) else 0


def _base_name(tier: Tier) -> str:
    """The tier's name without its speaker's."""
    name = _SPEAKER_LETTER.sub("", tier.name.partition("@")[0])
    if speaker := re.escape(tier.participant):
        name = re.sub(rf"^{speaker}[\W_]+|[\W_]+{speaker}\W?$", "", name)
    return name or tier.name


def _sample(tier: Tier) -> list[str]:
    return list(islice(tier.values(), _SAMPLE))


def _holds_words(tier: Tier) -> bool:
    values = _sample(tier)
    return tier.subdivides and 5 * sum(" " in value for value in values) <= len(values)


class ElanDocument(GlossedDocument):
    roles = ("text", "words", "morphemes", "gloss", "class", "translation", "speaker", "id")
    defaults: ClassVar[Mapping[str, str]] = {"speaker": "the tier's participant"}

    def __init__(self, text: str, builder: CorpusBuilder) -> None:
        super().__init__(text, builder)
        self._kinds = {
            tier: _base_name(tier) for tier in read_tiers(text, builder) if _sample(tier)
        }
        for tier, kind in self._kinds.items():
            self.tiers.setdefault(kind, " | ".join(islice(tier.values(), 3)))
        self._usual = {name for role in self.roles for name in names_for_role(role, self.tiers)}
        self._usual.update(filter(is_remark, self.tiers))

    def find(self, name: str) -> str | None:
        """Find a tier by its name without the speaker, or by its full name."""
        return super().find(name) or next((t.name for t in self._kinds if t.name == name), None)

    def _called(self, names: Sequence[str]) -> list[Tier]:
        return [t for name in names for t, kind in self._kinds.items() if name in (kind, t.name)]

    def _named_for(self, role: str, tiers: Sequence[Tier]) -> list[Tier]:
        """Find the tiers that suit a role by their own name, then by the name of their type."""
        types = {tier: tier.attributes.get("LINGUISTIC_TYPE_REF", "") for tier in tiers}
        by_name = names_for_role(role, (self._kinds[tier] for tier in tiers))
        unknown = [t for t in tiers if not self._has_usual_name(t)]
        by_type = names_for_role(role, (types[tier] for tier in unknown))
        return [
            *(tier for name in by_name for tier in tiers if self._kinds[tier] == name),
            *(tier for name in by_type for tier in unknown if types[tier] == name),
        ]

    def _has_usual_name(self, tier: Tier) -> bool:
        return self._kinds[tier] in self._usual

    def _names(self, tiers: Sequence[Tier]) -> list[str]:
        return list(dict.fromkeys(self._kinds[tier] for tier in tiers))

    def guess(self, chosen: Roles) -> Roles:
        roles = dict(chosen)
        taken = self._called([name for names in chosen.values() for name in names])
        free = [tier for tier in self._kinds if tier not in taken]
        if "text" not in roles:
            texts = self._guess_texts(free)
            # A Toolbox text that was imported has its words in the tier of the text.
            is_divided = bool(texts) and all(map(_holds_words, texts)) and "words" not in roles
            roles["words" if is_divided else "text"] = self._names(texts)
        tops = self._called([*roles.get("text", ()), *roles.get("words", ())])
        guessed: dict[str, list[Tier]] = {}
        for tiers in self._tier_sets(roles):
            near = [t for t in self._near(tiers["unit"], tops) if t in free and t not in tops]
            for role, tier in self._complete(tiers, near, roles).items():
                guessed.setdefault(role, []).append(tier)
        return {**{r: self._names(t) for r, t in guessed.items() if r != "unit"}, **roles}

    def _guess_texts(self, free: list[Tier]) -> list[Tier]:
        """Guess which tier holds each speaker's transcription."""
        named = [t for t in self._named_for("text", free) if not looks_like_ids(_sample(t))]
        plain = [
            tier
            for tier in free
            if not (self._has_usual_name(tier) or _holds_words(tier))
            and not looks_like_ids(_sample(tier))
            and (not tier.parent or looks_like_ids(_sample(tier.parent)))
        ]
        if not (named or plain):
            return self._called(self._names(self._named_for("words", free)[:1]))
        divided = {tier.lineage()[-1] for tier in self._kinds if tier.subdivides}
        plain.sort(key=lambda t: (t.lineage()[-1] not in divided, -sum(map(len, t.values()))))
        best = (named or plain)[0]
        kind = best.attributes.get("LINGUISTIC_TYPE_REF")
        alike = [t for t in plain if t.attributes.get("LINGUISTIC_TYPE_REF") == kind]
        texts = self._called([self._kinds[best]])
        for tier in (*named, *alike):
            is_new = all(t.lineage()[-1] is not tier.lineage()[-1] for t in texts)
            if tier.participant:
                is_new &= all(t.participant != tier.participant for t in texts)
            else:
                is_new &= not best.participant and (tier in named) == (best in named)
            texts += [tier] * is_new
        return texts

    def _near(self, unit: Tier, tops: Sequence[Tier]) -> list[Tier]:
        """The tiers in the same hierarchy as ``unit``, then the speaker's independent tiers."""
        root, roots = unit.lineage()[-1], {each.lineage()[-1] for each in tops}
        own = [tier for tier in self._kinds if tier.lineage()[-1] is root]
        speakers = {each.participant for each in tops}
        return own + [
            tier
            for tier in self._kinds
            if tier.lineage()[-1] is not root
            and (tier.lineage()[-1] not in roots or _is_under_root_word_tier(tier, tops))
            and (tier.participant == unit.participant or tier.participant not in speakers)
        ]

    def _complete(self, given: TierSet, near: list[Tier], decided: Roles) -> TierSet:
        """Guess one speaker's remaining tiers, by name or else by their place in the hierarchy."""
        tiers, unit = dict(given), given["unit"]

        def take(role: str, candidates: Sequence[Tier]) -> None:
            found = [tier for tier in candidates if tier not in tiers.values() or role == "id"]
            if found and role not in decided:
                tiers.setdefault(role, found[0])

        def is_sentence_level(tier: Tier) -> bool:
            return tier.anchor() is unit.anchor() or not _holds_words(tier.anchor())

        unnamed = [tier for tier in near if not self._has_usual_name(tier)]
        parts = [tier for tier in unnamed if _holds_words(tier)]
        take("words", self._named_for("words", near))
        take("morphemes", self._named_for("morphemes", near))
        take("words", [t for t in parts if t.parent and t.parent.anchor() is unit.anchor()])
        if words := tiers.get("words"):
            take("morphemes", [tier for tier in parts if depends_on(tier, words)])
        lowest = tiers.get("morphemes") or words
        glosses = self._named_for("gloss", near)
        above = lowest or unit
        free_glosses = [
            t for t in glosses if is_sentence_level(t) and not _is_item_for_item(t, above)
        ]
        take("gloss", [tier for tier in glosses if tier not in free_glosses])
        take("class", self._named_for("class", near))
        if lowest and not is_sentence_level(lowest):
            below = [t for t in near if t.anchor() is lowest.anchor() and t not in tiers.values()]
            # "English" under a morpheme is its gloss. Classes are fewer than glosses.
            below = [t for t in below if t in unnamed or t in self._named_for("translation", below)]
            below.sort(key=lambda tier: -len(set(_sample(tier))))
            take("gloss", below)
            take("class", [t for t in below[::-1] if 3 * len(set(_sample(t))) <= len(_sample(t))])
        whole = [tier for tier in near if is_sentence_level(tier)]
        beside = [t for t in unnamed if t.anchor() is unit.anchor() and t not in unit.lineage()]
        take("translation", [*self._named_for("translation", whole), *free_glosses])
        take("translation", beside if len(beside) == 1 else [])
        take("speaker", self._named_for("speaker", whole))
        parents = [t for t in unit.lineage() if t in near and looks_like_ids(_sample(t))]
        take("id", [*(t for t in self._named_for("id", whole) if t not in unnamed), *parents])
        return tiers

    def _tier_sets(self, roles: Roles) -> Iterator[TierSet]:
        texts, words, morphemes = (self._called(roles.get(role, ())) for role in self.roles[:3])
        tops = texts or words or morphemes
        for top in tops:
            unit = top if texts or not top.subdivides else top.parent or top
            near = self._near(unit, tops)
            tiers = {"unit": unit, "text" if texts else "words" if words else "morphemes": top}
            for role in self.roles[1:]:
                called = self._called(roles.get(role, ()))
                if found := [tier for tier in near if tier in called]:
                    tiers.setdefault(role, found[0])
            yield tiers

    def sentences(self, roles: Roles) -> Iterator[GlossedSentence]:
        sets = list(self._tier_sets(roles))
        found: list[tuple[float, GlossedSentence]] = []
        for tiers in sets:
            unit = tiers["unit"]
            speaker = SpeakerTiers(tiers, unit.participant or unit.name * (len(sets) > 1))
            speaker.report_strays(self.builder)
            found += speaker.sentences()
        return (sentence for _, sentence in sorted(found, key=lambda each: each[0]))


def _is_under_root_word_tier(tier: Tier, tops: Sequence[Tier]) -> bool:
    """Whether a tier is, or descends from, a tier of words that has no parent."""
    return tier.lineage()[-1] in tops and bool(
        names_for_role("words", [_base_name(tier.lineage()[-1])])
    )


def _is_item_for_item(tier: Tier, upper: Tier) -> bool:
    """Whether a tier mostly has one item for each of ``upper``, unlike a free translation."""
    unit = tier.anchor()
    above, below = group_under(upper, unit), group_under(tier, unit)
    texts = ((text_of(above.get(a, ())), text_of(b)) for a, b in below.items())
    even = [len(a.split()) == len(b.split()) for a, b in islice(texts, _SAMPLE) if a and b]
    return 10 * sum(even) >= 7 * len(even)


FORMAT = glossed_format("elan", "ELAN", recognise, ElanDocument)
