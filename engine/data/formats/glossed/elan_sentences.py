"""Build glossed sentences from one speaker's ELAN tiers."""

from collections.abc import Iterator, Sequence

from engine.data.corpus.builder import CorpusBuilder
from engine.data.formats.glossed.alignment import InterlinearLine, align_lines
from engine.data.formats.glossed.document import format_seconds
from engine.data.formats.glossed.eaf import ElanAnnotation, Tier, Timeline, start_of
from engine.data.formats.glossed.morphemes import Morpheme
from engine.data.formats.glossed.sentence import AlignmentProblem, GlossedSentence, GlossedWord
from engine.support.formatting import format_count

_FIELDS = ("translation", "id", "speaker")

# One speaker's tiers by role. "unit" is the tier that has an annotation for each sentence.
TierSet = dict[str, Tier]


def depends_on(tier: Tier, upper: Tier) -> bool:
    """Whether the file itself says which annotation of ``upper`` each of ``tier`` is for."""
    return upper.anchor() in tier.lineage()


def _ancestor(annotation: ElanAnnotation, steps: int) -> ElanAnnotation:
    for _ in range(steps):
        annotation = annotation.parent or annotation
    return annotation


def group_under(tier: Tier, upper: Tier) -> dict[ElanAnnotation, list[ElanAnnotation]]:
    """Group the annotations of ``tier`` under those of ``upper``, by reference or else by time."""
    lineage, groups = tier.lineage(), dict[ElanAnnotation, list[ElanAnnotation]]()
    shared = next((each for each in upper.lineage() if each in lineage), None)
    is_above = shared is not None and tier.anchor() is shared.anchor()
    if shared and (depends_on(tier, upper) or is_above):
        steps = lineage.index(shared)
        for each in tier.annotations:
            groups.setdefault(_ancestor(each, steps), []).append(each)
        steps = upper.lineage().index(shared)
        return {each: groups.get(_ancestor(each, steps), []) for each in upper.annotations}
    timeline = Timeline(upper.annotations)
    for each in tier.annotations:
        if around := timeline.around(each):
            groups.setdefault(around, []).append(each)
    return groups


def text_of(annotations: Sequence[ElanAnnotation]) -> str:
    return " ".join(each.value for each in annotations if each.value)


class SpeakerTiers:
    """One speaker's tiers, from which that speaker's sentences are built."""

    def __init__(self, tiers: TierSet, name: str) -> None:
        self._tiers, self._name = tiers, name
        self._groups: dict[tuple[str, str], dict[ElanAnnotation, list[ElanAnnotation]]] = {}
        unit = tiers["unit"].anchor()
        # The pairs (role, upper role) whose annotations the file links within a sentence.
        self._ties = {
            (role, upper)
            for upper in ("words", "morphemes")
            for role in tiers
            if upper in tiers
            and tiers[upper].anchor() is not unit
            and depends_on(tiers[role], tiers[upper])
        }

    def report_strays(self, builder: CorpusBuilder) -> None:
        unit = self._tiers["unit"]
        for role, tier in self._tiers.items():
            placed = {each for one in unit.annotations for each in self._under(one, "unit", role)}
            if lost := [each for each in tier.annotations if each.value and each not in placed]:
                what = f"{format_count(len(lost), 'annotation')} of {tier.name}"
                builder.note(lost[0].line, f"passed over: {what} with no sentence in {unit.name}")

    def sentences(self) -> Iterator[tuple[float, GlossedSentence]]:
        """Yield each sentence as a pair of its start time and the sentence."""
        for unit in self._tiers["unit"].annotations:
            fields = {role: text_of(self._under(unit, "unit", role)) for role in _FIELDS}
            fields["speaker"] = fields["speaker"] or self._name
            fields |= {"start": format_seconds(unit.start), "end": format_seconds(unit.end)}
            text = text_of(self._under(unit, "unit", "text"))
            words, flaws = self._words(unit, text)
            yield start_of(unit), GlossedSentence(unit.line, words, fields, text, flaws)

    def _under(self, annotation: ElanAnnotation, upper: str, role: str) -> list[ElanAnnotation]:
        if role not in self._tiers:
            return []
        if (upper, role) not in self._groups:
            self._groups[upper, role] = group_under(self._tiers[role], self._tiers[upper])
        return self._groups[upper, role].get(annotation, [])

    def _words(
        self, unit: ElanAnnotation, text: str
    ) -> tuple[list[GlossedWord], list[AlignmentProblem]]:
        """Build a sentence's words. Tiers not linked to the words are aligned as lines of text."""
        found = self._under(unit, "unit", "words")
        roles = ("morphemes", "gloss", "class")
        if ("words", "words") not in self._ties or not found:
            lines = {role: self._line(unit, role) for role in roles}
            return align_lines(
                {"text": InterlinearLine(unit.line, (text_of(found) or text).split()), **lines}
            )
        lines = {
            role: self._line(unit, role) for role in roles if (role, "words") not in self._ties
        }
        words = list(map(self._word, found))
        if not any(word.form or word.morphemes or word.gloss for word in words):
            return list(map(GlossedWord, text.split())), []
        aligned, flaws = align_lines(
            {"text": InterlinearLine(unit.line, [w.form for w in words]), **lines}
        )
        for word, loose in zip(words, aligned, strict=False):
            word.morphemes = word.morphemes or loose.morphemes
            word.gloss = word.gloss or loose.gloss
            word.word_class = word.word_class or loose.word_class
        return words, flaws

    def _word(self, word: ElanAnnotation) -> GlossedWord:
        def value(annotation: ElanAnnotation, upper: str, role: str) -> str:
            level = "morphemes" if (role, "morphemes") in self._ties else "words"
            is_here = upper == level and (role, upper) in self._ties
            return text_of(self._under(annotation, upper, role)) if is_here else ""

        is_tied = ("morphemes", "words") in self._ties
        morphemes = [
            Morpheme(
                each.value, value(each, "morphemes", "gloss"), value(each, "morphemes", "class")
            )
            for each in (self._under(word, "words", "morphemes") if is_tied else ())
        ]
        gloss, word_class = value(word, "words", "gloss"), value(word, "words", "class")
        return GlossedWord(word.value, [each for each in morphemes if any(each)], gloss, word_class)

    def _line(self, unit: ElanAnnotation, role: str) -> InterlinearLine:
        found = self._under(unit, "unit", role)
        number = found[0].line if found else unit.line
        if (role, "morphemes") in self._ties:
            morphemes = self._under(unit, "unit", "morphemes")
            return InterlinearLine(
                number, [text_of(self._under(m, "morphemes", role)) for m in morphemes]
            )
        return InterlinearLine(number, text_of(found).split())
