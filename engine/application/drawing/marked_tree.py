"""A tree with what a drawing shows of its nodes: comparison with gold, origin and search hits."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from engine.data.corpus.record import Record
from engine.data.corpus.spans import Origin
from engine.data.corpus.transforms import without_empty_elements
from engine.evaluation.marks import Mark
from engine.evaluation.repairs.instructions import RepairMove
from engine.support.caching import cached


@dataclass(frozen=True)
class MarkedTree:
    """A tree with the annotations to draw on it.

    ``marks``, ``origins`` and ``confidences`` each have one item per phrase, or are empty.

    Attributes:
        marks: How each phrase compares with the gold tree.
        punctuation: The terminals that are punctuation.
        found: The node references that a search matched, each with its name in the pattern or "".
        found_words: The terminals that a search matched.
        in_editor: Whether the tree is drawn for editing. Its proposed phrases are then faint, and a
            missing tag has a placeholder.
        proposed_tags: The terminals whose tags are only proposed.
        doubtful: The node that the model is least sure of.
        moves: The repairs to draw as arrows.
    """

    record: Record
    marks: list[Mark] = field(default_factory=list)
    origins: list[Origin] = field(default_factory=list)
    confidences: list[float] = field(default_factory=list)
    punctuation: frozenset[int] = frozenset()
    found: Mapping[int, str] = field(default_factory=dict)
    found_words: frozenset[int] = frozenset()
    in_editor: bool = False
    proposed_tags: frozenset[int] = frozenset()
    doubtful: int | None = None
    translation: str = ""
    moves: tuple[RepairMove, ...] = ()

    @cached
    def yields(self) -> list[list[int]]:
        return self.record.yields()

    @cached
    def positions(self) -> dict[int, int]:
        """The word position of each terminal that is not an empty element."""
        return {terminal: word for word, terminal in enumerate(self.record.overt_terminals())}

    def words_of(self, terminals: Iterable[int]) -> frozenset[int]:
        """Convert terminals to word positions, which ignore traces and so agree across trees."""
        return frozenset(self.positions[at] for at in terminals if at in self.positions)

    def mark_of(self, phrase: int) -> Mark:
        return self.marks[phrase] if self.marks else Mark.UNSCORED

    def origin_of(self, phrase: int) -> Origin:
        return self.origins[phrase] if self.origins else Origin.INDUCED

    def confidence_of(self, phrase: int) -> str:
        """Return an induced phrase's confidence as a percentage, or "" if it has none."""
        known = self.confidences and self.origin_of(phrase) is Origin.INDUCED
        if not known or math.isnan(self.confidences[phrase]):
            return ""
        return f"{self.confidences[phrase]:.0%}"

    def without_empty_elements(self) -> "MarkedTree":
        numbers = [str(phrase) for phrase in range(len(self.record.labels))]
        fields = {**self.record.phrase_fields, "number": numbers}
        record = without_empty_elements(replace(self.record, phrase_fields=fields))
        kept = [int(number) for number in record.phrase_fields.pop("number")]
        return MarkedTree(
            record,
            [self.marks[phrase] for phrase in kept if self.marks],
            [self.origins[phrase] for phrase in kept if self.origins],
            [self.confidences[phrase] for phrase in kept if self.confidences],
            self.words_of(self.punctuation),
            translation=self.translation,
        )

    def find_same(self, other: "MarkedTree", nodes: Iterable[int]) -> list[int]:
        """Find the nodes that correspond to ``nodes`` of another tree over the same words."""
        places = []
        for node in nodes:
            words = other.words_of(other.yields[node] if node >= 0 else [~node])
            if node < 0 and words:
                node = ~self.record.overt_terminals()[min(words)]
            places.append((node, min(words, default=0), max(words, default=-1) + 1, ""))
        return list(replace(self, found={}).with_found(places).found)

    def with_found(self, places: Iterable[tuple[int, int, int, str]]) -> "MarkedTree":
        """Return a copy with search hits added.

        The tree may have changed since the search. If a node no longer has its words, the lowest
        phrase over those words is marked instead, or else just the words.

        Args:
            places: For each hit, a node reference, its start and end in words, and its name.
        """
        terminals = {~at: [at] for at in range(len(self.record.words))}
        bounds = {}
        for node, held in (dict(enumerate(self.yields)) | terminals).items():
            words = self.words_of(held)
            bounds[node] = (min(words), max(words) + 1) if words else None
        lowest = {span: node for node, span in bounds.items() if node >= 0}
        found, marked, spoken = (
            dict(self.found),
            set(self.found_words),
            self.record.overt_terminals(),
        )
        for node, start, end, name in places:
            same = node in bounds and bounds[node] == ((start, end) if start < end else None)
            if (at := node if same else lowest.get((start, end))) is None:
                marked.update(spoken[start:end])
            else:
                found[at] = name or found.get(at, "")
                marked.update(self.yields[at] if at >= 0 else [~at])
        return replace(self, found=found, found_words=frozenset(marked))
