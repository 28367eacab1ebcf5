"""Exports a table of the Errors tab: whole as CSV, or cut to one page as LaTeX."""

from collections.abc import Sequence
from pathlib import Path

from engine.drawing.latex_text import latex_table
from engine.formats.spreadsheet import as_csv
from engine.formats.staging import stage_text
from engine.wording import shortened
from gi_desktop.errors.pages import Page

_MOST_ROWS, _LONGEST_CELL = 40, 30


def save_page(headings: Sequence[str], page: Page, path: Path) -> None:
    if path.suffix.lower() == ".tex":
        stage_text(path, _as_latex(headings, page)).commit()
    else:
        stage_text(path, as_csv(headings, page.rows), "utf-8-sig").commit()


def _as_latex(headings: Sequence[str], page: Page) -> str:
    kept = slice(-1 if headings[-1] == "About" else None)
    rows = [
        [shortened(cell, _LONGEST_CELL) if isinstance(cell, str) else cell for cell in cells[kept]]
        for cells in page.rows[:_MOST_ROWS]
    ]
    cut = f" The first {len(rows)} of {len(page.rows):,} rows." * (len(rows) < len(page.rows))
    return latex_table(page.caption + cut, headings[kept], rows)
