"""Escape text for LaTeX, and format LaTeX tables."""

import re
from collections.abc import Sequence

from engine.support.formatting import format_cell

# In footnote size, on a page of the article class.
_POINTS_A_LETTER, _POINTS_BETWEEN, _POINTS_A_LINE, _FEWEST_POINTS = 4.4, 6, 345, 52
_SPECIAL = str.maketrans(
    {
        **{mark: f"\\{mark}" for mark in "#$%&_{}"},
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After a line break or \item, these would be read as an option.
        **{mark: f"{{{mark}}}" for mark in "[]*"},
        **dict.fromkeys(map(chr, (*range(32), 127)), " "),
    }
)
_LIGATURE = re.compile(r"(?<=-)(?=-)|(?<=')(?=')|(?<=[`!?])(?=`)|(?<=,)(?=,)")


def escape_latex(text: str) -> str:
    r"""Escape text so that LaTeX prints it literally.

    >>> print(escape_latex("PRP$ & 5% -- a_b"))
    PRP\$ \& 5\% -{}- a\_b
    """
    return _LIGATURE.sub("{}", text.translate(_SPECIAL))


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return escape_latex(value)
    if value is None:
        return "--"
    return (f"{value:,}" if isinstance(value, int) else f"{value:.2f}").replace("-", "$-$")


def _columns(headings: Sequence[str], rows: Sequence[Sequence[str | float | None]]) -> list[str]:
    """Return the column specifiers. The widest text columns wrap if the table would not fit."""
    columns = list(zip(headings, *rows, strict=True))
    kinds = ["l" if any(isinstance(cell, str) for cell in cells) else "r" for _, *cells in columns]
    points = [_POINTS_A_LETTER * max(len(format_cell(cell)) for cell in cells) for cells in columns]
    excess = sum(points) + _POINTS_BETWEEN * len(columns) - _POINTS_A_LINE
    for at in sorted(range(len(kinds)), key=lambda at: -points[at]):
        cut = min(excess, points[at] - _FEWEST_POINTS)
        if kinds[at] == "l" and cut > 0:
            kinds[at], excess = f"p{{{points[at] - cut:.0f}pt}}", excess - cut
    return kinds


def latex_table(
    caption: str, headings: Sequence[str], rows: Sequence[Sequence[str | float | None]]
) -> str:
    """A floating table that needs no package. Columns of figures are set flush right."""
    columns = "".join(_columns(headings, rows))
    head, *body = (" & ".join(map(_cell, row)) + r" \\" for row in (headings, *rows))
    lines = [
        r"\begin{table}",
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{escape_latex(caption)}}}",
        rf"\begin{{tabular}}{{{columns}}}",
        *(r"\hline", head, r"\hline", *body, r"\hline"),
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
