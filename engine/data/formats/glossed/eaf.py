"""Parse ELAN's XML (EAF) into tiers, and link each annotation to its parent."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf

from engine.data.corpus.builder import CorpusBuilder
from engine.data.formats.xml_stream import XmlHandler, parse_xml
from engine.support.errors import InputError, Problem
from engine.support.formatting import truncate

_DEEPEST_TIER, _MOST_TIERS = 100, 1000
_FRAME_MILLISECONDS = {"PAL-frames": 40.0, "NTSC-frames": 1001 / 30}
_NUMBER = re.compile(r"\d{1,15}(\.\d*)?")


@dataclass(eq=False, slots=True)
class ElanAnnotation:
    """An ELAN annotation. Times are in milliseconds; a reference annotation has its parent's."""

    line: int
    attributes: dict[str, str]
    value: str = ""
    parent: "ElanAnnotation | None" = None
    start: float | None = None
    end: float | None = None


@dataclass(eq=False)
class Tier:
    """An ELAN tier. If it ``subdivides``, a parent annotation may have several ordered children."""

    name: str
    line: int
    attributes: dict[str, str]
    annotations: list[ElanAnnotation] = field(default_factory=list)
    parent: "Tier | None" = None
    subdivides: bool = False

    @property
    def participant(self) -> str:
        names = (
            t.attributes.get("PARTICIPANT") or t.name.partition("@")[2] for t in self.lineage()
        )
        return next(filter(None, map(str.strip, names)), "")

    def lineage(self) -> list["Tier"]:
        """This tier, its parent, and so on."""
        tiers = [self]
        while (parent := tiers[-1].parent) and len(tiers) <= _DEEPEST_TIER:
            tiers.append(parent)
        return tiers

    def anchor(self) -> "Tier":
        """The nearest tier, from this one upwards, that subdivides its parent or has none."""
        return next(tier for tier in self.lineage() if tier.subdivides or not tier.parent)

    def values(self) -> Iterator[str]:
        return (each.value for each in self.annotations if each.value)


class Timeline:
    """An index of annotations by time, to find the one that contains the midpoint of another."""

    def __init__(self, annotations: list[ElanAnnotation]) -> None:
        timed = [each for each in annotations if each.start is not None]
        self._annotations = sorted(timed, key=start_of)
        self._starts = list(map(start_of, self._annotations))

    def around(self, inner: ElanAnnotation) -> ElanAnnotation | None:
        if inner.start is None or inner.end is None:
            return None
        middle = (inner.start + inner.end) / 2
        found = self._annotations[at - 1] if (at := bisect_right(self._starts, middle)) else None
        return found if found and found.end is not None and middle <= found.end else None


def start_of(annotation: ElanAnnotation) -> float:
    return inf if annotation.start is None else annotation.start


class _EafHandler(XmlHandler):
    def __init__(self) -> None:
        self.tiers: list[Tier] = []
        self.times: dict[str, float] = {}
        self.slots = {""}
        self.constraints: dict[str, str] = {}
        self._unit = 1.0

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        if name in ("REF_ANNOTATION", "ALIGNABLE_ANNOTATION") and self.tiers:
            self.tiers[-1].annotations.append(ElanAnnotation(line, attributes))
        elif name == "TIME_SLOT":
            slot, value = attributes.get("TIME_SLOT_ID", ""), attributes.get("TIME_VALUE")
            if value is None or _NUMBER.fullmatch(value):
                self.slots.add(slot)
                self.times.update({slot: float(value) * self._unit} if value else {})
        elif name == "TIER":
            self.tiers.append(Tier(attributes.get("TIER_ID", f"line {line}"), line, attributes))
        elif name == "LINGUISTIC_TYPE":
            kind = attributes.get("LINGUISTIC_TYPE_ID", "")
            self.constraints[kind] = attributes.get("CONSTRAINTS", "")
        elif name == "HEADER":
            self._unit = _FRAME_MILLISECONDS.get(attributes.get("TIME_UNITS", ""), 1.0)

    def end(self, name: str, text: str) -> None:
        if name == "ANNOTATION_VALUE" and self.tiers and self.tiers[-1].annotations:
            self.tiers[-1].annotations[-1].value = " ".join(text.split())


def read_tiers(text: str, builder: CorpusBuilder) -> list[Tier]:
    """Read the tiers in file order. Annotations with a missing parent are reported and left out."""
    contents = _EafHandler()
    parse_xml(text, builder.file, contents)
    tiers, by_name = contents.tiers, {tier.name: tier for tier in contents.tiers}
    if len(tiers) > _MOST_TIERS:
        cause = f"the file has {len(tiers):,} tiers; the limit is {_MOST_TIERS:,}"
        raise InputError(Problem(builder.file, tiers[_MOST_TIERS].line, cause))
    for tier in tiers:
        tier.parent = by_name.get(parent := tier.attributes.get("PARENT_REF", ""))
        if parent and not tier.parent:
            builder.report_problem(
                tier.line, f"the parent of the tier {tier.name}, {parent}, is missing"
            )
    for tier in tiers:
        if tier.lineage()[-1].parent:
            cause = (
                f"the tier {tier.name} depends on itself, or is nested deeper than the limit of "
                f"{_DEEPEST_TIER}"
            )
            raise InputError(Problem(builder.file, tier.line, cause))
    for tier in sorted(tiers, key=lambda tier: len(tier.lineage())):
        _set_times(tier, contents.times)
        for each in tier.annotations:
            if not contents.slots.issuperset(_slots(each)):
                cause = f"a time slot of “{truncate(each.value)}” is missing or has no valid time"
                builder.report_problem(each.line, cause)
        if tier.parent:
            _attach(tier, tier.parent, builder)
            constraint = contents.constraints.get(tier.attributes.get("LINGUISTIC_TYPE_REF", ""))
            parents = {each.parent for each in tier.annotations}
            is_divided = len(parents) < len(tier.annotations)
            tier.subdivides = is_divided or constraint not in (None, "", "Symbolic_Association")
        else:
            tier.annotations.sort(key=start_of)
    return tiers


def _slots(annotation: ElanAnnotation) -> tuple[str, str]:
    attributes = annotation.attributes
    return attributes.get("TIME_SLOT_REF1", ""), attributes.get("TIME_SLOT_REF2", "")


def _set_times(tier: Tier, times: dict[str, float]) -> None:
    """Set the times of annotations. Slots with no time are interpolated evenly, as in ELAN."""
    following = dict(map(_slots, tier.annotations))
    for first in [slot for slot in following if slot in times]:
        chain, slot = [], following.pop(first)
        while slot not in times and slot in following:
            chain.append(slot)
            slot = following.pop(slot)
        if slot in times:
            step = (times[slot] - times[first]) / (len(chain) + 1)
            times.update((each, times[first] + step * at) for at, each in enumerate(chain, 1))
    for each in tier.annotations:
        each.start, each.end = (times.get(slot) if slot else None for slot in _slots(each))


def _attach(tier: Tier, parent: Tier, builder: CorpusBuilder) -> None:
    by_id = {each.attributes.get("ANNOTATION_ID"): each for each in parent.annotations}
    timeline = Timeline(parent.annotations)
    children: dict[ElanAnnotation, list[ElanAnnotation]] = {each: [] for each in parent.annotations}
    for each in tier.annotations:
        reference = each.attributes.get("ANNOTATION_REF")
        each.parent = by_id.get(reference) if reference else timeline.around(each)
        if each.parent:
            children[each.parent].append(each)
            if reference:
                each.start, each.end = each.parent.start, each.parent.end
        elif each.value:
            cause = f"“{truncate(each.value)}” belongs to no annotation of the tier {parent.name}"
            builder.report_problem(each.line, f"{cause}, and is left out")
    tier.annotations = [each for group in children.values() for each in _sort_siblings(group)]


def _sort_siblings(siblings: list[ElanAnnotation]) -> list[ElanAnnotation]:
    if len(siblings) < 2:
        return siblings
    after = {each.attributes.get("PREVIOUS_ANNOTATION"): each for each in siblings}
    chain: list[ElanAnnotation] = []
    previous = None
    while each := after.pop(previous, None):
        chain.append(each)
        previous = each.attributes.get("ANNOTATION_ID", "")
    return chain if len(chain) == len(siblings) else sorted(siblings, key=start_of)
