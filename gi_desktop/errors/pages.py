"""Computes the rows and summary of each table in the Errors tab. This runs in a job."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.application.analysis.result import AnalysisResult
from engine.application.drawing.latex_text import latex_table
from engine.application.search.hits import Hits
from engine.application.search.layers import error_hits
from engine.data.formats.spreadsheet import as_csv
from engine.data.formats.staging import stage_text
from engine.evaluation.changes import find_changes
from engine.evaluation.error_tables import ErrorAnalysis, ErrorRow, ErrorTable
from engine.support.arrays import Array
from engine.support.formatting import format_count, format_score, truncate
from engine.support.memory import release_freed_memory
from engine.support.progress import Monitor, Report
from gi_desktop.errors.score_history import ScoreSnapshot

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


class SentenceFilter(NamedTuple):
    """A sentence list filter: indices in the whole corpus, highlights, and where to start."""

    title: str
    sentences: Array
    hits: Sequence[Hits] = ()
    first: int | None = None


class ErrorPage(NamedTuple):
    """One table's contents. ``open`` gives the sentences of a row, by its number."""

    summary: str
    rows: Sequence[Sequence[str | float | None]]
    open: Callable[[int], SentenceFilter]
    caption: str


def build_table_page(
    result: AnalysisResult, errors: ErrorAnalysis, table: ErrorTable, report: Report
) -> ErrorPage:
    with Monitor(report).active():
        rows, score = table.rows(errors), errors.comparison.score
    release_freed_memory(len(result.scope.whole))
    totals = (
        f"{score.gold - score.matched:,} of {score.gold:,} gold brackets are missed, and "
        f"{score.test - score.matched:,} of {score.test:,} proposed are wrong ({score.protocol})."
    )
    summary = f"{totals} {_NOTES[table.title]} Click a row to see its sentences."
    opened = partial(_filter_for_row, result, errors, table, rows)
    return ErrorPage(
        summary, [row.cells for row in rows], opened, f"{_CAPTIONS[table.title]}. {totals}"
    )


def _filter_for_row(
    result: AnalysisResult, errors: ErrorAnalysis, table: ErrorTable, rows: list[ErrorRow], at: int
) -> SentenceFilter:
    row, scope = rows[at], result.scope
    indices = scope.indices if result.induction else np.arange(len(scope.whole))
    name = {"Kinds": "", "Labels": "Missed " if len(row.gold) else ""}.get(
        table.title, f"{table.title} "
    )
    hits = error_hits(errors, row, indices)
    return SentenceFilter(f"{name}{row.cells[0]}", indices[errors.sentences_of(row)], hits)


def build_changes_page(
    result: AnalysisResult, before: ScoreSnapshot, now: ScoreSnapshot, what: str
) -> ErrorPage:
    """Build the table of the sentences whose score changed.

    Two rows sum up those that got better and worse, and the greatest changes follow. ``what``
    describes the change of settings.
    """
    whole = result.scope.whole
    found = find_changes(before.sentences, now.sentences, len(whole))
    groups = [SentenceFilter("Got better", found.better), SentenceFilter("Got worse", found.worse)]
    rows: list[Sequence[str | float | None]] = []
    for title, sentences, *_ in groups:
        old, new = (float(f1[sentences].mean()) if len(sentences) else None for f1 in found[2:4])
        gain = None if old is None or new is None else new - old
        about = f"The average of {format_count(len(sentences), 'sentence')}"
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
        rows.append((index + 1, old, new, new - old, truncate(str(whole[index]), 120)))
        opened.append(groups[side]._replace(first=index))
    summary = (
        f"{what[:1].upper()}{what[1:]}. F1 went from {format_score(before.score.f1, 1)} to "
        f"{format_score(now.score.f1, 1)}. {format_count(len(found.better), 'sentence')} got "
        f"better, {len(found.worse):,} got worse and {found.unchanged:,} scored the same."
    )
    return ErrorPage(summary, rows, opened.__getitem__, summary.replace("→", "to"))


_MOST_ROWS, _LONGEST_CELL = 40, 30


def save_page(headings: Sequence[str], page: ErrorPage, path: Path) -> None:
    if path.suffix.lower() == ".tex":
        stage_text(path, _as_latex(headings, page)).commit()
    else:
        stage_text(path, as_csv(headings, page.rows), "utf-8-sig").commit()


def _as_latex(headings: Sequence[str], page: ErrorPage) -> str:
    kept = slice(-1 if headings[-1] == "About" else None)
    rows = [
        [truncate(cell, _LONGEST_CELL) if isinstance(cell, str) else cell for cell in cells[kept]]
        for cells in page.rows[:_MOST_ROWS]
    ]
    cut = f" The first {len(rows)} of {len(page.rows):,} rows." * (len(rows) < len(page.rows))
    return latex_table(page.caption + cut, headings[kept], rows)
