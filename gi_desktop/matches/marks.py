"""The matches that the user has marked as right or wrong, kept while the pattern is refined."""

from collections.abc import Sequence

import numpy as np

from engine.application.search.by_example import SelectedNode
from engine.application.search.hits import Hit, Hits
from engine.application.search.refining import Match


class MatchJudgements:
    """``base`` is the pattern before refining. ``by_row`` has the marks by table row."""

    def __init__(self) -> None:
        self.base = ""
        self.by_row: dict[int, bool] = {}
        self._marks: dict[tuple[Hit, ...], bool] = {}

    def start(self, base: str) -> None:
        self.base = base
        self.by_row.clear()
        self._marks.clear()

    def list_matches(self, is_right: bool) -> list[Match]:
        kept = (hits for hits, mark in self._marks.items() if mark == is_right)
        return [{hit.name: hit for hit in hits} for hits in kept]

    def toggle(self, hits: Hits, row: int, is_right: bool) -> None:
        key = tuple(hits.nodes_of(row).values())
        if self._marks.get(key) == is_right:
            del self._marks[key], self.by_row[row]
        else:
            self._marks[key] = self.by_row[row] = is_right

    def mark_example(
        self, hits: Hits, sentence: int, selected: Sequence[SelectedNode]
    ) -> int | None:
        """Mark as right the match that the pattern was made from, and return its row if found."""
        wanted = {(each.name, each.node) for each in selected}
        for row in range(hits.first_from(sentence), hits.count):
            found = hits.nodes_of(row)
            if found[""].sentence != sentence:
                break
            if wanted <= {(hit.name, hit.node) for hit in found.values()}:
                self.toggle(hits, row, True)
                return row
        return None

    def follow(self, hits: Hits) -> None:
        """Rebuild ``by_row`` for a new table of hits."""
        self.by_row.clear()
        sentences = [key[0].sentence for key in self._marks]
        for row in np.flatnonzero(np.isin(hits.table[hits.matches[:-1], 0], sentences)).tolist():
            if (key := tuple(hits.nodes_of(row).values())) in self._marks:
                self.by_row[row] = self._marks[key]
