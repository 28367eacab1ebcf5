"""Write tables as CSV, escaping text that a spreadsheet would run as a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import chain

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return f"{value:.2f}" if isinstance(value, float) else value


def as_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Text that would be taken for a formula gets a leading apostrophe. Save it as utf-8-sig."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in chain([headings], rows))
    return text.getvalue()
