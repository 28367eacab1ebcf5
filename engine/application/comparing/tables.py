"""Presenting and exporting a comparison's results: tables, a plot, JSON, CSV and LaTeX."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from engine.application.analysis.summary import Cell, ScoreTable
from engine.application.comparing.grid import level_of
from engine.application.comparing.runs import Run, RunRole
from engine.application.comparing.study import ComparisonStudy
from engine.application.drawing.latex_text import latex_table
from engine.application.drawing.plots import PICTURE_FORMATS, Draw, save_plot
from engine.application.drawing.score_plot import ReferenceLine, ScorePoint, draw_scores
from engine.data.formats.spreadsheet import as_csv
from engine.data.formats.staging import stage_text
from engine.support.errors import SettingError
from engine.support.formatting import format_count

TABLE_FORMATS = {".csv": "CSV", ".tex": "LaTeX"}
HEADINGS = ("Method", "Chunks", "P", "R", "F1", "Low", "High", "Gain", "Given %", "Rest")
KEY = (
    "Low, High: the 95% interval of F1. Gain: over the same method with no chunks. Given: the "
    "share of gold brackets handed over as chunks. Rest: F1 without those brackets."
)


def describe_conditions(study: ComparisonStudy, length: int | None) -> str:
    """Describe the data and protocol of the runs with this length limit, for a table's title."""
    scope, settings = study.scopes[length], study.runs[0].settings
    sentences = format_count(int(scope.whole.has_tree[scope.indices].sum()), "sentence")
    parts = [sentences + (f" of up to {format_count(length, 'word')}" if length else "")]
    parts.append(f"protocol {settings.protocol}")
    if any(run.settings.chunks for run in study.runs):
        parts.append("gold chunks" if scope.chunk_source is None else "chunks from another source")
    return "; ".join(parts + ["with manual corrections"] * study.corrected)


def rates(run: Run) -> tuple[Cell, Cell, Cell]:
    return (run.score.precision, run.score.recall, run.f1) if run.score else (None, None, None)


def grid_table(study: ComparisonStudy) -> ScoreTable:
    """Build the table that has one row for each run."""

    def row(run: Run) -> tuple[Cell, ...]:
        supervised = study.gain(run), run.handed_over, run.rest.f1 if run.rest else None
        return run.method, run.supervision, *rates(run), *(run.interval or (None,) * 2), *supervised

    title = describe_conditions(study, study.runs[0].settings.max_length)
    return ScoreTable(title, HEADINGS, [row(run) for run in study.runs])


def number_rows(table: ScoreTable) -> ScoreTable:
    """Merge each run's number, method and chunks into one column, for a terminal."""
    rows = [(f"{at:>2} {row[0]}, {row[1]}", *row[2:]) for at, row in enumerate(table.rows, 1)]
    return ScoreTable(table.title, ("Run", *table.headings[2:]), rows)


def study_as_dict(study: ComparisonStudy) -> dict[str, Any]:
    def described(run: Run) -> dict[str, Any]:
        settings, scope = run.settings, study.scopes[run.settings.max_length]
        return {
            "title": run.title,
            "role": str(run.role),
            "method": None if run.is_ceiling else settings.method,
            "chunks": list(settings.chunks),
            "level": (settings.level or "all") if level_of(settings) else None,
            "strategy": settings.strategy if settings.chunks else None,
            "max_length": settings.max_length,
            "sentences": int(scope.whole.has_tree[scope.indices].sum()),
            **dict(zip(("precision", "recall", "f1"), rates(run), strict=True)),
            "f1_interval": run.interval,
            "gain": study.gain(run),
            "handed_over": run.handed_over,
            "f1_on_rest": run.rest.f1 if run.rest else None,
            "at_most": run.limit,
            "note": run.note,
        }

    protocol = study.runs[0].settings.protocol
    return {"protocol": protocol, "runs": [described(run) for run in study.runs]}


def study_plot(study: ComparisonStudy) -> Draw:
    """Plot F1, with a row per method or per kind of supervision, whichever there are more of."""
    points, lines, lengths = [], [], len(study.scopes) > 1
    for run in study.runs:
        if run.f1 is None or run.interval is None:
            continue
        if run.role is RunRole.METHOD:
            series = f"up to {run.settings.max_length} words" if lengths else run.method
            points.append(ScorePoint(run.supervision, series, run.f1, *run.interval))
        else:
            title = {RunRole.UNTS: "UNTS", RunRole.BINARY: "Binary trees"}.get(run.role, run.method)
            lines.append(ReferenceLine(title, run.limit or run.f1, run.is_ceiling))
    if len({point.series for point in points}) > len({point.row for point in points}):
        points = [point._replace(row=point.series, series=point.row) for point in points]
    first = study.runs[0]
    title = f"{first.method}; protocol {first.settings.protocol}"
    title = title if lengths else describe_conditions(study, first.settings.max_length)
    return partial(draw_scores, title, points, lines)


def export_format(path: Path) -> str:
    formats = [*TABLE_FORMATS, *PICTURE_FORMATS]
    if path.suffix.lower() not in formats:
        raise SettingError(f"a comparison's file must end in {', '.join(formats)}: {path}")
    return path.suffix.lower()


def export(study: ComparisonStudy, tables: Sequence[ScoreTable], path: Path) -> None:
    """Write the tables or the plot, by the extension. The file is written whole or not at all."""
    extension = export_format(path)
    if extension in PICTURE_FORMATS:
        height = min(max(1.8 + 0.2 * len(study.runs), 3.5), 10)
        save_plot(study_plot(study), path, (8, height))
        return
    notes = [f"{run.title}: {run.note}" for run in study.runs if run.score is None]
    if extension == ".tex":
        comments = "".join(f"% {' '.join(note.split())}\n" for note in notes)
        text = comments + "\n".join(latex_table(*table) for table in tables)
    elif len(tables) == 1:
        title, headings, rows = tables[0]
        noted = ((*row, title, run.note) for row, run in zip(rows, study.runs, strict=True))
        text = as_csv((*headings, "Measured on", "Note"), noted)
    else:
        blocks = [as_csv([title], [headings, *rows]) for title, headings, rows in tables]
        text = "\r\n".join(blocks + [as_csv([note], []) for note in notes])
    with stage_text(path, text, "utf-8" if extension == ".tex" else "utf-8-sig") as staged:
        staged.commit()
