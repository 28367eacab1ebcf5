"""Export a sentence as a numbered, glossed example for LaTeX's gb4e package."""

import regex  # type: ignore[import-untyped, unused-ignore]

from engine.application.drawing.latex_scripts import escape_with_fonts, scripts_in
from engine.application.drawing.latex_text import escape_latex
from engine.application.drawing.marked_tree import MarkedTree
from engine.data.corpus.interlinear import GLOSS, interlinear_rows, quote_translation

# gb4e makes _ and ^ active unless it is told not to, which breaks forest.
PREAMBLE = r"\usepackage{gb4e}\noautomath"
_STACKED = regex.compile(r"\p{M}")
_ABBREVIATION = regex.compile(
    r"(?<![\p{L}\p{M}])([A-Z]{2,}|(?<=[-=.~:\d>\\])[A-Z])(?![\p{L}\p{M}])"
)


def field_in_latex(name: str, text: str) -> str:
    r"""Escape a value of the word field ``name``. A gloss gets its labels in small capitals.

    >>> print(field_in_latex("gloss", "I-see.3SG=Q"))
    I-see.3\textsc{sg}=\textsc{q}
    """
    parts = _ABBREVIATION.split(text) if name == GLOSS else [text]
    in_one_font = escape_with_fonts if scripts_in(text) else escape_latex
    written = "".join(
        rf"\textsc{{{part.lower()}}}" if at % 2 else in_one_font(part)
        for at, part in enumerate(parts)
    )
    # Stacked diacritics would push the lines under this word out of line with the others.
    return rf"\smash{{{written}}}" if _STACKED.search(text) else written


def example_texts(tree: MarkedTree) -> list[str]:
    """Return all the text that an example prints, so that fonts can be chosen for it."""
    record = tree.record
    rows = (record.word_fields[name] for name in interlinear_rows(record))
    return [*record.words, *(text for row in rows for text in row), tree.translation]


def as_example(tree: MarkedTree, below: str) -> str:
    """Return the gb4e example, with each word above its morphemes and gloss.

    Args:
        below: LaTeX source to put after the translation.
    """
    record = tree.record
    names = interlinear_rows(record)[-2:]  # gb4e aligns three lines at most.
    rows = [[field_in_latex("word", word) for word in record.words]]
    rows += [[field_in_latex(name, text) for text in record.word_fields[name]] for name in names]
    # Braces keep a cell with a space, or with nothing, as one column.
    lines = [" ".join(f"{{{row[at]}}}" for at in record.overt_terminals()) for row in rows]
    command = rf"\g{'l' * len(rows)} " if names else ""
    body = [rf"\ex {command}" + "\\\\\n    ".join(lines) + "\\\\" * bool(names)]
    if tree.translation:
        body.append(rf"\glt {escape_with_fonts(quote_translation(tree.translation))}")
    return "\n".join([r"\begin{exe}", *body, "", r"\smallskip", below, r"\end{exe}"])
