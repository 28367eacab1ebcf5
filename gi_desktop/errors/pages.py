"""Computes the rows and summary of each table in the Errors tab. This runs in a job."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.analysis.result import Result
from engine.arrays import Array
from engine.evaluation.changes import changes
from engine.evaluation.error_tables import Errors, Row, Table
from engine.memory import release_freed
from engine.progress import Monitor, Report
from engine.search.hits import Hits
from engine.search.layers import error_hits
from engine.wording import counted, figure, shortened
from gi_desktop.errors.history import Scored

CHANGES = "What did this change?"
CHANGE_HEADINGS = ("Sentence", "F1 before", "F1 now", "Change", "Words")
_LISTED = 500
_NOTES = {
    "Kinds": "An error is one repair, such as moving a phrase, and may mend several of them.",
    "Labels": "How many gold phrases of each label were found.",
    "Sentence length": "Words are counted without punctuation.",
    "Span length": "By the number of words in a bracket, without punctuation.",
    "Missed": "The tags of the gold phrases that were missed most often.",
    "Wrong": "The tags of the phrases that were wrongly proposed most often.",
}
_CAPTIONS = {
    "Kinds": "Errors by kind",
    "Labels": "Recall by gold label",
    "Sentence length": "Scores by sentence length",
    "Span length": "Scores by span length",
    "Missed": "Tag sequences most often missed",
    "Wrong": "Tag sequences most often wrongly proposed",
}


class Listing(NamedTuple):
    """A sentence list filter: indices in the whole corpus, highlights, and where to start."""

    title: str
    sentences: Array
    hits: Sequence[Hits] = ()
    first: int | None = None


class Page(NamedTuple):
    """One table's contents. ``open`` gives the sentences of a row, by its number."""

    summary: str
    rows: Sequence[Sequence[str | float | None]]
    open: Callable[[int], Listing]
    caption: str


def table_page(result: Result, errors: Errors, table: Table, report: Report) -> Page:
    with Monitor(report).active():
        rows, score = table.rows(errors), errors.comparison.score
    release_freed(len(result.scope.whole))
    totals = (
        f"{score.gold - score.matched:,} of {score.gold:,} gold brackets are missed, and "
        f"{score.test - score.matched:,} of {score.test:,} proposed are wrong ({score.protocol})."
    )
    summary = f"{totals} {_NOTES[table.title]} Click a row to see its sentences."
    opened = partial(_opened, result, errors, table, rows)
    return Page(summary, [row.cells for row in rows], opened, f"{_CAPTIONS[table.title]}. {totals}")


def _opened(result: Result, errors: Errors, table: Table, rows: list[Row], at: int) -> Listing:
    row, scope = rows[at], result.scope
    indices = scope.indices if result.induction else np.arange(len(scope.whole))
    name = {"Kinds": "", "Labels": "Missed " if len(row.gold) else ""}.get(
        table.title, f"{table.title} "
    )
    hits = error_hits(errors, row, indices)
    return Listing(f"{name}{row.cells[0]}", indices[errors.sentences_of(row)], hits)


def changes_page(result: Result, before: Scored, now: Scored, what: str) -> Page:
    """Build the table of the sentences whose score changed.

    Two rows sum up those that got better and worse, and the greatest changes follow. ``what``
    describes the change of settings.
    """
    whole = result.scope.whole
    found = changes(before.sentences, now.sentences, len(whole))
    groups = [Listing("Got better", found.better), Listing("Got worse", found.worse)]
    rows: list[Sequence[str | float | None]] = []
    for title, sentences, *_ in groups:
        old, new = (float(f1[sentences].mean()) if len(sentences) else None for f1 in found[2:4])
        gain = None if old is None or new is None else new - old
        about = f"The average of {counted(len(sentences), 'sentence')}"
        rows.append((title, old, new, gain, about if len(sentences) else "No sentence"))
    # Better and worse sentences alternate, so that the first screen shows both.
    ranked = sorted(
        (rank, side, index)
        for side, group in enumerate(groups)
        for rank, index in enumerate(group.sentences[:_LISTED].tolist())
    )
    opened = list(groups)
    for _, side, index in ranked:
        old, new = float(found.before[index]), float(found.after[index])
        rows.append((index + 1, old, new, new - old, shortened(str(whole[index]), 120)))
        opened.append(groups[side]._replace(first=index))
    summary = (
        f"{what[:1].upper()}{what[1:]}. "
        f"F1 went from {figure(before.score.f1, 1)} to {figure(now.score.f1, 1)}. "
        f"{counted(len(found.better), 'sentence')} got better, {len(found.worse):,} got worse and "
        f"{found.unchanged:,} scored the same."
    )
    return Page(summary, rows, opened.__getitem__, summary.replace("→", "to"))
